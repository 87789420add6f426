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

use faer::Mat;
use rayon::prelude::*;

use super::cone::ConeState;
use super::linear::Linear;
use super::point::{Point, Steps};
use super::schur::Schur;
use super::threads::Threads;
use crate::Program;
use crate::dual::{Dual, Moments, Penalty};

/// A failed factorisation shortens the step by this factor, at most `RETRIES` times.
const BACKTRACK: f64 = 0.85;
const RETRIES: usize = 30;

pub(super) struct Iterate<'a> {
    program: &'a Program,
    pub(super) point: Point,
    cones: Vec<ConeState<'a>>,
    linear: Linear,
    schur: Schur,
    /// Of the matrices X.
    moments: Moments,
    /// The last step in X.
    last_step: f64,
    threaded: bool,
}

impl<'a> Iterate<'a> {
    /// X is a multiple of I, and s is past every eigenvalue that the starting weights can give.
    pub(super) fn start(program: &'a Program) -> Option<Self> {
        let pinned = program.cones.iter().map(|cone| {
            let mut sums = vec![0.0; cone.size];
            for term in cone.terms.iter().filter(|term| term.variable >= program.free) {
                term.outer()
                    .for_each(|(row, _, value)| sums[row] += (value * program.start[term.variable]).abs());
            }
            sums.into_iter().fold(0.0, f64::max)
        });
        let point = Point { weights: program.start.clone(), s: 1.1 + pinned.fold(0.0, f64::max) };
        let rows: usize = program.cones.iter().map(|cone| cone.size).sum();
        let threads = Threads::for_cones(program);
        let cones = program.cones.iter().map(|cone| ConeState::new(cone, &point, 1.0 / rows as f64, threads));
        let cones: Vec<_> = cones.collect::<Option<_>>()?;
        Some(Self {
            linear: Linear::new(program, &point, 1.0 / rows as f64),
            schur: Schur::new(program),
            moments: Moments::of(program, cones.iter().map(|cone| &cone.x)),
            last_step: 0.0,
            threaded: threads.any,
            program,
            point,
            cones,
        })
    }

    /// `None` if the arithmetic allows no further step. X is then as it was.
    pub(super) fn step(&mut self) -> Option<()> {
        self.each(ConeState::invert);
        let inverse = self.apply(&self.work_moments(), &self.linear.inverse());
        self.schur.factorise(&self.cones, &self.linear)?;

        let predictor = self.direction(vec![0.0; inverse.len()])?;
        let reach = self.linear.predict(&predictor);
        let reach = self
            .each(|cone| cone.predict(&predictor))
            .into_iter()
            .fold(reach, Steps::min)
            .min(Steps { x: 1.0, z: 1.0 });
        let target = self.centring_target(&predictor, reach);

        let second_order = self.apply(&self.work_moments(), self.linear.second_order());
        let corrector = self.direction(
            inverse.iter().zip(second_order).map(|(inverse, second)| target * inverse - second).collect(),
        )?;
        let reach = self.linear.correct(&corrector, target);
        let reach = self.each(|cone| cone.correct(&corrector, target)).into_iter().fold(reach, Steps::min);

        // Short steps are a sign of poor centring, so they stay further from the boundary.
        let fraction = 0.85 + 0.12 * reach.x.min(reach.z).min(1.0);
        self.advance_slack(&corrector, (fraction * reach.z).min(1.0))?;
        self.advance_dual((fraction * reach.x).min(1.0))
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

    /// A(·), from the moments of the cones' part and the values of the linear part.
    fn apply(&self, moments: &Moments, values: &[f64]) -> Vec<f64> {
        let mut applied = moments.stretch[..self.program.free].to_vec();
        self.linear.apply(values, &mut applied);
        applied.push(moments.trace);
        applied
    }

    /// Solves M Δy = `right` − c.
    fn direction(&self, mut right: Vec<f64>) -> Option<Point> {
        *right.last_mut()? -= 1.0;
        self.schur.solve(&mut right);
        right.iter().all(|change| change.is_finite()).then_some(())?;
        let s = right.pop()?;
        right.resize(self.point.weights.len(), 0.0);
        Some(Point { weights: right, s })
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
            + self.linear.gap()
    }

    /// σμ, from how far the predictor would close the gap.
    fn centring_target(&self, predictor: &Point, reach: Steps) -> f64 {
        let gap = self.gap().max(f64::EPSILON);
        let applied = self.apply(&self.moments, self.linear.multipliers());
        let changes = predictor.weights[..self.program.free].iter().chain([&predictor.s]);
        // ⟨X, ΔZ⟩ gives the other inner products: ⟨ΔX, Z⟩ + ⟨X, ΔZ⟩ = −gap, and A(X + ΔX) = c.
        let x_dz: f64 = applied.iter().zip(changes).map(|(applied, change)| applied * change).sum();
        let predicted =
            gap + reach.z * x_dz - reach.x * (gap + x_dz) + reach.x * reach.z * (predictor.s - x_dz);
        let exponent = (3.0 * reach.x.min(reach.z).powi(2)).max(1.0);
        let order =
            self.cones.iter().map(|cone| cone.x.nrows()).sum::<usize>() + self.linear.multipliers().len();
        (predicted / gap).clamp(0.0, 1.0).powf(exponent) * gap / order as f64
    }

    fn advance_slack(&mut self, direction: &Point, mut step: f64) -> Option<()> {
        for _ in 0..RETRIES {
            let point = self.point.moved(step, direction);
            if self.each(|cone| cone.slack.factorise(&point)).into_iter().all(|definite| definite)
                && self.linear.move_slack(&point)
            {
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

    pub(super) fn lower_bound(&self) -> f64 {
        self.moments.bound(self.program, self.linear.multipliers(), Penalty::Rows)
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
