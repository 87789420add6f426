//! Finds the subscripts whose values may be permuted at will.
//!
//! A *slot* is one subscript of one kind of node. An index that stands bare in two slots of a link ties them. A class of
//! tied slots is a *plate* if applying any permutation of one range to all of them keeps every link and its weight.

use fdc_algebra::exact::{Field, Ring, Univariate};
use fdc_algebra::{Expression, Meaning};
use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;

use super::definition::FamilyFile;
use super::error::Result;
use super::link::Link;

/// The values of an index, as polynomials in the open parameter.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Values {
    pub(super) first: Univariate,
    pub(super) count: Univariate,
}

/// The plates of a family, on the span of a field.
pub(super) struct Plates<'a> {
    pub(super) family: &'a FamilyFile,
    pub(super) field: &'a Field,
    pub(super) meanings: Vec<Meaning>,
    /// The values of each variable that is an index of some link.
    pub(super) values: Vec<Values>,
    /// The links that have no empty range.
    pub(super) live: Vec<usize>,
    slots: IndexSet<(usize, usize)>,
    /// The class of each slot.
    classes: Vec<usize>,
    /// The number of values of each class that is a plate. It is at least 2.
    pub(super) copies: Vec<Option<Univariate>>,
}

impl<'a> Plates<'a> {
    pub(super) fn new(family: &'a FamilyFile, parameters: &[Meaning], field: &'a Field) -> Result<Self> {
        let (meanings, values) = (family.meanings(parameters), vec![Values::default(); family.s()]);
        let (live, slots, classes, copies) = Default::default();
        let mut plates = Self { family, field, meanings, values, live, slots, classes, copies };
        for &index in IndexSet::<_>::from_iter(family.links.iter().flat_map(|link| &link.indices)) {
            plates.values[index] = plates.values_of(index)?;
        }
        let is_empty = |&index: &usize| plates.values[index].count.is_zero();
        plates.live = (0..family.links.len())
            .filter(|&link| !family.links[link].indices.iter().any(is_empty))
            .collect();
        plates.tie();
        plates.copies = (0..plates.slots.len()).map(|class| plates.copies_of(class)).collect();
        Ok(plates)
    }

    /// A range that grows has at least two values on what is left of the span.
    fn values_of(&self, variable: usize) -> Result<Values> {
        let index = &self.family.indices[variable - self.family.parameters.len()];
        let end = |end: &Expression| {
            let cause = format!(
                "the ends of the range of {} must be polynomials with whole coefficients",
                index.name
            );
            end.with(&self.meanings)
                .quotient(self.field)
                .ok()
                .and_then(|end| end.in_n())
                .ok_or_else(|| index.written.refuse(cause))
        };
        let (first, last) = (end(&index.ends[0])?, end(&index.ends[1])?);
        let steps = last.minus(&first);
        let sign = self.field.number(&steps.clone().into()).and_then(|steps| steps.sign());
        match sign.map_err(|fault| index.written.refuse(fault))? {
            sign if sign.is_lt() => Ok(Values::default()),
            _ => Ok(Values { first, count: steps.plus(&Ring::one()) }),
        }
    }

    /// Each subscript of a live link, with that link and its slot.
    fn subscripts(&self) -> impl Iterator<Item = (&'a Link, (usize, usize), &'a Expression)> {
        let links = self.live.iter().map(|&link| &self.family.links[link]);
        links.flat_map(|link| link.subscripts().map(move |(slot, subscript)| (link, slot, subscript)))
    }

    fn tie(&mut self) {
        self.slots = self.subscripts().map(|(_, slot, _)| slot).collect();
        let mut sets = UnionFind::new(self.slots.len());
        for (link, slot, subscript) in self.subscripts() {
            let Some(index) = link.bare_index(subscript) else { continue };
            let others = link.subscripts().filter(|(_, other)| other.bare_variable() == Some(index));
            others.for_each(|(other, _)| _ = sets.union(self.number(slot), self.number(other)));
        }
        self.classes = sets.into_labeling();
    }

    fn number(&self, slot: (usize, usize)) -> usize {
        self.slots.get_index_of(&slot).expect("it is the slot of a live link")
    }

    /// A class is a plate if no node has two of its slots, and each subscript in it is an index of one range that its
    /// link uses in no other way, or else a constant below that range.
    fn copies_of(&self, class: usize) -> Option<Univariate> {
        let inside = || self.subscripts().filter(|(_, slot, _)| self.classes[self.number(*slot)] == class);
        let values = &self.values[inside().find_map(|(link, _, subscript)| link.bare_index(subscript))?];
        let fits = |(link, _, subscript): (&Link, _, &Expression)| match link.bare_index(subscript) {
            Some(index) => self.values[index] == *values && link.uses_only_bare(index),
            None => self.is_below(subscript, &values.first),
        };
        let slots: IndexSet<_> = inside().map(|(_, slot, _)| slot).collect();
        let kinds: IndexSet<_> = slots.iter().map(|slot| slot.0).collect();
        (values.count != Ring::one() && kinds.len() == slots.len() && inside().all(fits))
            .then(|| values.count.clone())
    }

    fn is_below(&self, subscript: &Expression, first: &Univariate) -> bool {
        let has_index = subscript.variables().any(|(variable, _)| variable >= self.family.parameters.len());
        let value =
            (!has_index).then(|| subscript.with(&self.meanings).quotient(self.field).ok()?.in_n()).flatten();
        value.is_some_and(|value| value.degree() + first.degree() == 0 && value.minus(first).is_negative())
    }

    /// The plate over which a subscript runs, and the index that does so.
    pub(super) fn of(
        &self,
        link: &Link,
        slot: (usize, usize),
        subscript: &Expression,
    ) -> Option<(usize, usize)> {
        let class = self.classes[self.number(slot)];
        self.copies[class].as_ref().and(link.bare_index(subscript)).map(|index| (class, index))
    }
}
