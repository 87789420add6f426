//! Decides whether given weights keep a side.
//!
//! They do exactly if L − g(M − mmᵀ/Σm), or cM − L, is semidefinite. That is decided on each subspace of the
//! weights' symmetry, by Bareiss's elimination, in which every entry stays a whole number.

use fdc_graph::Network;
use fdc_graph::symmetry::{Group, Permutation, Subspace, subspaces};
use fdc_problem::{Denominator, Rational};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use rayon::prelude::*;

use crate::Error;

/// The matrices M and L, as the blocks that their symmetry allows.
pub struct Blocks {
    subspaces: Vec<Subspace>,
    /// Each node's mass and each edge orbit's weight, over one denominator.
    masses: Vec<BigInt>,
    weights: Vec<BigInt>,
}

impl Blocks {
    /// There must be a weight for each edge, and for each node a positive mass that the automorphisms keep.
    pub fn new(
        network: &Network,
        automorphisms: &[Permutation],
        masses: &[Rational],
        weights: &[Rational],
    ) -> Result<Self, Error> {
        let orbits = Group::keeping(network, automorphisms, |edge| &weights[edge])?.orbits;
        let common = Denominator::of(masses.iter().chain(weights));
        Ok(Self {
            subspaces: subspaces(network, &orbits),
            masses: common.numerators(masses),
            weights: orbits.first_edges().into_iter().map(|edge| common.numerator(&weights[edge])).collect(),
        })
    }

    /// The estimated time of a decision, in seconds of one AMD Zen 3 core, if s has so many bits.
    pub fn seconds(&self, bits: u64) -> f64 {
        let words = self.words(bits);
        self.sizes().map(|size| size.powi(3) * (100.0 + 0.1 * (size * words).powi(2)) * 1e-9).sum()
    }

    /// Its estimated memory.
    pub(super) fn bytes(&self, bits: u64) -> f64 {
        let words = self.words(bits);
        self.sizes().map(|size| size * size * (50.0 + 2.0 * size * words)).sum()
    }

    /// The length of an entry at the start. At step k it is k times that.
    fn words(&self, bits: u64) -> f64 {
        (self.masses.iter().chain(&self.weights).map(BigInt::bits).fold(bits, u64::max) + 16) as f64 / 64.0
    }

    fn sizes(&self) -> impl Iterator<Item = f64> {
        self.subspaces.iter().map(|space| space.counts.len() as f64)
    }

    /// Whether no eigenvalue of M⁻¹L, off the constant vector, is under `least`, and none at all is over `greatest`.
    pub fn lie_between(&self, least: Option<&Rational>, greatest: Option<&Rational>) -> bool {
        let sides = [(least, 1), (greatest, -1)].into_iter().filter_map(|(end, sign)| Some((end?, sign)));
        let sides: Vec<_> =
            sides.flat_map(|side| self.subspaces.iter().map(move |space| (space, side))).collect();
        sides.into_par_iter().all(|(space, (end, sign))| is_semidefinite(self.side(space, sign, end)))
    }

    /// The upper triangle of a positive multiple of sign·(L − end·M) on one subspace. On the slow side, whose sign is 1,
    /// M is less mmᵀ/Σm.
    fn side(&self, space: &Subspace, sign: i8, end: &Rational) -> Vec<Vec<BigInt>> {
        let mut masses = vec![BigInt::ZERO; space.counts.len()];
        space.members.iter().for_each(|member| masses[member.cell] += &self.masses[member.node]);
        let mut rows: Vec<_> = (0..masses.len()).map(|i| vec![BigInt::ZERO; masses.len() - i]).collect();
        for coupling in &space.couplings {
            let ([a, b], size) = (coupling.cells, &self.weights[coupling.orbit] * coupling.count);
            if coupling.sign != 0 {
                rows[a.min(b)][a.abs_diff(b)] += &size * coupling.sign;
                rows[b][0] += &size;
            }
            rows[a][0] += size;
        }
        // A difference is orthogonal to m.
        let is_centred = space.is_quotient && sign > 0;
        let total = if is_centred { masses.iter().sum() } else { BigInt::one() };
        for (i, row) in rows.iter_mut().enumerate() {
            for (entry, other) in row.iter_mut().zip(&masses[i..]) {
                let average = if is_centred { &masses[i] * other * end.numer() } else { BigInt::ZERO };
                *entry = (&*entry * &total * end.denom() + average) * sign;
            }
            row[0] -= end.numer() * &masses[i] * &total * sign;
        }
        without_common_factor(rows)
    }
}

/// Every bit that the entries start with is multiplied by the elimination.
fn without_common_factor(mut rows: Vec<Vec<BigInt>>) -> Vec<Vec<BigInt>> {
    let divide = |factor: BigInt, entry: &BigInt| match factor.is_zero() {
        true => entry.abs(),
        false if (entry % &factor).is_zero() => factor,
        false => num_integer::gcd(factor, entry.clone()),
    };
    let factor = rows.iter().flatten().fold(BigInt::ZERO, divide).max(BigInt::one());
    rows.iter_mut().flatten().for_each(|entry| *entry /= &factor);
    rows
}

/// Eliminates on the upper triangle. No pivot may be negative, and one of zero must head a row of zeros.
fn is_semidefinite(mut rows: Vec<Vec<BigInt>>) -> bool {
    let mut previous = BigInt::one();
    while !rows.is_empty() {
        let top = rows.remove(0);
        if top.iter().all(Zero::is_zero) {
            continue;
        }
        if !top[0].is_positive() {
            return false;
        }
        for (row, k) in rows.iter_mut().zip(1..) {
            for (entry, above) in row.iter_mut().zip(&top[k..]) {
                *entry = (&top[0] * &*entry - &top[k] * above) / &previous;
            }
        }
        previous.clone_from(&top[0]);
    }
    true
}

#[cfg(test)]
mod tests {
    #[test]
    fn zero_pivots_are_decided() {
        let decide = |rows: [&[i32]; 3]| {
            super::is_semidefinite(rows.map(|row| row.iter().map(|&entry| entry.into()).collect()).into())
        };
        assert!(decide([&[4, 2, 6], &[1, 3], &[9]]));
        assert!(decide([&[4, 2, 6], &[1, 3], &[10]]));
        assert!(!decide([&[4, 2, 6], &[1, 3], &[8]]));
        assert!(!decide([&[4, 2, 6], &[1, 4], &[99]]));
        assert!(!decide([&[0, 0, 1], &[1, 0], &[99]]));
    }
}
