//! Splits the Laplacian into small blocks that have all of its eigenvalues.
//!
//! This holds for any weights that are constant on edge orbits. Masses are constant on node orbits, so it
//! holds for M⁻¹L too. The checker relies on it, so here is why.
//!
//! Call a *piece* a set of nodes S on which some subgroup is transitive in each *cell*, an orbit's
//! part of S, and to whose cells each node outside S is joined wholly or not at all, by each edge orbit.
//! The whole graph is a piece. The vectors on S that sum to zero in each cell form an invariant space Z(S),
//! and the quotient by the orbits covers all that is orthogonal to Z of the whole graph.
//!
//! Nodes alone in their cells are zero in Z(S). Edges of an orbit that joins two cells completely act
//! on Z(S) only through the diagonal. Drop both, and S falls into smaller pieces, which the subgroup
//! permutes. On a class of k ≥ 2 copies, Z(S) is k copies of Z(first copy), and k − 1 copies of one
//! *difference* block: cell by cell, +x on the first copy and −x on the second. That is the paper's W₁.
//!
//! A piece with no copy is *tangled*. An eigenvector in its Z is nonzero at some node, and the group
//! moves that node to any other v of its orbit. Averaged over an equitable partition in which v is
//! alone, the eigenvector stays nonzero. So it is enough that each orbit of a tangled piece has a node
//! that is alone in one of the quotients.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Orbits;
use super::partition::{Adjacency, Partition};
use crate::Network;
use crate::network::classes;

/// An invariant subspace. Its vectors are `sign * y[cell]` on each member, and zero elsewhere.
#[derive(Clone, Debug)]
pub struct Subspace {
    /// The nodes on which it lives.
    pub members: Vec<Member>,
    /// The number of nodes in each cell.
    pub counts: Vec<usize>,
    /// The mass of one node of each cell. A vector's squared norm is Σ count · mass · y².
    pub node_masses: Vec<f64>,
    /// The Laplacian's quadratic form, by edge orbit.
    pub couplings: Vec<Coupling>,
    /// A quotient holds the constant vector. Differences are orthogonal to it, and to each other.
    pub is_quotient: bool,
}

/// A node's part in a [`Subspace`].
#[derive(Clone, Copy, Debug)]
pub struct Member {
    /// The node.
    pub node: usize,
    /// Its cell.
    pub cell: usize,
    /// 1 or −1.
    pub sign: i8,
}

/// The term `weight[orbit] * count * (y[cells[0]] + sign * y[cells[1]])²` of a quadratic form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Coupling {
    /// The edge orbit.
    pub orbit: usize,
    /// Two different cells; or one cell twice, when the sign is 0.
    pub cells: [usize; 2],
    /// −1, 1 or 0.
    pub sign: i8,
    /// A whole multiplier.
    pub count: usize,
}

/// Subspaces whose blocks together have every eigenvalue of the Laplacian: quotients first.
pub fn subspaces(network: &Network, orbits: &Orbits) -> Vec<Subspace> {
    let mut splitter = Splitter { network, orbits, place: vec![None; network.node_count()] };
    let (mut differences, mut tangled) = (Vec::new(), Vec::new());
    let mut pieces = vec![(0..network.node_count()).collect::<Vec<_>>()];
    while let Some(piece) = pieces.pop() {
        for (first, second) in splitter.classes_of_copies(&piece) {
            match second {
                Some(second) => {
                    differences.push(splitter.difference(&first, &second));
                    pieces.push(first);
                }
                None => tangled.extend(first),
            }
        }
    }
    let quotients = covering_partitions(network, orbits, tangled);
    quotients.iter().map(|cells| splitter.quotient(cells)).chain(differences).collect()
}

/// The cheaper of two covers: one partition with every tangled node alone, or one for each of their orbits.
fn covering_partitions(network: &Network, orbits: &Orbits, mut tangled: Vec<usize>) -> Vec<Vec<usize>> {
    if tangled.is_empty() {
        return vec![orbits.of_node().to_vec()];
    }
    let rows = (0..network.node_count())
        .map(|node| network.incident(node).map(|(other, edge)| (other, orbits.of_edge()[edge])));
    let graph = Adjacency::new(rows);
    let coarse = Partition::new(&graph, orbits.of_node());
    let with_alone = |nodes: &[usize]| {
        let mut partition = coarse.clone();
        nodes.iter().for_each(|&node| partition.individualise(node));
        partition.refine(|_| true);
        partition
    };
    let cost = |partition: &Partition| (partition.cells().count() as f64).powi(3);
    let single = with_alone(&tangled);
    let (mut several, mut left, mut covered) =
        (Vec::new(), cost(&single), vec![false; orbits.node_sizes().len()]);
    // Fixing a node of a large orbit tends to fix nodes of the others.
    tangled.sort_by_key(|&node| std::cmp::Reverse(orbits.node_sizes()[orbits.of_node()[node]]));
    for node in tangled {
        if covered[orbits.of_node()[node]] {
            continue;
        }
        let partition = with_alone(&[node]);
        left -= cost(&partition);
        if left <= 0.0 {
            return vec![numbered_cells(&single)];
        }
        for alone in partition.cells().filter(|cell| cell.len() == 1) {
            covered[orbits.of_node()[partition.order[alone.start]]] = true;
        }
        several.push(numbered_cells(&partition));
    }
    several
}

/// Each node's cell, numbered by first members.
fn numbered_cells(partition: &Partition) -> Vec<usize> {
    let mut numbers = FxHashMap::default();
    (0..partition.order.len()).map(|node| number(&mut numbers, partition.cell_of(node).start)).collect()
}

