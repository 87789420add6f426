//! Carries the dual point back to the network, as a vector for each node.

use fdc_graph::symmetry::{Orbits, Subspace};
use fdc_problem::{Evidence, node_vectors};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::fixed::Real;
use crate::fraction::power_of_ten;
use crate::limits::Kind;
use crate::model::room;
use crate::solve::places;
use crate::{Answer, Model, Rational, round_down, unit};

impl Model {
    /// An answer in terms of the whole network, whose orbits and subspaces gave this model. The caller adds the group.
    pub fn lift(&self, answer: &Answer, orbits: &Orbits, subspaces: &[Subspace]) -> Evidence<Rational> {
        let [slow, fast] = [0..1, 1..answer.last.program.sides].map(|sides| rows(answer, subspaces, sides));
        let weights = orbits.of_edge().iter().map(|&orbit| answer.weights[orbit].clone()).collect();
        let per_node = |(price, &size): (&Rational, &usize)| {
            // Rounded towards zero, a price keeps its sign.
            round_down(&(price.abs() / BigInt::from(size)), places(&answer.last.program, answer.digits))
                * price.signum()
        };
        let prices: Vec<_> = self.prices(answer).iter().zip(orbits.node_sizes()).map(per_node).collect();
        let prices = orbits.of_node().iter().filter_map(|&orbit| prices.get(orbit).cloned()).collect();
        let budget_price = answer.price(Kind::Budget).unwrap_or_default();
        let budget_price = round_down(
            &budget_price,
            places(&answer.last.program, answer.digits) + answer.last.program.range,
        );
        Evidence { weights, slow, fast, prices, budget_price, automorphisms: Vec::new() }
    }

    /// The price of each load, if any is limited, which the nodes of its orbit share.
    pub fn prices(&self, answer: &Answer) -> Vec<Rational> {
        let loads = &self.reduced.loads;
        let (last, program) = (&answer.last, &answer.last.program);
        let weights: Vec<_> = answer.weights.iter().cloned().map(Some).collect();
        // A node that the held weights fill pays nothing for a price, so it takes one above any stretch.
        let trace = program.fixed.rational(&last.residual(&last.x)[program.slem()]) + BigInt::from(2);
        let ends = self.reduced.sizes.iter().sum::<Rational>() * BigInt::from(2);
        let lightest = loads.iter().map(|load| &load.mass).min();
        let highest = lightest.map(|mass| (trace * BigInt::from(4) / mass).ceil() * ends);
        let of_orbit = |orbit: usize| match answer.price(Kind::Most(orbit)) {
            None if room(&loads[orbit], &weights).is_some_and(|room| room.is_zero()) => {
                highest.clone().unwrap_or_default()
            }
            most => most.unwrap_or_default() - answer.price(Kind::Least(orbit)).unwrap_or_default(),
        };
        let is_priced = self
            .limits
            .as_ref()
            .map_or(loads.iter().any(|load| load.limit.is_some()), |limits| limits.has_loads);
        (0..if is_priced { loads.len() } else { 0 }).map(of_orbit).collect()
    }
}

/// The vectors of these sides of each block, set next to each other.
fn rows(answer: &Answer, subspaces: &[Subspace], sides: std::ops::Range<usize>) -> Vec<Vec<Rational>> {
    let program = &answer.last.program;
    let denominator = power_of_ten(places(program, answer.digits));
    let of_space =
        |space: usize| sides.clone().flat_map(|side| columns(answer, program.sides * space + side)).collect();
    let mut factors: Vec<Vec<_>> = (0..subspaces.len()).map(of_space).collect();
    factors
        .iter_mut()
        .flatten()
        .flatten()
        .for_each(|entry| *entry = (&*entry * &denominator) >> program.fixed.bits);
    let decimals = |row: Vec<BigInt>| {
        row.into_iter().map(|units| Rational::new_raw(units, denominator.clone())).collect()
    };
    node_vectors(subspaces, &factors).into_iter().map(decimals).collect()
}

/// A factor of one cone's X, without the columns that are too small to move the bound.
pub(crate) fn columns(answer: &Answer, cone: usize) -> Vec<Vec<Real>> {
    let (program, x) = (&answer.last.program, &answer.last.x[cone]);
    let factors = program.cones[cone]
        .terms
        .iter()
        .map(|term| term.factor.abs())
        .sum::<BigInt>()
        .max(program.scale.clone());
    let share = program.fixed.real(&unit(answer.digits + 3)) / program.cones.len();
    let columns =
        x.like(|i, j| &x.rows[i][j] * &program.scale).take_columns(&(share * &program.scale / factors));
    columns.into_iter().map(|(_, column)| column).collect()
}
