//! The BLAS: C ← βC + α·(a product). With β = 0, C may hold anything, and with α = 0 so may the factors.

use faer::linalg::matmul::triangular::BlockStructure::{Rectangular, StrictTriangularUpper, TriangularLower};
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::ReborrowMut;
use faer::{Accum, MatMut, MatRef, Par};

use crate::fortran::{
    Illegal, Letter, Real, as_lower, as_lower_mut, check, holds, matrix, matrix_mut, operand, vector,
    vector_mut,
};

/// A term AB, and the part of A that counts.
type Product<'a, T> = (MatRef<'a, T>, BlockStructure, MatRef<'a, T>);

/// C ← βC + α·Σ AB, on a `part` of C: all of it, or its lower triangle.
fn update<T: Real>(mut c: MatMut<T>, part: BlockStructure, beta: T, alpha: T, terms: &[Product<T>]) {
    let zero = T::nearest(0.0);
    for col in 0..c.ncols() {
        let column = c.rb_mut().col_mut(col).iter_mut().skip(if part.is_lower() { col } else { 0 });
        column.for_each(|entry| *entry = if beta == zero { zero } else { beta * *entry });
    }
    for &(a, part_of_a, b) in terms.iter().filter(|_| alpha != zero) {
        triangular::matmul(c.rb_mut(), part, Accum::Add, a, part_of_a, b, Rectangular, alpha, Par::Seq);
    }
}

/// The rows of the array that holds a `rows` by `cols` operand.
fn stored_rows(trans: Letter, rows: i32, cols: i32) -> i32 {
    if trans.is("N") { rows } else { cols }
}

#[rustfmt::skip]
pub(crate) unsafe fn gemm<T: Real>(
    transa: Letter, transb: Letter, m: i32, n: i32, k: i32, alpha: T, a: *mut T, lda: i32,
    b: *mut T, ldb: i32, beta: T, c: *mut T, ldc: i32,
) -> Result<(), Illegal> {
    check([(1, transa.is("NTC")), (2, transb.is("NTC")), (3, m >= 0), (4, n >= 0), (5, k >= 0)])?;
    check([(8, holds(lda, stored_rows(transa, m, k))), (10, holds(ldb, stored_rows(transb, k, n))), (13, holds(ldc, m))])?;
    // SAFETY: the routine's contract.
    let (a, b, c) = unsafe { (operand(transa, a, m, k, lda), operand(transb, b, k, n, ldb), matrix_mut(c, m, n, ldc)) };
    update(c, Rectangular, beta, alpha, &[(a, Rectangular, b)]);
    Ok(())
}

#[rustfmt::skip]
pub(crate) unsafe fn gemv<T: Real>(
    trans: Letter, m: i32, n: i32, alpha: T, a: *mut T, lda: i32, x: *mut T, incx: i32, beta: T, y: *mut T, incy: i32,
) -> Result<(), Illegal> {
    check([(1, trans.is("NTC")), (2, m >= 0), (3, n >= 0), (6, holds(lda, m)), (8, incx != 0), (11, incy != 0)])?;
    // Unlike `gemm`, the reference leaves y unscaled when the sum is empty.
    if m > 0 && n > 0 {
        let (rows, cols) = if trans.is("N") { (m, n) } else { (n, m) };
        // SAFETY: the routine's contract.
        let (a, x, y) = unsafe { (operand(trans, a, rows, cols, lda), vector(x, cols, incx), vector_mut(y, rows, incy)) };
        update(y, Rectangular, beta, alpha, &[(a, Rectangular, x)]);
    }
    Ok(())
}

#[rustfmt::skip]
pub(crate) unsafe fn symv<T: Real>(
    uplo: Letter, n: i32, alpha: T, a: *mut T, lda: i32, x: *mut T, incx: i32, beta: T, y: *mut T, incy: i32,
) -> Result<(), Illegal> {
    check([(1, uplo.is("UL")), (2, n >= 0), (5, holds(lda, n)), (7, incx != 0), (10, incy != 0)])?;
    // SAFETY: the routine's contract.
    let (a, x, y) = unsafe { (as_lower(matrix(a, n, n, lda), uplo), vector(x, n, incx), vector_mut(y, n, incy)) };
    update(y, Rectangular, beta, alpha, &[(a, TriangularLower, x), (a.transpose(), StrictTriangularUpper, x)]);
    Ok(())
}

#[rustfmt::skip]
pub(crate) unsafe fn syrk<T: Real>(
    uplo: Letter, trans: Letter, n: i32, k: i32, alpha: T, a: *mut T, lda: i32, beta: T, c: *mut T, ldc: i32,
) -> Result<(), Illegal> {
    check([(1, uplo.is("UL")), (2, trans.is("NTC")), (3, n >= 0), (4, k >= 0)])?;
    check([(7, holds(lda, stored_rows(trans, n, k))), (10, holds(ldc, n))])?;
    // SAFETY: the routine's contract.
    let (a, c) = unsafe { (operand(trans, a, n, k, lda), matrix_mut(c, n, n, ldc)) };
    update(as_lower_mut(c, uplo), TriangularLower, beta, alpha, &[(a, Rectangular, a.transpose())]);
    Ok(())
}

#[rustfmt::skip]
pub(crate) unsafe fn syr2k<T: Real>(
    uplo: Letter, trans: Letter, n: i32, k: i32, alpha: T, a: *mut T, lda: i32,
    b: *mut T, ldb: i32, beta: T, c: *mut T, ldc: i32,
) -> Result<(), Illegal> {
    let rows = stored_rows(trans, n, k);
    check([(1, uplo.is("UL")), (2, trans.is("NTC")), (3, n >= 0), (4, k >= 0)])?;
    check([(7, holds(lda, rows)), (9, holds(ldb, rows)), (12, holds(ldc, n))])?;
    // SAFETY: the routine's contract.
    let (a, b, c) = unsafe { (operand(trans, a, n, k, lda), operand(trans, b, n, k, ldb), matrix_mut(c, n, n, ldc)) };
    let terms = [(a, Rectangular, b.transpose()), (b, Rectangular, a.transpose())];
    update(as_lower_mut(c, uplo), TriangularLower, beta, alpha, &terms);
    Ok(())
}
