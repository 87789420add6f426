//! The usual random models, drawn again until they are connected.
//!
//! A seed must give the same graph in every release and on every machine. So the generator is written out
//! here, and no draw passes through a library's logarithm.

use rustc_hash::FxHashSet;

use super::{circulant, pairs, ring_edges};
use crate::network::components;
use crate::{Error, Result};

/// Drawing goes on for this many nodes and edges in all, about a second's worth, and at least this many draws.
const PATIENCE: usize = 20_000_000;
const FEWEST_DRAWS: usize = 50;
/// With this many isolated nodes expected, fewer than one draw in 10⁸ has none.
const HOPELESS: f64 = 20.0;

/// How the edges of a random graph are drawn.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "the fields are the keys of the spec")]
pub enum Model {
    /// Each pair is linked with the chance `p`.
    ErdosRenyi { p: f64 },
    /// Each node has `d` neighbours.
    Regular { d: u64 },
    /// Each edge of a ring moves its far end with the chance `p` (Watts and Strogatz).
    SmallWorld { k: u64, p: f64 },
    /// From a star, each new node links to `m` others, chosen by their degrees (Barabási and Albert).
    ScaleFree { m: u64 },
}

type Edges = Vec<(usize, usize)>;

impl Model {
    /// The number of edges, or for Erdős–Rényi its mean.
    pub(super) fn edges(self, n: u64) -> u128 {
        match self {
            Self::ErdosRenyi { p } => (p * pairs(n) as f64) as u128,
            Self::Regular { d } => u128::from(n) * u128::from(d) / 2,
            Self::SmallWorld { k, .. } => ring_edges(n, k),
            Self::ScaleFree { m } => u128::from(m) * u128::from(n - m),
        }
    }

    /// The first connected draw, with its edges in order.
    pub(super) fn connected(self, nodes: usize, seed: u64) -> Result<Edges> {
        let hopeless = matches!(self, Self::ErdosRenyi { p } if nodes as f64 * (1.0 - p).powi(nodes as i32 - 1) > HOPELESS);
        let draws = (PATIENCE / (nodes + self.edges(nodes as u64) as usize + 20)).max(FEWEST_DRAWS);
        let mut random = SplitMix(seed);
        let found = (0..if hopeless { 0 } else { draws })
            .filter_map(|_| self.draw(nodes, &mut random))
            .find(|edges| components(nodes, edges).1.len() == 1);
        let mut edges = found.ok_or_else(|| self.refusal(nodes))?;
        edges.iter_mut().for_each(|edge| *edge = ordered(edge.0, edge.1));
        edges.sort_unstable();
        Ok(edges)
    }

    fn draw(self, nodes: usize, random: &mut SplitMix) -> Option<Edges> {
        match self {
            Self::ErdosRenyi { p } => Some(erdos_renyi(nodes, p, random)),
            Self::Regular { d } => regular(nodes, d as usize, random),
            Self::SmallWorld { k, p } => Some(small_world(nodes, k as usize, p, random)),
            Self::ScaleFree { m } => Some(scale_free(nodes, m as usize, random)),
        }
    }

    fn refusal(self, nodes: usize) -> Error {
        let way_out = match self {
            Self::ErdosRenyi { .. } => format!("raise p to about {:.1e}", (nodes as f64).ln() / nodes as f64),
            Self::SmallWorld { .. } => "raise k, or lower p".into(),
            Self::Regular { .. } | Self::ScaleFree { .. } => "try another seed".into(),
        };
        Error::new(format!("such a graph is almost never connected; {way_out}"))
    }
}

/// SplitMix64 (Steele, Lea and Flood 2014).
struct SplitMix(u64);

