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
use super::side::{Change, Sides};
use crate::program::Shift;

/// Where weights have ends, a step is refined this many times, or until it changes by less than this share.
const REFINEMENTS: usize = 4;
const SETTLED: f64 = 0.1;
/// A step is bracketed by these powers of two, and then halved as many times as the last of them.
const POWERS: std::ops::Range<i32> = -4..40;

/// A variable's part in the function.
#[derive(Clone, Copy, Default)]
pub(super) struct Edge {
    pub(super) weight: f64,
    pub(super) sigma: f64,
    pub(super) stretch: f64,
    change: Change,
}

pub(super) struct Descent<'a> {
    pub(super) sides: Sides<'a>,
    pub(super) prices: Prices<'a>,
    pub(super) edges: Vec<Edge>,
    /// The range of each variable, in the pencil's order. It is empty where none has an end.
    pub(super) ends: Vec<[f64; 2]>,
    /// The fast side's c and t.
    fast: Shift,
    /// The weights w + σ·r, which the gradient sees.
    trial: Vec<f64>,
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
        let edges = weights.iter().map(|&weight| Edge { weight, ..Edge::default() }).collect();
        Self { sides, prices, edges, ends, fast, trial: weights.to_vec(), gap, norm: 1.0, previous: 0.0 }
    }

    /// The multiplier that the sphere has now.
    pub(super) fn level(&self) -> f64 {
        self.level_at(self.norm)
    }

    fn level_at(&self, norm: f64) -> f64 {
        self.gap * (3.0 - 2.0 * norm)
    }

    /// Sets the stretches and the norm from the vectors. Gives the mean of each variable's two lengths.
    pub(super) fn measure(&mut self) -> Vec<f64> {
        let [(u, mut lengths), (v, fast)] = self.sides.each(|vectors| (vectors.norm(), vectors.lengths()));
        self.norm = u + self.fast.slope * v;
        let charge = self.prices.charges();
        for (variable, ((edge, length), fast)) in
            self.edges.iter_mut().zip(&mut lengths).zip(fast).enumerate()
        {
            let charge = charge(variable);
            (edge.stretch, *length) = (*length - fast - charge, length.midpoint(fast + charge.abs()));
        }
        lengths
    }

    /// Forgets the last direction, after a change to the function.
    pub(super) fn restart(&mut self) {
        self.previous = 0.0;
        self.stretch(0.0);
    }

    /// Moves the stretches by `step` along the line, and brings the trial weights up to date.
    fn stretch(&mut self, step: f64) {
        let chunks = self.edges.par_chunks_mut(CHUNK).zip(self.trial.par_chunks_mut(CHUNK));
        chunks.enumerate().for_each(|(chunk, (edges, trial))| {
            for (edge, trial) in edges.iter_mut().zip(trial.iter_mut()) {
                edge.stretch += edge.change.at(step);
                *trial = edge.weight + edge.sigma * edge.stretch;
            }
            trial
                .iter_mut()
                .zip(ends_of(&self.ends, chunk))
                .for_each(|(trial, [least, most])| *trial = trial.min(*most).max(*least));
        });
    }

    pub(super) fn step(&mut self) {
        let (shifts, trial) = ([-self.level(), self.fast.ceiling(self.level())], &self.trial);
        let [slow, fast] = self.sides.each(|vectors| vectors.descend(trial, shifts[vectors.side as usize]));
        let prices = self.prices.descend(trial);
        let (new, old) = (slow.new + fast.new + prices.new, slow.old + fast.old + prices.old);
        // Polak and Ribière's rule.
        let keep = if self.previous > 0.0 { ((new - old) / self.previous).max(0.0) } else { 0.0 };
        let [slow, fast] = self.sides.each(|vectors| vectors.turn(keep));
        let prices = self.prices.turn(keep);
        let (c, t) = (self.fast.ceiling(0.0), self.fast.slope);
        let norm = Change { linear: slow.linear + t * fast.linear, square: slow.square + t * fast.square };
        let cost =
            Change { linear: c * fast.linear + prices.linear, square: c * fast.square + prices.square };
        let step = self.line_search(norm, cost);
        self.previous = if step > 0.0 { new } else { 0.0 };
        self.norm += norm.at(step);
        self.sides.each(|vectors| vectors.advance(step));
        self.prices.advance(step);
        self.stretch(step);
    }

    /// The first minimum along the direction, or 0 if that does not descend.
    fn line_search(&mut self, norm: Change, cost: Change) -> f64 {
        let first = self.gather_changes();
        let minimum = |cubic: [f64; 4]| {
            first_root(|t| {
                let edges = cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]));
                edges + cost.slope(t) - self.level_at(self.norm + norm.at(t)) * norm.slope(t)
            })
        };
        let mut step = minimum(first);
        // The edges that count at the minimum may differ from those that count at the start.
        for _ in 0..if self.ends.is_empty() { 0 } else { REFINEMENTS } {
            let chunks = self.edges.par_chunks(CHUNK).enumerate();
            let next =
                minimum(total(chunks.map(|(chunk, edges)| slope(edges, step, ends_of(&self.ends, chunk)))));
            let settled = (next - step).abs() <= SETTLED * step;
            step = if settled { next } else { next.midpoint(step) };
            if settled {
                break;
            }
        }
        step
    }

    /// Works out how each stretch changes along the line, and gives the edges' slope as it is at the start.
    fn gather_changes(&mut self) -> [f64; 4] {
        let (slow, fast, prices, ends) =
            (&self.sides.slow.changes, &self.sides.fast.changes, &self.prices, &self.ends);
        total(self.edges.par_chunks_mut(CHUNK).enumerate().map(|(chunk, edges)| {
            let sides = slow[chunk * CHUNK..].iter().zip(&fast[chunk * CHUNK..]);
            for ((variable, edge), (slow, fast)) in (chunk * CHUNK..).zip(edges.iter_mut()).zip(sides) {
                let price = prices.change(variable);
                edge.change = Change {
                    linear: slow.linear - fast.linear - price.linear,
                    square: slow.square - fast.square - price.square,
                };
            }
            slope(edges, 0.0, ends_of(ends, chunk))
        }))
    }
}

/// The ranges from the start of a chunk of variables on.
fn ends_of(ends: &[[f64; 2]], chunk: usize) -> &[[f64; 2]] {
    ends.get(chunk * CHUNK..).unwrap_or_default()
}

/// The coefficients in t of Σ (w + σ·r(t))·r′(t), in which a weight that is past an end at `step` stays at that end.
fn slope(edges: &[Edge], step: f64, ends: &[[f64; 2]]) -> [f64; 4] {
    let mut sums = [0.0; 4];
    for (place, &Edge { weight, sigma, stretch, change }) in edges.iter().enumerate() {
        let trial = weight + sigma * stretch;
        let moved = trial + sigma * change.at(step);
        let held = ends.get(place).map_or(moved, |[least, most]| moved.min(*most).max(*least));
        let ((trial, sigma), Change { linear, square }) =
            (if held == moved { (trial, sigma) } else { (held, 0.0) }, change);
        sums[0] += trial * linear;
        sums[1] += 2.0 * trial * square + sigma * linear * linear;
        sums[2] += 3.0 * sigma * linear * square;
        sums[3] += 2.0 * sigma * square * square;
    }
    sums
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
