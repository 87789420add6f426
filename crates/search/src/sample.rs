//! The member at which a search works with numbers, and what those numbers say of the other members.
//!
//! At a large prime n, a polynomial with short coefficients can be read back from its value: those are its digits in
//! base n, each taken for the shortest fraction that it equals modulo n.

use fdc_algebra::exact::{Bivariate, Quotient, Ring, Univariate};
use fdc_analytic::file::Span;
use fdc_digits::{Interval, Rational, magnitude};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

/// A digit is read only if it is this many times shorter than one that is there by chance.
const SURPRISE: i128 = 100;
/// A simple function has at most this many powers of n.
const MOST_POWERS: usize = 4;

/// How hard a search tries.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The digits of a solve.
    pub solved: u32,
    /// The digits in which numbers are read. Newton's method gives those past the solve's.
    pub digits: u32,
    /// The member that stands for all large ones. It is a prime.
    pub prime: i64,
}

impl Effort {
    /// These are tried in turn. Newton's method is far quicker than a longer solve, but fails at a degenerate optimum.
    pub const LADDER: [Self; 7] = [
        Self::new(60, 60, 1_000_003),
        Self::new(60, 300, 1_000_003),
        Self::new(150, 150, 1_000_003),
        Self::new(100, 1200, 1_000_000_007),
        Self::new(300, 300, 1_000_000_007),
        Self::new(150, 3000, 1_000_000_000_039),
        Self::new(600, 600, 1_000_000_000_039),
    ];

    const fn new(solved: u32, digits: u32, prime: i64) -> Self {
        Self { solved, digits, prime }
    }

    /// Whether it goes on from the solve by Newton's method.
    pub fn polishes(self) -> bool {
        self.digits > self.solved
    }
}

/// One member.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sample {
    pub(crate) n: i64,
    /// Whether it stands for all large members. Otherwise its numbers are taken for constants.
    pub(crate) is_generic: bool,
}

impl Sample {
    /// The last member of a span, or a large one if it has no last.
    pub(crate) fn of(span: Span, effort: Effort) -> Self {
        let primes = Effort::LADDER.iter().map(|effort| effort.prime);
        let prime = primes.filter(|&prime| prime >= effort.prime.max(span.first)).min();
        Self { n: span.last.or(prime).unwrap_or(span.first), is_generic: span.last.is_none() }
    }

    /// The polynomial in n that has this value.
    fn decode(self, value: &BigInt) -> Option<Quotient> {
        let (mut rest, mut digits) = (Rational::from(value.clone()), Vec::new());
        if !self.is_generic {
            return Some((&rest).into());
        }
        while !rest.is_zero() {
            let digit = self
                .last_digit(&rest)
                .filter(|_| digits.len() as u64 <= value.bits() / u64::from(self.n.ilog2()) + 1)?;
            rest = (rest - &digit) / BigInt::from(self.n);
            digits.push(Quotient::from(&digit));
        }
        Some(horner(digits, &Univariate::variable().into()))
    }

    /// The shortest fraction that is equal to this one modulo n, by Euclid's algorithm.
    fn last_digit(self, value: &Rational) -> Option<Rational> {
        let n = BigInt::from(self.n);
        let residue = (value.numer() * value.denom().modinv(&n)?).mod_floor(&n).to_i128()?;
        let next = |&[(r, t), (next_r, next_t)]: &[(i128, i128); 2]| {
            let quotient = r.checked_div(next_r)?;
            Some([(next_r, next_t), (r - quotient * next_r, t - quotient * next_t)])
        };
        let steps =
            std::iter::successors(Some([(self.n.into(), 0), (residue, 1)]), next).map(|[_, last]| last);
        let (above, below) = steps.min_by_key(|(above, below)| above.max(&1) * below.abs())?;
        (above * below.abs() * SURPRISE < self.n.into()).then(|| Rational::new(above.into(), below.into()))
    }

    /// The polynomial in x and n whose coefficients, from the lowest power of x up, have these values.
    pub(crate) fn polynomial(self, coefficients: &[BigInt]) -> Option<Quotient> {
        let coefficients = coefficients.iter().map(|value| self.decode(value)).collect::<Option<_>>()?;
        Some(horner(coefficients, &Bivariate::variable().into()))
    }

    /// A simple function of n whose value is in the interval.
    pub(crate) fn simple(self, interval: &Interval) -> Option<Quotient> {
        if !self.is_generic {
            return Some((&interval.simplest()).into());
        }
        let (mut sum, mut rest, n) =
            (Quotient::from(0), interval.clone(), Rational::from_integer(self.n.into()));
        for _ in 0..MOST_POWERS {
            if !rest.low.is_positive() && !rest.high.is_negative() {
                return Some(sum);
            }
            let power = (magnitude(&rest.middle()) as f64 / (self.n as f64).log10()).round() as i32;
            let scaled = Interval { low: &rest.low / n.pow(power), high: &rest.high / n.pow(power) };
            // The next power adds about 1/n to the coefficient.
            let blur = Interval::around(&scaled.middle(), &Rational::new(1.into(), self.n.isqrt().into()));
            let coefficient =
                Interval { low: scaled.low.min(blur.low), high: scaled.high.max(blur.high) }.simplest();
            let value = &coefficient * n.pow(power);
            rest = Interval { low: rest.low - &value, high: rest.high - value };
            let monomial = Quotient::from(Univariate::variable().power(power.unsigned_abs() as usize));
            sum = sum.plus(&Quotient::from(&coefficient).times(&if power < 0 {
                monomial.recip()?
            } else {
                monomial
            }));
        }
        None
    }
}

fn horner(coefficients: Vec<Quotient>, variable: &Quotient) -> Quotient {
    coefficients.iter().rev().fold(0.into(), |sum, a| sum.times(variable).plus(a))
}
