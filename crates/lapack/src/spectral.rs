//! Eigenvalues and singular values. Each routine returns its `info`.
//!
//! faer takes its own workspace. A query (`lwork = -1`) is answered with the least that the reference accepts.

use faer::{ColRef, Mat, MatRef, Side};

use crate::fortran::{
    Illegal, Letter, Real, as_lower, check, holds, matrix, matrix_mut, store, widened, widened_lower,
};

const QUERY: i32 = -1;
/// The iterations did not converge, as with an entry that is not finite.
const FAILED: i32 = 1;

/// Divides by a power of two near the largest entry, so that no square overflows, and gives that power.
fn normalise(matrix: &mut Mat<f64>) -> Option<f64> {
    matrix.is_all_finite().then_some(())?;
    let scale = 2f64.powi(matrix.norm_max().log2().clamp(-1000.0, 1000.0) as i32);
    *matrix *= faer::Scale(scale.recip());
    Some(scale)
}

/// Ascending eigenvalues, and their vectors if `jobz` asks for them.
fn eigen(mut lower: Mat<f64>, jobz: Letter) -> Option<(Vec<f64>, Mat<f64>)> {
    let scale = normalise(&mut lower)?;
    let (values, vectors) = if jobz.is("V") {
        let found = lower.self_adjoint_eigen(Side::Lower).ok()?;
        (found.S().column_vector().iter().copied().collect(), found.U().to_owned())
    } else {
        (lower.self_adjoint_eigenvalues(Side::Lower).ok()?, Mat::new())
    };
    Some((values.into_iter().map(|value| scale * value).collect(), vectors))
}

/// `range` picks all eigenvalues, those in (`vl`, `vu`], or the `il`th to the `iu`th.
#[rustfmt::skip]
pub(crate) unsafe fn syevr<T: Real>(
    jobz: Letter, range: Letter, uplo: Letter, n: i32, a: *mut T, lda: i32,
    vl: *mut T, vu: *mut T, il: *mut i32, iu: *mut i32, _abstol: *mut T,
    m: *mut i32, w: *mut T, z: *mut T, ldz: i32, isuppz: *mut i32,
    work: *mut T, lwork: i32, iwork: *mut i32, liwork: i32,
) -> Result<i32, Illegal> {
    // SAFETY: the routine's contract. Bounds that `range` does not name are not read.
    let (vl, vu) = if range.is("V") { unsafe { ((*vl).into(), (*vu).into()) } } else { (0.0, f64::INFINITY) };
    let (il, iu) = if range.is("I") { unsafe { (*il, *iu) } } else { (1, n) };
    let (reals, integers) = if n > 1 { (26 * n, 10 * n) } else { (1, 1) };
    let query = lwork == QUERY || liwork == QUERY;
    check([(1, jobz.is("NV")), (2, range.is("AVI")), (3, uplo.is("UL")), (4, n >= 0), (6, holds(lda, n))])?;
    check([(8, n == 0 || vl < vu), (9, (1..=n.max(1)).contains(&il)), (10, (n.min(il)..=n).contains(&iu))])?;
    check([(15, holds(ldz, if jobz.is("V") { n } else { 1 })), (18, query || lwork >= reals), (20, query || liwork >= integers)])?;
    // SAFETY: the routine's contract, here and below.
    unsafe { (*work, *iwork) = (T::nearest(reals.into()), integers) };
    if query {
        return Ok(0);
    }
    unsafe { *m = 0 };
    if n == 0 {
        return Ok(0);
    }
    let lower = widened_lower(as_lower(unsafe { matrix(a, n, n, lda) }, uplo));
    let Some((values, vectors)) = eigen(lower, jobz) else { return Ok(FAILED) };
    let up_to = |bound: f64| values.partition_point(|&value| T::nearest(value).into() <= bound);
    let chosen = if range.is("V") { up_to(vl)..up_to(vu) } else { il as usize - 1..iu as usize };
    let count = chosen.len() as i32;
    unsafe { *m = count };
    store(unsafe { matrix_mut(w, count, 1, count) }, ColRef::from_slice(&values[chosen.clone()]).as_mat());
    if jobz.is("V") {
        store(unsafe { matrix_mut(z, n, count, ldz) }, vectors.get(.., chosen));
    }
    if jobz.is("V") && !range.is("V") && count == n {
        // Each vector's nonzero entries lie between the first row and the last.
        let mut support = unsafe { matrix_mut(isuppz, 2, n, 2) };
        (0..n as usize).for_each(|col| (support[(0, col)], support[(1, col)]) = (1, n));
    }
    Ok(0)
}

