//! The entries of the matrix, from a list of weights or of entries.

use std::path::Path;
use std::sync::Arc;

use fdc_formats::weights::{Assignment, Precision, Stray};

use crate::{Error, ErrorKind, Network, Result, Weights};

/// What a file holds, and how messages about it start.
pub(crate) fn read_assignment(path: &Path, network: &Network) -> Result<(Arc<Assignment>, String)> {
    let read = fdc_formats::weights::read(path, network.graph()).map_err(Error::from_graph)?;
    let place = format!("{}: ", fdc_formats::text::display(path));
    match &read.unknown {
        Some(cause) => Err(Error::new(ErrorKind::Infeasible, format!("{place}{cause}"))),
        None => Ok((Arc::new(read), place)),
    }
}

/// Any square matrix, with a row for each node of a network.
#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) network: Network,
    /// For each edge (u, v): mᵤWᵤᵥ and mᵥWᵥᵤ.
    pub(super) flows: Vec<[f64; 2]>,
    pub(super) diagonal: Vec<f64>,
    pub(super) strays: Vec<Stray>,
    /// The first edge that a list of weights leaves out. It counts as zero.
    pub(super) missing: Option<usize>,
    pub(super) precision: Precision,
    /// Whether W's entries were printed, and not the weights.
    pub(crate) printed_entries: bool,
    /// What the file or the matrix held, if it was one.
    pub(crate) read: Option<Arc<Assignment>>,
    /// Whether the numbers were cast to single precision.
    pub(super) single: bool,
    /// The file, as messages start.
    pub(super) place: String,
    pub(crate) notes: Vec<String>,
}

/// An entry of W.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) row: usize,
    pub(crate) col: usize,
    pub(crate) value: f64,
}

impl From<Weights> for Given {
    fn from(weights: Weights) -> Self {
        Self {
            flows: weights.values.iter().map(|&weight| [weight; 2]).collect(),
            diagonal: weights.network.graph().self_weights(&weights.values),
            single: were_single(weights.values.iter().copied()),
            network: weights.network,
            strays: Vec::new(),
            missing: None,
            precision: Precision::default(),
            printed_entries: false,
            read: None,
            place: String::new(),
            notes: weights.notes,
        }
    }
}

impl Given {
    /// A list may hold the weights, or the entries of W. It is taken for whichever explains it better.
    pub(crate) fn new(network: &Network, read: &Arc<Assignment>, place: &str) -> Self {
        let [weights, entries] =
            [Self::of_weights, Self::of_entries].map(|reading| reading(network, read, place));
        let has_diagonal = read.diagonal.iter().any(Option::is_some);
        let two_sided = read.sides.iter().all(|sides| sides[0].is_some() == sides[1].is_some());
        let unstochastic = |given: &Self| given.row_error().min(given.column_error());
        let better = match has_diagonal {
            true => unstochastic(&entries) < unstochastic(&weights),
            false => two_sided && entries.imbalance() < weights.imbalance(),
        };
        let missing = read.sides.iter().position(|sides| *sides == [None; 2]).filter(|_| !has_diagonal);
        Self { missing, read: Some(read.clone()), ..if read.matrix || better { entries } else { weights } }
    }

    fn of_weights(network: &Network, read: &Assignment, place: &str) -> Self {
        let flows = read.sides.iter().map(|&[a, b]| [a.or(b), b.or(a)].map(|side| side.unwrap_or(0.0)));
        Self::of_flows(network, read, place, flows.collect())
    }

    fn of_entries(network: &Network, read: &Assignment, place: &str) -> Self {
        let graph = network.graph();
        let flows = read.sides.iter().zip(graph.edges());
        let flows = flows
            .map(|(&[a, b], (u, v))| [a.unwrap_or(0.0) * graph.mass(u), b.unwrap_or(0.0) * graph.mass(v)]);
        Self { printed_entries: true, ..Self::of_flows(network, read, place, flows.collect()) }
    }

    fn of_flows(network: &Network, read: &Assignment, place: &str, flows: Vec<[f64; 2]>) -> Self {
        let mut given = Self {
            network: network.clone(),
            flows,
            diagonal: Vec::new(),
            strays: read.strays.clone(),
            missing: None,
            precision: read.precision,
            printed_entries: false,
            read: None,
            single: were_single(read.sides.iter().flatten().flatten().copied()),
            place: place.into(),
            notes: read.notes.iter().map(|note| format!("{place}{note}")).collect(),
        };
        let rest = given.sums(|entry| (entry.row, entry.value));
        given.diagonal =
            read.diagonal.iter().zip(rest).map(|(own, rest)| own.unwrap_or(1.0 - rest)).collect();
        given
    }

    /// Lets a list leave edges out, as one of pins does.
    pub(crate) fn partial(self) -> Self {
        Self { missing: None, ..self }
    }

    /// The same matrix, on the same graph with other masses.
    pub(crate) fn on(&self, network: Network) -> Self {
        let graph = network.graph();
        let flows = (0..self.flows.len())
            .map(|edge| self.pair(edge).map(|entry| graph.mass(entry.row) * entry.value));
        Self { flows: flows.collect(), network, ..self.clone() }
    }

    /// The two entries of an edge.
    pub(crate) fn pair(&self, edge: usize) -> [Entry; 2] {
        let graph = self.network.graph();
        let ((u, v), [forth, back]) = (graph.edge(edge), self.flows[edge]);
        [(u, v, forth), (v, u, back)].map(|(row, col, flow)| Entry {
            row,
            col,
            value: flow / graph.mass(row),
        })
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry> {
        let diagonal =
            self.diagonal.iter().enumerate().map(|(node, &value)| Entry { row: node, col: node, value });
        let strays = self.strays.iter().map(|&Stray { row, col, value, .. }| Entry { row, col, value });
        (0..self.flows.len()).flat_map(|edge| self.pair(edge)).chain(strays).chain(diagonal)
    }

    /// Adds up, by node, a term that each entry gives to one node.
    pub(super) fn sums(&self, term: impl Fn(Entry) -> (usize, f64)) -> Vec<f64> {
        let mut sums = vec![0.0; self.network.node_count()];
        self.entries().map(term).for_each(|(node, term)| sums[node] += term);
        sums
    }

    pub(super) fn row_error(&self) -> f64 {
        largest(self.sums(|entry| (entry.row, entry.value)).iter().map(|sum| sum - 1.0))
    }

    pub(super) fn column_error(&self) -> f64 {
        largest(self.sums(|entry| (entry.col, entry.value)).iter().map(|sum| sum - 1.0))
    }

    pub(super) fn imbalance(&self) -> f64 {
        largest(self.flows.iter().map(|[forth, back]| forth - back))
    }
}

/// Halves and quarters fit in single precision too, but were not rounded to it.
fn were_single(values: impl Iterator<Item = f64>) -> bool {
    let bits =
        values.map(|value| f64::MANTISSA_DIGITS.saturating_sub(value.to_bits().trailing_zeros())).max();
    bits.is_some_and(|bits| (f32::MANTISSA_DIGITS / 2..=f32::MANTISSA_DIGITS).contains(&bits))
}

pub(super) fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.map(f64::abs).fold(0.0, f64::max)
}
