//! A network's symmetry.

use fdc_graph::symmetry::subspaces;
use serde::Serialize;

use crate::Network;

/// The automorphism group's orbits, and the problem that is left after reducing by them.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Orbits {
    /// The group's order, in decimal.
    pub group_order: String,
    /// This is false if the search ran out of budget. The order is then a lower bound, and true orbits may be larger.
    pub complete: bool,
    /// Permutations that generate the group, each as cycles of places in the node order.
    pub generators: Vec<Vec<Vec<usize>>>,
    /// The nodes of each orbit, as places in the node order.
    pub node_orbits: Vec<Vec<usize>>,
    /// The edges of each orbit, as places in the edge order. Each orbit is one variable.
    pub edge_orbits: Vec<Vec<usize>>,
    /// The sizes of the blocks that take the place of the whole matrix.
    pub blocks: Vec<usize>,
}

/// Finds the automorphisms exactly, within a budget of a few seconds.
pub fn orbits(network: &Network) -> Orbits {
    let group = network.thorough_group();
    let members = |orbit_of: &[usize], count: usize| {
        let mut orbits = vec![Vec::new(); count];
        orbit_of.iter().enumerate().for_each(|(member, &orbit)| orbits[orbit].push(member));
        orbits
    };
    Orbits {
        group_order: group.order(),
        complete: group.complete,
        node_orbits: members(group.orbits.of_node(), group.orbits.node_sizes().len()),
        edge_orbits: members(group.orbits.of_edge(), group.orbits.edge_sizes().len()),
        blocks: subspaces(network.graph(), &group.orbits).iter().map(|space| space.counts.len()).collect(),
        generators: group.generators.clone(),
    }
}
