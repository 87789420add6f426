//! One iteration: predict, correct, step.
//!
//! With y the weights and s, Z = C + Σ yᵢAᵢ, and A(X) the vector of ⟨Aᵢ, X⟩, the optimality conditions are
//! A(X) = c and XZ = μI. Newton's equations for them, with ΔZ = Σ ΔyᵢAᵢ, are
//!
//! ```text
//! M Δy = σμ·A(Z⁻¹) − A(K) − c,        Mᵢⱼ = ⟨Aᵢ, X Aⱼ Z⁻¹⟩,
//! ΔX   = σμ·Z⁻¹ − X − sym(Z⁻¹ ΔZ X + K).
//! ```
//!
//! The predictor has σ = 0 and K = 0. The corrector takes K = Z⁻¹ ΔZ ΔX from the predictor.
//!
//! Where the start does not keep a rigid cone or a linear constraint, that is eased, and ΔZ also takes the ease away.

use faer::Mat;
use fdc_problem::EASING;
use rayon::prelude::*;

use super::cone::ConeState;
use super::linear::{Drift, Linear};
use super::point::{Point, Steps};
use super::schur::Schur;
use crate::Program;
use crate::dual::{Dual, Moments};
use crate::program::{Cone, Shift};
use crate::region::{Penalty, Projection};

/// A failed factorisation shortens the step by this factor, at most `RETRIES` times.
const BACKTRACK: f64 = 0.85;
const RETRIES: usize = 30;
/// The pulls of the equations are corrected this many times for each direction.
const TIGHTENINGS: usize = 2;
/// The corrector keeps σ to this power of each ease. An ease that fell far faster than μ would drive up the multipliers
/// of limits that have no interior.
const EASE_POWER: f64 = 2.0;
/// A further corrector aims at a step that is longer by this. After a step this long, it aims at that share of σ.
const AMBITION: f64 = 0.3;
const FULL_STEP: f64 = 0.9;
const BOLDER: f64 = 0.25;
/// None is tried after a step that leaves this share of μ, since no step goes more than 97% of the way.
const NO_ROOM: f64 = 0.05;

pub(super) struct Iterate<'a> {
    program: &'a Program,
    pub(super) point: Point,
    cones: Vec<ConeState<'a>>,
    linear: Linear<'a>,
    schur: Schur,
    /// Of the matrices X.
    moments: Moments,
    /// The last step in X.
    last_step: f64,
    threaded: bool,
}

/// A(Z⁻¹), and what a unit of ease takes off the right side.
struct RightSides {
    inverse: Vec<f64>,
    eased: Vec<f64>,
}

/// A corrector's direction, how far it may go, and the share of μ that it aims at.
struct Course {
    direction: Point,
    reach: Steps,
    sigma: f64,
}

impl Course {
    /// Short steps are a sign of poor centring, so they stay further from the boundary.
    fn steps(&self) -> Steps {
        let fraction = 0.85 + 0.12 * self.reach.x.min(self.reach.z).min(1.0);
        Steps { x: (fraction * self.reach.x).min(1.0), z: (fraction * self.reach.z).min(1.0) }
    }

    /// About the share of μ that the steps leave.
    fn remainder(&self) -> f64 {
        let Steps { x, z } = self.steps();
        1.0 - x.midpoint(z) * (1.0 - self.sigma)
    }
}

impl<'a> Iterate<'a> {
    pub(super) fn new(
        program: &'a Program,
        linear: Linear<'a>,
        point: Point,
        cones: Vec<ConeState<'a>>,
    ) -> Self {
        Self {
            schur: Schur::new(program),
            moments: Moments::of(program, cones.iter().map(|cone| &cone.x)),
            last_step: 0.0,
            threaded: super::is_threaded(program),
            program,
            linear,
            point,
            cones,
        }
    }

    /// `None` if the arithmetic allows no further step. X is then as it was.
    pub(super) fn step(&mut self) -> Option<()> {
        self.each(ConeState::invert);
        let sides = RightSides { inverse: self.apply(&self.work_moments()), eased: self.eased() };
        self.schur.factorise(&self.cones, &mut self.linear)?;

        self.linear.aim(None);
        let predictor = self.direction(vec![0.0; sides.inverse.len()], &sides.eased, 0.0)?;
        let (reach, drift) = self.linear.predict(&predictor);
        let reach = self
            .each(|cone| cone.predict(&predictor))
            .into_iter()
            .fold(reach, Steps::min)
            .min(Steps { x: 1.0, z: 1.0 });
        let (sigma, mu) = self.centring(&predictor, reach, drift);

        let mut course = self.correct(&sides, sigma, mu)?;
        for _ in 0..super::extra_correctors(self.program) {
            match self.correct_again(&sides, &course, mu) {
                Some(better) => course = better,
                None => break,
            }
        }
        let Steps { x, z } = course.steps();
        self.advance_slack(&course.direction, z)?;
        self.advance_dual(x)
    }

