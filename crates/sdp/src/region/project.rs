//! Moves weights into a region, or finds prices that show it to be empty.
//!
//! It makes Σ (w − w₀)²/d + Σ (t − t₀)²/e least, where the weights w and their sums t = A·w lie in their ranges. At
//! prices λ for the equations t = A·w, that is done by
//!
//! ```text
//! w = clamp(w₀ − d·Aᵀλ),        t = clamp(t₀ + e·λ),
//! ```
//!
//! and Newton's method finds the λ that meets them. It needs no interior. Where there is no such λ, the steps run off
//! along a direction that proves the conflict.

use fdc_problem::EASING;

use super::Region;
use crate::kernels::dot;

/// A weight moves in proportion to its size, which counts as at least this share of its link's.
const LEAST_SIZE: f64 = 1e-3;
/// The steps end once each sum is met to this share of its size, or after this many.
const EXACT: f64 = 2e-15;
const MOST_STEPS: usize = 100;
/// The Newton matrix is singular where weights are at their ends. Its diagonal gets the error times the first of these
/// shares, and at least the second.
const DAMPING: f64 = 1e-3;
const LEAST_DAMPING: f64 = 1e-12;
/// Conjugate gradients shrink the residual by this factor, unless they run out of steps. The first of Newton's steps
/// allows them this many, and each later one twice as many, since a conflict mostly shows itself early.
const FORCING: f64 = 1e-3;
const FIRST_STEPS: usize = 25;
/// All of them together may pass over this many weights.
const MOST_WORK: usize = 1 << 30;
/// A step's length is found once the slope along it is this share of the first, or after this many tries.
const FLAT: f64 = 0.05;
const MOST_TRIES: usize = 60;

/// What came of moving some weights into a region.
pub(crate) enum Projection {
    /// They are in it, to within the easing of a limit.
    Inside,
    /// These prices of the sums show that no weights are.
    Conflict(Vec<f64>),
    /// Neither was reached.
    Open,
}

/// A weight or a sum, which starts somewhere and slides within its ends.
struct Slider {
    start: f64,
    rate: f64,
    ends: [f64; 2],
}

impl Slider {
    fn at(&self, push: f64) -> f64 {
        (self.start + self.rate * push).min(self.ends[1]).max(self.ends[0])
    }

    fn slope(&self, push: f64) -> f64 {
        let is_free = (self.ends[0]..=self.ends[1]).contains(&(self.start + self.rate * push));
        if is_free && self.ends[0] < self.ends[1] { self.rate } else { 0.0 }
    }
}

struct Problem<'a> {
    region: &'a Region,
    weights: Vec<Slider>,
    sums: Vec<Slider>,
}

impl Region {
    /// The free weights must lie within their own ends.
    pub(super) fn project(&self, weights: &mut [f64]) -> Projection {
        let (problem, mut prices) = (Problem::new(self, weights), vec![0.0; self.sums.len()]);
        let (mut least_error, mut passes) = (f64::INFINITY, MOST_WORK / self.links.len().max(1));
        for step in 0..MOST_STEPS {
            let (moved, residual) = problem.at(&prices);
            let shares = residual.iter().zip(&self.sums).map(|(residual, sum)| residual.abs() / sum.size);
            let error = shares.fold(0.0, f64::max);
            if error < least_error {
                weights[..moved.len()].copy_from_slice(&moved);
            }
            // Near the rounding of the sums, a step that gains little is the last.
            let is_done = error <= EXACT || (least_error <= EASING / 4.0 && error > least_error / 2.0);
            let is_slow = error > least_error / 2.0 && step.is_power_of_two() && step > 2;
            least_error = least_error.min(error);
            if is_done || passes == 0 {
                break;
            }
            let allowed = (FIRST_STEPS << step.min(20)).min(2 * self.sums.len() + FIRST_STEPS).min(passes);
            let (direction, taken) =
                problem.newton(&prices, &residual, (DAMPING * error.min(1.0)).max(LEAST_DAMPING), allowed);
            passes -= taken;
            let conflict = [&prices, &direction].into_iter().find_map(|prices| self.conflict(prices));
            if let Some(conflict) = conflict.or_else(|| is_slow.then(|| self.simple_conflict(&prices))?) {
                return Projection::Conflict(conflict);
            }
            prices = problem.line_search(&prices, &direction, dot(&residual, &direction));
        }
        if least_error <= EASING { Projection::Inside } else { Projection::Open }
    }
}

