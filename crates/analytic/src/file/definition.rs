//! What a family file says.
//!
//! Its expressions share one list of variables: the parameters, then the indices, then `s` and `theta`.

use fdc_algebra::exact::{Field, Quotient};
use fdc_algebra::{Equation, Expression, Outcome, Real, Reals};
use fdc_problem::Problem;
use indexmap::IndexSet;

use super::error::Result;
use super::limits::Limits;
use super::link::{Kind, Link};
use super::parameter::{self, Parameter, Span};
use super::source::{Formula, Text};

/// A family of graphs, and what is claimed for it.
#[derive(Clone, Debug)]
pub struct FamilyFile {
    /// What the file calls it.
    pub name: Option<String>,
    /// The problem that the claim is about.
    pub problem: Problem,
    /// Its parameters, in the file's order.
    pub parameters: Vec<Parameter>,
    pub(super) indices: Vec<Index>,
    pub(super) kinds: IndexSet<Kind>,
    pub(super) links: Vec<Link>,
    pub(super) limits: Limits,
    pub(super) optimum: Option<(Form, Formula)>,
}

/// A variable that runs over a range, whose ends are expressions in the parameters.
#[derive(Clone, Debug)]
pub(super) struct Index {
    pub(super) name: String,
    pub(super) written: Text,
    pub(super) ends: [Expression; 2],
}

/// How the optimum is claimed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// It is the formula's value.
    Slem,
    /// It is the formula's root in `s` that has so many others between it and 1.
    Polynomial {
        /// The roots that come before it.
        skipped: usize,
    },
    /// It is the cosine of the formula's smallest positive root in `theta`.
    Equation,
}

impl Form {
    /// A quotient in s that has the optimum for a root, with the roots that come before it, unless the form gives none.
    pub fn function(self, expression: &Expression, field: &Field) -> Outcome<Option<(Quotient, usize)>> {
        Ok(match self {
            Self::Slem => None,
            Self::Polynomial { skipped } => Some((expression.quotient(field)?.within_degree()?, skipped)),
            Self::Equation => Some((expression.quotient_in_cosine(field)?.within_degree()?, 0)),
        })
    }

    /// The number that a formula of this form stands for, where its first variables are `known`. A root may be missing.
    pub fn value(
        self,
        expression: &Expression,
        known: &[i64],
        reals: &Reals,
    ) -> fdc_algebra::Result<Option<Real>> {
        let equation = Equation { expression, known };
        match self {
            Self::Slem => expression.value(reals, |variable| Real::whole(known[variable])).map(Some),
            Self::Polynomial { skipped } => equation.root_below_one(skipped, reals),
            Self::Equation => equation.cosine_of_least_root(reals),
        }
    }
}

impl FamilyFile {
    /// The span of each parameter under keys such as `n=5,m=1..3`. One that they leave out keeps its own.
    pub fn choose(&self, keys: &str) -> Result<Vec<Span>> {
        parameter::choose(&self.parameters, keys)
    }

    /// The keys that choose these values.
    pub fn keys(&self, values: &[i64]) -> String {
        let keys = self
            .parameters
            .iter()
            .zip(values)
            .map(|(parameter, value)| format!("{}={value}", parameter.name));
        keys.collect::<Vec<_>>().join(",")
    }

    /// Whether it states any weight, or the optimum.
    pub fn has_claim(&self) -> bool {
        self.optimum.is_some() || self.links.iter().any(|link| link.weight.is_some())
    }

    /// Whether it asks for more than FDLA or FMMC.
    pub fn has_limits(&self) -> bool {
        !self.problem.has_slem()
            || !self.limits.is_empty()
            || self.links.iter().any(|link| link.cost.is_some())
    }

    /// The weights that it states, as they are written.
    pub fn stated_weights(&self) -> Vec<&str> {
        self.links.iter().filter_map(|link| Some(link.weight.as_ref()?.written.text.trim())).collect()
    }

    /// Whether every link has a weight.
    pub fn has_all_weights(&self) -> bool {
        self.links.iter().all(|link| link.weight.is_some())
    }

    /// The claimed optimum in words, if there is one.
    pub fn claim(&self) -> Option<String> {
        let (form, Formula { written: Text { text, .. }, .. }) = self.optimum.as_ref()?;
        Some(match form {
            Form::Slem if !self.problem.has_slem() => format!("λ₂ = {text}"),
            Form::Slem => format!("SLEM = {text}"),
            Form::Polynomial { skipped: 0 } => format!("SLEM = the largest root below 1 of {text}"),
            Form::Polynomial { skipped } => {
                format!("SLEM = root {}, counted down from 1, of {text}", skipped + 1)
            }
            Form::Equation => format!("SLEM = cos θ, with θ the smallest positive root of {text}"),
        })
    }

    /// The variable `s`.
    pub(super) fn s(&self) -> usize {
        self.parameters.len() + self.indices.len()
    }
}
