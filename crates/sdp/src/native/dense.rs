//! Dense kernels. Apart from the Cholesky factorisation, each is one pass over memory.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, MatMut, MatRef, Par};

use super::slack::Lanes;
use crate::Program;

/// How to share the cores.
#[derive(Clone, Copy)]
pub(super) struct Threads {
    /// Whether the program is large enough for threads to pay.
    pub(super) any: bool,
    per_cone: usize,
}

impl Threads {
    pub(super) fn for_cones(program: &Program) -> Self {
        let large = program.cones.iter().filter(|cone| cone.size >= 400).count();
        let any = program.free >= 150 || program.cones.iter().any(|cone| cone.size >= 60);
        Self { any, per_cone: if any { rayon::current_num_threads() / large.max(1) } else { 1 } }
    }

    pub(super) fn within_cone(self, size: usize) -> Par {
        if size >= 400 && self.per_cone > 1 { Par::rayon(self.per_cone) } else { Par::Seq }
    }

    pub(super) fn all(size: usize) -> Par {
        if size >= 400 { Par::rayon(0) } else { Par::Seq }
    }
}

/// Runs an inlined closure with the widest vector instructions that this processor has.
#[inline(always)]
pub(super) fn vectorised<T>(job: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(job)
}

/// Rows of lanes that start on cache lines.
pub(super) struct Aligned<const N: usize>(Mat<f64>);

impl<const N: usize> Aligned<N> {
    pub(super) fn new(rows: usize) -> Self {
        Self(Mat::zeros(rows * N, 1))
    }

    #[inline(always)]
    pub(super) fn rows(&mut self) -> &mut [Lanes<N>] {
        self.0.col_as_slice_mut(0).as_chunks_mut().0
    }
}

#[inline(always)]
pub(super) fn column(matrix: MatRef<'_, f64>, col: usize) -> &[f64] {
    matrix.col(col).try_as_col_major().expect("columns are contiguous").as_slice()
}

#[inline(always)]
pub(super) fn column_mut(matrix: MatMut<'_, f64>, col: usize) -> &mut [f64] {
    matrix.col_mut(col).try_as_col_major_mut().expect("columns are contiguous").as_slice_mut()
}

/// Factorises a lower triangle in place, and tells whether the matrix is definite.
pub(super) fn cholesky(matrix: &mut Mat<f64>, par: Par) -> bool {
    let mut scratch =
        MemBuffer::new(cholesky_in_place_scratch::<f64>(matrix.nrows(), par, Default::default()));
    cholesky_in_place(
        matrix.as_mut(),
        Default::default(),
        par,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .is_ok()
}

/// Keeps several sums, since the compiler may not reorder one.
#[inline(always)]
fn inline_dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let mut total = sums.chunks(4).map(|four| (four[0] + four[1]) + (four[2] + four[3])).sum();
    for (a, b) in a_rest.iter().zip(b_rest) {
        total += a * b;
    }
    total
}

#[inline(always)]
fn add_multiple(sum: &mut [f64], scale: f64, vector: &[f64]) {
    for (sum, entry) in sum.iter_mut().zip(vector) {
        *sum += scale * entry;
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    vectorised(
        #[inline(always)]
        || inline_dot(a, b),
    )
}

/// L·v.
pub(super) fn lower_times(lower: &Mat<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; vector.len()];
    vectorised(
        #[inline(always)]
        || {
            for (col, &scale) in vector.iter().enumerate() {
                add_multiple(&mut product[col..], scale, &lower.col_as_slice(col)[col..]);
            }
        },
    );
    product
}

/// A·v, reading only the lower triangle.
pub(super) fn symmetric_times(matrix: &Mat<f64>, vector: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; vector.len()];
    vectorised(
        #[inline(always)]
        || {
            for (col, &scale) in vector.iter().enumerate() {
                let column = &matrix.col_as_slice(col)[col..];
                product[col] += inline_dot(column, &vector[col..]);
                add_multiple(&mut product[col + 1..], scale, &column[1..]);
            }
        },
    );
    product
}

/// v ← (LLᵀ)⁻¹·v.
pub(super) fn cholesky_solve(lower: &Mat<f64>, vector: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for col in 0..vector.len() {
                let column = &lower.col_as_slice(col)[col..];
                let solved = vector[col] / column[0];
                vector[col] = solved;
                add_multiple(&mut vector[col + 1..], -solved, &column[1..]);
            }
            for col in (0..vector.len()).rev() {
                let column = &lower.col_as_slice(col)[col..];
                vector[col] = (vector[col] - inline_dot(&column[1..], &vector[col + 1..])) / column[0];
            }
        },
    );
}

/// W ← −X − (W + Wᵀ)/2, tile by tile so that the transposed reads stay in cache.
pub(super) fn finish_direction(work: &mut Mat<f64>, x: &Mat<f64>) {
    const TILE: usize = 32;
    let size = x.nrows();
    let mut tile = [[0.0; TILE]; TILE];
    for (left, top) in
        (0..size).step_by(TILE).flat_map(|left| (left..size).step_by(TILE).map(move |top| (left, top)))
    {
        let (cols, rows) = (left..size.min(left + TILE), top..size.min(top + TILE));
        for (place, row) in rows.clone().enumerate() {
            tile.iter_mut()
                .zip(&work.col_as_slice(row)[cols.clone()])
                .for_each(|(line, &entry)| line[place] = entry);
        }
        for (line, col) in tile.iter_mut().zip(cols.clone()) {
            let entries =
                work.col_as_slice_mut(col)[rows.clone()].iter_mut().zip(&x.col_as_slice(col)[rows.clone()]);
            for ((entry, x), mirrored) in entries.zip(line) {
                *entry = -x - 0.5 * (*entry + *mirrored);
                *mirrored = *entry;
            }
        }
        for (place, row) in rows.enumerate() {
            work.col_as_slice_mut(row)[cols.clone()]
                .iter_mut()
                .zip(&tile)
                .for_each(|(entry, line)| *entry = line[place]);
        }
    }
}
