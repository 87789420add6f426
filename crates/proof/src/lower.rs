//! The bound on the gap, by weak duality.
//!
//! Centre the vectors u (slow) and v (fast), by the masses m. With U = Σ mᵢ‖uᵢ‖², V = Σ mᵢ‖vᵢ‖² and, on each
//! edge, r = ‖uᵢ − uⱼ‖² − ‖vᵢ − vⱼ‖², weights of gap g have g(U + tV) ≤ cV + Σ w·r on each fast side.
//! Where g ≥ 0 the weights are bounded, so Σ w·r is at most a penalty P that does not depend on them.
//! Some optimum is constant on edge orbits, so r may be averaged over each before it is penalised.

use std::ops::Sub;

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use fdc_problem::{FastSide, Range, Statement};

use crate::certificate::{Certificate, Penalty};
use crate::interval::{Interval, gamma};

/// The parts of the bound that both penalties share.
pub(crate) struct Dual<'a> {
    network: &'a Network,
    statement: &'a Statement<f64>,
    slow: Interval,
    pub(crate) fast: Interval,
    empty: bool,
    /// The part of P that the prices and the ends of the edges' ranges make up.
    fixed: Interval,
    /// Each edge's stretch, less its prices.
    pub(crate) stretches: Vec<Interval>,
    /// Where an edge's range has no end, a unit of its weight can gain at most this.
    excess: Vec<Interval>,
    /// Whether a node's capacity may bound its weights.
    has_capacities: bool,
}

impl<'a> Dual<'a> {
    /// The certificate's premises must have been checked, which gives the orbits.
    pub(crate) fn new(
        network: &'a Network,
        statement: &'a Statement<f64>,
        orbits: &Orbits,
        certificate: &Certificate<f64>,
    ) -> Self {
        let (Certificate { slow, fast, budget_price, .. }, prices) =
            (certificate, &certificate.prices[..statement.loads().len()]);
        let stretch = |(edge, ends)| stretch(certificate, prices, ends, statement.limits().cost(edge));
        let stretches = orbit_means(orbits, network.edges().enumerate().map(stretch).collect());
        let term =
            |(edge, &stretch): (usize, &Interval)| edge_term(&statement.binding(network, edge), stretch);
        let (at_ends, excess): (Vec<_>, _) = stretches.iter().enumerate().map(term).unzip();
        let loads = prices.iter().zip(statement.loads());
        let paid = (loads.filter_map(|(price, load)| Some((*price, *load.end_for(price)?))))
            .chain(budget_price.zip(statement.limits().budget))
            .map(|(price, end)| Interval::from(price) * end.into());
        Self {
            network,
            statement,
            slow: spread(network, slow),
            fast: spread(network, fast),
            empty: slow[0].is_empty() && fast[0].is_empty(),
            fixed: Interval::total(at_ends.into_iter().flatten().chain(paid)),
            stretches,
            excess,
            has_capacities: true,
        }
    }

    /// The same for a graph that may gain a link. One of negative weight would let a node's other weights pass its capacity.
    pub(crate) fn without_capacities(self) -> Self {
        Self { has_capacities: false, ..self }
    }

    /// Holds cV + P and U + tV, for each fast side, or for the slow side alone if there is none.
    pub(crate) fn fractions(&self, penalty: Penalty) -> Vec<[Interval; 2]> {
        let Some(free) = self.free(penalty) else { return Vec::new() };
        let fraction = |side| match side {
            FastSide::Slem => [self.fast + self.fast + self.fixed + free, self.slow + self.fast],
            FastSide::Floor(least) => {
                [(Interval::from(1.0) - Interval::from(least)) * self.fast + self.fixed + free, self.slow]
            }
        };
        let alone = (!self.statement.problem().has_slem()).then_some([self.fixed + free, self.slow]);
        self.statement.fast_sides().map(fraction).chain(alone).collect()
    }

    /// Holds the least of the bounds (cV + P)/(U + tV) on the gap.
    fn gap(&self, penalty: Penalty) -> Interval {
        let unknown = Interval { low: if self.empty { f64::INFINITY } else { 0.0 }, high: f64::INFINITY };
        // A side that has no slow vectors to divide by says nothing.
        let gaps = self.fractions(penalty).into_iter().filter_map(|[above, below]| above.over(below));
        gaps.reduce(Interval::min).unwrap_or(unknown)
    }

