//! A program in which no weight is free, and which has no fast side. Its slowest mode alone is the best dual point.

use super::iterate::into_cones;
use super::modes::Modes;
use crate::dual::Dual;
use crate::pencil::Pencil;
use crate::{Answer, Ending, Goal, Monitor, Program, Report};

/// λ₂ is settled to this share of the tolerance. Each of so many shifts gets so many steps, before it gives up.
const SHARE: f64 = 0.01;
const SHIFTS: usize = 10;
const STEPS: usize = 10;
/// The next shift lies under the modes at hand by this share of their spread.
const MARGIN: f64 = 0.5;

/// Its estimated time, which is infinite for a program of another kind. It needs a factor, however much that fills in.
pub(super) fn seconds(program: &Program, pencil: &Pencil) -> f64 {
    let [shifts, a_flop, an_entry, a_row] = [2.0, 1e-10, 8e-9, 6e-8];
    let step = an_entry * pencil.fill + a_row * pencil.size() as f64;
    let suits = program.free == 0 && program.fast.is_none();
    if suits { shifts * (a_flop * pencil.flops + STEPS as f64 * step) } else { f64::INFINITY }
}

pub(super) fn solve(program: &Program, pencil: &Pencil, goal: Goal, monitor: &Monitor) -> Option<Answer> {
    let symbolic = pencil.symbolic()?;
    let (mut modes, weights) = (Modes::new(pencil, &symbolic), pencil.gather(&program.base));
    let (mut safe, mut shift) = (0.0, 0.0);
    let attempt = |iteration: usize| {
        if modes.weigh(&weights, shift).is_none() || (shift > 0.0 && !modes.is_shift_below()) {
            shift = shift.midpoint(safe);
            return None;
        }
        let least = modes.settle(SHARE * goal.share_of(pencil.gap), STEPS);
        let (first, last) = (modes.values[0], modes.values[modes.values.len() - 1]);
        (safe, shift) = (shift, (first - MARGIN * (last - first)).max(shift));
        Some((iteration, least?))
    };
    let (iterations, least) =
        (1..=SHIFTS).take_while(|&done| monitor(Report::new(done, 0.0, 1.0))).find_map(attempt)?;
    let (slowest, answer) = (modes.vectors.to_matrix(), Answer::unstarted(program));
    let dual = Dual { factors: into_cones(program, pencil, [slowest.subcols(0, 1); 2]), ..answer.dual };
    Some(Answer { lower: 1.0 - least, upper: 1.0 - least, iterations, ending: Ending::Met, dual, ..answer })
}
