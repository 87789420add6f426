//! A dual point: the bound that it suggests, and its compression into a few columns.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt_pivoting::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::{Mat, Par};
use rayon::prelude::*;

use crate::Tolerance;
use crate::program::{Cone, Program, Term};

/// The share of the tolerance that the compressed dual may use. The rest is left for the checker's rounding.
const COMPRESSED_SHARE: f64 = 0.95;

/// A matrix X ⪰ 0 for each cone, and a price for each load.
pub(crate) struct Dual {
    pub(crate) matrices: Vec<Mat<f64>>,
    pub(crate) prices: Vec<f64>,
}

/// The inner products of some matrices, one a cone, with the parts of Z.
#[derive(Clone)]
pub(crate) struct Moments {
    /// Σ sign·aᵀXa, for each variable.
    pub(crate) stretch: Vec<f64>,
    /// Σ tr X.
    pub(crate) trace: f64,
    /// Σ sign·tr X.
    pub(crate) signed_trace: f64,
}

impl Moments {
    pub(crate) fn zero(program: &Program) -> Self {
        Self { stretch: vec![0.0; program.start.len()], trace: 0.0, signed_trace: 0.0 }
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

    fn add(&mut self, cone: &Cone, trace: f64, form: impl Fn(&Term) -> f64) {
        cone.terms.iter().for_each(|term| self.stretch[term.variable] += cone.side.sign() * form(term));
        self.trace += trace;
        self.signed_trace += cone.side.sign() * trace;
    }

    /// The lower bound that the checker is expected to prove from these moments.
    pub(crate) fn bound(&self, program: &Program, prices: &[f64]) -> f64 {
        let (free, pinned) = self.stretch.split_at(program.free);
        let mut penalty: f64 =
            pinned.iter().zip(&program.start[program.free..]).map(|(stretch, weight)| stretch * weight).sum();
        let mut excess = free.to_vec();
        for (load, price) in program.loads.iter().flatten().zip(prices) {
            penalty += price * load.capacity;
            load.entries.iter().for_each(|&(variable, count)| excess[variable] -= count * price);
        }
        penalty += excess
            .iter()
            .map(|&excess| if program.loads.is_some() { excess.max(0.0) } else { excess.abs() })
            .sum::<f64>();
        ((self.signed_trace - penalty) / self.trace).max(0.0)
    }
}

impl Dual {
    /// The lower bound that the checker is expected to prove from it.
    pub(crate) fn bound(&self, program: &Program) -> f64 {
        Moments::of(program, self.matrices.iter()).bound(program, &self.prices)
    }

    /// For each cone, columns F with FFᵀ close to X: the fewest, by pivot, that keep the bound within the goal.
    pub(crate) fn into_factors(
        self,
        program: &Program,
        objective: f64,
        goal: Tolerance,
        most: usize,
    ) -> Vec<Vec<Vec<f64>>> {
        let whole = self.bound(program);
        let enough =
            (objective - COMPRESSED_SHARE * goal.at(whole)).min(whole - 0.02 * (objective - whole).abs());
        let pivoted: Vec<_> = self
            .matrices
            .into_par_iter()
            .with_min_len(if program.free < 100 { usize::MAX } else { 1 })
            .map(Pivoted::new)
            .collect();
        let mut queue: Vec<_> = pivoted
            .iter()
            .enumerate()
            .flat_map(|(cone, factor)| factor.pivots().take(most).map(move |pivot| (pivot, cone)))
            .collect();
        queue.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut moments, mut factors) = (Moments::zero(program), vec![Vec::new(); pivoted.len()]);
        let (mut best, mut best_count) = (0.0, 0);
        for (count, &(_, cone)) in queue.iter().enumerate() {
            if best >= enough {
                break;
            }
            let column = pivoted[cone].column(factors[cone].len());
            moments.add(&program.cones[cone], centred_norm(&program.cones[cone], &column), |term| {
                term.dot(&column).powi(2)
            });
            factors[cone].push(column);
            let bound = moments.bound(program, &self.prices);
            if bound > best {
                (best, best_count) = (bound, count + 1);
            }
        }
        let taken = factors.iter().map(Vec::len).sum();
        queue[best_count..taken].iter().for_each(|&(_, cone)| drop(factors[cone].pop()));
        factors
    }
}

fn centred_norm(cone: &Cone, column: &[f64]) -> f64 {
    let dot = |other: &[f64]| column.iter().zip(other).map(|(x, y)| x * y).sum::<f64>();
    dot(column) - cone.kernel.as_deref().map_or(0.0, dot).powi(2)
}

/// A Cholesky factor with its largest pivots first.
struct Pivoted {
    factor: Mat<f64>,
    order: Vec<usize>,
    rank: usize,
}

impl Pivoted {
    fn new(mut factor: Mat<f64>) -> Self {
        let size = factor.nrows();
        (0..size).for_each(|i| factor[(i, i)] = factor[(i, i)].max(0.0));
        let (mut order, mut inverse) = (vec![0; size], vec![0; size]);
        let mut scratch =
            MemBuffer::new(cholesky_in_place_scratch::<usize, f64>(size, Par::Seq, Default::default()));
        let result = cholesky_in_place(
            factor.as_mut(),
            &mut order,
            &mut inverse,
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        let rank = result.map_or(0, |(info, _)| info.rank);
        Self { factor, order, rank }
    }

    fn pivots(&self) -> impl Iterator<Item = f64> {
        (0..self.rank).map(|i| self.factor[(i, i)]).take_while(|&pivot| pivot > 0.0)
    }

    fn column(&self, index: usize) -> Vec<f64> {
        let mut column = vec![0.0; self.order.len()];
        self.order
            .iter()
            .zip(self.factor.col_as_slice(index))
            .skip(index)
            .for_each(|(&row, &entry)| column[row] = entry);
        column
    }
}
