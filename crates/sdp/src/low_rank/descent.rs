//! Nonlinear conjugate gradients on the augmented Lagrangian, at fixed multipliers w and g:
//!
//! ```text
//! c‖v‖² + Σ limit·price + Σ (w·r + σ·r²/2) − g·(N − 1) + g·(N − 1)²,      N = ‖u‖² + t‖v‖².
//! ```
//!
//! Each variable's stretch r is its squared length in u, less that in v, less the prices that it pays. Where w + σ·r is
//! past an end of its range, its term goes on as that end times r. Along a line the function is a quartic, or is pieced
//! from them.

use rayon::prelude::*;

use super::prices::Prices;
use super::rows::{CHUNK, total};
use super::side::Sides;
use super::sweeps::Change;
use crate::program::Shift;

/// Where weights have ends, a step is refined this many times, or until it changes by less than this share.
const REFINEMENTS: usize = 4;
const SETTLED: f64 = 0.1;
/// A step is bracketed by these powers of two, and then halved as many times as the last of them.
const POWERS: std::ops::Range<i32> = -4..40;

pub(super) struct Descent<'a> {
    pub(super) sides: Sides<'a>,
    pub(super) prices: Prices<'a>,
    /// Each variable's w and σ, and its w + σ·r. They are apart, since a step is bound by the memory that it reads.
    pub(super) weights: Vec<f64>,
    pub(super) sigmas: Vec<f64>,
    pub(super) pulled: Vec<f64>,
    /// The range of each variable, in the pencil's order. It is empty where none has an end.
    pub(super) ends: Vec<[f64; 2]>,
    /// The fast side's c and t.
    fast: Shift,
    /// Where there are ends, the gradient sees w + σ·r held within them.
    held: Vec<f64>,
    /// The multiplier g of the sphere, and the norm N.
    pub(super) gap: f64,
    norm: f64,
    /// The gradient's squared size at the last step, or 0 to start afresh.
    previous: f64,
}

impl<'a> Descent<'a> {
    pub(super) fn new(
        sides: Sides<'a>,
        prices: Prices<'a>,
        weights: &[f64],
        ends: Vec<[f64; 2]>,
        fast: Shift,
        gap: f64,
    ) -> Self {
        let (sigmas, held) =
            (vec![0.0; weights.len()], if ends.is_empty() { Vec::new() } else { weights.to_vec() });
        let (weights, pulled) = (weights.to_vec(), weights.to_vec());
        Self { sides, prices, weights, sigmas, pulled, ends, fast, held, gap, norm: 1.0, previous: 0.0 }
    }

    /// The multiplier that the sphere has now.
    pub(super) fn level(&self) -> f64 {
        level(self.gap, self.norm)
    }

    /// Sets the norm from the vectors. Gives each variable's stretch, and the mean of its two lengths.
    pub(super) fn measure(&mut self) -> [Vec<f64>; 2] {
        let [(u, mut slow), (v, mut fast)] =
            self.sides.each(|_, vectors| (vectors.norm(), vectors.lengths()));
        self.norm = u + self.fast.slope * v;
        let charge = self.prices.charges();
        for (variable, (slow, fast)) in slow.iter_mut().zip(&mut fast).enumerate() {
            let charge = charge(variable);
            (*slow, *fast) = (*slow - *fast - charge, slow.midpoint(*fast + charge.abs()));
        }
        [slow, fast]
    }

    /// Forgets the last direction, after a change to the function. The variables have these stretches.
    pub(super) fn restart(&mut self, mut stretches: Vec<f64>) {
        let terms = self.weights.iter().zip(&self.sigmas);
        stretches.iter_mut().zip(terms).for_each(|(entry, (weight, sigma))| *entry = weight + sigma * *entry);
        (self.pulled, self.previous) = (stretches, 0.0);
        self.hold();
    }

    fn hold(&mut self) {
        let chunks = self.held.par_chunks_mut(CHUNK).zip(self.pulled.par_chunks(CHUNK));
        chunks.zip(self.ends.par_chunks(CHUNK)).for_each(|((held, pulled), ends)| {
            for ((held, pulled), [least, most]) in held.iter_mut().zip(pulled).zip(ends) {
                *held = pulled.min(*most).max(*least);
            }
        });
    }

    /// Moves the stretches by `step` along the line.
    fn stretch(&mut self, step: f64) {
        let chunks = self.pulled.par_chunks_mut(CHUNK).zip(self.sigmas.par_chunks(CHUNK));
        chunks.zip(self.sides.slow.changes().par_chunks(CHUNK)).for_each(|((pulled, sigmas), changes)| {
            for ((pulled, sigma), change) in pulled.iter_mut().zip(sigmas).zip(changes) {
                *pulled += sigma * change.at(step);
            }
        });
        self.hold();
    }

