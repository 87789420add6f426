//! The flags that several commands share, and the plain values that they resolve to.

mod graph;
mod saving;
mod solving;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fdc::Problem;
pub(crate) use graph::{Graph, Reading, inputs_of};
pub(crate) use saving::Saving;
pub(crate) use solving::{Solving, seconds};

use crate::report;

/// Parses one of these words into the value that it stands for in JSON.
fn one_of<T: serde::de::DeserializeOwned + Clone + Send + Sync + 'static>(
    words: &'static [&str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words).try_map(report::from_word)
}

pub(crate) fn problem() -> impl TypedValueParser<Value = Problem> {
    one_of(&["fdla", "fmmc"])
}

fn positive(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&value: &f64| value > 0.0 && value.is_finite())
        .ok_or("give a positive number".into())
}
