//! The problem: make the gap g as large as it can be, subject to
//!
//! ```text
//! L(w) ⪰ g·(M − mmᵀ/Σm)      the slow side
//! L(w) ⪯ (c − t·g)·M         each fast side
//! low ≤ w ≤ high             for each edge
//! low ≤ Σⱼ wᵢⱼ ≤ high        for each node, whose load that sum is
//! Σ cost·w ≤ budget
//! ```
//!
//! FDLA has the fast side c = 2, t = 1, which makes 1 − g the SLEM of W = I − M⁻¹L(w), and leaves every range open.
//! FMMC gives each edge the low end 0, and each load its node's mass as the high end. Connectivity has those low ends
//! and no fast side, so that g is λ₂. A pin is a range of one point. A least eigenvalue f of W is a further fast side,
//! with c = 1 − f and t = 0.
//!
//! Engines and verdicts minimise the score s = 1 − g/unit. The unit is 1 wherever there is a W, so the score is the SLEM.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use fdc_graph::Network;
use serde::{Deserialize, Serialize};

use crate::{Limits, Number, Range};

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
    /// The largest algebraic connectivity λ₂ of the Laplacian, under a budget: no weight is negative.
    Connectivity,
}

impl Problem {
    /// Whether it is about a matrix W and its SLEM, and not about λ₂ of the Laplacian.
    pub fn has_slem(self) -> bool {
        self != Self::Connectivity
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// The constraint L(w) ⪯ (c − t·g)·M.
#[derive(Clone, Debug, PartialEq)]
pub enum FastSide<N> {
    /// No eigenvalue of W is below −s, so c = 2 and t = 1.
    Slem,
    /// None is below this number f, so c = 1 − f and t = 0.
    Floor(N),
}

/// What is asked of the weights of one network.
#[derive(Clone, Debug)]
pub struct Statement<N> {
    problem: Problem,
    masses: Vec<N>,
    limits: Arc<Limits<N>>,
    pins: BTreeMap<usize, N>,
    /// The range of every edge, while `edges` is empty.
    common: Range<N>,
    /// These ranges hold all that the problem, the limits and the pins say.
    edges: Vec<Range<N>>,
    loads: Vec<Range<N>>,
    unit: N,
}

impl<N: Number> Statement<N> {
    /// States a problem for nodes of these masses. This is the one place that knows what each problem means.
    pub fn new(problem: Problem, masses: Vec<N>) -> Self {
        let up_to = |mass: &N| Range { low: None, high: Some(mass.clone()) };
        let nonnegative = Range { low: Some(N::zero()), high: None };
        let (common, loads) = match problem {
            Problem::Fdla => (Range::default(), Vec::new()),
            Problem::Fmmc => (nonnegative, masses.iter().map(up_to).collect()),
            Problem::Connectivity => (nonnegative, Vec::new()),
        };
        let (limits, pins, edges) = Default::default();
        Self { problem, masses, limits, pins, common, edges, loads, unit: N::one() }
    }

    /// The same problem with these limits, in place of any that it had. They may leave a range empty.
    pub fn limited(&self, network: &Network, limits: Limits<N>) -> Self {
        let mut limited = self.bare();
        limited.edges = limits.edges.iter().map(|range| range.clone().meet(self.common.clone())).collect();
        if !limits.loads.is_empty() {
            limited.loads.resize(limits.loads.len(), Range::default());
            let ranges = limited.loads.iter_mut().zip(&limits.loads);
            ranges.for_each(|(range, limit)| *range = limit.clone().meet(range.clone()));
        }
        limited.limits = limits.into();
        if !self.problem.has_slem() {
            limited.unit =
                limited.ceiling(network).map_or_else(N::one, |ceiling| power_of_two_above(&ceiling));
        }
        limited.pinning(network, self.pins.clone())
    }

    /// The same statement with limits that are a little wider, and in the same unit.
    pub(crate) fn eased(&self, network: &Network, limits: Limits<N>) -> Self {
        Self { unit: self.unit.clone(), ..self.limited(network, limits) }
    }

    /// Holds these edges at these weights. A weight outside its edge's range leaves that range empty.
    pub fn pinning(mut self, network: &Network, pins: impl IntoIterator<Item = (usize, N)>) -> Self {
        for (edge, weight) in pins {
            self.edges.resize(network.edge_count(), self.common.clone());
            self.edges[edge] = Range::only(weight.clone()).meet(self.edges[edge].clone());
            self.pins.insert(edge, weight);
        }
        self
    }

    /// The same problem on another network of these nodes. Each of its edges has the limits, the cost and the pin of
    /// the edge here that `sources` gives.
    pub fn carried(&self, network: &Network, sources: &[usize]) -> Self {
        fn picked<T: Clone>(items: &[T], sources: &[usize]) -> Vec<T> {
            sources.iter().filter_map(|&source| items.get(source).cloned()).collect()
        }
        let Limits { edges, loads, budget, costs, min_eigenvalue } = self.limits();
        let limits = Limits {
            edges: picked(edges, sources),
            loads: loads.clone(),
            budget: budget.clone(),
            costs: picked(costs, sources),
            min_eigenvalue: min_eigenvalue.clone(),
        };
        let pins = sources
            .iter()
            .enumerate()
            .filter_map(|(edge, source)| Some((edge, self.pins.get(source)?.clone())));
        self.bare().limited(network, limits).pinning(network, pins)
    }

    /// The problem alone, without the limits and the pins.
    pub fn bare(&self) -> Self {
        Self::new(self.problem, self.masses.clone())
    }

    /// The same statement in doubles.
    pub fn rounded(&self, network: &Network) -> Statement<f64> {
        let bare = Statement::new(self.problem, self.masses.iter().map(N::float).collect());
        let pins = self.pins().map(|(edge, weight)| (edge, weight.float()));
        bare.limited(network, self.limits.map(N::float)).pinning(network, pins)
    }

    /// The problem's name, for reports and certificates.
    pub fn problem(&self) -> Problem {
        self.problem
    }

    /// The mass of each node.
    pub fn masses(&self) -> &[N] {
        &self.masses
    }

    /// The limits that were added to the problem.
    pub fn limits(&self) -> &Limits<N> {
        &self.limits
    }

    /// The range of an edge's weight.
    pub fn edge(&self, edge: usize) -> &Range<N> {
        self.edges.get(edge).unwrap_or(&self.common)
    }

    /// The range of each node's load. It is empty where no load is limited.
    pub fn loads(&self) -> &[Range<N>] {
        &self.loads
    }

    /// The pinned edges, in order, each with its weight.
    pub fn pins(&self) -> impl Iterator<Item = (usize, &N)> {
        self.pins.iter().map(|(&edge, weight)| (edge, weight))
    }

    /// Whether any edge is pinned.
    pub fn has_pins(&self) -> bool {
        !self.pins.is_empty()
    }

    /// Whether it asks for more than its problem's name and its masses say.
    pub fn has_limits(&self) -> bool {
        !self.limits.is_empty() || !self.problem.has_slem()
    }

    /// Every fast side. A least eigenvalue comes last.
    pub fn fast_sides(&self) -> impl Iterator<Item = FastSide<N>> {
        let floor = self.limits.min_eigenvalue.clone().map(FastSide::Floor);
        self.problem.has_slem().then_some(FastSide::Slem).into_iter().chain(floor)
    }

    /// The most that the magnitudes of a node's weights can add up to, if the ranges say so, and that is at most its mass.
    pub fn capacity(&self, network: &Network, node: usize) -> Option<&N> {
        let high = self.loads.get(node)?.high.as_ref().filter(|high| **high <= self.masses[node]);
        high.filter(|_| network.incident(node).all(|(_, edge)| !self.edge(edge).allows_negative()))
    }

    /// An edge's range, without an end that says no more than convergence does: that |w| is at most √(mᵢmⱼ).
    pub fn binding(&self, network: &Network, edge: usize) -> Range<N> {
        let (range, (u, v)) = (self.edge(edge), network.edge(edge));
        let binds = |end: &N| {
            !self.problem.has_slem() || end.clone() * end < self.masses[u].clone() * &self.masses[v]
        };
        match range.point() {
            Some(_) => range.clone(),
            None => Range {
                low: range.low.clone().filter(|low| !low.is_negative() || binds(low)),
                high: range.high.clone().filter(|high| !high.is_above_zero() || binds(high)),
            },
        }
    }

    /// A power of two that no allowed weights' gap passes. No proof relies on that.
    pub fn unit(&self) -> &N {
        &self.unit
    }

    /// The weight that a tolerance is measured in. It is 1 where there is a W, and otherwise the most that the limits
    /// allow the weights to have for their mean, by cost.
    pub fn mean_weight(&self, network: &Network) -> N {
        let (Limits { edges, budget, .. }, count) = (self.limits(), network.edge_count());
        let costs = || N::total((0..count).map(|edge| self.limits.cost(edge)));
        let spent = |(edge, range): (usize, &Range<N>)| Some(self.limits.cost(edge) * range.high.as_ref()?);
        let by_ends =
            edges.iter().enumerate().map(spent).collect::<Option<Vec<_>>>().filter(|spent| !spent.is_empty());
        let most = by_ends
            .map(|spent| N::total(spent.into_iter()))
            .into_iter()
            .chain(budget.clone())
            .reduce(N::lesser);
        most.filter(|most| !self.problem.has_slem() && most.is_above_zero())
            .map_or_else(N::one, |most| most / costs())
    }

    /// The figure that is reported for a score: the SLEM, or λ₂.
    pub fn figure(&self, score: N) -> N {
        if self.problem.has_slem() { score } else { (N::one() - score) * &self.unit }
    }

    /// The score of such a figure.
    pub fn score(&self, figure: N) -> N {
        if self.problem.has_slem() { figure } else { N::one() - figure / &self.unit }
    }

    /// A number that no λ₂ passes, by more than rounding. Any node but the heaviest has at most half of the mass, so its
    /// load is at least λ₂·m/2. That load is limited by its edges' high ends, and by what the budget buys there.
    fn ceiling(&self, network: &Network) -> Option<N> {
        let nodes = 0..self.masses.len();
        let heaviest = nodes.clone().reduce(|a, b| if self.masses[b] > self.masses[a] { b } else { a })?;
        let others = || nodes.clone().filter(|&node| node != heaviest);
        let by_ends = others().filter_map(|node| {
            let highs: Option<Vec<_>> =
                network.incident(node).map(|(_, edge)| self.edge(edge).high.clone()).collect();
            Some(N::total(highs?.into_iter()) * N::of(2.0) / &self.masses[node])
        });
        let cheapest =
            |node: usize| network.incident(node).map(|(_, edge)| self.limits.cost(edge)).reduce(N::lesser);
        let price = N::total(others().filter_map(|node| Some(cheapest(node)? * &self.masses[node])));
        let by_budget = self.limits.budget.clone().filter(|_| price.is_above_zero());
        by_ends.chain(by_budget.map(|budget| budget * N::of(4.0) / price)).reduce(N::lesser)
    }
}

/// A power of two that is above the value by more than any rounding, or 1 if there is no such double.
fn power_of_two_above<N: Number>(value: &N) -> N {
    N::of(Some((1.001 * value.float()).log2().ceil().exp2()).filter(|power| power.is_normal()).unwrap_or(1.0))
}
