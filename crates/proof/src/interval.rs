//! Interval arithmetic, and the usual bound on a chain of roundings.

use std::ops::{Add, Mul, Sub};

/// At least γₖ = ku/(1 − ku), the relative error of k roundings (Higham 2002, lemma 3.1), for k < 10¹².
pub(crate) fn gamma(roundings: usize) -> f64 {
    roundings as f64 * 0.501 * f64::EPSILON
}

/// The largest of some sums of magnitudes, or NaN if there is one.
pub(crate) fn largest(sums: Vec<f64>) -> f64 {
    sums.into_iter().fold(0.0, |most, sum| if sum > most || sum.is_nan() { sum } else { most })
}

/// Holds a real number. Each operation rounds outwards by one float; overflow gives the whole line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Interval {
    fn widened(low: f64, high: f64) -> Self {
        if low.is_finite() && high.is_finite() {
            return Self { low: low.next_down(), high: high.next_up() };
        }
        Self { low: f64::NEG_INFINITY, high: f64::INFINITY }
    }

    pub(crate) fn around(centre: f64, radius: f64) -> Self {
        Self::widened(centre - radius.next_up(), centre + radius.next_up())
    }

    fn hull(corners: [f64; 4]) -> Self {
        // `min` and `max` would pass over a NaN.
        let poison = if corners.iter().all(|corner| corner.is_finite()) { 0.0 } else { f64::NAN };
        Self::widened(
            corners.into_iter().fold(f64::INFINITY, f64::min) + poison,
            corners.into_iter().fold(f64::NEG_INFINITY, f64::max),
        )
    }

    /// The quotient, where the divisor is proven positive.
    pub(crate) fn over(self, by: Self) -> Option<Self> {
        (by.low > 0.0).then(|| {
            Self::hull([self.low / by.low, self.low / by.high, self.high / by.low, self.high / by.high])
        })
    }

    pub(crate) fn abs(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low) }
    }

    pub(crate) fn square(self) -> Self {
        self.abs() * self.abs()
    }

    /// The root of a number that is known not to be negative.
    pub(crate) fn sqrt(self) -> Self {
        Self::widened(self.low.max(0.0).sqrt(), self.high.sqrt())
    }

    pub(crate) fn max(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub(crate) fn min(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    pub(crate) fn clamp(self, least: f64, most: f64) -> Self {
        Self { low: self.low.clamp(least, most), high: self.high.clamp(least, most) }
    }

    /// Adds in pairs, so that the width grows with the logarithm of the count.
    pub(crate) fn sum(terms: &[Self]) -> Self {
        match terms {
            [] => 0.0.into(),
            [only] => *only,
            _ => Self::sum(&terms[..terms.len() / 2]) + Self::sum(&terms[terms.len() / 2..]),
        }
    }

    pub(crate) fn total(terms: impl Iterator<Item = Self>) -> Self {
        Self::sum(&terms.collect::<Vec<_>>())
    }
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self { low: value, high: value }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::widened(self.low + other.low, self.high + other.high)
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::widened(self.low - other.high, self.high - other.low)
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::hull([
            self.low * other.low,
            self.low * other.high,
            self.high * other.low,
            self.high * other.high,
        ])
    }
}
