//! Sparse LDLᵀ factors of a slack Z, without pivoting.
//!
//! The dense term 2qqᵀ is left out. Without it Z has the eigenvalue s − 1 on q, so one pivot is
//! negative; a solve projects q out, and puts it back with the eigenvalue s + 1.

use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use pulp::Simd;

use crate::lanes::{Lanes, add_scaled};
use crate::ldl::Symbolic;

/// An indefinite matrix can meet a tiny pivot with a large column, as twins do near the optimum.
/// Past this growth of the entries, the solves are too inexact to keep X feasible.
const MOST_GROWTH: f64 = 1e4;

/// What a factorisation says of Z.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inertia {
    Definite,
    Indefinite,
    /// The factors can be trusted neither to tell, nor to solve.
    Unstable,
}

pub(super) struct Ldl<'a> {
    kernel: Option<&'a [f64]>,
    symbolic: Symbolic,
    factor: Vec<f64>,
    s: f64,
}

impl<'a> Ldl<'a> {
    pub(super) fn new(pattern: &SymbolicSparseColMat<usize>, kernel: Option<&'a [f64]>) -> Option<Self> {
        let upper = |col: usize| {
            pattern
                .row_idx_of_col(col)
                .filter(move |&row| row <= col)
                .map(move |row| [row as u32, col as u32])
        };
        let entries: Vec<_> = (0..pattern.ncols()).flat_map(upper).collect();
        Some(Self { kernel, symbolic: Symbolic::new(pattern.ncols(), &entries)?, factor: Vec::new(), s: 0.0 })
    }

    pub(super) fn factorise(&mut self, matrix: SparseColMatRef<usize, f64>, s: f64) -> Inertia {
        self.s = s;
        let upper = matrix.triplet_iter().filter(|entry| entry.row <= entry.col).map(|entry| *entry.val);
        let done = self.symbolic.factorise([], upper, &mut self.factor).is_some();
        let growth = |(_, values): (_, &[f64])| {
            values[1..].iter().map(|entry| entry * entry * values[0].abs()).fold(0.0, f64::max)
        };
        let positive = self.columns().filter(|column| column.1[0] > 0.0).count();
        if !done || self.columns().map(growth).any(|growth| growth > MOST_GROWTH) {
            Inertia::Unstable
        } else if s > -1.0 && positive + usize::from(self.kernel.is_some() && s < 1.0) == matrix.nrows() {
            Inertia::Definite
        } else {
            Inertia::Indefinite
        }
    }

    #[inline(always)]
    fn columns(&self) -> impl DoubleEndedIterator<Item = (&[u32], &[f64])> {
        self.symbolic.columns(&self.factor)
    }

    /// L·|D|^½·v.
    pub(super) fn root_times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; vector.len()];
        for ((rows, values), entry) in self.columns().zip(vector) {
            let scaled = entry * values[0].abs().sqrt();
            product[rows[0] as usize] += scaled;
            rows[1..]
                .iter()
                .zip(&values[1..])
                .for_each(|(&row, value)| product[row as usize] += value * scaled);
        }
        product
    }

    /// panel ← Z⁻¹·panel.
    #[inline(always)]
    pub(super) fn solve<S: Simd, const N: usize>(&self, simd: S, panel: &mut [Lanes<N>]) {
        let Some(kernel) = self.kernel else { return self.substitute(simd, panel) };
        let along = component(simd, kernel, panel);
        subtract(simd, kernel, &along, panel);
        self.substitute(simd, panel);
        let mut drift = component(simd, kernel, panel);
        add_scaled(simd, &mut drift, -1.0 / (1.0 + self.s), &along);
        subtract(simd, kernel, &drift, panel);
    }

    #[inline(always)]
    fn substitute<S: Simd, const N: usize>(&self, simd: S, panel: &mut [Lanes<N>]) {
        for (rows, values) in self.columns() {
            let solved = panel[rows[0] as usize];
            for (&row, &value) in rows[1..].iter().zip(&values[1..]) {
                add_scaled(simd, &mut panel[row as usize], -value, &solved);
            }
        }
        for (rows, values) in self.columns().rev() {
            let mut sum = [0.0; N];
            add_scaled(simd, &mut sum, values[0].recip(), &panel[rows[0] as usize]);
            for (&row, &value) in rows[1..].iter().zip(&values[1..]) {
                add_scaled(simd, &mut sum, -value, &panel[row as usize]);
            }
            panel[rows[0] as usize] = sum;
        }
    }
}

#[inline(always)]
fn component<S: Simd, const N: usize>(simd: S, kernel: &[f64], panel: &[Lanes<N>]) -> Lanes<N> {
    let mut sum = [0.0; N];
    for (&q, row) in kernel.iter().zip(panel) {
        add_scaled(simd, &mut sum, q, row);
    }
    sum
}

#[inline(always)]
fn subtract<S: Simd, const N: usize>(simd: S, kernel: &[f64], along: &Lanes<N>, panel: &mut [Lanes<N>]) {
    for (&q, row) in kernel.iter().zip(panel) {
        add_scaled(simd, row, -q, along);
    }
}
