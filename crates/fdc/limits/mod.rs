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

/// The edges that limits speak of.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub(crate) network: &'a Network,
    /// The first so many are those of the graph as given, and the others are candidates.
    pub(crate) given: usize,
    /// The last so many are candidates that nobody listed.
    pub(crate) unlisted: usize,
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

    /// The pairs of nodes to which they give a range or a cost by name.
    pub(crate) fn named_pairs(&self, network: &Network) -> Vec<(usize, usize)> {
        let of_ranges = self.edge_weights.iter().flat_map(|ranges| ranges.pairs(network));
        of_ranges.chain(self.costs.iter().flat_map(|costs| costs.pairs(network))).collect()
    }

    /// Adds these limits to a statement, with any of the network's family file that they leave in place.
    pub(crate) fn narrow<N: Scalar>(
        &self,
        network: &Network,
        statement: Statement<N>,
        digits: Option<u32>,
    ) -> Result<Statement<N>> {
        let scope = Scope { network, given: network.edge_count(), unlisted: 0 };
        self.narrow_in(scope, &network.family_limits(digits)?, statement)
    }

    /// The same where some edges are only candidates. `own` is the family file's limits on the given edges.
    pub(crate) fn narrow_in<N: Scalar>(
        &self,
        scope: Scope,
        own: &MemberLimits,
        statement: Statement<N>,
    ) -> Result<Statement<N>> {
        let (network, graph) = (scope.network, scope.network.graph());
        let ranges = |given: &Option<Ranges>, own: &Option<Range<Rational>>, keys: Keys, unlisted| match (
            given, own,
        ) {
            (Some(given), _) => given.of::<N>(network, keys, unlisted),
            (None, Some(own)) => Ok(vec![own.map(|end| N::nearest(end.clone())); keys.count(graph)]),
            (None, None) => Ok(Vec::new()),
        };
        let number = |given: &Option<Amount>, own: &Option<_>| match given {
            Some(given) => given.of().map(Some),
            None => Ok(own.clone().map(N::nearest)),
        };
        self.check_numbers()?;
        let MemberLimits { edge_weights, self_weights, budget, costs, min_eigenvalue } = own;
        let self_weights = ranges(&self.self_weights, self_weights, Keys::Nodes, 0)?;
        let limits = fdc_problem::Limits {
            edges: ranges(&self.edge_weights, edge_weights, Keys::Edges, scope.unlisted)?,
            loads: self_weights
                .iter()
                .zip(statement.masses())
                .map(|(range, mass)| loads_for(range, mass))
                .collect(),
            budget: number(&self.budget, budget)?,
            costs: match &self.costs {
                Some(given) => given.of(network, scope.unlisted)?,
                None if costs.is_empty() => Vec::new(),
                None => (0..graph.edge_count())
                    .map(|edge| costs.get(edge).cloned().map_or_else(N::one, N::nearest))
                    .collect(),
            },
            min_eigenvalue: number(&self.min_eigenvalue, min_eigenvalue)?,
        };
        let limits = completed(scope, &statement, limits)?;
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
    scope: Scope,
    statement: &Statement<N>,
    mut limits: fdc_problem::Limits<N>,
) -> Result<fdc_problem::Limits<N>> {
    if !statement.problem().has_slem() {
        let of_w =
            [("self_weights", !limits.loads.is_empty()), ("min_eigenvalue", limits.min_eigenvalue.is_some())];
        if let Some((name, _)) = of_w.into_iter().find(|limit| limit.1) {
            let error = Error::input("connectivity is about the Laplacian, and has no matrix W to limit");
            return Err(error.advise("drop {}, or choose another {}", [name, "problem"].map(Mention::Option)));
        } else if scope.network.edge_count() == 0 {
            return Err(Error::input("a graph of one node has no λ₂; give one with an edge"));
        } else if limits.budget.is_none() {
            limits.budget = default_budget(scope, &limits)?;
        }
    }
    if limits.budget.is_none() && !limits.costs.is_empty() {
        let error = Error::input("costs mean nothing without a budget");
        return Err(error.advise("add {}, or drop {}", ["budget", "costs"].map(Mention::Option)));
    }
    Ok(limits)
}

/// The budget of connectivity: the sum of the given edges' costs, unless each of them has an upper limit.
fn default_budget<N: Scalar>(scope: Scope, limits: &fdc_problem::Limits<N>) -> Result<Option<N>> {
    let is_open = |&edge: &usize| limits.edges.get(edge).is_none_or(|range| range.high.is_none());
    match (0..scope.network.edge_count()).find(is_open) {
        None => Ok(None),
        Some(edge) if edge < scope.given => {
            Ok(Some(N::total((0..scope.given).map(|edge| limits.cost(edge)))))
        }
        Some(edge) => Err(Error::input(format!(
            "the candidate {} has no upper limit on its weight, and the graph as given sets no budget",
            scope.network.describe_edge(edge)
        ))
        .advise("give each candidate one in {}, or add {}", ["edge_weights", "budget"].map(Mention::Option))),
    }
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
