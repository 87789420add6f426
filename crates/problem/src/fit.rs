//! Whether weights keep a statement's ranges and its budget, and how those that nearly do are made to.

use fdc_graph::Network;

use crate::{Limits, Number, Range, Statement, easing};

/// Weights that are scaled down to fit lose this many roundings more than they must. The two sums, the quotient and the
/// products each round, and a cost is taken from above.
pub const FIT_ROUNDINGS: f64 = 8.0;

impl<N: Number> Statement<N> {
    /// Whether these weights, their loads and their cost lie in their ranges. Rounding can only make that `false`.
    pub fn allows(&self, network: &Network, weights: &[N]) -> bool {
        weights.iter().enumerate().all(|(edge, weight)| self.edge_miss(edge, weight).is_zero())
            && (0..self.loads().len()).all(|node| self.load_miss(network, weights, node).is_zero())
            && self.limits().budget.iter().all(|budget| self.cost_above(weights) <= *budget)
    }

    /// The most by which a weight, a load and the cost miss their ranges: the first in units of the gap, the second as a
    /// share of its node's mass, and the third as a share of the budget.
    fn misses(&self, network: &Network, weights: &[N]) -> [N; 3] {
        let of_edge = |(edge, weight): (usize, &N)| self.edge_miss(edge, weight);
        let of_node = |node: usize| self.load_miss(network, weights, node) / &self.masses()[node];
        let overspent = |budget: &N| (self.cost_above(weights) - budget).greater(N::zero()) / budget;
        [
            weights.iter().enumerate().map(of_edge).fold(N::zero(), N::greater) / self.unit(),
            (0..self.loads().len()).map(of_node).fold(N::zero(), N::greater),
            self.limits().budget.as_ref().map_or_else(N::zero, overspent),
        ]
    }

    fn edge_miss(&self, edge: usize, weight: &N) -> N {
        let Range { low, high } = self.edge(edge);
        let (under, over) =
            (low.iter().map(|low| low.clone() - weight), high.iter().map(|high| weight.clone() - high));
        under.chain(over).fold(N::zero(), N::greater)
    }

    fn load_miss(&self, network: &Network, weights: &[N], node: usize) -> N {
        let past = |end: &N| {
            N::total(network.incident(node).map(|(_, edge)| weights[edge].clone()).chain([-end.clone()]))
        };
        let Range { low, high } = &self.loads()[node];
        low.iter().map(|low| -past(low)).chain(high.iter().map(past)).fold(N::zero(), N::greater)
    }

    /// The cost of the weights, or a little more.
    pub fn cost_above(&self, weights: &[N]) -> N {
        let rounds = N::ROUNDOFF > 0.0 && !self.limits().costs.is_empty();
        let terms = weights.iter().enumerate().flat_map(|(edge, weight)| {
            let cost = self.limits().cost(edge) * weight;
            // A product may round, or underflow.
            let lost = rounds.then(|| cost.abs() * N::of(N::ROUNDOFF) + N::of(f64::MIN_POSITIVE));
            [cost].into_iter().chain(lost)
        });
        let total = N::total(terms.clone());
        let is_short = N::total(terms.chain([-total.clone()])).is_above_zero();
        if is_short { total.abs() * N::of(2.0 * N::ROUNDOFF) + total } else { total }
    }

    /// Moves each weight into its range, and scales down those that overfill a node or pass the budget. Weights that are
    /// allowed stay as they are.
    fn fit(&self, network: &Network, weights: &mut [N]) {
        (0..weights.len()).for_each(|edge| weights[edge] = self.edge(edge).nearest(weights[edge].clone()));
        let scale = |node: usize| {
            let limit = self.loads()[node]
                .high
                .as_ref()
                .filter(|_| !self.load_miss(network, weights, node).is_zero())?;
            self.scale_under(
                limit,
                network.incident(node).map(|(_, edge)| (edge, weights[edge].clone())),
                weights,
            )
        };
        let scales: Vec<_> = (0..self.loads().len()).map(scale).collect();
        for (edge, (u, v)) in network.edges().enumerate() {
            let scale = [u, v].iter().filter_map(|&end| scales.get(end)?.clone()).reduce(N::lesser);
            self.shrink(weights, edge, scale.as_ref());
        }
        let costs =
            weights.iter().enumerate().map(|(edge, weight)| (edge, self.limits().cost(edge) * weight));
        let overspent = self.limits().budget.as_ref().filter(|budget| self.cost_above(weights) > **budget);
        let scale = overspent.and_then(|budget| self.scale_under(budget, costs, weights));
        (0..weights.len()).for_each(|edge| self.shrink(weights, edge, scale.as_ref()));
    }

    fn can_shrink(&self, edge: usize, weight: &N) -> bool {
        weight.is_above_zero() && self.edge(edge).low.as_ref() != Some(weight)
    }

