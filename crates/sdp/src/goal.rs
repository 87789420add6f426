//! When a solve is done, and who watches it until then.

use std::sync::Arc;

use fdc_problem::{EASING, Progress, Tolerance};

/// The question that a solve is to answer. Any one of its parts answers it.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    /// The bracket is this narrow.
    pub tolerance: Tolerance,
    /// The lower bound is above this.
    pub lower_above: Option<f64>,
    /// The upper bound is under this.
    pub upper_below: Option<f64>,
    /// The lower bound is clearly above 1, which shows that the limits conflict; or the optimum is 1, as far as can be told.
    pub or_conflict: bool,
}

/// A lower bound above this is further from 1 than rounding or the easing of a limit could take it.
const CONFLICT: f64 = 1.0 + 1e-9;
/// Where the best weights do not converge, a lower bound above this is as close as the easing of the limits lets it be.
const HOPELESS: f64 = 1.0 - 1e-8;

impl From<Tolerance> for Goal {
    fn from(tolerance: Tolerance) -> Self {
        Self { tolerance, lower_above: None, upper_below: None, or_conflict: false }
    }
}

impl Goal {
    /// The tolerance as a share of this gap.
    pub(crate) fn share_of(self, gap: f64) -> f64 {
        self.tolerance.at(1.0 - gap) / gap
    }

    /// Whether a bracket answers the question within this share of the tolerance. The rest is room for the proof.
    pub fn is_met(self, lower: f64, upper: f64, share: f64) -> bool {
        let room = (1.0 - share).max(0.0) * (upper - lower);
        upper - lower <= share * self.tolerance.at(lower)
            || self.is_conflict(lower)
            || (self.or_conflict && Self::is_hopeless(lower, upper))
            || self.lower_above.is_some_and(|level| lower - room > level)
            || self.upper_below.is_some_and(|level| upper + room < level)
    }

    /// Whether a bracket shows that the best weights do not converge, to within the easing of a limit. No share of a gap
    /// of 0 can be met, so nothing is gained by going on.
    pub fn is_hopeless(lower: f64, upper: f64) -> bool {
        lower > HOPELESS && (1.0 - EASING..CONFLICT).contains(&upper)
    }

    /// Whether this lower bound answers the question by showing that the limits conflict.
    pub fn is_conflict(self, lower: f64) -> bool {
        self.or_conflict && lower > CONFLICT
    }
}

/// Progress, and its cost in estimated seconds: counted work, which is the same on every run.
#[derive(Clone, Copy, Debug)]
pub struct Report {
    /// How far the solve is.
    pub progress: Progress,
    /// The work so far.
    pub spent: f64,
    /// The work up to the next report, and from there to an answer.
    pub ahead: f64,
}

impl Report {
    pub(crate) fn new(iterations: usize, lower: f64, upper: f64) -> Self {
        Self { progress: Progress::new(iterations, lower, upper - lower), spent: 0.0, ahead: 0.0 }
    }
}

/// Sees each iteration, and returns whether to go on.
pub type Monitor = Arc<dyn Fn(Report) -> bool + Send + Sync>;
