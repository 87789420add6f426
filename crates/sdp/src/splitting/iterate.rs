//! One step of Douglas-Rachford splitting for min ‖D‖₂ over the affine set.
//!
//! The state z is split into x + Y, by clipping its eigenvalues at the height that takes `budget` off them in all.
//! Then y is the feasible point nearest to x − Y, and the next state is y + Y. At a fixed point x = y is optimal,
//! and Y is `budget` times the slow side's dual matrix less the fast side's. A rigid fast side is clipped at its own
//! height, and one that is absent is not clipped.

use super::affine::Affine;
use super::anderson::Anderson;
use super::clip::{Clipper, excess};
use crate::dense;
use crate::dual::{Dual, Moments};
use crate::kernels::dot;
use crate::program::{Shift, Side};
use crate::region::{Penalty, Projection};
use crate::{Failure, Program};

/// Y may be off by this share of the residual, while that falls by this share in each of so many steps.
const STALE: f64 = 0.2;
const BRISK: f64 = 0.1;
const PACE_STEPS: usize = 12;

pub(super) struct Iterate<'a> {
    program: &'a Program,
    affine: Affine<'a>,
    anderson: Anderson,
    clipper: Clipper,
    state: Vec<f64>,
    /// The distance from x to y in each step.
    residuals: Vec<f64>,
    /// Y.
    clipped: Vec<f64>,
    budget: f64,
    /// The free weights, and their point y.
    weights: Vec<f64>,
    feasible: Vec<f64>,
    /// The dual residual over the primal, every few steps since the budget last changed.
    imbalances: Vec<f64>,
    /// The weights end a little outside a rigid cone. Where they cannot be scaled into it, they are mixed with the base
    /// weights, whose spectrum has these ends.
    anchor: Option<[f64; 2]>,
}

impl<'a> Iterate<'a> {
    /// Starts from the weights whose D is least in the Frobenius norm.
    pub(super) fn start(program: &'a Program) -> Result<Self, Failure> {
        let affine = Affine::new(program).ok_or_else(Failure::unpaired)?;
        let weights = affine.fit(|place| if place < affine.matrices { affine.origin[place] } else { 0.0 });
        let feasible = affine.point(&weights);
        let rows: usize = affine.blocks.iter().map(|block| block.cone.size).sum();
        let mut iterate = Self {
            anchor: None,
            program,
            anderson: Anderson::default(),
            clipper: Clipper::new(program.fast),
            residuals: Vec::new(),
            state: feasible.clone(),
            clipped: vec![0.0; feasible.len()],
            budget: rows as f64 / 20.0,
            imbalances: Vec::new(),
            affine,
            weights,
            feasible,
        };
        let is_scalable = program.scales(&program.base)[0] == 0.0 && program.region.holds_zero();
        if let Some(fast) = program.fast.filter(|fast| fast.is_rigid() && !is_scalable) {
            let declined = || {
                Failure(
                    "the splitting engine cannot keep a least eigenvalue that leaves so little room".into(),
                )
            };
            iterate.anchor =
                Some(iterate.ends(&program.base).filter(|ends| ends[1] < fast.offset).ok_or_else(declined)?);
        }
        Ok(iterate)
    }

    /// The least and the greatest eigenvalue of L at these weights, off the constant vector.
    fn ends(&self, weights: &[f64]) -> Option<[f64; 2]> {
        let point = self.affine.point(weights);
        let spectra = self.affine.each_block(|block| {
            let mut values = dense::eigenvalues(block.unpack(&point).as_ref())?;
            let distance = |place: &usize| (values[*place] - self.affine.kernel).abs();
            let nearest = (0..values.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            if let Some(place) = nearest.filter(|_| block.cone.kernel.is_some()) {
                values.remove(place);
            }
            Some(values)
        })?;
        Some(
            [f64::max, f64::min]
                .map(|extreme| 1.0 - spectra.iter().flatten().copied().reduce(extreme).unwrap_or(0.0)),
        )
    }

    /// Gives the distance from x to y. `None` if an eigendecomposition fails.
    pub(super) fn step(&mut self, iteration: usize) -> Option<f64> {
        self.clip()?;
        let change =
            self.affine.fit(|place| self.feasible[place] - self.state[place] + 2.0 * self.clipped[place]);
        self.weights.iter_mut().zip(&change).for_each(|(weight, change)| *weight += change);
        self.affine.subtract(&change, &mut self.feasible);
        let image = self.feasible.iter().zip(&self.clipped).map(|(y, clipped)| y + clipped).collect();
        let residual = self.anderson.advance(&mut self.state, image);
        self.residuals.push(residual);
        self.adapt(iteration, residual);
        Some(residual)
    }

    /// How far Y may be off. The slower the residual falls, the further the mixture extrapolates, and magnifies an error.
    fn allowed_error(&self) -> f64 {
        let [then, .., now] = self.residuals[self.residuals.len().saturating_sub(PACE_STEPS + 1)..] else {
            return 0.0;
        };
        let gain = (then / now).ln().max(0.0) / PACE_STEPS as f64;
        now * STALE * (gain / BRISK).min(1.0).powi(2)
    }

    fn clip(&mut self) -> Option<()> {
        let allowed = self.allowed_error();
        if self
            .clipper
            .extrapolate(&self.affine, &self.state, self.budget, allowed, &mut self.clipped)
            .is_none()
        {
            self.clipper.decompose(&self.affine, &self.state, self.budget, &mut self.clipped)?;
        }
        let linear = self.clipped.iter_mut().zip(&self.state).skip(self.affine.matrices);
        for ((clipped, entry), row) in linear.zip(&self.affine.rows) {
            *clipped = if row.is_equation { *entry } else { entry.min(0.0) };
        }
        Some(())
    }

    /// The method is fastest where Y is about as large as y, and where neither of them is much further from
    /// feasible than the other. The first rule serves at the start, and the second once it can be judged.
    fn adapt(&mut self, iteration: usize, residual: f64) {
        let norm = |point: &[f64]| dot(point, point).sqrt();
        let factor = if iteration == 2 || iteration == 5 {
            let [y, clipped] =
                [&self.feasible, &self.clipped].map(|point| norm(&point[..self.affine.matrices]));
            (0.8 * y / clipped).clamp(0.1, 10.0)
        } else if iteration > 5 && iteration.is_multiple_of(3) {
            let stretch: Vec<_> =
                self.stretch_free().iter().zip(&self.clipped).map(|(free, y)| free - y).collect();
            let dual = (norm(&stretch) / residual).clamp(0.05, 0.999);
            self.imbalances.push(dual / (1.0 - dual * dual).sqrt());
            self.settled_imbalance().unwrap_or(1.0)
        } else {
            1.0
        };
        if !(0.75..1.3).contains(&factor) && factor.is_finite() {
            self.budget *= factor;
            self.state =
                self.feasible.iter().zip(&self.clipped).map(|(y, clipped)| y + factor * clipped).collect();
            self.anderson.forget();
            self.imbalances.clear();
        }
    }

    /// The dual residual over the primal, if the last few measurements agree that it is far from 1.
    fn settled_imbalance(&self) -> Option<f64> {
        let last: &[f64; 4] = self.imbalances.last_chunk()?;
        let mean = last.iter().product::<f64>().powf(0.25);
        (!(0.3..2.5).contains(&mean)).then_some(mean.clamp(0.33, 3.0))
    }

    pub(super) fn side_by_side<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.affine.is_threaded() { rayon::join(a, b) } else { (a(), b()) }
    }

