//! What the last iterate shows of the set of optimal weights, and of the dual.
//!
//! The method ends in the middle of both. Dikin's ellipsoid there is wide along the optimal weights, and thin across
//! them. A figure that vanishes at the optimum has at least a quarter of the digits of the gap, and mostly half.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::fixed::Real;
use crate::lift::columns;
use crate::limits::Kind;
use crate::matrix::Matrix;
use crate::program::Weight;
use crate::{Answer, Rational, unit};

/// A figure is taken for zero if it has one in so many of the gap's digits.
const NOISE_SHARE: u32 = 5;
/// A weight that is not free is taken to be within this many times the ellipsoid's width.
const MARGIN: u32 = 1000;

/// The optimal weights: a point, and the directions in which they may move.
pub struct Face {
    /// Each is zero at the pivots of those before it.
    pub directions: Vec<Direction>,
    /// How far each orbit's weight may be from an optimal one.
    pub errors: Vec<Rational>,
}

/// A column of a factor of a semidefinite matrix.
pub struct Direction {
    /// The place at which it is largest.
    pub pivot: usize,
    /// Its entries.
    pub entries: Vec<Rational>,
}

impl Answer {
    /// Smaller figures are taken for zero.
    pub fn noise(&self) -> Rational {
        unit((self.digits + 2 * self.last.program.range) / NOISE_SHARE)
    }

    /// A step of one direction keeps the weights optimal, and a few steps mostly do.
    pub fn face(&self) -> Option<Face> {
        let (program, mut ellipsoid) = (&self.last.program, self.last.ellipsoid()?);
        let by_orbit = |of: &dyn Fn(usize) -> Real| -> Vec<_> {
            let entry = |weight: &Weight| {
                weight.variable().map_or_else(Rational::zero, |k| program.fixed.rational(&of(k)))
            };
            program.weights.iter().map(entry).collect()
        };
        let direction = |(pivot, column): (usize, Vec<Real>)| {
            let pivot = program.weights.iter().position(|weight| weight.variable() == Some(pivot))?;
            Some(Direction { pivot, entries: by_orbit(&|k| column[k].clone()) })
        };
        let columns = ellipsoid.take_columns(&program.fixed.real(&self.noise().pow(2)));
        let least = program.fixed.real(&unit(self.digits));
        Some(Face {
            directions: columns.into_iter().map(direction).collect::<Option<_>>()?,
            errors: by_orbit(&|k| program.fixed.sqrt(&ellipsoid.rows[k][k].abs()) * MARGIN + &least),
        })
    }

    /// Whether these weights are optimal, as far as their errors let that be told.
    pub fn admits(&self, weights: &[Rational], errors: &[Rational]) -> bool {
        let (program, mut y) = (&self.last.program, self.last.y.clone());
        let mut margins = vec![Real::ZERO; y.len()];
        for (orbit, weight) in program.weights.iter().enumerate() {
            if let Some(variable) = weight.variable() {
                [y[variable], margins[variable]] =
                    [&weights[orbit], &errors[orbit]].map(|value| program.fixed.real(value));
            }
        }
        program.cones.iter().all(|cone| {
            let shift: Real =
                cone.terms.iter().map(|term| term.factor.abs() * &margins[term.variable] * 2).sum();
            let slack = cone.slack(&y);
            slack.like(|i, j| &slack.rows[i][j] + &shift * u8::from(i == j)).cholesky().is_some()
        })
    }

    /// An entry of the dual matrix of one side.
    pub fn dual(&self, side: usize, [i, j]: [usize; 2]) -> Rational {
        self.last.program.fixed.rational(&(&self.last.x[side].rows[i][j] * &self.last.program.scale))
    }

    /// The price of an orbit's floor.
    pub fn floor_price(&self, orbit: usize) -> Rational {
        self.price(Kind::Floor(orbit)).unwrap_or_default()
    }

    /// The multiplier of a row, if that has a cone.
    pub(crate) fn price(&self, kind: Kind) -> Option<Rational> {
        self.last.program.cone_of(kind).map(|cone| self.dual(cone, [0, 0]))
    }

    /// The columns of a factor of a side's dual matrix, to all of its digits.
    pub fn dual_factor(&self, side: usize) -> Vec<Vec<Rational>> {
        let fractions =
            |column: Vec<Real>| column.iter().map(|entry| self.last.program.fixed.rational(entry)).collect();
        columns(self, side).into_iter().map(fractions).collect()
    }

    /// A basis of its range, without what vanishes at the optimum. Each vector is 1 at its pivot, and 0 at the others.
    pub fn dual_range(&self, side: usize) -> Vec<Direction> {
        let (fixed, x): (_, &Matrix) = (self.last.program.fixed, &self.last.x[side]);
        let negligible: BigInt = fixed.real(&self.noise()) / &self.last.program.scale;
        let mut columns = x.clone().take_columns(&negligible);
        for last in (0..columns.len()).rev() {
            let (before, [(pivot, column), ..]) = columns.split_at_mut(last) else { break };
            *column = column.iter().map(|entry| fixed.div(entry, &column[*pivot])).collect();
            for (_, other) in before {
                *other = other.iter().zip(&*column).map(|(a, b)| a - fixed.mul(&other[*pivot], b)).collect();
            }
        }
        let direction = |(pivot, column): (usize, Vec<Real>)| Direction {
            pivot,
            entries: column.iter().map(|entry| fixed.rational(entry)).collect(),
        };
        columns.into_iter().map(direction).collect()
    }
}
