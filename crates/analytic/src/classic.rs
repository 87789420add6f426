//! Paths, edge-transitive graphs and their products (Boyd, Diaconis, Parrilo and Xiao, 2009).

use std::f64::consts::PI;

use fdc_graph::family::{EdgeKind, pairs, ring_edges};

use crate::form::{Class, ClosedForm, versine};

/// The gap of a path of `n` nodes.
pub(crate) fn path_gap(n: u64) -> f64 {
    if n <= 2 { 1.0 } else { versine(PI / n as f64) }
}

pub(crate) fn path(n: u64) -> ClosedForm {
    ClosedForm::new(
        path_gap(n),
        [Class::exact(EdgeKind::Edge, (n - 1).into(), 1u8, 2u8)],
        "SLEM = cos(π/n), for n ≥ 2 nodes",
    )
}

/// Any edge-transitive graph, from the least nonzero and the greatest eigenvalue of its Laplacian.
pub fn edge_transitive(edges: u128, least: f64, greatest: f64) -> ClosedForm {
    let weight = crate::heuristics::best_constant(least, greatest);
    let class = Class::real(EdgeKind::Edge, edges, weight);
    ClosedForm::new(
        (weight * least).min(1.0),
        [class],
        "SLEM = (κ − 1)/(κ + 1), with κ = λmax/λ₂ of the Laplacian",
    )
}

/// λ₂ and λmax of a cycle's Laplacian.
fn cycle_spectrum(n: u64) -> (f64, f64) {
    let greatest = if n.is_multiple_of(2) { 4.0 } else { 2.0 + 2.0 * (PI / n as f64).cos() };
    (2.0 * versine(2.0 * PI / n as f64), greatest)
}

pub(crate) fn cycle(n: u64) -> ClosedForm {
    // These are the cycles whose weight is rational.
    match n {
        3 => complete(3),
        4 => bipartite(2, 2, EdgeKind::Edge),
        _ => {
            let (least, greatest) = cycle_spectrum(n);
            let mut form = edge_transitive(n.into(), least, greatest);
            if n <= 6 {
                form.classes = vec![Class::exact(EdgeKind::Edge, n.into(), 2u8, 5u8)];
            }
            form
        }
    }
}

pub(crate) fn complete(n: u64) -> ClosedForm {
    ClosedForm::new(
        1.0,
        [Class::exact(EdgeKind::Edge, pairs(n), 1u8, n)],
        "SLEM = 0: one step gives the average",
    )
}

pub(crate) fn bipartite(a: u64, b: u64, kind: EdgeKind) -> ClosedForm {
    let (a, b) = (a.min(b), a.max(b));
    if b == 1 {
        return ClosedForm { classes: vec![Class::exact(kind, 1, 1u8, 2u8)], ..path(2) };
    }
    let class = Class::exact(kind, u128::from(a) * u128::from(b), 2u8, 2 * a + b);
    ClosedForm::new(
        (2 * a) as f64 / (2 * a + b) as f64,
        [class],
        format!("SLEM = b/(2a + b) for K(a, b), with a = {a} and b = {b}"),
    )
}

pub(crate) fn hypercube(d: u64) -> ClosedForm {
    let class = Class::exact(EdgeKind::Edge, (u128::from(d) << d) / 2, 1u8, d + 1);
    ClosedForm::new((2.0 / (d + 1) as f64).min(1.0), [class], "SLEM = (d − 1)/(d + 1), for d ≥ 1")
}

/// Each factor is scaled to the same λ₂, so their condition numbers add.
pub(crate) fn torus(rows: u64, cols: u64) -> ClosedForm {
    // A side of 2 is one edge, not two.
    let spectrum = |side| if side == 2 { (2.0, 2.0) } else { cycle_spectrum(side) };
    let gap = 2.0
        / (1.0 + [cols, rows].map(spectrum).iter().map(|(least, greatest)| greatest / least).sum::<f64>());
    let classes = [(EdgeKind::Row, rows, cols), (EdgeKind::Column, cols, rows)].map(|(kind, lines, side)| {
        Class::real(kind, u128::from(lines) * ring_edges(side, 1), gap / spectrum(side).0)
    });
    ClosedForm::new(gap, classes, "SLEM = (κ − 1)/(κ + 1), with κ = λmax/λ₂ summed over the two cycles")
}
