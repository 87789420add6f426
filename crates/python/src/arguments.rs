//! Python's arguments as the library's types.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use fdc::sprs::{CsMat, TriMat};
use fdc::{Candidate, Engine, Limits, Network, Options, Pins, Problem, ReadOptions, Symmetry};
use pyo3::prelude::*;
use serde::Deserialize;

use crate::error;
use crate::limits::Limiting;
use crate::reply::Reply;

/// Weights by the places of their edges' ends.
type Entries = Vec<((usize, usize), Weight)>;

#[derive(FromPyObject)]
pub(crate) enum Pinned {
    File(PathBuf),
    Listed(Entries),
}

#[derive(Clone, PartialEq, FromPyObject)]
pub(crate) enum Weight {
    Float(f64),
    Exact(String),
}

impl Weight {
    fn float(&self) -> Option<f64> {
        if let Self::Float(value) = *self { Some(value) } else { None }
    }

    fn text(&self) -> String {
        match self {
            Self::Float(value) => value.to_string(),
            Self::Exact(text) => text.clone(),
        }
    }
}

/// A shape, and the rows, columns and values of a SciPy matrix, which has checked them against it.
#[derive(FromPyObject)]
pub(crate) struct Matrix((usize, usize), Vec<usize>, Vec<usize>, Vec<f64>);

impl Matrix {
    pub(crate) fn sparse(self) -> CsMat<f64> {
        TriMat::from_triplets(self.0, self.1, self.2, self.3).to_csr()
    }
}

#[derive(FromPyObject)]
pub(crate) enum Masses {
    Named(PathBuf),
    Listed(Vec<f64>),
}

impl From<Masses> for fdc::Masses {
    fn from(masses: Masses) -> Self {
        match masses {
            Masses::Named(name) => Self::named(name, ""),
            Masses::Listed(values) => Self::Nodes(values),
        }
    }
}

#[derive(FromPyObject)]
pub(crate) enum Tested {
    Named(PathBuf),
    Matrix(Matrix),
    Listed(Entries),
    Vector(Vec<Weight>),
}

/// Weights in the order of the edges are exact if any of them is text.
fn in_edge_order(weights: &[Weight]) -> Candidate {
    match weights.iter().map(Weight::float).collect() {
        Some(floats) => Candidate::Edges(floats),
        None => Candidate::Exact(weights.iter().map(Weight::text).collect()),
    }
}

impl Tested {
    pub(crate) fn candidate(self, network: &Network, per_orbit: bool) -> PyResult<Candidate> {
        Ok(match self {
            Self::Named(path) if per_orbit => Candidate::PerOrbit(path),
            Self::Named(name) => Candidate::named(name, ""),
            Self::Matrix(matrix) => Candidate::Matrix(matrix.sparse()),
            Self::Listed(entries) => {
                let weights = by_edge(entries, network)?.into_iter().zip(network.edges());
                let given = weights
                    .map(|(weight, ends)| weight.ok_or_else(|| refusal(network, ends, "has no weight")));
                in_edge_order(&given.collect::<PyResult<Vec<_>>>()?)
            }
            Self::Vector(weights) => in_edge_order(&weights),
        })
    }
}

fn refusal(network: &Network, (u, v): (usize, usize), cause: &str) -> PyErr {
    let [u, v] = [u, v].map(|node| network.names().nth(node).unwrap_or("?"));
    error::value(format!("({u}, {v}) {cause}"))
}

fn by_edge(entries: Entries, network: &Network) -> PyResult<Vec<Option<Weight>>> {
    let places: HashMap<_, _> =
        network.edges().zip(0..).flat_map(|((u, v), edge)| [((u, v), edge), ((v, u), edge)]).collect();
    let mut weights = vec![None; network.edge_count()];
    for (ends, weight) in entries {
        let edge: usize = *places.get(&ends).ok_or_else(|| refusal(network, ends, "is not an edge"))?;
        if weights[edge].replace(weight.clone()).is_some_and(|before| before != weight) {
            return Err(refusal(network, ends, "has two weights"));
        }
    }
    Ok(weights)
}

