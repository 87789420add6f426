//! The weights of Appendix C.

use fdc_graph::Network;
use fdc_problem::{Number, Statement};

/// 1/(1 + the larger degree) on each edge. With masses, the smaller of its ends' m/(1 + d).
pub fn metropolis<N: Number>(network: &Network, masses: &[N]) -> Vec<N> {
    let offer = |node: usize| masses[node].clone() / N::of((1 + network.degree(node)) as f64);
    network.edges().map(|(u, v)| offer(u).lesser(offer(v))).collect()
}

/// The one weight 1/(the largest degree), or with masses the least m/d. On a regular bipartite graph it does not converge.
pub fn max_degree<N: Number>(network: &Network, masses: &[N]) -> N {
    let offer = |node: usize| masses[node].clone() / N::of(network.degree(node).max(1) as f64);
    (0..masses.len()).map(offer).reduce(N::lesser).unwrap_or_default()
}

/// The best weight for all edges alike, from λ₂ and λmax of the unweighted Laplacian, or of M⁻¹L.
pub fn best_constant(least: f64, greatest: f64) -> f64 {
    2.0 / (least + greatest)
}

/// These positive weights, scaled up until they spend the budget or one of them reaches its high end.
pub fn filling<N: Number>(statement: &Statement<N>, weights: Vec<N>) -> Vec<N> {
    let by_ends = weights
        .iter()
        .enumerate()
        .filter_map(|(edge, weight)| Some(statement.edge(edge).high.clone()? / weight));
    let by_budget = statement.limits().budget.clone().map(|budget| budget / statement.cost_above(&weights));
    let scale = by_ends.chain(by_budget).reduce(N::lesser).unwrap_or_else(N::one).greater(N::zero());
    weights.into_iter().map(|weight| weight * &scale).collect()
}
