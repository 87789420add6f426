//! Reads numbers that are known to many digits as numbers of one field, which grows until it holds them all.

use fdc_algebra::Real;
use fdc_algebra::exact::{Bivariate, Field, Quotient, Root};
use fdc_digits::{Interval, Polynomial, Rational, magnitude, relation, unit};
use num_traits::{Signed, Zero};

use crate::sample::Sample;

/// The digits of a number that is known exactly.
pub(crate) const MOST_DIGITS: u32 = 3200;
/// A root that is within 2 to minus this of 1 is taken for 1.
const NEAR_ONE_BITS: usize = 200;

/// A number, and the decimal places to which it is known.
#[derive(Clone)]
pub(crate) struct Approximate {
    pub(crate) value: Rational,
    pub(crate) digits: u32,
}

impl Approximate {
    pub(crate) fn within(value: Rational, error: &Rational) -> Self {
        Self {
            value,
            digits: if error.is_zero() { MOST_DIGITS } else { (-magnitude(error) - 1).max(0) as u32 },
        }
    }

    pub(crate) fn of_real(real: &Real, digits: u32) -> Self {
        Self { value: real.rounded(digits + 1), digits }
    }

    pub(crate) fn of_root(root: &mut Root, digits: u32) -> Self {
        let [value, _] = root.bounds(digits as usize * 10 / 3 + 4);
        Self { value, digits }
    }

    pub(crate) fn interval(&self) -> Interval {
        Interval::around(&self.value, &unit(self.digits))
    }
}

/// The field Q(n)(x), at a sample.
#[derive(Clone)]
pub(crate) struct Reader {
    pub(crate) sample: Sample,
    /// The polynomial of x.
    pub(crate) modulus: Bivariate,
    /// So many of its real roots are above x.
    pub(crate) above: usize,
    root: Root,
}

impl Reader {
    /// The field of the root of a squarefree polynomial that this number is, if it is one.
    pub(crate) fn new(sample: Sample, modulus: Bivariate, number: &Approximate) -> Option<Self> {
        let (at_sample, Interval { low, high }) = (modulus.at_member(&sample.n.into()), number.interval());
        let is_it = |(above, mut root): (usize, Root)| {
            let mut overlaps = |bits| matches!(root.bounds(bits), [from, to] if from <= high && low <= to);
            (overlaps(64) && overlaps(number.digits as usize * 10 / 3)).then_some((above, root))
        };
        let (above, root) = at_sample.squarefree().roots().enumerate().find_map(is_it)?;
        Some(Self { sample, modulus, above, root })
    }

    /// The field that a number generates, if its polynomial shows in its digits and has at most this degree. Here
    /// and below, `field` only says when to stop.
    pub(crate) fn of(
        sample: Sample,
        number: &Approximate,
        highest_degree: usize,
        field: &Field,
    ) -> Option<Self> {
        let found = Polynomial::find(&number.interval(), highest_degree as u32, &|| field.go_on().is_ok())?;
        let polynomial = sample.polynomial(&Vec::from_iter(found.coefficients().iter().rev().cloned()))?;
        Self::new(sample, polynomial.top().squarefree(), number)
    }

    /// The roots that lie between x and 1.
    pub(crate) fn skipped(&self) -> usize {
        let (at_sample, one) =
            (self.modulus.at_member(&self.sample.n.into()).squarefree(), Rational::from_integer(1.into()));
        at_sample.roots().take(self.above).filter(|root| root.clone().bounds(NEAR_ONE_BITS)[1] < one).count()
    }

    pub(crate) fn x(&mut self, digits: u32) -> Approximate {
        Approximate::of_root(&mut self.root, digits)
    }

    /// The number as a formula in x, with as few coefficients as it can have. It tries a polynomial, and for a family
    /// a quotient. The last try is a polynomial over the modulus's derivative, which mostly has the shortest coefficients.
    pub(crate) fn read(&mut self, number: &Approximate, field: &Field) -> Option<Quotient> {
        let (x, sample, degree) = (self.x(number.digits + 10).value, self.sample, self.modulus.degree());
        let over = |divisor: Quotient, shape: [usize; 2]| {
            let factor = divisor.at(&x, sample.n)?;
            let product = Rational::new_raw(
                number.value.numer() * factor.numer(),
                number.value.denom() * factor.denom(),
            );
            let digits = number.digits.checked_sub(magnitude(&factor.abs()).max(0) as u32)?;
            let [top, bottom] = relation(&product, &x, shape, digits, &|| field.go_on().is_ok())?;
            Some(sample.polynomial(&top)?.times(&sample.polynomial(&bottom)?.times(&divisor).recip()?))
        };
        let balanced =
            |count: usize| (sample.is_generic && count > 2).then_some([count / 2 + 1, count - count / 2]);
        let mut shapes = (1..=degree).flat_map(|count| [Some([count, 1]), balanced(count)]).flatten();
        let slope = Some(self.modulus.derivative()).filter(|slope| slope.degree() > 0);
        shapes.find_map(|shape| over(1.into(), shape)).or_else(|| over(slope?.into(), [degree, 1]))
    }

    /// Reads all the numbers. One that is not in the field is added to x, which mostly gives a field that has both.
    pub(crate) fn read_all(&mut self, numbers: &[Approximate], field: &Field) -> Option<Vec<Quotient>> {
        let mut read = Vec::new();
        while let Some(number) = numbers.get(read.len()) {
            match self.read(number, field) {
                Some(value) => read.push(value),
                None => {
                    let sum = self.x(number.digits + 1).value + &number.value * num_bigint::BigInt::from(2);
                    let larger = Self::of(
                        self.sample,
                        &Approximate { value: sum, digits: number.digits.checked_sub(1)? },
                        usize::MAX,
                        field,
                    );
                    *self = larger.filter(|larger| larger.modulus.degree() > self.modulus.degree())?;
                    read.clear();
                }
            }
        }
        Some(read)
    }
}
