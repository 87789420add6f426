//! What the Python package shares with the command: its writers, its pictures and its ranges.

use std::path::{Path, PathBuf};

use fdc::{Comparison, Error, ErrorKind, Limits, Member, Network, Problem, Result, Weights};
pub use fdc_formats::read::looks_like_graph6;
pub use fdc_sim::Settings;

use crate::cli::commands::export::Export;
use crate::cli::files::{Destination, Files, Outputs};
use crate::cli::flags::{Saving, inputs_of};
use crate::cli::plot::{self, Marks};
use crate::cli::simulation::Simulation;
use crate::cli::{ranges, terminal};

/// The command's error as the library's, of the kind of its cause.
fn refusal(error: anyhow::Error) -> Error {
    let kind = match error.downcast_ref::<std::io::Error>() {
        Some(cause) => ErrorKind::Io(cause.kind()),
        None => error.downcast_ref().map_or(ErrorKind::Input, Error::kind),
    };
    Error::new(kind, terminal::describe(&error))
}

/// Every spec that the ranges in this one give.
pub fn expand(spec: &str) -> Result<Vec<String>> {
    ranges::expand(spec).map_err(refusal)
}

/// Whether it came from a spec or a family file.
pub fn is_member(network: &Network) -> bool {
    network.family().is_some() || network.is_of_family_file()
}

/// Weights that a solve gave, from a copy of their values. `written` has all of their digits, or is empty.
pub fn restored(
    network: &Network,
    values: Vec<f64>,
    written: Vec<String>,
    is_laplacian: bool,
) -> Result<Weights> {
    if values.len() != network.edge_count() || ![0, values.len()].contains(&written.len()) {
        return Err(Error::input("give one weight for each edge"));
    }
    Ok(Weights { written, is_laplacian, ..Weights::new(network, values) })
}

/// Links that a picture marks, and whether they were added or dropped.
pub type Marked = (Vec<(usize, usize)>, bool);

fn marks((links, are_added): Marked) -> Marks {
    Marks { label: if are_added { "added" } else { "dropped" }, links }
}

/// The weights as SVG.
pub fn picture(weights: &Weights, marked: Marked) -> Result<String> {
    plot::check_size(weights.network().node_count(), weights.network().edge_count()).map_err(refusal)?;
    Ok(plot::marked(weights, &marks(marked)))
}

/// Saves the weights as `--output` does.
pub fn save(weights: &Weights, marked: Marked, path: PathBuf) -> Result<()> {
    let outputs = Outputs::claim(&Saving { output: vec![path], certificate: None }, &mut Files::reading([]));
    let outputs = outputs.map_err(refusal)?.marking(marks(marked));
    outputs.check(weights.network()).and_then(|()| outputs.save(Some(weights), None)).map_err(refusal)
}

/// Writes a file as `fdc export` does, but never over the graph's `source`. It says what the file leaves out.
pub fn export(
    network: &Network,
    source: &Path,
    path: &Path,
    problem: Problem,
    limits: &Limits,
) -> Result<Vec<String>> {
    let file = Export::claim(path, &mut Files::reading(inputs_of(source, Path::new(""))));
    file.and_then(|file| Export::write_all(&[file], network, problem, limits)).map_err(refusal)
}

/// Where `--plot` would go, if anywhere. It is claimed before the work starts.
pub struct Plot(Option<Destination>);

impl Plot {
    /// Refuses a path that cannot hold a plot.
    pub fn claim(path: Option<PathBuf>) -> Result<Self> {
        Files::reading([]).claim_picture(path.as_ref()).map(Self).map_err(refusal)
    }

    fn draw(&self, picture: impl FnOnce() -> anyhow::Result<String>) -> Result<()> {
        self.0.as_ref().map_or(Ok(()), |file| file.write(picture()?)).map_err(refusal)
    }

    /// Draws each method's error against the steps.
    pub fn errors(&self, comparison: &Comparison) -> Result<()> {
        self.draw(|| plot::errors(comparison))
    }

    /// Draws the time of the formula and of the SDP against each member's size.
    pub fn timings(&self, family: &str, members: &[Member]) -> Result<()> {
        self.draw(|| plot::timings(family, members))
    }

    /// Draws the nodes' states in the first trial.
    pub fn states(&self, simulation: &Simulation) -> Result<()> {
        self.draw(|| simulation.picture())
    }
}
