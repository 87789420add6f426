//! The exported symbols. Each hands its call on to the program's own library, or else to our routine.

use std::ffi::c_void;
use std::io::Write;
use std::sync::OnceLock;

use crate::fortran::{Argument, Illegal};
use crate::{products, solvers, spectral};

/// The address that a name, which ends in a zero byte, would have had without ours.
#[cfg(unix)]
fn shadowed(name: &str) -> Option<usize> {
    // SAFETY: the name is a C string, and `dlsym` only reads it.
    let address = unsafe { libc::dlsym(libc::RTLD_NEXT, name.as_ptr().cast()) };
    (!address.is_null()).then(|| address.expose_provenance())
}

#[cfg(not(unix))]
fn shadowed(_: &str) -> Option<usize> {
    None
}

/// What XERBLA prints. Like OpenBLAS's, it lets the program go on.
fn complain(symbol: &str, Illegal(position): Illegal) {
    let routine = symbol.trim_end_matches('_').to_ascii_uppercase();
    _ = writeln!(std::io::stderr(), "{routine}: parameter number {position} has an illegal value");
}

/// Fortran passes every argument as a pointer, and then the length of each option letter.
macro_rules! export {
    ($single:ident, $double:ident = $module:ident::$routine:ident $arguments:tt $(, $info:ident)?) => {
        export!($single = $module::$routine::<f32>, $arguments $(, $info)?);
        export!($double = $module::$routine::<f64>, $arguments $(, $info)?);
    };
    ($symbol:ident = $routine:expr, ($($argument:ident),*) $(, $info:ident)?) => {
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol($($argument: *mut c_void,)* $($info: *mut i32)?) {
            type Theirs = unsafe extern "C" fn($($argument: *mut c_void,)* $($info: *mut i32,)? usize, usize, usize);
            static THEIRS: OnceLock<Option<usize>> = OnceLock::new();
            if let Some(address) = *THEIRS.get_or_init(|| shadowed(concat!(stringify!($symbol), "\0"))) {
                let address = std::ptr::with_exposed_provenance::<c_void>(address);
                // SAFETY: it is the routine that the caller meant. No routine has more than three letters,
                // and the C calling convention ignores spare arguments.
                return unsafe { std::mem::transmute::<*const c_void, Theirs>(address)($($argument,)* $($info,)? 1, 1, 1) };
            }
            // SAFETY: the caller keeps the contract of the reference routine.
            let outcome = unsafe { $routine($(Argument::from_pointer($argument)),*) };
            $(
                // SAFETY: as above.
                unsafe { *$info = outcome.unwrap_or_else(|Illegal(position)| -position) };
            )?
            if let Err(illegal) = outcome {
                complain(stringify!($symbol), illegal);
            }
        }
    };
}

export!(sgemm_, dgemm_ = products::gemm(transa, transb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc));
export!(sgemv_, dgemv_ = products::gemv(trans, m, n, alpha, a, lda, x, incx, beta, y, incy));
export!(ssymv_, dsymv_ = products::symv(uplo, n, alpha, a, lda, x, incx, beta, y, incy));
export!(ssyrk_, dsyrk_ = products::syrk(uplo, trans, n, k, alpha, a, lda, beta, c, ldc));
export!(ssyr2k_, dsyr2k_ = products::syr2k(uplo, trans, n, k, alpha, a, lda, b, ldb, beta, c, ldc));
export!(spotrf_, dpotrf_ = solvers::potrf(uplo, n, a, lda), info);
export!(spotrs_, dpotrs_ = solvers::potrs(uplo, n, nrhs, a, lda, b, ldb), info);
export!(sgesv_, dgesv_ = solvers::gesv(n, nrhs, a, lda, ipiv, b, ldb), info);
export!(
    ssyevr_,
    dsyevr_ = spectral::syevr(
        jobz, range, uplo, n, a, lda, vl, vu, il, iu, abstol, m, w, z, ldz, isuppz, work, lwork, iwork,
        liwork
    ),
    info
);
export!(
    sgesvd_,
    dgesvd_ = spectral::gesvd(jobu, jobvt, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork),
    info
);
export!(
    sgesdd_,
    dgesdd_ = spectral::gesdd(jobz, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork, iwork),
    info
);
