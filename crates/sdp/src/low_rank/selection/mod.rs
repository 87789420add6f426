//! Chooses which links of fixed weight to keep, for the largest λ₂: relax, round, and exchange.
//!
//! Each link has a share of its weight, which is 0 or 1 in a choice. All sets of shares have one sparse pattern, so it
//! is analysed once, and the slowest modes are carried from each set to the next. Nothing here is proven.

mod exchange;
mod relax;

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use fdc_problem::Statement;

use super::modes::Modes;
use crate::Formulation;
use crate::pencil::Pencil;

/// A factorisation of more flops than this is too dear to repeat fifty times.
const AFFORDABLE: f64 = 3e10;
/// The λ₂ of a choice is settled to this share, in at most so many steps.
const ACCURACY: f64 = 1e-4;
const MOST_STEPS: usize = 12;

/// What is to be chosen from a network that has every link.
#[derive(Clone, Copy)]
pub struct Wanted {
    /// The edges before this one are always kept.
    pub first: usize,
    /// This many of the others are kept.
    pub kept: usize,
    /// Whether the change is to add the links that are kept. Otherwise it is to drop the rest.
    pub adds: bool,
    /// λ₂ is found after at most this many parts of the change.
    pub stages: usize,
}

/// A choice of links.
pub struct Selection {
    /// The edges to add or to drop. Those that help most, or harm least, come first.
    pub edges: Vec<usize>,
    /// For some numbers of them, short of all, the λ₂ once those are added or dropped.
    pub stages: Vec<(usize, f64)>,
    /// A vector for each node, from the relaxation. They bound every choice.
    pub vectors: Vec<Vec<f64>>,
}

struct Links<'a> {
    pencil: &'a Pencil,
    modes: Modes<'a>,
    /// Each edge's whole weight, and the share of it that is present.
    weights: &'a [f64],
    shares: Vec<f64>,
    first: usize,
    /// The stream of noise that was used last.
    stream: u64,
}

/// The statement must be of connectivity, and fix every weight. Once `goes_on` says no, it ends with the choice at hand.
/// It gives `None` where the factors would fill in, or where the arithmetic breaks down.
pub fn select(
    network: &Network,
    statement: &Statement<f64>,
    wanted: Wanted,
    goes_on: &dyn Fn() -> bool,
) -> Option<Selection> {
    let orbits = Orbits::trivial(network);
    let formulation = Formulation::new(network, &orbits, statement);
    // With no group and no free weight, the pencil's variables are the network's edges, in their order.
    let program = Some(formulation.program()).filter(|program| program.free == 0)?;
    let pencil = &Pencil::new(program).filter(|pencil| pencil.flops < AFFORDABLE)?;
    let symbolic = pencil.symbolic()?;
    let (modes, shares) = (Modes::new(pencil, &symbolic), vec![1.0; network.edge_count()]);
    let mut links = Links { pencil, modes, weights: &program.base, shares, first: wanted.first, stream: 1 };
    let vectors = links.relax(wanted.kept, goes_on)?;
    let value = links.round(wanted.kept)?;
    links.exchange(value, wanted.kept, goes_on);
    let (edges, stages) = links.undo(wanted, goes_on);
    let stages = stages.into_iter().map(|(count, value)| (count, value * statement.unit())).collect();
    let vectors = pencil.places.iter().map(|&row| vectors.row(row as usize).iter().copied().collect());
    Some(Selection { edges, stages, vectors: vectors.collect() })
}

impl Links<'_> {
    fn optional(&self) -> std::ops::Range<usize> {
        self.first..self.shares.len()
    }

    fn ends(&self, edge: usize) -> [usize; 2] {
        self.pencil.terms[edge].rows.map(|row| row as usize)
    }

    /// Factorises the Laplacian of the shares as they are.
    fn weigh(&mut self) -> Option<()> {
        let present = self.weights.iter().zip(&self.shares).map(|(weight, share)| weight * share);
        self.modes.weigh(&present.collect::<Vec<_>>(), 0.0)
    }

    /// The λ₂ of the shares as they are.
    fn value(&mut self) -> Option<f64> {
        self.weigh()?;
        Some(self.modes.settle(ACCURACY, MOST_STEPS).unwrap_or(self.modes.values[0]))
    }

    /// How much each mode counts: as this power of λ₂ over its eigenvalue. These add up to 1.
    fn emphasis(&self, power: i32) -> Vec<f64> {
        let least = self.modes.values[0].max(f64::MIN_POSITIVE);
        let counts = || self.modes.values.iter().map(|value| (least / value.max(least)).powi(power));
        let total: f64 = counts().sum();
        counts().map(|count| count / total).collect()
    }

    /// For each edge, its whole weight times its squared length in the modes, each of which has this factor.
    fn energies(&self, factors: &[f64]) -> Vec<f64> {
        let length = self.modes.vectors.squared_distances(factors);
        self.weights.iter().enumerate().map(|(edge, weight)| weight * length(self.ends(edge))).collect()
    }
}

/// These edges by falling value. Equal ones keep their order.
fn by_falling(edges: impl Iterator<Item = usize>, values: &[f64]) -> Vec<usize> {
    let mut edges: Vec<_> = edges.collect();
    edges.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    edges
}
