//! One constraint C + Σ yₖAₖ ⪰ 0, where each Aₖ is a sum of rank-one terms. A linear one has a single row.

use num_bigint::BigInt;

use crate::fixed::Real;
use crate::matrix::Matrix;

/// The part `factor`·aaᵀ of one variable's matrix. The vector a has 1 at one cell, and `sign` at the other.
pub(crate) struct Dyad {
    pub(crate) variable: usize,
    pub(crate) cells: [usize; 2],
    pub(crate) sign: i8,
    pub(crate) factor: BigInt,
}

pub(crate) struct Cone {
    pub(crate) constant: Matrix,
    pub(crate) terms: Vec<Dyad>,
}

impl Dyad {
    /// A term on the diagonal.
    pub(crate) fn at(cell: usize, variable: usize, factor: BigInt) -> Self {
        Self { variable, cells: [cell; 2], sign: 0, factor }
    }

    /// The places and signs of the nonzero entries of abᵀ, with b the other's vector.
    fn outer(&self, other: &Self) -> impl Iterator<Item = (usize, usize, i8)> {
        let ([i, j], [k, l]) = (self.cells, other.cells);
        let entries = [(i, k, 1), (i, l, other.sign), (j, k, self.sign), (j, l, self.sign * other.sign)];
        entries.into_iter().filter(|&(_, _, sign)| sign != 0)
    }

    /// aᵀXb.
    pub(crate) fn form(&self, matrix: &Matrix, other: &Self) -> Real {
        self.outer(other).fold(Real::ZERO, |sum, (i, j, sign)| {
            if sign > 0 { sum + &matrix.rows[i][j] } else { sum - &matrix.rows[i][j] }
        })
    }

    /// Adds the term, with this value for its variable.
    pub(crate) fn add_to(&self, matrix: &mut Matrix, value: &Real) {
        let size = value * &self.factor;
        self.outer(self).for_each(|(i, j, sign)| matrix.rows[i][j] += &size * sign);
    }
}

impl Cone {
    /// Σ yₖAₖ.
    pub(crate) fn combination(&self, values: &[Real]) -> Matrix {
        self.added(self.constant.like(|_, _| Real::ZERO), values)
    }

    /// C + Σ yₖAₖ.
    pub(crate) fn slack(&self, values: &[Real]) -> Matrix {
        self.added(self.constant.clone(), values)
    }

    fn added(&self, mut matrix: Matrix, values: &[Real]) -> Matrix {
        self.terms.iter().for_each(|term| term.add_to(&mut matrix, &values[term.variable]));
        matrix
    }
}
