//! Collapses twins and hanging trees into coloured nodes, and notes the automorphisms that they carry.
//!
//! Each step treats all nodes alike, so automorphisms of the graph are those of the coloured core,
//! composed with the swaps noted here. A node's colour records its mass, and all that it has absorbed,
//! in order. So the members of two nodes of one colour correspond, place by place.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashMap;

use super::Permutation;
use super::partition::Adjacency;
use crate::Network;

/// Bounds the passes over the whole graph. The search finds whatever further rounds would have.
const ROUNDS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bond {
    Leaves,
    OpenTwins,
    ClosedTwins,
}

pub(super) struct Core<'a> {
    network: &'a Network,
    alive: Vec<bool>,
    remaining: usize,
    degree: Vec<usize>,
    colour: Vec<usize>,
    palette: FxHashMap<(Bond, usize, Vec<usize>), usize>,
    /// Each node's members form a linked list, which starts with the node itself.
    next: Vec<Option<usize>>,
    last: Vec<usize>,
    /// The nodes of the coloured graph.
    survivors: Vec<usize>,
    pub(super) swaps: Vec<Permutation>,
    pub(super) indices: Vec<usize>,
}

/// Each node's first colour: the first node that has its mass and its mark.
fn first_colours(network: &Network, marks: &[usize]) -> Vec<usize> {
    let mut first = FxHashMap::default();
    let colour = |node| *first.entry((network.mass(node).to_bits(), marks.get(node))).or_insert(node);
    (0..network.node_count()).map(colour).collect()
}

impl<'a> Core<'a> {
    pub(super) fn of(network: &'a Network, marks: &[usize]) -> Self {
        let nodes = network.node_count();
        let mut core = Self {
            network,
            alive: vec![true; nodes],
            remaining: nodes,
            degree: (0..nodes).map(|node| network.degree(node)).collect(),
            colour: first_colours(network, marks),
            palette: FxHashMap::default(),
            next: vec![None; nodes],
            last: (0..nodes).collect(),
            survivors: (0..nodes).collect(),
            swaps: Vec::new(),
            indices: Vec::new(),
        };
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let tags: Vec<u64> = (0..nodes).map(|_| random.next_u64()).collect();
        for _ in 0..ROUNDS {
            core.strip_leaves();
            let before = core.remaining;
            core.merge_twins(Bond::OpenTwins, &tags);
            core.merge_twins(Bond::ClosedTwins, &tags);
            if core.remaining == before {
                break;
            }
        }
        core.survivors.retain(|&node| core.alive[node]);
        core
    }

    fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.network.incident(node).map(|(neighbour, _)| neighbour).filter(|&neighbour| self.alive[neighbour])
    }

    fn members(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&member| self.next[member])
    }

    fn strip_leaves(&mut self) {
        let mut leaves: Vec<_> =
            self.survivors.iter().copied().filter(|&v| self.alive[v] && self.degree[v] == 1).collect();
        while self.remaining > 2 && !leaves.is_empty() {
            let hang = |&leaf: &usize| Some((self.neighbours(leaf).next()?, self.colour[leaf], leaf));
            let mut hung: Vec<_> = leaves.iter().filter_map(hang).collect();
            hung.sort_unstable();
            leaves.clear();
            for family in hung.chunk_by(|a, b| a.0 == b.0) {
                let (parent, children): (_, Vec<_>) =
                    (family[0].0, family.iter().map(|entry| entry.2).collect());
                for alike in family.chunk_by(|a, b| a.1 == b.1) {
                    self.note_swaps(&alike.iter().map(|entry| entry.2).collect::<Vec<_>>());
                }
                self.absorb(parent, &children, Bond::Leaves);
                leaves.extend((self.degree[parent] == 1).then_some(parent));
            }
        }
    }

    fn merge_twins(&mut self, bond: Bond, tags: &[u64]) {
        self.survivors.retain(|&node| self.alive[node]);
        let own = |node: usize| if bond == Bond::ClosedTwins { tags[node] } else { 0 };
        let hash =
            |node| self.neighbours(node).fold(own(node), |sum, neighbour| sum.wrapping_add(tags[neighbour]));
        let mut keyed: Vec<_> =
            self.survivors.iter().map(|&node| ((self.colour[node], hash(node)), node)).collect();
        keyed.sort_unstable();
        let mut classes = Vec::new();
        for suspects in keyed.chunk_by(|a, b| a.0 == b.0).filter(|suspects| suspects.len() > 1) {
            let mut suspects: Vec<_> = suspects.iter().map(|entry| entry.1).collect();
            while let Some(&first) = suspects.first() {
                classes.push(
                    suspects
                        .extract_if(.., |node| *node == first || self.are_twins(first, *node, bond))
                        .collect::<Vec<_>>(),
                );
            }
        }
        for class in classes.iter().filter(|class| class.len() > 1) {
            self.note_swaps(class);
            self.absorb(class[0], &class[1..], bond);
        }
    }

    fn are_twins(&self, u: usize, v: usize, bond: Bond) -> bool {
        let others = |node| self.neighbours(node).filter(move |&other| other != u && other != v);
        self.network.find_edge(u, v).is_some() == (bond == Bond::ClosedTwins) && others(u).eq(others(v))
    }

    /// Swaps of neighbours in the list generate every order of it, and each node is in only two.
    fn note_swaps(&mut self, alike: &[usize]) {
        for (pair, index) in alike.windows(2).zip(2..) {
            self.swaps
                .push(self.members(pair[0]).zip(self.members(pair[1])).map(|(u, v)| vec![u, v]).collect());
            self.indices.push(index);
        }
    }

    fn absorb(&mut self, keeper: usize, others: &[usize], bond: Bond) {
        let history = (bond, self.colour[keeper], others.iter().map(|&other| self.colour[other]).collect());
        let fresh = self.colour.len() + self.palette.len();
        self.colour[keeper] = *self.palette.entry(history).or_insert(fresh);
        for &other in others {
            self.next[self.last[keeper]] = Some(other);
            self.last[keeper] = self.last[other];
            self.alive[other] = false;
            self.remaining -= 1;
            self.network.incident(other).for_each(|(neighbour, _)| self.degree[neighbour] -= 1);
        }
    }

    /// The surviving nodes as a graph of their own, and their colours.
    pub(super) fn coloured_graph(&mut self) -> (Adjacency, Vec<usize>) {
        let mut place = vec![0; self.alive.len()];
        self.survivors.iter().enumerate().for_each(|(index, &node)| place[node] = index);
        let rows =
            self.survivors.iter().map(|&node| self.neighbours(node).map(|neighbour| (place[neighbour], 0)));
        (Adjacency::new(rows), self.survivors.iter().map(|&node| self.colour[node]).collect())
    }

    /// Extends an automorphism of the coloured graph to the whole network.
    pub(super) fn lift(&self, cycles: &Permutation) -> Permutation {
        let mut lifted = Vec::new();
        for cycle in cycles {
            let mut members: Vec<_> =
                cycle.iter().map(|&place| self.members(self.survivors[place])).collect();
            lifted.extend(std::iter::from_fn(|| {
                members.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>()
            }));
        }
        lifted
    }
}
