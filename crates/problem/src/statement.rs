//! The problem: make the SLEM of W = I − M⁻¹L(w) least, subject to
//!
//! ```text
//! low ≤ w ≤ high             for each edge
//! low ≤ Σⱼ wᵢⱼ ≤ high        for each node, whose load that sum is
//! ```
//!
//! FDLA leaves every range open. FMMC gives each edge the low end 0, and each load its node's mass as the high end.
//! A pin is a range of one point.

use std::collections::BTreeMap;
use std::fmt;

use fdc_graph::Network;
use serde::{Deserialize, Serialize};

use crate::{Number, Range};

/// Which weights are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Problem {
    /// Fastest distributed linear averaging: weights of any sign.
    #[default]
    Fdla,
    /// Fastest mixing Markov chain: no entry of W is negative.
    Fmmc,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What is asked of the weights of one network.
#[derive(Clone, Debug)]
pub struct Statement<N> {
    problem: Problem,
    masses: Vec<N>,
    /// The range of every edge that is not in `narrowed`.
    common: Range<N>,
    narrowed: BTreeMap<usize, Range<N>>,
    loads: Vec<Range<N>>,
}

impl<N: Number> Statement<N> {
    /// States a problem for nodes of these masses. This is the one place that knows what each problem means.
    pub fn new(problem: Problem, masses: Vec<N>) -> Self {
        let up_to = |mass: &N| Range { low: None, high: Some(mass.clone()) };
        let (common, loads) = match problem {
            Problem::Fdla => (Range::default(), Vec::new()),
            Problem::Fmmc => (Range { low: Some(N::zero()), high: None }, masses.iter().map(up_to).collect()),
        };
        Self { problem, masses, common, narrowed: BTreeMap::new(), loads }
    }

    /// Holds these edges at these weights. A weight outside its edge's range leaves that range empty.
    pub fn pinning(mut self, pins: impl IntoIterator<Item = (usize, N)>) -> Self {
        for (edge, weight) in pins {
            let point = Range { low: Some(weight.clone()), high: Some(weight) };
            self.narrowed.insert(edge, point.meet(self.edge(edge).clone()));
        }
        self
    }

    /// The problem's name, for reports and certificates.
    pub fn problem(&self) -> Problem {
        self.problem
    }

    /// The mass of each node.
    pub fn masses(&self) -> &[N] {
        &self.masses
    }

    /// The range of an edge's weight.
    pub fn edge(&self, edge: usize) -> &Range<N> {
        self.narrowed.get(&edge).unwrap_or(&self.common)
    }

    /// The range of each node's load. It is empty where no load is limited.
    pub fn loads(&self) -> &[Range<N>] {
        &self.loads
    }

    /// The edges whose range is one point, in order, each with its weight.
    pub fn pins(&self) -> impl Iterator<Item = (usize, &N)> {
        self.narrowed.iter().filter_map(|(&edge, range)| Some((edge, range.point()?)))
    }

    /// Whether any edge's range is one point.
    pub fn has_pins(&self) -> bool {
        self.pins().next().is_some()
    }

    /// The most that the magnitudes of a node's weights can add up to, if the ranges say so.
    pub fn capacity(&self, network: &Network, node: usize) -> Option<&N> {
        let high = self.loads.get(node)?.high.as_ref();
        high.filter(|_| network.incident(node).all(|(_, edge)| !self.edge(edge).allows_negative()))
    }

    /// Whether these weights and their loads lie in their ranges. That is decided without rounding.
    pub fn allows(&self, network: &Network, weights: &[N]) -> bool {
        weights.iter().enumerate().all(|(edge, weight)| self.edge(edge).nearest(weight.clone()) == *weight)
            && (0..self.loads.len()).all(|node| self.bears(network, weights, node))
    }

    /// Moves each weight into its range, and scales down the free ones at each node that they overfill. Weights that
    /// are allowed stay as they are.
    pub fn fit(&self, network: &Network, weights: &mut [N]) {
        (0..weights.len()).for_each(|edge| weights[edge] = self.edge(edge).nearest(weights[edge].clone()));
        let scale = |node: usize| {
            let limit = self.capacity(network, node).filter(|_| !self.bears(network, weights, node))?;
            let (pinned, free): (Vec<_>, Vec<_>) = network
                .incident(node)
                .map(|(_, edge)| edge)
                .partition(|&edge| self.edge(edge).point().is_some());
            let room = N::total(pinned.iter().map(|&edge| -weights[edge].clone()).chain([limit.clone()]));
            // The two sums, the quotient and the two products each round.
            Some(
                room / N::total(free.iter().map(|&edge| weights[edge].clone()))
                    * N::of(1.0 - 4.0 * N::ROUNDOFF),
            )
        };
        let scales: Vec<_> = (0..self.loads.len()).map(scale).collect();
        for (edge, (u, v)) in network.edges().enumerate() {
            if let Some(scale) = [u, v].iter().filter_map(|&end| scales.get(end)?.clone()).reduce(N::lesser) {
                weights[edge] = self.edge(edge).nearest(scale * &weights[edge]);
            }
        }
    }

    fn bears(&self, network: &Network, weights: &[N], node: usize) -> bool {
        let past = |end: &N| {
            N::total(network.incident(node).map(|(_, edge)| weights[edge].clone()).chain([-end.clone()]))
        };
        let Range { low, high } = &self.loads[node];
        low.iter().all(|low| past(low) >= N::zero()) && high.iter().all(|high| past(high) <= N::zero())
    }
}
