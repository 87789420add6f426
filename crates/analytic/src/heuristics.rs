//! The weights of Appendix C.

use fdc_graph::Network;

/// 1/(1 + the larger degree) on each edge. With masses, the smaller of its ends' m/(1 + d).
pub fn metropolis(network: &Network) -> Vec<f64> {
    let offer = |node| network.mass(node) / (1 + network.degree(node)) as f64;
    network.edges().map(|(u, v)| offer(u).min(offer(v))).collect()
}

/// The one weight 1/(the largest degree), or with masses the least m/d. On a regular bipartite graph it does not converge.
pub fn max_degree(network: &Network) -> f64 {
    (0..network.node_count())
        .map(|node| network.mass(node) / network.degree(node).max(1) as f64)
        .fold(f64::INFINITY, f64::min)
}

/// The best weight for all edges alike, from λ₂ and λmax of the unweighted Laplacian, or of M⁻¹L.
pub fn best_constant(least: f64, greatest: f64) -> f64 {
    2.0 / (least + greatest)
}
