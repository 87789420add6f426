//! Z⁻¹·ΔZ times a symmetric dense matrix, a few rows at a time.
//!
//! By symmetry those rows are columns, already laid out so that each entry of the sparse factors is one
//! vector operation on a panel that stays in cache. The result is stored transposed, which its users allow.

use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatMut, MatRef};
use pulp::Simd;
use rayon::prelude::*;

use super::slack::Slack;
use crate::kernels::{column, column_mut};
use crate::lanes::{Aligned, Lanes, add_scaled};

const WIDTH: usize = 32;

/// What to leave in the work matrix W.
#[derive(Clone, Copy)]
pub(super) enum Job {
    /// Z⁻¹.
    Invert,
    /// Z⁻¹·ΔZ·X.
    Predict,
    /// Z⁻¹·ΔZ·W.
    SecondOrder,
    /// W + Z⁻¹·(ΔZ·X − target·I).
    Correct { target: f64 },
}

pub(super) fn solve(slack: &Slack, x: &Mat<f64>, work: &mut Mat<f64>, job: Job, threaded: bool) {
    let size = x.nrows();
    let buffers = || [Aligned::new(size), Aligned::new(size)];
    let run = |buffers: &mut _, (index, work): (usize, MatMut<f64>)| {
        solve_panel(slack, x.subrows(index * WIDTH, work.nrows()), work, index * WIDTH, job, buffers);
    };
    // The other cones keep the other threads busy; splitting only evens out the ends.
    if threaded && size > 8 * WIDTH {
        work.par_row_chunks_mut(WIDTH).enumerate().with_min_len(4).for_each_init(buffers, run);
    } else {
        let mut buffers = buffers();
        for first in (0..size).step_by(WIDTH) {
            run(&mut buffers, (first / WIDTH, work.subrows_mut(first, WIDTH.min(size - first))));
        }
    }
}

#[pulp::with_simd(solve_panel = pulp::Arch::new())]
#[inline(always)]
fn solve_panel_with<'a, S: Simd>(
    simd: S,
    slack: &'a Slack<'a>,
    x: MatRef<'a, f64>,
    work: MatMut<'a, f64>,
    first: usize,
    job: Job,
    buffers: &'a mut [Aligned<WIDTH>; 2],
) {
    let [source, panel] = buffers.each_mut().map(Aligned::rows);
    if let Job::Invert = job {
        panel.fill([0.0; WIDTH]);
    } else {
        load(if let Job::SecondOrder = job { work.rb() } else { x }, source);
        slack.multiply(simd, source, panel);
    }
    let identity = match job {
        Job::Invert => 1.0,
        Job::Correct { target } => -target,
        _ => 0.0,
    };
    for lane in 0..work.nrows() {
        panel[first + lane][lane] += identity;
    }
    slack.solve_lanes(simd, panel);
    store(simd, panel, work, matches!(job, Job::Correct { .. }));
}

/// Spare lanes of the last panel keep what they held, and are never stored.
#[inline(always)]
fn load(rows: MatRef<f64>, panel: &mut [Lanes<WIDTH>]) {
    for (col, lanes) in panel.iter_mut().enumerate() {
        match column(rows, col) {
            entries if entries.len() == WIDTH => lanes.copy_from_slice(entries),
            entries => lanes[..entries.len()].copy_from_slice(entries),
        }
    }
}

#[inline(always)]
fn store<S: Simd>(simd: S, panel: &[Lanes<WIDTH>], mut rows: MatMut<f64>, add: bool) {
    for (col, lanes) in panel.iter().enumerate() {
        match column_mut(rows.rb_mut(), col) {
            entries if add => add_scaled(simd, entries, 1.0, &lanes[..entries.len()]),
            entries if entries.len() == WIDTH => entries.copy_from_slice(lanes),
            entries => entries.copy_from_slice(&lanes[..entries.len()]),
        }
    }
}
