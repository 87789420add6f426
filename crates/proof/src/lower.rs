//! The lower bound, by weak duality.
//!
//! Centre the vectors u (slow) and v (fast), by the masses m. With U = Σ mᵢ‖uᵢ‖², V = Σ mᵢ‖vᵢ‖² and, on each
//! edge, r = ‖uᵢ − uⱼ‖² − ‖vᵢ − vⱼ‖², weights of SLEM s have s(U + V) ≥ U − V − Σ w·r.
//! Where s ≤ 1 the weights are bounded, so Σ w·r is at most a penalty P that does not depend on the free ones.
//! Some optimum is constant on edge orbits, so r may be averaged over each before it is penalised.

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;

use crate::interval::{Interval, gamma};
use crate::{Evidence, Problem};

/// What bounds the free weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Penalty {
    /// No entry of W is larger than 1. This allows no masses.
    Entries,
    /// No row of M^½·W·M^−½ is longer than 1, and under FMMC no row of W sums to more. Half of each edge
    /// belongs to each of its ends.
    Rows,
}

/// The parts of the bound that both penalties share.
pub(crate) struct Dual<'a> {
    network: &'a Network,
    slow: Interval,
    fast: Interval,
    empty: bool,
    problem: Problem,
    /// The prices' and the pinned edges' part of P.
    fixed: Interval,
    /// For each edge, the most that a unit of free weight can gain.
    excess: Vec<Interval>,
}

impl<'a> Dual<'a> {
    /// The evidence must have been validated.
    pub(crate) fn new(network: &'a Network, orbits: &Orbits, evidence: &Evidence) -> Self {
        let prices = if evidence.problem == Problem::Fmmc { &evidence.prices[..] } else { &[] };
        let price = |node: usize| Interval::from(prices.get(node).copied().unwrap_or(0.0));
        let stretch = |(u, v): (usize, usize)| {
            let length = |rows: &[Vec<f64>]| squared_distance(&rows[u], &rows[v]);
            length(&evidence.slow) - length(&evidence.fast) - price(u) - price(v)
        };
        let stretches = orbit_means(orbits, network.edges().map(stretch).collect());
        let mut excess: Vec<_> = match evidence.problem {
            Problem::Fdla => stretches.iter().map(|stretch| stretch.abs()).collect(),
            Problem::Fmmc => stretches.iter().map(|stretch| stretch.max(0.0.into())).collect(),
        };
        let pinned: std::collections::BTreeSet<_> = evidence.pinned.iter().copied().collect();
        pinned.iter().for_each(|&edge| excess[edge] = 0.0.into());
        let held = pinned.iter().map(|&edge| stretches[edge] * evidence.weights[edge].into());
        let paid = (0..prices.len()).map(|node| price(node) * network.mass(node).into());
        Self {
            network,
            slow: spread(network, &evidence.slow),
            fast: spread(network, &evidence.fast),
            empty: evidence.slow[0].is_empty() && evidence.fast[0].is_empty(),
            problem: evidence.problem,
            fixed: Interval::total(held.chain(paid)),
            excess,
        }
    }

    /// Holds (U − V − P)/(U + V), kept within [0, 1].
    pub(crate) fn bound(&self, penalty: Penalty) -> Interval {
        let free = match penalty {
            Penalty::Entries => Interval::sum(&self.excess),
            Penalty::Rows => {
                Interval::total((0..self.network.node_count()).map(|node| self.row(node))) * 0.5.into()
            }
        };
        // Written as one less a ratio, so that the error is relative to the spectral gap.
        match (self.fast + self.fast + self.fixed + free).over(self.slow + self.fast) {
            Some(gap) => (Interval::from(1.0) - gap).clamp(0.0, 1.0),
            None => Interval { low: 0.0, high: if self.empty { 0.0 } else { 1.0 } },
        }
    }

    /// The most that the free weights at a node can gain.
    fn row(&self, node: usize) -> Interval {
        let (mass, zero) = (|node: usize| Interval::from(self.network.mass(node)), Interval::from(0.0));
        let edges = self.network.incident(node).map(|(other, edge)| (other, self.excess[edge]));
        match self.problem {
            Problem::Fdla => (edges.fold(zero, |sum, (other, excess)| sum + excess.square() * mass(other))
                * mass(node))
            .sqrt(),
            Problem::Fmmc => edges.fold(zero, |most, (_, excess)| most.max(excess)) * mass(node),
        }
    }
}

/// Gives each edge the mean of its orbit's values.
fn orbit_means(orbits: &Orbits, mut values: Vec<Interval>) -> Vec<Interval> {
    let orbit = |edge: usize| orbits.of_edge()[edge];
    let mut moved: Vec<_> = (0..values.len()).filter(|&edge| orbits.edge_sizes()[orbit(edge)] > 1).collect();
    moved.sort_by_key(|&edge| orbit(edge));
    for edges in moved.chunk_by(|&a, &b| orbit(a) == orbit(b)) {
        let total = Interval::total(edges.iter().map(|&edge| values[edge]));
        let mean = total.over((edges.len() as f64).into()).expect("an orbit has edges");
        edges.iter().for_each(|&edge| values[edge] = mean);
    }
    values
}

/// The terms are not negative, so the error is relative; the last term covers underflow.
fn squared_distance(a: &[f64], b: &[f64]) -> Interval {
    let sum: f64 = a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum();
    Interval::around(sum, gamma(a.len() + 4) * sum + a.len() as f64 * f64::MIN_POSITIVE)
}

/// Σ m‖row − mean‖², which for any point c is Σ m‖row − c‖² − ‖Σ m(row − c)‖²/Σm.
fn spread(network: &Network, rows: &[Vec<f64>]) -> Interval {
    let weighted = || rows.iter().enumerate().map(|(node, row)| (network.mass(node), row));
    let mass = Interval::total(weighted().map(|(mass, _)| mass.into()));
    let moments = |centre: &[f64]| {
        let mut sums = vec![0.0; centre.len()];
        for (mass, row) in weighted() {
            sums.iter_mut().zip(row).zip(centre).for_each(|((sum, x), c)| *sum += mass * (x - c));
        }
        sums
    };
    let origin = vec![0.0; rows[0].len()];
    let centre: Vec<_> = moments(&origin).iter().map(|sum| sum / mass.high).collect();
    let about_centre =
        Interval::total(weighted().map(|(mass, row)| squared_distance(row, &centre) * mass.into()));
    // A moment errs by at most γ·Σ m|x − c| ≤ γ·√(Σm·Σ m(x − c)²), and (a + b)² ≤ 2a² + 2b². What its products
    // lose to underflow has a square far under the least float, which `squared_distance` allows for.
    let computed = squared_distance(&moments(&centre), &origin);
    let drift =
        (computed + about_centre * Interval::from(gamma(rows.len() + 2)).square() * mass) * 2.0.into();
    about_centre - Interval { low: 0.0, high: drift.over(mass).map_or(f64::INFINITY, |drift| drift.high) }
}
