//! Proven bounds on the SLEM of given weights.
//!
//! The SLEM is at most s if both M = sI ± (L − I) are semidefinite, once the constant vector is lifted
//! out of the slow side's way. For any matrix R, M ⪰ −‖M − RRᵀ‖·I. So the Cholesky factor R need not
//! be trusted: only the residual is bounded. A Rayleigh quotient bounds the SLEM from below.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::{solve_lower_triangular_in_place, solve_upper_triangular_in_place};
use faer::{Accum, Mat, Par};
use rayon::prelude::*;

use crate::block::Block;
use crate::interval::{Interval, gamma};
use crate::{Blocks, Error, Fits};

/// Below this many rows in all, threads cost more than they save.
const THREADED_ROWS: usize = 100;

/// The SLEM of some weights.
#[derive(Clone, Copy, Debug)]
pub struct Slem {
    /// Proven to be at most the SLEM.
    pub lower: f64,
    /// The computed value.
    pub value: f64,
    /// Proven to be at least the SLEM.
    pub upper: f64,
    /// The part of `upper` that allows for rounding.
    pub(crate) rounding: f64,
}

impl Blocks {
    /// Brackets the SLEM, by factorising both sides just above its estimate.
    pub fn slem(&self, fits: Fits) -> Result<Slem, Error> {
        if self.0.iter().all(|block| block.space.is_quotient && block.size() == 1) {
            return Ok(Slem { lower: 0.0, value: 0.0, upper: 0.0, rounding: 0.0 });
        }
        self.0.iter().try_for_each(|block| block.require_room(4, fits))?;
        let estimate = self.spectrum(fits)?.slem();
        let margin =
            self.0.iter().map(|block| gamma(block.size() + 16) * (block.norm + 1.0)).fold(0.0, f64::max);
        let proof = (0..16)
            .find_map(|retry| self.prove_at(estimate + margin * 10f64.powi(retry)))
            .ok_or(Error::Unbounded)?;
        Ok(Slem { value: estimate.max(proof.lower).min(proof.upper), ..proof })
    }

    /// `None` if a side is not numerically definite at this shift.
    pub(crate) fn prove_at(&self, shift: f64) -> Option<Slem> {
        let sides: Vec<_> = self.0.iter().flat_map(|block| [(block, 1.0), (block, -1.0)]).collect();
        let prove = |&(block, sign): &(&Block, f64)| prove_side(block, sign, shift);
        let threaded = self.0.iter().map(Block::size).sum::<usize>() >= THREADED_ROWS;
        let proofs: Option<Vec<_>> =
            if threaded { sides.par_iter().map(prove).collect() } else { sides.iter().map(prove).collect() };
        let (rounding, lower) = proofs?
            .into_iter()
            .fold((0.0, 0.0), |most, side| (f64::max(most.0, side.0), f64::max(most.1, side.1)));
        Some(Slem { lower, value: shift, upper: (shift + rounding).next_up(), rounding })
    }
}

/// An ε with M ⪰ −εI, and a lower bound on the SLEM. `sign` is 1 for the slow side and −1 for the fast.
fn prove_side(block: &Block, sign: f64, shift: f64) -> Option<(f64, f64)> {
    let size = block.size();
    let threads = rayon::current_num_threads() / 2;
    let par = if size > 500 && threads > 1 { Par::rayon(threads) } else { Par::Seq };
    let mut matrix = side_matrix(block, sign, shift);
    let mut factor = matrix.clone();
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(size, par, Default::default()));
    cholesky_in_place(
        factor.as_mut(),
        Default::default(),
        par,
        MemStack::new(&mut scratch),
        Default::default(),
    )
    .ok()?;
    let (lower, upper) = (BlockStructure::TriangularLower, BlockStructure::TriangularUpper);
    matmul(&mut matrix, lower, Accum::Add, &factor, lower, factor.transpose(), upper, -1.0, par);

    // The terms of M have row sums of at most this: the block, the shifted identity, and 2qqᵀ in the 2-norm.
    let magnitude = block.norm + shift.abs() + 3.0;
    let forming = gamma(block.longest_row + 16) * magnitude;
    let multiplying = gamma(size + 2) * (magnitude + product_norm(&factor));
    // The last factor outweighs the roundings in these sums of positive terms, and any underflow.
    let error = (symmetric_norm(&matrix) + forming + multiplying) * 1.001;
    error.is_finite().then(|| (error, rayleigh_bound(block, &lowest_mode(&factor))))
}

