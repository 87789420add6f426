//! Factorisations. faer takes its own workspace, so a query (`lwork = -1`) is answered with 1.

use faer::linalg::solvers::Solve;
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatRef, Par, Side};

use crate::fortran::{as_lower, letter, matrix, matrix_mut};

const UNSUPPORTED: i32 = -1;
const FAILED: i32 = 1;

/// A copy, or `None` if an entry is not finite: the iterations would not converge.
fn finite(matrix: MatRef<f64>, lower: bool) -> Option<Mat<f64>> {
    let copy =
        Mat::from_fn(
            matrix.nrows(),
            matrix.ncols(),
            |i, j| if lower && i < j { 0.0 } else { matrix[(i, j)] },
        );
    copy.is_all_finite().then_some(copy)
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyevr_(
    jobz: &u8, range: &u8, uplo: &u8, n: &i32, a: *mut f64, lda: &i32,
    _vl: &f64, _vu: &f64, _il: &i32, _iu: &i32, _abstol: &f64,
    m: &mut i32, w: *mut f64, z: *mut f64, ldz: &i32, _isuppz: *mut i32,
    work: &mut f64, lwork: &i32, iwork: &mut i32, liwork: &i32, info: &mut i32,
) {
    (*work, *iwork, *m) = (1.0, 1, *n);
    *info = if letter(range) == b'A' { 0 } else { UNSUPPORTED };
    if *lwork == -1 || *liwork == -1 || *info != 0 {
        return;
    }
    // SAFETY: the routine's contract.
    let (a, mut w) = unsafe { (matrix(a, *n, *n, *lda, letter(uplo) == b'U'), matrix_mut(w, *n, 1, *n)) };
    let solved = finite(a, true).and_then(|a| {
        if letter(jobz) == b'N' {
            let values = a.self_adjoint_eigenvalues(Side::Lower).ok()?;
            w.rb_mut().col_mut(0).copy_from(faer::ColRef::from_slice(&values));
        } else {
            let eigen = a.self_adjoint_eigen(Side::Lower).ok()?;
            w.rb_mut().col_mut(0).copy_from(eigen.S().column_vector());
            // SAFETY: `z` holds n by n entries when vectors are asked for.
            unsafe { matrix_mut(z, *n, *n, *ldz) }.copy_from(eigen.U());
        }
        Some(0)
    });
    *info = solved.unwrap_or(FAILED);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn dpotrf_(uplo: &u8, n: &i32, a: *mut f64, lda: &i32, info: &mut i32) {
    // SAFETY: the routine's contract.
    let mut a = as_lower(unsafe { matrix_mut(a, *n, *n, *lda) }, uplo);
    let factor = finite(a.rb(), true).and_then(|copy| copy.llt(Side::Lower).ok());
    *info = factor.map(|factor| a.copy_from_triangular_lower(factor.L())).map_or(FAILED, |()| 0);
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dpotrs_(
    uplo: &u8, n: &i32, nrhs: &i32, a: *const f64, lda: &i32, b: *mut f64, ldb: &i32, info: &mut i32,
) {
    // SAFETY: the routine's contract.
    let (lower, mut b) = unsafe { (matrix(a, *n, *n, *lda, letter(uplo) == b'U'), matrix_mut(b, *n, *nrhs, *ldb)) };
    solve_lower_triangular_in_place(lower, b.rb_mut(), Par::Seq);
    solve_upper_triangular_in_place(lower.transpose(), b, Par::Seq);
    *info = 0;
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dgesvd_(
    jobu: &u8, jobvt: &u8, m: &i32, n: &i32, a: *mut f64, lda: &i32, s: *mut f64,
    u: *mut f64, ldu: &i32, vt: *mut f64, ldvt: &i32, work: &mut f64, lwork: &i32, info: &mut i32,
) {
    *work = 1.0;
    *info = if letter(jobu) == b'S' && letter(jobvt) == b'S' { 0 } else { UNSUPPORTED };
    if *lwork == -1 || *info != 0 {
        return;
    }
    let rank = *m.min(n);
    // SAFETY: the routine's contract, for the thin factors that 'S' asks for.
    let (a, s, mut u, mut vt) = unsafe {
        let (a, s) = (matrix(a, *m, *n, *lda, false), matrix_mut(s, rank, 1, rank));
        (a, s, matrix_mut(u, *m, rank, *ldu), matrix_mut(vt, rank, *n, *ldvt))
    };
    let Some(svd) = finite(a, false).and_then(|a| a.thin_svd().ok()) else { return *info = FAILED };
    s.col_mut(0).copy_from(svd.S().column_vector());
    u.copy_from(svd.U());
    vt.copy_from(svd.V().transpose());
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dgesdd_(
    jobz: &u8, m: &i32, n: &i32, a: *mut f64, lda: &i32, s: *mut f64, u: *mut f64, ldu: &i32,
    vt: *mut f64, ldvt: &i32, work: &mut f64, lwork: &i32, _iwork: *mut i32, info: &mut i32,
) {
    // SAFETY: the two routines ask the same of these arguments.
    unsafe { dgesvd_(jobz, jobz, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork, info) }
}

/// Gives the solution alone: Clarabel reads neither the factors nor the pivots.
#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dgesv_(
    n: &i32, nrhs: &i32, a: *mut f64, lda: &i32, _ipiv: *mut i32, b: *mut f64, ldb: &i32, info: &mut i32,
) {
    // SAFETY: the routine's contract.
    let (a, mut b) = unsafe { (matrix(a, *n, *n, *lda, false), matrix_mut(b, *n, *nrhs, *ldb)) };
    a.partial_piv_lu().solve_in_place(b.rb_mut());
    *info = if b.rb().is_all_finite() { 0 } else { FAILED };
}

#[cfg(test)]
mod tests {
    use std::ptr::null_mut;

    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn solvers_find_known_solutions_and_report_failure() {
        let (mut a, mut b, mut info) = ([4.0, f64::NAN, 2.0, 5.0], [8.0, 12.0], 7);
        // SAFETY: the arrays have the sizes that the calls name.
        unsafe {
            dpotrf_(&b'U', &2, a.as_mut_ptr(), &2, &mut info);
            dpotrs_(&b'U', &2, &1, a.as_ptr(), &2, b.as_mut_ptr(), &2, &mut info);
            assert_abs_diff_eq!(b[..], [1.0, 2.0], epsilon = 1e-14);
            dgesv_(&2, &1, [0.0, 2.0, 1.0, 0.0].as_mut_ptr(), &2, null_mut(), b.as_mut_ptr(), &2, &mut info);
            assert_abs_diff_eq!(b[..], [1.0, 1.0], epsilon = 1e-14);
            assert_eq!(info, 0);
            dpotrf_(&b'L', &2, [1.0, 2.0, 2.0, 1.0].as_mut_ptr(), &2, &mut info);
            assert_eq!(info, FAILED);
        }
    }

    #[test]
    fn eigenvalues_ascend_and_a_nan_is_a_failure() {
        let eigenvalues = |mut a: [f64; 4]| {
            let (mut w, mut z, mut info) = ([0.0; 2], [0.0; 4], 7);
            // SAFETY: the arrays have the sizes that the call names.
            unsafe {
                let (a, w, z) = (a.as_mut_ptr(), w.as_mut_ptr(), z.as_mut_ptr());
                dsyevr_(
                    &b'V',
                    &b'A',
                    &b'U',
                    &2,
                    a,
                    &2,
                    &0.0,
                    &0.0,
                    &0,
                    &0,
                    &0.0,
                    &mut 0,
                    w,
                    z,
                    &2,
                    null_mut(),
                    &mut 0.0,
                    &1,
                    &mut 0,
                    &1,
                    &mut info,
                );
            }
            (w, info)
        };
        assert_abs_diff_eq!(eigenvalues([2.0, f64::NAN, 1.0, 2.0]).0[..], [1.0, 3.0], epsilon = 1e-14);
        assert_eq!(eigenvalues([2.0, 1.0, f64::NAN, 2.0]).1, FAILED);
    }
}
