//! Lists the roots and cosines that an expression takes, so that a search can look for their exact values.

use std::cell::RefCell;

use crate::error::Outcome;
use crate::{Domain, Expression, Operation, Rational, Real, Reals, Result};

/// Real arithmetic that keeps each radical.
struct Recorder<'a> {
    reals: &'a Reals,
    radicals: RefCell<Vec<Real>>,
}

impl Domain for Recorder<'_> {
    type Value = Real;

    fn number(&self, number: &Rational) -> Outcome<Real> {
        self.reals.number(number)
    }

    fn apply(&self, operation: Operation, operands: &[Real]) -> Outcome<Real> {
        let (value, mut radicals) = (self.reals.apply(operation, operands)?, self.radicals.borrow_mut());
        match (operation, operands) {
            (Operation::Sqrt | Operation::Sin | Operation::Cos, _) => radicals.push(value.clone()),
            (Operation::Tan, [angle]) => radicals.extend(self.reals.sin_cos(angle)),
            (Operation::Power, [base, Real::Exact(exponent)]) if !exponent.is_integer() => {
                radicals.push(
                    self.reals
                        .power(base, &Real::Exact(Rational::new(1.into(), exponent.denom().clone())))?,
                );
            }
            _ => {}
        }
        Ok(value)
    }
}

impl Expression {
    /// The radicals that [`Exact`](crate::exact::Exact) needs for its value.
    pub fn radicals(&self, reals: &Reals, variable: impl Fn(usize) -> Real) -> Result<Vec<Real>> {
        let recorder = Recorder { reals, radicals: RefCell::default() };
        self.evaluate(&recorder, variable)?;
        recorder.radicals.into_inner().into_iter().map(|radical| reals.sharp(radical)).collect()
    }
}
