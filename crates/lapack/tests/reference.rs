//! Each routine, in both precisions and with every option, against OpenBLAS.
//!
//! OpenBLAS is opened privately, so that our symbols do not see it and do the work themselves.

#![cfg(all(target_os = "linux", not(feature = "system-blas")))]
#![allow(unsafe_code, reason = "the Fortran interface passes raw pointers")]

use std::ffi::{CString, c_void};

use fdc_lapack as _;

macro_rules! ours {
    ($($symbol:ident)*) => {
        unsafe extern "C" { $(fn $symbol();)* }
        const OURS: &[(&str, unsafe extern "C" fn())] = &[$((stringify!($symbol), $symbol)),*];
    };
}

ours!(sgemm_ sgemv_ ssymv_ ssyrk_ ssyr2k_ spotrf_ spotrs_ sgesv_ ssyevr_ sgesvd_ sgesdd_
      dgemm_ dgemv_ dsymv_ dsyrk_ dsyr2k_ dpotrf_ dpotrs_ dgesv_ dsyevr_ dgesvd_ dgesdd_);

#[derive(Clone, Debug)]
enum Arg {
    Letter(char),
    Ints(Vec<i32>),
    Reals(Vec<f64>),
    /// Singular vectors and eigenvectors, whose signs are free.
    Unsigned(Vec<f64>),
    /// Workspace, or an array that the routine may destroy.
    Scratch(Vec<f64>),
}

use Arg::{Ints, Letter, Reals, Scratch, Unsigned};

fn int(value: i32) -> Arg {
    Ints(vec![value])
}

fn real(value: f64) -> Arg {
    Reals(vec![value])
}

/// Entries without a pattern, with room for an `n` by `n` array of leading dimension `n + 2`.
fn noise(n: i32, seed: u32) -> Vec<f64> {
    (0..(n + 2) * (n + 2)).map(|i| (f64::from(i * i) * 0.37 + f64::from(i) * f64::from(seed)).sin()).collect()
}

fn work() -> [Arg; 2] {
    [Scratch(vec![0.0; 60_000]), int(60_000)]
}

/// Calls a routine, and gives its arguments as it left them.
fn call<T: Copy + Into<f64>>(routine: *const c_void, args: &[Arg], narrow: fn(f64) -> T) -> Vec<Vec<f64>> {
    let buffer = |arg: &Arg| match arg {
        Letter(letter) => (vec![i32::from_ne_bytes([*letter as u8; 4])], Vec::new()),
        Ints(values) => (values.clone(), Vec::new()),
        Reals(values) | Unsigned(values) | Scratch(values) => {
            (Vec::new(), values.iter().copied().map(narrow).collect())
        }
    };
    let mut buffers: Vec<(Vec<i32>, Vec<T>)> = args.iter().map(buffer).collect();
    // What follows the pointers is read as the lengths of the letters.
    let mut words = [1; 24];
    for (word, (ints, reals)) in words.iter_mut().zip(&mut buffers) {
        *word = if reals.is_empty() { ints.as_mut_ptr() as usize } else { reals.as_mut_ptr() as usize };
    }
    macro_rules! spread {
        ($($place:literal)*) => {
            std::mem::transmute::<*const c_void, unsafe extern "C" fn($(spread!(@ $place)),*)>(routine)($(words[$place]),*)
        };
        (@ $place:literal) => { usize };
    }
    // SAFETY: each test gives arrays of the sizes that it names, and spare arguments are ignored.
    unsafe { spread!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23) };
    let widen = |(ints, reals): (Vec<i32>, Vec<T>)| {
        ints.into_iter().map(f64::from).chain(reals.into_iter().map(Into::into)).collect()
    };
    buffers.into_iter().map(widen).collect()
}

/// What ours and then OpenBLAS's leave in the arguments.
fn both(symbol: &str, args: &[Arg]) -> [Vec<Vec<f64>>; 2] {
    let name = CString::new(symbol).unwrap();
    // SAFETY: the strings end in zero, and the function has this signature.
    let theirs = unsafe {
        let library = libc::dlopen(c"libopenblas.so.0".as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL);
        assert!(!library.is_null(), "install OpenBLAS");
        assert!(libc::dlsym(libc::RTLD_NEXT, name.as_ptr()).is_null(), "our symbol would hand the call on");
        // Its threaded LU overflows the stack of a test.
        let set_threads = libc::dlsym(library, c"openblas_set_num_threads".as_ptr());
        std::mem::transmute::<*mut c_void, extern "C" fn(i32)>(set_threads)(1);
        libc::dlsym(library, name.as_ptr()).cast_const()
    };
    let ours = OURS.iter().find(|entry| entry.0 == symbol).unwrap().1 as *const c_void;
    let single = symbol.starts_with('s');
    [ours, theirs]
        .map(|routine| if single { call(routine, args, |x| x as f32) } else { call(routine, args, |x| x) })
}

