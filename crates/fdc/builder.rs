//! Builds [`Options`], with at most one way of saying how far to solve.

use std::time::Duration;

use crate::{Amount, Costs, Engine, Monitor, Options, Pins, Problem, Ranges, Result, Symmetry};

/// Builds [`Options`]. Each method sets the field of its name.
///
/// ```
/// use fdc::{Network, Options, Problem, Ranges};
///
/// let options = Options::builder()
///     .problem(Problem::Fmmc)
///     .edge_weights(Ranges::by_names([(("a", "b"), 0.0..=0.25)]))
///     .within(0.1)
///     .build()?;
/// let solution = fdc::solve(&Network::from_edges([("a", "b"), ("b", "c")])?, &options)?;
/// assert!(solution.weights.values()[0] <= 0.25);
/// # Ok::<(), fdc::Error>(())
/// ```
///
/// `ACCURACY` is true once `tol`, `tolerances`, `within` or `digits` has been called, and then none of them is left to call:
///
/// ```compile_fail,E0599
/// fdc::Options::builder().tol(1e-9).within(1.0);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct OptionsBuilder<const ACCURACY: bool = false>(Options);

impl Options {
    /// Starts from the default options.
    pub fn builder() -> OptionsBuilder {
        OptionsBuilder(Self::default())
    }
}

impl OptionsBuilder {
    /// The widest bracket that is optimal, with the default [`rtol`](Options::rtol).
    pub fn tol(self, tol: f64) -> OptionsBuilder<true> {
        OptionsBuilder(Options { tol, ..self.0 })
    }

    /// The widest bracket that is optimal, and its greatest share of the spectral gap.
    pub fn tolerances(self, tol: f64, rtol: f64) -> OptionsBuilder<true> {
        OptionsBuilder(Options { tol, rtol, ..self.0 })
    }

    /// The widest bracket that is optimal, as a percentage of the spectral gap.
    pub fn within(self, percent: f64) -> OptionsBuilder<true> {
        OptionsBuilder(Options { within: Some(percent), ..self.0 })
    }

    /// A bracket of so many decimals, proven in exact arithmetic.
    pub fn digits(self, digits: u32) -> OptionsBuilder<true> {
        OptionsBuilder(Options { digits: Some(digits), ..self.0 })
    }
}

impl<const ACCURACY: bool> OptionsBuilder<ACCURACY> {
    /// Which weights are allowed.
    pub fn problem(self, problem: Problem) -> Self {
        Self(Options { problem, ..self.0 })
    }

    /// Which engine to use.
    pub fn engine(self, engine: Engine) -> Self {
        Self(Options { engine, ..self.0 })
    }

    /// Whether to reduce by automorphisms.
    pub fn symmetry(self, symmetry: Symmetry) -> Self {
        Self(Options { symmetry, ..self.0 })
    }

    /// Edges that are held at given weights.
    pub fn pins(self, pins: Pins) -> Self {
        Self(Options { pins, ..self.0 })
    }

    /// The part to read, of a file of weights that holds several.
    pub fn weights_select(self, name: impl Into<String>) -> Self {
        Self(Options { weights_select: Some(name.into()), ..self.0 })
    }

    /// When to stop, with the best weights so far and a true bracket.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self(Options { time_limit: Some(limit), ..self.0 })
    }

    /// What watches the iterations, and may end them.
    pub fn monitor(self, monitor: Monitor) -> Self {
        Self(Options { monitor: Some(monitor), ..self.0 })
    }

    /// The range of each edge's weight.
    pub fn edge_weights(mut self, ranges: Ranges) -> Self {
        self.0.limits.edge_weights = Some(ranges);
        self
    }

    /// The range of each diagonal entry of W.
    pub fn self_weights(mut self, ranges: Ranges) -> Self {
        self.0.limits.self_weights = Some(ranges);
        self
    }

    /// The most that Σ cost·w may be.
    pub fn budget(mut self, budget: impl Into<Amount>) -> Self {
        self.0.limits.budget = Some(budget.into());
        self
    }

    /// The cost of a unit of each edge's weight.
    pub fn costs(mut self, costs: Costs) -> Self {
        self.0.limits.costs = Some(costs);
        self
    }

    /// No eigenvalue of W may be below this.
    pub fn min_eigenvalue(mut self, least: impl Into<Amount>) -> Self {
        self.0.limits.min_eigenvalue = Some(least.into());
        self
    }

    /// The options, unless the accuracy is out of range or does not go with the engine.
    pub fn build(self) -> Result<Options> {
        self.0.tolerance().map(|_| self.0)
    }
}
