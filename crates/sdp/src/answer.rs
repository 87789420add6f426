//! What an engine gives back.

use faer::Mat;

use crate::Program;
use crate::dual::Dual;

/// Why an engine ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// By its own figures, it met the goal.
    Met,
    /// The monitor said to stop.
    Told,
    /// The arithmetic allowed no further step.
    Rounding,
    /// It had stopped gaining.
    Stalled,
}

/// The best weights and the best dual point that were reached. Neither figure is proven.
pub struct Answer {
    /// Each variable has a weight.
    pub weights: Vec<f64>,
    /// The engine's value of s at those weights. Infinite if it has none.
    pub upper: f64,
    /// The bound that the checker is expected to prove from the dual point.
    pub lower: f64,
    /// The iterations done.
    pub iterations: usize,
    /// Why there were no more.
    pub ending: Ending,
    pub(crate) dual: Dual,
}

impl Answer {
    /// The base weights and no vectors, for an engine that was stopped before it began.
    pub(crate) fn unstarted(program: &Program) -> Self {
        let factors = program.cones.iter().map(|cone| Mat::zeros(cone.size, 0)).collect();
        let dual = Dual { factors, prices: vec![0.0; program.region.sums.len()] };
        Self {
            weights: program.base.clone(),
            upper: f64::INFINITY,
            lower: 0.0,
            iterations: 0,
            ending: Ending::Told,
            dual,
        }
    }

    pub(crate) fn width(&self) -> f64 {
        self.upper - self.lower
    }

    /// The better of each end. The iterations and the ending are the later one's.
    pub(crate) fn joined(self, mut later: Self) -> Self {
        if self.upper < later.upper {
            (later.weights, later.upper) = (self.weights, self.upper);
        }
        if self.lower > later.lower {
            (later.dual, later.lower) = (self.dual, self.lower);
        }
        later
    }
}

/// An engine gave no point at all.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Failure(pub(crate) String);

impl Failure {
    /// The two sides of the paper's reduced program have different blocks.
    pub(crate) fn unpaired() -> Self {
        Self("this engine needs both sides of each block".into())
    }
}