impl SplitMix {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Uniform on [0, 1).
    fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    fn shuffle(&mut self, items: &mut [usize]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

fn ordered(u: usize, v: usize) -> (usize, usize) {
    (u.min(v), u.max(v))
}

/// Skips from one edge to the next, so that the work is not quadratic (Batagelj and Brandes 2005).
fn erdos_renyi(nodes: usize, p: f64, random: &mut SplitMix) -> Edges {
    // The chances that 1, 2, 4, … pairs in a row are all missed.
    let misses = std::iter::successors(Some(1.0 - p), |miss| Some(miss * miss));
    let misses: Vec<f64> = misses
        .take(pairs(nodes as u64).max(1).ilog2() as usize + 1)
        .take_while(|&miss| miss > 1e-20)
        .collect();
    let (mut edges, mut u, mut v) = (Vec::new(), 0u64, 1u64);
    loop {
        let (threshold, mut chance) = (random.fraction(), 1.0);
        for (bit, miss) in misses.iter().enumerate().rev() {
            if chance * miss > threshold {
                (chance, u) = (chance * miss, u + (1 << bit));
            }
        }
        while u >= v && v < nodes as u64 {
            (u, v) = (u - v, v + 1);
        }
        if v >= nodes as u64 {
            return edges;
        }
        edges.push((u as usize, v as usize));
        u += 1;
    }
}

fn regular(nodes: usize, degree: usize, random: &mut SplitMix) -> Option<Edges> {
    if degree == 2 {
        // Few such graphs are connected, and each that is, is one cycle.
        let mut order: Vec<_> = (0..nodes).collect();
        random.shuffle(&mut order);
        return Some((0..nodes).map(|place| (order[place], order[(place + 1) % nodes])).collect());
    }
    if 2 * degree < nodes {
        return Some(pair_stubs(nodes, degree, random)?.into_iter().collect());
    }
    let absent = pair_stubs(nodes, nodes - 1 - degree, random)?;
    Some((0..nodes).flat_map(|v| (0..v).map(move |u| (u, v))).filter(|pair| !absent.contains(pair)).collect())
}

/// Pairs the ends at random, and again those that made a loop or a repeat (after Steger and Wormald 1999).
fn pair_stubs(nodes: usize, degree: usize, random: &mut SplitMix) -> Option<FxHashSet<(usize, usize)>> {
    const ROUNDS: usize = 200;
    let mut stubs: Vec<_> = (0..nodes * degree).map(|stub| stub / degree).collect();
    let mut edges = FxHashSet::default();
    for _ in 0..ROUNDS {
        random.shuffle(&mut stubs);
        let rejected =
            stubs.chunks(2).filter(|ends| ends[0] == ends[1] || !edges.insert(ordered(ends[0], ends[1])));
        stubs = rejected.flatten().copied().collect();
    }
    stubs.is_empty().then_some(edges)
}

fn small_world(nodes: usize, k: usize, p: f64, random: &mut SplitMix) -> Edges {
    let mut edges: Edges = circulant(nodes, 1..=k.min(nodes / 2) as u64).collect();
    let mut present: FxHashSet<_> = edges.iter().map(|&(u, v)| ordered(u, v)).collect();
    let mut degrees = vec![(2 * k).min(nodes - 1); nodes];
    for (u, v) in &mut edges {
        if random.fraction() < p && degrees[*u] < nodes - 1 {
            let fresh = loop {
                let other = random.below(nodes);
                if other != *u && present.insert(ordered(*u, other)) {
                    break other;
                }
            };
            present.remove(&ordered(*u, *v));
            degrees[*v] -= 1;
            degrees[fresh] += 1;
            *v = fresh;
        }
    }
    edges
}

fn scale_free(nodes: usize, m: usize, random: &mut SplitMix) -> Edges {
    let mut edges: Edges = (1..=m).map(|leaf| (0, leaf)).collect();
    let mut chosen_by = vec![0; nodes];
    for node in m + 1..nodes {
        let earlier = edges.len();
        while edges.len() < earlier + m {
            // An end of a random edge is a node chosen by its degree.
            let end = random.below(2 * earlier);
            let target = <[usize; 2]>::from(edges[end / 2])[end % 2];
            if std::mem::replace(&mut chosen_by[target], node) != node {
                edges.push((target, node));
            }
        }
    }
    edges
}
