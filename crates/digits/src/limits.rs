//! What a statement's limits add to a reduced problem, which itself has only floors, and upper limits on loads.

use fdc_graph::symmetry::Orbits;
use fdc_problem::{FastSide, Reduced, Statement};
use num_traits::{Signed, Zero};

use crate::{Model, Rational};

/// The inequality Σ coefficient·w ≤ capacity, over edge orbits.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) entries: Vec<(usize, Rational)>,
    pub(crate) capacity: Rational,
    pub(crate) kind: Kind,
}

/// What a row limits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The load of this node orbit, from above or from below.
    Most(usize),
    Least(usize),
    /// The weight of this edge orbit, from below or from above.
    Floor(usize),
    Cap(usize),
    Budget,
}

pub(crate) struct Limits {
    /// The rows that the reduced problem lacks.
    pub(crate) rows: Vec<Row>,
    /// Whether the loads have prices.
    pub(crate) has_loads: bool,
    pub(crate) fast_sides: Vec<FastSide<Rational>>,
}

impl Limits {
    pub(crate) fn of(reduced: &Reduced<Rational>, orbits: &Orbits, statement: &Statement<Rational>) -> Self {
        let (edges, limits) = (orbits.first_edges(), statement.limits());
        let least = |((orbit, node), load): ((usize, usize), &fdc_problem::Load<Rational>)| {
            let capacity = -statement.loads().get(node)?.low.clone()?;
            let entries = load.edges.iter().map(|(orbit, count)| (*orbit, -count)).collect();
            Some(Row { entries, capacity, kind: Kind::Least(orbit) })
        };
        let cap = |(orbit, &edge): (usize, &usize)| {
            let capacity = statement.edge(edge).high.clone()?;
            Some(Row {
                entries: vec![(orbit, Rational::from_integer(1.into()))],
                capacity,
                kind: Kind::Cap(orbit),
            })
        };
        let budget = limits.budget.clone().map(|capacity| {
            let costs = edges.iter().zip(&reduced.sizes).map(|(&edge, size)| limits.cost(edge) * size);
            Row { entries: costs.enumerate().collect(), capacity, kind: Kind::Budget }
        });
        let leasts = orbits.first_nodes().into_iter().enumerate().zip(&reduced.loads).filter_map(least);
        let rows = leasts.chain(edges.iter().enumerate().filter_map(cap)).chain(budget).collect();
        Self { rows, has_loads: !statement.loads().is_empty(), fast_sides: statement.fast_sides().collect() }
    }
}

impl Row {
    fn dot(&self, weights: &[Rational]) -> Rational {
        self.entries.iter().map(|(orbit, coefficient)| coefficient * &weights[*orbit]).sum()
    }
}

impl Model {
    /// Every linear constraint: the loads' limits, the floors, and then those of the limits.
    pub(crate) fn rows(&self) -> Vec<Row> {
        let loads = self.reduced.loads.iter().enumerate().filter_map(|(orbit, load)| {
            Some(Row { entries: load.edges.clone(), capacity: load.limit.clone()?, kind: Kind::Most(orbit) })
        });
        let floors = self.reduced.floors.iter().enumerate().filter_map(|(orbit, floor)| {
            let entries = vec![(orbit, Rational::from_integer((-1).into()))];
            Some(Row { entries, capacity: -floor.clone()?, kind: Kind::Floor(orbit) })
        });
        let others = self.limits.iter().flat_map(|limits| &limits.rows);
        loads.chain(floors).chain(others.cloned()).collect()
    }

    /// Makes weights that miss some rows by a hair keep them exactly. Each such row becomes an equation: one direction is
    /// used to meet it, and the others are turned so as to keep it. The weights stay short of that if no direction is left.
    pub(crate) fn mend(&self, weights: &mut [Rational], held: &[Option<Rational>]) {
        let unit = |orbit| {
            (0..held.len()).map(|other| Rational::from_integer(u8::from(other == orbit).into())).collect()
        };
        let (rows, mut directions) = (self.rows(), None);
        while let Some(row) = rows.iter().find(|row| row.dot(weights) > row.capacity) {
            let directions: &mut Vec<Vec<Rational>> = directions.get_or_insert_with(|| {
                (0..held.len()).filter(|&orbit| held[orbit].is_none()).map(unit).collect()
            });
            let slopes: Vec<_> = directions.iter().map(|direction| row.dot(direction)).collect();
            let steepest = (0..slopes.len()).max_by_key(|&place| slopes[place].abs());
            let Some(pivot) = steepest.filter(|&place| !slopes[place].is_zero()) else { return };
            let (along, excess) = (directions[pivot].clone(), row.dot(weights) - &row.capacity);
            let vectors =
                directions.iter_mut().map(Vec::as_mut_slice).zip(&slopes).chain([(&mut *weights, &excess)]);
            for (vector, amount) in vectors.filter(|(_, amount)| !amount.is_zero()) {
                let step = amount / &slopes[pivot];
                vector.iter_mut().zip(&along).for_each(|(entry, along)| *entry -= &step * along);
            }
            directions.swap_remove(pivot);
        }
    }
}
