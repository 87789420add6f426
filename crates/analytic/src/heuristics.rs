//! The weights of Appendix C.

use fdc_graph::Network;

/// 1/(1 + the larger degree) on each edge.
pub fn metropolis(network: &Network) -> Vec<f64> {
    network.edges().map(|(u, v)| 1.0 / (1 + network.degree(u).max(network.degree(v))) as f64).collect()
}

/// 1/(the largest degree) on every edge. On a regular bipartite graph this does not converge.
pub fn max_degree(network: &Network) -> Vec<f64> {
    let most = (0..network.node_count()).map(|node| network.degree(node)).max().unwrap_or(1);
    vec![1.0 / most as f64; network.edge_count()]
}

/// The best weight for all edges alike, from λ₂ and λmax of the unweighted Laplacian.
pub fn best_constant(least: f64, greatest: f64) -> f64 {
    2.0 / (least + greatest)
}
