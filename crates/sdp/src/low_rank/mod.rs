//! The method of multipliers on thin factors of the dual matrices (Burer and Monteiro 2003), for many nodes.
//!
//! The certificate's vectors u and v need only a few columns, so they are sought directly, and the weights are the
//! multipliers of their stretches. A step costs edges × columns, and one sparse solve. Neither end of the bracket can
//! be read off as it is: `recover` makes usable weights of the multipliers, and a copy of the vectors is polished
//! under frozen weights until little stretch is left.

mod descent;
mod iterate;
mod modes;
mod noise;
mod prices;
mod recover;
mod rows;
mod run;
mod selection;
mod setup;
mod side;
mod spectrum;

use iterate::into_cones;
use modes::Modes;
use run::Run;
pub use selection::{Selection, Wanted, select};
use setup::Setup;
pub(crate) use setup::{bytes, seconds};

use crate::dual::Dual;
use crate::ldl::Symbolic;
use crate::pencil::Pencil;
use crate::{Answer, Ending, Goal, Monitor, Program, Report};

/// Starting costs as much as this many steps.
const START_STEPS: f64 = 60.0;
/// Fixed weights get this many steps to settle their λ₂ to this share, before the usual rounds take over.
const FIEDLER_STEPS: usize = 40;
const FIEDLER_SHARE: f64 = 1e-10;

pub(crate) fn solve(program: &Program, pencil: &Pencil, goal: Goal, monitor: &Monitor) -> Answer {
    let setup = Setup::new(program, pencil);
    if !monitor(Report {
        ahead: START_STEPS * setup.step_seconds(pencil, setup.widths),
        ..Report::new(0, 0.0, 1.0)
    }) {
        return Answer::unstarted(program);
    }
    let symbolic = setup.factorised.then(|| pencil.symbolic()).flatten();
    if let Some(answer) = symbolic.as_ref().and_then(|symbolic| fiedler(program, pencil, symbolic)) {
        return answer;
    }
    let run = || Run::start(program, pencil, symbolic.as_ref(), setup, goal, monitor).finish();
    // From inside the pool, sharing out a step costs far less than from outside it.
    if setup.threaded { rayon::scope(|_| run()) } else { run() }
}

/// Where no weight is free and there is no fast side, the slowest mode alone is the best dual point.
fn fiedler(program: &Program, pencil: &Pencil, symbolic: &Symbolic) -> Option<Answer> {
    (program.free == 0 && program.fast.is_none()).then_some(())?;
    let (mut modes, answer) = (Modes::new(pencil, symbolic), Answer::unstarted(program));
    modes.weigh(&pencil.gather(&program.base))?;
    let score = 1.0 - modes.settle(FIEDLER_SHARE, FIEDLER_STEPS)?;
    let slowest = modes.vectors.to_matrix();
    let dual = Dual { factors: into_cones(program, pencil, [slowest.subcols(0, 1); 2]), ..answer.dual };
    Some(Answer { lower: score, upper: score, iterations: 1, ending: Ending::Met, dual, ..answer })
}
