//! Matrix products. Vectors must have positive increments.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::reborrow::ReborrowMut;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use crate::fortran::{as_lower, letter, matrix, matrix_mut};

/// C ← βC, on its lower triangle alone if `lower`. With β = 0, C may hold anything.
fn scale(mut c: MatMut<f64>, beta: f64, lower: bool) {
    for col in 0..c.ncols() {
        let column = c.rb_mut().col_mut(col).iter_mut().skip(if lower { col } else { 0 });
        column.for_each(|entry| *entry = if beta == 0.0 { 0.0 } else { beta * *entry });
    }
}

fn general(mut c: MatMut<f64>, beta: f64, alpha: f64, a: MatRef<f64>, b: MatRef<f64>) {
    scale(c.rb_mut(), beta, false);
    matmul(c, Accum::Add, a, b, alpha, Par::Seq);
}

/// The lower triangle of C ← βC + α·Σ ABᵀ.
fn symmetric(mut c: MatMut<f64>, beta: f64, alpha: f64, products: &[(MatRef<f64>, MatRef<f64>)]) {
    scale(c.rb_mut(), beta, true);
    let full = BlockStructure::Rectangular;
    for (a, b) in products {
        triangular::matmul(
            c.rb_mut(),
            BlockStructure::TriangularLower,
            Accum::Add,
            a,
            full,
            b.transpose(),
            full,
            alpha,
            Par::Seq,
        );
    }
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dgemm_(
    transa: &u8, transb: &u8, m: &i32, n: &i32, k: &i32, alpha: &f64, a: *const f64, lda: &i32,
    b: *const f64, ldb: &i32, beta: &f64, c: *mut f64, ldc: &i32,
) {
    // SAFETY: the routine's contract.
    let (a, b, c) = unsafe {
        let a = matrix(a, *m, *k, *lda, letter(transa) != b'N');
        (a, matrix(b, *k, *n, *ldb, letter(transb) != b'N'), matrix_mut(c, *m, *n, *ldc))
    };
    general(c, *beta, *alpha, a, b);
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dgemv_(
    trans: &u8, m: &i32, n: &i32, alpha: &f64, a: *const f64, lda: &i32,
    x: *const f64, incx: &i32, beta: &f64, y: *mut f64, incy: &i32,
) {
    let transposed = letter(trans) != b'N';
    let (rows, cols) = if transposed { (*n, *m) } else { (*m, *n) };
    // SAFETY: the routine's contract. A vector is a single row, whose leading dimension is its increment.
    let (a, x, y) = unsafe {
        let a = matrix(a, rows, cols, *lda, transposed);
        (a, matrix(x, cols, 1, *incx, true), matrix_mut(y, 1, rows, *incy))
    };
    general(y.transpose_mut(), *beta, *alpha, a, x);
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dsymv_(
    uplo: &u8, n: &i32, alpha: &f64, a: *const f64, lda: &i32,
    x: *const f64, incx: &i32, beta: &f64, y: *mut f64, incy: &i32,
) {
    // SAFETY: as for `dgemv_`.
    let (lower, x, y) = unsafe {
        let lower = matrix(a, *n, *n, *lda, letter(uplo) == b'U');
        (lower, matrix(x, *n, 1, *incx, true), matrix_mut(y, 1, *n, *incy))
    };
    let full = Mat::from_fn(lower.nrows(), lower.ncols(), |i, j| lower[(i.max(j), i.min(j))]);
    general(y.transpose_mut(), *beta, *alpha, full.as_ref(), x);
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyrk_(
    uplo: &u8, trans: &u8, n: &i32, k: &i32, alpha: &f64, a: *const f64, lda: &i32,
    beta: &f64, c: *mut f64, ldc: &i32,
) {
    // SAFETY: the routine's contract.
    let (a, c) = unsafe { (matrix(a, *n, *k, *lda, letter(trans) != b'N'), matrix_mut(c, *n, *n, *ldc)) };
    symmetric(as_lower(c, uplo), *beta, *alpha, &[(a, a)]);
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyr2k_(
    uplo: &u8, trans: &u8, n: &i32, k: &i32, alpha: &f64, a: *const f64, lda: &i32,
    b: *const f64, ldb: &i32, beta: &f64, c: *mut f64, ldc: &i32,
) {
    let transposed = letter(trans) != b'N';
    // SAFETY: the routine's contract.
    let (a, b, c) = unsafe {
        let a = matrix(a, *n, *k, *lda, transposed);
        (a, matrix(b, *n, *k, *ldb, transposed), matrix_mut(c, *n, *n, *ldc))
    };
    symmetric(as_lower(c, uplo), *beta, *alpha, &[(a, b), (b, a)]);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// [1 2; 3 4], by columns.
    const A: [f64; 4] = [1.0, 3.0, 2.0, 4.0];

    #[test]
    fn products_honour_transposes_triangles_and_increments() {
        let (mut c, mut y) = ([f64::NAN; 4], [1.0, 7.0, 1.0]);
        let (a, ones) = (A.as_ptr(), [1.0; 4]);
        // SAFETY: every array has the 2 by 2 entries that the calls name.
        unsafe {
            dgemm_(&b'T', &b'N', &2, &2, &2, &1.0, a, &2, a, &2, &0.0, c.as_mut_ptr(), &2);
            assert_eq!(c, [10.0, 14.0, 14.0, 20.0]);
            dsyrk_(&b'U', &b'N', &2, &2, &1.0, a, &2, &0.0, c.as_mut_ptr(), &2);
            assert_eq!(c, [5.0, 14.0, 11.0, 25.0]);
            dsyr2k_(&b'L', &b'N', &2, &2, &1.0, a, &2, ones.as_ptr(), &2, &1.0, c.as_mut_ptr(), &2);
            assert_eq!(c, [11.0, 24.0, 11.0, 39.0]);
            dgemv_(&b'T', &2, &2, &1.0, a, &2, ones.as_ptr(), &1, &2.0, y.as_mut_ptr(), &2);
            assert_eq!(y, [6.0, 7.0, 8.0]);
            dsymv_(&b'U', &2, &1.0, a, &2, ones.as_ptr(), &1, &0.0, y.as_mut_ptr(), &2);
            assert_eq!(y, [3.0, 7.0, 6.0]);
        }
    }
}
