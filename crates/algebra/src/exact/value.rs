//! The exact value of an expression in n and s.
//!
//! A root or a cosine is no field operation. Its value must be among some given *radicals*, and is known there by
//! its equation: r ≥ 0 and rᵏ = a, or T_q(c) = ±1 with c next to cos(pπ/q), where T_q is Chebyshev's polynomial.

use num_traits::{Signed, ToPrimitive};

use super::{Element, Field, Quotient, Ring};
use crate::error::Outcome;
use crate::real::{HIGHEST_ROOT, LONGEST, by_squaring};
use crate::{Domain, Expression, Fault, Operation, Rational, Real, Result, to_places};

/// No formula has a higher degree in either variable, or more terms in its top or its bottom.
pub(crate) const MOST_DEGREES: usize = 512;
pub(crate) const MOST_TERMS: usize = 10_000;
/// The largest q of a cosine of pπ/q. Two roots of T_q² − 1 then differ by far more than 10 to minus `COSINE_PLACES`.
const FINEST_ANGLE: u32 = 512;
const COSINE_PLACES: u32 = 12;

/// Passes a quotient unless it is past the limits. The next operation on it is then quick.
pub(super) fn within_limits(value: &Quotient) -> Outcome<()> {
    for part in [value.top(), value.bottom()] {
        let (in_x, in_n) = (part.degree(), part.degree_in_n());
        if in_x.max(in_n) > MOST_DEGREES || (in_x + 1) * (in_n + 1) > MOST_TERMS {
            return Err(Fault::HighDegree);
        }
        if part.bits() as u64 > LONGEST {
            return Err(Fault::TooLarge);
        }
    }
    Ok(())
}

/// A number, or a multiple of π.
#[derive(Clone)]
pub(crate) enum Value<'f> {
    Number(Element<'f>),
    Angle(Rational),
}

/// A field, and the radicals that expressions may call for.
pub struct Exact<'f, 'a> {
    /// The field.
    pub field: &'f Field,
    /// The values of roots and cosines, in any order.
    pub radicals: &'a [Element<'f>],
}

