//! Real numbers: exact fractions for as long as that is possible, and enclosures from then on.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::f64::consts::LOG2_10;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::enclosure::Enclosure;
use crate::error::Outcome;
use crate::{Domain, Expression, Fault, Operation, Rational, Result, decimal, trigonometry};

/// No number is larger than 2 to this. A fraction with longer parts goes on as an enclosure.
pub(crate) const LONGEST: u64 = (decimal::MOST_DIGITS as f64 * LOG2_10) as u64;
/// A first try has this many bits beyond those that are asked for.
const GUARD: u64 = 128;
/// The tries end before the bits beyond those that are asked for would pass this.
const MOST_GUARD: u64 = 2048;
/// The largest denominator of an exponent.
pub(crate) const HIGHEST_ROOT: u32 = 64;

/// A real number.
#[derive(Clone, Debug)]
pub enum Real {
    /// It is this fraction.
    Exact(Rational),
    /// It lies between these bounds.
    Between(Enclosure),
}

impl Real {
    /// A whole number.
    pub fn whole(value: i64) -> Self {
        Self::Exact(Rational::from_integer(value.into()))
    }

    /// Its value, if that is known exactly.
    pub fn exact(&self) -> Option<&Rational> {
        if let Self::Exact(value) = self { Some(value) } else { None }
    }

    /// A lower and an upper bound on it.
    pub fn bounds(&self) -> [Rational; 2] {
        match self {
            Self::Exact(value) => [value.clone(), value.clone()],
            Self::Between(enclosure) => enclosure.ends(),
        }
    }

    /// It, if it is exact, and otherwise a decimal of so many places that is no larger in size. Weights that fill a
    /// node exactly so do not overfill it.
    pub fn rounded(&self, places: u32) -> Rational {
        let Self::Between(Enclosure { low, high, bits }) = self else { return self.bounds()[0].clone() };
        let (least, scale) = (BigInt::ZERO.clamp(low.clone(), high.clone()), BigInt::from(10).pow(places));
        Rational::new(((least.abs() * &scale) >> bits) * least.signum(), scale)
    }

    /// Whether the two are proven to be different numbers.
    pub fn differs_from(&self, other: &Self) -> bool {
        let ([low, high], [other_low, other_high]) = (self.bounds(), other.bounds());
        high < other_low || other_high < low
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.exact().is_some_and(Zero::is_zero)
    }
}

/// Repeats a calculation with more and more bits, for as long as it fails for want of them. What
/// [`Expression::value`] and an [`Equation`](crate::Equation) give in it is known to so many decimal places.
pub fn to_places<T>(places: u32, calculate: impl Fn(&Reals) -> Result<T>) -> Result<T> {
    let mut guard = GUARD;
    loop {
        let bits = (f64::from(places) * LOG2_10).ceil() as u64 + guard;
        match calculate(&Reals { bits, guard, pi: OnceCell::new() }) {
            Err(error) if error.fault.is_doubt() && 4 * guard <= MOST_GUARD => guard *= 4,
            result => return result,
        }
    }
}

impl Expression {
    /// Its value, where `variable` gives that of each variable.
    pub fn value(&self, reals: &Reals, variable: impl Fn(usize) -> Real) -> Result<Real> {
        reals.sharp(self.evaluate(reals, variable)?)
    }
}

/// The arithmetic of [`Real`] numbers, with a fixed number of bits after the point of each enclosure.
pub struct Reals {
    pub(crate) bits: u64,
    /// So many of those bits may be lost.
    guard: u64,
    pi: OnceCell<Enclosure>,
}

impl Reals {
    /// Passes a result only if it has the places that were asked for.
    pub(crate) fn sharp(&self, real: Real) -> Result<Real> {
        match real {
            Real::Between(bounds) if bounds.width().bits() > self.guard => Err(Fault::Vague.at(0)),
            real => Ok(real),
        }
    }