    /// Holds the lower bound on the SLEM, kept within [0, 1]; or the upper bound on λ₂.
    pub(crate) fn bound(&self, penalty: Penalty) -> Interval {
        let gap = self.gap(penalty);
        match self.statement.problem().has_slem() {
            // It is written as one less a ratio, so that the error is relative to the spectral gap.
            true if gap.high.is_finite() => (Interval::from(1.0) - gap).clamp(0.0, 1.0),
            true => Interval { low: 0.0, high: if self.empty { 0.0 } else { 1.0 } },
            false => gap.clamp(0.0, f64::INFINITY),
        }
    }

    /// Holds the least cV + P. Weights that keep the limits and converge exist only if that is not negative.
    pub(crate) fn room(&self) -> Interval {
        let rooms = self.fractions(Penalty::Rows).into_iter().map(|[room, _]| room);
        rooms.reduce(Interval::min).unwrap_or(f64::INFINITY.into())
    }

    /// The most that the weights can gain where their ranges have no ends, unless nothing bounds them.
    pub(crate) fn free(&self, penalty: Penalty) -> Option<Interval> {
        if !self.statement.problem().has_slem() {
            // The most that the budget can buy is all of the edge that gains most for its cost.
            let limits = self.statement.limits();
            let open = (0..self.excess.len()).filter(|&edge| self.statement.edge(edge).high.is_none());
            let rates: Option<Vec<_>> =
                open.map(|edge| self.excess[edge].over(limits.cost(edge).into())).collect();
            let best = rates?.into_iter().reduce(Interval::max);
            return best.map_or(Some(0.0.into()), |best| Some(best * limits.budget?.into()));
        }
        Some(match penalty {
            Penalty::Entries => Interval::sum(&self.excess),
            Penalty::Rows => {
                Interval::total((0..self.network.node_count()).map(|node| self.row(node))) * 0.5.into()
            }
        })
    }

    /// The most that the free weights at a node can gain.
    fn row(&self, node: usize) -> Interval {
        let (mass, zero) = (|node: usize| Interval::from(self.network.mass(node)), Interval::from(0.0));
        let edges = self.network.incident(node).map(|(other, edge)| (other, self.excess[edge]));
        match self.statement.capacity(self.network, node).filter(|_| self.has_capacities) {
            None => (edges.fold(zero, |sum, (other, excess)| sum + excess.square() * mass(other))
                * mass(node))
            .sqrt(),
            Some(&capacity) => edges.fold(zero, |most, (_, excess)| most.max(excess)) * capacity.into(),
        }
    }
}

/// The stretch between two nodes, less what a link of this cost there pays. `prices` is empty where no load is limited.
pub(crate) fn stretch(
    certificate: &Certificate<f64>,
    prices: &[f64],
    (u, v): (usize, usize),
    cost: f64,
) -> Interval {
    let Certificate { slow, fast, budget_price, .. } = certificate;
    let price = |node: usize| Interval::from(prices.get(node).copied().unwrap_or(0.0));
    let length = |rows: &[Vec<f64>]| squared_distance(&rows[u], &rows[v]);
    let cost = budget_price.map(|price| Interval::from(price) * cost.into());
    cost.into_iter().fold(length(slow) - length(fast) - price(u) - price(v), Interval::sub)
}

/// Bounds w·stretch over a range: the part at the ends that it has, and the excess for each unit of |w| where it has none.
pub(crate) fn edge_term(range: &Range<f64>, stretch: Interval) -> (Option<Interval>, Interval) {
    let (zero, up, down) = (Interval::from(0.0), stretch.max(0.0.into()), stretch.min(0.0.into()));
    let at = |part: Interval, end: f64| (end != 0.0).then(|| part * end.into());
    match (range.low, range.high) {
        (Some(low), Some(high)) => (Some((stretch * low.into()).max(stretch * high.into())), zero),
        (Some(low), None) => (at(down, low), up),
        (None, Some(high)) => (at(up, high), down.abs()),
        (None, None) => (None, stretch.abs()),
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
pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> Interval {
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
