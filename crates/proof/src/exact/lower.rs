//! The bound (cV + P)/(U + tV) on the gap, by weak duality.
//!
//! U and V are the spreads of the slow and the fast vectors, weighted by mass. An edge's term is
//! r = ‖uᵢ − uⱼ‖² − ‖vᵢ − vⱼ‖² − zᵢ − zⱼ − y·cost, averaged over its orbit. The penalty P is what the loads and the
//! budget cost at their prices z and y, plus the most that Σ w·r can be. Only square roots are not exact.

use std::collections::BTreeMap;

use fdc_graph::Network;
use fdc_graph::symmetry::Orbits;
use fdc_problem::{Denominator, FastSide, Number, Rational, Statement};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::certificate::{Certificate, Penalty};

/// The bound, before its square roots are taken.
pub(super) struct Bound {
    /// For each fast side, or for the slow side alone: cV plus the rational part of P, and U + tV.
    fractions: Vec<[Rational; 2]>,
    /// The rest of P is the sum of their square roots.
    squares: Vec<Rational>,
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
        let (limits, prices) = (statement.limits(), &certificate.prices[..statement.loads().len()]);
        let budget_price = certificate.budget_price.clone().unwrap_or_default();
        let paid = (prices.iter().zip(statement.loads()))
            .filter_map(|(price, load)| Some(product(price, load.end_for(price)?)))
            .chain(limits.budget.iter().map(|budget| product(&budget_price, budget)));
        let (mut rational, mut excess) =
            (Rational::total(paid), terms(network, orbits, [&slow, &fast], prices));
        for ((term, edge), &size) in excess.iter_mut().zip(orbits.first_edges()).zip(orbits.edge_sizes()) {
            let (r, size) = (std::mem::take(term) - &budget_price * limits.cost(edge), BigInt::from(size));
            match (statement.binding(network, edge).end_for(&r), certificate.penalty()) {
                (Some(end), _) => rational += r * end * size,
                (None, Penalty::Entries) => rational += r.abs() * size,
                (None, Penalty::Rows) => *term = r.abs(),
            }
        }
        let [slow, fast] = [slow, fast].map(|vectors| vectors.spread(statement.masses()));
        if !statement.problem().has_slem() {
            // The most that the budget can buy is all of the edge that gains most for its cost.
            let rates =
                excess.iter().zip(orbits.first_edges()).map(|(excess, edge)| excess / limits.cost(edge));
            let best = rates.max().filter(Signed::is_positive);
            let free = best.map_or(Some(Rational::zero()), |best| Some(best * limits.budget.as_ref()?));
            return Self {
                fractions: Vec::from_iter(free.map(|free| [rational + free, slow])),
                squares: Vec::new(),
            };
        }
        let (capped, squares) = by_rows(network, statement, orbits, &excess);
        let fraction = |side| match side {
            FastSide::Slem => [&fast + &fast + &rational + &capped, &slow + &fast],
            FastSide::Floor(least) => [(Rational::one() - least) * &fast + &rational + &capped, slow.clone()],
        };
        Self { fractions: statement.fast_sides().map(fraction).collect(), squares }
    }

    /// A number at most the sum of the roots, and one at least. Each root is taken to more than this many bits, and
    /// exactly if it is rational.
    fn roots(&self, bits: u64) -> [Rational; 2] {
        let add = |[below, above]: [Rational; 2], [low, high]: [Rational; 2]| [below + low, above + high];
        self.squares.iter().map(|square| root(square, bits)).fold(Default::default(), add)
    }

    /// Two numbers between which the least bound on the gap lies, if there is any. Neither is negative.
    pub(super) fn gap(&self, bits: u64) -> Option<[Rational; 2]> {
        let least = |roots: Rational| {
            let fractions = self.fractions.iter().filter(|[_, below]| below.is_positive());
            Some(fractions.map(|[above, below]| (above + &roots) / below).min()?.max(Rational::zero()))
        };
        let [low, high] = self.roots(bits).map(least);
        Some([low?, high?])
    }

    /// Whether some cV + P is negative, if so many bits tell.
    pub(super) fn conflicts(&self, bits: u64) -> Option<bool> {
        let is_negative =
            |roots: Rational| self.fractions.iter().any(|[above, _]| (above + &roots).is_negative());
        let [perhaps, surely] = self.roots(bits).map(is_negative);
        (perhaps == surely).then_some(surely)
    }
}

/// The penalty for the excess of each orbit: its rational part, and the squares of the rest.
fn by_rows(
    network: &Network,
    statement: &Statement<Rational>,
    orbits: &Orbits,
    excess: &[Rational],
) -> (Rational, Vec<Rational>) {
    let (masses, mut capped, mut squares) = (statement.masses(), Rational::zero(), Vec::new());
    // The nodes of an orbit have the same row. Half of each edge belongs to each of its ends.
    for (node, &size) in orbits.first_nodes().into_iter().zip(orbits.node_sizes()) {
        // The edges of one orbit lead to nodes of one mass, so each orbit is counted once.
        let (share, mut row) = (Rational::new(size.into(), 2.into()), BTreeMap::new());
        for (neighbour, edge) in network.incident(node) {
            row.entry(orbits.of_edge()[edge]).or_insert((&masses[neighbour], BigInt::ZERO)).1 += 1;
        }
        if let Some(capacity) = statement.capacity(network, node) {
            capped +=
                share * capacity * row.keys().map(|&orbit| excess[orbit].clone()).max().unwrap_or_default();
        } else {
            let length: Rational =
                row.into_iter().map(|(orbit, (mass, count))| mass * count * excess[orbit].pow(2)).sum();
            squares.push(share.pow(2) * &masses[node] * length);
        }
    }
    (capped, squares)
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