fn number(numbers: &mut FxHashMap<usize, usize>, key: usize) -> usize {
    let fresh = numbers.len();
    *numbers.entry(key).or_insert(fresh)
}

struct Splitter<'a> {
    network: &'a Network,
    orbits: &'a Orbits,
    /// Each node's place in the list at hand. All `None` between uses.
    place: Vec<Option<usize>>,
}

impl Splitter<'_> {
    /// For each class of the piece's smaller pieces: the first, and a copy of it if there is one.
    fn classes_of_copies(&mut self, piece: &[usize]) -> Vec<(Vec<usize>, Option<Vec<usize>>)> {
        let orbit_of = |node: usize| self.orbits.of_node()[node];
        let mut cell_size: FxHashMap<usize, usize> = FxHashMap::default();
        piece.iter().for_each(|&node| *cell_size.entry(orbit_of(node)).or_default() += 1);
        let moved: Vec<_> = piece.iter().copied().filter(|&node| cell_size[&orbit_of(node)] > 1).collect();
        let (component, sizes) = classes(self.couple(&moved, &cell_size));
        let mut parts = vec![Vec::new(); sizes.len()];
        moved.iter().zip(component).for_each(|(&node, part)| parts[part].push(node));
        // Copies meet the same orbits, and other pieces meet none of those.
        parts.sort_by_cached_key(|part| part.iter().map(|&node| self.orbits.of_node()[node]).min());
        let key = |part: &[usize]| part.iter().map(|&node| self.orbits.of_node()[node]).min();
        parts
            .chunk_by(|a, b| key(a) == key(b))
            .map(|class| (class[0].clone(), class.get(1).cloned()))
            .collect()
    }

    /// Joins the nodes along each edge orbit that does not link its cells completely.
    fn couple(&mut self, nodes: &[usize], cell_size: &FxHashMap<usize, usize>) -> UnionFind<usize> {
        nodes.iter().enumerate().for_each(|(place, &node)| self.place[node] = Some(place));
        let inside = || {
            let arcs =
                nodes.iter().flat_map(|&u| self.network.incident(u).map(move |(v, edge)| (u, v, edge)));
            arcs.filter(|&(u, v, _)| u < v && self.place[v].is_some())
                .map(|(u, v, edge)| (u, v, self.orbits.of_edge()[edge]))
        };
        let mut edges: FxHashMap<usize, usize> = FxHashMap::default();
        inside().for_each(|(_, _, orbit)| *edges.entry(orbit).or_default() += 1);
        let mut sets = UnionFind::new(nodes.len());
        for (u, v, orbit) in inside() {
            let [a, b] = [u, v].map(|node| self.orbits.of_node()[node]);
            let complete =
                if a == b { cell_size[&a] * (cell_size[&a] - 1) / 2 } else { cell_size[&a] * cell_size[&b] };
            if let (true, Some(u), Some(v)) = (edges[&orbit] < complete, self.place[u], self.place[v]) {
                sets.union(u, v);
            }
        }
        nodes.iter().for_each(|&node| self.place[node] = None);
        sets
    }

    fn quotient(&mut self, cells: &[usize]) -> Subspace {
        self.subspace(
            cells.iter().enumerate().map(|(node, &cell)| Member { node, cell, sign: 1 }).collect(),
            true,
        )
    }

    fn difference(&mut self, first: &[usize], second: &[usize]) -> Subspace {
        let mut cells = FxHashMap::default();
        let signed = first.iter().map(|&node| (node, 1)).chain(second.iter().map(|&node| (node, -1)));
        let members = signed.map(|(node, sign)| Member {
            node,
            cell: number(&mut cells, self.orbits.of_node()[node]),
            sign,
        });
        self.subspace(members.collect(), false)
    }

    fn subspace(&mut self, members: Vec<Member>, is_quotient: bool) -> Subspace {
        members.iter().enumerate().for_each(|(place, member)| self.place[member.node] = Some(place));
        let size = members.iter().map(|member| member.cell + 1).max().unwrap_or(0);
        let (mut counts, mut node_masses) = (vec![0; size], vec![1.0; size]);
        let mut couplings = Vec::new();
        for here in &members {
            counts[here.cell] += 1;
            node_masses[here.cell] = self.network.mass(here.node);
            for (neighbour, edge) in self.network.incident(here.node) {
                let (cells, sign, count) = match self.place[neighbour].map(|place| members[place]) {
                    None => ([here.cell; 2], 0, 1),
                    Some(there)
                        if there.node < here.node || (there.cell, there.sign) == (here.cell, here.sign) =>
                    {
                        continue;
                    }
                    Some(there) if there.cell == here.cell => ([here.cell; 2], 0, 4),
                    Some(there) => {
                        ([here.cell.min(there.cell), here.cell.max(there.cell)], -here.sign * there.sign, 1)
                    }
                };
                couplings.push(Coupling { orbit: self.orbits.of_edge()[edge], cells, sign, count });
            }
        }
        members.iter().for_each(|member| self.place[member.node] = None);
        couplings.sort_unstable();
        couplings.dedup_by(|next, kept| {
            let is_same = (next.orbit, next.cells, next.sign) == (kept.orbit, kept.cells, kept.sign);
            kept.count += if is_same { next.count } else { 0 };
            is_same
        });
        couplings.shrink_to_fit();
        Subspace { members, counts, node_masses, couplings, is_quotient }
    }
}
