//! Builds a family's graph. Nodes are numbered from 0: the core, then each branch outwards.

use std::ops::Range;

use petgraph::unionfind::UnionFind;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{Core, EdgeKind, Family, Shape, Star, circulant, exponential_offsets};
use crate::geometry::{Point, distance, pairs_within, wanted_pairs_within};
use crate::{Network, Result, limits};

impl Family {
    /// The graph, and the kind of each of its edges.
    pub fn build(&self) -> Result<(Network, Vec<EdgeKind>)> {
        let (nodes, edges) = self.size();
        let nodes = limits::check(nodes, limits::NODES, "nodes")?;
        limits::check(edges, limits::EDGES, "edges")?;
        let mut graph = Builder::default();
        match *self {
            Self::Star(ref star) => graph.star(star),
            Self::Path { .. } => graph.add(EdgeKind::Edge, (1..nodes).map(|v| (v - 1, v))),
            Self::Cycle { .. } => graph.add(EdgeKind::Edge, (0..nodes).map(|v| (v, (v + 1) % nodes))),
            Self::Complete { .. } => graph.clique(EdgeKind::Edge, 0..nodes),
            Self::Bipartite { a, .. } => graph.join(EdgeKind::Edge, 0..a as usize, a as usize..nodes),
            Self::Hypercube { d } => {
                let flips = (0..nodes).flat_map(|v| (0..d).map(move |bit| (v, v ^ (1 << bit))));
                graph.add(EdgeKind::Edge, flips.filter(|(u, v)| u < v));
            }
            Self::Grid { rows, cols } => graph.lattice(rows as usize, cols as usize, |side| side - 1),
            Self::Torus { rows, cols } => {
                graph.lattice(rows as usize, cols as usize, |side| if side > 2 { side } else { 1 })
            }
            Self::Petersen => {
                let around = |v| [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)];
                graph.add(EdgeKind::Edge, (0..5).flat_map(around));
            }
            Self::Geometric { edges, seed, .. } => {
                graph.add(EdgeKind::Edge, geometric(nodes, edges as usize, seed)?)
            }
            Self::Ring { k, .. } => graph.add(EdgeKind::Edge, circulant(nodes, 1..=k.min(nodes as u64 / 2))),
            Self::Exponential { n } => graph.add(EdgeKind::Edge, circulant(nodes, exponential_offsets(n))),
            Self::Wheel { .. } => {
                graph.join(EdgeKind::Edge, 0..1, 1..nodes);
                graph.add(EdgeKind::Edge, circulant(nodes - 1, [1]).map(|(u, v)| (u + 1, v + 1)));
            }
            Self::Barbell { .. } => {
                graph.clique(EdgeKind::Edge, 0..nodes / 2);
                graph.add(EdgeKind::Edge, [(nodes / 2 - 1, nodes / 2)]);
                graph.clique(EdgeKind::Edge, nodes / 2..nodes);
            }
            Self::Random { model, seed, .. } => graph.add(EdgeKind::Edge, model.connected(nodes, seed)?),
        }
        limits::check(graph.edges.len() as u128, limits::EDGES, "edges")?;
        let names = (0..nodes).map(|node| node.to_string()).collect();
        Ok((Network::assemble(names, &graph.edges), graph.kinds))
    }
}

#[derive(Default)]
struct Builder {
    nodes: usize,
    edges: Vec<(usize, usize)>,
    kinds: Vec<EdgeKind>,
}

impl Builder {
    fn fresh(&mut self, count: u64) -> Range<usize> {
        self.nodes += count as usize;
        self.nodes - count as usize..self.nodes
    }

    fn add(&mut self, kind: EdgeKind, edges: impl IntoIterator<Item = (usize, usize)>) {
        self.edges.extend(edges);
        self.kinds.resize(self.edges.len(), kind);
    }

    fn clique(&mut self, kind: EdgeKind, nodes: Range<usize>) {
        self.add(kind, nodes.clone().flat_map(|u| (u + 1..nodes.end).map(move |v| (u, v))));
    }

    fn join(&mut self, kind: EdgeKind, these: Range<usize>, those: Range<usize>) {
        self.add(kind, these.flat_map(|u| those.clone().map(move |v| (u, v))));
    }