    /// Weights that the problem allows, for all variables, and their score, which is infinite if none were found.
    pub(super) fn primal(&self) -> Option<(Vec<f64>, f64)> {
        let program = self.program;
        let mut weights = [&self.weights, &program.base[program.free..]].concat();
        if !matches!(program.region.admit(&mut weights), Projection::Inside) {
            return Some((weights, f64::INFINITY));
        }
        let (ends, scales) =
            (self.ends(&weights)?, if program.is_rigid() { program.scales(&weights) } else { [1.0; 2] });
        if let Some((scale, gap)) = program.best_scale(scales, ends) {
            return Some((weights.into_iter().map(|weight| scale * weight).collect(), 1.0 - gap));
        }
        // The least eigenvalue is concave in the weights, and the greatest convex.
        let (anchor, fast) = self.anchor.zip(program.fast)?;
        let share = (ends[1] - fast.offset) / (ends[1] - anchor[1]);
        let mixed = weights.iter().zip(&program.base).map(|(weight, base)| weight + share * (base - weight));
        Some((mixed.collect(), 1.0 - ends[0] - share * (anchor[0] - ends[0])))
    }

    /// The point that the bound is taken from. Freeing Y of its stretch gives it a negative part, which needs a fast side.
    pub(super) fn dual_point(&self) -> Vec<f64> {
        if self.program.fast.is_some() { self.stretch_free() } else { self.clipped.clone() }
    }

    /// The dual point nearest to Y that leaves no stretch.
    fn stretch_free(&self) -> Vec<f64> {
        let mut dual = self.clipped.clone();
        self.affine.subtract(&self.affine.fit(|place| self.clipped[place]), &mut dual);
        dual
    }

    fn prices(&self, dual: &[f64]) -> Vec<f64> {
        let rooms = &dual[self.affine.matrices..];
        let multipliers = rooms.iter().zip(&self.affine.room_scales).map(|(entry, scale)| -entry * scale);
        self.program.region.prices(&self.affine.rows, multipliers)
    }

    pub(super) fn lower_bound(&self, dual: &[f64]) -> Option<f64> {
        let mut moments = Moments::zero(self.program);
        for block in &self.affine.blocks {
            moments.add_matrix(block.cone, block.unpack(dual).as_ref());
        }
        // The positive and the negative part make up the two sides.
        let spectra = self.affine.each_block(|block| dense::eigenvalues(block.unpack(dual).as_ref()))?;
        let negative: f64 = spectra.iter().flatten().map(|value| (-value).max(0.0)).sum();
        moments.add_trace(Shift::SLOW, negative);
        self.program.fast.into_iter().for_each(|fast| moments.add_trace(fast, negative));
        Some(moments.bound(self.program, &self.prices(dual), Penalty::Rows))
    }

    pub(super) fn factorise(&self, dual: &[f64]) -> Option<Dual> {
        let spectra = self.affine.each_block(|block| dense::eigen(block.unpack(dual).as_ref()))?;
        let sides = &Side::BOTH[..1 + usize::from(self.program.fast.is_some())];
        let factors = spectra.iter().flat_map(|eigen| sides.iter().map(|&side| excess(eigen, side, 0.0)));
        Some(Dual { factors: factors.collect(), prices: self.prices(dual) })
    }
}
