//! The lower bound, by weak duality.
//!
//! Centre the vectors u (slow) and v (fast). With U = Σ‖uᵢ‖², V = Σ‖vᵢ‖² and, on each edge,
//! r = ‖uᵢ − uⱼ‖² − ‖vᵢ − vⱼ‖², weights of SLEM s have s(U + V) ≥ U − V − Σ w·r.
//! Where s ≤ 1 every |w| ≤ 1, so Σ w·r is at most a penalty P that does not depend on the free weights.
//! Some optimum is constant on edge orbits, so r may be summed over each before it is penalised.

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;

use crate::interval::{Interval, gamma};
use crate::{Evidence, Problem};

/// Holds (U − V − P)/(U + V), kept within [0, 1]. The evidence must have been validated.
pub(crate) fn bound(network: &Network, orbits: &Orbits, evidence: &Evidence) -> Interval {
    let (slow, fast) = (spread(&evidence.slow), spread(&evidence.fast));
    let empty = evidence.slow[0].is_empty() && evidence.fast[0].is_empty();
    // Written as one less a ratio, so that the error is relative to the spectral gap.
    match (fast + fast + penalty(network, orbits, evidence)).over(slow + fast) {
        Some(gap) => (Interval::from(1.0) - gap).clamp(0.0, 1.0),
        None => Interval { low: 0.0, high: if empty { 0.0 } else { 1.0 } },
    }
}

fn penalty(network: &Network, orbits: &Orbits, evidence: &Evidence) -> Interval {
    let prices = if evidence.problem == Problem::Fmmc { &evidence.prices[..] } else { &[] };
    let price = |node: usize| Interval::from(prices.get(node).copied().unwrap_or(0.0));
    let stretch = |edge: usize| {
        let (u, v) = network.edge(edge);
        let length = |rows: &[Vec<f64>]| squared_distance(&rows[u], &rows[v]);
        length(&evidence.slow) - length(&evidence.fast) - price(u) - price(v)
    };
    let mut pinned = vec![false; network.edge_count()];
    evidence.pinned.iter().for_each(|&edge| pinned[edge] = true);
    let mut edges: Vec<_> = (0..network.edge_count()).collect();
    edges.sort_by_key(|&edge| orbits.of_edge()[edge]);
    let terms = edges.chunk_by(|&a, &b| orbits.of_edge()[a] == orbits.of_edge()[b]).map(|orbit| {
        let stretch = Interval::total(orbit.iter().copied().map(stretch));
        match evidence.problem {
            // Pinned edges come without automorphisms, so each is an orbit.
            _ if pinned[orbit[0]] => stretch * evidence.weights[orbit[0]].into(),
            Problem::Fdla => stretch.abs(),
            Problem::Fmmc => stretch.clamp(0.0, f64::INFINITY),
        }
    });
    Interval::total(terms.chain(prices.iter().map(|&price| price.into())))
}

/// The terms are not negative, so the error is relative; the last term covers underflow.
fn squared_distance(a: &[f64], b: &[f64]) -> Interval {
    let sum: f64 = a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum();
    Interval::around(sum, gamma(a.len() + 4) * sum + a.len() as f64 * f64::MIN_POSITIVE)
}

/// Σ‖row − mean‖², which for any point c is Σ‖row − c‖² − ‖Σ(row − c)‖²/n.
fn spread(rows: &[Vec<f64>]) -> Interval {
    let count = rows.len() as f64;
    let column_sums = |centre: &[f64]| {
        let mut sums = vec![0.0; centre.len()];
        for row in rows {
            sums.iter_mut().zip(row).zip(centre).for_each(|((sum, x), c)| *sum += x - c);
        }
        sums
    };
    let origin = vec![0.0; rows[0].len()];
    let centre: Vec<_> = column_sums(&origin).iter().map(|sum| sum / count).collect();
    let about_centre = Interval::total(rows.iter().map(|row| squared_distance(row, &centre)));
    // A column's sum errs by at most γ·Σ|x − c| ≤ γ·√(n·Σ(x − c)²), and (a + b)² ≤ 2a² + 2b².
    let computed = squared_distance(&column_sums(&centre), &origin);
    let drift = (computed + about_centre * Interval::from(gamma(rows.len() + 1)).square() * count.into())
        * 2.0.into();
    about_centre - Interval { low: 0.0, high: (drift.high / count).next_up() }
}
