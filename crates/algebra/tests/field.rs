//! Signs in the ordered field, and the members from which they hold.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::sync::Arc;

use fdc_algebra::exact::{Bivariate, Field, Quotient, Ring, Univariate, Whole};
use fdc_algebra::{Expression, Fault, Style};
use fdc_problem::Rational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn quotient(text: &str) -> Quotient {
    let field = Field::rational(0, None, Arc::new(|| true));
    Expression::parse(text, &["n", "x"]).unwrap().quotient(&field).unwrap()
}

/// The sign of a number where x is the largest root of the modulus, and the member from which it holds.
fn sign(modulus: &str, number: &str, last: Option<i64>) -> Result<(Ordering, i64), Fault> {
    let field = Field::rational(1, last, Arc::new(|| true)).with_root(quotient(modulus).top(), 0)?;
    Ok((field.number(&quotient(number))?.sign()?, field.first().unwrap()))
}

#[test]
fn a_sign_holds_from_the_member_after_its_last_change() {
    for (modulus, number, last, expected) in [
        ("x^2 - n", "x - 1000", None, Ok((Greater, 1_000_001))),
        ("x^2 - n", "x - 1000", Some(999_999), Ok((Less, 1))),
        ("x^2 - n", "x - 1000", Some(1_000_000), Err(Fault::Exceptional)),
        ("x^2 - n", "x^4 - n^2", None, Ok((Equal, 1))),
        ("x^2 - n", "1/(2*x - 7)", None, Ok((Greater, 13))),
        // Only the other root meets this value.
        ("x^2 - n", "2*x + 7", None, Ok((Greater, 1))),
        // It dips below zero between two members, and at none.
        ("x", "(3*n - 31)*(3*n - 32)", None, Ok((Greater, 1))),
        (
            "x^2 - 2",
            "x - 1.41421356237309504880168872420969807856967187537694807317667973799",
            None,
            Ok((Greater, 1)),
        ),
        // The root is real from n = 20 on, and double there.
        ("x^2 - (n - 20)", "x", None, Ok((Greater, 21))),
        ("(n - 9)*x^2 + x - 1", "1", None, Ok((Greater, 10))),
        ("(x^2 - 2)*(x + n)", "x^2 - 2", None, Err(Fault::NoField)),
        ("(x - n)^2", "x", None, Err(Fault::NoField)),
        ("x^2 + n", "x", None, Err(Fault::NoField)),
    ] {
        assert_eq!(sign(modulus, number, last), expected, "{number} modulo {modulus}");
    }
}

#[test]
fn an_equation_in_theta_is_a_polynomial_in_its_cosine() {
    let field = Field::rational(0, None, Arc::new(|| true));
    let of = |text| {
        Expression::parse(text, &["n", "theta"]).unwrap().quotient_in_cosine(&field).map_err(Fault::from)
    };
    assert_eq!(of("cos(3*theta)"), Ok(quotient("4*x^3 - 3*x")));
    assert_eq!(
        of("sin(3*theta/2)/sin(theta/2) + n*tan(-theta/2)^2"),
        Ok(quotient("2*x + 1 + n*(1 - x)/(1 + x)"))
    );
    for mixed in ["sin(theta) + cos(theta)", "theta", "cos(theta/3)", "cos(n*theta)"] {
        assert_eq!(of(mixed), Err(Fault::Transcendental), "{mixed}");
    }
}

fn formula() -> impl Strategy<Value = String> {
    let atom = prop_oneof![
        Just("n".to_owned()),
        Just("x".to_owned()),
        (-4..9).prop_map(|value| format!("({value})"))
    ];
    atom.prop_recursive(4, 20, 2, |inner| {
        let signs = prop::sample::select(&[
            "({a} + {b})",
            "({a} - {b})",
            "({a}*{b})",
            "({a}/({b}^2 + 1))",
            "(-{a})",
            "({a}^2)",
        ]);
        (signs, inner.clone(), inner).prop_map(|(form, a, b)| form.replace("{a}", &a).replace("{b}", &b))
    })
}

/// Its coefficients are often zero, or as long as they can be with either sign, which tries the carries of a product.
fn polynomial() -> impl Strategy<Value = Univariate> {
    let coefficient = prop_oneof![Just(0), Just(i128::MAX), Just(-i128::MAX), -9..9i128, any::<i128>()];
    prop::collection::vec(coefficient.prop_map(Whole::from), 0..80).prop_map(Univariate::from_iter)
}

#[test]
fn a_product_that_is_long_in_both_variables_is_right() {
    let [a, b] = ["(x - 3*n + 1)^33", "(2*x*n - n - 5)^34"].map(|text| quotient(text).top().clone());
    let value = |of: &Bivariate| of.at_member(&Whole::from(-7)).at(&Whole::from(11));
    assert_eq!(value(&a.times(&b)), value(&a) * value(&b));
    assert_eq!(a.times(&b).over(&a), Some(b));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn long_products_and_quotients_are_exact(a in polynomial(), b in polynomial()) {
        // The point is far larger than any coefficient, so no other polynomial of this size has the same value there.
        let (product, point) = (a.times(&b), Whole::from(10).pow(100));
        prop_assert_eq!(product.at(&point), a.at(&point) * b.at(&point));
        if b.degree() > 0 {
            prop_assert_eq!(product.plus(&Ring::one()).over(&b), None);
            prop_assert_eq!(product.over(&b), Some(a));
        }
    }

    #[test]
    fn what_is_written_reads_the_same(text in formula()) {
        let value = quotient(&text);
        prop_assert_eq!(&quotient(&value.written(["n", "x"])), &value);
        prop_assert_eq!(&quotient(&Expression::parse(&text, &["n", "x"]).unwrap().written(&["n", "x"], Style::Plain)), &value);
    }

    #[test]
    fn a_sign_on_a_span_is_the_sign_at_its_members(text in formula()) {
        let value = quotient(&format!("{text} - x + 3"));
        if let Ok((expected, first)) = sign("2*x^2 - n*x - 1", &value.written(["n", "x"]), Some(40)) {
            for n in first..=40 {
                let x = (n as f64 + ((n * n + 8) as f64).sqrt()) / 4.0;
                let near = value.at(&Rational::from_float(x).unwrap(), n).unwrap();
                prop_assert!(expected == Equal || near.cmp(&Rational::default()) == expected);
            }
        }
    }

    #[test]
    fn every_real_root_is_isolated(mut roots in prop::collection::vec(-40..40i64, 1..8)) {
        let factors = roots.iter().map(|&root| Univariate::from_iter([-root, 8].map(Whole::from)));
        let polynomial = factors.fold(Univariate::from_iter([1, 0, 1].map(Whole::from)), |product, factor| product.times(&factor));
        roots.sort_by(|a, b| b.cmp(a));
        roots.dedup();
        let found: Vec<_> = polynomial.squarefree().roots().map(|mut root| root.bounds(30)).collect();
        prop_assert_eq!(found.len(), roots.len());
        for ([low, high], root) in found.into_iter().zip(roots) {
            prop_assert!((low..=high).contains(&Rational::new(root.into(), 8.into())));
        }
    }
}
