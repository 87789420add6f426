//! Finds the edges whose weights the optimum leaves free, also where they can move only by breaking the symmetry.
//!
//! In the middle of the optimal weights, let P project on the eigenvectors whose eigenvalues are ±SLEM. A change of the
//! weights keeps them optimal exactly if its Laplacian takes those to zero, and it keeps the limits that are met. Those
//! changes are the kernel of a Gram matrix, whose entry for two edges is (aᵀb)(aᵀPb), with a and b their vectors.

use faer::{Mat, Side};
use fdc_graph::Network;
use fdc_problem::{Number, Rational, Statement};

/// The work is cubic in the edges.
const MOST_EDGES: usize = 1000;
/// A smaller distance from the SLEM, or from a limit, is taken for none.
const TOUCHING: f64 = 1e-11;
/// A smaller eigenvalue of the scaled Gram matrix is taken for zero, and a larger share of its kernel for some.
const FLAT: f64 = 1e-12;
const MOVING: f64 = 1e-8;

/// Whether each edge is free, unless the graph is too large to tell.
pub(super) fn free_edges(
    graph: &Network,
    statement: &Statement<Rational>,
    weights: &[f64],
    slem: f64,
) -> Option<Vec<bool>> {
    let (edges, masses): (Vec<_>, Vec<_>) =
        (graph.edges().collect(), statement.masses().iter().map(Number::float).collect());
    if edges.len() > MOST_EDGES {
        return None;
    }
    let ends = Mat::from_fn(masses.len(), edges.len(), |node, edge| {
        f64::from(i8::from(node == edges[edge].0) - i8::from(node == edges[edge].1))
    });
    let scaled =
        Mat::from_fn(masses.len(), edges.len(), |node, edge| ends[(node, edge)] / masses[node].sqrt());
    let weighted = Mat::from_fn(masses.len(), edges.len(), |node, edge| scaled[(node, edge)] * weights[edge]);
    let spectrum = (weighted * scaled.transpose()).self_adjoint_eigen(Side::Lower).ok()?;
    let is_extreme = |k: usize| ((1.0 - spectrum.S()[k]).abs() - slem).abs() < TOUCHING;
    let extreme =
        Mat::from_fn(
            masses.len(),
            masses.len(),
            |node, k| if is_extreme(k) { spectrum.U()[(node, k)] } else { 0.0 },
        );
    let (along, overlaps) = (extreme.transpose() * &scaled, scaled.transpose() * &scaled);
    let projected = along.transpose() * &along;
    let mut gram = Mat::from_fn(edges.len(), edges.len(), |a, b| overlaps[(a, b)] * projected[(a, b)]);

    let touches = |value: f64, end: &Option<Rational>| {
        end.as_ref().is_some_and(|end| (value - end.float()).abs() < TOUCHING)
    };
    let at_floor = (0..edges.len())
        .filter(|&edge| touches(weights[edge], &statement.edge(edge).low))
        .map(|edge| vec![edge]);
    let loads = statement
        .loads()
        .iter()
        .enumerate()
        .map(|(node, load)| (Vec::from_iter(graph.incident(node).map(|(_, edge)| edge)), load));
    let full = loads
        .filter(|(edges, load)| touches(edges.iter().map(|&edge| weights[edge]).sum(), &load.high))
        .map(|(edges, _)| edges);
    for limit in at_floor.chain(full) {
        limit.iter().for_each(|&a| limit.iter().for_each(|&b| gram[(a, b)] += 1.0));
    }
    // An edge on which no extreme eigenvector changes has a row of rounding errors, which must not be scaled up.
    let size = |edge: usize| gram[(edge, edge)].max(FLAT).sqrt();
    let flat = Mat::from_fn(edges.len(), edges.len(), |a, b| gram[(a, b)] / (size(a) * size(b)))
        .self_adjoint_eigen(Side::Lower)
        .ok()?;
    let share = |edge: usize| {
        (0..edges.len()).filter(|&k| flat.S()[k] < FLAT).map(|k| flat.U()[(edge, k)].powi(2)).sum::<f64>()
    };
    Some((0..edges.len()).map(|edge| share(edge) > MOVING).collect())
}
