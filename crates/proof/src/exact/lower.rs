//! The lower bound (U − V − P)/(U + V), kept within [0, 1], by weak duality.
//!
//! U and V are the spreads of the slow and the fast vectors, weighted by mass. An edge's term is
//! r = ‖uᵢ − uⱼ‖² − ‖vᵢ − vⱼ‖² − zᵢ − zⱼ, averaged over its orbit. The penalty P is what the loads cost at their prices z, plus w·r for each
//! pinned edge, plus the most that Σ w·r can be over the free ones. Only square roots are not exact.

use std::collections::BTreeMap;

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use fdc_problem::{Denominator, Number, Rational, Statement};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::certificate::{Certificate, Penalty};

/// The bound, before its square roots are taken.
pub(super) struct Bound {
    /// U − V, less the rational part of P.
    excess: Rational,
    /// The rest of P is the sum of their square roots.
    squares: Vec<Rational>,
    /// U + V.
    spread: Rational,
}

/// Two numbers between which the bound lies.
pub(super) struct Enclosure {
    pub(super) low: Rational,
    pub(super) high: Rational,
}

impl Bound {
    /// The certificate's premises must have been checked, which gives the orbits.
    pub(super) fn new(
        network: &Network,
        statement: &Statement<Rational>,
        orbits: &Orbits,
        certificate: &Certificate<Rational>,
    ) -> Self {
        let [slow, fast] = [&certificate.slow, &certificate.fast].map(|rows| Vectors::new(rows));
        let (masses, prices) = (statement.masses(), &certificate.prices[..statement.loads().len()]);
        let paid = prices
            .iter()
            .zip(statement.loads())
            .filter_map(|(price, load)| Some(product(price, load.end_for(price)?)));
        let (mut rational, mut free) =
            (Rational::total(paid), terms(network, orbits, [&slow, &fast], prices));
        for ((term, edge), &size) in free.iter_mut().zip(orbits.first_edges()).zip(orbits.edge_sizes()) {
            let (range, r, size) = (statement.edge(edge), std::mem::take(term), BigInt::from(size));
            if let Some(weight) = range.point() {
                rational += r * weight * size;
                continue;
            }
            let excess = if range.allows_negative() { r.abs() } else { r.max(Rational::zero()) };
            match certificate.penalty() {
                Penalty::Entries => rational += excess * size,
                Penalty::Rows => *term = excess,
            }
        }
        // The nodes of an orbit have the same row. Half of each edge belongs to each of its ends.
        let mut squares = Vec::new();
        for (node, &size) in orbits.first_nodes().into_iter().zip(orbits.node_sizes()) {
            // The edges of one orbit lead to nodes of one mass, so each orbit is counted once.
            let (share, mut row) = (Rational::new(size.into(), 2.into()), BTreeMap::new());
            for (neighbour, edge) in network.incident(node) {
                row.entry(orbits.of_edge()[edge]).or_insert((&masses[neighbour], BigInt::ZERO)).1 += 1;
            }
            if let Some(capacity) = statement.capacity(network, node) {
                rational +=
                    share * capacity * row.keys().map(|&orbit| free[orbit].clone()).max().unwrap_or_default();
            } else {
                let length: Rational =
                    row.into_iter().map(|(orbit, (mass, count))| mass * count * free[orbit].pow(2)).sum();
                squares.push(share.pow(2) * &masses[node] * length);
            }
        }
        let [slow, fast] = [slow, fast].map(|vectors| vectors.spread(masses));
        Self { excess: &slow - &fast - rational, squares, spread: slow + fast }
    }

    /// Each root is taken to more than this many bits, and exactly if it is rational.
    pub(super) fn enclosure(&self, bits: u64) -> Enclosure {
        let (mut below, mut above) = (Rational::zero(), Rational::zero());
        for square in &self.squares {
            let (low, high) = root(square, bits).into();
            (below, above) = (below + low, above + high);
        }
        let bound = |roots: Rational| match self.spread.is_positive() {
            true => ((&self.excess - roots) / &self.spread).clamp(Rational::zero(), Rational::one()),
            false => Rational::zero(),
        };
        Enclosure { low: bound(above), high: bound(below) }
    }
}

/// A number at most the root of a reduced fraction, and one at least. Powers of 2 keep their sums short.
fn root(square: &Rational, bits: u64) -> [Rational; 2] {
    let exact = Rational::new_raw(square.numer().sqrt(), square.denom().sqrt());
    if exact.pow(2) == *square {
        return [exact.clone(), exact];
    }
    let shift = bits + 1 + square.denom().bits().saturating_sub(square.numer().bits()) / 2;
    let units = ((square.numer() << (2 * shift)) / square.denom()).sqrt();
    [0, 1].map(|more| Rational::new(&units + more, BigInt::one() << shift))
}

/// The term r of each edge orbit.
fn terms(
    network: &Network,
    orbits: &Orbits,
    [slow, fast]: [&Vectors; 2],
    prices: &[Rational],
) -> Vec<Rational> {
    let common = Denominator::of(prices);
    let prices = common.numerators(prices);
    let mut sums = vec![[BigInt::ZERO; 3]; orbits.edge_sizes().len()];
    for ((u, v), &orbit) in network.edges().zip(orbits.of_edge()) {
        let [stretched, squeezed, priced] = &mut sums[orbit];
        *stretched += slow.squared_distance(u, v);
        *squeezed += fast.squared_distance(u, v);
        *priced += [u, v].into_iter().filter_map(|node| prices.get(node)).sum::<BigInt>();
    }
    let mean = |([stretched, squeezed, priced], &size): ([BigInt; 3], &usize)| {
        let over = |sum, denominator: &BigInt| Rational::new_raw(sum, denominator * size);
        over(stretched, &slow.denominator) - over(squeezed, &fast.denominator) - over(priced, &common.0)
    };
    sums.into_iter().zip(orbits.edge_sizes()).map(mean).collect()
}

/// The product, which is left unreduced for a sum.
fn product(a: &Rational, b: &Rational) -> Rational {
    Rational::new_raw(a.numer() * b.numer(), a.denom() * b.denom())
}

/// A vector for each node, in whole numbers.
struct Vectors {
    rows: Vec<Vec<BigInt>>,
    /// The squares of the entries share this denominator.
    denominator: BigInt,
}

impl Vectors {
    fn new(rows: &[Vec<Rational>]) -> Self {
        let common = Denominator::of(rows.iter().flatten());
        Self { rows: rows.iter().map(|row| common.numerators(row)).collect(), denominator: common.0.pow(2) }
    }

    /// Gives the numerator of the squared distance.
    fn squared_distance(&self, u: usize, v: usize) -> BigInt {
        self.rows[u].iter().zip(&self.rows[v]).map(|(a, b)| (a - b).pow(2)).sum()
    }

    /// Σ m‖x − mean‖², which is Σ m‖x‖² − ‖Σ mx‖²/Σ m.
    fn spread(&self, masses: &[Rational]) -> Rational {
        let common = Denominator::of(masses);
        let (mut total, mut squares) = (BigInt::ZERO, BigInt::ZERO);
        let mut moments = vec![BigInt::ZERO; self.rows[0].len()];
        for (row, mass) in self.rows.iter().zip(common.numerators(masses)) {
            moments.iter_mut().zip(row).for_each(|(moment, x)| *moment += &mass * x);
            squares += &mass * row.iter().map(|x| x * x).sum::<BigInt>();
            total += mass;
        }
        let drift: BigInt = moments.iter().map(|moment| moment * moment).sum();
        Rational::new(squares * &total - drift, total * common.0 * &self.denominator)
    }
}
