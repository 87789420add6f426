//! Turns multipliers into usable weights.
//!
//! The multipliers drift to where a light edge cuts the graph, or a heavy one makes a few nodes oscillate. The
//! SLEM is convex, so mixing in a share ε of the base weights mends such places, and costs at most ε of the
//! gap. The mixture is then scaled so that both ends of its spectrum count alike.

use super::calm::{MOST_EXCESS, calm};
use super::spectrum::{Guess, Spectra};
use crate::Program;
use crate::ldl::Symbolic;
use crate::pencil::Pencil;
use crate::region::Projection;

/// The shares of the base weights that are tried.
const MIXES: [f64; 9] = [0.0, 1e-4, 4e-4, 1.6e-3, 6e-3, 0.02, 0.06, 0.15, 0.4];
/// The error is capped by these where it guesses a spectrum, judges a gain, and picks the least mix to try.
const GUESSED_ERROR: f64 = 0.1;
const JUDGED_ERROR: f64 = 0.2;
const MENDED_ERROR: f64 = 0.02;
/// Other mixes are tried if the last leaves more than this share of the error, or less than that share of itself.
const POOR_GAIN: f64 = 0.7;
const NEEDLESS_MIX: f64 = 0.3;
/// Weights that cannot be scaled as a whole are shrunk by these multiples of the fast side's excess, by half at most.
const BOLDNESS: [f64; 4] = [0.6, 2.0, 6.0, 20.0];

/// Weights that fall short by these shares of the gap are calmed once, and a second time.
const ROUGH: f64 = 0.005;
const VERY_ROUGH: f64 = 0.01;
/// Calming is given up once it has so many times left more than this share of the shortfall.
const FAILED_CALMS: usize = 2;
const NO_CALMER: f64 = 0.8;

/// Weights in the pencil's order, and their spectral gap.
pub(super) struct Candidate {
    pub(super) weights: Vec<f64>,
    pub(super) gap: f64,
    /// Their λ₂, which is the gap unless the fast side sets that.
    least: f64,
}

pub(super) struct Recovery<'a> {
    program: &'a Program,
    pencil: &'a Pencil,
    spectra: Spectra<'a>,
    /// Which of the mixes did best the last time.
    rung: usize,
    /// The times that calming may yet fail.
    calms: usize,
    /// Whether there is time to calm only once.
    is_hasty: bool,
    pub(super) best: Option<Candidate>,
}

impl<'a> Recovery<'a> {
    pub(super) fn new(
        program: &'a Program,
        pencil: &'a Pencil,
        symbolic: Option<&'a Symbolic>,
        threaded: bool,
    ) -> Self {
        Self {
            program,
            pencil,
            spectra: Spectra { pencil, symbolic, threaded },
            rung: 0,
            is_hasty: false,
            calms: if program.fast.is_some() { FAILED_CALMS } else { 0 },
            best: None,
        }
    }

    pub(super) fn mix(&self) -> f64 {
        MIXES[self.rung]
    }

    /// Tries the last mix, and unless that gains well, climbs to a better one. `error` is the share by which the best
    /// weights fall short of `gap`. Gives the number of tries.
    pub(super) fn improve(&mut self, average: &[f64], base: &[f64], gap: f64, error: f64) -> usize {
        let mut tries = 0;
        let mut attempt = |recovery: &mut Self, rung: usize| {
            tries += 1;
            recovery.offer([average, base], rung, gap, error)
        };
        let (start, mut found) = (self.rung, attempt(self, self.rung));
        if found < gap * (1.0 - POOR_GAIN * error.min(JUDGED_ERROR))
            || 1.0 - found / gap < NEEDLESS_MIX * self.mix()
        {
            // A mix that is small beside the error cannot mend it.
            for rung in (start + 1..MIXES.len()).filter(|&rung| MIXES[rung] > error.min(MENDED_ERROR) / 2.0) {
                if self.rung > start && 1.0 - found / gap < NEEDLESS_MIX * self.mix() {
                    break;
                }
                match attempt(self, rung) {
                    better if better > found => (found, self.rung) = (better, rung),
                    _ if found > 0.0 => break,
                    _ => {}
                }
            }
            if self.rung == start && start > 0 && attempt(self, start - 1) > found {
                self.rung -= 1;
            }
        }
        tries
    }

