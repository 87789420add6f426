//! One cone's share of an iteration. It holds three dense matrices, and forms no dense product.

use faer::Mat;

use super::panel::{self, Job};
use super::point::{Point, Steps};
use super::slack::Slack;
use crate::lanczos::{self, Effort, Eigenproblem};
use crate::program::Cone;
use crate::{cholesky, dense, kernels};

/// Step lengths get this effort, since the next factorisation confirms them. A dense pencil gets less, because
/// each step is a pass over memory.
const CHEAP: Effort = Effort { least_steps: 10, most_steps: 40, settled: 1e-3 };
const COSTLY: Effort = Effort { least_steps: 6, most_steps: 30, settled: 4e-3 };

pub(super) struct ConeState<'a> {
    pub(super) cone: &'a Cone,
    pub(super) slack: Slack<'a>,
    pub(super) x: Mat<f64>,
    /// The lower Cholesky factor of X.
    factor: Mat<f64>,
    /// Z⁻¹ after `invert`, the second-order term K after `predict`, and ΔX after `correct`.
    pub(super) work: Mat<f64>,
    threaded: bool,
}

/// The longest step along a direction whose least eigenvalue, relative to the point, is this.
fn reach(least: f64) -> f64 {
    if least < 0.0 { -1.0 / least } else { f64::INFINITY }
}

impl<'a> ConeState<'a> {
    pub(super) fn new(cone: &'a Cone, point: &Point, diagonal: f64, threaded: bool) -> Option<Self> {
        let mut slack = Slack::new(cone)?;
        slack.factorise(point).then_some(())?;
        let scaled_identity =
            |value| Mat::from_fn(cone.size, cone.size, |i, j| if i == j { value } else { 0.0 });
        let (x, factor, work) =
            (scaled_identity(diagonal), scaled_identity(diagonal.sqrt()), scaled_identity(0.0));
        Some(Self { cone, slack, x, factor, work, threaded })
    }

    /// Sets X to scale·FFᵀ + μ·Z⁻¹, with F centred, and tells whether that is definite.
    pub(super) fn warm(&mut self, factor: &Mat<f64>, scale: f64, mu: f64) -> bool {
        let mut factor = factor.clone();
        if let Some(q) = &self.cone.kernel {
            for col in 0..factor.ncols() {
                let along = kernels::dot(factor.col_as_slice(col), q);
                factor.col_as_slice_mut(col).iter_mut().zip(q).for_each(|(entry, q)| *entry -= along * q);
            }
        }
        self.invert();
        self.factor.fill(0.0);
        dense::add_outer(&mut self.factor, scale, factor.as_ref());
        for (row, col) in (0..self.cone.size).flat_map(|col| (col..factor.nrows()).map(move |row| (row, col)))
        {
            self.factor[(row, col)] += mu * self.work[(row, col)];
            (self.x[(row, col)], self.x[(col, row)]) = (self.factor[(row, col)], self.factor[(row, col)]);
        }
        cholesky::factorise(&mut self.factor)
    }

    /// qᵀXq. The kernel q stays an eigenvector of X, so one column gives it.
    pub(super) fn kernel_moment(&self) -> f64 {
        self.cone.kernel.as_ref().map_or(0.0, |q| kernels::dot(self.x.col_as_slice(0), q) / q[0])
    }

    /// Adds A(X·Z⁻¹), which is what a unit of ease takes off the right side of Newton's equations. The work matrix must
    /// hold Z⁻¹.
    pub(super) fn add_ease(&self, applied: &mut [f64]) {
        let free = applied.len() - 1;
        for term in self.cone.terms.iter().take_while(|term| term.variable < free) {
            let product = |(row, col, value): (usize, usize, f64)| {
                value * kernels::dot(self.x.col_as_slice(row), self.work.col_as_slice(col))
            };
            applied[term.variable] += self.cone.side.sign() * term.outer().map(product).sum::<f64>();
        }
    }

    fn solve(&mut self, job: Job) {
        panel::solve(&self.slack, &self.x, &mut self.work, job, self.threaded);
    }

    pub(super) fn invert(&mut self) {
        self.solve(Job::Invert);
    }

    pub(super) fn predict(&mut self, direction: &Point) -> Steps {
        self.slack.set_direction(direction);
        self.solve(Job::Predict);
        kernels::finish_direction(&mut self.work, &self.x);
        let (least, greatest) = lanczos::extremes(&self.slack, self.slack.whitened_noise(), CHEAP);
        // On the central path X⁻¹ΔX = −I − Z⁻¹ΔZ. That is close enough to choose σ, and needs no dense pass.
        let steps = Steps { x: reach(-1.0 - greatest), z: reach(least) };
        self.solve(Job::SecondOrder);
        steps
    }

    /// Turns ΔX into this share of its second-order term.
    pub(super) fn second_order(&mut self, share: f64) {
        self.solve(Job::SecondOrder);
        self.work *= faer::Scale(share);
    }

    pub(super) fn correct(&mut self, direction: &Point, target: f64) -> Steps {
        self.slack.set_direction(direction);
        self.solve(Job::Correct { target });
        kernels::finish_direction(&mut self.work, &self.x);
        let (least, _) = lanczos::extremes(&self.slack, self.slack.whitened_noise(), CHEAP);
        let start = kernels::lower_times(&self.factor, false, &lanczos::noise(self.cone.size));
        Steps { x: reach(lanczos::extremes(self, start, COSTLY).0), z: reach(least) }
    }

    /// Factorises X + step·ΔX, and tells whether it is definite.
    pub(super) fn factorise_at(&mut self, step: f64) -> bool {
        for col in 0..self.cone.size {
            let moved = self.x.col_as_slice(col)[col..].iter().zip(&self.work.col_as_slice(col)[col..]);
            self.factor.col_as_slice_mut(col)[col..]
                .iter_mut()
                .zip(moved)
                .for_each(|(entry, (x, dx))| *entry = x + step * dx);
        }
        cholesky::factorise(&mut self.factor)
    }

    pub(super) fn advance(&mut self, step: f64) {
        for col in 0..self.cone.size {
            self.x
                .col_as_slice_mut(col)
                .iter_mut()
                .zip(self.work.col_as_slice(col))
                .for_each(|(x, dx)| *x += step * dx);
        }
    }
}

/// The pencil (ΔX, X).
impl Eigenproblem for ConeState<'_> {
    fn change(&self, vector: &[f64]) -> Vec<f64> {
        kernels::lower_times(&self.work, true, vector)
    }

    fn solve(&self, vector: &mut [f64]) {
        kernels::cholesky_solve(&self.factor, vector);
    }
}
