//! Consensus iterations x ← Q(Wx), exact or quantized, with or without momentum, and their statistics over random starts.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod settings;
mod statistics;
mod trial;

use rayon::prelude::*;
pub use settings::{Averaging, EXACT_ACCURACY, Quantizer, Settings};
pub use statistics::Statistics;
use trial::Trial;

/// Runs the trials in parallel, and calls `done` after each.
pub fn simulate<'a>(
    averaging: impl Into<Averaging<'a>>,
    settings: &Settings,
    done: impl Fn() + Sync,
) -> Statistics {
    let averaging = averaging.into();
    let run = |index| Trial::new(averaging, settings, index).run(|_| ());
    Statistics::of(&(0..settings.trials).into_par_iter().map(run).inspect(|_| done()).collect::<Vec<_>>())
}

/// The states of these nodes in the first trial, from its start to its end, at about `most` of its iterations.
pub fn trajectory(
    averaging: Averaging,
    settings: &Settings,
    nodes: &[usize],
    most: usize,
) -> Vec<(usize, Vec<f64>)> {
    let mut length: usize = 0;
    Trial::new(averaging, settings, 0).run(|_| length += 1);
    let (mut states, mut iteration) = (Vec::new(), 0);
    Trial::new(averaging, settings, 0).run(|trial| {
        if iteration % length.div_ceil(most) == 0 || iteration + 1 == length {
            states.push((iteration, nodes.iter().map(|&node| trial.value(node)).collect()));
        }
        iteration += 1;
    });
    states
}

/// For each step of exact consensus from the first trial's start: the distance from the average, relative to the first.
pub fn errors<'a>(averaging: impl Into<Averaging<'a>>, seed: u64) -> impl Iterator<Item = f64> {
    let settings = Settings { quantizer: Quantizer::Exact, bits: 1, trials: 1, seed, max_iterations: 0 };
    let mut trial = Trial::new(averaging, &settings, 0);
    let first = trial.error().max(f64::MIN_POSITIVE);
    std::iter::repeat_with(move || {
        let error = trial.error() / first;
        trial.step();
        error
    })
}