    /// `edges_along` counts the edges in one line, from its nodes.
    fn lattice(&mut self, rows: usize, cols: usize, edges_along: fn(usize) -> usize) {
        for (row, col) in (0..rows).flat_map(|row| (0..cols).map(move |col| (row, col))) {
            let node = row * cols + col;
            if col < edges_along(cols) {
                self.add(EdgeKind::Row, [(node, row * cols + (col + 1) % cols)]);
            }
            if row < edges_along(rows) {
                self.add(EdgeKind::Column, [(node, (row + 1) % rows * cols + col)]);
            }
        }
    }

    fn star(&mut self, star: &Star) {
        let core = self.fresh(if let Core::Centres(k) = star.core { k } else { star.n });
        if star.core == Core::Clique {
            self.clique(EdgeKind::Core, core.clone());
        }
        for branch in 0..star.n as usize {
            let mut tail = self.fresh(star.m);
            let mut last = branch;
            if star.core != Core::Clique {
                last = tail.start;
                tail.start += 1;
                self.join(EdgeKind::Core, core.clone(), last..last + 1);
            }
            for (step, node) in tail.enumerate() {
                self.add(if step == 0 { EdgeKind::InnerTail } else { EdgeKind::Tail }, [(last, node)]);
                last = node;
            }
            if let Some(shape) = &star.shape {
                self.shape(shape, last);
            }
        }
    }

    fn shape(&mut self, shape: &Shape, last: usize) {
        let root = last..last + 1;
        match *shape {
            Shape::Palm(q) => {
                let leaves = self.fresh(q);
                self.join(EdgeKind::Leaf, root, leaves);
            }
            Shape::Lollipop(q) => {
                let others = self.fresh(q - 1);
                self.join(EdgeKind::Clique, root, others.clone());
                self.clique(EdgeKind::Clique, others);
            }
            Shape::SemiComplete(q) => {
                let (inner, far) = (self.fresh(q), self.fresh(1));
                self.join(EdgeKind::Link, root, inner.clone());
                self.clique(EdgeKind::Clique, inner.clone());
                self.join(EdgeKind::Link, inner, far);
            }
            Shape::Ladder(q) => {
                let (rails, far) = (self.fresh(2 * q), self.fresh(1));
                self.join(EdgeKind::Link, root, rails.start..rails.start + 2);
                self.add(EdgeKind::Rung, rails.clone().step_by(2).map(|v| (v, v + 1)));
                self.add(EdgeKind::Rail, rails.clone().skip(2).map(|v| (v - 2, v)));
                self.join(EdgeKind::Link, rails.end - 2..rails.end, far);
            }
            Shape::Graph(ref graph, root) => {
                let first = self.fresh(graph.node_count() as u64 - 1).start;
                let place = |v: usize| if v == root { last } else { first + v - usize::from(v > root) };
                self.add(EdgeKind::Branch, graph.edges().map(|(u, v)| (place(u), place(v))));
            }
        }
    }
}

/// Kruskal's tree on random points, and then the shortest other pairs, up to `edges` in all.
fn geometric(nodes: usize, edges: usize, seed: u64) -> Result<Vec<(usize, usize)>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let points: Vec<Point> = (0..nodes).map(|_| [random.random(), random.random(), 0.0]).collect();
    let mut radius = (edges as f64 + 1.0).sqrt() / nodes as f64;
    let mut close = pairs_within(&points, radius)?;
    while close.len() < edges {
        radius *= 1.3;
        close = pairs_within(&points, radius)?;
    }
    let mut sets = UnionFind::new(nodes);
    let (mut chosen, others): (Vec<_>, Vec<_>) =
        shortest_first(&points, close).partition(|&(u, v)| sets.union(u, v));
    // Of the far more numerous longer pairs, only those that join two components count.
    while chosen.len() < nodes - 1 {
        radius *= 1.3;
        let components = sets.clone().into_labeling();
        let bridges = wanted_pairs_within(&points, radius, |u, v| components[u] != components[v])?;
        chosen.extend(shortest_first(&points, bridges).filter(|&(u, v)| sets.union(u, v)));
    }
    chosen.extend(&others[..edges - chosen.len()]);
    chosen.sort_unstable();
    Ok(chosen)
}

fn shortest_first(points: &[Point], pairs: Vec<(usize, usize)>) -> impl Iterator<Item = (usize, usize)> {
    let mut pairs: Vec<_> = pairs.into_iter().map(|(u, v)| (distance(points[u], points[v]), u, v)).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs.into_iter().map(|(_, u, v)| (u, v))
}
