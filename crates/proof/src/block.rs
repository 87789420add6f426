//! The Laplacian of some weights, as the blocks that their symmetry allows.
//!
//! With masses M, the blocks are those of M^−½·L·M^−½, which has the eigenvalues of I − W.

use fdc_graph::Network;
use fdc_graph::symmetry::{Group, Permutation, Subspace, subspaces};
use fdc_problem::Statement;

use crate::Error;
use crate::interval::{Interval, gamma};

/// Past this, in a weight, a mass or its inverse, the products in a factorisation could overflow.
pub(crate) const LARGEST: f64 = 1e100;

/// Blocks that together have every eigenvalue of a weighted Laplacian.
pub struct Blocks {
    pub(crate) blocks: Vec<Block>,
    /// Whether the fast side counts towards the score.
    pub(crate) has_fast_side: bool,
}

impl Blocks {
    /// Checks the automorphisms, and reduces by those of them that keep the weights.
    pub fn new(network: &Network, automorphisms: &[Permutation], weights: &[f64]) -> Result<Self, Error> {
        let masses = network.masses().into_iter().flatten().flat_map(|&mass| [mass, mass.recip()]);
        if !weights.iter().copied().chain(masses).all(|number| number.abs() <= LARGEST) {
            return Err(Error::Unbounded);
        }
        let orbits = Group::keeping(network, automorphisms, |edge| weights[edge])?.orbits;
        let orbit_weights: Vec<_> = orbits.first_edges().into_iter().map(|edge| weights[edge]).collect();
        let blocks = subspaces(network, &orbits).into_iter().map(|space| Block::new(space, &orbit_weights));
        // A single node has the constant vector alone.
        let blocks = blocks.filter(|block| block.size() > usize::from(block.space.is_quotient)).collect();
        Ok(Self { blocks, has_fast_side: true })
    }

    /// The same in a statement's unit, so that they give its score.
    pub fn scored(
        network: &Network,
        statement: &Statement<f64>,
        automorphisms: &[Permutation],
        weights: &[f64],
    ) -> Result<Self, Error> {
        let unit = statement.unit();
        // A weight that underflows is rounded down, which can only lower λ₂.
        let scale =
            |weight: &f64| Some(weight / unit).filter(|scaled| scaled * unit <= *weight).unwrap_or(0.0);
        let scaled: Vec<_> = weights.iter().map(scale).collect();
        Ok(Self {
            has_fast_side: statement.problem().has_slem(),
            ..Self::new(network, automorphisms, &scaled)?
        })
    }
}

/// An end of the spectrum. On each, the SLEM is at least sign − λ, for the least eigenvalue λ of sign·L.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Slow,
    Fast,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Slow, Self::Fast];

    pub(crate) fn sign(self) -> f64 {
        if self == Self::Slow { 1.0 } else { -1.0 }
    }
}

/// What was proven from one side of one block.
#[derive(Clone, Copy)]
pub(crate) struct SideProof {
    /// Some eigenvalue of this side makes the SLEM at least this.
    pub(crate) lower: f64,
    /// No eigenvalue of this side makes it more than this.
    pub(crate) upper: f64,
    /// The part of `upper` that allows for rounding.
    pub(crate) rounding: f64,
}

/// The Laplacian on one subspace, in an orthonormal basis.
pub(crate) struct Block {
    pub(crate) space: Subspace,
    /// The weight of each of the subspace's couplings.
    pub(crate) weights: Vec<f64>,
    /// Terms (row, column, value) that add up to the lower triangle. Each has at most 9 roundings.
    pub(crate) terms: Vec<(usize, usize, f64)>,
    /// The largest sum of magnitudes of the terms in a row, and the largest count of them.
    pub(crate) norm: f64,
    longest_row: usize,
}

/// The mass of each cell, after one rounding.
fn cell_masses(space: &Subspace) -> impl Iterator<Item = f64> {
    space.counts.iter().zip(&space.node_masses).map(|(&count, mass)| count as f64 * mass)
}

