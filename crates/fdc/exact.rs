//! Numbers that are given as text, and meant exactly.

use fdc_digits::{Rational, meant_by};
use num_traits::ToPrimitive;

use crate::{Error, Result};

/// The nearest double.
pub(crate) fn float(value: &Rational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

pub(crate) fn parse(text: &str) -> Result<Rational> {
    let value = fdc_proof::exact::parse(text).filter(|value| float(value).is_finite());
    value.map(|value| value.reduced()).ok_or_else(|| {
        let shown: String = text.chars().take(40).collect();
        Error::input(format!("{shown:?} is not a finite decimal or fraction of at most 4000 digits"))
    })
}

/// The double that is nearest to a text.
pub(crate) fn rounded(text: &str) -> Result<f64> {
    parse(text).map(|value| float(&value))
}

/// Text is exact. A double that has no text stands for the short fraction or the decimal that it rounds from.
pub(crate) fn meant(value: f64, text: Option<&str>) -> Result<Rational> {
    text.map_or_else(|| Ok(meant_by(value)), parse)
}
