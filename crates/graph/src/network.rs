//! The graph type.

use petgraph::algo::bridges;
use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::EdgeRef;

use crate::error::quoted;
use crate::{Error, Result, exact_sum, limits};

/// A simple, connected, undirected graph with at least one node. Each node has its own name.
///
/// Nodes and edges are numbered from 0, in the order in which they were given. Nodes may have masses, which
/// make W = I − M⁻¹L(w).
#[derive(Clone, Debug)]
pub struct Network {
    graph: UnGraph<String, ()>,
    /// For each node, its (neighbour, edge) pairs by neighbour, for look-ups in logarithmic time.
    incident: Vec<(u32, u32)>,
    starts: Vec<usize>,
    masses: Option<Vec<f64>>,
}

impl Network {
    /// Takes the nodes and edges exactly as given.
    pub fn new(names: Vec<String>, edges: &[(usize, usize)]) -> Result<Self> {
        limits::check(names.len() as u128, limits::NODES, "nodes")?;
        limits::check(edges.len() as u128, limits::EDGES, "edges")?;
        let mut seen = rustc_hash::FxHashSet::default();
        if let Some(name) = names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(Error::new(format!("two nodes are named {}; give each its own name", quoted(name))));
        }
        if let Some((u, v)) = edges.iter().find(|&&(u, v)| u == v || u.max(v) >= names.len()) {
            return Err(Error::new(format!("the edge [{u}, {v}] does not join two of the nodes")));
        }
        if components(names.len(), edges).1.len() != 1 {
            return Err(Error::new("the graph is not one connected component"));
        }
        let network = Self::assemble(names, edges);
        for node in 0..network.node_count() {
            if let Some(pair) = network.row(node).windows(2).find(|pair| pair[0].0 == pair[1].0) {
                return Err(Error::new(format!("the edge [{node}, {}] is listed twice", pair[0].0)));
            }
        }
        Ok(network)
    }

    /// The caller vouches for the invariants.
    pub(crate) fn assemble(names: Vec<String>, edges: &[(usize, usize)]) -> Self {
        let mut starts = vec![0; names.len() + 1];
        let mut graph = UnGraph::with_capacity(names.len(), edges.len());
        for name in names {
            graph.add_node(name);
        }
        for &(u, v) in edges {
            graph.add_edge(NodeIndex::new(u), NodeIndex::new(v), ());
            starts[u + 1] += 1;
            starts[v + 1] += 1;
        }
        for node in 0..graph.node_count() {
            starts[node + 1] += starts[node];
        }
        let mut incident = vec![(0, 0); 2 * edges.len()];
        let mut next = starts.clone();
        for (edge, &(u, v)) in edges.iter().enumerate() {
            for (node, neighbour) in [(u, v), (v, u)] {
                incident[next[node]] = (neighbour as u32, edge as u32);
                next[node] += 1;
            }
        }
        for row in starts.windows(2) {
            incident[row[0]..row[1]].sort_unstable();
        }
        Self { graph, incident, starts, masses: None }
    }

    /// The same graph with a mass on each node. They are kept as given, so that a certificate's stay exact.
    pub fn with_masses(self, masses: Vec<f64>) -> Result<Self> {
        if masses.len() != self.node_count() {
            let (given, nodes) = (masses.len(), self.node_count());
            return Err(Error::new(format!(
                "the masses number {given} and the nodes {nodes}; give one for each node"
            )));
        }
        if let Some(node) = masses.iter().position(|mass| !(*mass > 0.0 && mass.is_finite())) {
            let (name, mass) = (quoted(self.name(node)), masses[node]);
            return Err(Error::new(format!(
                "node {name} has the mass {mass}; give it a positive, finite one"
            )));
        }
        Ok(Self { masses: Some(masses), ..self })
    }

    /// The same nodes and masses, with these edges.
    pub fn with_edges(&self, edges: &[(usize, usize)]) -> Result<Self> {
        Ok(Self {
            masses: self.masses.clone(),
            ..Self::new(self.names().map(String::from).collect(), edges)?
        })
    }

    /// The same graph with no masses.
    pub fn without_masses(self) -> Self {
        Self { masses: None, ..self }
    }

    /// The masses, in node order, if there are any.
    pub fn masses(&self) -> Option<&[f64]> {
        self.masses.as_deref()
    }

    /// A node's mass: 1 if there are none.
    pub fn mass(&self, node: usize) -> f64 {
        self.masses().map_or(1.0, |masses| masses[node])
    }

    /// The underlying petgraph graph.
    pub fn graph(&self) -> &UnGraph<String, ()> {
        &self.graph
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.graph.node_count()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.graph.edge_count()
    }

    /// A node's name.
    pub fn name(&self, node: usize) -> &str {
        &self.graph[NodeIndex::new(node)]
    }

    /// The names, in node order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.graph.raw_nodes().iter().map(|node| node.weight.as_str())
    }

    /// An edge's two ends.
    pub fn edge(&self, edge: usize) -> (usize, usize) {
        let (u, v) = self.graph.edge_endpoints(EdgeIndex::new(edge)).expect("an edge of this network");
        (u.index(), v.index())
    }

    /// The ends of each edge, in edge order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone {
        self.graph.raw_edges().iter().map(|edge| (edge.source().index(), edge.target().index()))
    }

    /// The number of a node's neighbours.
    pub fn degree(&self, node: usize) -> usize {
        self.row(node).len()
    }

    /// A node's (neighbour, edge) pairs, by neighbour.
    pub fn incident(&self, node: usize) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.row(node).iter().map(|&(neighbour, edge)| (neighbour as usize, edge as usize))
    }

    /// The edge between two nodes, if there is one.
    pub fn find_edge(&self, u: usize, v: usize) -> Option<usize> {
        let row = self.row(u);
        let found = row.binary_search_by_key(&v, |&(neighbour, _)| neighbour as usize).ok()?;
        Some(row[found].1 as usize)
    }

    /// For each edge, whether the graph would fall apart without it.
    pub fn bridges(&self) -> Vec<bool> {
        let mut is_bridge = vec![false; self.edge_count()];
        bridges(&self.graph).for_each(|edge| is_bridge[edge.id().index()] = true);
        is_bridge
    }

    /// The diagonal of W: one less the weights at each node, over its mass.
    pub fn self_weights(&self, weights: &[f64]) -> Vec<f64> {
        let load = |node| exact_sum(self.incident(node).map(|(_, edge)| weights[edge]));
        (0..self.node_count()).map(|node| 1.0 - load(node) / self.mass(node)).collect()
    }

    fn row(&self, node: usize) -> &[(u32, u32)] {
        &self.incident[self.starts[node]..self.starts[node + 1]]
    }
}

/// Each node's component, and each component's size.
pub fn components(nodes: usize, edges: &[(usize, usize)]) -> (Vec<usize>, Vec<usize>) {
    let mut sets = UnionFind::new(nodes);
    for &(u, v) in edges {
        sets.union(u, v);
    }
    classes(sets)
}

/// Numbers the sets in the order of their first members. Gives each member's set, and each set's size.
pub(crate) fn classes(sets: UnionFind<usize>) -> (Vec<usize>, Vec<usize>) {
    let mut labels = sets.into_labeling();
    let mut number = vec![usize::MAX; labels.len()];
    let mut sizes = Vec::new();
    for label in &mut labels {
        if number[*label] == usize::MAX {
            number[*label] = sizes.len();
            sizes.push(0);
        }
        *label = number[*label];
        sizes[*label] += 1;
    }
    (labels, sizes)
}
