//! The problem, reduced by a group: one weight for each edge orbit, and one block for each subspace.

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Subspace, subspaces};
use num_traits::Signed;

use crate::Rational;

/// A network's problem, to be solved with any weights held.
pub struct Model<'a> {
    pub(crate) network: &'a Network,
    pub(crate) orbits: &'a Orbits,
    pub(crate) masses: &'a [Rational],
    pub(crate) subspaces: Vec<Subspace>,
    /// For FMMC, one for each node orbit. Otherwise none.
    pub(crate) loads: Vec<Load>,
}

/// The edges at a node, whose weights may add up to its mass.
pub(crate) struct Load {
    pub(crate) node: usize,
    /// Each edge's orbit.
    pub(crate) edges: Vec<usize>,
}

impl<'a> Model<'a> {
    /// FDLA, with a positive mass for each node. The orbits must keep the masses.
    pub fn new(network: &'a Network, orbits: &'a Orbits, masses: &'a [Rational]) -> Self {
        Self { network, orbits, masses, subspaces: subspaces(network, orbits), loads: Vec::new() }
    }

    /// FMMC: no entry of W may be negative.
    pub fn nonnegative(self) -> Self {
        Self { loads: self.representatives().collect(), ..self }
    }

    /// The first node of each orbit, with its edges.
    pub(crate) fn representatives(&self) -> impl Iterator<Item = Load> {
        // Orbits are numbered by their first members.
        let mut next = 0;
        let is_first = move |&node: &usize| {
            let first = self.orbits.of_node()[node] == next;
            next += usize::from(first);
            first
        };
        (0..self.network.node_count()).filter(is_first).map(|node| {
            let edges = self.network.incident(node).map(|(_, edge)| self.orbits.of_edge()[edge]);
            Load { node, edges: edges.collect() }
        })
    }

    /// What the held weights leave of a node's mass.
    pub(crate) fn room(&self, load: &Load, held: &[Option<Rational>]) -> Rational {
        &self.masses[load.node]
            - load.edges.iter().filter_map(|&orbit| held[orbit].as_ref()).sum::<Rational>()
    }

    /// Whether the problem has any weights that keep the held ones.
    pub fn allows(&self, held: &[Option<Rational>]) -> bool {
        self.loads.is_empty()
            || !(held.iter().flatten().any(Signed::is_negative)
                || self.loads.iter().any(|load| self.room(load, held).is_negative()))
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
