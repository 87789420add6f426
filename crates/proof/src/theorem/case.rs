//! One case of a theorem: its witness is optimal, and it is what the subject claims.

use fdc_algebra::Expression;
use fdc_algebra::exact::{Element, Exact, Field, Quotient, Watch};
use fdc_analytic::file::{Instance, Span};
use fdc_graph::symmetry::Permutation;
use fdc_problem::Witness;
use serde::{Deserialize, Serialize};

use super::flaw::{Flaw, require};
use super::optimal::Checker;
use super::subject::Subject;

/// The proof for the members from one on, up to those of the case before it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    /// Its first member.
    pub from: i64,
    /// Where these are given, the case is about one graph, which they reduce.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub automorphisms: Option<Vec<Permutation>>,
    /// Its numbers.
    pub witness: Witness<String>,
}

/// A reduced problem and its claims, on a span of members.
pub struct Setting {
    /// The rational functions on that span.
    pub field: Field,
    /// The problem.
    pub instance: Instance,
}

/// Reads a witness's formulas. It refuses one that is past the limits.
pub(super) fn read(witness: &Witness<String>, field: &Field) -> Result<Witness<Quotient>, Flaw> {
    let witness = witness.try_map(|text| Expression::parse(text, &["n", "x"])?.quotient(field))?;
    Ok(Witness { field: witness.field.clone().within_degree()?, ..witness })
}

impl Setting {
    /// Builds the problem of a subject's members. Those that are too small to be like the others are left out.
    pub fn new(
        subject: &Subject,
        span: Span,
        automorphisms: Option<&[Permutation]>,
        watch: &Watch,
    ) -> Result<Self, Flaw> {
        let field = Field::rational(span.first, span.last, watch.clone());
        let instance = subject.instance(&field, automorphisms);
        field.go_on()?;
        Ok(Self { instance: instance?, field })
    }

    /// Checks a witness. It gives the outcome, and the first member from which that holds, unless it is past 64 bits.
    pub fn check(&self, witness: &Witness<String>) -> (Result<(), Flaw>, Option<i64>) {
        let mut first = self.field.first();
        let outcome = self.in_field(witness, |checker, witness| {
            let outcome = checker.prove(witness).and_then(|()| self.check_claims(checker.field, witness));
            first = checker.field.first();
            outcome
        });
        (outcome, first)
    }

    /// Carries the problem and a witness into the witness's field, and does some work there.
    pub(super) fn in_field<T>(
        &self,
        witness: &Witness<String>,
        work: impl for<'f> FnOnce(&Checker<'f>, &Witness<Element<'f>>) -> Result<T, Flaw>,
    ) -> Result<T, Flaw> {
        let witness = read(witness, &self.field)?;
        require(witness.root > 0, "roots are counted from 1")?;
        let field = self.field.with_root(witness.field.top(), witness.root - 1)?;
        let reduced = self.instance.reduced.try_map(|value| field.number(value))?;
        work(&Checker { field: &field, reduced }, &witness.try_map(|value| field.number(value))?)
    }

    fn check_claims<'f>(&self, field: &'f Field, witness: &Witness<Element<'f>>) -> Result<(), Flaw> {
        let exact = Exact { field, radicals: &witness.radicals };
        for (piece, weight) in self.instance.claims() {
            let is_same = (exact.value(weight, &witness.slem)? - &witness.weights[piece.orbit]).is_zero();
            require(is_same, &format!("the weight of {} is not the one that is claimed", piece.text))?;
        }
        require(self.is_optimum(&exact, &witness.slem)?, "the optimum is not the one that is claimed")
    }

    /// Whether a number below 1 is what each formula for the optimum stands for.
    pub(super) fn is_optimum<'f>(&self, exact: &Exact<'f, '_>, s: &Element<'f>) -> Result<bool, Flaw> {
        for (form, formula) in &self.instance.optima {
            let is_it = match form.function(formula, exact.field)? {
                Some((function, skipped)) => s.roots_above(&function)? == Some(skipped),
                None => (exact.value(formula, s)? - s).is_zero(),
            };
            if !is_it {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