#[derive(Deserialize)]
pub(crate) struct Solving {
    problem: Option<Problem>,
    engine: Option<Engine>,
    symmetry: Option<Symmetry>,
    tol: Option<f64>,
    rtol: Option<f64>,
    within: Option<f64>,
    digits: Option<u32>,
    time_limit: Option<f64>,
    weights_select: Option<String>,
    #[serde(flatten)]
    limiting: Limiting,
    /// Those limits, once their files are read.
    #[serde(skip)]
    limits: Limits,
}

impl Solving {
    /// Limits by edge or by node are for one graph, which has so many nodes.
    pub(crate) fn parse(json: &str, nodes: Option<usize>) -> PyResult<Self> {
        let given: Self = parse(json)?;
        given.time_limit.map(Duration::try_from_secs_f64).transpose().map_err(error::value)?;
        Ok(Self { limits: given.limiting.limits(nodes)?, ..given })
    }

    /// The options apart from the pins. `problem` holds unless another was given.
    pub(crate) fn options(&self, problem: Problem) -> Options {
        let mut options = Options::default();
        options.problem = self.problem.unwrap_or(problem);
        options.engine = self.engine.unwrap_or(options.engine);
        options.symmetry = self.symmetry.unwrap_or(options.symmetry);
        (options.tol, options.rtol) = (self.tol.unwrap_or(options.tol), self.rtol.unwrap_or(options.rtol));
        (options.within, options.digits, options.limits) = (self.within, self.digits, self.limits.clone());
        options.weights_select.clone_from(&self.weights_select);
        options.time_limit = self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options
    }
}

pub(crate) fn solving(json: &str, pins: Pinned, network: &Network) -> PyResult<Options> {
    let mut options = Solving::parse(json, Some(network.node_count()))?.options(network.problem());
    options.pins = match pins {
        Pinned::File(path) => Pins::read(path, network).map_err(error::exception)?,
        Pinned::Listed(entries) => listed_pins(entries, network)?,
    };
    Ok(options)
}

fn listed_pins(entries: Entries, network: &Network) -> PyResult<Pins> {
    if entries.is_empty() {
        return Ok(Pins::default());
    }
    let pins: Vec<_> =
        (0..).zip(by_edge(entries, network)?).filter_map(|(edge, weight)| Some((edge, weight?))).collect();
    match pins.iter().map(|(edge, weight)| Some((*edge, weight.float()?))).collect::<Option<Vec<_>>>() {
        Some(floats) => Ok(Pins::new(floats)),
        None => Pins::exact(pins.iter().map(|(edge, weight)| (*edge, weight.text()))).map_err(error::value),
    }
}

/// What was guessed when the files of the pins and the limits were read.
pub(crate) fn guesses(options: &Options) -> Reply {
    Reply::of(&[options.pins.notes(), &options.limits.notes()].concat())
}

#[derive(Deserialize)]
struct Reading {
    format: Option<String>,
    largest_component: Option<bool>,
    radius: Option<f64>,
    header: Option<bool>,
    columns: Option<Vec<std::num::NonZeroUsize>>,
    separator: Option<char>,
    skip: Option<usize>,
    encoding: Option<String>,
    select: Option<String>,
    doubtful_links: Option<bool>,
}

pub(crate) fn reading(json: &str) -> PyResult<ReadOptions> {
    let (given, mut options): (Reading, _) = (parse(json)?, ReadOptions::default());
    options.format = given.format.as_deref().map(str::parse).transpose().map_err(error::value)?;
    options.largest_component = given.largest_component.unwrap_or(false);
    options.columns = given.columns.map(|columns| columns.iter().map(|column| column.get() - 1).collect());
    (options.radius, options.header, options.encoding) = (given.radius, given.header, given.encoding);
    (options.separator, options.skip) = (given.separator, given.skip.unwrap_or(0));
    (options.select, options.doubtful_links) = (given.select, given.doubtful_links);
    Ok(options)
}

/// Through a `Value`, so that the message has no line and column of a text that the user never saw.
pub(crate) fn parse<T: serde::de::DeserializeOwned>(json: &str) -> PyResult<T> {
    let options = serde_json::from_str(json).map_err(|_| error::value("each option must be finite"))?;
    serde_json::from_value(options).map_err(error::value)
}
