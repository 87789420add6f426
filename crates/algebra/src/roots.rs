//! The two ways in which papers single out a root: by its rank below 1, and as the smallest positive angle.

use fdc_problem::Denominator;
use num_bigint::BigInt;

use crate::enclosure::Enclosure;
use crate::exact::{Univariate, from_big, to_big};
use crate::scan::Scan;
use crate::series::{Series, Terms};
use crate::{Expression, Rational, Real, Reals, Result};

/// Roots within 10 to minus this of the start are taken to be at the start. No graph that fits has so small a gap.
const START_PLACES: u32 = 15;
/// Repeated factors are taken out of a polynomial with fewer coefficients than this.
const MOST_COEFFICIENTS: usize = 34;

/// An expression that is to be zero.
pub struct Equation<'a> {
    /// The expression.
    pub expression: &'a Expression,
    /// The values of its first variables. Any later one is the unknown.
    pub known: &'a [i64],
}

impl Equation<'_> {
    /// cos θ for its smallest positive root θ, if it has one up to a little past π.
    pub fn cosine_of_least_root(&self, reals: &Reals) -> Result<Option<Real>> {
        let scan = Scan { reals, function: &|series, angle| self.evaluate(series, angle) };
        let angle = scan.root(from_start(22, reals), 0)?;
        angle.map(|angle| reals.sharp(reals.sin_cos(&Real::Between(angle))[1].clone())).transpose()
    }

    /// Of its distinct roots from 1 down to a little past −1, the one that has `skipped` others above it.
    pub fn root_below_one(&self, skipped: usize, reals: &Reals) -> Result<Option<Real>> {
        let coefficients = self.coefficients(reals).map(squarefree);
        let one = Enclosure::of(&Rational::from_integer(1.into()), reals.bits);
        let function = |series: &Series, gap: Terms| {
            let s = vec![Real::Between(one.add(&reals.enclose(&gap[0]).negate())), Real::whole(-1)];
            match &coefficients {
                Some(coefficients) => horner(series, coefficients, &s),
                None => self.evaluate(series, s),
            }
        };
        let gap = Scan { reals, function: &function }.root(from_start(15, reals), skipped)?;
        gap.map(|gap| reals.sharp(Real::Between(one.add(&gap.negate())))).transpose()
    }

    fn evaluate(&self, series: &Series, unknown: Terms) -> Result<Terms> {
        let known = |position: usize| self.known.get(position).map(|&value| vec![Real::whole(value)]);
        self.expression.evaluate(series, |position| known(position).unwrap_or_else(|| unknown.clone()))
    }

    /// They start with the lowest power. It is a polynomial with rational coefficients if its series at 0 ends.
    fn coefficients(&self, reals: &Reals) -> Option<Vec<Rational>> {
        let series = Series { reals, length: MOST_COEFFICIENTS };
        let terms = self.evaluate(&series, [0, 1].map(Real::whole).into()).ok()?;
        terms.iter().map(|term| term.exact().filter(|_| terms.len() < series.length).cloned()).collect()
    }
}

/// Without its repeated factors, a polynomial changes sign at every root.
fn squarefree(coefficients: Vec<Rational>) -> Vec<Rational> {
    let polynomial: Univariate =
        Denominator::of(&coefficients).numerators(&coefficients).iter().map(from_big).collect();
    let simple = if polynomial.degree() > 0 { polynomial.squarefree() } else { polynomial };
    simple.coefficients().iter().map(|a| to_big(a).into()).collect()
}

/// The range from the start to so many sevenths.
fn from_start(sevenths: u32, reals: &Reals) -> Enclosure {
    let units = |above: u32, below: BigInt| (BigInt::from(above) << reals.bits) / below;
    Enclosure {
        low: units(1, BigInt::from(10).pow(START_PLACES)),
        high: units(sevenths, 7.into()),
        bits: reals.bits,
    }
}

fn horner(series: &Series, coefficients: &[Rational], at: &[Real]) -> Result<Terms> {
    let step = |sum: Terms, a: &Rational| series.add(&series.multiply(&sum, at)?, &[Real::Exact(a.clone())]);
    coefficients.iter().rev().try_fold(vec![Real::whole(0)], step).map_err(|fault| fault.at(0))
}
