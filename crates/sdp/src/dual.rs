//! A dual point, and the lower bound that the checker is expected to prove from it.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt_pivoting::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, MatRef, Par};
use rayon::prelude::*;

use crate::dense;
use crate::kernels::{column, dot};
use crate::program::{Cone, Program, Shift, Term};
use crate::region::Penalty;

/// A factor F of each cone's matrix X = FFᵀ, with its weightiest columns first, and a price for each sum.
pub(crate) struct Dual {
    pub(crate) factors: Vec<Mat<f64>>,
    pub(crate) prices: Vec<f64>,
}

/// The inner products of some matrices, one a cone, with the parts of Z.
#[derive(Clone)]
pub(crate) struct Moments {
    /// Σ sign·aᵀXa, for each variable.
    pub(crate) stretch: Vec<f64>,
    /// Σ slope·tr X, over the shifts of the cones.
    pub(crate) trace: f64,
    /// −Σ offset·tr X.
    pub(crate) signed_trace: f64,
}

impl Moments {
    pub(crate) fn zero(program: &Program) -> Self {
        Self { stretch: vec![0.0; program.base.len()], trace: 0.0, signed_trace: 0.0 }
    }

    /// The matrices need not be symmetric.
    pub(crate) fn of<'a>(program: &Program, matrices: impl Iterator<Item = &'a Mat<f64>>) -> Self {
        let mut moments = Self::zero(program);
        for (cone, matrix) in program.cones.iter().zip(matrices) {
            let form = |term: &Term| {
                (0..2).map(|end| term.value[end] * term.dot(matrix.col_as_slice(term.index[end]))).sum()
            };
            moments.add(cone, (0..cone.size).map(|i| matrix[(i, i)]).sum(), form);
        }
        moments
    }

    /// Adds a symmetric matrix, given by its lower triangle.
    pub(crate) fn add_matrix(&mut self, cone: &Cone, lower: MatRef<f64>) {
        let form = |term: &Term| {
            term.outer().map(|(row, col, value)| value * lower[(row.max(col), row.min(col))]).sum()
        };
        self.add(cone, lower.diagonal().column_vector().sum(), form);
    }

    /// Adds FFᵀ, centred as the checker will centre it.
    pub(crate) fn add_factor(&mut self, cone: &Cone, factor: MatRef<f64>) {
        let columns = || (0..factor.ncols()).map(|col| column(factor, col));
        // On a dense graph one matrix product beats a pass over the terms for each column.
        if factor.ncols() >= 8 && 100 * cone.terms.len() > cone.size.pow(2) {
            let mut lower = Mat::zeros(cone.size, cone.size);
            dense::add_outer(&mut lower, 1.0, factor);
            self.add_matrix(cone, lower.as_ref());
        } else {
            columns().for_each(|column| self.add(cone, dot(column, column), |term| term.dot(column).powi(2)));
        }
        if let Some(kernel) = &cone.kernel {
            let mean: f64 = columns().map(|column| dot(column, kernel).powi(2)).sum();
            self.add_trace(cone.shift, -mean);
        }
    }

    fn add(&mut self, cone: &Cone, trace: f64, form: impl Fn(&Term) -> f64) {
        cone.terms.iter().for_each(|term| self.stretch[term.variable] += cone.side.sign() * form(term));
        self.add_trace(cone.shift, trace);
    }

    pub(crate) fn add_trace(&mut self, shift: Shift, trace: f64) {
        self.trace += shift.slope * trace;
        self.signed_trace -= shift.offset * trace;
    }

    /// The lower bound from these moments, and a price for each sum.
    pub(crate) fn bound(&self, program: &Program, prices: &[f64], penalty: Penalty) -> f64 {
        let (free, held) = self.stretch.split_at(program.free);
        let held: f64 = held.iter().zip(&program.base[program.free..]).map(|(r, weight)| r * weight).sum();
        ((self.signed_trace - held - program.region.penalty(free, prices, penalty)) / self.trace).max(0.0)
    }
}

impl Dual {
    /// Factorises a matrix X ⪰ 0 for each cone.
    pub(crate) fn of_matrices(matrices: Vec<Mat<f64>>, prices: Vec<f64>) -> Self {
        let threaded = matrices.iter().map(Mat::nrows).sum::<usize>() >= 120;
        let factors = match threaded {
            true => matrices.into_par_iter().map(pivoted_factor).collect(),
            false => matrices.into_iter().map(pivoted_factor).collect(),
        };
        Self { factors, prices }
    }

    pub(crate) fn moments(&self, program: &Program) -> Moments {
        let mut moments = Moments::zero(program);
        program
            .cones
            .iter()
            .zip(&self.factors)
            .for_each(|(cone, factor)| moments.add_factor(cone, factor.as_ref()));
        moments
    }
}

/// A Cholesky factor with its largest pivots first, in the rows' own order.
fn pivoted_factor(mut matrix: Mat<f64>) -> Mat<f64> {
    let size = matrix.nrows();
    (0..size).for_each(|i| matrix[(i, i)] = matrix[(i, i)].max(0.0));
    let (mut order, mut places) = (vec![0; size], vec![0; size]);
    let mut scratch =
        MemBuffer::new(cholesky_in_place_scratch::<usize, f64>(size, Par::Seq, Default::default()));
    let stack = MemStack::new(&mut scratch);
    let rank =
        cholesky_in_place(matrix.as_mut(), &mut order, &mut places, Par::Seq, stack, Default::default())
            .map_or(0, |(info, _)| info.rank);
    let rank = (0..rank).take_while(|&i| matrix[(i, i)] > 0.0).count();
    let mut factor = Mat::zeros(size, rank);
    for col in 0..rank {
        (col..size).for_each(|row| factor[(order[row], col)] = matrix[(row, col)]);
    }
    factor
}
