//! A family's parameters, and the keys of a spec that choose among their values.

use std::fmt;

use fdc_algebra::{Meaning, suggestion};
use fdc_graph::quoted;

use super::error::{Error, Result};

/// The whole numbers from `first` to `last`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The least.
    pub first: i64,
    /// The greatest. A span that has none is *open*.
    pub last: Option<i64>,
}

impl Span {
    /// The largest value of a parameter, as in the built-in specs.
    pub const LARGEST: i64 = fdc_graph::limits::PARAMETER as i64;

    /// The span of one number.
    pub fn of(value: i64) -> Self {
        Self { first: value, last: Some(value) }
    }

    /// Reads `5`, `2..8` or `2..`.
    pub fn parse(text: &str) -> std::result::Result<Self, String> {
        let end = |end: &str| {
            let number = end.trim().parse().ok().filter(|number| (0..=Self::LARGEST).contains(number));
            number.ok_or_else(|| {
                format!("{} is not a value or a range of whole numbers from 0 to 10^12; write it like 5, 2..8 or 2..", quoted(text))
            })
        };
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        let (first, last) = (end(first)?, (!last.trim().is_empty()).then(|| end(last)).transpose()?);
        match last {
            Some(last) if last < first => {
                Err(format!("the range {first}..{last} is empty; put its smaller end first"))
            }
            _ => Ok(Self { first, last }),
        }
    }

    /// Its one number, if it has no other.
    pub fn point(self) -> Option<i64> {
        self.last.filter(|&last| last == self.first)
    }

    /// What a parameter with this span means in a theorem: its one number, or else the first variable.
    pub fn meaning(self) -> Meaning {
        self.point().map_or(Meaning::Variable(0), Meaning::Whole)
    }

    /// Whether it has all the numbers of the other.
    pub fn covers(self, other: Self) -> bool {
        self.first <= other.first && self.last.is_none_or(|last| other.last.is_some_and(|end| end <= last))
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.point() {
            Some(value) => write!(f, "{value}"),
            None => write!(f, "{}..{}", self.first, self.last.map_or(String::new(), |last| last.to_string())),
        }
    }
}

/// A whole number that a family's graphs depend on.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// The values for which the claim is made.
    pub span: Span,
}

/// The span of each parameter under keys such as `n=5,m=1..3`. One that they leave out keeps its own.
pub(super) fn choose(parameters: &[Parameter], keys: &str) -> Result<Vec<Span>> {
    let (mut chosen, names) =
        (vec![None; parameters.len()], || parameters.iter().map(|parameter| &*parameter.name));
    for item in keys.split(',').filter(|item| !item.trim().is_empty()) {
        let malformed = || Error::new(format!("{} is not key=value; write it like n=5", quoted(item)));
        let (key, value) =
            item.split_once('=').map(|(key, value)| (key.trim(), value)).ok_or_else(malformed)?;
        let place = names().position(|name| name == key);
        let place = place.ok_or_else(|| Error::new(suggestion("parameter", key, names())))?;
        if chosen[place].replace(Span::parse(value).map_err(Error::new)?).is_some() {
            return Err(Error::new(format!("{key} is given twice; keep one")));
        }
    }
    Ok(chosen
        .into_iter()
        .zip(parameters)
        .map(|(chosen, parameter)| chosen.unwrap_or(parameter.span))
        .collect())
}
