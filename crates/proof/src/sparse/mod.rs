//! The sparse proof of one side of a block.
//!
//! Let sign·L − σI = R·D·Rᵀ + E, with D diagonal. If D has no negative entry, every eigenvalue of sign·L is at
//! least σ − ‖E‖. If it has one, so is every eigenvalue but the least; and if σ − ‖E‖ > 0, that one is the
//! constant vector's 0. This holds for any R, so only the residual E is bounded.

mod factor;
mod lanczos;
mod residual;

use factor::Factor;
pub(crate) use factor::Pattern;
use lanczos::Ritz;

use crate::block::{Block, Side, SideProof};

/// A factorisation of fewer flops is repeated until rounding allows no closer shift. With the solves that follow it, a row
/// costs as much as so many flops.
const CHEAP: f64 = 2e9;
const A_ROW: f64 = 1e5;
/// Of Lanczos, between two factorisations.
const STEPS: usize = 24;
/// Halving the interval each time reaches the resolution of a double within this many shifts.
const MOST_SHIFTS: usize = 100;

/// The least eigenvalue of sign·L off the constant vector, unproven. Costly factors are spared where Lanczos alone settles.
pub(crate) fn least(block: &Block, pattern: &Pattern, side: Side, slack: f64) -> Option<f64> {
    let (first, is_cheap) = (first_estimate(block, pattern, side), pattern.flops() < CHEAP);
    if !is_cheap && first.error <= rounding(block) {
        return Some(first.value);
    }
    Some(Search::from(first, block, pattern, side, if is_cheap { 0.0 } else { slack })?.estimate)
}

fn rounding(block: &Block) -> f64 {
    32.0 * f64::EPSILON * block.norm.max(1e-3)
}

/// Lanczos alone, for about as long as a factorisation would take.
fn first_estimate(block: &Block, pattern: &Pattern, side: Side) -> Ritz {
    let steps = (pattern.flops() / 50.0 / block.terms.len() as f64).clamp(24.0, 4000.0);
    plain_lanczos(block, side, steps as usize, rounding(block))
}

/// The least eigenvalue of sign·L off the constant vector, roughly, and with no factors.
pub(crate) fn estimate(block: &Block, side: Side) -> f64 {
    plain_lanczos(block, side, 2000, 1e-12).value
}

fn plain_lanczos(block: &Block, side: Side, most_steps: usize, accuracy: f64) -> Ritz {
    let constant = block.constant();
    // Moved down by the norm, the spectrum lies under the 0 that centring gives the constant vector.
    let operator = |vector: &[f64]| {
        let mut product: Vec<_> = vector.iter().map(|entry| -block.norm * entry).collect();
        block.add_product(side, vector, &mut product);
        centred(constant.as_deref(), product)
    };
    let start = centred(constant.as_deref(), block.noise());
    let ritz = lanczos::least(operator, start, most_steps, |ritz| ritz.error <= accuracy);
    Ritz { value: ritz.value + block.norm, ..ritz }
}

fn centred(constant: Option<&[f64]>, mut vector: Vec<f64>) -> Vec<f64> {
    if let Some(constant) = constant {
        let along: f64 = vector.iter().zip(constant).map(|(x, q)| x * q).sum();
        vector.iter_mut().zip(constant).for_each(|(x, q)| *x -= along * q);
    }
    vector
}

/// Closes in on the least eigenvalue of sign·L off the constant vector: from above by Lanczos, and from below
/// by the signs of the pivots.
pub(crate) struct Search<'a> {
    block: &'a Block,
    constant: Option<Vec<f64>>,
    /// At a shift just under the eigenvalue.
    factor: Factor<'a>,
    pub(crate) estimate: f64,
}

impl<'a> Search<'a> {
    /// Where factorisations are costly, the last shift may stay `slack` under the estimate.
    pub(crate) fn run(block: &'a Block, pattern: &'a Pattern, side: Side, slack: f64) -> Option<Self> {
        let is_cheap = pattern.flops() + A_ROW * (block.size() as f64) < CHEAP;
        Self::from(
            first_estimate(block, pattern, side),
            block,
            pattern,
            side,
            if is_cheap { 0.0 } else { slack },
        )
    }

