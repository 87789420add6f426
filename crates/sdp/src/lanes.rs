//! Short rows of numbers that are handled with vector instructions, chosen at run time.
//!
//! Every function here must be inlined into one that `pulp` dispatches, or it loses those instructions.

use faer::Mat;
use pulp::Simd;

/// A row of a matrix with N right-hand sides.
pub(crate) type Lanes<const N: usize> = [f64; N];

/// sum += scale·lanes.
#[inline(always)]
pub(crate) fn add_scaled<S: Simd>(simd: S, sum: &mut [f64], scale: f64, lanes: &[f64]) {
    let ((sum, sum_rest), (lanes, rest)) = (S::as_mut_simd_f64s(sum), S::as_simd_f64s(lanes));
    for (sum, &lanes) in sum.iter_mut().zip(lanes) {
        *sum = simd.mul_add_e_f64s(simd.splat_f64s(scale), lanes, *sum);
    }
    for (sum, lane) in sum_rest.iter_mut().zip(rest) {
        *sum += scale * lane;
    }
}

/// sum += a∘b. N must be a multiple of the vector width.
#[inline(always)]
pub(crate) fn add_product<S: Simd, const N: usize>(simd: S, sum: &mut Lanes<N>, a: &Lanes<N>, b: &Lanes<N>) {
    const { assert!(N.is_multiple_of(S::F64_LANES)) };
    for ((sum, &a), &b) in
        S::as_mut_simd_f64s(sum).0.iter_mut().zip(S::as_simd_f64s(a).0).zip(S::as_simd_f64s(b).0)
    {
        *sum = simd.mul_add_e_f64s(a, b, *sum);
    }
}

/// The side of a tile that is transposed in registers.
pub(crate) const TILE: usize = 8;

#[inline(always)]
pub(crate) fn transposed(tile: &[Lanes<TILE>; TILE]) -> [Lanes<TILE>; TILE] {
    let mut flipped = [[0.0; TILE]; TILE];
    for (row, lanes) in flipped.iter_mut().enumerate() {
        for (col, lane) in lanes.iter_mut().enumerate() {
            *lane = tile[col][row];
        }
    }
    flipped
}

/// Rows of lanes that start on cache lines.
pub(crate) struct Aligned<const N: usize>(Mat<f64>);

impl<const N: usize> Aligned<N> {
    pub(crate) fn new(rows: usize) -> Self {
        Self(Mat::zeros(rows * N, 1))
    }

    #[inline(always)]
    pub(crate) fn rows(&mut self) -> &mut [Lanes<N>] {
        self.0.col_as_slice_mut(0).as_chunks_mut().0
    }
}
