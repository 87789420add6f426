//! What to solve, and how.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use fdc_sdp::Tolerance;
use serde::{Deserialize, Serialize};

use crate::{Error, Network, Problem, Progress, Result, weights};

/// Which engine solves the semidefinite program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Picks by estimated cost, and tries the other if the first falls short.
    #[default]
    Auto,
    /// The general conic solver, for up to some tens of nodes after reduction.
    Clarabel,
    /// The interior-point method made for this problem.
    Native,
}

/// Whether to reduce the problem by the graph's automorphisms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Symmetry {
    /// Where it pays.
    #[default]
    Auto,
    /// Always.
    On,
    /// Never.
    Off,
}

/// The options of a solve. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Which weights are allowed.
    pub problem: Problem,
    /// Which engine to use.
    pub engine: Engine,
    /// Whether to reduce by automorphisms. Pins rule that out.
    pub symmetry: Symmetry,
    /// A bracket is optimal if it is at most this wide: 10⁻⁷ by default.
    pub tol: f64,
    /// It must also be at most this share of the spectral gap: 10⁻³ by default.
    pub rtol: f64,
    /// Edges that are held at given weights.
    pub pins: Pins,
    /// Stops then, with the best weights so far and a true bracket.
    pub time_limit: Option<Duration>,
    /// Watches the iterations, and may end them.
    pub monitor: Option<Monitor>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            problem: Problem::Fdla,
            engine: Engine::Auto,
            symmetry: Symmetry::Auto,
            tol: 1e-7,
            rtol: 1e-3,
            pins: Pins::default(),
            time_limit: None,
            monitor: None,
        }
    }
}

impl Options {
    pub(crate) fn tolerance(&self) -> Result<Tolerance> {
        match [("tol", self.tol), ("rtol", self.rtol)]
            .into_iter()
            .find(|(_, value)| !(*value > 0.0 && value.is_finite()))
        {
            Some((name, value)) => {
                Err(Error::input(format!("{name} must be a positive number, not {value}")))
            }
            None => Ok(Tolerance { absolute: self.tol, relative: self.rtol }),
        }
    }
}

/// A function that sees each iteration.
#[derive(Clone)]
pub struct Monitor(pub(crate) fdc_sdp::Monitor);

impl Monitor {
    /// Returning `false` ends the solve as a time limit does.
    pub fn new(watch: impl Fn(Progress) -> bool + Send + Sync + 'static) -> Self {
        Self(Arc::new(watch))
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Monitor")
    }
}

/// Edges held at given weights, while the others are optimised.
#[derive(Clone, Debug, Default)]
pub struct Pins {
    pub(crate) held: Vec<(usize, f64)>,
    notes: Vec<String>,
}

impl Pins {
    /// From places in the order of [`Network::edges`], each with its weight.
    pub fn new(held: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self { held: held.into_iter().collect(), notes: Vec::new() }
    }

    /// From a `u v weight` list.
    pub fn read(path: impl AsRef<Path>, network: &Network) -> Result<Self> {
        let read = weights::read_assignment(path.as_ref(), network)?;
        let held =
            read.weights.iter().enumerate().filter_map(|(edge, weight)| Some((edge, (*weight)?))).collect();
        Ok(Self { held, notes: read.notes })
    }

    /// What was guessed when the file was read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A weight for every edge: the pinned one, or zero.
    pub(crate) fn spread(&self, network: &Network) -> Result<Vec<f64>> {
        let mut weights = vec![None; network.edge_count()];
        for &(edge, weight) in &self.held {
            let slot = weights
                .get_mut(edge)
                .ok_or_else(|| Error::input(format!("pinned edge {edge} does not exist")))?;
            if slot.replace(weight).is_some() || !(-1.0..=1.0).contains(&weight) {
                let edge = network.describe_edge(edge);
                return Err(Error::input(format!(
                    "pin {edge} once, at a weight from −1 to 1: no other weight can converge"
                )));
            }
        }
        Ok(weights.into_iter().map(|weight| weight.unwrap_or(0.0)).collect())
    }
}
