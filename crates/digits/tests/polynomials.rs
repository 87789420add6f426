//! Algebraic numbers get their polynomials back, and other numbers get none.

use fdc_digits::{Interval, Polynomial, unit};
use num_bigint::BigInt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn polynomial(coefficients: &[i64]) -> Polynomial {
    Polynomial::new(coefficients.iter().map(|&a| BigInt::from(a))).unwrap()
}

fn find(interval: &Interval) -> Option<Polynomial> {
    Polynomial::find(interval, u32::MAX, &|| true)
}

/// Its root between two tenths, by bisection.
fn root(polynomial: &Polynomial, tenths: [i32; 2], digits: u32) -> Interval {
    let [low, high] = tenths.map(|tenths| unit(1) * BigInt::from(tenths));
    let mut interval = Interval { low, high };
    assert!(polynomial.has_root_in(&interval));
    while &interval.high - &interval.low > unit(digits) {
        let lower_half = Interval { low: interval.low.clone(), high: interval.middle() };
        interval = if polynomial.has_root_in(&lower_half) {
            lower_half
        } else {
            Interval { low: lower_half.high, ..interval }
        };
    }
    interval
}

#[test]
fn roots_are_found_and_written() {
    for (coefficients, tenths, written, exactly) in [
        (&[7, 3][..], [-9, 0], "7s + 3", Some("−3/7")),
        (&[1, 0], [-1, 2], "s", Some("0")),
        (&[12, 0, -7], [0, 9], "12s² − 7", Some("√21/6")),
        (&[109, -100, 15], [5, 9], "109s² − 100s + 15", Some("(50 + √865)/109")),
        (&[109, -100, 15], [0, 5], "109s² − 100s + 15", Some("(50 − √865)/109")),
        (&[1, 6, 1], [-9, 0], "s² + 6s + 1", Some("−3 + 2√2")),
        (&[121, 0, -112, 0, 16], [0, 5], "121s⁴ − 112s² + 16", Some("√((56 − 20√3)/121)")),
        (&[1, 0, 0, 0, 0, 0, 0, 0, 0, 3, -1], [0, 9], "s¹⁰ + 3s − 1", None),
    ] {
        let interval = root(&polynomial(coefficients), tenths, 60);
        let found = find(&interval).unwrap();
        assert_eq!(
            (&found.written_in('s')[..], found.root_near(&interval.low).as_deref()),
            (written, exactly)
        );
    }
}

#[test]
fn a_number_that_is_only_close_to_a_root_gets_no_polynomial() {
    let near = root(&polynomial(&[12, 0, -7]), [0, 9], 70).middle() + unit(52) * BigInt::from(37);
    assert_eq!(find(&Interval::around(&near, &unit(60))), None);
}

#[test]
fn too_few_digits_give_no_polynomial() {
    assert_eq!(find(&root(&polynomial(&[12, 0, -7]), [0, 9], 30)), None);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn random_numbers_get_no_polynomial(
        digits in "[0-9]{100}",
        known in 36..80u32,
        // An optimum is often close to 1, and a weight to 0.
        start in prop_oneof![Just(""), Just("999999"), Just("000000"), Just("5000000000")],
    ) {
        let number = unit(100 + start.len() as u32) * format!("{start}{digits}").parse::<BigInt>().unwrap();
        prop_assert_eq!(find(&Interval::around(&number, &unit(known))), None);
    }
}
