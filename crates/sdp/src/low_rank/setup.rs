//! The choices that are made before the first step, and what a step then costs.

use crate::Program;
use crate::pencil::Pencil;

#[derive(Clone, Copy)]
pub(super) struct Setup {
    /// Whether u is preconditioned by a sparse factor, and not by a diagonal.
    pub(super) factorised: bool,
    /// The quads in a row of u and of v.
    pub(super) widths: [usize; 2],
    /// No more can be needed (Barvinok 1995, Pataki 1998).
    pub(super) widest: usize,
    pub(super) threaded: bool,
}

impl Setup {
    pub(super) fn new(program: &Program, pencil: &Pencil) -> Self {
        let (rows, terms) = (pencil.size() as f64, pencil.terms.len() as f64);
        // With a diagonal, the steps grow as the root of the condition number.
        let factorised = pencil.fill + pencil.flops / 300.0 < 0.5 * (rows + terms) / pencil.gap.sqrt();
        let most = (2.0 * (program.free + program.prices() + 1) as f64).sqrt().min(rows);
        // A graph that mixes fast has many modes at each end. Cliques need a few columns of their own.
        let least = if terms > 2.5 * rows { 2 } else { 1 };
        let slow = ((0.6 * pencil.gap * most / 4.0).ceil() as usize).max(least);
        let widest = (most / 4.0).ceil() as usize + 1;
        Self {
            factorised,
            widths: [slow.min(widest), slow.max(2).min(widest)],
            widest,
            threaded: terms * slow as f64 > 700.0,
        }
    }

    pub(super) fn step_seconds(self, pencil: &Pencil, [slow, fast]: [usize; 2]) -> f64 {
        let (rows, terms) = (pencil.size() as f64, pencil.terms.len() as f64);
        let solve =
            if self.factorised { 2e-9 * pencil.fill * slow as f64 + 5e-12 * pencil.flops } else { 0.0 };
        5e-6 + solve + 1.2e-8 * (rows + terms) + 2e-9 * (rows + terms) * (slow + fast) as f64
    }
}
