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
use std::iter::once;

use fdc_graph::Network;
use serde::{Deserialize, Serialize};

use crate::Number;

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

/// The numbers between two ends, which are included. An end that is `None` is open.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Range<N> {
    /// The least.
    pub low: Option<N>,
    /// The greatest.
    pub high: Option<N>,
}

impl<N: Number> Range<N> {
    /// Its one number, if it has no other.
    pub fn point(&self) -> Option<&N> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    /// Whether it holds a negative number.
    pub fn allows_negative(&self) -> bool {
        self.low.as_ref().is_none_or(|low| *low < N::zero())
    }

    /// The end at which a nonzero price times a number of the range is greatest.
    pub fn end_for(&self, price: &N) -> Option<&N> {
        if *price < N::zero() { self.low.as_ref() } else { self.high.as_ref() }
    }

    /// Its number that is nearest to this one.
    pub fn nearest(&self, value: N) -> N {
        let value = self.high.clone().filter(|high| value > *high).unwrap_or(value);
        self.low.clone().filter(|low| value < *low).unwrap_or(value)
    }

    /// Whether the exact sum of these terms lies in it.
    fn holds_sum(&self, terms: impl Iterator<Item = N> + Clone) -> bool {
        let past = |end: &N| N::total(terms.clone().chain(once(-end.clone())));
        self.low.iter().all(|low| past(low) >= N::zero())
            && self.high.iter().all(|high| past(high) <= N::zero())
    }
}

/// A place where weights leave their range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    /// This edge's weight does.
    Edge(usize),
    /// This node's load does.
    Load(usize),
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

impl Statement<f64> {
    /// States a problem with the network's own masses.
    pub fn of(problem: Problem, network: &Network) -> Self {
        Self::new(problem, (0..network.node_count()).map(|node| network.mass(node)).collect())
    }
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
            let Range { low, high } = self.edge(edge).clone();
            let low = low.filter(|low| *low > weight).or(Some(weight.clone()));
            let range = Range { low, high: high.filter(|high| *high < weight).or(Some(weight)) };
            self.narrowed.insert(edge, range);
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

    /// The most that the magnitudes of a node's weights can add up to, if the ranges say so.
    pub fn capacity(&self, network: &Network, node: usize) -> Option<&N> {
        let high = self.loads.get(node)?.high.as_ref();
        high.filter(|_| network.incident(node).all(|(_, edge)| !self.edge(edge).allows_negative()))
    }

    /// The first place where these weights leave their range. It is decided without rounding.
    pub fn violation(&self, network: &Network, weights: &[N]) -> Option<Violation> {
        let outside = |&edge: &usize| {
            let (Range { low, high }, weight) = (self.edge(edge), &weights[edge]);
            low.iter().any(|low| weight < low) || high.iter().any(|high| weight > high)
        };
        let overloaded = |&node: &usize| {
            !self.loads[node].holds_sum(network.incident(node).map(|(_, edge)| weights[edge].clone()))
        };
        let edge = (0..weights.len()).find(outside).map(Violation::Edge);
        edge.or_else(|| (0..self.loads.len()).find(overloaded).map(Violation::Load))
    }
}
