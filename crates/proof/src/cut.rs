//! One dual point's bound on every graph that has the same nodes, and other links.
//!
//! In the bound g ≤ (cV + P)/(U + tV) of `lower.rs`, only P depends on the edges, and it has a term for each. So the
//! vectors that were found for one graph bound another, once P gains the terms of the links that are new, and loses those
//! of the edges that are gone. The masses, the limits on nodes and the budget must stay as they are.

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use fdc_problem::{Evidence, Range, Statement};

use crate::certificate::Penalty;
use crate::interval::Interval;
use crate::lower::{Dual, edge_term, squared_distance, stretch};
use crate::{Certificate, Error};

/// A dual point on one graph. Each number that it gives is an upper bound, whatever the rounding.
pub struct Cut<'a> {
    network: &'a Network,
    statement: &'a Statement<f64>,
    point: Certificate<f64>,
    /// These are cV + P and U + tV, for each fast side.
    fractions: Vec<[Interval; 2]>,
    /// The part of P that is for the weights with no end.
    free: Option<Interval>,
}

impl<'a> Cut<'a> {
    /// Neither the weights nor the automorphisms of the evidence are used, since another graph need not have them.
    pub fn new(
        network: &'a Network,
        statement: &'a Statement<f64>,
        evidence: Evidence<f64>,
    ) -> Result<Self, Error> {
        let point = Certificate::unproven(network, statement, evidence);
        point.check_dual(statement)?;
        let dual = Dual::new(network, statement, &Orbits::trivial(network), &point).without_capacities();
        Ok(Self {
            network,
            statement,
            fractions: dual.fractions(Penalty::Rows),
            free: dual.free(Penalty::Rows),
            point,
        })
    }

    /// What P gains if the link between two nodes is dropped. If there is none, it is what P gains from a new one that has
    /// this range and this cost.
    pub fn change(&self, (u, v): (usize, usize), range: &Range<f64>, cost: f64) -> f64 {
        let stretch = |cost| stretch(&self.point, self.prices(), (u, v), cost);
        match self.network.find_edge(u, v) {
            Some(edge) => {
                let range = self.statement.binding(self.network, edge);
                edge_term(&range, stretch(self.statement.limits().cost(edge))).0.map_or(0.0, |term| -term.low)
            }
            None => self.term(stretch(cost), [u, v].map(|node| self.network.mass(node)), range, cost),
        }
    }

    /// What P gains from any one new link that has this range and this cost, without a look at each pair of nodes.
    pub fn any_change(&self, range: &Range<f64>, cost: f64) -> f64 {
        let Certificate { slow, fast, budget_price, .. } = &self.point;
        let prices = self.prices().iter().copied();
        let price = Interval { low: prices.clone().fold(0.0, f64::min), high: prices.fold(0.0, f64::max) };
        let paid = price + price + Interval::from(budget_price.unwrap_or(0.0)) * cost.into();
        let heaviest = self.statement.masses().iter().copied().fold(0.0, f64::max);
        self.term(lengths(slow) - lengths(fast) - paid, [heaviest; 2], range, cost)
    }

    /// The bound on the gap once P has gained all of these. It is never under 0, which stands for weights that do not converge.
    pub fn gap(&self, changes: impl IntoIterator<Item = f64>) -> f64 {
        let gained = changes.into_iter().fold(0.0, |sum: f64, change| (sum + change).next_up());
        let gaps = self.fractions.iter().filter_map(|&[above, below]| (above + gained.into()).over(below));
        gaps.map(|gap| gap.high).fold(f64::INFINITY, f64::min).max(0.0)
    }

    fn prices(&self) -> &[f64] {
        &self.point.prices[..self.statement.loads().len()]
    }

    /// The most that a new link's weight times its stretch can be, beyond what P already allows for.
    fn term(&self, stretch: Interval, [a, b]: [f64; 2], range: &Range<f64>, cost: f64) -> f64 {
        let implied = self.statement.problem().has_slem().then(|| (Interval::from(a) * b.into()).sqrt().high);
        let range = range.clone().meet(Range { low: implied.map(|end| -end), high: implied });
        let (at_ends, excess) = edge_term(&range, stretch);
        let bought = match (range.low.zip(range.high), self.statement.limits().budget.zip(self.free)) {
            (Some(_), _) => Some(0.0.into()),
            // The budget buys one edge in P, and this link counts only as far as it is a better buy.
            (None, Some((budget, free))) if !range.allows_negative() => {
                excess.over(cost.into()).map(|rate| (rate * budget.into() - free).max(0.0.into()))
            }
            (None, _) => None,
        };
        bought.map_or(f64::INFINITY, |bought| (at_ends.unwrap_or(0.0.into()) + bought).high)
    }
}

/// Holds the squared distance between any two rows, which is at most the square of the two greatest norms added up.
fn lengths(rows: &[Vec<f64>]) -> Interval {
    let origin = vec![0.0; rows[0].len()];
    let norms = rows.iter().map(|row| squared_distance(row, &origin).sqrt().high);
    let [first, second] =
        norms.fold([0.0f64; 2], |[first, second], norm| [first.max(norm), second.max(norm.min(first))]);
    Interval { low: 0.0, high: (Interval::from(first) + second.into()).square().high }
}
