//! Finds the optimum's field. A polynomial that is claimed, or that the weights give, saves a solve.

use fdc_algebra::exact::{Bivariate, Exact, Quotient, Ring};
use fdc_algebra::to_places;
use fdc_analytic::file::{Form, Span};
use fdc_digits::Rational;
use num_traits::One;

use crate::reader::{Approximate, MOST_DIGITS, Reader};
use crate::sample::Sample;
use crate::search::Search;
use crate::{Missed, Result, missed, spectrum};

const UNKNOWN: Missed = missed("no polynomial was found for the optimum, so it is likely to be a long one");
/// A factor is looked for in at most this many digits for each digit of the effort.
const FACTOR_DIGITS: u32 = 8;

impl Search<'_> {
    /// A field whose x is the optimum.
    pub(crate) fn optimum(&self) -> Result<Reader> {
        let digits = self.cheap_digits();
        let claimed = self
            .instance
            .optima
            .iter()
            .filter(|_| self.follows_claims)
            .min_by_key(|(form, _)| *form == Form::Slem);
        let known = match claimed {
            Some((form, formula))
                if let Some((function, skipped)) = form.function(formula, self.field)? =>
            {
                self.root_below_one(&function, skipped)?
            }
            Some((_, formula)) => {
                let value =
                    to_places(digits + 1, |reals| Form::Slem.value(formula, &[self.sample.n], reals))?;
                let rational = formula.quotient(self.field).ok();
                let polynomial =
                    rational.map(|s| Quotient::from(Bivariate::variable()).plus(&s.negated()).top().clone());
                (polynomial, Approximate::of_real(&value.ok_or(UNKNOWN)?, digits))
            }
            None => match self.rational_weights() {
                Some(weights) => {
                    let found =
                        spectrum::slem(&self.instance.reduced, &weights, self.field, self.sample, digits)?;
                    found.map(|(polynomial, slem)| (Some(polynomial), slem)).ok_or(UNKNOWN)?
                }
                None => (None, self.slem()?),
            },
        };
        match known {
            (Some(polynomial), slem) => self.factor(polynomial, &slem),
            (None, slem) => Reader::of(self.sample, &slem, usize::MAX, self.field),
        }
        .ok_or(UNKNOWN)
    }

    /// The digits of a number that needs no solve.
    pub(crate) fn cheap_digits(&self) -> u32 {
        (2 * self.effort.digits).min(MOST_DIGITS)
    }

    fn root_below_one(
        &self,
        function: &Quotient,
        skipped: usize,
    ) -> Result<(Option<Bivariate>, Approximate)> {
        let polynomial = Some(function.top()).filter(|top| top.degree() > 0).ok_or(UNKNOWN)?.squarefree();
        let at_sample = polynomial.at_member(&self.sample.n.into());
        let at_sample = Some(at_sample).filter(|of| of.degree() > 0).ok_or(UNKNOWN)?.squarefree();
        let roots = at_sample.roots().map(|mut root| Approximate::of_root(&mut root, self.cheap_digits()));
        let root = roots.filter(|root| root.interval().high < Rational::one()).nth(skipped);
        Ok((Some(polynomial), root.ok_or(missed("the root that is claimed does not exist"))?))
    }

    /// The weights, if each is claimed and is a quotient in n.
    fn rational_weights(&self) -> Option<Vec<Quotient>> {
        let exact = Exact { field: self.field, radicals: &[] };
        let value =
            |weight: Option<_>| Some(exact.value(weight?, &self.field.whole(0)).ok()?.quotient().clone());
        self.formulas().into_iter().map(value).collect()
    }

    /// The field of the least factor that is found to have this root. A factor is the polynomial of one of its roots,
    /// so it is looked for at the sample, or on a span that ends, at a large member.
    fn factor(&self, polynomial: Bivariate, root: &Approximate) -> Option<Reader> {
        let whole = Reader::new(self.sample, polynomial.clone(), root)?;
        let large = Sample::of(Span { first: 0, last: self.field.member() }, self.effort);
        let large = if self.sample.is_generic || self.field.member().is_some() { self.sample } else { large };
        let (at_large, degree) = (polynomial.at_member(&large.n.into()), polynomial.degree());
        let per_power = (at_large.bits() + degree) * 9 / 20
            + if large.is_generic { large.n.ilog10() as usize } else { 0 };
        let digits =
            ((degree * per_power) as u32 + 40).min(FACTOR_DIGITS * self.effort.digits).min(MOST_DIGITS);
        let is_worth_trying =
            |(above, _): &(usize, _)| degree > 1 && (large != self.sample || *above == whole.above);
        let found =
            at_large.squarefree().roots().enumerate().filter(is_worth_trying).find_map(|(_, mut other)| {
                let factor =
                    Reader::of(large, &Approximate::of_root(&mut other, digits), degree - 1, self.field)?
                        .modulus;
                polynomial.over(&factor).and(Reader::new(self.sample, factor, root))
            });
        found.or(Some(whole))
    }
}
