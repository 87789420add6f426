//! One search: the optimum's field, then the weights, then the dual.

use std::cell::OnceCell;

use fdc_algebra::exact::Field;
use fdc_algebra::{Real, to_places};
use fdc_analytic::file::{Instance, Span};
use fdc_digits::{Answer, Rational};

use crate::primal::{Weight, choose};
use crate::reader::Approximate;
use crate::sample::Sample;
use crate::{Effort, Found, Numerics, Result, missed};

/// A search for the optimum of an instance.
pub struct Search<'a> {
    pub(crate) instance: &'a Instance,
    /// The rational functions on the instance's span.
    pub(crate) field: &'a Field,
    pub(crate) effort: Effort,
    pub(crate) sample: Sample,
    /// Whether the claims are taken for true. Otherwise they only say which radicals the field must have.
    pub(crate) follows_claims: bool,
    pub(crate) numerics: Numerics<'a>,
    answer: OnceCell<Result<Answer>>,
}

impl<'a> Search<'a> {
    /// The span is that of the field.
    pub fn new(
        instance: &'a Instance,
        field: &'a Field,
        span: Span,
        effort: Effort,
        follows_claims: bool,
    ) -> Result<Self> {
        let sample = Sample::of(Span { first: field.first().unwrap_or(span.first), ..span }, effort);
        let numerics = Numerics::new(instance, field, sample.n)?;
        Ok(Self { instance, field, effort, sample, follows_claims, numerics, answer: OnceCell::new() })
    }

    /// The solve that holds no weight.
    pub(crate) fn answer(&self) -> Result<&Answer> {
        let solve =
            || self.numerics.solve(&vec![None; self.instance.reduced.sizes.len()], self.effort.solved);
        self.answer.get_or_init(solve).as_ref().map_err(|missed| missed.clone())
    }

    /// The optimum and then the weights, to the effort's digits.
    pub(crate) fn polish(
        &self,
        answer: &Answer,
        weights: &[Rational],
        frozen: &[usize],
    ) -> Result<Vec<Rational>> {
        let polished = self
            .numerics
            .model
            .polish(answer, weights, frozen, self.effort.digits, &|| self.field.go_on().is_ok());
        polished.ok_or(missed("the optimum is degenerate"))
    }

    /// The optimum, to the effort's digits.
    pub(crate) fn slem(&self) -> Result<Approximate> {
        let answer = self.answer()?;
        let value = if self.effort.polishes() {
            self.polish(answer, &answer.weights, &[])?.swap_remove(0)
        } else {
            answer.upper.clone()
        };
        Ok(Approximate { value, digits: self.effort.digits })
    }

    /// Tries each choice of the weights that are not claimed, until `accept` takes one.
    pub fn run<T>(&self, mut accept: impl FnMut(Found) -> Option<T>) -> Result<Option<T>> {
        let mut optimum = self.optimum()?;
        let s = optimum.x(self.cheap_digits() + 10);
        let (radicals, held) = self.claimed(&s)?;
        let own = (held.contains(&None) && held.iter().any(Option::is_some))
            .then(|| self.numerics.solve(&held, self.effort.solved))
            .transpose()?;
        let mut attempt = |may_touch: bool| {
            let chosen = if held.contains(&None) {
                choose(self, own.as_ref().map_or_else(|| self.answer(), Ok)?, may_touch)?
            } else {
                Vec::new()
            };
            let is_free = chosen.iter().any(|weight| matches!(weight, Weight::Chosen(_)));
            let found = self.complete(&optimum, &radicals, &chosen);
            Result::Ok((found.map(&mut accept), is_free))
        };
        match attempt(true) {
            Ok((Ok(None) | Err(_), true)) | Err(_) => attempt(false)?.0,
            Ok((outcome, _)) => outcome,
        }
    }

    /// The radicals that the claims take, and the weights that are to be held.
    fn claimed(&self, s: &Approximate) -> Result<(Vec<Approximate>, Vec<Option<Rational>>)> {
        let digits = self.cheap_digits();
        let variable = |variable: usize| {
            if variable == 0 { Real::whole(self.sample.n) } else { Real::Exact(s.value.clone()) }
        };
        let slems = self
            .instance
            .optima
            .iter()
            .filter(|(form, _)| *form == fdc_analytic::file::Form::Slem)
            .map(|(_, formula)| formula);
        let formulas: Vec<_> = self.instance.claims().map(|(_, weight)| weight).chain(slems).collect();
        let mut radicals: Vec<Approximate> = Vec::new();
        for formula in formulas {
            for radical in to_places(digits + 1, |reals| formula.radicals(reals, variable))? {
                let radical = Approximate::of_real(&radical, digits - 20);
                radicals.extend(radicals.iter().all(|known| known.value != radical.value).then_some(radical));
            }
        }
        let held = self.instance.weights().into_iter().map(|weight| {
            let value = weight
                .filter(|_| self.follows_claims)
                .map(|weight| to_places(digits, |reals| weight.value(reals, variable)));
            Ok(value.transpose()?.map(|value| value.rounded(digits)))
        });
        Ok((radicals, held.collect::<Result<_>>()?))
    }
}
