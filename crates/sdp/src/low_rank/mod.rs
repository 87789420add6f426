//! The method of multipliers on thin factors of the dual matrices (Burer and Monteiro 2003), for many nodes.
//!
//! The certificate's vectors u and v need only a few columns, so they are sought directly, and the weights are the
//! multipliers of their stretches. A step costs edges × columns, and one sparse solve. Neither end of the bracket can
//! be read off as it is: `recover` makes usable weights of the multipliers, and a copy of the vectors is polished
//! under frozen weights until little stretch is left.

mod calm;
mod descent;
mod fiedler;
mod iterate;
mod modes;
mod noise;
mod pack;
mod prices;
mod recover;
mod rows;
mod run;
mod selection;
mod setup;
mod side;
mod spectrum;
mod sweeps;

use run::Run;
pub use selection::{Selection, Wanted, select};
use setup::Setup;
pub(crate) use setup::bytes;

use crate::pencil::Pencil;
use crate::{Answer, Goal, Monitor, Program, Report};

/// After this many steps, the weights are within a few percent.
const ROUGH_STEPS: f64 = 300.0;

/// The estimated time to this `share` of the gap, by the quicker way.
pub(crate) fn seconds(program: &Program, pencil: &Pencil, share: f64) -> f64 {
    setup::seconds(program, pencil, share).min(fiedler::seconds(program, pencil))
}

/// The estimated time to an answer that is worth starting from.
pub(crate) fn rough_seconds(program: &Program, pencil: &Pencil, share: f64) -> f64 {
    let setup = Setup::new(program, pencil, share);
    ROUGH_STEPS * setup.step_seconds(pencil, setup.widths)
}

pub(crate) fn solve(
    program: &Program,
    pencil: &Pencil,
    least_work: f64,
    goal: Goal,
    monitor: &Monitor,
) -> Answer {
    let setup = Setup::new(program, pencil, goal.share_of(pencil.gap));
    if !monitor(Report {
        ahead: run::START_STEPS * setup.step_seconds(pencil, setup.widths),
        ..Report::new(0, 0.0, 1.0)
    }) {
        return Answer::unstarted(program);
    }
    let is_quicker =
        fiedler::seconds(program, pencil) < setup::seconds(program, pencil, goal.share_of(pencil.gap));
    if let Some(answer) = is_quicker.then(|| fiedler::solve(program, pencil, goal, monitor)).flatten() {
        return answer;
    }
    let symbolic = setup.factorised.then(|| pencil.symbolic()).flatten();
    let run = || Run::start(program, pencil, symbolic.as_ref(), setup, goal, monitor).finish(least_work);
    crate::pool::enter(setup.threaded, run)
}
