//! The choices that are made before the first step, and what a step then costs.

use crate::Program;
use crate::pencil::Pencil;

/// This many flops of a factorisation cost one entry of a solve.
const FLOPS_AN_ENTRY: f64 = 300.0;
/// A factor pays under a share of a diagonal's cost, which rises between these as the gap falls under `SMALL_GAP`. Without
/// factors, each measurement of a small gap takes thousands of products.
const FACTOR_PAYS: [f64; 2] = [0.5, 3.0];
const SMALL_GAP: f64 = 0.04;
/// With more terms a row than this, a graph has cliques. The slow side starts at this share of gap × greatest rank.
const CLIQUISH: f64 = 2.5;
const FIRST_RANK: f64 = 0.6;
/// Single precision serves where the tolerance is at least this share of the gap. On the slow side a length is a difference
/// of entries that are larger by the root of the gap, so the share is multiplied by that.
const SINGLE: [f64; 2] = [1e-4, 2e-5];
/// Threads pay from this many terms times quads on.
const THREADED: f64 = 700.0;

#[derive(Clone, Copy)]
pub(super) struct Setup {
    /// Whether u is preconditioned by a sparse factor, and not by a diagonal.
    pub(super) factorised: bool,
    /// The number of quads in a row of u, and in one of v.
    pub(super) widths: [usize; 2],
    /// Whether each of them is in single precision.
    pub(super) single: [bool; 2],
    /// No wider row can be needed (Barvinok 1995, Pataki 1998).
    pub(super) widest: usize,
    pub(super) threaded: bool,
}

impl Setup {
    /// The tolerance is this `share` of the gap.
    pub(super) fn new(program: &Program, pencil: &Pencil, share: f64) -> Self {
        let (rows, terms) = (pencil.size() as f64, pencil.terms.len() as f64);
        // With a diagonal, the steps grow as the root of the condition number.
        let [least, most] = FACTOR_PAYS;
        let pays = (least * (SMALL_GAP / pencil.gap).sqrt()).clamp(least, most);
        let factorised =
            pencil.fill + pencil.flops / FLOPS_AN_ENTRY < pays * (rows + terms) / pencil.gap.sqrt();
        let most = (2.0 * (program.free + program.region.sums.len() + 1) as f64).sqrt().min(rows);
        // A graph that mixes fast has many modes at each end. Cliques need a few columns of their own.
        let least = if terms > CLIQUISH * rows { 2 } else { 1 };
        let slow = ((FIRST_RANK * pencil.gap * most / 4.0).ceil() as usize).max(least);
        let widest = (most / 4.0).ceil() as usize + 1;
        Self {
            factorised,
            widths: [slow.min(widest), if program.fast.is_some() { slow.max(2).min(widest) } else { 1 }],
            // One quad takes no more memory than the narrowest row of singles.
            single: [slow > 1 && share * pencil.gap.sqrt() >= SINGLE[0], share >= SINGLE[1]],
            widest,
            threaded: terms * slow as f64 > THREADED,
        }
    }

    pub(super) fn step_seconds(self, pencil: &Pencil, [slow, fast]: [usize; 2]) -> f64 {
        let (rows, terms) = (pencil.size() as f64, pencil.terms.len() as f64);
        let [overhead, an_item, a_quad, a_flop] = [5e-6, 1.2e-8, 2e-9, 5e-12];
        let solve =
            if self.factorised { a_quad * pencil.fill * slow as f64 + a_flop * pencil.flops } else { 0.0 };
        overhead + solve + an_item * (rows + terms) + a_quad * (rows + terms) * (slow + fast) as f64
    }
}

/// The steps to this `share` of the gap were fitted to roads, grids, meshes, trees and social networks. The smaller the
/// gap, the more of the error lies in a few smooth modes, which are soon put right. Past the wall, any graph is slow.
pub(super) fn seconds(program: &Program, pencil: &Pencil, share: f64) -> f64 {
    let ([least, smooth, rough, order, wall], setup) =
        ([400.0, 2.0, 40.0, 0.6, 1e-4 / 6.0], Setup::new(program, pencil, share));
    let steps = least + (smooth + rough * pencil.gap.sqrt()) / share.powf(order) + wall / share.powi(2);
    steps * setup.step_seconds(pencil, setup.widths)
}

/// The peak memory allows for the rank to double.
pub(crate) fn bytes(program: &Program, pencil: &Pencil) -> f64 {
    let ([an_entry, a_row, a_quad, a_term], setup) =
        ([30.0, 100.0, 160.0, 250.0], Setup::new(program, pencil, 0.0));
    let factors = if setup.factorised { an_entry * pencil.fill } else { 0.0 };
    let quads = 2.0 * (setup.widths[0] + setup.widths[1]) as f64;
    factors + pencil.size() as f64 * (a_row + a_quad * quads) + a_term * pencil.terms.len() as f64
}
