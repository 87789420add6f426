//! Solves one member to many digits.

use fdc_algebra::exact::Field;
use fdc_analytic::file::Instance;
use fdc_digits::{Answer, Model, Rational, round_nearest};
use fdc_problem::{Dual, Witness};

use crate::{Result, missed};

/// No solve is begun that is estimated to take more seconds than this.
const LONGEST: f64 = 60.0;

/// The problem of one member.
pub struct Numerics<'a> {
    pub(crate) model: Model,
    field: &'a Field,
}

impl<'a> Numerics<'a> {
    /// The member n of an instance. The field says when to stop.
    pub fn new(instance: &Instance, field: &'a Field, n: i64) -> Result<Self> {
        let reduced = instance
            .reduced
            .try_map(|value| value.at(&Rational::default(), n).map(|value| value.reduced()).ok_or(()));
        Ok(Self { model: Model::new(reduced.map_err(|()| missed("a count has no value"))?), field })
    }

    /// The estimated time of a solve that holds no weight.
    pub fn seconds(&self, digits: u32) -> f64 {
        self.model.seconds(&vec![None; self.model.reduced.sizes.len()], digits)
    }

    pub(crate) fn solve(&self, held: &[Option<Rational>], digits: u32) -> Result<Answer> {
        if !self.model.allows(held) {
            return Err(missed("the weights break a limit"));
        }
        if self.model.seconds(held, digits) > LONGEST {
            return Err(missed("the reduced problem is too large for the digits that it needs"));
        }
        let answer = self.model.solve(held, digits, &|_| self.field.go_on().is_ok());
        Some(answer).filter(|answer| answer.digits == digits).ok_or(missed("the solve stalled"))
    }

    /// The solution with these weights held, as a witness that is right to about so many digits, and is not exact.
    pub fn estimate(&self, held: &[Option<Rational>], digits: u32) -> Result<Witness<String>> {
        let answer = self.solve(held, digits)?;
        let edges = self.model.reduced.sizes.iter().sum::<Rational>();
        let places = digits + 10 + 2 * edges.to_integer().to_string().len() as u32;
        let short = |values: &[Rational]| values.iter().map(|value| round_nearest(value, places)).collect();
        let dual = |side: usize| {
            let vectors: Vec<_> = answer.dual_factor(side).iter().map(|column| short(column)).collect();
            let row = |k: usize| (0..=k).map(|j| Rational::from_integer(u8::from(j == k).into())).collect();
            Dual { matrix: (0..vectors.len()).map(row).collect(), vectors }
        };
        let witness = Witness {
            field: Rational::default(),
            root: 1,
            radicals: Vec::new(),
            duals: (0..self.model.reduced.sides().count()).map(dual).collect(),
            prices: short(&self.model.prices(&answer)),
            slem: answer.upper,
            weights: answer.weights,
        };
        Ok(Witness { field: "x".into(), ..witness.map(Rational::to_string) })
    }
}
