//! An `[[edge]]` table: two patterns of nodes, such as `tail[i, j] -- tail[i, j + 1]`, and perhaps a weight.

use std::ops::Range;

use fdc_algebra::{Expression, Fault, Parser};
use indexmap::IndexSet;

use super::error::Result;
use super::limits::Limit;
use super::source::{Formula, Text};

/// A name and a number of subscripts. The nodes of one kind differ only in the values of those.
pub(super) type Kind = (String, usize);

/// One end of a link.
#[derive(Clone, Debug)]
pub(super) struct End {
    /// Its place among the family's kinds of node.
    pub(super) kind: usize,
    pub(super) subscripts: Vec<Expression>,
}

/// It stands for one edge at each combination of the indices that it names.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub(super) written: Text,
    pub(super) ends: [End; 2],
    /// The variables that are its indices, as they first appear.
    pub(super) indices: Vec<usize>,
    pub(super) weight: Option<Formula>,
    pub(super) cost: Option<Limit>,
}

impl Link {
    /// `indices` are the variables that are indices. Those before them are the parameters.
    pub(super) fn parse(
        written: Text,
        names: &[&str],
        indices: Range<usize>,
        kinds: &mut IndexSet<Kind>,
    ) -> Result<Self> {
        let ends = written.parse(names, |parser| {
            let first = End::parse(parser, &names[indices.clone()], kinds)?;
            parser.expect("--")?;
            Ok([first, End::parse(parser, &names[indices.clone()], kinds)?])
        })?;
        let mut named = IndexSet::<usize>::new();
        for subscript in ends.iter().flat_map(|end| &end.subscripts) {
            written.restrict(
                subscript,
                names,
                |variable| variable < indices.end,
                "a subscript takes parameters and indices",
            )?;
            named.extend(
                subscript
                    .variables()
                    .map(|(variable, _)| variable)
                    .filter(|variable| indices.contains(variable)),
            );
        }
        Ok(Self { written, ends, indices: named.into_iter().collect(), weight: None, cost: None })
    }

    /// The subscripts of both ends, each with its kind of node and its place there.
    pub(super) fn subscripts(&self) -> impl Iterator<Item = ((usize, usize), &Expression)> {
        self.ends.iter().flat_map(End::slots)
    }

    /// The index that is all of a subscript, if there is one.
    pub(super) fn bare_index(&self, subscript: &Expression) -> Option<usize> {
        subscript.bare_variable().filter(|variable| self.indices.contains(variable))
    }

    /// Whether an index is all of each subscript that has it, and is not in the weight.
    pub(super) fn uses_only_bare(&self, index: usize) -> bool {
        !self.weight_indices().contains(&index)
            && self.subscripts().all(|(_, of)| of.bare_variable().is_some() || !of.has_variable(index))
    }

    /// The indices that its weight depends on.
    pub(super) fn weight_indices(&self) -> Vec<usize> {
        let is_named =
            |index| self.weight.as_ref().is_some_and(|weight| weight.expression.has_variable(index));
        self.indices.iter().copied().filter(|&index| is_named(index)).collect()
    }
}

impl End {
    pub(super) fn slots(&self) -> impl Iterator<Item = ((usize, usize), &Expression)> {
        self.subscripts.iter().enumerate().map(|(place, subscript)| ((self.kind, place), subscript))
    }

    fn parse(parser: &mut Parser, indices: &[&str], kinds: &mut IndexSet<Kind>) -> fdc_algebra::Result<Self> {
        let (place, name, mut subscripts) = (parser.place(), parser.word(), Vec::new());
        if name.is_empty() {
            return Err(parser.expected("a node such as tail[i, 1]"));
        }
        if parser.eat("[") {
            while subscripts.is_empty() || parser.eat(",") {
                subscripts.push(parser.expression()?);
            }
            parser.expect("]")?;
        } else if indices.contains(&name) {
            let fault = Fault::Syntax(format!("{name} is an index, and no node; write it like node[{name}]"));
            return Err(fdc_algebra::Error { place, fault });
        }
        Ok(Self { kind: kinds.insert_full((name.into(), subscripts.len())).0, subscripts })
    }
}