    pub(super) fn step(&mut self) {
        let shifts = [-self.level(), self.fast.ceiling(self.level())];
        let trial = if self.ends.is_empty() { &self.pulled } else { &self.held };
        let [slow, fast] = self.sides.each(|side, vectors| vectors.descend(trial, shifts[side as usize]));
        let prices = self.prices.descend(trial);
        let (new, old) = (slow.new + fast.new + prices.new, slow.old + fast.old + prices.old);
        // Polak and Ribière's rule.
        let keep = if self.previous > 0.0 { ((new - old) / self.previous).max(0.0) } else { 0.0 };
        let [slow, fast] = self.sides.each(|_, vectors| vectors.turn(keep));
        let prices = self.prices.turn(keep);
        let (c, t) = (self.fast.ceiling(0.0), self.fast.slope);
        let norm = Change { linear: slow.linear + t * fast.linear, square: slow.square + t * fast.square };
        let cost =
            Change { linear: c * fast.linear + prices.linear, square: c * fast.square + prices.square };
        let step = self.line_search(norm, cost);
        self.previous = if step > 0.0 { new } else { 0.0 };
        self.norm += norm.at(step);
        self.sides.each(|_, vectors| vectors.advance(step));
        self.prices.advance(step);
        self.stretch(step);
    }

    /// The first minimum along the direction, or 0 if that does not descend.
    fn line_search(&mut self, norm: Change, cost: Change) -> f64 {
        let first = self.gather_changes();
        let (gap, now) = (self.gap, self.norm);
        let minimum = |cubic: [f64; 4]| {
            first_root(|t| {
                let edges = cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]));
                edges + cost.slope(t) - level(gap, now + norm.at(t)) * norm.slope(t)
            })
        };
        let mut step = minimum(first);
        // The edges that count at the minimum may differ from those that count at the start.
        for _ in 0..if self.ends.is_empty() { 0 } else { REFINEMENTS } {
            let next = minimum(self.slope_at(step));
            let settled = (next - step).abs() <= SETTLED * step;
            step = if settled { next } else { next.midpoint(step) };
            if settled {
                break;
            }
        }
        step
    }

    /// Turns the slow side's changes into those of the stretches, and gives the edges' slope as it is at the start.
    fn gather_changes(&mut self) -> [f64; 4] {
        let Self { sides: Sides { slow, fast, .. }, prices, pulled, sigmas, ends, .. } = self;
        let chunks = slow.changes().par_chunks_mut(CHUNK).zip(fast.changes().par_chunks(CHUNK));
        total(chunks.enumerate().map(|(chunk, (changes, fast))| {
            let first = chunk * CHUNK;
            changes.iter_mut().zip(fast).for_each(|(change, fast)| *change = change.less(*fast));
            if prices.exist() {
                (first..)
                    .zip(changes.iter_mut())
                    .for_each(|(variable, change)| *change = change.less(prices.change(variable)));
            }
            slope(changes, [&pulled[first..], &sigmas[first..]], 0.0, ends.get(first..).unwrap_or_default())
        }))
    }

    fn slope_at(&mut self, step: f64) -> [f64; 4] {
        let Self { sides, pulled, sigmas, ends, .. } = self;
        total(sides.slow.changes().par_chunks(CHUNK).enumerate().map(|(chunk, changes)| {
            let first = chunk * CHUNK;
            slope(changes, [&pulled[first..], &sigmas[first..]], step, ends.get(first..).unwrap_or_default())
        }))
    }
}

/// The multiplier of the sphere at this norm.
fn level(gap: f64, norm: f64) -> f64 {
    gap * (3.0 - 2.0 * norm)
}

/// The coefficients in t of Σ (w + σ·r(t))·r′(t), in which a weight that is past an end at `step` stays at that end.
fn slope(changes: &[Change], [pulled, sigmas]: [&[f64]; 2], step: f64, ends: &[[f64; 2]]) -> [f64; 4] {
    let (mut sums, mut terms) = ([0.0; 4], changes.iter().zip(pulled).zip(sigmas));
    let mut add = |Change { linear, square }: Change, trial: f64, sigma: f64| {
        sums[0] += trial * linear;
        sums[1] += 2.0 * trial * square + sigma * linear * linear;
        sums[2] += sigma * linear * square;
        sums[3] += sigma * square * square;
    };
    for ([least, most], ((&change, &pulled), &sigma)) in ends.iter().zip(&mut terms) {
        let moved = pulled + sigma * change.at(step);
        let held = moved.min(*most).max(*least);
        if held == moved { add(change, pulled, sigma) } else { add(change, held, 0.0) }
    }
    terms.for_each(|((&change, &pulled), &sigma)| add(change, pulled, sigma));
    [sums[0], sums[1], 3.0 * sums[2], 2.0 * sums[3]]
}

/// A zero of a function that is negative at 0, or else 0.
fn first_root(function: impl Fn(f64) -> f64) -> f64 {
    let Some(mut high) = POWERS.map(|power| 2f64.powi(power)).find(|&t| function(t) >= 0.0) else {
        return 0.0;
    };
    let mut low = 0.0;
    for _ in 0..POWERS.end {
        let middle = high.midpoint(low);
        if function(middle) < 0.0 { low = middle } else { high = middle }
    }
    low
}
