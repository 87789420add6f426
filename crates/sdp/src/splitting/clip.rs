//! The part Y of a state's matrices that lies past the heights at which their eigenvalues are clipped.
//!
//! The state changes little from one step to the next. In the eigenvectors V of an earlier state it is Λ + E, with E
//! small, and to first order Y changes by V·(F∘E)·Vᵀ, where F holds the divided differences of the clipped part of an
//! eigenvalue (Daleckii and Krein 1965). That takes four matrix products, which run far faster than an eigensolver. They
//! see only the change, so single precision serves at any tolerance.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, MatRef, Par};

use super::affine::{Affine, Block};
use crate::dense::{self, Eigen};
use crate::program::{Shift, Side};

/// Threads pay in the products from this many rows on.
pub(super) const THREADED: usize = 130;

/// Eigenvalues are clipped to this range.
#[derive(Clone, Copy)]
struct Heights {
    low: f64,
    high: f64,
}

impl Heights {
    /// Those that take `budget` off the eigenvalues in all. A rigid fast side has its own, and one that is absent has none.
    fn new<'a>(values: impl Iterator<Item = &'a f64>, fast: Option<Shift>, budget: f64) -> Self {
        let size = |value: &f64| if fast == Some(Shift::SLEM) { value.abs() } else { *value };
        let mut sizes: Vec<_> = values.map(size).collect();
        sizes.sort_by(|a, b| b.total_cmp(a));
        let sums = sizes.iter().scan(-budget, |sum, size| {
            *sum += size;
            Some(*sum)
        });
        let high = sums.zip(1..).map(|(sum, count)| sum / f64::from(count)).fold(0.0, f64::max);
        let depth = fast.map_or(f64::INFINITY, |fast| if fast.is_rigid() { fast.offset - 1.0 } else { high });
        Self { low: -depth, high }
    }

    fn excess(self, value: f64) -> f64 {
        (value - self.high).max(0.0) + (value - self.low).min(0.0)
    }
}

/// A factor of the part of a matrix that lies past the height, on one side, with its weightiest columns first.
pub(super) fn excess(eigen: &Eigen, side: Side, height: f64) -> Mat<f64> {
    let size = eigen.values.len();
    let col = |rank: usize| if side == Side::Slow { size - 1 - rank } else { rank };
    let roots =
        (0..size).map(|rank| side.sign() * eigen.values[col(rank)] - height).take_while(|&past| past > 0.0);
    let roots: Vec<_> = roots.map(f64::sqrt).collect();
    Mat::from_fn(size, roots.len(), |row, rank| roots[rank] * eigen.vectors[(row, col(rank))])
}

/// One block's eigendecomposition at an earlier state.
struct Frame {
    values: Vec<f64>,
    vectors: Mat<f32>,
    /// The diagonal of Λ + E.
    moved: Vec<f64>,
    /// The lower triangle of E, and the half-made products.
    change: Mat<f32>,
    work: Mat<f32>,
}

fn threads(size: usize) -> Par {
    if size >= THREADED { Par::rayon(0) } else { Par::Seq }
}

impl Frame {
    fn new(Eigen { values, vectors }: &Eigen) -> Self {
        let size = values.len();
        Self {
            values: values.clone(),
            vectors: Mat::from_fn(size, size, |row, col| vectors[(row, col)] as f32),
            moved: Vec::new(),
            change: Mat::zeros(size, size),
            work: Mat::zeros(size, size),
        }
    }

    /// Turns the lower triangle of the change from C into that of Bᵀ·C·B.
    fn transform(change: &mut Mat<f32>, work: &mut Mat<f32>, basis: MatRef<f32>) {
        let (par, whole) = (threads(basis.nrows()), BlockStructure::Rectangular);
        for col in 1..change.ncols() {
            let (left, mut right) = change.split_at_col_mut(col);
            right.as_mut().col_mut(0).subrows_mut(0, col).copy_from(left.as_ref().row(col).transpose());
        }
        matmul(&mut *work, Accum::Replace, basis.transpose(), &*change, 1.0, par);
        triangular::matmul(
            change,
            BlockStructure::TriangularLower,
            Accum::Replace,
            &*work,
            whole,
            basis,
            whole,
            1.0,
            par,
        );
    }

    /// Finds E for a state, from the earlier one.
    fn rotate(&mut self, block: &Block, state: &[f64], earlier: &[f64]) {
        block.unpack_difference(state, earlier, &mut self.change);
        Self::transform(&mut self.change, &mut self.work, self.vectors.as_ref());
        let diagonal = self.change.diagonal().column_vector().iter();
        self.moved =
            self.values.iter().zip(diagonal).map(|(value, &change)| value + f64::from(change)).collect();
    }

