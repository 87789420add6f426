//! The method of multipliers on thin factors of the dual matrices (Burer and Monteiro 2003), for many nodes.
//!
//! The certificate's vectors u and v need only a few columns, so they are sought directly, and the weights are the
//! multipliers of their stretches. A step costs edges × columns, and one sparse solve. Neither end of the bracket can
//! be read off as it is: `recover` makes usable weights of the multipliers, and a copy of the vectors is polished
//! under frozen weights until little stretch is left.

mod descent;
mod iterate;
mod noise;
mod prices;
mod recover;
mod rows;
mod run;
mod setup;
mod side;
mod spectrum;

use run::Run;
use setup::Setup;

use crate::pencil::Pencil;
use crate::{Answer, Goal, Monitor, Program, Report};

/// `share` is the tolerance over the gap. Fitted to roads, grids, meshes, trees and social networks.
pub(crate) fn seconds(program: &Program, pencil: &Pencil, share: f64) -> f64 {
    let setup = Setup::new(program, pencil);
    // The smaller the gap, the more of the error lies in a few smooth modes, which are soon put right.
    // Under a ten-thousandth of the gap, it gains slowly on any graph.
    let steps = 400.0 + (2.0 + 40.0 * pencil.gap.sqrt()) / share.powf(0.6) + (1e-2 / share).powi(2) / 6.0;
    steps * setup.step_seconds(pencil, setup.widths)
}

pub(crate) fn bytes(program: &Program, pencil: &Pencil) -> f64 {
    let setup = Setup::new(program, pencil);
    let factors = if setup.factorised { 30.0 * pencil.fill } else { 0.0 };
    // The rank may double.
    let quads = 2.0 * (setup.widths[0] + setup.widths[1]) as f64;
    factors + pencil.size() as f64 * (100.0 + 5.0 * 32.0 * quads) + 250.0 * pencil.terms.len() as f64
}

pub(crate) fn solve(program: &Program, pencil: &Pencil, goal: Goal, monitor: &Monitor) -> Answer {
    let setup = Setup::new(program, pencil);
    if !monitor(Report { ahead: 60.0 * setup.step_seconds(pencil, setup.widths), ..Report::new(0, 0.0, 1.0) })
    {
        return Answer::unstarted(program);
    }
    let symbolic = setup.factorised.then(|| pencil.symbolic()).flatten();
    let run = || Run::start(program, pencil, symbolic.as_ref(), setup, goal, monitor).finish();
    // From inside the pool, sharing out a step costs far less than from outside it.
    if setup.threaded { rayon::scope(|_| run()) } else { run() }
}