impl<'f> Exact<'f, '_> {
    /// The value of an expression whose variables are n and then s.
    pub fn value(&self, expression: &Expression, s: &Element<'f>) -> Result<Element<'f>> {
        let n = self.field.polynomial(&super::Bivariate::constant(self.field.parameter()));
        match expression
            .evaluate(self, |variable| Value::Number(if variable == 0 { &n } else { s }.clone()))?
        {
            Value::Number(value) => Ok(value),
            Value::Angle(_) => Err(Fault::Transcendental.at(expression.place())),
        }
    }

    fn fraction(&self, value: &Rational) -> Outcome<Element<'f>> {
        self.field.number(&value.into())
    }

    fn radical(&self, is_it: impl Fn(&Element<'f>) -> Outcome<bool>) -> Outcome<Element<'f>> {
        let found = self
            .radicals
            .iter()
            .find_map(|radical| is_it(radical).map(|is| is.then_some(radical)).transpose());
        found.ok_or(Fault::NoRadical)?.cloned()
    }

    fn power(&self, base: &Element<'f>, exponent: &Rational) -> Outcome<Element<'f>> {
        let raised = |base: &Element<'f>, exponent| {
            by_squaring(base, exponent, self.field.whole(1), |a, b| {
                let product = a * b;
                within_limits(product.quotient()).map(|()| product)
            })
        };
        let root = match exponent.denom().to_u32() {
            Some(1) => base.clone(),
            Some(..=HIGHEST_ROOT) => self.radical(|root| {
                Ok((raised(root, exponent.denom())? - base).is_zero() && root.sign()?.is_ge())
            })?,
            _ => return Err(Fault::Exponent),
        };
        raised(&if exponent.is_negative() { root.recip()? } else { root }, exponent.numer())
    }

    /// cos(π·`angle`).
    fn cosine(&self, angle: &Rational) -> Outcome<Element<'f>> {
        let order = angle.denom().to_u32().filter(|&order| order <= FINEST_ANGLE).ok_or(Fault::HighDegree)?;
        let real = to_places(COSINE_PLACES + 1, |reals| {
            let pi = reals.apply(Operation::Pi, &[]);
            let cosine = pi.and_then(|pi| {
                reals.apply(Operation::Cos, &[reals.multiply(&pi, &Real::Exact(angle.clone()))?])
            });
            reals.sharp(cosine.map_err(|fault| fault.at(0))?)
        });
        let near = self.fraction(&real.map_err(|error| error.fault)?.rounded(COSINE_PLACES + 1))?;
        let scale = self.field.whole(10i64.pow(COSINE_PLACES));
        self.radical(|cosine| {
            let (one, error) = (self.field.whole(1), (cosine - &near) * &scale);
            if (&one - &error).sign()?.is_le() || (&one + &error).sign()?.is_le() {
                return Ok(false);
            }
            let next =
                |[before, last]: [Element<'f>; 2], _| [last.clone(), (cosine + cosine) * last - before];
            let [chebyshev, _] = (0..order).fold([one.clone(), cosine.clone()], next);
            Ok((&chebyshev * &chebyshev - one).is_zero())
        })
    }

    fn on_angle(&self, operation: Operation, angle: &Rational) -> Outcome<Element<'f>> {
        let sine = || self.cosine(&(Rational::new(1.into(), 2.into()) - angle));
        match operation {
            Operation::Cos => self.cosine(angle),
            Operation::Sin => sine(),
            Operation::Tan => Ok(sine()? * self.cosine(angle)?.recip()?),
            _ => Err(Fault::Transcendental),
        }
    }

    pub(super) fn on_numbers(&self, operation: Operation, operands: &[&Element<'f>]) -> Outcome<Element<'f>> {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        match operation {
            Operation::Negate => Ok(-a.clone()),
            Operation::Add => Ok(a + b),
            Operation::Subtract => Ok(a - b),
            Operation::Multiply => Ok(a * b),
            Operation::Divide => Ok(a * b.recip()?),
            Operation::Min => Ok(if (a - b).sign()?.is_le() { a } else { b }.clone()),
            Operation::Max => Ok(if (a - b).sign()?.is_ge() { a } else { b }.clone()),
            _ if let Some(value) = folded(operation, operands.iter().map(|a| a.quotient().fraction())) => {
                self.fraction(&value)
            }
            Operation::Sqrt => self.power(a, &Rational::new(1.into(), 2.into())),
            Operation::Power => self.power(a, &b.quotient().fraction().ok_or(Fault::Exponent)?),
            _ => Err(Fault::Transcendental),
        }
    }
}

/// The result of an operation on fractions, if all operands are known and it is a fraction too.
pub(crate) fn folded(
    operation: Operation,
    operands: impl Iterator<Item = Option<Rational>>,
) -> Option<Rational> {
    let operands: Vec<_> = operands.map(|operand| operand.map(Real::Exact)).collect::<Option<_>>()?;
    to_places(0, |reals| reals.apply(operation, &operands).map_err(|fault| fault.at(0)))
        .ok()?
        .exact()
        .cloned()
}

/// A linear operation on multiples of one angle. Each operand is its factor, and whether it is such a multiple.
pub(super) fn on_multiples(
    operation: Operation,
    operands: Vec<(Option<Rational>, bool)>,
) -> Outcome<Rational> {
    let is_linear = match (operation, &operands[..]) {
        (Operation::Negate, _) | (Operation::Divide, [(_, true), (_, false)]) => true,
        (Operation::Add | Operation::Subtract, [(_, a), (_, b)]) => a == b,
        (Operation::Multiply, [(_, a), (_, b)]) => a != b,
        _ => false,
    };
    folded(operation, operands.into_iter().map(|operand| operand.0))
        .filter(|_| is_linear)
        .ok_or(Fault::Transcendental)
}

impl<'f> Domain for Exact<'f, '_> {
    type Value = Value<'f>;

    fn number(&self, number: &Rational) -> Outcome<Value<'f>> {
        self.fraction(number).map(Value::Number)
    }

    fn apply(&self, operation: Operation, operands: &[Value<'f>]) -> Outcome<Value<'f>> {
        let numbers =
            operands.iter().map(|operand| if let Value::Number(a) = operand { Some(a) } else { None });
        let value = match (operands, numbers.collect::<Option<Vec<_>>>()) {
            ([], _) => return Ok(Value::Angle(Rational::from_integer(1.into()))),
            (_, Some(numbers)) => self.on_numbers(operation, &numbers)?,
            ([Value::Angle(angle)], _) if operation != Operation::Negate => {
                self.on_angle(operation, angle)?
            }
            _ => {
                let factor = |operand: &Value| match operand {
                    Value::Number(a) => (a.quotient().fraction(), false),
                    Value::Angle(angle) => (Some(angle.clone()), true),
                };
                return on_multiples(operation, operands.iter().map(factor).collect()).map(Value::Angle);
            }
        };
        within_limits(value.quotient()).map(|()| Value::Number(value))
    }
}
