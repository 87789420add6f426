//! Named families of graphs: their specs, their construction and their recognition.

mod build;
mod random;
mod recognise;
mod spec;

use std::sync::Arc;

pub use random::Model;
pub use recognise::recognise;
pub use spec::{branch_file, is_spec, names};

use crate::Network;

/// A graph given by a few numbers. Parsing a spec checks them.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "the fields are the keys of the spec")]
pub enum Family {
    /// A symmetric, CCS or KCS star.
    Star(Star),
    /// A path of `n` nodes.
    Path { n: u64 },
    /// A cycle of `n` nodes.
    Cycle { n: u64 },
    /// The complete graph on `n` nodes.
    Complete { n: u64 },
    /// The complete bipartite graph K(a, b).
    Bipartite { a: u64, b: u64 },
    /// The `d`-cube.
    Hypercube { d: u64 },
    /// The product of two paths.
    Grid { rows: u64, cols: u64 },
    /// The product of two cycles. A side of 2 is a single edge.
    Torus { rows: u64, cols: u64 },
    /// The Petersen graph.
    Petersen,
    /// Random points in a square: their shortest spanning tree, then the closest pairs.
    Geometric { n: u64, edges: u64, seed: u64 },
    /// A cycle in which each node is linked to the `k` nearest on each side.
    Ring { n: u64, k: u64 },
    /// Each node is linked to those that are a power of two away, round a cycle.
    Exponential { n: u64 },
    /// A hub and a cycle, `n` nodes in all.
    Wheel { n: u64 },
    /// Two cliques of `n` nodes, and one bridge.
    Barbell { n: u64 },
    /// A connected draw from a random model.
    Random { n: u64, model: Model, seed: u64 },
}

/// `n` identical branches on a core. Each is a tail of `m` edges, which may end in a shape.
#[derive(Clone, Debug)]
pub struct Star {
    /// What joins the branches.
    pub core: Core,
    /// The number of branches.
    pub n: u64,
    /// The edges in a tail. An edge to a centre counts as the first.
    pub m: u64,
    /// What hangs on each tail's last node.
    pub shape: Option<Shape>,
}

/// The middle of a [`Star`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Core {
    /// This many centres, each joined to every tail: one for the symmetric star, k for KCS.
    Centres(u64),
    /// A clique, with a tail on each of its nodes: CCS.
    Clique,
}

/// The end of a branch.
#[derive(Clone, Debug)]
pub enum Shape {
    /// q leaves.
    Palm(u64),
    /// A clique of q nodes, the tail's last among them.
    Lollipop(u64),
    /// A clique of q nodes, each joined to the tail's last node and to one far node.
    SemiComplete(u64),
    /// q rungs, on two rails that run from the tail's last node to one far node.
    Ladder(u64),
    /// Any graph, and its node that is the tail's last.
    Graph(Arc<Network>, usize),
}

/// The role of an edge in its family. A closed form gives one weight for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EdgeKind {
    /// Any edge of a family that has only one kind.
    Edge,
    /// At a centre, or in the clique.
    Core,
    /// The tail edge next to the core.
    InnerTail,
    /// Any other tail edge.
    Tail,
    /// To a palm's leaf.
    Leaf,
    /// Inside the clique of a lollipop or a semi-complete shape.
    Clique,
    /// From a semi-complete shape or a ladder to the tail or to the far node.
    Link,
    /// Along a ladder.
    Rail,
    /// Across a ladder.
    Rung,
    /// In a branch that is any graph.
    Branch,
    /// Along a row of a grid or torus.
    Row,
    /// Along a column of a grid or torus.
    Column,
}

impl EdgeKind {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Edge => "edge",
            Self::Core => "core",
            Self::InnerTail => "inner-tail",
            Self::Tail => "tail",
            Self::Leaf => "leaf",
            Self::Clique => "clique",
            Self::Link => "link",
            Self::Rail => "rail",
            Self::Rung => "rung",
            Self::Branch => "branch",
            Self::Row => "row",
            Self::Column => "column",
        }
    }
}

