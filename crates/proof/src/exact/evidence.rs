//! The numbers of an exact proof, and the premises that they must meet.

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Permutation};
use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::Rational;
use super::number::Denominator;
use crate::{Error, NegativeEntry, Problem};

/// What the bounds are proven from. Nothing in it is trusted.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// The problem.
    pub problem: Problem,
    /// One for each node. Those of the network are doubles, and are not used.
    pub masses: Vec<Rational>,
    /// One for each edge.
    pub weights: Vec<Rational>,
    /// A vector for each node, from the slow side's dual matrix.
    pub slow: Vec<Vec<Rational>>,
    /// A vector for each node, from the fast side's dual matrix.
    pub fast: Vec<Vec<Rational>>,
    /// For FMMC, the multiplier of each node's row sum.
    pub prices: Vec<Rational>,
    /// Generators of the group that the problem was reduced by.
    pub automorphisms: Vec<Permutation>,
    /// The edges that are held at their weights.
    pub pinned: Vec<usize>,
}

impl Evidence {
    /// Checks every premise of the two proofs, and gives the orbits of the automorphisms.
    pub(super) fn validate(&self, network: &Network) -> Result<Orbits, Error> {
        let nodes = network.node_count();
        let require =
            |holds: bool, premise: &str| holds.then_some(()).ok_or(Error::Malformed(premise.into()));
        require(
            self.masses.len() == nodes && self.masses.iter().all(Signed::is_positive),
            "there must be one positive mass for each node",
        )?;
        require(self.weights.len() == network.edge_count(), "there must be one weight for each edge")?;
        for rows in [&self.slow, &self.fast] {
            require(
                rows.len() == nodes && rows.iter().all(|row| row.len() == rows[0].len()),
                "slow and fast each need one row a node, all of one width",
            )?;
        }
        if self.problem == Problem::Fmmc {
            let priced = self.prices.len() == nodes && !self.prices.iter().any(Signed::is_negative);
            require(priced, "fmmc needs one non-negative price for each node")?;
            require(self.negative_entry(network).is_none(), "W has a negative entry, which fmmc forbids")?;
        }
        require(self.pinned.iter().all(|&edge| edge < self.weights.len()), "a pinned edge does not exist")?;
        require(
            self.pinned.is_empty() || self.automorphisms.is_empty(),
            "pinned edges and automorphisms cannot be combined",
        )?;
        let orbits = Orbits::generated(network, &self.automorphisms)
            .map_err(|error| Error::Malformed(error.to_string()))?;
        let alike = |cycle: &Vec<usize>| cycle.iter().all(|&node| self.masses[node] == self.masses[cycle[0]]);
        require(self.automorphisms.iter().flatten().all(alike), "a permutation changes a mass")?;
        Ok(orbits)
    }

    /// The masses, unless each is 1.
    pub(super) fn uneven_masses(&self) -> Option<&[Rational]> {
        Some(&self.masses[..]).filter(|masses| !masses.iter().all(One::is_one))
    }

    /// The first negative entry of W, if there is one. It needs the masses and the weights alone.
    pub fn negative_entry(&self, network: &Network) -> Option<NegativeEntry> {
        let common = Denominator::of(self.weights.iter().chain(&self.masses));
        let overloaded = |&node: &usize| {
            let load = network.incident(node).map(|(_, edge)| common.numerator(&self.weights[edge]));
            load.sum::<BigInt>() > common.numerator(&self.masses[node])
        };
        let edge = self.weights.iter().position(Signed::is_negative).map(NegativeEntry::Edge);
        edge.or_else(|| (0..network.node_count()).find(overloaded).map(NegativeEntry::Node))
    }
}
