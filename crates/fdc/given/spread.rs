//! Spreads the error in each row's sum over the row's entries, so that none moves further than it may.
//!
//! Each sweep lets every node ask all of its entries for the same share of the room that they have left. An edge does
//! the mean of what its two ends ask, which keeps it within its room, and keeps any symmetry that the matrix has. With
//! equal rooms the result is near the least-squares one. Only the moves are in doubles, in units of the largest error.

use fdc_graph::Network;
use fdc_problem::{Number, Range};

use super::matrix::{Given, largest};
use crate::scalar::Scalar;

/// The sweeps end after this many, or once what is left of each row's error is under one of these two shares of the
/// largest. The first share needs the diagonal to have room for the rest.
pub(super) const MOST_SWEEPS: usize = 2000;
const SMALL: f64 = 1e-3;
const NEGLIGIBLE: f64 = 1e-9;
/// A room is cut to this many units, so that sums of rooms stay finite.
const WIDEST: f64 = 1e100;
/// Moves are multiples of this, so that the order of a sum cannot part two weights that were equal.
const GRAIN: f64 = 1.0 / (1u64 << 40) as f64;

/// A method that finds the move of each edge, from the sliders of the edges and of the nodes, and the rows' errors.
pub(super) type Mender = fn(&Network, Vec<Slider>, Vec<Slider>, Vec<f64>) -> Vec<f64>;

/// A weight, or a diagonal entry times its mass: how far it has moved, and how far it may.
#[derive(Clone, Copy)]
pub(super) struct Slider {
    pub(super) moved: f64,
    low: f64,
    high: f64,
}

impl Slider {
    fn new<N: Number>(start: &N, Range { low, high }: &Range<N>, unit: &N) -> Self {
        let reach = |end: &Option<N>, open| end.clone().map_or(open, |end| ((end - start) / unit).float());
        Self {
            moved: 0.0,
            low: reach(low, -WIDEST).clamp(-WIDEST, 0.0),
            high: reach(high, WIDEST).clamp(0.0, WIDEST),
        }
    }

    /// The size of the room that it has left, in the direction of this sign.
    pub(super) fn room(&self, sign: f64) -> f64 {
        if sign < 0.0 { self.moved - self.low } else { self.high - self.moved }
    }
}

impl<N: Scalar> Given<N> {
    /// Weights that keep each entry within its leeway, the diagonal included, if such can be found. Errors of up to
    /// `noise` in a row's sum are left to the diagonal.
    pub(super) fn spread(&self, leeways: &[N], noise: f64, mend: Mender) -> Vec<N> {
        let (graph, masses, edges) = (self.network.graph(), self.statement.masses(), self.balanced.len());
        let of_edge = |edge: usize| {
            self.flows(2 * edge, leeways)
                .meet(self.flows(2 * edge + 1, leeways))
                .meet(self.statement.edge(edge).clone())
        };
        let of_node = |node: usize| {
            self.flows(self.diagonal(node), leeways)
                .meet(self.range(self.diagonal(node)).times(&masses[node]))
        };
        let weights: Vec<_> =
            (0..edges).map(|edge| of_edge(edge).nearest(self.balanced[edge].clone())).collect();
        let own: Vec<_> = (0..masses.len())
            .map(|node| of_node(node).nearest(self.flow(&self.entries[self.diagonal(node)])))
            .collect();
        let error = |node: usize| {
            let taken = graph.incident(node).map(|(_, edge)| &weights[edge]).chain([&own[node]]);
            let error = N::total(taken.map(|flow| -flow.clone()).chain([masses[node].clone()]));
            if error.abs() > N::of(noise) * &masses[node] { error } else { N::zero() }
        };
        let errors: Vec<_> = (0..masses.len()).map(error).collect();
        let unit = largest(errors.iter().cloned());
        if unit.is_zero() || !unit.is_finite() {
            return weights;
        }
        let on_edges = (0..edges).map(|edge| Slider::new(&weights[edge], &of_edge(edge), &unit)).collect();
        let on_nodes = (0..masses.len()).map(|node| Slider::new(&own[node], &of_node(node), &unit)).collect();
        let errors = errors.into_iter().map(|error| (error / &unit).float()).collect();
        let moves = mend(graph, on_edges, on_nodes, errors);
        weights.into_iter().zip(moves).map(|(weight, moved)| N::of(moved) * &unit + weight).collect()
    }

    /// The flows that the leeway of the entry at this place allows. One that was not written may have any.
    fn flows(&self, place: usize, leeways: &[N]) -> Range<N> {
        let (entry, leeway) = (&self.entries[place], &leeways[place]);
        let around =
            Range { low: Some(entry.value.clone() - leeway), high: Some(entry.value.clone() + leeway) };
        entry.rounding.map_or_else(Range::default, |_| around.times(&self.statement.masses()[entry.row]))
    }
}

pub(super) fn sweep(
    graph: &Network,
    mut edges: Vec<Slider>,
    mut nodes: Vec<Slider>,
    mut errors: Vec<f64>,
) -> Vec<f64> {
    for _ in 0..MOST_SWEEPS {
        if errors
            .iter()
            .zip(&nodes)
            .all(|(error, own)| error.abs() <= own.room(*error).clamp(NEGLIGIBLE, SMALL))
        {
            break;
        }
        let share = |(node, &error): (usize, &f64)| {
            let room: f64 = graph.incident(node).map(|(_, edge)| edges[edge].room(error)).sum::<f64>()
                + nodes[node].room(error);
            if room > 0.0 { (error / room).clamp(-1.0, 1.0) } else { 0.0 }
        };
        let shares: Vec<_> = errors.iter().enumerate().map(share).collect();
        for (slider, (u, v)) in edges.iter_mut().zip(graph.edges()) {
            let step = (shares[u] * slider.room(shares[u])).midpoint(shares[v] * slider.room(shares[v]));
            (slider.moved, errors[u], errors[v]) = (slider.moved + step, errors[u] - step, errors[v] - step);
        }
        for ((slider, error), share) in nodes.iter_mut().zip(&mut errors).zip(shares) {
            let step = share * slider.room(share);
            (slider.moved, *error) = (slider.moved + step, *error - step);
        }
    }
    edges.iter().map(|slider| (slider.moved / GRAIN).round() * GRAIN).collect()
}
