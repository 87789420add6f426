//! The problem, reduced by a group: one weight for each edge orbit, and one block for each subspace.

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Subspace, subspaces};
use fdc_problem::Statement;
use num_traits::Signed;

use crate::Rational;

/// A network's problem, to be solved with any weights held.
pub struct Model<'a> {
    pub(crate) network: &'a Network,
    pub(crate) orbits: &'a Orbits,
    pub(crate) masses: &'a [Rational],
    pub(crate) subspaces: Vec<Subspace>,
    /// The first node of each orbit.
    pub(crate) loads: Vec<Load<'a>>,
    /// The least weight of each edge orbit, where it has one.
    pub(crate) floors: Vec<Option<&'a Rational>>,
}

/// A node, and the edges whose weights make up its load.
pub(crate) struct Load<'a> {
    pub(crate) mass: &'a Rational,
    /// The most that the load may be.
    pub(crate) limit: Option<&'a Rational>,
    /// The orbit of each edge.
    pub(crate) edges: Vec<usize>,
}

impl Load<'_> {
    /// What the held weights leave under the limit, if there is one.
    pub(crate) fn room(&self, held: &[Option<Rational>]) -> Option<Rational> {
        Some(self.limit? - self.edges.iter().filter_map(|&orbit| held[orbit].as_ref()).sum::<Rational>())
    }
}

impl<'a> Model<'a> {
    /// The statement must be constant on the orbits. Its pins are given to each solve, as held weights.
    pub fn new(network: &'a Network, orbits: &'a Orbits, statement: &'a Statement<Rational>) -> Self {
        let load = |node: usize| Load {
            mass: &statement.masses()[node],
            limit: statement.loads().get(node).and_then(|load| load.high.as_ref()),
            edges: network.incident(node).map(|(_, edge)| orbits.of_edge()[edge]).collect(),
        };
        let loads = orbits.first_nodes().into_iter().map(load).collect();
        let floors = orbits.first_edges().into_iter().map(|edge| statement.edge(edge).low.as_ref()).collect();
        Self {
            network,
            orbits,
            masses: statement.masses(),
            subspaces: subspaces(network, orbits),
            loads,
            floors,
        }
    }

    /// Whether the problem has any weights that keep the held ones.
    pub fn allows(&self, held: &[Option<Rational>]) -> bool {
        let mut floored = held.iter().zip(&self.floors).filter_map(|(held, &floor)| held.as_ref().zip(floor));
        floored.all(|(held, floor)| held >= floor)
            && !self.loads.iter().filter_map(|load| load.room(held)).any(|room| room.is_negative())
    }

    /// The estimated time of a solve, in seconds of one AMD Zen 3 core.
    pub fn seconds(&self, held: &[Option<Rational>], digits: u32) -> f64 {
        let free = held.iter().filter(|weight| weight.is_none()).count() as f64;
        let block = |space: &Subspace| {
            let (size, terms) = (space.counts.len() as f64, space.couplings.len() as f64);
            let terms = size + terms * free / held.len().max(1) as f64;
            2.0 * (6.0 * size.powi(3) + 200.0 * size * size + 6.0 * terms * terms)
        };
        let products = self.subspaces.iter().map(block).sum::<f64>() + free.powi(3) / 6.0 + 4.0 * free * free;
        let words = f64::from(digits + 20) / 9.6;
        (12.0 + 0.85 * f64::from(digits)) * products * (60.0 + words * words) * 1e-9
    }
}
