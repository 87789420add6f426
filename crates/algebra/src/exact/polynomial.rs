//! Dense polynomials over a [`Ring`], which are a ring again.

use dashu_int::IBig;

use super::Ring;

/// The first guess at a common divisor has this many spare bits, for the factors that two values share by chance.
const SPARE_BITS: usize = 24;
/// So many guesses are made, each with twice the bits.
const GUESSES: usize = 4;
/// From this many terms in each operand, one operation on long numbers is quicker than many on their coefficients.
const MANY_TERMS: usize = 32;

/// A polynomial in one variable.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial<R>(Vec<R>);

/// A polynomial with whole coefficients.
pub type Univariate = Polynomial<IBig>;
/// A polynomial in x, whose coefficients are polynomials in n.
pub type Bivariate = Polynomial<Univariate>;

impl<R: Ring> FromIterator<R> for Polynomial<R> {
    /// The coefficients start with the lowest power.
    fn from_iter<I: IntoIterator<Item = R>>(coefficients: I) -> Self {
        let mut coefficients: Vec<R> = coefficients.into_iter().collect();
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self(coefficients)
    }
}

impl<R: Ring> Polynomial<R> {
    /// One of degree 0.
    pub fn constant(value: R) -> Self {
        Self::from_iter([value])
    }

    /// The variable itself.
    pub fn variable() -> Self {
        Self(vec![R::default(), R::one()])
    }

    /// Its coefficients, from the lowest power up. Zero has none.
    pub fn coefficients(&self) -> &[R] {
        &self.0
    }

    /// Its degree, which is 0 for zero too.
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The coefficient of its highest power.
    pub fn leading(&self) -> R {
        self.0.last().cloned().unwrap_or_default()
    }

    /// The polynomial whose coefficients are the images of these.
    pub fn map<S: Ring>(&self, image: impl FnMut(&R) -> S) -> Polynomial<S> {
        self.0.iter().map(image).collect()
    }

    /// Its value at a point.
    pub fn at(&self, point: &R) -> R {
        self.0.iter().rev().fold(R::default(), |sum, a| sum.times(point).plus(a))
    }

    /// Its derivative.
    pub fn derivative(&self) -> Self {
        self.0.iter().zip(0usize..).skip(1).map(|(a, power)| a.times(&R::whole(power.into()))).collect()
    }

    /// The common divisor of its coefficients, with the sign of the leading one.
    pub fn content(&self) -> R {
        let divisor = self.gcd_with(R::default());
        if self.is_negative() { divisor.negated() } else { divisor }
    }

    fn gcd_with(&self, start: R) -> R {
        self.0
            .iter()
            .rev()
            .fold(start, |divisor, a| if divisor == R::one() { divisor } else { divisor.gcd(a) })
    }

    /// It over its content.
    pub fn primitive(&self) -> Self {
        let content = self.content();
        self.map(|a| a.divided(&content))
    }

    /// It without its content and its repeated factors. It must not be zero.
    pub fn squarefree(&self) -> Self {
        self.divided(&self.gcd(&self.derivative())).primitive()
    }

    /// The quotient and the remainder of cᵏ times it, where c is the divisor's leading coefficient, and k is one more
    /// than the difference of the degrees. That factor keeps the division within the ring.
    pub(super) fn pseudo_divide(&self, divisor: &Self) -> [Self; 2] {
        let (degree, leading, mut terms) = (divisor.degree(), divisor.leading(), self.0.clone());
        for top in (degree..terms.len()).rev() {
            let factor = terms[top].clone();
            for (place, term) in terms.iter_mut().enumerate().filter(|(place, _)| *place != top) {
                *term = term.times(&leading);
                if (top - degree..top).contains(&place) {
                    *term = term.minus(&factor.times(&divisor.0[place + degree - top]));
                }
            }
        }
        [terms.split_off(degree.min(terms.len())), terms].map(Self::from_iter)
    }

    /// The heuristic of Char, Geddes and Gonnet, for two primitive polynomials. The digits of the common divisor of
    /// their values at a large power of 2 are a guess at the coefficients of theirs, which a division confirms.
    fn guess_gcd(&self, other: &Self, bits: usize) -> Option<Self> {
        let guess = Self::unpacked(packed(&self.0, bits).gcd(&packed(&other.0, bits)), bits).primitive();
        (guess == Self::one() || self.over(&guess).and_then(|_| other.over(&guess)).is_some())
            .then_some(guess)
    }

    /// The polynomial with short coefficients that has this value at 2 to the power `bits`.
    fn unpacked(value: R, bits: usize) -> Self {
        let count = value.bits() / bits + 2;
        digits(value, bits, count).into_iter().collect()
    }

