//! The lower bound (U − V − P)/(U + V), kept within [0, 1], by weak duality.
//!
//! U and V are the spreads of the slow and the fast vectors, weighted by mass. An edge's term is
//! r = ‖uᵢ − uⱼ‖² − ‖vᵢ − vⱼ‖² − zᵢ − zⱼ, averaged over its orbit. The penalty P is Σ mᵢzᵢ, plus w·r for each
//! pinned edge, plus the most that Σ w·r can be over the free ones. Only square roots are not exact.

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::number::Denominator;
use super::{Evidence, Rational};
use crate::Problem;
use crate::lower::Penalty;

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
    /// The evidence must have been validated, which gives the orbits.
    pub(super) fn new(network: &Network, orbits: &Orbits, evidence: &Evidence, penalty: Penalty) -> Self {
        let [slow, fast] = [&evidence.slow, &evidence.fast].map(|rows| Vectors::new(rows));
        let (masses, fmmc) = (&evidence.masses, evidence.problem == Problem::Fmmc);
        let prices = if fmmc { &evidence.prices[..] } else { &[] };
        let mut terms = terms(network, orbits, [&slow, &fast], prices);
        let mut rational = weighted_sum(masses, prices);
        for &edge in &evidence.pinned {
            // Pinned edges come without automorphisms, so each is an orbit. Taken out, its term counts once.
            rational += std::mem::take(&mut terms[orbits.of_edge()[edge]]) * &evidence.weights[edge];
        }
        let free: Vec<_> =
            terms.into_iter().map(|r| if fmmc { r.max(Rational::zero()) } else { r.abs() }).collect();

        let mut squares = Vec::new();
        if penalty == Penalty::Entries {
            rational += free
                .iter()
                .zip(orbits.edge_sizes())
                .map(|(r, &size)| r * BigInt::from(size))
                .sum::<Rational>();
        } else {
            // The nodes of an orbit have the same row. Half of each edge belongs to each of its ends.
            let mut members = vec![0; orbits.node_sizes().len()];
            orbits.of_node().iter().enumerate().for_each(|(node, &orbit)| members[orbit] = node);
            for (node, &size) in members.into_iter().zip(orbits.node_sizes()) {
                let (share, row) = (Rational::new(size.into(), 2.into()), Row::of(network, orbits, node));
                if fmmc {
                    rational += share * &masses[node] * row.largest(&free);
                } else {
                    squares.push(share.pow(2) * &masses[node] * row.squared_length(&free, masses));
                }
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

fn weighted_sum(masses: &[Rational], values: &[Rational]) -> Rational {
    let [first, second] = [masses, values].map(Denominator::of);
    let products =
        masses.iter().zip(values).map(|(mass, value)| first.numerator(mass) * second.numerator(value));
    Rational::new(products.sum(), &first.0 * &second.0)
}

/// A node's edges, by orbit. The edges of one orbit lead to nodes of one mass.
struct Row(Vec<Spoke>);

struct Spoke {
    orbit: usize,
    neighbour: usize,
}

impl Row {
    fn of(network: &Network, orbits: &Orbits, node: usize) -> Self {
        let spoke = |(neighbour, edge): (usize, usize)| Spoke { orbit: orbits.of_edge()[edge], neighbour };
        let mut spokes: Vec<_> = network.incident(node).map(spoke).collect();
        spokes.sort_by_key(|spoke| spoke.orbit);
        Self(spokes)
    }

    fn largest(&self, terms: &[Rational]) -> Rational {
        self.0.iter().map(|spoke| &terms[spoke.orbit]).max().cloned().unwrap_or_default()
    }

    /// Σ mⱼr².
    fn squared_length(&self, terms: &[Rational], masses: &[Rational]) -> Rational {
        let alike = self.0.chunk_by(|a, b| a.orbit == b.orbit);
        alike
            .map(|spokes| {
                &masses[spokes[0].neighbour] * BigInt::from(spokes.len()) * terms[spokes[0].orbit].pow(2)
            })
            .sum()
    }
}

/// A vector for each node, in whole numbers.
struct Vectors {
    rows: Vec<Vec<BigInt>>,
    /// Of their squares.
    denominator: BigInt,
}

impl Vectors {
    fn new(rows: &[Vec<Rational>]) -> Self {
        let common = Denominator::of(rows.iter().flatten());
        Self { rows: rows.iter().map(|row| common.numerators(row)).collect(), denominator: common.0.pow(2) }
    }

    /// Its numerator.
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
