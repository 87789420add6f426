//! The numbers that bounds are proven from, and the premises that they must meet.

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Permutation};
use serde::{Deserialize, Serialize};

use crate::{Error, negative_entry};

/// Which weights are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Problem {
    /// Fastest distributed linear averaging: weights of any sign.
    #[default]
    Fdla,
    /// Fastest mixing Markov chain: no entry of W is negative.
    Fmmc,
}

/// What the bounds are proven from. Nothing in it is trusted.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// The problem.
    pub problem: Problem,
    /// One for each edge.
    pub weights: Vec<f64>,
    /// A vector for each node, from the slow side's dual matrix.
    pub slow: Vec<Vec<f64>>,
    /// A vector for each node, from the fast side's dual matrix.
    pub fast: Vec<Vec<f64>>,
    /// For FMMC, the multiplier of each node's row sum.
    pub prices: Vec<f64>,
    /// Generators of the group that the problem was reduced by.
    pub automorphisms: Vec<Permutation>,
    /// The edges that are held at their weights.
    pub pinned: Vec<usize>,
}

impl Evidence {
    /// Checks every premise of the two proofs, and gives the orbits of the automorphisms.
    pub(crate) fn validate(&self, network: &Network) -> Result<Orbits, Error> {
        let (nodes, edges, fmmc) =
            (network.node_count(), network.edge_count(), self.problem == Problem::Fmmc);
        let rectangular =
            |rows: &[Vec<f64>]| rows.len() == nodes && rows.iter().all(|row| row.len() == rows[0].len());
        let mut numbers =
            self.slow.iter().chain(&self.fast).flatten().chain(&self.weights).chain(&self.prices);
        let require =
            |holds: bool, premise: &str| if holds { Ok(()) } else { Err(Error::Malformed(premise.into())) };
        require(self.weights.len() == edges, "there must be one weight for each edge")?;
        require(
            rectangular(&self.slow) && rectangular(&self.fast),
            "slow and fast each need one row a node, all of one width",
        )?;
        require(numbers.all(|x| x.is_finite()), "every number must be finite")?;
        require(
            !fmmc || (self.prices.len() == nodes && self.prices.iter().all(|&price| price >= 0.0)),
            "fmmc needs one non-negative price for each node",
        )?;
        require(
            !fmmc || negative_entry(network, &self.weights).is_none(),
            "W has a negative entry, which fmmc forbids",
        )?;
        require(self.pinned.iter().all(|&edge| edge < edges), "a pinned edge does not exist")?;
        require(
            self.pinned.is_empty() || self.automorphisms.is_empty(),
            "pinned edges and automorphisms cannot be combined",
        )?;
        Orbits::generated(network, &self.automorphisms).map_err(|error| Error::Malformed(error.to_string()))
    }
}
