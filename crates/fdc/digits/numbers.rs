//! The exact numbers that masses, pins and heuristics stand for.
//!
//! Text is exact. A double that has no text stands for the short fraction or the decimal that it rounds from.

use fdc_digits::Rational;
use fdc_problem::{Statement, Violation};
use num_bigint::BigInt;
use num_traits::One;

use crate::exact::meant;
use crate::{Error, ErrorKind, Network, Options, Result};

/// One for each node, with a mean of 1.
pub(crate) fn masses(network: &Network) -> Result<Vec<Rational>> {
    let Some(given) = network.given_masses() else { return Ok(vec![Rational::one(); network.node_count()]) };
    let given =
        given.iter().map(|mass| meant(mass.value, mass.written.as_deref())).collect::<Result<Vec<_>>>()?;
    let mean = given.iter().sum::<Rational>() / BigInt::from(given.len());
    Ok(given.into_iter().map(|mass| mass / &mean).collect())
}

/// A place for each edge. Nothing is scaled to fit: pins that overfill a node by any amount are refused.
pub(crate) fn pins(
    network: &Network,
    options: &Options,
    masses: &[Rational],
) -> Result<Vec<Option<Rational>>> {
    let (pins, mut held) = (&options.pins, vec![None; network.edge_count()]);
    if pins.held.is_empty() {
        return Ok(held);
    }
    pins.spread_for_solve(network, options.symmetry)?;
    for &(edge, value) in &pins.held {
        held[edge] = Some(meant(value, pins.written.get(&edge).map(String::as_str))?);
    }
    let weights: Vec<_> = held.iter().cloned().map(Option::unwrap_or_default).collect();
    let entry = match Statement::new(options.problem, masses.into()).violation(network.graph(), &weights) {
        None => return Ok(held),
        Some(Violation::Edge(edge)) => format!("entry {}", network.describe_edge(edge)),
        Some(Violation::Load(node)) => {
            format!("the diagonal entry of node {:?}", network.graph().name(node))
        }
    };
    let cause = format!("with these pins, taken as exact, {entry} is negative, which fmmc forbids");
    Err(Error::new(ErrorKind::Infeasible, cause))
}

/// The smaller of the two ends' m/(1 + d), on each edge.
pub(crate) fn metropolis(network: &Network, masses: &[Rational]) -> Vec<Rational> {
    let offer = |node: usize| &masses[node] / BigInt::from(1 + network.graph().degree(node));
    network.edges().map(|(u, v)| offer(u).min(offer(v))).collect()
}

/// The least m/d, on every edge.
pub(crate) fn max_degree(network: &Network, masses: &[Rational]) -> Vec<Rational> {
    let offer = |node: usize| &masses[node] / BigInt::from(network.graph().degree(node).max(1));
    vec![(0..masses.len()).map(offer).min().unwrap_or_default(); network.edge_count()]
}
