//! What a case may say of an optimum: a value, or a polynomial. Both are compared with the bracket exactly.

use std::fmt::{self, Display, Formatter};

use fdc::{Amount, Solution};
use fdc_digits::{Interval, Rational, meant_by, round_nearest, unit};
use fdc_problem::decimal::{parse, text};
use serde::Deserialize;

/// A TOML number, or a string for one that has more digits than that can hold.
#[derive(Deserialize)]
#[serde(untagged)]
pub(super) enum Written {
    Whole(i64),
    Float(f64),
    Text(String),
}

#[derive(Clone, Deserialize)]
#[serde(try_from = "Written")]
pub(super) struct Number(pub(super) Rational);

#[derive(Clone, Deserialize)]
#[serde(try_from = "Written")]
pub(super) struct Limit(pub(super) Amount);

#[derive(Clone, Deserialize)]
#[serde(try_from = "Vec<Number>")]
pub(super) struct Polynomial(pub(super) fdc_digits::Polynomial);

impl Display for Written {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(whole) => whole.fmt(f),
            Self::Float(float) => float.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl TryFrom<Written> for Number {
    type Error = &'static str;

    fn try_from(written: Written) -> Result<Self, Self::Error> {
        let value = match written {
            Written::Whole(whole) => Some(Rational::from_integer(whole.into())),
            Written::Float(float) => float.is_finite().then(|| meant_by(float)),
            Written::Text(text) => parse(&text).map(|value| value.reduced()),
        };
        value.map(Self).ok_or("not a finite decimal or a fraction")
    }
}

impl TryFrom<Written> for Limit {
    type Error = fdc::Error;

    fn try_from(written: Written) -> Result<Self, Self::Error> {
        written.to_string().parse().map(Self)
    }
}

impl TryFrom<Vec<Number>> for Polynomial {
    type Error = &'static str;

    fn try_from(coefficients: Vec<Number>) -> Result<Self, Self::Error> {
        let whole: Option<Vec<_>> =
            coefficients.iter().map(|a| a.0.is_integer().then(|| a.0.to_integer())).collect();
        whole
            .and_then(fdc_digits::Polynomial::new)
            .map(Self)
            .ok_or("not the whole coefficients of a polynomial")
    }
}

impl Number {
    /// The optimum as it is recorded: with only the decimals that the tolerance needs.
    pub(super) fn of(bracket: &Interval, tolerance: &Rational) -> Self {
        let places = (0..).find(|&places| unit(places) <= *tolerance).unwrap_or(0) + 2;
        Self(round_nearest(&bracket.middle(), places))
    }

    /// Whether the whole bracket lies within the tolerance of it.
    pub(super) fn holds(&self, bracket: &Interval, tolerance: &Rational) -> bool {
        let allowed = Interval::around(&self.0, tolerance);
        allowed.low <= bracket.low && bracket.high <= allowed.high
    }

    /// As a TOML float, unless that would change it.
    pub(super) fn toml(&self) -> toml_edit::Item {
        let text = self.to_string();
        text.parse()
            .ok()
            .filter(|&float| meant_by(float) == self.0)
            .map_or_else(|| toml_edit::value(text), toml_edit::value)
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&text(&self.0))
    }
}

/// The proven bracket, with all of its digits.
pub(super) fn bracket(solution: &Solution) -> Option<Interval> {
    let [low, high] = match &solution.digits {
        Some(digits) => [&digits.lower, &digits.upper].map(|text| parse(text)),
        None => [solution.lower, solution.upper].map(Rational::from_float),
    };
    Some(Interval { low: low?, high: high? })
}
