//! The rings that polynomials are built over: the whole numbers, and polynomials over those.

use std::fmt::Debug;
use std::hash::Hash;

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use num_bigint::BigInt;

/// A ring with unique factorisation. Its default value is zero.
pub trait Ring: Clone + Debug + Default + Eq + Hash {
    /// The element that is this whole number.
    fn whole(value: IBig) -> Self;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;
    /// The product with −1.
    fn negated(&self) -> Self;
    /// The quotient, if the divisor is not zero and leaves no remainder.
    fn over(&self, divisor: &Self) -> Option<Self>;
    /// A common divisor that is not negative. It is nearly always the greatest, and no proof needs it to be.
    fn gcd(&self, other: &Self) -> Self;
    /// Whether its leading whole number is negative.
    fn is_negative(&self) -> bool;
    /// The length of its longest whole number.
    fn bits(&self) -> usize;
    /// The product with 2 to this power.
    fn shifted(&self, bits: usize) -> Self;
    /// The last digit of each of its numbers in base 2 to this power, taken nearest to zero, and the other digits.
    fn split(&self, bits: usize) -> [Self; 2];

    /// The unit.
    fn one() -> Self {
        Self::whole(IBig::ONE)
    }

    /// Whether it is zero.
    fn is_zero(&self) -> bool {
        *self == Self::default()
    }

    /// The difference.
    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// It to a small power.
    fn power(&self, exponent: usize) -> Self {
        (0..exponent).fold(Self::one(), |power, _| power.times(self))
    }

    /// The quotient by something that is known to divide it.
    fn divided(&self, divisor: &Self) -> Self {
        if *divisor == Self::one() {
            self.clone()
        } else {
            self.over(divisor).expect("the division is exact")
        }
    }
}

impl Ring for IBig {
    fn whole(value: IBig) -> Self {
        value
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn negated(&self) -> Self {
        -self
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        let (quotient, remainder) = (!divisor.is_zero()).then(|| self.div_rem(divisor))?;
        remainder.is_zero().then_some(quotient)
    }

    fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() && other.is_zero() { Self::ZERO } else { Gcd::gcd(self, other).into() }
    }

    fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    fn bits(&self) -> usize {
        self.unsigned_abs().bit_len()
    }

    fn shifted(&self, bits: usize) -> Self {
        self << bits
    }

    fn split(&self, bits: usize) -> [Self; 2] {
        let rest = (self + (Self::ONE << (bits - 1))) >> bits;
        [self - (&rest << bits), rest]
    }
}

/// Carries a whole number over from the type that fractions are made of.
pub fn from_big(value: &BigInt) -> IBig {
    let size = IBig::from(UBig::from_le_bytes(&value.magnitude().to_bytes_le()));
    if *value < BigInt::ZERO { -size } else { size }
}

/// Carries it back.
pub fn to_big(value: &IBig) -> BigInt {
    let size = BigInt::from_bytes_le(num_bigint::Sign::Plus, &value.unsigned_abs().to_le_bytes());
    if value.is_negative() { -size } else { size }
}