    fn from(first: Ritz, block: &'a Block, pattern: &'a Pattern, side: Side, slack: f64) -> Option<Self> {
        let rounding = rounding(block);
        let close = rounding.max(slack / 4.0);
        let mut search =
            Self { block, constant: block.constant(), factor: Factor::new(pattern, side), estimate: 0.0 };
        let Ritz { value, error } = first;
        let mut floor = -block.norm * if block.is_semidefinite(side) { 1e-9 } else { 1.01 } - rounding;
        let (mut margin, mut missed) = (error.max(close / 2.0), false);
        search.estimate = value;
        for _ in 0..MOST_SHIFTS {
            // After a miss, bisection keeps the retreat short.
            let retreat = (search.estimate - floor) * if missed { 0.5 } else { 1.0 };
            let shift = search.estimate - margin.min(retreat).max(rounding / 2.0);
            missed = !search.is_below(shift);
            if missed {
                (search.estimate, margin) = (shift, 16.0 * margin);
                floor = floor.min(shift - rounding);
                continue;
            }
            let Ritz { value, error } = search.inverse_lanczos(rounding);
            (floor, search.estimate) = (shift, value.clamp(shift, search.estimate));
            if search.estimate - shift <= 2.0 * close {
                return Some(search);
            }
            margin = error.min((search.estimate - shift) / 2.0).max(close / 2.0);
        }
        None
    }

    /// Factorises at the shift, and tells whether only the constant vector lies under it.
    fn is_below(&mut self, shift: f64) -> bool {
        self.factor.factorise(shift) == Some(usize::from(self.constant.is_some() && shift > 0.0))
    }

    fn centred(&self, vector: Vec<f64>) -> Vec<f64> {
        centred(self.constant.as_deref(), vector)
    }

    fn inverse_lanczos(&self, rounding: f64) -> Ritz {
        let operator = |vector: &[f64]| self.solve(vector).into_iter().map(|entry| -entry).collect();
        let inverted = |ritz: &Ritz| Ritz {
            value: self.factor.shift + 1.0 / ritz.value.abs(),
            error: ritz.error / ritz.value.powi(2),
        };
        let start = self.centred(self.block.noise());
        inverted(&lanczos::least(operator, start, STEPS, |ritz| inverted(ritz).error <= rounding))
    }

    fn solve(&self, vector: &[f64]) -> Vec<f64> {
        self.centred(self.factor.solve(&self.centred(vector.to_vec())))
    }

    /// Near a multiple eigenvalue the factors grow as the margin shrinks, so the margin is widened for as long
    /// as that narrows the bound.
    pub(crate) fn prove(mut self, slack: f64) -> Option<SideProof> {
        let mode = (0..4).fold(self.block.noise(), |mode, _| {
            let solved = self.solve(&mode);
            let size = solved.iter().fold(0.0, |most, entry| entry.abs().max(most));
            solved.iter().map(|entry| entry / size).collect()
        });
        let lower = self.block.rayleigh_bound(self.factor.side, &mode);
        let (mut margin, mut best) = (self.estimate - self.factor.shift, None::<SideProof>);
        for attempt in 0..16 {
            let factorised = attempt == 0 || self.is_below(self.estimate - margin);
            let proof = factorised.then(|| self.proof(lower)).flatten();
            let rounding = proof.map_or(0.0, |proof| proof.rounding);
            let gained = proof.filter(|proof| best.is_none_or(|best| proof.upper < best.upper));
            let enough = rounding <= (4.0 * margin).max(1e-3 * slack).max(1e-11);
            best = gained.or(best);
            if best.is_some() && (gained.is_none() || enough) {
                break;
            }
            margin = (margin * rounding).sqrt().max(4.0 * margin).max(f64::EPSILON);
        }
        best
    }

    /// What the factors at hand prove.
    fn proof(&self, lower: f64) -> Option<SideProof> {
        let rounding = residual::bound(self.block, &self.factor)?;
        let least = (self.factor.shift - rounding).next_down();
        let negative = self.factor.pivots.iter().filter(|&&pivot| pivot < 0.0).count();
        let excused = usize::from(self.block.space.is_quotient && least > 0.0);
        let upper = (self.factor.side.sign() - least).next_up();
        (negative <= excused).then_some(SideProof { lower, upper, rounding })
    }
}
