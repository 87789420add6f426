//! The kinds of number that a problem can be stated in: doubles, and exact fractions.

use std::fmt::Debug;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{NumRef, One, Signed, ToPrimitive};

use crate::Rational;

/// An ordered field, or an approximation of one.
pub trait Number: Clone + Debug + Default + PartialOrd + Signed + NumRef + Send + Sync {
    /// A bound on the relative error of one operation.
    const ROUNDOFF: f64;

    /// The exact value of a finite double.
    fn of(value: f64) -> Self;

    /// The nearest double.
    fn float(&self) -> f64;

    /// The sum, as if it were rounded once. Its sign is exact, however much of it cancels.
    fn total(terms: impl Iterator<Item = Self>) -> Self;

    /// The greater of the two.
    fn greater(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// The lesser of the two.
    fn lesser(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    /// Whether it is positive. For doubles, `is_positive` says that of 0 too.
    fn is_above_zero(&self) -> bool {
        *self > Self::zero()
    }

    /// Whether it is neither infinite nor a NaN.
    fn is_finite(&self) -> bool {
        true
    }
}

impl Number for f64 {
    const ROUNDOFF: f64 = f64::EPSILON;

    fn of(value: f64) -> Self {
        value
    }

    fn float(&self) -> f64 {
        *self
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        fdc_graph::exact_sum(terms)
    }

    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }
}

impl Number for Rational {
    const ROUNDOFF: f64 = 0.0;

    fn of(value: f64) -> Self {
        Self::from_float(value).unwrap_or_default()
    }

    fn float(&self) -> f64 {
        self.to_f64().unwrap_or(f64::NAN)
    }

    fn total(terms: impl Iterator<Item = Self>) -> Self {
        let terms: Vec<_> = terms.collect();
        let common = Denominator::of(&terms);
        Self::new(terms.iter().map(|term| common.numerator(term)).sum(), common.0)
    }
}

/// A common denominator. Sums of whole numbers need no reducing, which is most of a fraction's cost.
pub struct Denominator(pub BigInt);

impl Denominator {
    /// The least that serves all of these values.
    pub fn of<'a>(values: impl IntoIterator<Item = &'a Rational>) -> Self {
        Self(values.into_iter().map(Rational::denom).fold(BigInt::one(), |common, denominator| {
            if common.is_multiple_of(denominator) { common } else { common.lcm(denominator) }
        }))
    }

    /// The value must be one of those that the denominator was made of.
    pub fn numerator(&self, value: &Rational) -> BigInt {
        value.numer() * (&self.0 / value.denom())
    }

    /// The numerator of each value.
    pub fn numerators(&self, values: &[Rational]) -> Vec<BigInt> {
        values.iter().map(|value| self.numerator(value)).collect()
    }
}
