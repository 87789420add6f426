//! The flags that several commands share, and the plain values that they resolve to.

mod graph;
mod limiting;
mod saving;
mod solving;

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use fdc::{Candidate, Problem};
pub(crate) use graph::{Graph, Reading, inputs_of, separator};
pub(crate) use limiting::{LIMITS, Limiting};
pub(crate) use saving::Saving;
pub(crate) use solving::{Solving, seconds};

use crate::cli::report;

/// Parses one of these words into the value that it stands for in JSON.
fn one_of<T: serde::de::DeserializeOwned + Clone + Send + Sync + 'static>(
    words: &'static [&str],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(words).try_map(report::from_word)
}

pub(crate) fn problem() -> impl TypedValueParser<Value = Problem> {
    one_of(&["fdla", "fmmc", "connectivity"])
}

// It goes with a command's own `--weights`. A doc comment here would become that command's help.
#[derive(clap::Args)]
pub(crate) struct WeightsPart {
    /// The variable, sheet, key or packed file to read, where the --weights file holds several
    #[arg(long, value_name = "NAME", requires = "weights")]
    pub(crate) weights_select: Option<String>,
}

/// The weights that `--weights` and `--per-orbit` name.
pub(crate) fn candidate(weights: Option<&Path>, per_orbit: bool, folder: &Path) -> anyhow::Result<Candidate> {
    match (weights.map_or(Candidate::ClosedForm, |name| Candidate::named(name, folder)), per_orbit) {
        (candidate, false) => Ok(candidate),
        (Candidate::File(path), true) => Ok(Candidate::PerOrbit(path)),
        _ => anyhow::bail!("per-orbit is about the rows of a file; give one as the weights, or drop it"),
    }
}

fn positive(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&value: &f64| value > 0.0 && value.is_finite())
        .ok_or("give a positive number".into())
}
