//! Solving and verifying to many digits, with proofs in exact arithmetic.

pub(crate) mod judge;

pub(crate) use crate::solve::digits::{Proven, Task};

use crate::solve::clock::Clock;
use crate::{Network, Options, Result, Solution};

pub(crate) fn solve(network: &Network, options: &Options, digits: u32) -> Result<Solution> {
    let clock = Clock::start(options);
    let task = Task::new(network, options, &clock)?;
    task.require_affordable(digits, task.seconds(digits)?)?;
    task.solution(task.solve(digits)?, digits)
}