    pub(crate) fn enclose<'a>(&self, real: &'a Real) -> Cow<'a, Enclosure> {
        match real {
            Real::Exact(value) => Cow::Owned(Enclosure::of(value, self.bits)),
            Real::Between(enclosure) => Cow::Borrowed(enclosure),
        }
    }

    /// Keeps every result short, so that the next operation on it is quick.
    fn bounded(&self, real: Real) -> Outcome<Real> {
        match real {
            Real::Exact(value) if value.numer().bits().max(value.denom().bits()) > LONGEST => {
                self.bounded(Real::Between(Enclosure::of(&value, self.bits)))
            }
            Real::Between(enclosure) if enclosure.magnitude() > LONGEST as i64 => Err(Fault::TooLarge),
            real => Ok(real),
        }
    }

    fn pi(&self) -> &Enclosure {
        self.pi.get_or_init(|| trigonometry::pi(self.bits))
    }

    pub(crate) fn negate(&self, a: &Real) -> Real {
        match a {
            Real::Exact(a) => Real::Exact(-a),
            Real::Between(a) => Real::Between(a.negate()),
        }
    }

    pub(crate) fn add(&self, a: &Real, b: &Real) -> Outcome<Real> {
        self.bounded(match (a, b) {
            (Real::Exact(a), Real::Exact(b)) if a.is_integer() && b.is_integer() => {
                Real::Exact((a.numer() + b.numer()).into())
            }
            (Real::Exact(a), Real::Exact(b)) => Real::Exact(a + b),
            _ => Real::Between(self.enclose(a).add(&self.enclose(b))),
        })
    }

    pub(crate) fn subtract(&self, a: &Real, b: &Real) -> Outcome<Real> {
        self.add(a, &self.negate(b))
    }

    pub(crate) fn multiply(&self, a: &Real, b: &Real) -> Outcome<Real> {
        self.bounded(match (a, b) {
            _ if a.is_zero() || b.is_zero() => Real::whole(0),
            (Real::Exact(a), Real::Exact(b)) if a.is_integer() && b.is_integer() => {
                Real::Exact((a.numer() * b.numer()).into())
            }
            (Real::Exact(a), Real::Exact(b)) => Real::Exact(a * b),
            (Real::Exact(factor), Real::Between(other)) | (Real::Between(other), Real::Exact(factor)) => {
                Real::Between(other.times(factor))
            }
            (Real::Between(a), Real::Between(b)) => Real::Between(a.multiply(b)),
        })
    }

    pub(crate) fn reciprocal(&self, a: &Real) -> Outcome<Real> {
        match a {
            Real::Exact(a) if a.is_zero() => Err(Fault::DivisionByZero),
            Real::Exact(a) => Ok(Real::Exact(a.recip())),
            Real::Between(a) => a.reciprocal().map(Real::Between).ok_or(Fault::NearZero),
        }
    }

    pub(crate) fn divide(&self, a: &Real, b: &Real) -> Outcome<Real> {
        self.multiply(a, &self.reciprocal(b)?)
    }

    pub(crate) fn sin_cos(&self, angle: &Real) -> [Real; 2] {
        if angle.is_zero() {
            return [0, 1].map(Real::whole);
        }
        trigonometry::sin_cos(&self.enclose(angle), self.pi()).map(Real::Between)
    }

    /// It goes by squaring, so a power that is too large is refused long before it is made.
    pub(crate) fn power(&self, base: &Real, exponent: &Real) -> Outcome<Real> {
        let exponent = exponent.exact().ok_or(Fault::Exponent)?;
        let degree = exponent.denom().to_u32().filter(|&degree| degree <= HIGHEST_ROOT);
        let base = self.root(base, degree.ok_or(Fault::Exponent)?)?;
        let base = if exponent.is_negative() { self.reciprocal(&base)? } else { base };
        by_squaring(&base, exponent.numer(), Real::whole(1), |a, b| self.multiply(a, b))
    }

    fn root(&self, a: &Real, degree: u32) -> Outcome<Real> {
        if degree == 1 {
            return Ok(a.clone());
        }
        if a.bounds()[1].is_negative() {
            return Err(Fault::NegativeRoot);
        }
        let whole_root = |part: &BigInt| Some(part.nth_root(degree)).filter(|root| root.pow(degree) == *part);
        let exact =
            a.exact().and_then(|a| Some(Rational::new(whole_root(a.numer())?, whole_root(a.denom())?)));
        Ok(exact.map_or_else(|| Real::Between(self.enclose(a).root(degree)), Real::Exact))
    }

    /// The remainder has the sign of the divisor.
    fn modulo(&self, a: &Real, divisor: &Real) -> Outcome<Real> {
        let whole = match self.divide(a, divisor)? {
            Real::Exact(quotient) => quotient.floor(),
            Real::Between(quotient) => quotient.floor().ok_or(Fault::Vague)?.into(),
        };
        self.subtract(a, &self.multiply(&Real::Exact(whole), divisor)?)
    }

    fn min(&self, a: &Real, b: &Real) -> Real {
        match (a.bounds(), b.bounds()) {
            ([_, high], [low, _]) if high <= low => a.clone(),
            ([low, _], [_, high]) if high <= low => b.clone(),
            _ => Real::Between(self.enclose(a).min(&self.enclose(b))),
        }
    }
}

/// The base to the power of the exponent's size.
pub(crate) fn by_squaring<T>(
    base: &T,
    exponent: &BigInt,
    one: T,
    multiply: impl Fn(&T, &T) -> Outcome<T>,
) -> Outcome<T> {
    (0..exponent.bits()).rev().try_fold(one, |power, bit| {
        let square = multiply(&power, &power)?;
        if exponent.magnitude().bit(bit) { multiply(&square, base) } else { Ok(square) }
    })
}

pub(crate) fn half() -> Real {
    Real::Exact(Rational::new(One::one(), 2.into()))
}

impl Domain for Reals {
    type Value = Real;

    fn number(&self, number: &Rational) -> Outcome<Real> {
        self.bounded(Real::Exact(number.clone()))
    }

    fn apply(&self, operation: Operation, operands: &[Real]) -> Outcome<Real> {
        let (a, b) = (|| &operands[0], || &operands[1]);
        match operation {
            Operation::Pi => Ok(Real::Between(self.pi().clone())),
            Operation::Negate => Ok(self.negate(a())),
            Operation::Sqrt => self.power(a(), &half()),
            Operation::Sin | Operation::Cos | Operation::Tan => match (operation, self.sin_cos(a())) {
                (Operation::Sin, [sin, _]) => Ok(sin),
                (Operation::Cos, [_, cos]) => Ok(cos),
                (_, [sin, cos]) => self.divide(&sin, &cos),
            },
            Operation::Add => self.add(a(), b()),
            Operation::Subtract => self.subtract(a(), b()),
            Operation::Multiply => self.multiply(a(), b()),
            Operation::Divide => self.divide(a(), b()),
            Operation::Power => self.power(a(), b()),
            Operation::Mod => self.modulo(a(), b()),
            Operation::Min => Ok(self.min(a(), b())),
            Operation::Max => Ok(self.negate(&self.min(&self.negate(a()), &self.negate(b())))),
        }
    }
}