    /// The quotient of the two values at a large power of 2 is a guess at theirs, which a product confirms.
    fn guess_quotient(&self, divisor: &Self) -> Option<Self> {
        let bits = self.bits().max(divisor.bits()) + SPARE_BITS;
        let guess = Self::unpacked(packed(&self.0, bits).over(&packed(&divisor.0, bits))?, bits);
        (guess.times(divisor) == *self).then_some(guess)
    }
}

/// The value at 2 to the power `bits` of the polynomial that has these coefficients.
fn packed<R: Ring>(terms: &[R], bits: usize) -> R {
    match terms.split_at(terms.len() / 2) {
        ([], rest) => rest.first().cloned().unwrap_or_default(),
        (low, high) => packed(high, bits).shifted(bits * low.len()).plus(&packed(low, bits)),
    }
}

/// It undoes `packed`, if there were so many terms, and each was at least two bits shorter than `bits`.
fn digits<R: Ring>(value: R, bits: usize, count: usize) -> Vec<R> {
    if count == 1 {
        return vec![value];
    }
    let [low, high] = value.split(bits * (count / 2));
    let mut all = digits(low, bits, count / 2);
    all.extend(digits(high, bits, count - count / 2));
    all
}

impl<R: Ring> Ring for Polynomial<R> {
    fn whole(value: IBig) -> Self {
        Self::constant(R::whole(value))
    }

    fn plus(&self, other: &Self) -> Self {
        let (long, short) = if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let sum = |(power, a): (usize, &R)| short.0.get(power).map_or_else(|| a.clone(), |b| a.plus(b));
        long.0.iter().enumerate().map(sum).collect()
    }

    fn times(&self, other: &Self) -> Self {
        if self.0.len().min(other.0.len()) >= MANY_TERMS {
            // This is Kronecker's substitution. No whole number of the product is a sum of 2³⁰ products or more.
            let bits = self.bits() + other.bits() + 32;
            return Self::unpacked(packed(&self.0, bits).times(&packed(&other.0, bits)), bits);
        }
        let mut product = vec![R::default(); (self.0.len() + other.0.len()).saturating_sub(1)];
        for (power, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            product[power..].iter_mut().zip(&other.0).for_each(|(sum, b)| *sum = sum.plus(&a.times(b)));
        }
        product.into_iter().collect()
    }

    fn negated(&self) -> Self {
        self.map(R::negated)
    }

    fn over(&self, divisor: &Self) -> Option<Self> {
        let (leading, lower) = divisor.0.split_last()?;
        let is_long = lower.len().min(self.degree().saturating_sub(lower.len())) >= MANY_TERMS;
        if is_long && let Some(quotient) = self.guess_quotient(divisor) {
            return Some(quotient);
        }
        let mut terms = self.0.clone();
        for top in (lower.len()..terms.len()).rev() {
            let factor = terms[top].over(leading)?;
            terms[top - lower.len()..]
                .iter_mut()
                .zip(lower)
                .for_each(|(a, b)| *a = a.minus(&factor.times(b)));
            terms[top] = factor;
        }
        let quotient = terms.split_off(lower.len().min(terms.len()));
        terms.iter().all(R::is_zero).then_some(Self(quotient))
    }

    fn gcd(&self, other: &Self) -> Self {
        match (&self.0[..], &other.0[..]) {
            ([], _) if other.is_negative() => other.negated(),
            ([], _) => other.clone(),
            ([a], [_, ..]) => Self::constant(other.gcd_with(a.clone())),
            (_, [] | [_]) => other.gcd(self),
            _ => {
                let (a, b) = (self.primitive(), other.primitive());
                let bits = a.bits().min(b.bits()) + SPARE_BITS;
                let guess = (0..GUESSES).find_map(|doublings| a.guess_gcd(&b, bits << doublings));
                let contents =
                    self.leading().divided(&a.leading()).gcd(&other.leading().divided(&b.leading()));
                guess.unwrap_or_else(Self::one).map(|a| a.times(&contents))
            }
        }
    }

    fn is_negative(&self) -> bool {
        self.0.last().is_some_and(R::is_negative)
    }

    fn bits(&self) -> usize {
        self.0.iter().map(R::bits).max().unwrap_or(0)
    }

    fn shifted(&self, bits: usize) -> Self {
        self.map(|a| a.shifted(bits))
    }

    fn split(&self, bits: usize) -> [Self; 2] {
        let (digits, rests): (Vec<_>, Vec<_>) = self.0.iter().map(|a| <(R, R)>::from(a.split(bits))).unzip();
        [digits, rests].map(Self::from_iter)
    }
}

impl Bivariate {
    /// The polynomial in x that it is at one n.
    pub fn at_member(&self, n: &IBig) -> Univariate {
        self.map(|a| a.at(n))
    }

    /// Its degree in n.
    pub fn degree_in_n(&self) -> usize {
        self.0.iter().map(Univariate::degree).max().unwrap_or(0)
    }
}
