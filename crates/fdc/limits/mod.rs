//! The limits that a user puts on the weights.

mod source;

use fdc_analytic::file::MemberLimits;
use fdc_formats::Mention;
use fdc_formats::ranges::Keys;
use fdc_problem::{Range, Rational, Statement, loads_for};
pub use source::{Amount, Costs, Ranges};

use crate::scalar::Scalar;
use crate::{Error, Network, Result};

/// Limits on the weights, beyond those of the problem. Start from the default, which has none, and set fields.
///
/// Each takes the place of the same limit in a family file. Under [`Problem::Connectivity`](crate::Problem::Connectivity)
/// there is no W, and so no self-weight and no least eigenvalue.
///
/// ```
/// let mut options = fdc::Options::default();
/// options.limits.self_weights = Some(fdc::Ranges::all(0.0..=0.0));
/// options.limits.budget = Some(2.5.into());
///
/// let star = fdc::Network::from_edges([(0, 1), (0, 2), (0, 3)])?;
/// assert_eq!(fdc::solve(&star, &options)?.status, fdc::Status::Infeasible);
/// # Ok::<(), fdc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Limits {
    /// The range of each edge's weight.
    pub edge_weights: Option<Ranges>,
    /// The range of each diagonal entry of W.
    pub self_weights: Option<Ranges>,
    /// The most that Σ cost·w may be. Under connectivity it is the sum of the costs by default, unless every edge has
    /// an upper limit.
    pub budget: Option<Amount>,
    /// The cost of a unit of each edge's weight, which is 1 by default.
    pub costs: Option<Costs>,
    /// No eigenvalue of W may be below this.
    pub min_eigenvalue: Option<Amount>,
}

impl Limits {
    /// Whether none is set.
    pub fn is_empty(&self) -> bool {
        let Self { edge_weights, self_weights, budget, costs, min_eigenvalue } = self;
        edge_weights.is_none()
            && self_weights.is_none()
            && budget.is_none()
            && costs.is_none()
            && min_eigenvalue.is_none()
    }

    /// What was guessed when their files were read.
    pub fn notes(&self) -> Vec<String> {
        let of_ranges =
            [&self.edge_weights, &self.self_weights].into_iter().flatten().flat_map(Ranges::notes);
        of_ranges.chain(self.costs.iter().flat_map(Costs::notes)).cloned().collect()
    }

    /// Adds these limits to a statement, with any of the network's family file that they leave in place.
    pub(crate) fn narrow<N: Scalar>(
        &self,
        network: &Network,
        statement: Statement<N>,
        digits: Option<u32>,
    ) -> Result<Statement<N>> {
        let (graph, own) = (network.graph(), network.family_limits(digits)?);
        let ranges = |given: &Option<Ranges>, own: &Option<Range<Rational>>, keys: Keys| match (given, own) {
            (Some(given), _) => given.of::<N>(network, keys),
            (None, Some(own)) => Ok(vec![own.map(|end| N::nearest(end.clone())); keys.count(graph)]),
            (None, None) => Ok(Vec::new()),
        };
        let number = |given: &Option<Amount>, own: &Option<_>| match given {
            Some(given) => given.of().map(Some),
            None => Ok(own.clone().map(N::nearest)),
        };
        self.check_numbers()?;
        let MemberLimits { edge_weights, self_weights, budget, costs, min_eigenvalue } = &own;
        let self_weights = ranges(&self.self_weights, self_weights, Keys::Nodes)?;
        let limits = fdc_problem::Limits {
            edges: ranges(&self.edge_weights, edge_weights, Keys::Edges)?,
            loads: self_weights
                .iter()
                .zip(statement.masses())
                .map(|(range, mass)| loads_for(range, mass))
                .collect(),
            budget: number(&self.budget, budget)?,
            costs: match &self.costs {
                Some(given) => given.of(network)?,
                None => costs.iter().cloned().map(N::nearest).collect(),
            },
            min_eigenvalue: number(&self.min_eigenvalue, min_eigenvalue)?,
        };
        let limits = completed(network, &statement, limits)?;
        Ok(if limits.is_empty() { statement } else { statement.limited(graph, limits) })
    }

    fn check_numbers(&self) -> Result<()> {
        let [budget, least] =
            [&self.budget, &self.min_eigenvalue].map(|given| given.as_ref().map(Amount::value));
        if let Some(budget) = budget.filter(|budget| !source::is_ordinary(*budget)) {
            let error = Error::input(format!("the budget {budget} is out of range"));
            return Err(error.advise(format!("give {{}} {}", source::ORDINARY), [Mention::Option("budget")]));
        }
        match least.filter(|least| !(least.is_finite() && *least < 1.0)) {
            Some(least) => Err(Error::input(format!(
                "no W that converges has all of its eigenvalues at {least} or above"
            ))
            .advise("give {} a number under 1", [Mention::Option("min_eigenvalue")])),
            None => Ok(()),
        }
    }
}

/// Refuses a limit that means nothing for the problem, and adds the default budget where one is needed.
fn completed<N: Scalar>(
    network: &Network,
    statement: &Statement<N>,
    mut limits: fdc_problem::Limits<N>,
) -> Result<fdc_problem::Limits<N>> {
    if !statement.problem().has_slem() {
        let of_w =
            [("self_weights", !limits.loads.is_empty()), ("min_eigenvalue", limits.min_eigenvalue.is_some())];
        if let Some((name, _)) = of_w.into_iter().find(|limit| limit.1) {
            let error = Error::input("connectivity is about the Laplacian, and has no matrix W to limit");
            return Err(error.advise("drop {}, or choose another {}", [name, "problem"].map(Mention::Option)));
        } else if network.edge_count() == 0 {
            return Err(Error::input("a graph of one node has no λ₂; give one with an edge"));
        } else if limits.budget.is_none()
            && (limits.edges.is_empty() || limits.edges.iter().any(|range| range.high.is_none()))
        {
            limits.budget = Some(N::total((0..network.edge_count()).map(|edge| limits.cost(edge))));
        }
    }
    if limits.budget.is_none() && !limits.costs.is_empty() {
        let error = Error::input("costs mean nothing without a budget");
        return Err(error.advise("add {}, or drop {}", ["budget", "costs"].map(Mention::Option)));
    }
    Ok(limits)
}

/// Refuses limits and connectivity, for work that takes neither.
pub(crate) fn refuse_for(work: &str, has_limits: bool, options: &crate::Options) -> Result<()> {
    if !has_limits && options.limits.is_empty() && options.problem.has_slem() {
        return Ok(());
    }
    let error = Error::input(format!("{work} does not take limits on the weights, or connectivity"));
    Err(error.advise(
        "{} and {} take them, also to many {}",
        [Mention::Command("solve"), Mention::Command("verify"), Mention::Option("digits")],
    ))
}