    fn shrink(&self, weights: &mut [N], edge: usize, scale: Option<&N>) {
        if let Some(scale) = scale.filter(|_| self.can_shrink(edge, &weights[edge])) {
            weights[edge] = self.edge(edge).nearest(scale.clone() * &weights[edge]);
        }
    }

    /// The factor for the weights that can shrink which brings the sum of their edges' terms under the limit.
    fn scale_under(&self, limit: &N, terms: impl Iterator<Item = (usize, N)>, weights: &[N]) -> Option<N> {
        let (free, held): (Vec<_>, Vec<_>) =
            terms.partition(|(edge, _)| self.can_shrink(*edge, &weights[*edge]));
        let room = N::total(held.into_iter().map(|term| -term.1).chain([limit.clone()]));
        let taken = Some(N::total(free.into_iter().map(|term| term.1))).filter(N::is_above_zero)?;
        Some((room / taken * N::of(1.0 - FIT_ROUNDINGS * N::ROUNDOFF)).greater(N::zero()))
            .filter(|scale| *scale < N::one())
    }

    /// Fits the weights. Where the limits leave no room for rounding, the problem's own ranges and the pins come first.
    pub fn settle(&self, network: &Network, weights: &mut [N]) {
        self.fit(network, weights);
        if !self.limits().is_empty() && !self.allows(network, weights) {
            self.limited(network, Limits::default()).fit(network, weights);
        }
    }

    /// The most by which the weights miss a range or the budget, as a share of its size.
    pub fn miss(&self, network: &Network, weights: &[N]) -> N {
        self.misses(network, weights).into_iter().fold(N::zero(), N::greater)
    }

    /// Whether settled weights keep the limits on ranges and on the budget, to within their easing.
    pub fn nearly_allows(&self, network: &Network, weights: &[N]) -> bool {
        self.limits().is_empty() || self.miss(network, weights) <= easing()
    }

    /// The same statement with its limits eased as far as these settled weights need, if they need that.
    pub fn admitting(&self, network: &Network, weights: &[N]) -> Option<Self> {
        (!self.limits().is_empty() && !self.allows(network, weights)).then_some(())?;
        // All ranges of a kind are eased alike, so that they keep their symmetry.
        let [edge, load, cost] =
            self.misses(network, weights).map(|miss| match miss.is_zero() || N::ROUNDOFF == 0.0 {
                true => miss,
                false => miss * N::of(1.0 + 4.0 * N::ROUNDOFF) + N::of(4.0 * N::ROUNDOFF),
            });
        let Limits { edges, loads, budget, .. } = self.limits();
        let eased = |range: &Range<N>, by: &N, size: &N| {
            let largest = range.low.iter().chain(&range.high).map(N::abs).fold(N::zero(), N::greater);
            let rounding = if by.is_zero() { N::zero() } else { largest * N::of(2.0 * N::ROUNDOFF) };
            range.widened(&(by.clone() * size + rounding))
        };
        let limits = Limits {
            edges: edges.iter().map(|range| eased(range, &edge, self.unit())).collect(),
            loads: loads.iter().zip(self.masses()).map(|(range, mass)| eased(range, &load, mass)).collect(),
            budget: budget.as_ref().map(|budget| (N::one() + cost) * budget),
            ..self.limits().clone()
        };
        Some(self.eased(network, limits))
    }

    /// The same statement with its least eigenvalue lowered to this one, if it is above that.
    pub fn admitting_eigenvalue(&self, network: &Network, least: N) -> Option<Self> {
        self.limits().min_eigenvalue.as_ref().filter(|limit| **limit > least)?;
        Some(self.eased(network, Limits { min_eigenvalue: Some(least), ..self.limits().clone() }))
    }

    /// The first edge whose range holds no weight that converges, or else the first node whose range holds no load. In
    /// doubles, a weight that rounding could account for is let pass.
    pub fn first_empty(&self, network: &Network) -> Option<Empty> {
        let is_too_large = |edge: usize| {
            let ((u, v), least) = (network.edge(edge), self.edge(edge).nearest(N::zero()));
            let most = self.masses()[u].clone() * &self.masses()[v] * N::of(1.0 + 4.0 * N::ROUNDOFF);
            self.problem().has_slem() && least.clone() * least > most
        };
        let edge = (0..network.edge_count()).find(|&edge| self.edge(edge).is_empty() || is_too_large(edge));
        edge.map(Empty::Edge).or_else(|| self.loads().iter().position(Range::is_empty).map(Empty::Node))
    }
}

/// A range that no weights can keep.
#[derive(Clone, Copy, Debug)]
pub enum Empty {
    /// That of this edge's weight.
    Edge(usize),
    /// That of this node's load.
    Node(usize),
}
