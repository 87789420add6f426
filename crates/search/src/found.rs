//! Turns the numbers of a search into exact weights, and those into witnesses.

use fdc_algebra::exact::{Bivariate, Element, Exact, Quotient, Ring};
use fdc_algebra::{Expression, Outcome};
use fdc_digits::Rational;
use fdc_problem::{Dual, Witness};

use crate::dual::{Equations, Solution};
use crate::primal::Weight;
use crate::reader::{Approximate, Reader};
use crate::search::Search;
use crate::{Missed, Result, missed};

/// A witness calls the open parameter and the root so.
const NAMES: [&str; 2] = ["n", "x"];
const UNREAD: Missed = missed("the optimum was identified, but no formulas were found for the weights");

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
    /// The same for the weight of each orbit, where the search is about one member.
    pub values: Vec<Option<Rational>>,
}

/// The numbers of a search, as quotients in the x of a field that holds them all.
struct Read {
    reader: Reader,
    slem: Quotient,
    radicals: Vec<Quotient>,
    /// The weight of each orbit that has none claimed.
    weights: Vec<Option<Quotient>>,
}

impl Search<'_> {
    /// Reads the radicals and the weights that were found, and adds the duals.
    pub(crate) fn complete(
        &self,
        optimum: &Reader,
        radicals: &[Approximate],
        chosen: &[Option<Weight>],
    ) -> Result<Found> {
        let mut read = self.read(optimum, radicals, chosen).ok_or(UNREAD)?;
        let field = self.field.with_root(&read.reader.modulus, read.reader.above)?;
        let (slem, radicals) =
            (field.number(&read.slem)?, read.radicals.iter().map(|radical| field.number(radical)));
        let radicals = radicals.collect::<Outcome<Vec<_>>>()?;
        let weight = |(formula, found): (Option<&Expression>, &Option<Quotient>)| match found {
            Some(value) => Ok(field.number(value)?),
            None => Ok(Exact { field: &field, radicals: &radicals }.value(formula.ok_or(UNREAD)?, &slem)?),
        };
        let weights =
            self.formulas().into_iter().zip(&read.weights).map(weight).collect::<Result<Vec<_>>>()?;
        let solutions = Equations::new(self, &weights, &slem)?.solutions(self, &mut read.reader)?;

        let values = self.values(&weights, &mut read.reader);
        // Unless the field has grown, its x is the optimum.
        let is_in_slem = |weight: &Quotient| read.reader.modulus == optimum.modulus || !weight.has_x();
        Ok(Found {
            witnesses: solutions.into_iter().map(|solution| read.witness(&weights, solution)).collect(),
            polynomial: optimum.modulus.clone(),
            skipped: optimum.skipped(),
            above: optimum.above,
            weights: weights
                .iter()
                .map(|weight| Some(weight.quotient().clone()).filter(is_in_slem))
                .collect(),
            values,
            value: optimum.clone().x(self.effort.solved).value,
        })
    }

    fn values(&self, weights: &[Element], reader: &mut Reader) -> Vec<Option<Rational>> {
        let Some(n) = self.field.member() else { return vec![None; weights.len()] };
        // The long coefficients of a weight cancel, which takes as many digits as they have.
        let longest = weights.iter().map(|weight| weight.quotient().top().bits()).max().unwrap_or(0);
        let x = reader.x(self.effort.solved + longest as u32).value;
        weights.iter().map(|weight| weight.quotient().at(&x, n)).collect()
    }

    fn read(&self, optimum: &Reader, radicals: &[Approximate], chosen: &[Option<Weight>]) -> Option<Read> {
        let found = chosen
            .iter()
            .filter_map(|weight| if let Some(Weight::Found(number)) = weight { Some(number) } else { None });
        let mut reader = optimum.clone();
        let mut radicals_then_weights =
            reader.read_all(&Vec::from_iter(radicals.iter().chain(found).cloned()), self.field)?;
        let mut found = radicals_then_weights.split_off(radicals.len()).into_iter();
        let slem = match reader.modulus == optimum.modulus {
            true => Bivariate::variable().into(),
            false => reader.read(&optimum.clone().x(self.cheap_digits()), self.field)?,
        };
        let weight = |weight: &Option<Weight>| match weight.as_ref()? {
            Weight::Chosen(value) => Some(value.clone()),
            Weight::Found(_) => found.next(),
        };
        Some(Read {
            reader,
            slem,
            weights: chosen.iter().map(weight).collect(),
            radicals: radicals_then_weights,
        })
    }
}

impl Read {
    fn witness(&self, weights: &[Element], (duals, prices): Solution) -> Witness<String> {
        let texts = |values: &[Element]| values.iter().map(|value| value.shortest().written(NAMES)).collect();
        let dual = |dual: &Dual<Element>| {
            let [vectors, matrix] =
                [&dual.vectors, &dual.matrix].map(|rows| rows.iter().map(|row| texts(row)).collect());
            Dual { vectors, matrix }
        };
        Witness {
            field: Quotient::from(self.reader.modulus.clone()).written(NAMES),
            root: self.reader.above + 1,
            radicals: self.radicals.iter().map(|radical| radical.written(NAMES)).collect(),
            slem: self.slem.written(NAMES),
            weights: texts(weights),
            duals: duals.iter().map(dual).collect(),
            prices: texts(&prices),
        }
    }
}
