//! The blocks of a pattern. The checker relies on them, so here is why they have every eigenvalue.
//!
//! A function on the values of one plate is a constant, plus a function that sums to zero. So the vectors on an orbit of
//! nodes are spanned by products over its plates, with one such factor for each. Fix a set T of plates, and on each a
//! function f that sums to zero and has mean square 1. The vectors yₐ·Πf, on the orbits a that have all of T, form a
//! block. As f runs through an orthogonal basis, and T through all sets, those blocks span every vector, and each is
//! invariant, since the sum of f over all values but one is minus its value at that one.
//!
//! The mass of a row is the size of its orbit. Let an edge orbit have P ordered pairs from a to b. It adds P·yₐ² at each
//! end that has a row, and −2C·yₐ·y_b between two. C is P, but for −1 in place of the factor copies − 1 on each plate of T
//! on which the ends differ. Within one orbit of nodes each edge is two pairs, and the sum is (P − C)·yₐ².

use fdc_algebra::exact::{Quotient, Ring};
use fdc_problem::{Block, Load, Problem, Rational, Reduced, Statement, Term};
use indexmap::IndexSet;

use super::pattern::{Orbit, Pattern, subsets};

struct Counter<'a> {
    pattern: &'a Pattern,
    /// The plates of each orbit of nodes.
    plates: Vec<Vec<usize>>,
}

fn product(factors: impl Iterator<Item = Quotient>) -> Quotient {
    factors.fold(1.into(), |product, factor| product.times(&factor))
}

impl Pattern {
    pub(super) fn reduce(&self, problem: Problem) -> Reduced<Quotient> {
        let (counter, one) =
            (Counter { pattern: self, plates: self.plates() }, Rational::from_integer(1.into()));
        let statement = Statement::new(problem, vec![one]);
        let limit = statement.loads().first().and_then(|load| load.high.as_ref()).map(Quotient::from);
        let sets: IndexSet<_> = counter.plates.iter().cloned().flat_map(subsets).collect();
        Reduced {
            sizes: self.orbits.iter().map(|orbit| counter.size(orbit)).collect(),
            floors: vec![statement.edge(0).low.as_ref().map(Quotient::from); self.orbits.len()],
            loads: (0..counter.plates.len())
                .map(|node| Load { mass: 1.into(), limit: limit.clone(), edges: counter.edges_at(node) })
                .collect(),
            blocks: sets.iter().map(|set| counter.block(set)).collect(),
        }
    }
}

impl Counter<'_> {
    fn mass(&self, node: usize) -> Quotient {
        product(self.plates[node].iter().map(|&plate| self.pattern.copies(plate)))
    }

    /// The neighbours that an orbit gives a node at one of its ends. They count as −1 along each plate of `set`.
    fn neighbours(&self, orbit: &Orbit, end: usize, set: &[usize]) -> Quotient {
        let [here, there] = [end, 1 - end].map(|end| &self.plates[orbit.ends[end]]);
        product(there.iter().map(|plate| match (here.contains(plate), orbit.differing.contains(plate)) {
            (false, _) => self.pattern.copies(*plate),
            (true, false) => 1.into(),
            (true, true) if set.contains(plate) => (-1).into(),
            (true, true) => self.pattern.copies(*plate).plus(&(-1).into()),
        }))
    }

    /// C on the block of this set, and P on that of the empty one.
    fn pairs(&self, orbit: &Orbit, set: &[usize]) -> Quotient {
        self.mass(orbit.ends[0]).times(&self.neighbours(orbit, 0, set))
    }

    fn size(&self, orbit: &Orbit) -> Quotient {
        let counted = 1 + i64::from(orbit.ends[0] == orbit.ends[1]);
        self.pairs(orbit, &[]).times(&(&Rational::new(1.into(), counted.into())).into())
    }

    fn edges_at(&self, node: usize) -> Vec<(usize, Quotient)> {
        let meets = |(number, orbit): (usize, &Orbit)| {
            Some((number, self.neighbours(orbit, orbit.ends.iter().position(|&end| end == node)?, &[])))
        };
        self.pattern.orbits.iter().enumerate().filter_map(meets).collect()
    }

    fn block(&self, set: &[usize]) -> Block<Quotient> {
        let has_all = |&node: &usize| set.iter().all(|plate| self.plates[node].contains(plate));
        let (rows, mut terms): (IndexSet<_>, _) =
            ((0..self.plates.len()).filter(has_all).collect(), Vec::new());
        for (number, orbit) in self.pattern.orbits.iter().enumerate() {
            let (all, cross) = (self.pairs(orbit, &[]), self.pairs(orbit, set));
            let rest = all.plus(&cross.negated());
            let square = |row: usize, factor: &Quotient| Term {
                orbit: number,
                cells: [row; 2],
                sign: 0,
                factor: factor.clone(),
            };
            match orbit.ends.map(|end| rows.get_index_of(&end)) {
                [Some(a), Some(b)] if a == b => terms.push(square(a, &rest)),
                [Some(a), Some(b)] => terms.extend([
                    Term { orbit: number, cells: [a, b], sign: -1, factor: cross },
                    square(a, &rest),
                    square(b, &rest),
                ]),
                [Some(row), None] | [None, Some(row)] => terms.push(square(row, &all)),
                [None, None] => {}
            }
        }
        terms.retain(|term| !term.factor.top().is_zero());
        Block {
            masses: rows.iter().map(|&node| self.mass(node)).collect(),
            terms,
            is_quotient: set.is_empty(),
        }
    }
}