/// Where the left or the right singular vectors go.
#[derive(Clone, Copy)]
struct Vectors<T> {
    count: i32,
    data: *mut T,
    stride: i32,
}

/// A = U·diag(s)·Vᵀ, for an `m` by `n` array, with as many columns of U and rows of Vᵀ as are asked for.
#[rustfmt::skip]
unsafe fn decompose<T: Real>(m: i32, n: i32, a: *mut T, lda: i32, s: *mut T, u: Vectors<T>, vt: Vectors<T>) -> Option<()> {
    let rank = m.min(n);
    if rank == 0 {
        return Some(());
    }
    // SAFETY: the routine's contract, here and below. Vectors may overwrite `a`, but only this copy is read.
    let mut copy = widened(unsafe { matrix(a, m, n, lda) });
    let scale = faer::Scale(normalise(&mut copy)?);
    let store_values = |values: MatRef<f64>| store(unsafe { matrix_mut(s, rank, 1, rank) }, (values * scale).as_ref());
    if u.count + vt.count == 0 {
        store_values(ColRef::from_slice(&copy.singular_values().ok()?).as_mat());
        return Some(());
    }
    let svd = if u.count.max(vt.count) > rank { copy.svd() } else { copy.thin_svd() }.ok()?;
    store_values(svd.S().column_vector().as_mat());
    store(unsafe { matrix_mut(u.data, m, u.count, u.stride) }, svd.U());
    store(unsafe { matrix_mut(vt.data, vt.count, n, vt.stride) }, svd.V().transpose());
    Some(())
}

/// No path through either reference routine takes less.
fn svd_workspace(m: i32, n: i32) -> i32 {
    (5 * m.min(n)).max(1)
}

/// Each job is A for all the vectors, S for the thin factor, O for that one in place of `a`, or N for none.
#[rustfmt::skip]
pub(crate) unsafe fn gesvd<T: Real>(
    jobu: Letter, jobvt: Letter, m: i32, n: i32, a: *mut T, lda: i32, s: *mut T,
    u: *mut T, ldu: i32, vt: *mut T, ldvt: i32, work: *mut T, lwork: i32,
) -> Result<i32, Illegal> {
    let place = |job: Letter, all: i32, data: *mut T, stride: i32| {
        let count = if job.is("A") { all } else if job.is("N") { 0 } else { m.min(n) };
        if job.is("O") { Vectors { count, data: a, stride: lda } } else { Vectors { count, data, stride } }
    };
    let (left, right) = (place(jobu, m, u, ldu), place(jobvt, n, vt, ldvt));
    check([(1, jobu.is("ASON")), (2, jobvt.is(if jobu.is("O") { "ASN" } else { "ASON" })), (3, m >= 0), (4, n >= 0)])?;
    check([(6, holds(lda, m)), (9, holds(ldu, if jobu.is("AS") { m } else { 1 }))])?;
    check([(11, holds(ldvt, if jobvt.is("AS") { right.count } else { 1 })), (13, lwork == QUERY || lwork >= svd_workspace(m, n))])?;
    // SAFETY: the routine's contract.
    unsafe {
        *work = T::nearest(svd_workspace(m, n).into());
        Ok(if lwork == QUERY { 0 } else { decompose(m, n, a, lda, s, left, right).map_or(FAILED, |()| 0) })
    }
}

/// As [`gesvd`], with one job for both sides. With O, the factor that has the shape of `a` takes its place.
#[rustfmt::skip]
pub(crate) unsafe fn gesdd<T: Real>(
    jobz: Letter, m: i32, n: i32, a: *mut T, lda: i32, s: *mut T,
    u: *mut T, ldu: i32, vt: *mut T, ldvt: i32, work: *mut T, lwork: i32, _iwork: *mut i32,
) -> Result<i32, Illegal> {
    let (jobu, jobvt) = match jobz.is("O") {
        true if m >= n => (jobz, Letter::THIN),
        true => (Letter::THIN, jobz),
        false => (jobz, jobz),
    };
    // SAFETY: the two routines ask the same of these arguments.
    let outcome = unsafe { gesvd(jobu, jobvt, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork) };
    outcome.map_err(|Illegal(position)| Illegal((position - 1).max(1)))
}
