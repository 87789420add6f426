//! Douglas-Rachford splitting with Anderson acceleration, for graphs of few nodes and many edges.
//!
//! An iteration is a few dense products for each block, and at times an eigendecomposition, whatever the number of edges.
//! It needs about a hundred on a graph that mixes fast, and many more on one with clusters.

mod affine;
mod anderson;
mod clip;
mod iterate;

use fdc_problem::share;
use iterate::Iterate;

use crate::pencil::Pencil;
use crate::{Answer, Ending, Failure, Goal, Monitor, Program, Report};

/// The bracket is measured at least this often. That costs about as much as two iterations.
const LONGEST_WAIT: usize = 25;
/// From this many iterations on, it has stalled if the last half of them did not halve the width.
const PATIENCE: usize = 1500;
/// A run ends after this many iterations, even if its width still seems to fall.
const MOST_ITERATIONS: usize = 1_000_000;

/// The mean time of a step. About one in seven finds the eigenvectors afresh.
fn iteration_seconds(program: &Program) -> f64 {
    let block = |size: f64| 8e-11 * size.powi(3) + 2.4e-8 * size * size + 1e-6 * (size + 1.0);
    let blocks: f64 = program.slow_cones().map(|cone| block(cone.size as f64)).sum();
    blocks + 2e-8 * program.free as f64
}

/// `share` is the tolerance over the gap. The iterations for each digit grow as the gap shrinks.
pub(crate) fn seconds(program: &Program, pencil: &Pencil, share: f64) -> f64 {
    let iterations = 10.0 - 8.0 * share.min(0.1).log10() / pencil.gap.powf(1.3);
    iterations * iteration_seconds(program)
}

pub(crate) fn bytes(program: &Program) -> f64 {
    let squares: f64 = program.slow_cones().map(|cone| (cone.size as f64).powi(2)).sum();
    280.0 * squares + 700.0 * program.free as f64
}

/// Keeps the better of each end of the bracket, with the point of the lower one, and gives the iterate's own width.
fn measure(iterate: &Iterate, best: &mut Answer, best_point: &mut Option<Vec<f64>>) -> Option<f64> {
    let point = iterate.dual_point();
    let (primal, lower) = iterate.side_by_side(|| iterate.primal(), || iterate.lower_bound(&point));
    let ((weights, upper), lower) = primal.zip(lower)?;
    if upper < best.upper {
        (best.weights, best.upper) = (weights, upper);
    }
    if lower > best.lower {
        (*best_point, best.lower) = (Some(point), lower);
    }
    Some(upper - lower)
}

pub(crate) fn solve(program: &Program, goal: Goal, monitor: &Monitor) -> Result<Answer, Failure> {
    let is_threaded = program.cones.iter().any(|cone| cone.size >= clip::THREADED);
    crate::pool::enter(is_threaded, || run(program, goal, monitor))
}

fn run(program: &Program, goal: Goal, monitor: &Monitor) -> Result<Answer, Failure> {
    let (mut best, mut point, each) = (Answer::unstarted(program), None, iteration_seconds(program));
    let report = |iterations: usize, lower: f64, upper: f64| Report {
        spent: iterations as f64 * each,
        ahead: 10.0 * each,
        ..Report::new(iterations, lower, upper.min(1.0))
    };
    if !monitor(report(0, 0.0, 1.0)) {
        return Ok(best);
    }
    let mut iterate = Iterate::start(program)?;
    // The width falls in step with the residual, so the last ratio of the two says when to measure again.
    let (mut widths, mut measured, mut ratio) = (vec![1.0], 0, 0.3);
    let ending = loop {
        let iterations = widths.len();
        let Some(residual) = iterate.step(iterations) else { break Ending::Rounding };
        // Between two measurements the width is judged by the residual, or the plan would see no progress.
        let likely = if measured == 0 { best.lower } else { best.lower.max(best.upper - ratio * residual) };
        let go_on = monitor(report(iterations, likely, best.upper));
        let due = ratio * residual <= share::SPLITTING * goal.tolerance.at(best.lower)
            && iterations >= measured + 3;
        if !go_on || due || iterations >= measured + LONGEST_WAIT.min(10 + measured / 2) {
            let Some(width) = measure(&iterate, &mut best, &mut point) else { break Ending::Rounding };
            (measured, ratio) = (iterations, width / residual);
        }
        widths.push(best.width());
        if goal.is_met(best.lower, best.upper, share::SPLITTING) {
            break Ending::Met;
        } else if !go_on {
            break Ending::Told;
        } else if iterations == MOST_ITERATIONS
            || (iterations >= PATIENCE && widths[iterations] >= 0.5 * widths[iterations / 2])
        {
            break Ending::Stalled;
        }
    };
    let factorised = point.and_then(|point| iterate.factorise(&point));
    let (lower, dual) = factorised.map_or((0.0, best.dual), |dual| (best.lower, dual));
    Ok(Answer { lower, dual, iterations: widths.len() - 1, ending, ..best })
}
