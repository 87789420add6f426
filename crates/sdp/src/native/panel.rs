//! Z⁻¹·ΔZ times a dense matrix, a few columns at a time.
//!
//! The columns are transposed into a panel that stays in cache, so that each entry of the sparse
//! factors is one vector operation.

use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatMut, MatRef};
use rayon::prelude::*;

use super::dense::{Aligned, column, column_mut, vectorised};
use super::slack::{Lanes, Slack};

const WIDTH: usize = 16;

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
    let run = |[source, panel]: &mut [Aligned<WIDTH>; 2], (index, work): (usize, MatMut<f64>)| {
        let x = x.subcols(index * WIDTH, work.ncols());
        vectorised(
            #[inline(always)]
            || solve_panel(slack, x, work, index * WIDTH, job, [source.rows(), panel.rows()]),
        );
    };
    // The other cones keep the other threads busy; splitting only evens out the ends.
    if threaded && size > 16 * WIDTH {
        work.par_col_chunks_mut(WIDTH).enumerate().with_min_len(8).for_each_init(buffers, run);
    } else {
        let mut buffers = buffers();
        for first in (0..size).step_by(WIDTH) {
            run(&mut buffers, (first / WIDTH, work.subcols_mut(first, WIDTH.min(size - first))));
        }
    }
}

#[inline(always)]
fn solve_panel(
    slack: &Slack,
    x: MatRef<f64>,
    mut work: MatMut<f64>,
    first: usize,
    job: Job,
    [source, panel]: [&mut [Lanes<WIDTH>]; 2],
) {
    if let Job::Invert = job {
        panel.fill([0.0; WIDTH]);
    } else {
        load(if let Job::SecondOrder = job { work.rb() } else { x }, source);
        slack.multiply(source, panel);
    }
    let identity = match job {
        Job::Invert => 1.0,
        Job::Correct { target } => -target,
        _ => 0.0,
    };
    for lane in 0..work.ncols() {
        panel[first + lane][lane] += identity;
    }
    slack.solve_lanes(panel);
    store(panel, work.rb_mut(), matches!(job, Job::Correct { .. }));
}

/// Rows are moved in strips that fit in the first-level cache.
const STRIP: usize = 128;

#[inline(always)]
fn load(columns: MatRef<f64>, panel: &mut [Lanes<WIDTH>]) {
    for (strip, rows) in panel.chunks_mut(STRIP).enumerate() {
        for lane in 0..WIDTH {
            // Spare lanes repeat the last column, and are never stored.
            let entries = &column(columns, lane.min(columns.ncols() - 1))[strip * STRIP..];
            for (row, &entry) in rows.iter_mut().zip(entries) {
                row[lane] = entry;
            }
        }
    }
}

#[inline(always)]
fn store(panel: &[Lanes<WIDTH>], mut columns: MatMut<f64>, add: bool) {
    for (strip, rows) in panel.chunks(STRIP).enumerate() {
        for lane in 0..columns.ncols().min(WIDTH) {
            for (entry, row) in column_mut(columns.rb_mut(), lane)[strip * STRIP..].iter_mut().zip(rows) {
                *entry = if add { *entry + row[lane] } else { row[lane] };
            }
        }
    }
}
