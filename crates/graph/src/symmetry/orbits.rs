//! The orbits of checked automorphisms.

use petgraph::unionfind::UnionFind;

use crate::network::classes;
use crate::{Error, Network, Result};

/// A permutation of the nodes, as a list of cycles.
pub type Permutation = Vec<Vec<usize>>;

/// The orbits of a group of automorphisms, numbered by their first members.
///
/// It can be built only from permutations that pass the check, so the group exists.
#[derive(Clone, Debug)]
pub struct Orbits {
    of_node: Vec<usize>,
    node_sizes: Vec<usize>,
    of_edge: Vec<usize>,
    edge_sizes: Vec<usize>,
}

impl Orbits {
    /// Each node and each edge alone.
    pub fn trivial(network: &Network) -> Self {
        Self::from_sets(UnionFind::new(network.node_count()), UnionFind::new(network.edge_count()))
    }

    /// The orbits of the group that these generate. Fails if one is no automorphism.
    pub fn generated(network: &Network, generators: &[Permutation]) -> Result<Self> {
        let (mut nodes, mut edges) =
            (UnionFind::new(network.node_count()), UnionFind::new(network.edge_count()));
        edge_images(network, generators, |_, edge, image| _ = edges.union(edge, image))?;
        for cycle in generators.iter().flatten() {
            cycle.iter().for_each(|&node| _ = nodes.union(cycle[0], node));
        }
        Ok(Self::from_sets(nodes, edges))
    }

    fn from_sets(nodes: UnionFind<usize>, edges: UnionFind<usize>) -> Self {
        let ((of_node, node_sizes), (of_edge, edge_sizes)) = (classes(nodes), classes(edges));
        Self { of_node, node_sizes, of_edge, edge_sizes }
    }

    /// Each node's orbit.
    pub fn of_node(&self) -> &[usize] {
        &self.of_node
    }

    /// Each node orbit's size.
    pub fn node_sizes(&self) -> &[usize] {
        &self.node_sizes
    }

    /// Each edge's orbit.
    pub fn of_edge(&self) -> &[usize] {
        &self.of_edge
    }

    /// Each edge orbit's size.
    pub fn edge_sizes(&self) -> &[usize] {
        &self.edge_sizes
    }

    /// The first node of each orbit.
    pub fn first_nodes(&self) -> Vec<usize> {
        firsts(&self.of_node)
    }

    /// The first edge of each orbit.
    pub fn first_edges(&self) -> Vec<usize> {
        firsts(&self.of_edge)
    }
}

fn firsts(orbit_of: &[usize]) -> Vec<usize> {
    let mut firsts = Vec::new();
    for (member, &orbit) in orbit_of.iter().enumerate() {
        firsts.extend((orbit == firsts.len()).then_some(member));
    }
    firsts
}

/// Calls `visit(generator, edge, image)` for each edge at a node that a generator moves.
///
/// Fails unless each generator is a permutation that takes edges to edges, and keeps the masses.
pub(super) fn edge_images(
    network: &Network,
    generators: &[Permutation],
    mut visit: impl FnMut(usize, usize, usize),
) -> Result<()> {
    let mut image = vec![None; network.node_count()];
    for (generator, cycles) in generators.iter().enumerate() {
        let forged = |cause: &str| Error::new(format!("permutation {generator} is no automorphism: {cause}"));
        for cycle in cycles {
            for (&node, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                let slot =
                    image.get_mut(node).ok_or_else(|| forged("it moves a node that does not exist"))?;
                if slot.replace(next).is_some() {
                    return Err(forged("its cycles overlap"));
                }
            }
        }
        let moved = |node: usize| image[node].unwrap_or(node);
        for &node in cycles.iter().flatten() {
            if network.mass(moved(node)) != network.mass(node) {
                return Err(forged("it takes a node to one of another mass"));
            }
            for (neighbour, edge) in network.incident(node) {
                let target = network.find_edge(moved(node), moved(neighbour));
                visit(
                    generator,
                    edge,
                    target.ok_or_else(|| forged("it takes an edge to a pair that is not one"))?,
                );
            }
        }
        cycles.iter().flatten().for_each(|&node| image[node] = None);
    }
    Ok(())
}
