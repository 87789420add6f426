//! Finds pins or limits that cut the graph, so that no weights can converge.

use fdc_graph::{Network, components};
use fdc_problem::{Number, Statement};

/// The least weights of its edges fill a node if they leave it no more than this many roundings of its capacity.
const ROUNDINGS: f64 = 16.0;

/// What is said where no cut is to blame.
pub(super) const HOPELESS: &str =
    "the best weights within the limits do not converge, as far as the bracket can tell";

/// Names two nodes between which the statement allows no path of positive weights. A vector that is constant on each
/// side of such a cut has no positive energy, so the SLEM is at least 1.
pub(super) fn describe<N: Number>(graph: &Network, statement: &Statement<N>) -> Option<String> {
    if !statement.has_pins() && statement.limits().is_empty() {
        return None;
    }
    let is_full = |node: usize| {
        let least = graph.incident(node).filter_map(|(_, edge)| statement.edge(edge).low.clone());
        let share = N::of(1.0 - ROUNDINGS * N::ROUNDOFF);
        statement.capacity(graph, node).is_some_and(|capacity| N::total(least) >= share * capacity)
    };
    let full: Vec<_> = (0..graph.node_count()).map(is_full).collect();
    let may_be_positive = |&(edge, (u, v)): &(usize, (usize, usize))| {
        let range = statement.edge(edge);
        range.low.iter().any(N::is_above_zero)
            || (range.high.iter().all(N::is_above_zero) && !full[u] && !full[v])
    };
    let links: Vec<_> = graph.edges().enumerate().filter(may_be_positive).map(|link| link.1).collect();
    let apart = components(graph.node_count(), &links).0.into_iter().position(|part| part > 0)?;
    let (first, second) = (graph.name(0), graph.name(apart));
    let cause = if statement.has_limits() { "limits" } else { "pins" };
    let effect = if statement.problem().has_slem() { "no weights converge" } else { "λ₂ is 0" };
    Some(format!(
        "the {cause} cut the graph: they leave no path of positive weights from node {first:?} to node {second:?}, so {effect}"
    ))
}
