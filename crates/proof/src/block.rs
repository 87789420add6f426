//! The Laplacian of some weights, as the blocks that their symmetry allows.

use faer::Mat;
use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Permutation, Subspace, edge_images, subspaces};

use crate::Error;

/// Past this, the products in a factorisation could overflow.
const LARGEST_WEIGHT: f64 = 1e100;

/// Blocks that together have every eigenvalue of a weighted Laplacian.
pub struct Blocks(pub(crate) Vec<Block>);

impl Blocks {
    /// Checks the automorphisms, and reduces by those of them that keep the weights.
    pub fn new(network: &Network, automorphisms: &[Permutation], weights: &[f64]) -> Result<Self, Error> {
        if !weights.iter().all(|weight| weight.abs() <= LARGEST_WEIGHT) {
            return Err(Error::Unbounded);
        }
        let forged = |error: fdc_graph::Error| Error::Malformed(error.to_string());
        let mut keeps = vec![true; automorphisms.len()];
        edge_images(network, automorphisms, |generator, edge, image| {
            keeps[generator] &= weights[edge] == weights[image]
        })
        .map_err(forged)?;
        let kept: Vec<_> =
            automorphisms.iter().zip(keeps).filter(|entry| entry.1).map(|entry| entry.0.clone()).collect();
        let orbits = Orbits::generated(network, &kept).map_err(forged)?;
        let mut orbit_weights = vec![0.0; orbits.edge_sizes().len()];
        orbits.of_edge().iter().zip(weights).for_each(|(&orbit, &weight)| orbit_weights[orbit] = weight);
        Ok(Self(
            subspaces(network, &orbits).into_iter().map(|space| Block::new(space, &orbit_weights)).collect(),
        ))
    }
}

/// The Laplacian on one subspace, in an orthonormal basis.
pub(crate) struct Block {
    pub(crate) space: Subspace,
    /// The weight of each of the subspace's couplings.
    pub(crate) weights: Vec<f64>,
    /// Terms (row, column, value) that add up to the lower triangle. Each has at most 7 roundings.
    pub(crate) terms: Vec<(usize, usize, f64)>,
    /// The largest sum of magnitudes of the terms in a row, and the largest count of them.
    pub(crate) norm: f64,
    pub(crate) longest_row: usize,
}

impl Block {
    fn new(space: Subspace, orbit_weights: &[f64]) -> Self {
        let weights: Vec<_> = space.couplings.iter().map(|coupling| orbit_weights[coupling.orbit]).collect();
        let scale: Vec<_> = space.masses.iter().map(|&mass| 1.0 / (mass as f64).sqrt()).collect();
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
        self.space.masses.len()
    }

    /// Adds `sign` times the block to a lower triangle.
    pub(crate) fn add_to(&self, matrix: &mut Mat<f64>, sign: f64) {
        self.terms.iter().for_each(|&(row, col, value)| matrix[(row, col)] += sign * value);
    }

    /// Fails unless this many dense copies of the block fit in memory.
    pub(crate) fn require_room(&self, copies: usize, fits: crate::Fits) -> Result<(), Error> {
        let bytes = (8 * copies) as f64 * (self.size() as f64).powi(2);
        if fits(bytes) { Ok(()) } else { Err(Error::Memory { size: self.size() }) }
    }
}
