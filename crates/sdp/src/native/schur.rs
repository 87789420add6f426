//! The Schur matrix. For rank-one terms its entries are (aᵀXb)·(aᵀZ⁻¹b): a gather, with no matrix product.

use faer::reborrow::ReborrowMut;
use faer::{Mat, MatMut};
use pulp::Simd;
use rayon::prelude::*;

use super::cone::ConeState;
use super::linear::Linear;
use crate::Program;
use crate::kernels::{self, column_mut};
use crate::lanes::{Aligned, Lanes, TILE, add_product, add_scaled, transposed};
use crate::program::Term;

/// Columns are gathered this many at a time, one to a lane.
const WIDTH: usize = TILE;

/// Where optimal weights are not unique, the matrix turns singular. Its diagonal is then raised by the
/// least of these shares that lets the factorisation through.
const REGULARISATION: [f64; 6] = [1e-15, 1e-14, 1e-13, 1e-11, 1e-9, 1e-6];

pub(super) struct Schur {
    /// The lower triangle, and then its Cholesky factor. The last row is for s.
    matrix: Mat<f64>,
    regularisation: usize,
    threaded: bool,
}

struct Buffers {
    /// X·b and Z⁻¹·b, for one term b in each lane.
    x: Aligned<WIDTH>,
    inverse: Aligned<WIDTH>,
    sums: Aligned<WIDTH>,
}

impl Schur {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            matrix: Mat::zeros(program.free + 1, program.free + 1),
            regularisation: 0,
            threaded: super::is_threaded(program),
        }
    }

    /// Each cone's work matrix must hold Z⁻¹.
    pub(super) fn factorise(&mut self, cones: &[ConeState], linear: &mut Linear) -> Option<()> {
        loop {
            let share = REGULARISATION.get(self.regularisation)?;
            self.assemble(cones);
            linear.add_to_schur(&mut self.matrix);
            let size = self.matrix.nrows();
            (0..size).for_each(|i| self.matrix[(i, i)] *= 1.0 + share);
            if crate::cholesky::factorise(&mut self.matrix) {
                return Some(());
            }
            self.regularisation += 1;
        }
    }

    pub(super) fn solve(&self, right: &mut [f64]) {
        kernels::cholesky_solve(&self.matrix, right);
    }

    fn assemble(&mut self, cones: &[ConeState]) {
        let free = self.matrix.nrows() - 1;
        let largest = cones.iter().map(|cone| cone.x.nrows()).max().unwrap_or(0);
        let buffers = || Buffers {
            x: Aligned::new(largest),
            inverse: Aligned::new(largest),
            sums: Aligned::new(free + 1),
        };
        let run = |buffers: &mut Buffers, (index, columns): (usize, MatMut<f64>)| {
            gather(cones, index * WIDTH, columns, buffers);
        };
        let trace = |cone: &ConeState| {
            let columns = 0..if cone.cone.shift.is_rigid() { 0 } else { cone.x.ncols() };
            columns
                .map(|col| kernels::dot(cone.x.col_as_slice(col), cone.work.col_as_slice(col)))
                .sum::<f64>()
        };
        let mut weights = self.matrix.subcols_mut(0, free);
        self.matrix[(free, free)] = if self.threaded {
            weights.par_col_chunks_mut(WIDTH).enumerate().for_each_init(buffers, run);
            cones.par_iter().map(trace).collect::<Vec<_>>().iter().sum()
        } else {
            let mut buffers = buffers();
            for first in (0..free).step_by(WIDTH) {
                run(
                    &mut buffers,
                    (first / WIDTH, weights.rb_mut().subcols_mut(first, WIDTH.min(free - first))),
                );
            }
            cones.iter().map(trace).sum()
        };
    }
}

/// Fills the columns of the variables from `first` on, from their diagonal down.
#[pulp::with_simd(gather = pulp::Arch::new())]
#[inline(always)]
fn gather_with<'a, S: Simd>(
    simd: S,
    cones: &'a [ConeState<'a>],
    first: usize,
    columns: MatMut<'a, f64>,
    buffers: &'a mut Buffers,
) {
    let mut columns = columns;
    let (free, sums) = (columns.nrows() - 1, buffers.sums.rows());
    sums[first..].fill([0.0; WIDTH]);
    for state in cones {
        let terms = &state.cone.terms;
        let from = |variable: usize| terms.partition_point(|term| term.variable < variable.min(free));
        if from(first) == from(first + WIDTH) {
            continue;
        }
        let lanes: [&[Term]; WIDTH] =
            std::array::from_fn(|lane| &terms[from(first + lane)..from(first + lane + 1)]);
        let (x, inverse) =
            (&mut buffers.x.rows()[..state.cone.size], &mut buffers.inverse.rows()[..state.cone.size]);
        // An orbit's variable has several terms. Each round takes one from every lane.
        for round in 0..lanes.iter().map(|terms| terms.len()).max().unwrap_or(0) {
            let chosen = lanes.map(|terms| {
                terms.get(round).copied().unwrap_or(Term { variable: 0, index: [0; 2], value: [0.0; 2] })
            });
            times_terms(simd, &state.x, &chosen, x);
            times_terms(simd, &state.work, &chosen, inverse);
            for term in &terms[from(first)..from(free)] {
                add_product(
                    simd,
                    &mut sums[term.variable],
                    &combine(simd, term, x),
                    &combine(simd, term, inverse),
                );
            }
            let mut with_s = [0.0; WIDTH];
            for (x, inverse) in x.iter().zip(inverse.iter()) {
                add_product(simd, &mut with_s, x, inverse);
            }
            add_scaled(simd, &mut sums[free], state.cone.side.sign() * state.cone.shift.slope, &with_s);
        }
    }
    for lane in 0..columns.ncols().min(WIDTH) {
        for (entry, sum) in column_mut(columns.rb_mut(), lane)[first..].iter_mut().zip(&sums[first..]) {
            *entry = sum[lane];
        }
    }
}

#[inline(always)]
fn times_terms<S: Simd>(simd: S, matrix: &Mat<f64>, terms: &[Term; WIDTH], panel: &mut [Lanes<WIDTH>]) {
    let columns = terms.map(|term| term.index.map(|col| matrix.col_as_slice(col).as_chunks::<TILE>()));
    let (tiles, rest) = panel.as_chunks_mut::<TILE>();
    for (place, tile) in tiles.iter_mut().enumerate() {
        let mut products = [[0.0; TILE]; WIDTH];
        for ((product, term), [a, b]) in products.iter_mut().zip(terms).zip(&columns) {
            add_scaled(simd, product, term.value[0], &a.0[place]);
            add_scaled(simd, product, term.value[1], &b.0[place]);
        }
        *tile = transposed(&products);
    }
    for (place, row) in rest.iter_mut().enumerate() {
        for ((entry, term), [a, b]) in row.iter_mut().zip(terms).zip(&columns) {
            *entry = term.value[0] * a.1[place] + term.value[1] * b.1[place];
        }
    }
}

#[inline(always)]
fn combine<S: Simd>(simd: S, term: &Term, panel: &[Lanes<WIDTH>]) -> Lanes<WIDTH> {
    let mut sum = [0.0; WIDTH];
    add_scaled(simd, &mut sum, term.value[0], &panel[term.index[0]]);
    add_scaled(simd, &mut sum, term.value[1], &panel[term.index[1]]);
    sum
}