    /// The work matrices and the linear constraints must hold the second-order terms.
    fn correct(&mut self, RightSides { inverse, eased }: &RightSides, sigma: f64, mu: f64) -> Option<Course> {
        let (target, kept) = (sigma * mu, sigma.powf(EASE_POWER));
        self.linear.aim(Some((target, kept)));
        let second_order = self.apply(&self.work_moments());
        let right = inverse.iter().zip(second_order).map(|(inverse, second)| target * inverse - second);
        let direction = self.direction(right.collect(), eased, kept)?;
        let reach = self.linear.correct(&direction);
        let reach = self.each(|cone| cone.correct(&direction, target)).into_iter().fold(reach, Steps::min);
        Some(Course { direction, reach, sigma })
    }

    /// Takes the second-order terms from a corrector, and corrects again. It changes nothing unless that gains.
    fn correct_again(&mut self, sides: &RightSides, last: &Course, mu: f64) -> Option<Course> {
        (last.remainder() > NO_ROOM).then_some(())?;
        let (linear, works) = (self.linear.clone(), self.each(|cone| cone.work.clone()));
        let step = last.reach.x.min(last.reach.z);
        let share = (step + AMBITION).min(1.0);
        self.each(|cone| cone.second_order(share));
        self.linear.second_order(&last.direction, share);
        let sigma = if step > FULL_STEP { BOLDER * last.sigma } else { last.sigma };
        let next = self.correct(sides, sigma, mu).filter(|next| next.remainder() < last.remainder());
        if next.is_none() {
            self.linear = linear;
            self.cones.iter_mut().zip(works).for_each(|(cone, work)| cone.work = work);
        }
        next
    }

    fn each<T: Send>(&mut self, job: impl Fn(&mut ConeState<'a>) -> T + Sync + Send) -> Vec<T> {
        if self.threaded {
            self.cones.par_iter_mut().with_max_len(1).map(job).collect()
        } else {
            self.cones.iter_mut().map(job).collect()
        }
    }

    fn work_moments(&self) -> Moments {
        Moments::of(self.program, self.cones.iter().map(|cone| &cone.work))
    }

    /// The cones' part of A(·), from their moments.
    fn apply(&self, moments: &Moments) -> Vec<f64> {
        [&moments.stretch[..self.program.free], &[moments.trace]].concat()
    }

    /// The cones that the point's ease is added to, while it has one.
    fn eased_cones(&self) -> impl Iterator<Item = &ConeState<'a>> {
        self.cones.iter().filter(|state| state.cone.shift.is_rigid() && self.point.ease > 0.0)
    }

    /// A(X·Z⁻¹), over those cones.
    fn eased(&self) -> Vec<f64> {
        let mut applied = vec![0.0; self.program.free + 1];
        self.eased_cones().for_each(|cone| cone.add_ease(&mut applied));
        applied
    }

    fn eased_trace(&self) -> f64 {
        self.eased_cones().map(|cone| cone.x.diagonal().column_vector().sum()).sum()
    }

    /// Solves M Δy = `right` − c, with the pulls of the linear constraints, for a direction that keeps this share of the ease.
    fn direction(&mut self, mut right: Vec<f64>, eased: &[f64], kept: f64) -> Option<Point> {
        let ease = (kept - 1.0) * self.point.ease;
        right.iter_mut().zip(eased).for_each(|(right, eased)| *right -= ease * eased);
        *right.last_mut()? -= 1.0;
        let mut tightenings = 0..TIGHTENINGS;
        loop {
            let mut changes = right.clone();
            self.linear.apply_pulls(&mut changes);
            self.schur.solve(&mut changes);
            changes.iter().all(|change| change.is_finite()).then_some(())?;
            let s = changes.pop()?;
            changes.resize(self.point.weights.len(), 0.0);
            let direction = Point { weights: changes, s, ease };
            if tightenings.next().is_none() || !self.linear.tighten(&direction) {
                return Some(direction);
            }
        }
    }

    /// ⟨X, Z⟩.
    fn gap(&self) -> f64 {
        let stretch: f64 = self
            .moments
            .stretch
            .iter()
            .zip(&self.point.weights)
            .map(|(stretch, weight)| stretch * weight)
            .sum();
        let kernels: f64 = self.cones.iter().map(ConeState::kernel_moment).sum();
        stretch + self.point.s * self.moments.trace - self.moments.signed_trace
            + 2.0 * kernels
            + self.point.ease * self.eased_trace()
            + self.linear.gap()
    }

