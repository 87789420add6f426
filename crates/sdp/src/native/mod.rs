//! A primal-dual interior-point method: the HKM direction with Mehrotra's corrector.
//!
//! The slack Z is a sparse function of the weights, and stays exactly feasible. So the only cubic work
//! in an iteration is a Cholesky factorisation of each dual matrix X, and one of the Schur matrix.

mod cone;
mod dense;
mod iterate;
mod lanczos;
mod lanes;
mod ldl;
mod linear;
mod panel;
mod schur;
mod slack;

use iterate::Iterate;

use crate::dual::Dual;
use crate::{Answer, Failure, Monitor, Program, Progress, Tolerance};

/// The share of the tolerance at which to stop. The rest pays for a narrower certificate.
const SHARE: f64 = 0.7;
const MOST_ITERATIONS: usize = 120;
/// This many iterations that barely narrow the bracket are a stall.
const PATIENCE: usize = 6;
/// Before the bracket is this narrow, a dual point that is lost will soon be bettered.
const ENDGAME: f64 = 1e-4;

/// For cones of these sizes and numbers of terms. Fitted to random geometric graphs of 3 to 1,000 nodes.
pub(crate) fn seconds(cones: impl Iterator<Item = (usize, usize)>, variables: usize) -> f64 {
    let cholesky = |size: f64| 2e-10 * size.powi(3);
    let cone = |size: f64, terms: f64| {
        cholesky(size) + 6e-7 * size * size + 3e-5 * (size + 1.0) + 5e-8 * terms * terms
    };
    cones.map(|(size, terms)| cone(size as f64, terms as f64)).sum::<f64>() + cholesky(variables as f64)
}

pub(crate) fn bytes(program: &Program) -> f64 {
    let squares: f64 = program.cones.iter().map(|cone| (cone.size as f64).powi(2)).sum();
    8.0 * (4.0 * squares + (program.free as f64).powi(2))
}

/// The best of each end of the bracket so far.
struct Best {
    weights: Vec<f64>,
    upper: f64,
    lower: f64,
    /// The dual point of `lower`, once the iterate has left it for a worse one.
    left_behind: Option<Dual>,
}

impl Best {
    fn width(&self) -> f64 {
        self.upper - self.lower
    }

    fn update(&mut self, iterate: &Iterate) {
        let lower = iterate.lower_bound();
        if lower >= self.lower || self.width() > ENDGAME {
            (self.lower, self.left_behind) = (lower, None);
        } else {
            self.left_behind.get_or_insert_with(|| iterate.previous_dual());
        }
        if iterate.point.s < self.upper {
            self.upper = iterate.point.s;
            self.weights.clone_from(&iterate.point.weights);
        }
    }
}

pub(crate) fn solve(program: &Program, goal: Tolerance, monitor: &Monitor) -> Result<Answer, Failure> {
    let mut iterate =
        Iterate::start(program).ok_or_else(|| Failure("the native engine found no starting point".into()))?;
    let mut best =
        Best { weights: program.start.clone(), upper: iterate.point.s, lower: 0.0, left_behind: None };
    let mut widths = vec![best.width()];
    loop {
        let iterations = widths.len() - 1;
        let stalled = iterations >= PATIENCE
            && best.width() < ENDGAME
            && best.width() > 0.8 * widths[iterations - PATIENCE];
        let solved = best.width() <= SHARE * goal.at(best.lower).max(f64::EPSILON);
        let go_on = monitor(Progress { iterations, width: best.width() });
        if solved || stalled || !go_on || iterations == MOST_ITERATIONS || iterate.step().is_none() {
            let dual = best.left_behind.unwrap_or_else(|| iterate.into_dual());
            return Ok(Answer { weights: best.weights, objective: best.upper, iterations, dual });
        }
        best.update(&iterate);
        widths.push(best.width());
    }
}