impl<'a> Problem<'a> {
    fn new(region: &'a Region, start: &[f64]) -> Self {
        let weight = |(variable, link): (usize, &super::Link)| Slider {
            start: start[variable],
            rate: start[variable].abs().max(LEAST_SIZE * link.size) / link.edges,
            ends: region.converging_ends(variable),
        };
        let weights: Vec<_> = region.links.iter().enumerate().map(weight).collect();
        let sum = |(sum, total): (&super::Sum, f64)| {
            let ends = sum.aims();
            Slider { start: total.min(ends[1]).max(ends[0]), rate: f64::EPSILON * sum.size, ends }
        };
        let mut sums: Vec<_> = region.sums.iter().zip(region.totals(start)).map(sum).collect();
        region.terms().for_each(|(variable, sum, coefficient)| {
            sums[sum].rate += coefficient.powi(2) * weights[variable].rate
        });
        Self { region, weights, sums }
    }

    /// The weights at these prices, and by how much their sums pass t.
    fn at(&self, prices: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let charges = self.weights.iter().zip(self.region.charges(prices));
        let weights: Vec<_> = charges.map(|(weight, charge)| weight.at(-charge)).collect();
        let totals = self.region.totals(&weights).into_iter().zip(&self.sums).zip(prices);
        (weights, totals.map(|((total, sum), &price)| total - sum.at(price)).collect())
    }

    /// Solves (A·D·Aᵀ + E)·step = residual by conjugate gradients. D and E hold the rates of what is free to slide.
    /// It also gives the number of its steps.
    fn newton(&self, prices: &[f64], residual: &[f64], damping: f64, allowed: usize) -> (Vec<f64>, usize) {
        let charges = self.weights.iter().zip(self.region.charges(prices));
        let rates: Vec<_> = charges.map(|(weight, charge)| weight.slope(-charge)).collect();
        let own: Vec<_> =
            self.sums.iter().zip(prices).map(|(sum, &price)| sum.slope(price) + damping * sum.rate).collect();
        let mut diagonal = own.clone();
        self.region
            .terms()
            .for_each(|(variable, sum, coefficient)| diagonal[sum] += coefficient.powi(2) * rates[variable]);

        let (mut step, mut direction, mut left) =
            (vec![0.0; own.len()], vec![0.0; own.len()], residual.to_vec());
        let (mut first, mut before) = (None, f64::INFINITY);
        for taken in 0..allowed {
            let now: f64 = left.iter().zip(&diagonal).map(|(left, diagonal)| left * left / diagonal).sum();
            if now <= FORCING.powi(2) * *first.get_or_insert(now) {
                return (step, taken);
            }
            let preconditioned = left.iter().zip(&diagonal).map(|(left, diagonal)| left / diagonal);
            direction
                .iter_mut()
                .zip(preconditioned)
                .for_each(|(entry, new)| *entry = new + now / before * *entry);
            let mut moves = self.region.charges(&direction);
            moves.iter_mut().zip(&rates).for_each(|(entry, rate)| *entry *= rate);
            let mut product = self.region.totals(&moves);
            product
                .iter_mut()
                .zip(own.iter().zip(&direction))
                .for_each(|(entry, (own, along))| *entry += own * along);
            let length = now / dot(&product, &direction);
            step.iter_mut().zip(&direction).for_each(|(entry, along)| *entry += length * along);
            left.iter_mut().zip(&product).for_each(|(entry, product)| *entry -= length * product);
            before = now;
        }
        (step, allowed)
    }

    /// Goes along the direction to about where the residual no longer has a part along it. That part only falls.
    fn line_search(&self, prices: &[f64], direction: &[f64], first_slope: f64) -> Vec<f64> {
        let along = |step: f64| -> Vec<_> {
            prices.iter().zip(direction).map(|(price, change)| price + step * change).collect()
        };
        let (mut short, mut long, mut step) = (0.0, f64::INFINITY, 1.0);
        for _ in 0..MOST_TRIES {
            let moved = along(step);
            let slope = dot(&self.at(&moved).1, direction);
            if slope.abs() <= FLAT * first_slope {
                return moved;
            }
            (short, long) = if slope > 0.0 { (step, long) } else { (short, step) };
            step = if long.is_finite() { long.midpoint(short) } else { short + 1.0 };
        }
        along(short)
    }
}