#[track_caller]
fn agree_within(symbol: &str, tolerance: f64, args: &[Arg]) {
    let [ours, theirs] = both(symbol, args);
    for (place, arg) in args.iter().enumerate().filter(|entry| !matches!(entry.1, Scratch(_))) {
        let seen = |x: f64| if matches!(arg, Unsigned(_)) { x.abs() } else { x };
        for (&a, &b) in ours[place].iter().zip(&theirs[place]) {
            let close =
                (seen(a) - seen(b)).abs() <= tolerance * b.abs().max(1.0) || (a.is_nan() && b.is_nan());
            let options = || {
                args.iter().filter(|arg| matches!(arg, Letter(_)) || matches!(arg, Ints(v) if v.len() == 1))
            };
            assert!(
                close,
                "{symbol}, argument {}: {a} for {b}, with {:?}",
                place + 1,
                options().collect::<Vec<_>>()
            );
        }
    }
}

#[track_caller]
fn agree(routine: &str, args: &[Arg]) {
    agree_within(&format!("s{routine}_"), 2e-3, args);
    agree_within(&format!("d{routine}_"), 1e-10, args);
}

fn pairs(first: &'static str, second: &'static str) -> impl Iterator<Item = (char, char)> {
    first.chars().flat_map(move |a| second.chars().map(move |b| (a, b)))
}

const SHAPES: [(i32, i32); 7] = [(0, 3), (3, 0), (1, 1), (2, 2), (7, 4), (4, 7), (37, 37)];

#[test]
fn products_agree_for_every_transpose_triangle_and_increment() {
    let nans = || Reals(vec![f64::NAN; 39 * 39]);
    for ((m, n), (alpha, beta)) in
        SHAPES.into_iter().flat_map(|shape| [(0.7, -1.3), (0.0, 1.0), (1.0, 0.0)].map(|s| (shape, s)))
    {
        let (size, ld) = (m.max(n), || int(m.max(n) + 2));
        let (a, b, alpha) = (|| Reals(noise(size, 1)), || Reals(noise(size, 2)), || real(alpha));
        let (c, beta) = (|| if beta == 0.0 { nans() } else { Reals(noise(size, 3)) }, || real(beta));
        for (ta, tb) in pairs("NtC", "nTc") {
            agree(
                "gemm",
                &[
                    Letter(ta),
                    Letter(tb),
                    int(m),
                    int(size),
                    int(n),
                    alpha(),
                    a(),
                    ld(),
                    b(),
                    ld(),
                    beta(),
                    c(),
                    ld(),
                ],
            );
        }
        for (uplo, trans) in pairs("Ul", "NtC") {
            let start = [Letter(uplo), Letter(trans), int(m), int(n), alpha(), a(), ld()];
            agree("syrk", &[&start[..], &[beta(), c(), ld()]].concat());
            agree("syr2k", &[&start[..], &[b(), ld(), beta(), c(), ld()]].concat());
            for (incx, incy) in [(1, 1), (-1, 2), (3, -2), (-2, -1)] {
                let rest = [alpha(), a(), ld(), b(), int(incx), beta(), c(), int(incy)];
                agree("gemv", &[&[Letter(trans), int(m), int(n)], &rest[..]].concat());
                agree("symv", &[&[Letter(uplo), int(m)], &rest[..]].concat());
            }
        }
    }
}

#[test]
fn solvers_leave_the_same_factors_pivots_and_failures() {
    for n in [0, 1, 2, 7, 150] {
        let (ld, diagonal) = (|| int(n + 2), |i: i32| (i * (n + 3)) as usize);
        let mut definite = noise(n, 1);
        (0..n).for_each(|i| definite[diagonal(i)] += f64::from(n) + 1.0);
        for uplo in ['U', 'l'] {
            agree("potrf", &[Letter(uplo), int(n), Reals(definite.clone()), ld(), int(9)]);
            agree(
                "potrs",
                &[
                    Letter(uplo),
                    int(n),
                    int(2),
                    Reals(definite.clone()),
                    ld(),
                    Reals(noise(n, 2)),
                    ld(),
                    int(9),
                ],
            );
            for bad in [0, n / 2, n - 1].into_iter().filter(|_| n > 0) {
                let mut indefinite = definite.clone();
                indefinite[diagonal(bad)] = -1.0;
                agree("potrf", &[Letter(uplo), int(n), Scratch(indefinite), ld(), int(9)]);
            }
        }
        let gesv = |a: Vec<f64>| {
            [int(n), int(2), Reals(a), ld(), Ints(vec![0; 150]), Reals(noise(n, 2)), ld(), int(9)]
        };
        agree_within("dgesv_", 1e-8, &gesv(noise(n, 1)));
        agree("gesv", &gesv(definite));
    }
    let singular = Reals(vec![1.0, 2.0, 4.0, 2.0, 4.0, 8.0, 1.0, 0.0, 3.0]);
    agree(
        "gesv",
        &[int(3), int(1), singular, int(3), Ints(vec![0; 3]), Scratch(vec![1.0; 3]), int(3), int(9)],
    );
}