    /// Tries the last mix alone, and the base weights if there is still nothing.
    pub(super) fn glance(&mut self, average: &[f64], base: &[f64], gap: f64, error: f64) {
        self.is_hasty = true;
        self.offer([average, base], self.rung, gap, error);
        if self.best.is_none() {
            self.offer([base, base], 0, gap, error);
        }
    }

    /// Mixes and scales the weights, and keeps them if they are the best so far. Gives their gap, or 0 if it is far off.
    fn offer(&mut self, [average, base]: [&[f64]; 2], rung: usize, gap: f64, error: f64) -> f64 {
        let mixed = average.iter().zip(base).map(|(weight, base)| weight + MIXES[rung] * (base - weight));
        let guess = Guess { gap, error: error.min(GUESSED_ERROR) + MIXES[rung] };
        let Some(candidate) = self.mended(mixed.collect(), guess) else { return 0.0 };
        let candidate = self.calmed(candidate, guess);
        let gap = candidate.gap;
        if self.best.as_ref().is_none_or(|best| gap > best.gap) {
            self.best = Some(candidate);
        }
        gap
    }

    /// Calms the fast side for as long as that gains well.
    fn calmed(&mut self, mut best: Candidate, guess: Guess) -> Candidate {
        let shortfall = |candidate: &Candidate| 1.0 - candidate.gap / guess.gap;
        for again in [false, true] {
            let (before, least) = (shortfall(&best), if again { VERY_ROUGH } else { ROUGH });
            if self.calms == 0 || (again && self.is_hasty) || !(least..MOST_EXCESS).contains(&before) {
                break;
            }
            best = self.calmer(&best, guess).filter(|calmer| calmer.gap > best.gap).unwrap_or(best);
            if shortfall(&best) > NO_CALMER * before {
                self.calms -= usize::from(!again);
                break;
            }
        }
        best
    }

    /// Scales the weights until their slow side has the gap that is guessed, and calms the fast side from there.
    fn calmer(&self, rough: &Candidate, guess: Guess) -> Option<Candidate> {
        let (program, mut weights, scale) = (self.program, rough.weights.clone(), guess.gap / rough.least);
        weights[..program.free].iter_mut().for_each(|weight| *weight *= scale);
        calm(self.pencil, &mut weights, program.free, program.fast?.ceiling(guess.gap));
        self.mended(weights, Guess { error: guess.error.min(1.0 - rough.gap / guess.gap), ..guess })
    }

    /// Where the limits stop the scaling short of what the fast side needs, the free weights are shrunk until it is met.
    fn mended(&self, weights: Vec<f64>, guess: Guess) -> Option<Candidate> {
        let (mut best, mut excess) = self.scaled(weights, guess)?;
        for boldness in BOLDNESS {
            let mut weights = best.weights.clone();
            weights[..self.program.free]
                .iter_mut()
                .for_each(|weight| *weight *= (1.0 - boldness * excess).max(0.5));
            match (excess > 0.0).then(|| self.scaled(weights, guess)).flatten() {
                Some(better) if better.0.gap >= best.gap => (best, excess) = better,
                _ => break,
            }
        }
        best.gap.is_finite().then_some(best)
    }

    /// Moves the weights into the region, and scales them as well as that allows. It also gives how far the fast side is
    /// then past what the slow side needs. Weights that break a rigid side have an infinitely bad gap.
    fn scaled(&self, mut weights: Vec<f64>, guess: Guess) -> Option<(Candidate, f64)> {
        let (program, mut scattered) = (self.program, self.pencil.scatter(&weights));
        if !program.region.is_everything() {
            matches!(program.region.admit(&mut scattered), Projection::Inside).then_some(())?;
            weights = self.pencil.gather(&scattered);
        }
        let scales = program.scales(&scattered);
        let ceiling = program.fast.map(|fast| fast.ceiling(guess.gap));
        let [least, greatest] = self.spectra.extremes(&weights, guess, ceiling, scales[1])?;
        let (scale, gap) =
            program.best_scale(scales, [least, greatest]).unwrap_or((scales[0], f64::NEG_INFINITY));
        weights.iter_mut().for_each(|weight| *weight *= scale);
        let excess = program
            .fast
            .filter(|_| scale == scales[0])
            .map(|fast| scale * greatest - fast.ceiling(scale * least));
        Some((Candidate { weights, gap, least: scale * least }, excess.unwrap_or(0.0)))
    }
}