impl Family {
    /// The first word of its spec.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Star(Star { core: Core::Clique, .. }) => "ccs",
            Self::Star(Star { core: Core::Centres(1), .. }) => "star",
            Self::Star(_) => "kcs",
            Self::Path { .. } => "path",
            Self::Cycle { .. } => "cycle",
            Self::Complete { .. } => "complete",
            Self::Bipartite { .. } => "bipartite",
            Self::Hypercube { .. } => "hypercube",
            Self::Grid { .. } => "grid",
            Self::Torus { .. } => "torus",
            Self::Petersen => "petersen",
            Self::Geometric { .. } => "geometric",
            Self::Ring { .. } => "ring",
            Self::Exponential { .. } => "exponential",
            Self::Wheel { .. } => "wheel",
            Self::Barbell { .. } => "barbell",
            Self::Random { model: Model::ErdosRenyi { .. }, .. } => "erdos-renyi",
            Self::Random { model: Model::Regular { .. }, .. } => "regular",
            Self::Random { model: Model::SmallWorld { .. }, .. } => "small-world",
            Self::Random { model: Model::ScaleFree { .. }, .. } => "scale-free",
        }
    }

    /// Its nodes and edges, counted without building it. Where chance decides the edges, their mean.
    pub fn size(&self) -> (u128, u128) {
        let wide = u128::from;
        match *self {
            Self::Star(ref star) => star.size(),
            Self::Path { n } => (wide(n), wide(n - 1)),
            Self::Cycle { n } => (wide(n), wide(n)),
            Self::Complete { n } => (wide(n), pairs(n)),
            Self::Bipartite { a, b } => (wide(a + b), wide(a) * wide(b)),
            Self::Hypercube { d } => (1 << d, (wide(d) << d) / 2),
            Self::Grid { rows, cols } => {
                (wide(rows) * wide(cols), 2 * wide(rows) * wide(cols) - wide(rows + cols))
            }
            Self::Torus { rows, cols } => {
                (wide(rows) * wide(cols), wide(rows) * ring_edges(cols, 1) + wide(cols) * ring_edges(rows, 1))
            }
            Self::Petersen => (10, 15),
            Self::Geometric { n, edges, .. } => (wide(n), wide(edges)),
            Self::Ring { n, k } => (wide(n), ring_edges(n, k)),
            Self::Exponential { n } => {
                let edges =
                    exponential_offsets(n).into_iter().map(|offset| if 2 * offset == n { offset } else { n });
                (wide(n), edges.map(wide).sum())
            }
            Self::Wheel { n } => (wide(n), wide(2 * (n - 1))),
            Self::Barbell { n } => (wide(2 * n), 2 * pairs(n) + 1),
            Self::Random { n, model, .. } => (wide(n), model.edges(n)),
        }
    }
}

impl Star {
    fn size(&self) -> (u128, u128) {
        let (n, m) = (u128::from(self.n), u128::from(self.m));
        let (nodes, edges) = self.shape.as_ref().map_or((0, 0), Shape::size);
        match self.core {
            Core::Centres(k) => (u128::from(k) + n * (m + nodes), n * (u128::from(k) + m - 1 + edges)),
            Core::Clique => (n * (1 + m + nodes), pairs(self.n) + n * (m + edges)),
        }
    }
}

impl Shape {
    /// The nodes and edges that it adds to a tail.
    fn size(&self) -> (u128, u128) {
        match *self {
            Self::Palm(q) => (q.into(), q.into()),
            Self::Lollipop(q) => ((q - 1).into(), pairs(q)),
            Self::SemiComplete(q) => ((q + 1).into(), pairs(q) + u128::from(2 * q)),
            Self::Ladder(q) => ((2 * q + 1).into(), (3 * q + 2).into()),
            Self::Graph(ref graph, _) => (graph.node_count() as u128 - 1, graph.edge_count() as u128),
        }
    }
}

/// The edges of a clique of `n` nodes.
pub fn pairs(n: u64) -> u128 {
    u128::from(n) * u128::from(n.saturating_sub(1)) / 2
}

/// The edges of a ring. One that reaches half way round is a clique.
pub fn ring_edges(n: u64, k: u64) -> u128 {
    (u128::from(n) * u128::from(k)).min(pairs(n))
}

/// The powers of two below `n`, each as the shorter way round, and once.
fn exponential_offsets(n: u64) -> std::collections::BTreeSet<u64> {
    let powers = std::iter::successors(Some(1), |power| Some(2 * power)).take_while(|&power| power < n);
    powers.map(|power| power.min(n - power)).collect()
}

/// Links each node to those that are these offsets further round. None may be past half way.
fn circulant(nodes: usize, offsets: impl IntoIterator<Item = u64>) -> impl Iterator<Item = (usize, usize)> {
    offsets.into_iter().map(|offset| offset as usize).flat_map(move |offset| {
        (0..if 2 * offset == nodes { offset } else { nodes }).map(move |node| (node, (node + offset) % nodes))
    })
}
