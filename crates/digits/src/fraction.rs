//! Decimals, and the simplest fractions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::Rational;

/// No decimal of nine places or fewer shares its double with another fraction of so small a denominator.
const LARGEST_MEANT_DENOMINATOR: u32 = 1_000_000;

pub(crate) fn power_of_ten(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

/// 10^−`places`.
pub fn unit(places: u32) -> Rational {
    Rational::new_raw(BigInt::one(), power_of_ten(places))
}

/// The greatest decimal of so many places that is not above the value.
pub fn round_down(value: &Rational, places: u32) -> Rational {
    let scale = power_of_ten(places);
    Rational::new((value.numer() * &scale).div_floor(value.denom()), scale)
}

/// The least decimal of so many places that is not below the value.
pub fn round_up(value: &Rational, places: u32) -> Rational {
    -round_down(&-value, places)
}

/// The nearest decimal of so many places, or the greater of two that are as near.
pub fn round_nearest(value: &Rational, places: u32) -> Rational {
    round_down(&(value + unit(places) / BigInt::from(2)), places)
}

/// log₁₀ of its size, to within one.
pub fn magnitude(value: &Rational) -> i64 {
    ((value.numer().bits() as f64 - value.denom().bits() as f64) * std::f64::consts::LOG10_2).round() as i64
}

/// The number that a finite double stands for: a short fraction that rounds to it, or else its shortest decimal.
pub fn meant_by(value: f64) -> Rational {
    let exact = |value| Rational::from_float(value).unwrap_or_default();
    let fraction = Interval { low: exact(value.next_down()), high: exact(value.next_up()) }.simplest();
    if value.abs() < 1e6
        && *fraction.denom() <= LARGEST_MEANT_DENOMINATOR.into()
        && fraction.to_f64() == Some(value)
    {
        return fraction;
    }
    let text = value.to_string();
    let places = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    unit(places as u32) * text.replace('.', "").parse::<BigInt>().unwrap_or_default()
}

/// The numbers from `low` to `high`, both included.
#[derive(Clone, Debug)]
pub struct Interval {
    /// The least.
    pub low: Rational,
    /// The greatest.
    pub high: Rational,
}

impl Interval {
    /// Those within `radius` of `centre`.
    pub fn around(centre: &Rational, radius: &Rational) -> Self {
        Self { low: centre - radius, high: centre + radius }
    }

    /// Its centre.
    pub fn middle(&self) -> Rational {
        (&self.low + &self.high) / BigInt::from(2)
    }

    /// The fraction in it with the least denominator, and the least numerator for that.
    pub fn simplest(&self) -> Rational {
        if self.high.is_negative() {
            return -Self { low: -&self.high, high: -&self.low }.simplest();
        }
        // The continued fractions of the two ends, as far as they agree.
        let (mut low, mut high) = (self.low.clone().max(Rational::zero()), self.high.clone());
        let mut wholes = Vec::new();
        while low.ceil() > high {
            let whole = low.floor();
            (low, high) = ((high - &whole).recip(), (low - &whole).recip());
            wholes.push(whole);
        }
        wholes.into_iter().rfold(low.ceil(), |tail, whole| whole + tail.recip())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_stands_for_what_was_typed() {
        let meant = [0.0, 0.1, -1.0 / 3.0, 2.0 / 23.0, 0.123_456_789_012, 1e-30, 1e23].map(meant_by);
        let (tiny, huge) = (format!("1/1{:030}", 0), format!("1{:023}", 0));
        let typed = ["0", "1/10", "-1/3", "2/23", "30864197253/250000000000", &tiny, &huge];
        assert_eq!(meant.map(|value| value.to_string()), typed);
    }

    #[test]
    fn the_simplest_fraction_may_be_an_end() {
        let simplest = |low: &str, high: &str| {
            Interval { low: low.parse().unwrap(), high: high.parse().unwrap() }.simplest().to_string()
        };
        assert_eq!(simplest("3/10", "1/3"), "1/3");
        assert_eq!(simplest("-314/100", "-3135/1000"), "-69/22");
        assert_eq!(simplest("-5/2", "1/9"), "0");
        assert_eq!(simplest("2/7", "2/7"), "2/7");
    }
}