impl Block {
    fn new(space: Subspace, orbit_weights: &[f64]) -> Self {
        let weights: Vec<_> = space.couplings.iter().map(|coupling| orbit_weights[coupling.orbit]).collect();
        let scale: Vec<_> = cell_masses(&space).map(|mass| 1.0 / mass.sqrt()).collect();
        let mut terms = Vec::with_capacity(3 * weights.len());
        for (coupling, weight) in space.couplings.iter().zip(&weights) {
            let ([a, b], size) = (coupling.cells, weight * coupling.count as f64);
            terms.push((a, a, size * scale[a] * scale[a]));
            if coupling.sign != 0 {
                terms.push((b, b, size * scale[b] * scale[b]));
                terms.push((a.max(b), a.min(b), f64::from(coupling.sign) * size * scale[a] * scale[b]));
            }
        }
        let mut rows = vec![(0.0, 0); scale.len()];
        for &(row, col, value) in &terms {
            for &index in &[row, col][..1 + usize::from(row != col)] {
                rows[index] = (rows[index].0 + value.abs(), rows[index].1 + 1);
            }
        }
        let (norm, longest_row) =
            rows.into_iter().fold((0.0, 0), |most, row| (f64::max(most.0, row.0), most.1.max(row.1)));
        Self { space, weights, terms, norm, longest_row }
    }

    pub(crate) fn size(&self) -> usize {
        self.space.counts.len()
    }

    /// A bound on the error in adding up the terms and a few others, whose rows sum to at most `magnitude`.
    pub(crate) fn forming(&self, magnitude: f64) -> f64 {
        gamma(self.longest_row + 16) * magnitude
    }

    /// The unit constant vector, if the block holds it. Its length errs with the size, and its direction by
    /// three roundings in each entry.
    pub(crate) fn constant(&self) -> Option<Vec<f64>> {
        let total: f64 = cell_masses(&self.space).sum();
        self.space.is_quotient.then(|| cell_masses(&self.space).map(|mass| (mass / total).sqrt()).collect())
    }

    /// Whether the signs of the weights alone show that sign·L has no negative eigenvalue.
    pub(crate) fn is_semidefinite(&self, side: Side) -> bool {
        self.weights.iter().all(|weight| side.sign() * weight >= 0.0)
    }

    /// product += sign·L·vector.
    pub(crate) fn add_product(&self, side: Side, vector: &[f64], product: &mut [f64]) {
        for &(row, col, value) in &self.terms {
            product[row] += side.sign() * value * vector[col];
            if row != col {
                product[col] += side.sign() * value * vector[row];
            }
        }
    }

    /// A fixed vector with no structure.
    pub(crate) fn noise(&self) -> Vec<f64> {
        (0..self.size()).map(|row| ((row * row % 1_000_003 + row + 1) as f64).sin()).collect()
    }

    /// A side's lower bound: the Rayleigh quotient of sign·W, at the centred vector that the mode stands for.
    pub(crate) fn rayleigh_bound(&self, side: Side, mode: &[f64]) -> f64 {
        let cells = self.space.counts.iter().zip(&self.space.node_masses);
        let masses = || cells.clone().map(|(&count, &mass)| Interval::from(count as f64) * mass.into());
        let values: Vec<Interval> =
            mode.iter().zip(masses()).map(|(y, mass)| (y / mass.low.sqrt()).into()).collect();
        let energy =
            Interval::total(self.space.couplings.iter().zip(&self.weights).map(|(coupling, &weight)| {
                let difference =
                    values[coupling.cells[0]] + values[coupling.cells[1]] * f64::from(coupling.sign).into();
                difference.square() * (coupling.count as f64).into() * weight.into()
            }));
        let moment = |power: fn(Interval) -> Interval| {
            Interval::total(values.iter().zip(masses()).map(|(&x, mass)| power(x) * mass))
        };
        let mean = if self.space.is_quotient {
            moment(|x| x).square().over(Interval::total(masses()))
        } else {
            Some(0.0.into())
        };
        let quotient = mean.and_then(|mean| energy.over(moment(Interval::square) - mean));
        quotient.map_or(-LARGEST, |quotient| ((Interval::from(1.0) - quotient) * side.sign().into()).low)
    }
}
