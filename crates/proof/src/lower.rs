//! The lower bound, by weak duality.
//!
//! Centre the vectors u (slow) and v (fast), by the masses m. With U = Σ mᵢ‖uᵢ‖², V = Σ mᵢ‖vᵢ‖² and, on each
//! edge, r = ‖uᵢ − uⱼ‖² − ‖vᵢ − vⱼ‖², weights of SLEM s have s(U + V) ≥ U − V − Σ w·r.
//! Where s ≤ 1 the weights are bounded, so Σ w·r is at most a penalty P that does not depend on the free ones.
//! Some optimum is constant on edge orbits, so r may be averaged over each before it is penalised.

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use fdc_problem::Statement;

use crate::certificate::{Certificate, Penalty};
use crate::interval::{Interval, gamma};

/// The parts of the bound that both penalties share.
pub(crate) struct Dual<'a> {
    network: &'a Network,
    statement: &'a Statement<f64>,
    slow: Interval,
    fast: Interval,
    empty: bool,
    /// The prices' and the pinned edges' part of P.
    fixed: Interval,
    /// A unit of free weight on each edge can gain at most this.
    excess: Vec<Interval>,
}

impl<'a> Dual<'a> {
    /// The certificate's premises must have been checked, which gives the orbits.
    pub(crate) fn new(
        network: &'a Network,
        statement: &'a Statement<f64>,
        orbits: &Orbits,
        certificate: &Certificate<f64>,
    ) -> Self {
        let (Certificate { slow, fast, .. }, prices) =
            (certificate, &certificate.prices[..statement.loads().len()]);
        let price = |node: usize| Interval::from(prices.get(node).copied().unwrap_or(0.0));
        let stretch = |(u, v): (usize, usize)| {
            let length = |rows: &[Vec<f64>]| squared_distance(&rows[u], &rows[v]);
            length(slow) - length(fast) - price(u) - price(v)
        };
        let stretches = orbit_means(orbits, network.edges().map(stretch).collect());
        let excess = |(edge, stretch): (usize, &Interval)| match statement.edge(edge) {
            range if range.point().is_some() => 0.0.into(),
            range if range.allows_negative() => stretch.abs(),
            _ => stretch.max(0.0.into()),
        };
        let held = statement.pins().map(|(edge, &weight)| stretches[edge] * weight.into());
        let paid = prices.iter().zip(statement.loads());
        let paid =
            paid.filter_map(|(&price, load)| Some(Interval::from(price) * (*load.end_for(&price)?).into()));
        Self {
            network,
            statement,
            slow: spread(network, slow),
            fast: spread(network, fast),
            empty: slow[0].is_empty() && fast[0].is_empty(),
            fixed: Interval::total(held.chain(paid)),
            excess: stretches.iter().enumerate().map(excess).collect(),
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
        match self.statement.capacity(self.network, node) {
            None => (edges.fold(zero, |sum, (other, excess)| sum + excess.square() * mass(other))
                * mass(node))
            .sqrt(),
            Some(&capacity) => edges.fold(zero, |most, (_, excess)| most.max(excess)) * capacity.into(),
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
