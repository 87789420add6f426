//! What to solve, and how.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fdc_formats::Mention;
use fdc_problem::Tolerance;
use serde::{Deserialize, Serialize};

use crate::{Error, Limits, Pins, Problem, Progress, Result};

/// Which engine solves the semidefinite program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Engine {
    /// Starts the engine of least estimated cost, and hands over when another would finish first.
    #[default]
    Auto,
    /// The general conic solver, for up to some tens of nodes after reduction.
    Clarabel,
    /// The interior-point method made for this problem.
    Native,
    /// The method of multipliers on thin factors, for graphs of many nodes.
    LowRank,
    /// Douglas-Rachford splitting, for graphs of few nodes and many edges.
    Splitting,
    /// The many-digit method, which [`Options::digits`] chooses. As a choice by itself it is `Auto`.
    Digits,
}

impl Engine {
    /// Each engine, what it is to the plan, and its name on the command line and in JSON.
    const TABLE: [(Self, fdc_sdp::Engine, &str); 4] = [
        (Self::Clarabel, fdc_sdp::Engine::Clarabel, "clarabel"),
        (Self::Native, fdc_sdp::Engine::Native, "native"),
        (Self::LowRank, fdc_sdp::Engine::LowRank, "low-rank"),
        (Self::Splitting, fdc_sdp::Engine::Splitting, "splitting"),
    ];

    pub(crate) fn of(engine: fdc_sdp::Engine) -> Self {
        Self::TABLE.into_iter().find(|row| row.1 == engine).map_or(Self::Auto, |row| row.0)
    }

    pub(crate) fn chosen(self) -> Option<fdc_sdp::Engine> {
        Self::TABLE.into_iter().find(|row| row.0 == self).map(|row| row.1)
    }

    pub(crate) fn name(self) -> &'static str {
        Self::TABLE.into_iter().find(|row| row.0 == self).map_or("auto", |row| row.2)
    }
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

/// The options of a solve. Use [`Options::builder`], or start from the default and set fields.
///
/// Three fields say how far to solve, and the first that is set decides alone: [`digits`](Self::digits), then
/// [`within`](Self::within), then [`tol`](Self::tol) with [`rtol`](Self::rtol). The builder allows only one of them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Which weights are allowed.
    pub problem: Problem,
    /// Which engine to use.
    pub engine: Engine,
    /// Whether to reduce by automorphisms. Only those that keep the pins, the limits and the costs count.
    pub symmetry: Symmetry,
    /// A bracket is optimal if it is at most this wide: 10⁻⁷ by default. Under connectivity that is in units of the mean weight.
    pub tol: f64,
    /// It must also be at most this share of the spectral gap: 10⁻³ by default. More than 1 counts as 1.
    pub rtol: f64,
    /// In place of `tol` and `rtol`: the bracket is at most this percentage of the spectral gap. Weights that need
    /// at most that percentage more steps than the best meet it, and for a small gap and percentage the two agree.
    pub within: Option<f64>,
    /// Makes the tolerance 10 to minus this, in place of the others, and proves the bracket in exact arithmetic.
    pub digits: Option<u32>,
    /// Edges that are held at given weights.
    pub pins: Pins,
    /// The variable, sheet, key or packed file to read, where a file of weights holds several.
    pub weights_select: Option<String>,
    /// Limits on the weights.
    pub limits: Limits,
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
            tol: Tolerance::default().absolute,
            rtol: Tolerance::default().relative,
            within: None,
            digits: None,
            pins: Pins::default(),
            weights_select: None,
            limits: Limits::default(),
            time_limit: None,
            monitor: None,
        }
    }
}

impl Options {
    /// The most that [`digits`](Self::digits) may be.
    pub const MOST_DIGITS: u32 = 500;

    /// When the time limit ends, if it starts now. One too long for the clock is no limit.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        self.time_limit.and_then(|limit| Instant::now().checked_add(limit))
    }

    /// Checks the options that say how far to solve, and gives the tolerance that holds without `digits`.
    pub(crate) fn tolerance(&self) -> Result<Tolerance> {
        if let Some(digits) = self.digits.filter(|digits| !(1..=Self::MOST_DIGITS).contains(digits)) {
            let error = Error::input(format!("{digits} digits are out of range"));
            return Err(error
                .advise(format!("give {{}} from 1 to {}", Self::MOST_DIGITS), [Mention::Option("digits")]));
        }
        if self.digits.is_some() && !matches!(self.engine, Engine::Auto | Engine::Digits) {
            let error = Error::input("many digits have an engine of their own");
            return Err(error.advise("drop {} or {}", [Mention::Option("engine"), Mention::Option("digits")]));
        }
        match self.within {
            Some(percent) if percent > 0.0 && percent < 100.0 => {
                return Ok(Tolerance { absolute: 1.0, relative: percent / 100.0 });
            }
            Some(percent) => {
                return Err(Error::input(format!(
                    "within must be a percentage between 0 and 100, not {percent}"
                )));
            }
            None => {}
        }
        match [("tol", self.tol), ("rtol", self.rtol)]
            .into_iter()
            .find(|(_, value)| !(*value > 0.0 && value.is_finite()))
        {
            Some((name, value)) => {
                Err(Error::input(format!("{name} must be a positive number, not {value}")))
            }
            // Past 1, a SLEM plus its tolerance would fall as the SLEM rises, and verdicts could disagree.
            None => Ok(Tolerance { absolute: self.tol, relative: self.rtol.min(1.0) }),
        }
    }
}

/// A function that sees each iteration.
#[derive(Clone)]
pub struct Monitor(pub(crate) Arc<dyn Fn(Progress) -> bool + Send + Sync>);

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
