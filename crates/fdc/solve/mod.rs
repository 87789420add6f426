//! The main job: state the problem, reduce it, solve it, and prove the bracket.

pub(crate) mod clock;
pub(crate) mod conflict;
mod cut;
pub(crate) mod digits;
pub(crate) mod doubles;
pub(crate) mod job;
pub(crate) mod run;
pub(crate) mod solution;

use fdc_problem::Rational;
use job::{Aim, Arithmetic, Job};

use crate::{Network, Options, Result, Solution};

/// Finds the fastest weights, and proves how close to the optimum they are.
///
/// Stopping short of the tolerance is a [`Status`](crate::Status), and so are limits that conflict. A problem that would not fit in memory is an error.
pub fn solve(network: &Network, options: &Options) -> Result<Solution> {
    if options.digits.is_some() {
        solve_in::<Rational>(network, options)
    } else {
        solve_in::<f64>(network, options)
    }
}

fn solve_in<N: Arithmetic>(network: &Network, options: &Options) -> Result<Solution> {
    let job = Job::<N>::new(network, options, &options.pins)?;
    Ok(job.solution(&N::solve(&job, Aim::TOLERANCE)?))
}
