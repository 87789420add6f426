//! What a solve gives.

use serde::Serialize;

use crate::{Certificate, Engine, Figures, Problem, Weights};

/// A SLEM this close to 0 or to 1 cannot be told from it.
const ROUNDING: f64 = 1e-14;

/// The steps that shrink any error by the factor `accuracy`, or `None` if this SLEM does not converge.
pub fn steps(slem: f64, accuracy: f64) -> Option<u64> {
    let rate = if slem < ROUNDING { 0.0 } else { slem };
    (slem < 1.0 - ROUNDING).then(|| (accuracy.ln() / rate.ln()).ceil().max(1.0) as u64)
}

/// Whether the bracket is within the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It is.
    Optimal,
    /// It is not, for some [`Cause`]. The bounds still hold.
    Stopped,
    /// It is proven that no weights keep the limits and converge. [`Solution::reason`] names those that conflict.
    Infeasible,
}

/// Why a solve ended short of the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cause {
    /// Another iteration and the proof would have overrun the time limit.
    Time,
    /// The monitor said to stop.
    Interrupted,
    /// Double precision allowed no further step, or no narrower proof.
    Rounding,
    /// The engine had stopped gaining, and no other was worth a try.
    Stalled,
    /// The pins or the limits allow no weights that converge, as when they cut the graph. [`Solution::reason`] says so.
    Cut,
    /// The proof, or an engine that might have gone further, did not fit in memory.
    Memory,
}

impl Cause {
    /// Whether the user ended the solve, so that no other should be started.
    pub(crate) fn is_hurried(self) -> bool {
        matches!(self, Self::Time | Self::Interrupted)
    }
}

/// The figures of a proof in exact arithmetic, as a [`Solution`] has them. Each is an exact decimal, or else a fraction.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Digits {
    /// No allowed weights have a smaller SLEM.
    pub lower: String,
    /// The SLEM of `weights` is at most this.
    pub upper: String,
    /// The best weights found, in the order of [`Network::edges`](crate::Network::edges).
    pub weights: Vec<String>,
}

/// The best weights found, and proven bounds on the optimum.
///
/// Under connectivity the bounds are on λ₂: the weights reach `lower`, and none pass `upper`. Where the status is
/// `Infeasible` there are no weights, and the bounds are those of weights that do not converge.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The problem that was solved.
    pub problem: Problem,
    /// Whether the bounds are within the tolerance.
    pub status: Status,
    /// Why they are not, unless the solve was ended because it had answered another question.
    pub cause: Option<Cause>,
    /// Which limits conflict, or where they or the pins cut the graph.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The SLEM of `weights`, computed from them. Under connectivity, or without weights, it is NaN, and null in JSON.
    pub slem: f64,
    /// Their other figures.
    #[serde(flatten)]
    pub figures: Figures,
    /// No allowed weights have a smaller SLEM.
    pub lower: f64,
    /// The SLEM of `weights` is at most this.
    pub upper: f64,
    /// With [`Options::digits`](crate::Options::digits), the bounds and the weights in full. The doubles are
    /// then rounded from these.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digits: Option<Digits>,
    /// The number of edges that were held at their weights. The bounds are on the best weights that keep them.
    pub pinned: usize,
    /// The engine that found them. Never `Auto`.
    pub engine: Engine,
    /// Its iterations.
    pub iterations: usize,
    /// The weights that it had to find, after any reduction.
    pub variables: usize,
    /// The time taken, proof included.
    pub seconds: f64,
    /// The weights.
    #[serde(skip)]
    pub weights: Weights,
    /// The proof.
    #[serde(skip)]
    pub certificate: Certificate,
}
