//! The limits that a user puts on the weights, beyond those of the problem.

use crate::{Number, Range};

/// Doubles cannot make a sum exact, so a limit on a load, on the cost or on an eigenvalue is kept to within this.
pub const EASING: f64 = 1e-12;

/// That easing, or none for exact numbers.
pub fn easing<N: Number>() -> N {
    N::of(if N::ROUNDOFF > 0.0 { EASING } else { 0.0 })
}

/// The limits on one network. A list is empty, or has an item for each edge or for each node.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Limits<N> {
    /// The range of each edge's weight.
    pub edges: Vec<Range<N>>,
    /// The range of each node's load.
    pub loads: Vec<Range<N>>,
    /// The most that the weights may cost.
    pub budget: Option<N>,
    /// The positive cost of a unit of each edge's weight. Without them, each is 1.
    pub costs: Vec<N>,
    /// No eigenvalue of W may be below this.
    pub min_eigenvalue: Option<N>,
}

impl<N: Number> Limits<N> {
    /// Whether it limits nothing.
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
            && self.loads.is_empty()
            && self.budget.is_none()
            && self.min_eigenvalue.is_none()
    }

    /// The cost of a unit of an edge's weight.
    pub fn cost(&self, edge: usize) -> N {
        self.costs.get(edge).cloned().unwrap_or_else(N::one)
    }

    /// The same limits in another kind of number.
    pub fn map<M>(&self, convert: impl Fn(&N) -> M) -> Limits<M> {
        let all = |ranges: &[Range<N>]| ranges.iter().map(|range| range.map(&convert)).collect();
        Limits {
            edges: all(&self.edges),
            loads: all(&self.loads),
            budget: self.budget.as_ref().map(&convert),
            costs: self.costs.iter().map(&convert).collect(),
            min_eigenvalue: self.min_eigenvalue.as_ref().map(&convert),
        }
    }
}

/// The loads that give a node of this mass a self-weight in this range. In doubles, a range that is narrower than
/// [`EASING`] is widened to that, towards a larger self-weight.
pub fn loads_for<N: Number>(self_weights: &Range<N>, mass: &N) -> Range<N> {
    let Range { low: high, high: low } = self_weights.map(|weight| (N::one() - weight) * mass);
    let narrowest = high.clone().filter(|_| N::ROUNDOFF > 0.0).map(|high| high - N::of(EASING) * mass);
    Range { low: low.map(|low| narrowest.into_iter().fold(low, N::lesser)), high }
}
