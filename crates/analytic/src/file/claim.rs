//! The numbers that a family file claims for one member.

use std::cell::Cell;
use std::sync::Arc;

use fdc_algebra::{Real, Reals, to_places};
use fdc_graph::quoted;
use fdc_problem::Number;

use super::definition::FamilyFile;
use super::error::Result;
use super::member::Member;
use super::source::{Formula, Text};

/// A member's claim, to some number of decimal places.
#[derive(Clone, Debug)]
pub struct Values {
    /// The optimum. It is `None` if none is claimed, or if the root that is claimed does not exist.
    pub optimum: Option<Real>,
    /// The weight of each class of edges. One that depends on a missing root is `None`, like one that is not given.
    pub weights: Vec<Option<Real>>,
}

impl FamilyFile {
    /// The claim with one weight for each link, and no graph built. No weight may depend on an index.
    pub fn values_by_link(self: &Arc<Self>, parameters: &[i64], places: u32) -> Result<Values> {
        let classes = (0..self.links.len() as i64).map(|link| vec![link]).collect();
        Member { classes, ..Member::unbuilt(self, parameters) }.values(places)
    }
}

impl Member {
    /// Works out the claim. It fails where a formula has no value, or where an edge is given two weights.
    pub fn values(&self, places: u32) -> Result<Values> {
        let at_work = Cell::new(&self.family.links[0].written);
        let values = to_places(places, |reals| {
            let optimum = self.optimum(reals, &at_work)?;
            let weight = |class| self.weight(class, optimum.as_ref(), reals, &at_work);
            Ok(Values {
                weights: (0..self.classes.len() as u32).map(weight).collect::<fdc_algebra::Result<_>>()?,
                optimum,
            })
        });
        let values = values.map_err(|error| at_work.get().locate(error))?;
        self.check_overlaps(&values).map(|()| values)
    }

    /// A class of edges in words: its link, and the values of the indices that its weight depends on.
    pub fn describe_class(&self, class: u32) -> String {
        let (link, family) = (self.link_of(class), &self.family);
        let name = |index: usize| &family.indices[index - family.parameters.len()].name;
        let values = link.weight_indices().into_iter().zip(&self.classes[class as usize][1..]);
        values.fold(link.written.text.trim().into(), |text, (index, value)| {
            format!("{text}, {}={value}", name(index))
        })
    }

    /// `at_work` is set to the formula that is being evaluated, since an error's place is within that.
    fn optimum<'a>(&'a self, reals: &Reals, at_work: &Cell<&'a Text>) -> fdc_algebra::Result<Option<Real>> {
        let Some((form, Formula { expression, written })) = &self.family.optimum else { return Ok(None) };
        at_work.set(written);
        form.value(expression, &self.parameters, reals)
    }

    fn weight<'a>(
        &'a self,
        class: u32,
        optimum: Option<&Real>,
        reals: &Reals,
        at_work: &Cell<&'a Text>,
    ) -> fdc_algebra::Result<Option<Real>> {
        let (link, s) = (self.link_of(class), self.family.s());
        let Some(Formula { expression, written }) = &link.weight else { return Ok(None) };
        if optimum.is_none() && expression.has_variable(s) {
            return Ok(None);
        }
        at_work.set(written);
        let mut wholes = self.parameters.clone();
        wholes.resize(s, 0);
        for (index, &value) in link.weight_indices().into_iter().zip(&self.classes[class as usize][1..]) {
            wholes[index] = value;
        }
        let value = |variable: usize| match optimum.filter(|_| variable == s) {
            Some(optimum) => optimum.clone(),
            None => Real::whole(wholes[variable]),
        };
        expression.value(reals, value).map(Some)
    }

    fn check_overlaps(&self, values: &Values) -> Result<()> {
        for (&classes, ends) in &self.overlaps {
            let [Some(first), Some(second)] = classes.map(|class| values.weights[class as usize].as_ref())
            else {
                continue;
            };
            if first.differs_from(second) {
                let [u, v] = ends.map(|node| quoted(&self.name(node as usize)));
                let [first, second] = [first, second].map(|weight| match weight.exact() {
                    Some(exact) => exact.to_string(),
                    None => format!("about {}", weight.bounds()[0].float()),
                });
                return Err(self.link_of(classes[1]).written.refuse(format!(
                    "two weights are given for the edge ({u}, {v}): {second} here, and {first} by {}; make them equal, or the links apart",
                    quoted(&self.describe_class(classes[0]))
                )));
            }
        }
        Ok(())
    }
}
