//! The masses that a matrix fits: those with mᵢWᵢⱼ = mⱼWⱼᵢ.

use std::collections::BinaryHeap;

use crate::given::Given;
use crate::{Masses, Problem, Weights};

/// The errors of this many printed entries may add up round a cycle.
const AROUND_A_CYCLE: f64 = 8.0;
/// A message lists this many masses.
const SHOWN: usize = 12;

/// The weights of the same matrix on the network with those masses, if there are any with which it is feasible for FDLA.
pub(crate) fn refit(given: &Given<f64>, tolerance: f64) -> Option<Weights> {
    let network = given.network.with_masses(&Masses::Nodes(along_a_tree(given)?)).ok()?;
    let rounding = given.entries.iter().filter_map(|entry| entry.rounding).fold(0.0, f64::max);
    let repaired = given
        .on(&network, network.statement(Problem::Fdla).ok()?)
        .leeway(&tolerance.max(AROUND_A_CYCLE * rounding))
        .feasible()
        .ok()?;
    Some(Weights::new(&network, repaired.weights))
}

/// Passes masses on along the largest entries, whose ratios rounding has changed least (Prim's tree).
fn along_a_tree(given: &Given<f64>) -> Option<Vec<f64>> {
    let graph = given.network.graph();
    let mut masses = vec![None; graph.node_count()];
    // Positive floats are in the order of their bits.
    let mut frontier = BinaryHeap::from([(0, 0, 1f64.to_bits())]);
    while let Some((_, node, mass)) = frontier.pop() {
        if masses[node].is_some() {
            continue;
        }
        let mass = *masses[node].insert(f64::from_bits(mass));
        for (neighbour, edge) in graph.incident(node) {
            let [a, b] = &given.pairs()[edge];
            let (out, back) = if a.row == node { (a.value, b.value) } else { (b.value, a.value) };
            if out * back > 0.0 {
                frontier.push((
                    out.abs().min(back.abs()).to_bits(),
                    neighbour,
                    (mass * out / back).to_bits(),
                ));
            }
        }
    }
    masses.into_iter().collect()
}

/// Says which masses these are, given in node order.
pub(crate) fn describe(graph: &fdc_graph::Network) -> String {
    let Some(masses) = graph.masses() else { return "equal masses".into() };
    let per_edge = |node: usize| masses[node] / graph.degree(node) as f64;
    if (0..masses.len()).all(|node| (per_edge(node) / per_edge(0) - 1.0).abs() < 1e-3) {
        return "masses in proportion to the degrees".into();
    }
    let least = masses.iter().copied().fold(f64::INFINITY, f64::min);
    let ratios: Vec<_> =
        masses.iter().take(SHOWN).map(|mass| ((1e4 * mass / least).round() / 1e4).to_string()).collect();
    format!(
        "the masses {}{}, in node order",
        ratios.join(", "),
        if masses.len() > SHOWN { ", …" } else { "" }
    )
}
