//! Numbers as people write them, and names that are numbers.

use std::borrow::Cow;

use crate::error::quoted;
use crate::{Error, Result};

/// Past this, a double may have rounded a whole number, so that two ids could become one node.
pub(crate) const LARGEST_WHOLE: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// A number, as it was given.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    /// The nearest double.
    pub value: f64,
    /// All of its digits, if it came as text.
    pub written: Option<String>,
}

impl From<f64> for Figure {
    fn from(value: f64) -> Self {
        Self { value, written: None }
    }
}

/// A finite decimal number or a fraction. Takes a decimal comma, a typeset minus and Fortran's `D`.
pub(crate) fn number(text: &str) -> Option<f64> {
    let decimal = |text: &str| text.parse().ok().or_else(|| plain(text).parse::<f64>().ok());
    if !text.starts_with(|c: char| c.is_ascii_digit() || "+-−.,".contains(c)) {
        return None;
    }
    let value = match text.split_once('/') {
        Some((above, below)) => decimal(above)? / decimal(below)?,
        None => decimal(text)?,
    };
    value.is_finite().then_some(value)
}

/// A number as Rust spells it.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if !text.contains([',', '−', 'D']) {
        return text.into();
    }
    let text = text.replace(',', ".").replace('−', "-");
    if text.contains('.') { text.replace('D', "e").into() } else { text.into() }
}

/// A count or an index, written as a whole number or as a float.
pub(crate) fn whole(text: &str) -> Option<u128> {
    let rounded = || number(text).filter(|x| *x >= 0.0 && x.fract() == 0.0 && !text.contains('/'));
    text.parse().ok().or_else(|| rounded().map(|x| x as u128))
}

/// Whether a text is a number, but not a whole one.
pub(crate) fn is_fractional(text: &str) -> bool {
    number(text).is_some_and(|value| value.fract() != 0.0)
}

/// Whether labels merely count, from 0 or 1. R puts `V` or `X` before the numbers of columns.
pub(crate) fn is_numbering<'a>(labels: impl Iterator<Item = &'a str>) -> bool {
    let mut values = labels.map(|label| whole(label.strip_prefix(['V', 'X']).unwrap_or(label)));
    let first = values.next().flatten().filter(|&first| first <= 1);
    first.is_some_and(|first| values.zip(first + 1..).all(|(value, place)| value == Some(place)))
}

/// A count or an index that a format requires.
pub(crate) fn required(text: Option<&str>, line: usize, what: &str) -> Result<u128> {
    let text = text.ok_or_else(|| Error::at(line, format!("{what} is missing; complete the line")))?;
    whole(text).ok_or_else(|| Error::at(line, format!("{what} must be a whole number, not {}", quoted(text))))
}

/// The node that a format numbers from 1.
pub(crate) fn one_based(text: Option<&str>, line: usize, nodes: usize) -> Result<usize> {
    match required(text, line, "a node's number")? {
        node if (1..=nodes as u128).contains(&node) => Ok(node as usize - 1),
        node => Err(Error::at(
            line,
            format!("node {node} is outside 1 to {nodes}; correct it, or the node count"),
        )),
    }
}

/// The most digits printed in a file. Trailing zeros are often left out, so no one number tells.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Digits {
    pub(crate) decimals: i32,
    pub(crate) significant: i32,
    /// Whether the file says that the numbers were held in single precision.
    pub(crate) single: bool,
}

impl Digits {
    /// Binary numbers, which lose nothing to printing.
    pub(crate) const DOUBLE: Self = Self { decimals: i32::MAX, significant: 16, single: false };
    pub(crate) const SINGLE: Self = Self { decimals: i32::MAX, significant: 6, single: true };
    pub(crate) const HALF: Self = Self { significant: 3, ..Self::DOUBLE };

    /// Parses a number, and counts its digits.
    pub(crate) fn read(&mut self, text: &str) -> Option<f64> {
        let value = number(text)?;
        if !text.contains('/') {
            let (mantissa, exponent) = text.split_once(['e', 'E', 'D']).unwrap_or((text, "0"));
            let decimals = mantissa.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
            let digits = mantissa.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0');
            self.decimals =
                self.decimals.max((decimals as i32).saturating_sub(exponent.parse().unwrap_or(0)));
            self.significant = self.significant.max(digits.count() as i32);
        }
        Some(value)
    }

    /// How far single precision and printing may have moved a value. Whole numbers and fractions are taken as exact.
    pub(crate) fn rounding(self, value: f64) -> f64 {
        if self.decimals <= 0 {
            return 0.0;
        }
        let leading = value.abs().log10().floor() + 1.0;
        let stored = if self.single { f64::from(f32::EPSILON) / 2.0 * value.abs() } else { 0.0 };
        stored + 0.5 * 10f64.powf((leading - f64::from(self.significant)).max(-f64::from(self.decimals)))
    }
}

/// The whole number that a name such as `2.0` or `2e+00` stands for.
pub(crate) fn whole_float(name: &str) -> Option<String> {
    let exact = |x: &f64| x.fract() == 0.0 && x.abs() < LARGEST_WHOLE;
    let floating = name.contains(['.', ',']) || name.contains("e+") || name.contains("E+");
    number(name).filter(|x| floating && exact(x)).map(|x| (x as i64).to_string())
}
