//! Dense square matrices in fixed point, and their Cholesky factors.

use num_traits::{Signed, Zero};

use crate::fixed::{Fixed, Real, scaled};

#[derive(Clone)]
pub(crate) struct Matrix {
    pub(crate) rows: Vec<Vec<Real>>,
    fixed: Fixed,
}

/// The lower triangle L of a matrix LLᵀ.
pub(crate) struct Cholesky(Matrix);

impl Matrix {
    pub(crate) fn from_fn(size: usize, fixed: Fixed, entry: impl Fn(usize, usize) -> Real) -> Self {
        Self { rows: (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect(), fixed }
    }

    pub(crate) fn zero(size: usize, fixed: Fixed) -> Self {
        Self::from_fn(size, fixed, |_, _| Real::zero())
    }

    pub(crate) fn size(&self) -> usize {
        self.rows.len()
    }

    /// A matrix of the same size and precision.
    pub(crate) fn like(&self, entry: impl Fn(usize, usize) -> Real) -> Self {
        Self::from_fn(self.size(), self.fixed, entry)
    }

    pub(crate) fn moved(&self, step: f64, direction: &Self) -> Self {
        self.like(|i, j| &self.rows[i][j] + scaled(&direction.rows[i][j], step))
    }

    /// ABᵀ.
    pub(crate) fn times_transpose(&self, other: &Self) -> Self {
        self.like(|i, j| self.fixed.dot(&self.rows[i], &other.rows[j]))
    }

    pub(crate) fn symmetric_part(&self) -> Self {
        self.like(|i, j| (&self.rows[i][j] + &self.rows[j][i]) >> 1)
    }

    /// ⟨A, B⟩, the sum of the products of their entries.
    pub(crate) fn inner(&self, other: &Self) -> Real {
        self.rows.iter().zip(&other.rows).map(|(a, b)| self.fixed.dot(a, b)).sum()
    }

    /// From the lower triangle. `None` unless the matrix is positive definite.
    pub(crate) fn cholesky(&self) -> Option<Cholesky> {
        let mut factor = Cholesky(Self { rows: Vec::with_capacity(self.size()), fixed: self.fixed });
        for (i, row) in self.rows.iter().enumerate() {
            let mut new = factor.forward(&row[..i]);
            let pivot = &row[i] - self.fixed.dot(&new, &new);
            new.push(pivot.is_positive().then(|| self.fixed.sqrt(&pivot))?);
            factor.0.rows.push(new);
        }
        Some(factor)
    }

    /// Takes FFᵀ from the matrix, until no diagonal entry is above `negligible`. It gives each column of F with its pivot,
    /// at which the later columns are zero.
    pub(crate) fn take_columns(&mut self, negligible: &Real) -> Vec<(usize, Vec<Real>)> {
        let (mut columns, fixed) = (Vec::new(), self.fixed);
        while let Some(pivot) = (0..self.size()).max_by_key(|&i| &self.rows[i][i])
            && self.rows[pivot][pivot] > *negligible
            && columns.len() < self.size()
        {
            let root = fixed.sqrt(&self.rows[pivot][pivot]);
            let column: Vec<_> = self.rows[pivot].iter().map(|entry| fixed.div(entry, &root)).collect();
            *self = self.like(|i, j| &self.rows[i][j] - fixed.mul(&column[i], &column[j]));
            columns.push((pivot, column));
        }
        columns
    }
}

impl Cholesky {
    /// L⁻¹b.
    fn forward(&self, right: &[Real]) -> Vec<Real> {
        let (mut solution, fixed) = (Vec::with_capacity(right.len() + 1), self.0.fixed);
        for (i, (row, entry)) in self.0.rows.iter().zip(right).enumerate() {
            solution.push(fixed.div(&(entry - fixed.dot(row, &solution)), &row[i]));
        }
        solution
    }

    /// (LLᵀ)⁻¹b.
    pub(crate) fn solve(&self, right: &[Real]) -> Vec<Real> {
        let (mut solution, fixed) = (self.forward(right), self.0.fixed);
        for (i, row) in self.0.rows.iter().enumerate().rev() {
            let found = fixed.div(&solution[i], &row[i]);
            solution.iter_mut().zip(&row[..i]).for_each(|(left, entry)| *left -= fixed.mul(entry, &found));
            solution[i] = found;
        }
        solution
    }

    /// (LLᵀ)⁻¹, exactly symmetric.
    pub(crate) fn inverse(&self) -> Matrix {
        let fixed = self.0.fixed;
        let identity = self.0.like(|i, j| if i == j { fixed.one() } else { Real::zero() });
        let half = Matrix { rows: identity.rows.iter().map(|unit| self.forward(unit)).collect(), fixed };
        half.times_transpose(&half)
    }
}
