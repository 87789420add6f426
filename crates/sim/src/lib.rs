//! Consensus iterations x ← Q(Wx), exact or quantized, and their statistics over random starts.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod statistics;
mod trial;

use rayon::prelude::*;
use serde::Serialize;
use sprs::CsMat;
pub use statistics::Statistics;
use trial::Trial;

/// Exact consensus counts as reached once the range of the states has shrunk by this factor.
pub const EXACT_ACCURACY: f64 = 1e-6;

/// How a state is put on one of the levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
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
#[derive(Clone, Copy, Debug, Serialize)]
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

/// Runs the trials in parallel, and calls `done` after each. The rows of W must sum to 1.
pub fn simulate(weights: &CsMat<f64>, settings: &Settings, done: impl Fn() + Sync) -> Statistics {
    let run = |index| Trial::new(weights, settings, index).run(|_| ());
    Statistics::of(&(0..settings.trials).into_par_iter().map(run).inspect(|_| done()).collect::<Vec<_>>())
}

/// The states of these nodes in the first trial, from its start to its end, at about `most` of its iterations.
pub fn trajectory(
    weights: &CsMat<f64>,
    settings: &Settings,
    nodes: &[usize],
    most: usize,
) -> Vec<(usize, Vec<f64>)> {
    let mut length: usize = 0;
    Trial::new(weights, settings, 0).run(|_| length += 1);
    let (mut states, mut iteration) = (Vec::new(), 0);
    Trial::new(weights, settings, 0).run(|trial| {
        if iteration % length.div_ceil(most) == 0 || iteration + 1 == length {
            states.push((iteration, nodes.iter().map(|&node| trial.value(node)).collect()));
        }
        iteration += 1;
    });
    states
}

/// For each step of exact consensus from the first trial's start: the distance from the average, relative to the first.
pub fn errors(weights: &CsMat<f64>, seed: u64) -> impl Iterator<Item = f64> {
    let settings = Settings { quantizer: Quantizer::Exact, bits: 1, trials: 1, seed, max_iterations: 0 };
    let mut trial = Trial::new(weights, &settings, 0);
    let first = trial.error().max(f64::MIN_POSITIVE);
    std::iter::repeat_with(move || {
        let error = trial.error() / first;
        trial.step();
        error
    })
}