    /// σ and μ. The first comes from how far the predictor would close the gap.
    fn centring(&self, predictor: &Point, reach: Steps, drift: Drift) -> (f64, f64) {
        let (gap, mut applied) = (self.gap().max(f64::EPSILON), self.apply(&self.moments));
        self.linear.apply_multipliers(&mut applied);
        let changes = predictor.weights[..self.program.free].iter().chain([&predictor.s]);
        // ⟨X, ΔZ⟩ gives the other inner products: ⟨ΔX, Z⟩ + ⟨X, ΔZ⟩ = −gap, and A(X + ΔX) = c.
        let eased = predictor.ease * self.eased_trace();
        let x_dz = applied.iter().zip(changes).map(|(applied, change)| applied * change).sum::<f64>()
            + drift.now
            + eased;
        let dx_dz = predictor.s + drift.after + eased - x_dz;
        let predicted = gap + reach.z * x_dz - reach.x * (gap + x_dz) + reach.x * reach.z * dx_dz;
        let exponent = (3.0 * reach.x.min(reach.z).powi(2)).max(1.0);
        let order = self.cones.iter().map(|cone| cone.x.nrows()).sum::<usize>() + self.linear.order();
        ((predicted / gap).clamp(0.0, 1.0).powf(exponent), gap / order as f64)
    }

    /// Factorises each slack at this point, and tells whether all are definite.
    fn factorise(&mut self, point: &Point) -> bool {
        self.each(|cone| cone.slack.factorise(point)).into_iter().all(|definite| definite)
    }

    fn advance_slack(&mut self, direction: &Point, mut step: f64) -> Option<()> {
        for _ in 0..RETRIES {
            let point = self.point.moved(step, direction);
            if self.factorise(&point) && self.linear.move_slack(&point, step) {
                self.point = point;
                return Some(());
            }
            step *= BACKTRACK;
        }
        None
    }

    fn advance_dual(&mut self, mut step: f64) -> Option<()> {
        for _ in 0..RETRIES {
            if self.each(|cone| cone.factorise_at(step)).into_iter().all(|definite| definite) {
                self.each(|cone| cone.advance(step));
                self.linear.advance(step);
                self.moments = Moments::of(self.program, self.cones.iter().map(|cone| &cone.x));
                self.last_step = step;
                return Some(());
            }
            step *= BACKTRACK;
        }
        None
    }

    /// The checker centres the vectors, so the part of X along the constant vector must not count.
    pub(super) fn lower_bound(&self) -> f64 {
        let mut moments = self.moments.clone();
        moments.add_trace(Shift::SLOW, -self.cones.iter().map(ConeState::kernel_moment).sum::<f64>());
        moments.bound(self.program, &self.linear.prices(0.0), Penalty::Rows)
    }

    /// Whether the point keeps every limit as it stands.
    pub(super) fn is_feasible(&self) -> bool {
        self.linear.is_kept() && self.point.ease == 0.0
    }

    /// Weights near the point's that keep every limit, and an s that they reach.
    pub(super) fn upper_bound(&mut self) -> Option<Point> {
        let (program, mut point) = (self.program, self.point.clone());
        if self.is_feasible() {
            return Some(point);
        }
        matches!(program.region.admit(&mut point.weights), Projection::Inside).then_some(())?;
        let moves = point.moved(-1.0, &self.point).weights;
        point.s += program.slow_cones().map(|cone| reach_of(cone, 0, &moves)).fold(0.0, f64::max);
        if program.is_rigid() {
            point.ease = EASING / 2.0;
            let is_kept = self.factorise(&point);
            self.factorise(&self.point.clone());
            is_kept.then_some(())?;
        }
        Some(point)
    }

    /// The dual point before the last step.
    pub(super) fn previous_dual(&self) -> Dual {
        let back = |cone: &ConeState| {
            Mat::from_fn(cone.x.nrows(), cone.x.ncols(), |i, j| {
                cone.x[(i, j)] - self.last_step * cone.work[(i, j)]
            })
        };
        Dual::of_matrices(self.cones.iter().map(back).collect(), self.linear.prices(-self.last_step))
    }

    pub(super) fn into_dual(self) -> Dual {
        drop(self.schur);
        Dual::of_matrices(self.cones.into_iter().map(|cone| cone.x).collect(), self.linear.prices(0.0))
    }
}

/// A bound, by Gershgorin's theorem, on the eigenvalues that the variables from `first` on give a cone at these weights.
pub(super) fn reach_of(cone: &Cone, first: usize, weights: &[f64]) -> f64 {
    let mut sums = vec![0.0; cone.size];
    for term in cone.terms.iter().filter(|term| term.variable >= first) {
        term.outer().for_each(|(row, _, value)| sums[row] += (value * weights[term.variable]).abs());
    }
    sums.into_iter().fold(0.0, f64::max)
}