fn syevr(letters: [char; 3], n: i32, a: Vec<f64>, places: [i32; 2]) -> Vec<Arg> {
    let bounds = [real(-0.5), real(1.5), int(places[0]), int(places[1]), real(0.0)];
    let scratch = || Scratch(vec![0.0; 1000]);
    let results = [int(9), Reals(vec![0.0; 40]), Unsigned(noise(n, 2)), int(n + 2), scratch()];
    [
        &letters.map(Letter)[..],
        &[int(n), Scratch(a), int(n + 2)],
        &bounds,
        &results,
        &work(),
        &[scratch(), int(1000), int(9)],
    ]
    .concat()
}

#[test]
fn eigenvalues_agree_for_every_range() {
    for n in [0, 1, 2, 7, 37] {
        for ((jobz, range), uplo) in pairs("Nv", "AvI").flat_map(|jobs| ['U', 'l'].map(|uplo| (jobs, uplo))) {
            let mut args = syevr([jobz, range, uplo], n, noise(n, 1), [(n / 3).max(1), (n + 1) / 2]);
            // Past the eigenvalues that it found, the reference leaves scraps in their array.
            let found = both("dsyevr_", &args)[1][11][0] as usize;
            let [ours, theirs] = both("dsyevr_", &args).map(|left| left[12][..found].to_vec());
            assert!(ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 1e-12));
            args[12] = Scratch(vec![0.0; 40]);
            agree("syevr", &args);
        }
    }
}

#[test]
fn singular_vectors_agree_for_every_job() {
    // With sides that differ by one, even the full factors are unique but for their signs.
    for (m, n) in [(0, 0), (1, 1), (2, 1), (6, 7), (7, 6), (21, 21)] {
        let (size, ld) = (m.max(n), || int(m.max(n) + 2));
        let arrays = |overwritten: bool| {
            let a = if overwritten { Unsigned(noise(size, 1)) } else { Scratch(noise(size, 1)) };
            [
                int(m),
                int(n),
                a,
                ld(),
                Reals(vec![0.0; 30]),
                Unsigned(noise(size, 2)),
                ld(),
                Unsigned(noise(size, 3)),
                ld(),
            ]
        };
        for (jobu, jobvt) in pairs("AsON", "aSOn") {
            agree(
                "gesvd",
                &[
                    &[Letter(jobu), Letter(jobvt)][..],
                    &arrays((jobu == 'O' && m >= n) || (jobvt == 'O' && m <= n)),
                    &work(),
                    &[int(9)],
                ]
                .concat(),
            );
        }
        for jobz in "AsON".chars() {
            agree(
                "gesdd",
                &[&[Letter(jobz)][..], &arrays(jobz == 'O'), &work(), &[Scratch(vec![0.0; 400]), int(9)]]
                    .concat(),
            );
        }
    }
}

#[test]
fn extreme_entries_neither_overflow_nor_hang() {
    let scaled = |scale: f64| noise(7, 1).into_iter().map(|x| x * scale).collect();
    for scale in [1e-250, 1e250] {
        let [ours, theirs] = both("dsyevr_", &syevr(['V', 'A', 'U'], 7, scaled(scale), [1, 1]));
        assert!(ours[12].iter().zip(&theirs[12]).all(|(a, b)| (a - b).abs() < 1e-12 * scale));
    }
    assert!(both("dsyevr_", &syevr(['V', 'A', 'U'], 7, scaled(f64::NAN), [1, 1]))[0][20][0] > 0.0);
}

#[test]
fn illegal_arguments_are_refused_by_their_place() {
    let (a, ld) = (|| Reals(noise(3, 1)), || int(5));
    let svd = [int(3), int(3), a(), ld(), a(), a(), ld(), a(), ld(), Scratch(vec![0.0; 999]), int(999)];
    for (routine, legal, places) in [
        ("potrf", vec![Letter('U'), int(3), a(), ld(), int(9)], &[1, 2, 4][..]),
        ("potrs", vec![Letter('U'), int(3), int(1), a(), ld(), a(), ld(), int(9)], &[1, 2, 3, 5, 7]),
        ("gesv", vec![int(3), int(1), a(), ld(), Ints(vec![0; 3]), a(), ld(), int(9)], &[1, 2, 4, 7]),
        ("syevr", syevr(['V', 'I', 'U'], 3, noise(3, 1), [1, 2]), &[1, 2, 3, 4, 6, 9, 10, 15, 18, 20]),
        ("gesvd", [&[Letter('A'), Letter('S')][..], &svd, &[int(9)]].concat(), &[1, 2, 3, 4, 6, 9, 11, 13]),
        (
            "gesdd",
            [&[Letter('A')][..], &svd, &[Ints(vec![0; 24]), int(9)]].concat(),
            &[1, 2, 3, 5, 8, 10, 12],
        ),
    ] {
        for &place in places {
            let mut args = legal.clone();
            args[place - 1] = if matches!(args[place - 1], Letter(_)) { Letter('?') } else { int(-2) };
            let infos = both(&format!("d{routine}_"), &args).map(|left| left[args.len() - 1][0]);
            assert_eq!(infos[0], -(place as f64), "{routine}, where OpenBLAS gives {}", infos[1]);
        }
    }
}
