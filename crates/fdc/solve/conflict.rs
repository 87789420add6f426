//! Puts a proof of infeasibility into words: the limits that it leans on, and where they hold.

use std::collections::HashSet;

use fdc_problem::{Empty, Evidence, Number, Range, Statement};
use fdc_proof::Conflict;

use crate::Network;

/// A message names this many nodes or edges of one kind.
const SHOWN: usize = 6;
/// A price under this share of the largest is left out of the message.
const FAINT: f64 = 1e-3;

/// Says why one range holds nothing.
pub(crate) fn of_range<N: Number>(network: &Network, statement: &Statement<N>, empty: Empty) -> String {
    let problem = statement.problem();
    let edge = match empty {
        Empty::Edge(edge) => edge,
        Empty::Node(node) => {
            let name = network.graph().name(node);
            return format!(
                "the limits conflict: node {name:?} must have a negative self-weight, which {problem} forbids"
            );
        }
    };
    let (name, range) = (network.describe_edge(edge), statement.edge(edge).map(N::float));
    let cause = match range {
        Range { low: Some(low), high: Some(high) } if low > high => {
            let by = if statement.pins().any(|pin| pin.0 == edge) {
                "its pin".into()
            } else {
                problem.to_string()
            };
            format!("at least {low} and at most {high}, by its range and by {by}")
        }
        _ => format!("as far from 0 as {}, and no such W converges", range.nearest(0.0)),
    };
    format!("the limits conflict: the weight of edge {name} must be {cause}")
}

/// Names the limits that have a price in the proof.
pub(super) fn describe(
    network: &Network,
    statement: &Statement<f64>,
    evidence: &Evidence<f64>,
    conflict: &Conflict,
) -> String {
    if let Some(empty) = conflict.empty {
        return of_range(network, statement, empty);
    }
    let (graph, Evidence { prices, budget_price, slow, fast, .. }, stretches) =
        (network.graph(), evidence, &conflict.stretches);
    let costs =
        (0..stretches.len()).map(|edge| budget_price * statement.limits().cost(edge)).fold(0.0, f64::max);
    let faint = FAINT * prices.iter().chain(stretches).fold(costs, |most, price| price.abs().max(most));
    let (mut limits, bare) = (Vec::new(), statement.bare());
    for (sign, side) in [(-1.0, "upper"), (1.0, "lower")] {
        let nodes = (0..prices.len()).filter(|&node| sign * prices[node] > faint);
        let names = nodes.map(|node| format!("{:?}", graph.name(node)));
        limits.extend(
            listed("node", names).map(|nodes| format!("the {side} limit on the self-weight of {nodes}")),
        );
    }
    let pinned: HashSet<_> = statement.pins().map(|pin| pin.0).collect();
    let edges = |leans: &dyn Fn(usize) -> bool| {
        listed(
            "edge",
            (0..stretches.len()).filter(|&edge| leans(edge)).map(|edge| network.describe_edge(edge)),
        )
    };
    for (sign, side) in [(-1.0, "lower"), (1.0, "upper")] {
        // The low end that the problem itself gives each edge goes without saying.
        let is_stated = |edge: usize| {
            statement.edge(edge).end_for(&sign).is_some_and(|end| Some(end) != bare.edge(edge).end_for(&sign))
        };
        let limited =
            edges(&|edge| sign * stretches[edge] > faint && is_stated(edge) && !pinned.contains(&edge));
        limits.extend(limited.map(|edges| format!("the {side} limit on the weight of {edges}")));
    }
    let held = edges(&|edge| stretches[edge].abs() > faint && pinned.contains(&edge));
    limits.extend(held.map(|edges| format!("the pin on {edges}")));
    let budget = statement.limits().budget.filter(|_| costs > faint);
    limits.extend(budget.map(|budget| format!("the budget {budget}")));
    let is_spectral = !slow[0].is_empty() || !fast[0].is_empty();
    let floor = statement.limits().min_eigenvalue.filter(|&least| least > -1.0 && !fast[0].is_empty());
    limits.extend(floor.map(|least| format!("the least eigenvalue {least}")));
    let ending =
        if is_spectral && floor.is_none() || limits.len() < 2 { " in weights that converge" } else { "" };
    format!("the limits conflict: these cannot all hold{ending}: {}", limits.join("; "))
}

fn listed(thing: &str, mut names: impl Iterator<Item = String>) -> Option<String> {
    let (shown, others) = (Vec::from_iter(names.by_ref().take(SHOWN)), names.count());
    let others = if others > 0 { format!(" and {others} more") } else { String::new() };
    (!shown.is_empty())
        .then(|| format!("{thing}{} {}{others}", if shown.len() > 1 { "s" } else { "" }, shown.join(", ")))
}
