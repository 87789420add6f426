//! Dense products and eigendecompositions.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// Threads pay from this many rows on.
fn threads(size: usize) -> Par {
    if size >= 400 { Par::rayon(0) } else { Par::Seq }
}

/// On the calling thread, so that its sums do not depend on the number of threads.
pub(crate) fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut product = Mat::zeros(left.nrows(), right.ncols());
    faer::linalg::matmul::matmul(&mut product, Accum::Replace, left, right, 1.0, Par::Seq);
    product
}

/// Adds scale·FFᵀ to a lower triangle.
pub(crate) fn add_outer(lower: &mut Mat<f64>, scale: f64, factor: MatRef<f64>) {
    let (half, whole, par) =
        (BlockStructure::TriangularLower, BlockStructure::Rectangular, threads(factor.nrows()));
    triangular::matmul(lower, half, Accum::Add, factor, whole, factor.transpose(), whole, scale, par);
}

pub(crate) struct Eigen {
    /// Ascending.
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: Mat<f64>,
}

/// Of the symmetric matrix with this lower triangle.
pub(crate) fn eigen(lower: MatRef<f64>) -> Option<Eigen> {
    let mut vectors = Mat::zeros(lower.nrows(), lower.nrows());
    Some(Eigen { values: decompose(lower, Some(vectors.as_mut()))?, vectors })
}

pub(crate) fn eigenvalues(lower: MatRef<f64>) -> Option<Vec<f64>> {
    decompose(lower, None)
}

fn decompose(lower: MatRef<f64>, vectors: Option<MatMut<f64>>) -> Option<Vec<f64>> {
    let (size, params) = (lower.nrows(), Default::default());
    let wanted = if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<f64>(size, wanted, threads(size), params));
    let mut values = Diag::zeros(size);
    self_adjoint_evd(lower, values.as_mut(), vectors, threads(size), MemStack::new(&mut scratch), params)
        .ok()?;
    Some(values.column_vector().iter().copied().collect())
}
