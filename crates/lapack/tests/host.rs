//! A program that links both OpenBLAS and our symbols gets OpenBLAS's own results, to the last bit.

#![cfg(target_os = "linux")]
#![allow(unsafe_code, reason = "the Fortran interface passes raw pointers")]

use std::ffi::c_void;

use fdc_lapack as _;

type Gesv = unsafe extern "C" fn(&i32, &i32, *mut f64, &i32, *mut i32, *mut f64, &i32, &mut i32);

#[rustfmt::skip]
#[link(name = "openblas")]
unsafe extern "C" {
    fn openblas_set_num_threads(threads: i32);
    fn dgesv_(n: &i32, nrhs: &i32, a: *mut f64, lda: &i32, ipiv: *mut i32, b: *mut f64, ldb: &i32, info: &mut i32);
    fn dgetrs_(
        trans: &u8, n: &i32, nrhs: &i32, a: *const f64, lda: &i32, ipiv: *const i32, b: *mut f64, ldb: &i32,
        info: &mut i32, letters: usize,
    );
}

#[test]
fn factors_from_a_routine_that_we_define_serve_one_that_we_do_not() {
    let (mut a, mut pivots, mut first, mut second, mut info) =
        ([1.0, 3.0, 2.0, 4.0], [0; 2], [1.0; 2], [5.0, 11.0], 9);
    // SAFETY: the arrays have the sizes that the calls name.
    unsafe {
        dgesv_(&2, &1, a.as_mut_ptr(), &2, pivots.as_mut_ptr(), first.as_mut_ptr(), &2, &mut info);
        dgetrs_(&b'N', &2, &1, a.as_ptr(), &2, pivots.as_ptr(), second.as_mut_ptr(), &2, &mut info, 1);
    }
    assert!(info == 0 && (second[0] - 1.0).abs() < 1e-14 && (second[1] - 2.0).abs() < 1e-14, "{second:?}");
}

#[test]
fn even_the_rounding_errors_are_those_of_the_programs_library() {
    // SAFETY: any positive count is valid. The threaded LU would overflow the stack of a test.
    unsafe { openblas_set_num_threads(1) };
    let solve = |gesv: Gesv| {
        let mut a: Vec<_> = (0..90 * 90).map(|i| f64::from(i * i).sin()).collect();
        let (mut pivots, mut b) = ([0; 90], [1.0; 90]);
        // SAFETY: the arrays have the sizes that the call names.
        unsafe { gesv(&90, &1, a.as_mut_ptr(), &90, pivots.as_mut_ptr(), b.as_mut_ptr(), &90, &mut 9) };
        (a, b)
    };
    // SAFETY: the name ends in zero, and OpenBLAS's routine has this signature.
    let theirs = unsafe {
        std::mem::transmute::<*mut c_void, Option<Gesv>>(libc::dlsym(libc::RTLD_NEXT, c"dgesv_".as_ptr()))
    };
    assert!(solve(dgesv_) == solve(theirs.unwrap()));
}
