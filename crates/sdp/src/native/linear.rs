//! The linear inequalities take the same steps as for a cone, on diagonal matrices.

use faer::Mat;

use super::point::{Point, Steps};
use crate::Program;
use crate::program::Row;

pub(super) struct Linear {
    rows: Vec<Row>,
    loads: usize,
    slack: Vec<f64>,
    multipliers: Vec<f64>,
    /// The second-order term after `predict`; the multipliers' direction after `correct`.
    work: Vec<f64>,
}

/// The longest step that keeps a positive value positive.
fn reach(value: f64, change: f64) -> f64 {
    if change < 0.0 { -value / change } else { f64::INFINITY }
}

impl Linear {
    /// Starts on the central path, at this μ.
    pub(super) fn new(program: &Program, point: &Point, mu: f64) -> Self {
        let rows = program.rows();
        let slack: Vec<_> = rows.iter().map(|row| row.capacity - row.dot(&point.weights)).collect();
        let multipliers = slack.iter().map(|slack| mu / slack).collect();
        Self { loads: program.prices(), work: vec![0.0; rows.len()], rows, slack, multipliers }
    }

    pub(super) fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    pub(super) fn second_order(&self) -> &[f64] {
        &self.work
    }

    pub(super) fn inverse(&self) -> Vec<f64> {
        self.slack.iter().map(|slack| slack.recip()).collect()
    }

    pub(super) fn gap(&self) -> f64 {
        self.slack.iter().zip(&self.multipliers).map(|(z, x)| z * x).sum()
    }

    /// The loads' multipliers, this far along their direction.
    pub(super) fn prices(&self, step: f64) -> Vec<f64> {
        (0..self.loads).map(|row| (self.multipliers[row] + step * self.work[row]).max(0.0)).collect()
    }

    /// Adds this part's share of A(values).
    pub(super) fn apply(&self, values: &[f64], applied: &mut [f64]) {
        for (row, value) in self.rows.iter().zip(values) {
            row.entries.iter().for_each(|&(variable, coefficient)| applied[variable] -= coefficient * value);
        }
    }

    pub(super) fn add_to_schur(&self, lower: &mut Mat<f64>) {
        for ((row, x), z) in self.rows.iter().zip(&self.multipliers).zip(&self.slack) {
            for (place, &(col, a)) in row.entries.iter().enumerate() {
                let (column, scale) = (lower.col_as_slice_mut(col), a * x / z);
                row.entries[place..].iter().for_each(|&(variable, b)| column[variable] += scale * b);
            }
        }
    }

    /// Applies `keep(Δx, Δz/z)` to each row's Newton step, and stores the result.
    fn newton(&mut self, direction: &Point, target: f64, keep: fn(f64, f64) -> f64) -> Steps {
        let mut steps = Steps { x: f64::INFINITY, z: f64::INFINITY };
        for (((row, &x), &z), work) in
            self.rows.iter().zip(&self.multipliers).zip(&self.slack).zip(&mut self.work)
        {
            let dz = -row.dot(&direction.weights);
            let dx = (target - x * dz) / z - x - *work;
            steps = Steps { x: steps.x.min(reach(x, dx)), z: steps.z.min(reach(z, dz)) };
            *work = keep(dx, dz / z);
        }
        steps
    }

    pub(super) fn predict(&mut self, direction: &Point) -> Steps {
        self.work.fill(0.0);
        self.newton(direction, 0.0, |dx, relative_dz| dx * relative_dz)
    }

    pub(super) fn correct(&mut self, direction: &Point, target: f64) -> Steps {
        self.newton(direction, target, |dx, _| dx)
    }

    /// Whether the point is strictly feasible.
    pub(super) fn move_slack(&mut self, point: &Point) -> bool {
        self.slack
            .iter_mut()
            .zip(&self.rows)
            .for_each(|(slack, row)| *slack = row.capacity - row.dot(&point.weights));
        self.slack.iter().all(|&slack| slack > 0.0)
    }

    pub(super) fn advance(&mut self, step: f64) {
        self.multipliers.iter_mut().zip(&self.work).for_each(|(x, dx)| *x += step * dx);
    }
}
