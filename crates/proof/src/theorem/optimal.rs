//! Proves that weights w have the least SLEM, and that it is s.
//!
//! Let S(w, s) be a side of a block. The weights reach s if they keep the limits, and every S is semidefinite.
//!
//! Nothing is better: take a semidefinite X for each side, and a price z ≥ 0 for each limited load. Then
//!
//! ```text
//! Λ(w′, s′) = Σ ⟨S(w′, s′), X⟩ + Σ z·(limit − load(w′))
//! ```
//!
//! is not negative wherever w′ reaches s′. It is linear, so it equals Λ(w, s) + T·(s′ − s) + Σ r·(w′ − w), with
//! T = Σ ⟨M, X⟩ and a *stretch* r for each orbit. Suppose that Λ(w, s) = 0, that T > 0, and that each r is zero, or is
//! negative on an orbit that is at its floor. Then s′ ≥ s. Weights that are not constant on the orbits are no better,
//! since their mean over the group is allowed, and the SLEM is convex.

use fdc_algebra::Outcome;
use fdc_algebra::exact::{Element, Field};
use fdc_problem::{Block, Dual, Load, Reduced, Witness};

use super::flaw::{Flaw, require};

type Matrix<'f> = Vec<Vec<Element<'f>>>;

/// A reduced problem, in a field.
pub(super) struct Checker<'f> {
    pub(super) field: &'f Field,
    pub(super) reduced: Reduced<Element<'f>>,
}

impl<'f> Checker<'f> {
    /// Checks the whole argument. The dual comes first, since a search mostly goes wrong there.
    pub(super) fn prove(&self, witness: &Witness<Element<'f>>) -> Result<(), Flaw> {
        let Witness { slem, weights, duals, prices, .. } = witness;
        let dual = |holds: bool, otherwise| if holds { Ok(()) } else { Err(Flaw::Dual(otherwise)) };
        self.check_shape(witness)?;
        dual(self.is_dual(witness)?, "a dual matrix is not semidefinite, or a price is negative")?;
        let orbits = self.stretches(witness).into_iter().zip(weights).zip(&self.reduced.floors);
        for ((stretch, weight), floor) in orbits {
            let is_at_floor = floor.as_ref().is_some_and(|floor| (weight - floor).is_zero());
            dual(stretch.is_zero() || (is_at_floor && stretch.sign()?.is_lt()), "an orbit has some stretch")?;
        }
        // Each term of Λ(w, s) is zero.
        let mut priced = self.rooms(weights).zip(prices);
        require(
            priced.all(|(room, price)| room.is_zero() || price.is_zero()),
            "a node that is not full has a price",
        )?;
        for ((block, sign), Dual { vectors, .. }) in self.reduced.sides().zip(duals) {
            let side = self.side(block, sign, weights, slem)?;
            let is_in_kernel = |vector: &Vec<_>| side.iter().all(|row| self.dot(row, vector).is_zero());
            require(vectors.iter().all(is_in_kernel), "a dual vector is not in its side's kernel")?;
        }
        dual(self.is_nonzero(duals)?, "the dual is zero")?;
        require(self.keeps_limits(weights)?, "W has a negative entry, which fmmc forbids")?;
        require(self.reaches(weights, slem)?, "the weights have a larger SLEM than is stated")?;
        require((self.field.whole(1) - slem).sign()?.is_gt(), "the SLEM is not below 1")
    }

    pub(super) fn check_shape(
        &self,
        Witness { weights, duals, prices, .. }: &Witness<Element>,
    ) -> Result<(), Flaw> {
        require(weights.len() == self.reduced.sizes.len(), "there must be one weight for each orbit")?;
        require(prices.len() == self.limited().count(), "there must be one price for each limited load")?;
        require(
            duals.len() == self.reduced.sides().count(),
            "there must be one dual for each side of each block",
        )?;
        let fits = |((block, _), Dual { vectors, matrix }): ((&Block<_>, _), &Dual<_>)| {
            vectors.len() <= block.masses.len()
                && vectors.iter().all(|vector| vector.len() == block.masses.len())
                && matrix.iter().map(Vec::len).eq(1..=vectors.len())
        };
        require(self.reduced.sides().zip(duals).all(fits), "a dual does not have the size of its block")
    }

    pub(super) fn sum(&self, terms: impl IntoIterator<Item = Element<'f>>) -> Element<'f> {
        terms.into_iter().fold(self.field.whole(0), |sum, term| sum + term)
    }

    pub(super) fn dot(&self, a: &[Element<'f>], b: &[Element<'f>]) -> Element<'f> {
        self.sum(a.iter().zip(b).map(|(a, b)| a * b))
    }

    fn limited(&self) -> impl Iterator<Item = (&Load<Element<'f>>, &Element<'f>)> {
        self.reduced.loads.iter().filter_map(|load| Some((load, load.limit.as_ref()?)))
    }