    /// Turns E into the change in Y, still in the eigenvectors. Gives the squared size of the second order's diagonal.
    fn weigh(&mut self, before: Heights, now: Heights) -> f64 {
        let single =
            |part: &dyn Fn(f64) -> f64| Vec::from_iter(self.moved.iter().map(|&value| part(value) as f32));
        // Each of the two parts is constant on one side of a height, so a difference of it has no rounding there.
        let (past, kept) =
            (single(&|value| now.excess(value)), single(&|value| value.max(now.low).min(now.high)));
        let mut errors = vec![0.0f32; past.len()];
        for col in 0..past.len() {
            let (column, mut own) = (&mut self.change.col_as_slice_mut(col)[col..], 0.0);
            column[0] = (now.excess(self.moved[col]) - before.excess(self.values[col])) as f32;
            let rows = past[col + 1..].iter().zip(&kept[col + 1..]).zip(&mut errors[col + 1..]);
            let tie = f32::from(past[col] != 0.0) * f32::MIN_POSITIVE;
            for (entry, ((other_past, other_kept), error)) in column[1..].iter_mut().zip(rows) {
                let (outer, inner) = ((other_past - past[col]).abs(), (other_kept - kept[col]).abs());
                let distance = outer + inner + f32::MIN_POSITIVE;
                let is_across = outer > 0.0 && inner > 0.0;
                let shift = if is_across { *entry * *entry / distance.max(entry.abs()) } else { 0.0 };
                (*error, own) = (*error + shift, own + shift);
                *entry *= (outer + tie) / distance;
            }
            errors[col] += own;
        }
        errors.iter().map(|&error| f64::from(error).powi(2)).sum()
    }
}

/// The last state that was decomposed, with its Y.
struct Anchor {
    frames: Vec<Frame>,
    heights: Heights,
    state: Vec<f64>,
    clipped: Vec<f64>,
}

pub(super) struct Clipper {
    fast: Option<Shift>,
    anchor: Option<Anchor>,
}

impl Clipper {
    pub(super) fn new(fast: Option<Shift>) -> Self {
        Self { fast, anchor: None }
    }

    /// Sets the matrices of `clipped` to first order. `None` if that would err by more than is `allowed`.
    pub(super) fn extrapolate(
        &mut self,
        affine: &Affine,
        state: &[f64],
        budget: f64,
        allowed: f64,
        clipped: &mut [f64],
    ) -> Option<()> {
        let Anchor { frames, heights, state: earlier, clipped: anchored } = self.anchor.as_mut()?;
        affine.each_block_with(frames, |block, frame| frame.rotate(block, state, earlier));
        let now = Heights::new(frames.iter().flat_map(|frame| &frame.moved), self.fast, budget);
        let errors = affine.each_block_with(frames, |_, frame| frame.weigh(*heights, now));
        (errors.iter().sum::<f64>().sqrt() <= allowed).then_some(())?;
        affine.each_block_with(frames, |_, Frame { change, work, vectors, .. }| {
            Frame::transform(change, work, vectors.transpose())
        });
        affine
            .blocks
            .iter()
            .zip(frames)
            .for_each(|(block, frame)| block.pack_sum(anchored, &frame.change, clipped));
        Some(())
    }

    /// Sets them exactly, and keeps the eigenvectors. `None` if an eigendecomposition fails.
    pub(super) fn decompose(
        &mut self,
        affine: &Affine,
        state: &[f64],
        budget: f64,
        clipped: &mut [f64],
    ) -> Option<()> {
        self.anchor = None;
        let spectra = affine.each_block(|block| dense::eigen(block.unpack(state).as_ref()))?;
        let heights = Heights::new(spectra.iter().flat_map(|eigen| &eigen.values), self.fast, budget);
        for (block, eigen) in affine.blocks.iter().zip(&spectra) {
            let mut lower = Mat::zeros(block.cone.size, block.cone.size);
            dense::add_outer(&mut lower, 1.0, excess(eigen, Side::Slow, heights.high).as_ref());
            dense::add_outer(&mut lower, -1.0, excess(eigen, Side::Fast, -heights.low).as_ref());
            block.pack(lower.as_ref(), clipped);
        }
        let [state, clipped] = [state, clipped].map(|point| point[..affine.matrices].to_vec());
        self.anchor =
            Some(Anchor { frames: spectra.iter().map(Frame::new).collect(), heights, state, clipped });
        Some(())
    }
}