/// The lower triangle of M. On the slow side of a quotient it has 2qqᵀ added, with q the unit constant vector.
fn side_matrix(block: &Block, sign: f64, shift: f64) -> Mat<f64> {
    let masses = &block.space.masses;
    let mut matrix = Mat::zeros(masses.len(), masses.len());
    if block.space.is_quotient && sign > 0.0 {
        let total = masses.iter().sum::<usize>() as f64;
        let constant: Vec<_> = masses.iter().map(|&mass| (mass as f64 / total).sqrt()).collect();
        for (col, q) in constant.iter().enumerate() {
            matrix.col_as_slice_mut(col)[col..]
                .iter_mut()
                .zip(&constant[col..])
                .for_each(|(entry, p)| *entry = 2.0 * p * q);
        }
    }
    block.add_to(&mut matrix, sign);
    (0..masses.len()).for_each(|i| matrix[(i, i)] += shift - sign);
    matrix
}

/// The largest sum, or NaN if there is one.
fn largest(sums: Vec<f64>) -> f64 {
    sums.into_iter().fold(0.0, |most, sum| if sum > most || sum.is_nan() { sum } else { most })
}

/// The ∞-norm, which bounds the 2-norm, of the symmetric matrix with this lower triangle.
fn symmetric_norm(lower: &Mat<f64>) -> f64 {
    let mut sums = vec![0.0; lower.ncols()];
    for col in 0..lower.ncols() {
        let column = &lower.col_as_slice(col)[col..];
        sums[col + 1..].iter_mut().zip(&column[1..]).for_each(|(sum, entry)| *sum += entry.abs());
        sums[col] += column.iter().map(|entry| entry.abs()).sum::<f64>();
    }
    largest(sums)
}

/// The ∞-norm of |R|·|R|ᵀ.
fn product_norm(factor: &Mat<f64>) -> f64 {
    let mut sums = vec![0.0; factor.ncols()];
    for col in 0..factor.ncols() {
        let column = &factor.col_as_slice(col)[col..];
        let total: f64 = column.iter().map(|entry| entry.abs()).sum();
        sums[col..].iter_mut().zip(column).for_each(|(sum, entry)| *sum += entry.abs() * total);
    }
    largest(sums)
}

/// Inverse iteration. On the side that sets the SLEM, M is so nearly singular that two steps are enough.
fn lowest_mode(factor: &Mat<f64>) -> Vec<f64> {
    let mut mode = Mat::from_fn(factor.nrows(), 1, |row, _| ((row * row + 1) as f64).sin());
    for _ in 0..2 {
        solve_lower_triangular_in_place(factor.as_ref(), mode.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(factor.transpose(), mode.as_mut(), Par::Seq);
        mode /= mode.norm_max();
    }
    mode.col_as_slice(0).to_vec()
}

/// A lower bound on |xᵀWx|/xᵀx, for the centred vector x that the mode stands for.
fn rayleigh_bound(block: &Block, mode: &[f64]) -> f64 {
    let masses = || block.space.masses.iter().map(|&mass| Interval::from(mass as f64));
    let values: Vec<Interval> =
        mode.iter().zip(masses()).map(|(y, mass)| (y / mass.low.sqrt()).into()).collect();
    let energy =
        Interval::total(block.space.couplings.iter().zip(&block.weights).map(|(coupling, &weight)| {
            let difference =
                values[coupling.cells[0]] + values[coupling.cells[1]] * f64::from(coupling.sign).into();
            difference.square() * (coupling.count as f64).into() * weight.into()
        }));
    let moment = |power: fn(Interval) -> Interval| {
        Interval::total(values.iter().zip(masses()).map(|(&x, mass)| power(x) * mass))
    };
    let mean = if block.space.is_quotient {
        moment(|x| x).square().over(Interval::total(masses()))
    } else {
        Some(0.0.into())
    };
    let quotient = mean.and_then(|mean| energy.over(moment(Interval::square) - mean));
    quotient.map_or(0.0, |quotient| (Interval::from(1.0) - quotient).abs().low)
}
