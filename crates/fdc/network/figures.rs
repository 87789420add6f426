//! What a user should know of some weights, beside their SLEM. Nothing here is proven.

use fdc_graph::Network;
use fdc_proof::Spectrum;
use serde::Serialize;

use crate::Weights;

/// An edge is unused if its weight is under this share of the largest at each of its ends.
const UNUSED: f64 = 1e-4;
/// A self-weight is negative if it is under minus this, which is past the rounding of its sum.
const ROUNDING: f64 = 1e-12;

/// Figures of some weights, as computed. Those about W are `None` under connectivity, and all are where there are no weights.
///
/// The heavy-ball iteration is x⁺ = x − `momentum_step`·M⁻¹Lx + `momentum`·(x − x⁻). For the FDLA optimum that is
/// x⁺ = (1 + `momentum`)·Wx − `momentum`·x⁻.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// Under connectivity, the second smallest eigenvalue of M⁻¹L.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lambda2: Option<f64>,
    /// The ratio κ of the largest eigenvalue of M⁻¹L to that one, if it is positive.
    pub condition: Option<f64>,
    /// The heavy-ball factor that suits κ, which is the square of the rate.
    pub momentum: Option<f64>,
    /// The step that goes with that factor.
    pub momentum_step: Option<f64>,
    /// What a step then leaves of the error, in the long run: (√κ − 1)/(√κ + 1).
    pub momentum_rate: Option<f64>,
    /// The least eigenvalue of W.
    pub least_eigenvalue: Option<f64>,
    /// The least diagonal entry of W.
    pub least_self_weight: Option<f64>,
    /// The number of its diagonal entries that are negative.
    pub negative_self_weights: Option<usize>,
    /// The number of edges that are used, and have a negative weight.
    pub negative_edges: Option<usize>,
    /// The number of edges whose weight is under 10⁻⁴ of the largest at each of their ends.
    pub unused_edges: Option<usize>,
}

impl Figures {
    pub(crate) fn of(weights: &Weights, spectrum: Spectrum) -> Self {
        let (graph, values) = (weights.network.graph(), &weights.values);
        let rate = spectrum.condition().map(|condition| (condition.sqrt() - 1.0) / (condition.sqrt() + 1.0));
        let own = (!weights.is_laplacian).then(|| graph.self_weights(values));
        let used: Vec<_> = used(graph, values).collect();
        Self {
            lambda2: weights.is_laplacian.then_some(spectrum.least.max(0.0)),
            condition: spectrum.condition(),
            momentum: rate.map(|rate| rate * rate),
            momentum_step: rate.map(|_| 4.0 / (spectrum.greatest.sqrt() + spectrum.least.sqrt()).powi(2)),
            momentum_rate: rate,
            least_eigenvalue: own.as_ref().map(|_| 1.0 - spectrum.greatest.max(0.0)),
            least_self_weight: own.as_ref().and_then(|own| own.iter().copied().reduce(f64::min)),
            negative_self_weights: own.map(|own| own.iter().filter(|&&weight| weight < -ROUNDING).count()),
            negative_edges: Some(used.iter().filter(|&&weight| weight < 0.0).count()),
            unused_edges: Some(values.len() - used.len()),
        }
    }
}

/// The weights of the edges that are used.
fn used(graph: &Network, weights: &[f64]) -> impl Iterator<Item = f64> {
    let largest = |node| graph.incident(node).map(|(_, edge)| weights[edge].abs()).fold(0.0, f64::max);
    let largest: Vec<_> = (0..graph.node_count()).map(largest).collect();
    let edges = graph.edges().zip(weights.iter().copied());
    edges
        .filter(move |&((u, v), weight)| weight.abs() > UNUSED * largest[u].min(largest[v]))
        .map(|edge| edge.1)
}
