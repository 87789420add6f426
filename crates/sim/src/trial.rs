//! One run, from one random start.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, RngExt, SeedableRng};

use crate::{Averaging, EXACT_ACCURACY, Quantizer, Settings};

/// How a trial ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// The error is from the mean of the unquantized start, in steps between levels.
    Consensus {
        iterations: u64,
        error: f64,
    },
    Stuck,
    Cycled,
    Diverged,
    Capped,
}

pub(crate) struct Trial<'a> {
    averaging: Averaging<'a>,
    settings: Settings,
    random: Xoshiro256PlusPlus,
    /// States are counted in steps from the lowest level, so that levels are exact. This is the highest.
    top: f64,
    states: Vec<f64>,
    /// The states before the last step, until the next ones take their place.
    next: Vec<f64>,
    mean: f64,
    /// Whether chance has played a part since this was last cleared.
    gambled: bool,
}

fn range(states: &[f64]) -> f64 {
    let (low, high) =
        states.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &x| (x.min(low), x.max(high)));
    high - low
}

impl<'a> Trial<'a> {
    pub(crate) fn new(averaging: impl Into<Averaging<'a>>, settings: &Settings, index: u64) -> Self {
        let averaging = averaging.into();
        // The seed is scrambled first, so that neighbouring seeds share no trials.
        let stream = Xoshiro256PlusPlus::seed_from_u64(settings.seed).next_u64() ^ index;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(stream);
        let top =
            if settings.quantizer == Quantizer::Exact { 2.0 } else { 2f64.powi(settings.bits as i32) - 1.0 };
        let start: Vec<f64> = (0..averaging.matrix.rows()).map(|_| top * random.random::<f64>()).collect();
        let mean = averaging.mean(&start);
        let mut trial = Self {
            averaging,
            settings: *settings,
            random,
            top,
            states: Vec::new(),
            next: Vec::new(),
            mean,
            gambled: false,
        };
        trial.states = start.into_iter().map(|value| trial.quantize(value)).collect();
        trial.next = trial.states.clone();
        trial
    }

    fn quantize(&mut self, value: f64) -> f64 {
        if self.settings.quantizer == Quantizer::Exact {
            return value;
        }
        let value = value.clamp(0.0, self.top);
        let below = value as i64 as f64;
        let threshold = if self.settings.quantizer == Quantizer::Uniform || value == below {
            0.5
        } else {
            self.gambled = true;
            1.0 - self.random.random::<f64>()
        };
        below + f64::from(u8::from(value - below >= threshold))
    }

    pub(crate) fn step(&mut self) {
        let (weights, starts) = (self.averaging.matrix, self.averaging.matrix.proper_indptr());
        for (node, row) in starts.windows(2).enumerate() {
            let own = self.states[node];
            let entries = weights.indices()[row[0]..row[1]].iter().zip(&weights.data()[row[0]..row[1]]);
            // In differences, so that agreement is a fixed point despite rounding.
            let pull: f64 = entries.map(|(&other, weight)| weight * (self.states[other] - own)).sum();
            self.next[node] = self.quantize(own + pull + self.averaging.momentum * (own - self.next[node]));
        }
        std::mem::swap(&mut self.states, &mut self.next);
    }

    /// A node's state on [−1, 1].
    pub(crate) fn value(&self, node: usize) -> f64 {
        2.0 * self.states[node] / self.top - 1.0
    }

    pub(crate) fn error(&self) -> f64 {
        self.averaging.weighted_sum(self.states.iter().map(|state| (state - self.mean).powi(2))).sqrt()
    }

    /// Brent's method finds cycles: a state counts as repeated only if no chance came between.
    pub(crate) fn run(mut self, mut watch: impl FnMut(&Self)) -> Outcome {
        let first = range(&self.states);
        let agreed = if self.settings.quantizer == Quantizer::Exact { EXACT_ACCURACY * first } else { 0.0 };
        // With momentum, the last states are a part of the state.
        let (mut checkpoint, is_plain) =
            ([self.states.clone(), self.next.clone()], self.averaging.momentum == 0.0);
        for iterations in 0..=self.settings.max_iterations {
            watch(&self);
            let range = range(&self.states);
            let same =
                |a: &[f64], b: &[f64], within: f64| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= within);
            let repeats = |earlier: &[f64], now: &[f64]| {
                iterations > 0 && !self.gambled && same(earlier, now, 1e-13 * range)
            };
            let returns =
                repeats(&checkpoint[0], &self.states) && (is_plain || repeats(&checkpoint[1], &self.next));
            if range <= agreed && (is_plain || same(&self.next, &self.states, agreed)) {
                let error = self.averaging.mean(&self.states) - self.mean;
                return Outcome::Consensus { iterations, error };
            } else if range > self.top / EXACT_ACCURACY {
                return Outcome::Diverged;
            } else if (is_plain || returns) && repeats(&self.next, &self.states) {
                return Outcome::Stuck;
            } else if returns {
                return Outcome::Cycled;
            }
            if iterations.is_power_of_two() || iterations == 0 {
                checkpoint = [self.states.clone(), self.next.clone()];
                self.gambled = false;
            }
            self.step();
        }
        Outcome::Capped
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use sprs::CsMat;

    use super::*;

    fn settings(quantizer: Quantizer) -> Settings {
        Settings { quantizer, bits: 4, trials: 1, seed: 1, max_iterations: 1000 }
    }

    fn pair(weight: f64) -> CsMat<f64> {
        CsMat::new((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], vec![1.0 - weight, weight, weight, 1.0 - weight])
    }

    #[test]
    fn the_probabilistic_quantizer_is_unbiased() {
        let weights = pair(0.5);
        let mut trial = Trial::new(&weights, &settings(Quantizer::Probabilistic), 0);
        for value in [0.1, 3.5, 7.25, 14.9] {
            let mean = (0..200_000).map(|_| trial.quantize(value)).sum::<f64>() / 200_000.0;
            assert_abs_diff_eq!(mean, value, epsilon = 0.005);
        }
    }

    #[test]
    fn a_state_on_a_level_stays_there() {
        let weights = pair(0.3);
        for quantizer in [Quantizer::Uniform, Quantizer::Probabilistic] {
            let mut trial = Trial::new(&weights, &settings(quantizer), 0);
            for level in (0..16).map(f64::from) {
                trial.states = vec![level; 2];
                (0..100).for_each(|_| trial.step());
                assert_eq!(trial.states, [level; 2]);
            }
            assert_eq!([trial.quantize(-3.0), trial.quantize(99.0)], [0.0, 15.0]);
        }
    }

    #[test]
    fn each_way_of_failing_is_told_apart() {
        let outcome = |weight, quantizer| Trial::new(&pair(weight), &settings(quantizer), 0).run(|_| ());
        assert_eq!(outcome(0.01, Quantizer::Uniform), Outcome::Stuck);
        assert_eq!(outcome(1.0, Quantizer::Probabilistic), Outcome::Cycled);
        assert_eq!(outcome(1.0, Quantizer::Exact), Outcome::Cycled);
        assert_eq!(outcome(1.5, Quantizer::Exact), Outcome::Diverged);
        assert_eq!(outcome(1e-9, Quantizer::Probabilistic), Outcome::Capped);
        assert!(matches!(outcome(0.5, Quantizer::Exact), Outcome::Consensus { iterations: 1, .. }));
    }
}
