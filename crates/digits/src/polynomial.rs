//! Finds the polynomial of a number that is known to many digits, and writes its root.
//!
//! Some polynomial always has a root near the number, so the search sees only two thirds of the digits. One that is there
//! by chance has its root among the other third once in about 10 to that many tries.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::fixed::Fixed;
use crate::fraction::magnitude;
use crate::lattice::{self, GoesOn};
use crate::{Interval, Rational};

/// With fewer digits held back, chance is not ruled out.
const LEAST_HELD_BACK: u32 = 12;
/// A relation that is to be confirmed in another way holds back at least this many bits.
const RELATION_HELD_BACK: u64 = 20;
/// Each coefficient is allowed at least this many digits, which limits the degree.
const DIGITS_PER_COEFFICIENT: u32 = 3;
/// Past this, doubles are too short for the search.
const HIGHEST_DEGREE: u32 = 24;
/// Square factors are taken out of a root up to the square of this.
const TRIAL_DIVISORS: u32 = 10_000;

/// A polynomial that is not constant. Its coefficients are whole and coprime, and the first is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial(Vec<BigInt>);

impl Polynomial {
    /// The one with the roots of these coefficients, highest power first. `None` for a constant.
    pub fn new(coefficients: impl IntoIterator<Item = BigInt>) -> Option<Self> {
        let given: Vec<_> = coefficients.into_iter().skip_while(Zero::is_zero).collect();
        let divisor = given.iter().fold(BigInt::ZERO, |divisor, a| divisor.gcd(a)) * given.first()?.signum();
        (given.len() > 1).then(|| Self(given.into_iter().map(|a| a / &divisor).collect()))
    }

    /// The one of least degree whose root is in the interval for a reason other than chance, if one is found.
    pub fn find(interval: &Interval, highest_degree: u32, goes_on: GoesOn) -> Option<Self> {
        let width = &interval.high - &interval.low;
        let digits = u32::try_from(-magnitude(&width)).ok().filter(|_| width.is_positive())?;
        let held_back = Some(digits.div_ceil(3)).filter(|&held_back| held_back >= LEAST_HELD_BACK)?;
        let (x, highest_degree) =
            (interval.middle(), highest_degree.min(Self::highest_degree(digits)) as usize);
        // The error of a power is at most its exponent times that of x, times the power before it.
        let lost = highest_degree as i64 * (x.abs().ceil().to_integer() - 1u8).bits() as i64 + 10;
        let bits = (i64::from(digits) * 332 / 100 - lost).max(0) as u64;
        let powers = powers(&x, highest_degree + 1, bits);
        let of = |factors: &[BigInt]| {
            Self::new(factors.iter().rev().cloned()).filter(|found| found.has_root_in(interval))
        };
        let unseen = bits.saturating_sub(u64::from(digits - held_back) * 332 / 100);
        (1..=highest_degree).find_map(|degree| {
            of(&lattice::find(&powers[..=degree], unseen, |factors| of(factors).is_some(), goes_on)?)
        })
    }

    /// The highest degree that is tried on a number of so many digits.
    pub fn highest_degree(digits: u32) -> u32 {
        (2 * digits / 3 / DIGITS_PER_COEFFICIENT).saturating_sub(1).min(HIGHEST_DEGREE)
    }

    /// Highest power first.
    pub fn coefficients(&self) -> &[BigInt] {
        &self.0
    }

    /// Whether it changes sign in the interval, or is zero at an end. That is decided exactly.
    pub fn has_root_in(&self, interval: &Interval) -> bool {
        !(self.sign_at(&interval.low) * self.sign_at(&interval.high)).is_positive()
    }

    fn sign_at(&self, x: &Rational) -> BigInt {
        let (mut sum, mut power) = (BigInt::ZERO, BigInt::one());
        for coefficient in &self.0 {
            sum = sum * x.numer() + coefficient * &power;
            power *= x.denom();
        }
        sum.signum()
    }

    /// Its root, if its degree is 1.
    pub fn fraction(&self) -> Option<Rational> {
        if let [a, b] = &self.0[..] { Some(Rational::new(-b, a.clone())) } else { None }
    }

