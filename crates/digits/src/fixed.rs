//! Fixed-point arithmetic on big integers.
//!
//! Sums are exact, and an inner product is rounded once. All errors are absolute, which suits a method
//! whose matrices stay bounded while their least eigenvalues shrink.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::Rational;

/// A number, as a count of units in the last place of some [`Fixed`].
pub(crate) type Real = BigInt;

/// The place of the binary point. Every operation rounds down.
#[derive(Clone, Copy)]
pub(crate) struct Fixed {
    pub(crate) bits: u64,
}

impl Fixed {
    pub(crate) fn one(self) -> Real {
        Real::one() << self.bits
    }

    pub(crate) fn real(self, value: &Rational) -> Real {
        (value.numer() << self.bits).div_floor(value.denom())
    }

    pub(crate) fn rational(self, value: &Real) -> Rational {
        // Only twos can cancel, and a gcd would be slow.
        let twos = value.trailing_zeros().map_or(self.bits, |twos| twos.min(self.bits));
        Rational::new_raw(value >> twos, self.one() >> twos)
    }

    pub(crate) fn mul(self, a: &Real, b: &Real) -> Real {
        (a * b) >> self.bits
    }

    pub(crate) fn div(self, a: &Real, b: &Real) -> Real {
        (a << self.bits).div_floor(b)
    }

    pub(crate) fn sqrt(self, value: &Real) -> Real {
        (value << self.bits).sqrt()
    }

    /// Over the length of the shorter.
    pub(crate) fn dot(self, a: &[Real], b: &[Real]) -> Real {
        let products = a.iter().zip(b).filter(|(a, b)| !a.is_zero() && !b.is_zero()).map(|(a, b)| a * b);
        products.sum::<Real>() >> self.bits
    }
}

/// The product with a step length, or with another factor that needs few digits.
pub(crate) fn scaled(value: &Real, factor: f64) -> Real {
    const BITS: u32 = 48;
    (value * (factor * (1u64 << BITS) as f64) as i64) >> BITS
}
