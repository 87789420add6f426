//! Linear systems, by Cholesky's factorisation and by LU. Each routine returns its `info`.

use faer::linalg::cholesky::llt::factor::LltError;
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::perm::swap_rows_idx;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, Par, Side};

use crate::fortran::{
    Illegal, Letter, Real, as_lower, as_lower_mut, check, holds, matrix, matrix_mut, store, widened,
    widened_lower,
};

/// If a leading minor is not positive, `info` is its order, and the rows before it are still factorised.
pub(crate) unsafe fn potrf<T: Real>(uplo: Letter, n: i32, a: *mut T, lda: i32) -> Result<i32, Illegal> {
    check([(1, uplo.is("UL")), (2, n >= 0), (4, holds(lda, n))])?;
    // SAFETY: the routine's contract.
    let mut a = as_lower_mut(unsafe { matrix_mut(a, n, n, lda) }, uplo);
    let (copy, mut size) = (widened_lower(a.rb()), a.nrows());
    let factor = loop {
        match copy.submatrix(0, 0, size, size).llt(Side::Lower) {
            Ok(factor) => break factor,
            Err(LltError::NonPositivePivot { index }) => size = index.min(size - 1),
        }
    };
    for col in 0..size {
        store(a.rb_mut().submatrix_mut(col, col, size - col, 1), factor.L().get(col.., col..));
    }
    Ok(if size == a.nrows() { 0 } else { size as i32 + 1 })
}

#[rustfmt::skip]
pub(crate) unsafe fn potrs<T: Real>(
    uplo: Letter, n: i32, nrhs: i32, a: *mut T, lda: i32, b: *mut T, ldb: i32,
) -> Result<i32, Illegal> {
    check([(1, uplo.is("UL")), (2, n >= 0), (3, nrhs >= 0), (5, holds(lda, n)), (7, holds(ldb, n))])?;
    // SAFETY: the routine's contract.
    let (a, b) = unsafe { (matrix(a, n, n, lda), matrix_mut(b, n, nrhs, ldb)) };
    let (lower, mut x) = (widened_lower(as_lower(a, uplo)), widened(b.rb()));
    solve_lower_triangular_in_place(lower.as_ref(), x.as_mut(), Par::Seq);
    solve_upper_triangular_in_place(lower.transpose(), x.as_mut(), Par::Seq);
    store(b, x.as_ref());
    Ok(0)
}

/// Leaves the factors in `a` and the exchanges in `ipiv`. If a pivot is zero, `info` is its place, and `b` stays.
#[rustfmt::skip]
pub(crate) unsafe fn gesv<T: Real>(
    n: i32, nrhs: i32, a: *mut T, lda: i32, ipiv: *mut i32, b: *mut T, ldb: i32,
) -> Result<i32, Illegal> {
    check([(1, n >= 0), (2, nrhs >= 0), (4, holds(lda, n)), (7, holds(ldb, n))])?;
    // SAFETY: the routine's contract.
    let (a, mut ipiv, b) = unsafe { (matrix_mut(a, n, n, lda), matrix_mut(ipiv, n, 1, n), matrix_mut(b, n, nrhs, ldb)) };
    let (mut factors, mut x, mut pivots) = (widened(a.rb()), widened(b.rb()), vec![0; a.nrows()]);
    eliminate(factors.as_mut(), &mut pivots);
    store(a, factors.as_ref());
    pivots.iter().enumerate().for_each(|(row, &pivot)| ipiv[(row, 0)] = pivot as i32 + 1);
    if let Some(singular) = (0..pivots.len()).find(|&row| factors[(row, row)] == 0.0) {
        return Ok(singular as i32 + 1);
    }
    exchange(x.as_mut(), &pivots);
    solve_unit_lower_triangular_in_place(factors.as_ref(), x.as_mut(), Par::Seq);
    solve_upper_triangular_in_place(factors.as_ref(), x.as_mut(), Par::Seq);
    store(b, x.as_ref());
    Ok(0)
}

fn exchange(mut matrix: MatMut<f64>, pivots: &[usize]) {
    pivots.iter().enumerate().for_each(|(row, &pivot)| swap_rows_idx(matrix.rb_mut(), row, pivot));
}

/// Recursive LU with partial pivoting (Toledo 1997). Unlike faer's, it goes on past a zero pivot.
fn eliminate(mut a: MatMut<f64>, pivots: &mut [usize]) {
    if let [pivot] = pivots {
        let larger =
            |best: usize, row: usize| if a[(row, 0)].abs() > a[(best, 0)].abs() { row } else { best };
        *pivot = (0..a.nrows()).fold(0, larger);
        swap_rows_idx(a.rb_mut(), 0, *pivot);
        let divisor = a[(0, 0)];
        (1..a.nrows()).filter(|_| divisor != 0.0).for_each(|row| a[(row, 0)] /= divisor);
    } else if !pivots.is_empty() {
        let half = pivots.len() / 2;
        let ((mut left, mut right), (first, second)) = (a.split_at_col_mut(half), pivots.split_at_mut(half));
        eliminate(left.rb_mut(), first);
        exchange(right.rb_mut(), first);
        let ((corner, below), (mut beside, mut rest)) =
            (left.split_at_row_mut(half), right.split_at_row_mut(half));
        solve_unit_lower_triangular_in_place(corner.rb(), beside.rb_mut(), Par::Seq);
        matmul(rest.rb_mut(), Accum::Add, below.rb(), beside.rb(), -1.0, Par::Seq);
        eliminate(rest, second);
        exchange(below, second);
        second.iter_mut().for_each(|pivot| *pivot += half);
    }
}
