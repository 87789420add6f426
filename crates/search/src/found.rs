//! Turns the numbers of a search into exact weights, and those into witnesses.

use fdc_algebra::Expression;
use fdc_algebra::exact::{Bivariate, Exact, Quotient};
use fdc_digits::Rational;
use fdc_problem::Witness;

use crate::dual::Equations;
use crate::primal::Weight;
use crate::reader::{Approximate, Reader};
use crate::search::Search;
use crate::{Missed, Result, missed};

/// A witness calls the open parameter and the root so.
const NAMES: [&str; 2] = ["n", "x"];
const UNREAD: Missed = missed("the weights' formulas did not show in their digits");

/// What a search found.
pub struct Found {
    /// Witnesses that differ only in their duals, the simplest first.
    pub witnesses: Vec<Witness<String>>,
    /// The least polynomial that was found for the optimum, in x and n.
    pub polynomial: Bivariate,
    /// So many of its roots lie between the optimum and 1.
    pub skipped: usize,
    /// So many of its real roots are above the optimum.
    pub above: usize,
    /// The weight of each orbit, in n and the optimum x, where it is such a quotient.
    pub weights: Vec<Option<Quotient>>,
    /// The optimum at the member that was solved, to many digits.
    pub value: Rational,
}

impl Search<'_> {
    /// Reads the radicals and the weights that were found, and adds the duals.
    pub(crate) fn complete(
        &self,
        optimum: &Reader,
        radicals: &[Approximate],
        chosen: &[Weight],
    ) -> Result<Found> {
        let formulas: Vec<_> = self
            .instance
            .weights()
            .into_iter()
            .map(|weight| weight.filter(|_| self.follows_claims))
            .collect();
        let open = || {
            chosen.iter().zip(&formulas).filter(|(_, formula)| formula.is_none()).map(|(weight, _)| weight)
        };
        let found =
            open().filter_map(
                |weight| if let Weight::Found(number) = weight { Some(number.clone()) } else { None },
            );
        let mut reader = optimum.clone();
        let mut read = reader
            .read_all(&[radicals, &Vec::from_iter(found)].concat(), self.field)
            .ok_or(UNREAD)?
            .into_iter();
        let is_same = reader.modulus == optimum.modulus;
        let s = if is_same {
            Bivariate::variable().into()
        } else {
            reader.read(&optimum.clone().x(self.cheap_digits()), self.field).ok_or(UNREAD)?
        };

        let field = self.field.with_root(&reader.modulus, reader.above)?;
        let mut next = || Ok::<_, Missed>(field.number(&read.next().ok_or(UNREAD)?)?);
        let (slem, radicals) =
            (field.number(&s)?, radicals.iter().map(|_| next()).collect::<Result<Vec<_>>>()?);
        let weight = |(orbit, formula): (usize, &Option<&Expression>)| match (formula, chosen.get(orbit)) {
            (Some(formula), _) => Ok(Exact { field: &field, radicals: &radicals }.value(formula, &slem)?),
            (None, Some(Weight::Chosen(value))) => Ok(field.number(value)?),
            (None, _) => next(),
        };
        let weights = formulas.iter().enumerate().map(weight).collect::<Result<Vec<_>>>()?;
        let solutions = Equations::new(self, &weights, &slem)?.solutions(self, &mut reader)?;

        let modulus = Quotient::from(reader.modulus.clone()).written(NAMES);
        let witness = |(duals, prices)| {
            let (slem, radicals, weights) = (slem.clone(), radicals.clone(), weights.clone());
            let witness = Witness {
                field: field.whole(0),
                root: reader.above + 1,
                radicals,
                slem,
                weights,
                duals,
                prices,
            };
            Witness {
                field: modulus.clone(),
                slem: s.written(NAMES),
                ..witness.map(|value| value.shortest().written(NAMES))
            }
        };
        let at_sample = optimum.modulus.at_member(&self.sample.n.into()).squarefree();
        let at_least_one = at_sample
            .roots()
            .take(optimum.above)
            .filter(|root| root.clone().bounds(200)[1] >= Rational::from_integer(1.into()));
        Ok(Found {
            witnesses: solutions.into_iter().map(witness).collect(),
            polynomial: optimum.modulus.clone(),
            skipped: optimum.above - at_least_one.count(),
            above: optimum.above,
            weights: weights
                .iter()
                .map(|weight| Some(weight.quotient().clone()).filter(|weight| is_same || !weight.has_x()))
                .collect(),
            value: optimum.clone().x(self.effort.digits).value,
        })
    }
}
