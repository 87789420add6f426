//! The limits that a family file puts on the weights. Each is an expression in the parameters.

use fdc_algebra::{Expression, Real, to_places};
use fdc_problem::{Range, Rational};
use num_traits::{One, Signed};

use super::error::Result;
use super::member::Member;
use super::source::Text;

/// One limit. A single number is both of its ends.
#[derive(Clone, Debug)]
pub(super) struct Limit {
    written: Text,
    ends: [Option<Expression>; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Limits {
    pub(super) edge_weights: Option<Limit>,
    pub(super) self_weights: Option<Limit>,
    pub(super) budget: Option<Limit>,
    pub(super) min_eigenvalue: Option<Limit>,
}

/// The limits of one member.
#[derive(Default)]
#[allow(missing_docs, reason = "each field is named after its key")]
pub struct MemberLimits {
    pub edge_weights: Option<Range<Rational>>,
    pub self_weights: Option<Range<Rational>>,
    pub budget: Option<Rational>,
    /// The cost of each edge, or nothing if no link has one.
    pub costs: Vec<Rational>,
    pub min_eigenvalue: Option<Rational>,
}

impl Limit {
    /// Reads one number, or if it `is_range` also `LO..HI`, where either end may be left out.
    pub(super) fn parse(written: Text, names: &[&str], parameters: usize, is_range: bool) -> Result<Self> {
        let ends = written.parse(names, |parser| {
            if is_range && parser.eat("..") {
                return Ok([None, Some(parser.expression()?)]);
            }
            let first = Some(parser.expression()?);
            if !(is_range && parser.eat("..")) {
                return Ok([first.clone(), first]);
            }
            Ok([first, parser.end().is_err().then(|| parser.expression()).transpose()?])
        })?;
        let rule = "a limit or a cost takes the parameters alone";
        ends.iter()
            .flatten()
            .try_for_each(|end| written.restrict(end, names, |variable| variable < parameters, rule))?;
        Ok(Self { written, ends })
    }

    fn range(&self, parameters: &[i64], places: u32) -> Result<Range<Rational>> {
        let value = |end: &Expression| {
            let value =
                to_places(places, |reals| end.value(reals, |variable| Real::whole(parameters[variable])));
            value.map(|value| value.exact().cloned().unwrap_or_else(|| value.rounded(places)))
        };
        let [low, high] = self.ends.each_ref().map(|end| end.as_ref().map(value).transpose());
        let locate = |error| self.written.locate(error);
        let range = Range { low: low.map_err(locate)?, high: high.map_err(locate)? };
        if range.is_empty() {
            Err(self.written.refuse("this range is upside down; give the low end first"))
        } else {
            Ok(range)
        }
    }

    fn number(
        &self,
        parameters: &[i64],
        places: u32,
        is_fit: fn(&Rational) -> bool,
        rule: &str,
    ) -> Result<Rational> {
        self.range(parameters, places)?.low.filter(is_fit).ok_or_else(|| self.written.refuse(rule))
    }
}

impl Limits {
    pub(super) fn is_empty(&self) -> bool {
        [&self.edge_weights, &self.self_weights, &self.budget, &self.min_eigenvalue]
            .iter()
            .all(|limit| limit.is_none())
    }
}

impl Member {
    /// Works out its limits. One that is no fraction is rounded to so many places.
    pub fn limits(&self, places: u32) -> Result<MemberLimits> {
        let (Limits { edge_weights, self_weights, budget, min_eigenvalue }, parameters) =
            (&self.family.limits, &self.parameters);
        let range =
            |limit: &Option<Limit>| limit.as_ref().map(|limit| limit.range(parameters, places)).transpose();
        let number = |limit: &Option<Limit>, is_fit, rule| {
            limit.as_ref().map(|limit| limit.number(parameters, places, is_fit, rule)).transpose()
        };
        let cost =
            |link: &super::link::Link| number(&link.cost, Signed::is_positive, "a cost must be positive");
        let by_link: Vec<_> = self.family.links.iter().map(cost).collect::<Result<_>>()?;
        let of_class = |&class: &u32| {
            by_link[self.classes[class as usize][0] as usize].clone().unwrap_or_else(Rational::one)
        };
        if let Some([_, later]) =
            self.overlaps.keys().find(|[first, later]| of_class(first) != of_class(later))
        {
            return Err(self
                .link_of(*later)
                .written
                .refuse("an edge of this link has another cost by an earlier one; make them equal"));
        }
        Ok(MemberLimits {
            edge_weights: range(edge_weights)?,
            self_weights: range(self_weights)?,
            budget: number(budget, Signed::is_positive, "the budget must be positive")?,
            costs: self
                .class_of
                .iter()
                .filter(|_| by_link.iter().any(Option::is_some))
                .map(of_class)
                .collect(),
            min_eigenvalue: number(
                min_eigenvalue,
                |least| *least < Rational::one(),
                "the least eigenvalue must be under 1",
            )?,
        })
    }
}
