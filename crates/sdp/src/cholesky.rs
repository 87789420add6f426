//! The dense Cholesky factorisation, shared out by panels of columns.
//!
//! While one thread brings the next panel up to date and factorises it, the others update the rest. So nobody waits for
//! a panel, as they do in faer's own parallel routine, and the sums do not depend on the number of threads.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltParams, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par, Spec};
use rayon::prelude::*;

/// The columns of a panel, and the rows that a thread solves at a time. Both suit the tiles of the matrix kernels.
const PANEL: usize = 96;
const ROWS: usize = 240;
/// Up to this size a matrix stays in the cache, and blocks gain nothing.
const UNBLOCKED: usize = 192;

/// Factorises a lower triangle in place, and tells whether the matrix is definite. It may spoil the upper one.
pub(crate) fn factorise(matrix: &mut Mat<f64>) -> bool {
    let size = matrix.nrows();
    if size <= 3 * PANEL {
        return alone(matrix.as_mut());
    }
    let mut rest = matrix.as_mut();
    let mut is_definite = finish(rest.rb_mut().subcols_mut(0, PANEL));
    while is_definite && rest.ncols() > PANEL {
        let (_, _, done, trailing) = rest.split_at_mut(PANEL, PANEL);
        rest = trailing;
        is_definite = advance(done.rb(), rest.rb_mut());
    }
    is_definite
}

/// Takes a finished panel's share off the rest, and finishes the first panel of that.
fn advance(done: MatRef<f64>, rest: MatMut<f64>) -> bool {
    let width = PANEL.min(rest.ncols());
    let (mut next, later) = rest.split_at_col_mut(width);
    let first = || {
        update(next.rb_mut(), done);
        finish(next)
    };
    let others = || {
        later.par_col_chunks_mut(PANEL).enumerate().with_max_len(1).for_each(|(place, panel)| {
            let skipped = width + place * PANEL;
            update(panel.split_at_row_mut(skipped).1, done.split_at_row(skipped).1);
        });
    };
    rayon::join(first, others).0
}

/// Both start at the row of the panel's first diagonal entry.
fn update(panel: MatMut<f64>, done: MatRef<f64>) {
    let (width, half, whole) = (panel.ncols(), BlockStructure::TriangularLower, BlockStructure::Rectangular);
    let ((square, below), (top, rest)) = (panel.split_at_row_mut(width), done.split_at_row(width));
    triangular::matmul(square, half, Accum::Add, top, whole, top.transpose(), whole, -1.0, Par::Seq);
    matmul(below, Accum::Add, rest, top.transpose(), -1.0, Par::Seq);
}

fn finish(panel: MatMut<f64>) -> bool {
    let width = panel.ncols();
    let (mut square, below) = panel.split_at_row_mut(width);
    let is_definite = alone(square.rb_mut());
    let solve =
        |rows: MatMut<f64>| solve_lower_triangular_in_place(square.rb(), rows.transpose_mut(), Par::Seq);
    below.par_row_chunks_mut(ROWS).for_each(solve);
    is_definite
}

fn alone(matrix: MatMut<f64>) -> bool {
    let (exact, mut params): (_, Spec<LltParams, f64>) = Default::default();
    params.recursion_threshold = UNBLOCKED;
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(matrix.nrows(), Par::Seq, params));
    cholesky_in_place(matrix, exact, Par::Seq, MemStack::new(&mut scratch), params).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_factor_gives_the_matrix_back_and_an_indefinite_one_is_told() {
        for size in [1, 7, 3 * PANEL, 3 * PANEL + 1, 5 * PANEL - 5] {
            let entry = |i: usize, j: usize| if i == j { size as f64 } else { ((i * j) as f64).sin() };
            let mut factor = Mat::from_fn(size, size, |i, j| if i >= j { entry(i, j) } else { 0.0 });
            let mut indefinite = factor.clone();
            assert!(factorise(&mut factor));
            let factor = Mat::from_fn(size, size, |i, j| if i >= j { factor[(i, j)] } else { 0.0 });
            assert!((&factor * factor.transpose() - Mat::from_fn(size, size, entry)).norm_max() < 1e-10);
            indefinite[(size - 1, size - 1)] = -1e-3;
            assert!(!factorise(&mut indefinite));
        }
    }
}
