//! One search: the optimum's field, then the weights, then the dual.

use std::cell::OnceCell;

use fdc_algebra::exact::Field;
use fdc_algebra::{Expression, Real, to_places};
use fdc_analytic::file::{Form, Instance, Span};
use fdc_digits::{Answer, Rational};

use crate::primal::{Weight, choose};
use crate::reader::{Approximate, Reader};
use crate::sample::Sample;
use crate::{Effort, Found, Missed, Numerics, Result, missed};

/// A formula in the optimum is taken to lose at most this many of its digits.
const SPARE_DIGITS: u32 = 20;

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

    /// The weight of each orbit that is taken from the claims.
    pub(crate) fn formulas(&self) -> Vec<Option<&Expression>> {
        self.instance.weights().into_iter().map(|weight| weight.filter(|_| self.follows_claims)).collect()
    }

    /// Tries each choice of the weights that are not claimed, until `accept` takes one.
    pub fn run<T>(&self, accept: impl FnMut(Found) -> Option<T>) -> Result<Option<T>> {
        self.weigh(self.optimum()?, accept).map_err(|missed| Missed { has_optimum: true, ..missed })
    }

    fn weigh<T>(&self, mut optimum: Reader, mut accept: impl FnMut(Found) -> Option<T>) -> Result<Option<T>> {
        let s = optimum.x(self.cheap_digits() + SPARE_DIGITS).value;
        let (radicals, held) = (self.radicals(&s)?, self.held(&s)?);
        if !held.contains(&None) {
            return self.complete(&optimum, &radicals, &vec![None; held.len()]).map(accept);
        }
        let own = held
            .iter()
            .any(Option::is_some)
            .then(|| self.numerics.solve(&held, self.effort.solved))
            .transpose()?;
        let answer = own.as_ref().map_or_else(|| self.answer(), Ok)?;
        let mut attempt = |chosen: Vec<Weight>| {
            let unclaimed =
                chosen.into_iter().zip(&held).map(|(weight, held)| held.is_none().then_some(weight));
            self.complete(&optimum, &radicals, &Vec::from_iter(unclaimed)).map(&mut accept)
        };
        let bold = choose(self, answer, true);
        let has_other = bold
            .as_ref()
            .map_or(true, |chosen| chosen.iter().any(|weight| matches!(weight, Weight::Chosen(_))));
        match bold.and_then(&mut attempt) {
            Ok(None) | Err(_) if has_other => attempt(choose(self, answer, false)?),
            outcome => outcome,
        }
    }

    /// The values of a formula's variables at the sample.
    fn variables(&self, s: &Rational) -> impl Fn(usize) -> Real {
        |variable| if variable == 0 { Real::whole(self.sample.n) } else { Real::Exact(s.clone()) }
    }

    /// The radicals that the claims take, each once.
    fn radicals(&self, s: &Rational) -> Result<Vec<Approximate>> {
        let slems =
            self.instance.optima.iter().filter(|(form, _)| *form == Form::Slem).map(|(_, formula)| formula);
        let (digits, mut radicals) = (self.cheap_digits(), Vec::<Approximate>::new());
        for formula in self.instance.claims().map(|(_, weight)| weight).chain(slems) {
            for radical in to_places(digits, |reals| formula.radicals(reals, self.variables(s)))? {
                let radical = Approximate::of_real(&radical, digits - SPARE_DIGITS);
                radicals.extend(radicals.iter().all(|known| known.value != radical.value).then_some(radical));
            }
        }
        Ok(radicals)
    }

    /// The claimed weights, for a solve to hold.
    fn held(&self, s: &Rational) -> Result<Vec<Option<Rational>>> {
        let digits = self.cheap_digits();
        let value = |weight: &Expression| {
            Ok(to_places(digits, |reals| weight.value(reals, self.variables(s)))?.rounded(digits))
        };
        self.formulas().into_iter().map(|weight| weight.map(value).transpose()).collect()
    }
}
