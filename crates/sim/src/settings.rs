//! What a simulation is given.

use serde::{Deserialize, Serialize};
use sprs::CsMat;

/// Exact consensus counts as reached once the range of the states has shrunk by this factor.
pub const EXACT_ACCURACY: f64 = 1e-6;

/// How a state is put on one of the levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Quantizer {
    /// It is not: states are floats, and are never clipped.
    Exact,
    /// To the nearest level.
    Uniform,
    /// To one of the two nearest, with the chances that keep its mean.
    Probabilistic,
}

/// What to simulate.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Settings {
    /// The quantizer. It also applies to the starting states, which are uniform on [−1, 1].
    pub quantizer: Quantizer,
    /// There are 2^bits levels, spread evenly over [−1, 1]. Values outside are clipped.
    pub bits: u32,
    /// The number of random starts.
    pub trials: u64,
    /// Gives the same result for any number of threads.
    pub seed: u64,
    /// A trial is given up after this many iterations.
    pub max_iterations: u64,
}

impl Settings {
    /// With more, the rounding of doubles would be felt between two levels.
    pub const MOST_BITS: u32 = 40;
    /// The outcome of each trial is held in memory.
    pub const MOST_TRIALS: u64 = 10_000_000;
}

/// A matrix W whose rows sum to 1, and the masses that weight the average at which it aims.
#[derive(Clone, Copy, Debug)]
pub struct Averaging<'a> {
    /// W, by rows.
    pub matrix: &'a CsMat<f64>,
    /// With a mean of 1. `None` for the plain average.
    pub masses: Option<&'a [f64]>,
    /// Each step adds this share of the last one.
    pub momentum: f64,
}

impl<'a> From<&'a CsMat<f64>> for Averaging<'a> {
    fn from(matrix: &'a CsMat<f64>) -> Self {
        Self { matrix, masses: None, momentum: 0.0 }
    }
}

impl Averaging<'_> {
    pub(crate) fn weighted_sum(self, values: impl Iterator<Item = f64>) -> f64 {
        match self.masses {
            Some(masses) => values.zip(masses).map(|(value, mass)| value * mass).sum(),
            None => values.sum(),
        }
    }

    pub(crate) fn mean(self, values: &[f64]) -> f64 {
        self.weighted_sum(values.iter().copied()) / values.len() as f64
    }
}
