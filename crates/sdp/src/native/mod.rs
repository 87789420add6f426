//! A primal-dual interior-point method: the HKM direction with Mehrotra's corrector.
//!
//! The slack Z is a sparse function of the weights, and stays exactly feasible. So the only cubic work
//! in an iteration is a Cholesky factorisation of each dual matrix X, and one of the Schur matrix.

mod cone;
mod iterate;
mod ldl;
mod linear;
mod panel;
mod point;
mod schur;
mod slack;
mod start;

use fdc_graph::Network;
use fdc_problem::share;
use iterate::Iterate;

use crate::dual::Dual;
use crate::{Answer, Ending, Failure, Goal, Monitor, Program, Report};

const MOST_ITERATIONS: usize = 120;
/// This many iterations that barely narrow the bracket are a stall.
const PATIENCE: usize = 6;
/// Before the bracket of a feasible point is this narrow, a dual point that is lost will soon be bettered.
const ENDGAME: f64 = 1e-4;

/// The usual number of iterations.
const ITERATIONS: f64 = 14.0;
/// An iteration has at most this many more correctors. One costs about this share of an iteration's work on the cones, and
/// together they may cost as much as its work on the Schur matrix.
const MOST_CORRECTORS: usize = 4;
const A_CORRECTOR: f64 = 0.5;

pub(crate) fn seconds(program: &Program) -> f64 {
    work(program).iter().sum()
}

/// The estimated time of an interior-point solve of the whole network.
pub fn unreduced_seconds(network: &Network) -> f64 {
    estimate([(network.node_count(), network.edge_count()); 2].into_iter(), network.edge_count()).iter().sum()
}

fn work(program: &Program) -> [f64; 2] {
    estimate(program.cones.iter().map(|cone| (cone.size, cone.terms.len())), program.free)
}

/// The seconds spent on the cones, and on the Schur matrix, from each cone's size and number of terms. It was fitted to
/// random geometric graphs of 3 to 1,000 nodes.
fn estimate(cones: impl Iterator<Item = (usize, usize)>, variables: usize) -> [f64; 2] {
    let cholesky = |size: f64| 7e-11 * size.powi(3);
    cones.map(|(size, terms)| (size as f64, terms as f64)).fold(
        [0.0, cholesky(variables as f64)],
        |[own, schur], (size, terms)| {
            [own + cholesky(size) + 3e-7 * size * size + 2e-5 * (size + 1.0), schur + 1.5e-8 * terms * terms]
        },
    )
}

pub(crate) fn bytes(program: &Program) -> f64 {
    let squares: f64 = program.cones.iter().map(|cone| (cone.size as f64).powi(2)).sum();
    8.0 * (4.0 * squares + (program.free as f64).powi(2))
}

/// Whether the program is large enough for threads to pay.
fn is_threaded(program: &Program) -> bool {
    program.free >= 150 || program.cones.iter().any(|cone| cone.size >= 40)
}

/// Keeps the better lower bound, and its dual point once the iterate has left that. `width` is the last bracket's.
fn keep_lower(iterate: &Iterate, best: &mut Answer, left_behind: &mut Option<Dual>, width: f64) {
    let lower = iterate.lower_bound();
    if lower >= best.lower || (width > ENDGAME && iterate.is_feasible()) {
        (best.lower, *left_behind) = (lower, None);
    } else {
        left_behind.get_or_insert_with(|| iterate.previous_dual());
    }
}

fn keep_upper(iterate: &mut Iterate, best: &mut Answer) {
    if let Some(point) = iterate.upper_bound().filter(|point| point.s < best.upper) {
        (best.weights, best.upper) = (point.weights, point.s);
    }
}

fn extra_correctors(program: &Program) -> usize {
    let [cones, schur] = work(program);
    ((schur / (A_CORRECTOR * cones)) as usize).min(MOST_CORRECTORS)
}

/// Whether it could start from another engine's answer.
pub(crate) fn can_start_warm(program: &Program) -> bool {
    !program.is_rigid() && !program.region.sums.iter().any(|sum| sum.is_equation())
}

/// Whether this answer is near enough to start from.
pub(crate) fn can_start_from(program: &Program, earlier: &Answer) -> bool {
    can_start_warm(program) && earlier.lower > 0.0 && earlier.width() < 1.0 - earlier.lower
}

/// It starts from the `earlier` answer of another engine, if there is one.
pub(crate) fn solve(
    program: &Program,
    earlier: Option<&Answer>,
    goal: Goal,
    monitor: &Monitor,
) -> Result<Answer, Failure> {
    crate::pool::enter(is_threaded(program), || run(program, earlier, goal, monitor))
}

fn run(
    program: &Program,
    earlier: Option<&Answer>,
    goal: Goal,
    monitor: &Monitor,
) -> Result<Answer, Failure> {
    let each = seconds(program) / ITERATIONS;
    let goes_on = |iterations: usize, lower: f64, upper: f64| {
        monitor(Report {
            spent: iterations as f64 * each,
            ahead: 2.0 * each,
            ..Report::new(iterations, lower, upper)
        })
    };
    if !goes_on(0, 0.0, 1.0) {
        return Ok(Answer::unstarted(program));
    }
    let mut iterate = earlier
        .and_then(|earlier| Iterate::warm(program, earlier))
        .or_else(|| Iterate::cold(program))
        .ok_or_else(|| Failure("the native engine found no starting point".into()))?;
    let mut best = Answer::unstarted(program);
    let (mut widths, mut left_behind) = (vec![best.width()], None);
    let ending = loop {
        if iterate.step().is_none() {
            break Ending::Rounding;
        }
        keep_lower(&iterate, &mut best, &mut left_behind, widths[widths.len() - 1]);
        // Weights that are still eased must be projected, which is dear, so that waits until they could meet the goal.
        if iterate.is_feasible() || goal.is_met(best.lower, iterate.point.s, 1.0) {
            keep_upper(&mut iterate, &mut best);
        }
        let (iterations, upper) = (widths.len(), best.upper.min(iterate.point.s));
        widths.push((upper - best.lower).abs());
        let go_on = goes_on(iterations, best.lower, upper.max(best.lower));
        if goal.is_met(best.lower, best.upper, share::NATIVE) {
            break Ending::Met;
        } else if !go_on {
            break Ending::Told;
        } else if iterations == MOST_ITERATIONS || is_stalled(&widths) {
            break Ending::Stalled;
        }
    };
    if ending != Ending::Met {
        keep_upper(&mut iterate, &mut best);
    }
    let dual = left_behind.unwrap_or_else(|| iterate.into_dual());
    Ok(Answer { iterations: widths.len() - 1, ending, dual, ..best })
}

fn is_stalled(widths: &[f64]) -> bool {
    let last: Option<&[f64; PATIENCE + 1]> = widths.last_chunk();
    last.is_some_and(|last| last[PATIENCE] < ENDGAME && last[PATIENCE] > 0.8 * last[0])
}
