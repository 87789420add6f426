//! The orbits of a family's nodes and edges under its plates. Their number does not depend on the open parameter.
//!
//! Every index that runs over no plate is unrolled. An orbit of nodes is then a kind, with a number or a plate in each
//! slot. An orbit of edges is two of those, and the shared plates on which its ends differ.

use fdc_algebra::Meaning;
use fdc_algebra::exact::{Field, Quotient, Univariate};
use indexmap::IndexSet;

use super::definition::FamilyFile;
use super::error::Result;
use super::instance::{Instance, Piece};
use super::link::{End, Link};
use super::plates::Plates;
use super::source::LARGEST;

/// The most orbits of nodes, the most links after unrolling, and the most plates at one node.
const MOST_NODES: usize = 400;
const MOST_LINKS: i64 = 20_000;
const MOST_PLATES: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subscript {
    Number(i64),
    Plate(usize),
}

/// An orbit of edges.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Orbit {
    /// The orbits of its ends, the lower first.
    pub(super) ends: [usize; 2],
    /// On every other plate that the ends share, they have the same value.
    pub(super) differing: Vec<usize>,
}

/// The orbits.
#[derive(Default)]
pub(super) struct Pattern {
    nodes: IndexSet<(usize, Vec<Subscript>)>,
    pub(super) orbits: IndexSet<Orbit>,
    /// The number of values of each plate.
    pub(super) copies: Vec<Option<Univariate>>,
    pieces: Vec<Piece>,
}

impl FamilyFile {
    /// The members on a field's span, which this may narrow. One of the `parameters` may be the field's variable.
    pub fn instance(&self, parameters: &[Meaning], field: &Field) -> Result<Instance> {
        let (plates, mut pattern, mut room) =
            (Plates::new(self, parameters, field)?, Pattern::default(), MOST_LINKS);
        for &link in &plates.live {
            for meanings in plates.unroll(&self.links[link], &mut room)? {
                pattern.add(&plates, link, &meanings)?;
            }
        }
        if pattern.orbits.is_empty() {
            return Err(self.links[0].written.refuse("this member has no edges"));
        }
        pattern.copies = plates.copies;
        let (reduced, optima) =
            (pattern.reduce(self.problem), self.optimum_at(parameters).into_iter().collect());
        Ok(Instance { reduced, pieces: pattern.pieces, optima })
    }
}

/// A constant that is within the limit on subscripts.
fn small(value: &Univariate) -> Option<i64> {
    i64::try_from(value.leading())
        .ok()
        .filter(|number| value.degree() == 0 && (-LARGEST..=LARGEST).contains(number))
}

impl Plates<'_> {
    /// The meanings of the variables at each combination of a link's other indices. Those are taken from the `room`.
    fn unroll(&self, link: &Link, room: &mut i64) -> Result<Vec<Vec<Meaning>>> {
        let mut combinations = vec![self.meanings.clone()];
        for &index in &link.indices {
            if link
                .subscripts()
                .any(|(slot, of)| self.of(link, slot, of).is_some_and(|plate| plate.1 == index))
            {
                continue;
            }
            let (values, name) =
                (&self.values[index], &self.family.indices[index - self.family.parameters.len()].name);
            let Some((first, count)) = small(&values.first).zip(small(&values.count)) else {
                return Err(link.written.refuse(format!(
                    "the range of {name} is open or huge, but its values cannot be permuted at will, as those along a path or a cycle cannot"
                )));
            };
            if count.saturating_mul(combinations.len() as i64) > *room {
                return Err(link
                    .written
                    .refuse(format!("the links are past the limit of {MOST_LINKS} orbits"))
                    .past_limit());
            }
            let with = |mut meanings: Vec<Meaning>, step: i64| {
                meanings[index] = Meaning::Whole(first + step);
                meanings
            };
            combinations =
                combinations.iter().flat_map(|of| (0..count).map(|step| with(of.clone(), step))).collect();
        }
        *room -= combinations.len() as i64;
        Ok(combinations)
    }

    fn node(&self, link: &Link, end: &End, meanings: &[Meaning]) -> Result<(usize, Vec<Subscript>)> {
        let subscripts = end.slots().map(|(slot, subscript)| match self.of(link, slot, subscript) {
            Some((plate, _)) => Ok(Subscript::Plate(plate)),
            None => {
                let value = subscript
                    .with(meanings)
                    .quotient(self.field)
                    .map_err(|error| link.written.locate(error))?;
                let cause =
                    "this subscript must be a whole number up to 10^15 that does not depend on the open parameter";
                let number = value.in_n().as_ref().and_then(small).map(Subscript::Number);
                number.ok_or_else(|| link.written.refuse_at(subscript.place(), cause))
            }
        });
        Ok((end.kind, subscripts.collect::<Result<_>>()?))
    }

    /// The plates on which the two ends of a link have different indices, and so may have different values.
    fn loose(&self, link: &Link) -> Vec<usize> {
        let plates =
            |end: &End| -> Vec<_> { end.slots().filter_map(|(slot, of)| self.of(link, slot, of)).collect() };
        let [ours, theirs] = link.ends.each_ref().map(plates);
        let differs = |our: &&(usize, usize)| theirs.iter().any(|their| their.0 == our.0 && their.1 != our.1);
        ours.iter().filter(differs).map(|our| our.0).collect()
    }
}

/// Every subset of a list, each in rising order. The empty one comes first.
pub(super) fn subsets(mut list: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    list.sort_unstable();
    (0..1usize << list.len()).map(move |chosen| {
        (0..list.len()).filter(|place| chosen >> place & 1 == 1).map(|place| list[place]).collect()
    })
}

impl Pattern {
    fn add(&mut self, plates: &Plates, place: usize, meanings: &[Meaning]) -> Result<()> {
        let link = &plates.family.links[place];
        let ends = [plates.node(link, &link.ends[0], meanings)?, plates.node(link, &link.ends[1], meanings)?];
        let count = |end: &(usize, Vec<Subscript>)| {
            end.1.iter().filter(|of| matches!(of, Subscript::Plate(_))).count()
        };
        if self.nodes.len() > MOST_NODES || ends.iter().any(|end| count(end) > MOST_PLATES) {
            let cause = format!(
                "the nodes are past the limit of {MOST_NODES} orbits, with {MOST_PLATES} free subscripts each"
            );
            return Err(link.written.refuse(cause).past_limit());
        }
        // A link from a node to itself is skipped.
        for differing in subsets(plates.loose(link)).skip(usize::from(ends[0] == ends[1])) {
            let [a, b] = ends.clone().map(|end| self.nodes.insert_full(end).0);
            let (orbit, _) = self.orbits.insert_full(Orbit { ends: [a.min(b), a.max(b)], differing });
            self.pieces.push(plates.family.piece(place, orbit, meanings));
        }
        Ok(())
    }

    /// The plates of each orbit of nodes.
    pub(super) fn plates(&self) -> Vec<Vec<usize>> {
        let plate =
            |subscript: &Subscript| if let Subscript::Plate(plate) = subscript { Some(*plate) } else { None };
        self.nodes.iter().map(|(_, subscripts)| subscripts.iter().filter_map(plate).collect()).collect()
    }

    pub(super) fn copies(&self, plate: usize) -> Quotient {
        self.copies[plate].clone().unwrap_or_default().into()
    }
}