    /// What the weights leave under each limit.
    pub(super) fn rooms(&self, weights: &[Element<'f>]) -> impl Iterator<Item = Element<'f>> {
        self.limited().map(|(load, limit)| {
            limit - self.sum(load.edges.iter().map(|(orbit, count)| count * &weights[*orbit]))
        })
    }

    pub(super) fn keeps_limits(&self, weights: &[Element<'f>]) -> Outcome<bool> {
        let above = weights
            .iter()
            .zip(&self.reduced.floors)
            .filter_map(|(weight, floor)| Some(weight - floor.as_ref()?));
        all(above.chain(self.rooms(weights)).map(|room| Ok(room.sign()?.is_ge())))
    }

    /// Whether the SLEM of the weights is at most s.
    pub(super) fn reaches(&self, weights: &[Element<'f>], s: &Element<'f>) -> Outcome<bool> {
        all(self.reduced.sides().map(|(block, sign)| is_semidefinite(self.side(block, sign, weights, s)?)))
    }

    /// sM + sign·(L − M + mmᵀ/Σm).
    pub(super) fn side(
        &self,
        block: &Block<Element<'f>>,
        sign: i8,
        weights: &[Element<'f>],
        s: &Element<'f>,
    ) -> Outcome<Matrix<'f>> {
        let (masses, sign) = (&block.masses, self.field.whole(sign.into()));
        let share = if block.is_quotient {
            self.sum(masses.iter().cloned()).recip()? * &sign
        } else {
            self.field.whole(0)
        };
        let mut rows: Matrix =
            masses.iter().map(|a| masses.iter().map(|b| a * b * &share).collect()).collect();
        let mut add = |i: usize, j: usize, term: &Element<'f>| rows[i][j] = &rows[i][j] + term;
        masses.iter().enumerate().for_each(|(i, mass)| add(i, i, &((s - &sign) * mass)));
        for term in &block.terms {
            let size = &sign * &term.factor * &weights[term.orbit];
            term.entries().for_each(|(i, j, sign)| add(i, j, &(&size * self.field.whole(sign.into()))));
        }
        Ok(rows)
    }

    pub(super) fn is_dual(&self, Witness { duals, prices, .. }: &Witness<Element<'f>>) -> Outcome<bool> {
        let signs = prices.iter().map(|price| Ok(price.sign()?.is_ge()));
        all(signs.chain(duals.iter().map(|dual| is_semidefinite(dual.matrix.clone()))))
    }

    /// aᵀXa, for the vector a that has 1 at one cell and `sign` at the other.
    pub(super) fn form(
        &self,
        Dual { vectors, matrix }: &Dual<Element<'f>>,
        [a, b]: [usize; 2],
        sign: i8,
    ) -> Element<'f> {
        let along: Vec<_> =
            vectors.iter().map(|vector| &vector[a] + self.field.whole(sign.into()) * &vector[b]).collect();
        let row = |(k, row): (usize, &Vec<Element<'f>>)| {
            &along[k] * (self.dot(&row[..k], &along) * self.field.whole(2) + &row[k] * &along[k])
        };
        self.sum(matrix.iter().enumerate().map(row))
    }

    /// The slope of Λ in each orbit's weight.
    pub(super) fn stretches(&self, Witness { duals, prices, .. }: &Witness<Element<'f>>) -> Vec<Element<'f>> {
        let mut stretches = vec![self.field.whole(0); self.reduced.sizes.len()];
        let mut add = |orbit: usize, term: Element<'f>| stretches[orbit] = &stretches[orbit] + term;
        for ((block, sign), dual) in self.reduced.sides().zip(duals) {
            for term in &block.terms {
                add(
                    term.orbit,
                    self.form(dual, term.cells, term.sign) * &term.factor * self.field.whole(sign.into()),
                );
            }
        }
        for ((load, _), price) in self.limited().zip(prices) {
            load.edges.iter().for_each(|(orbit, count)| add(*orbit, -(price * count)));
        }
        stretches
    }

    /// T is positive if the diagonal of some X has a positive entry, since none has a negative one.
    fn is_nonzero(&self, duals: &[Dual<Element<'f>>]) -> Outcome<bool> {
        let cells = |dual: &Dual<_>| 0..dual.vectors.first().map_or(0, Vec::len);
        let diagonal =
            duals.iter().flat_map(|dual| cells(dual).map(move |cell| self.form(dual, [cell; 2], 0)));
        // The shortest entry has the cheapest sign.
        let shortest =
            diagonal.filter(|entry| !entry.is_zero()).min_by_key(|entry| entry.quotient().length());
        shortest.map_or(Ok(false), |entry| Ok(entry.sign()?.is_gt()))
    }
}

fn all(mut tests: impl Iterator<Item = Outcome<bool>>) -> Outcome<bool> {
    tests.find(|test| *test != Ok(true)).unwrap_or(Ok(true))
}

/// Eliminates on the lower triangle, from its last row up. No pivot may be negative, and one of zero must end a row of
/// zeros.
fn is_semidefinite(mut rows: Matrix) -> Outcome<bool> {
    while let Some(last) = rows.pop() {
        let (before, pivot) = (&last[..rows.len()], &last[rows.len()]);
        match pivot.sign()? {
            sign if sign.is_gt() => {}
            sign if sign.is_eq() && before.iter().all(Element::is_zero) => continue,
            _ => return Ok(false),
        }
        let recip = pivot.recip()?;
        for (i, row) in rows.iter_mut().enumerate() {
            pivot.field().go_on()?;
            let factor = &before[i] * &recip;
            row.iter_mut().zip(&before[..=i]).for_each(|(entry, other)| *entry = &*entry - &factor * other);
        }
    }
    Ok(true)
}