    /// Its root near x as a fraction or in square roots, where it is linear, or quadratic in x or in x².
    pub fn root_near(&self, x: &Rational) -> Option<String> {
        match &self.0[..] {
            [_, _] => self.fraction().map(|fraction| minus(&fraction.to_string())),
            [a, b, c] => Some(quadratic_root([a, b, c], x)),
            [a, odd, b, other, c] if odd.is_zero() && other.is_zero() => {
                let sign = if x.is_negative() { "−" } else { "" };
                Some(format!("{sign}√({})", quadratic_root([a, b, c], &(x * x))))
            }
            _ => None,
        }
    }

    /// Such as `109s² − 100s + 15`.
    pub fn written_in(&self, variable: char) -> String {
        let mut text = String::new();
        for (a, power) in self.0.iter().zip((0..self.0.len()).rev()).filter(|(a, _)| !a.is_zero()) {
            if !text.is_empty() {
                text += if a.is_negative() { " − " } else { " + " };
            }
            if power == 0 || !a.magnitude().is_one() {
                text += &a.magnitude().to_string();
            }
            text.extend((power > 0).then_some(variable));
            text.extend(power.to_string().chars().filter(|_| power > 1).filter_map(superscript));
        }
        text
    }
}

/// The first powers of x, from 1 on, in units of 2 to minus `bits`.
fn powers(x: &Rational, count: usize, bits: u64) -> Vec<BigInt> {
    let fixed = Fixed { bits: bits + 64 + count as u64 * x.to_integer().bits() };
    let x = fixed.real(x);
    let powers = std::iter::successors(Some(fixed.one()), |power| Some(fixed.mul(power, &x)));
    powers.take(count).map(|power| power >> (fixed.bits - bits)).collect()
}

/// Polynomials a and b with whole coefficients, from the lowest power up, for which y = a(x)/b(x) to so many digits. They
/// have these many coefficients. Few digits are held back, so what it finds must be confirmed.
pub fn relation(
    y: &Rational,
    x: &Rational,
    [above, below]: [usize; 2],
    digits: u32,
    goes_on: GoesOn,
) -> Option<[Vec<BigInt>; 2]> {
    let (bits, spare) = (u64::from(digits) * 332 / 100, y.to_integer().bits() + 1);
    let times_y = |power: &BigInt| -((power * y.numer() / y.denom()) >> spare);
    let numbers =
        [powers(x, above, bits), powers(x, below, bits + spare).iter().map(times_y).collect()].concat();
    let has_bottom = |factors: &[BigInt]| !factors[above..].iter().all(Zero::is_zero);
    let mut top = lattice::find(&numbers, (bits / 10).max(RELATION_HELD_BACK), has_bottom, goes_on)?;
    let bottom = top.split_off(above);
    Some([top, bottom])
}

fn superscript(digit: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize)
}

fn minus(number: &str) -> String {
    number.replace('-', "−")
}

/// The root of ax² + bx + c on the same side of the vertex as x, as (p ± q√r)/d.
fn quadratic_root([a, b, c]: [&BigInt; 3], x: &Rational) -> String {
    let (mut factor, mut radicand): (_, BigInt) = (BigInt::one(), b * b - 4 * a * c);
    for divisor in 2..TRIAL_DIVISORS {
        while radicand.is_positive() && (&radicand % (divisor * divisor)).is_zero() {
            radicand /= divisor * divisor;
            factor *= divisor;
        }
    }
    let twice: BigInt = 2 * a;
    let common = twice.gcd(b).gcd(&factor);
    let [whole, factor, below] = [-b, factor, twice.clone()].map(|part| part / &common);
    let root = if factor.is_one() { format!("√{radicand}") } else { format!("{factor}√{radicand}") };
    let sign = if (x * twice + b).is_negative() { "−" } else { "+" };
    let above = match (whole.is_zero(), below.is_one()) {
        (true, _) => format!("{}{root}", sign.trim_matches('+')),
        (false, true) => format!("{} {sign} {root}", minus(&whole.to_string())),
        (false, false) => format!("({} {sign} {root})", minus(&whole.to_string())),
    };
    if below.is_one() { above } else { format!("{above}/{below}") }
}
