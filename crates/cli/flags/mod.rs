//! The flags that several commands share, and the plain values that they resolve to.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use fdc::{Engine, Format, Network, Options, Pins, Problem, ReadOptions, Symmetry};

use crate::{report, terminal};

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

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds: &f64| seconds >= 0.0)
        .ok_or("give a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

#[derive(clap::Args)]
pub(crate) struct Graph {
    /// A file, `-` for standard input, or a spec such as star:n=5,m=3
    #[arg(value_name = "GRAPH")]
    pub(crate) source: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

impl Graph {
    /// Reads the network, and shows its notes.
    pub(crate) fn read(&self) -> Result<Network> {
        let network = Network::read(&self.source, &self.reading.options())?;
        terminal::notes(network.notes());
        Ok(network)
    }

    /// The files that the network comes from, a spec's branch among them.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        inputs_of(&self.source, Path::new(""))
    }
}

/// The files that a `GRAPH` may name.
pub(crate) fn inputs_of(source: &Path, folder: &Path) -> Vec<PathBuf> {
    let keys = source.to_str().unwrap_or("").split([':', ',']).filter_map(|item| item.split_once('='));
    let branches = keys.filter(|(key, _)| key.trim() == "branch").map(|(_, file)| folder.join(file.trim()));
    [if source == Path::new("-") { source.to_owned() } else { folder.join(source) }]
        .into_iter()
        .chain(branches)
        .collect()
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading the graph")]
pub(crate) struct Reading {
    /// edgelist, csv, matrix, adjlist, mtx, npy, gml, graphml, json, dot, pajek, dimacs, graph6 or sparse6
    #[arg(long, value_name = "NAME")]
    pub(crate) format: Option<Format>,
    /// Keep the largest component of a disconnected graph
    #[arg(long)]
    pub(crate) largest_component: bool,
    /// The file holds node positions: link the nodes that are at most R apart
    #[arg(long, value_name = "R", value_parser = positive, allow_negative_numbers = true)]
    pub(crate) radius: Option<f64>,
    /// Whether a table's first row is a header or a line of counts
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub(crate) header: Option<bool>,
    /// A table's columns, from 1, that hold an edge's two ends or a node's coordinates
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub(crate) columns: Option<Vec<std::num::NonZeroU16>>,
    /// The encoding of text that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<String>,
}

impl Reading {
    pub(crate) fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.largest_component = self.largest_component;
        options.radius = self.radius;
        options.header = self.header;
        options.columns = self
            .columns
            .as_ref()
            .map(|columns| columns.iter().map(|column| usize::from(column.get()) - 1).collect());
        options.encoding.clone_from(&self.encoding);
        options
    }
}

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Solving")]
pub(crate) struct Solving {
    /// fdla allows negative weights; fmmc keeps every entry of W non-negative
    #[arg(long, default_value = "fdla", value_parser = problem())]
    problem: Problem,
    /// auto picks by estimated cost
    #[arg(long, default_value = "auto", value_parser = one_of::<Engine>(&["auto", "clarabel", "native"]))]
    engine: Engine,
    /// Whether to reduce the problem by the graph's automorphisms
    #[arg(long, default_value = "auto", value_parser = one_of::<Symmetry>(&["auto", "on", "off"]))]
    symmetry: Symmetry,
    /// The widest bracket that counts as optimal
    #[arg(long, value_name = "X", default_value = "1e-7", value_parser = positive, allow_negative_numbers = true)]
    tol: f64,
    /// The same, as a share of the spectral gap; the smaller of the two holds
    #[arg(long, value_name = "X", default_value = "1e-3", value_parser = positive, allow_negative_numbers = true)]
    rtol: f64,
    /// Hold the edges of a `u v weight` list at those weights
    #[arg(long, value_name = "FILE")]
    pub(crate) pin: Option<PathBuf>,
    /// Stop then, with the best weights so far and a true bracket
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

impl Solving {
    pub(crate) fn options(&self, network: &Network) -> fdc::Result<Options> {
        let mut options = Options::default();
        (options.problem, options.engine, options.symmetry) = (self.problem, self.engine, self.symmetry);
        (options.tol, options.rtol, options.time_limit) = (self.tol, self.rtol, self.time_limit);
        if let Some(path) = &self.pin {
            options.pins = Pins::read(path, network)?;
            terminal::notes(options.pins.notes());
        }
        Ok(options)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Saving")]
pub(crate) struct Saving {
    /// Save the weights: .csv, .json, .graphml or .dot, the matrix W as .mtx or .npy, or a picture as .svg. May be repeated
    #[arg(long, short, value_name = "FILE")]
    pub(crate) output: Vec<PathBuf>,
    /// Save the proof
    #[arg(long, value_name = "FILE")]
    pub(crate) certificate: Option<PathBuf>,
}
