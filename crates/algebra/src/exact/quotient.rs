//! Quotients of polynomials in x and n, in lowest terms. Here x is still a variable, and no root.

use dashu_int::IBig;

use super::{Bivariate, HIGHEST_DEGREE, Ring, Univariate, from_big, to_big};
use crate::error::Outcome;
use crate::{Fault, Rational};

/// A rational function of x and n. The leading coefficient of its bottom is positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quotient {
    top: Bivariate,
    bottom: Bivariate,
}

impl From<Bivariate> for Quotient {
    fn from(top: Bivariate) -> Self {
        Self { top, bottom: Ring::one() }
    }
}

impl From<Univariate> for Quotient {
    /// The variable is n.
    fn from(top: Univariate) -> Self {
        Bivariate::constant(top).into()
    }
}

impl From<i64> for Quotient {
    fn from(value: i64) -> Self {
        Bivariate::whole(value.into()).into()
    }
}

impl From<&Rational> for Quotient {
    fn from(value: &Rational) -> Self {
        let [top, bottom] = [value.numer(), value.denom()].map(|part| Bivariate::whole(from_big(part)));
        Self::new(top, bottom)
    }
}

impl Quotient {
    /// The bottom must not be zero.
    pub fn new(top: Bivariate, bottom: Bivariate) -> Self {
        let common = top.gcd(&bottom);
        let common = if bottom.is_negative() { common.negated() } else { common };
        Self { top: top.divided(&common), bottom: bottom.divided(&common) }
    }

    /// Its numerator.
    pub fn top(&self) -> &Bivariate {
        &self.top
    }

    /// Its denominator.
    pub fn bottom(&self) -> &Bivariate {
        &self.bottom
    }

    /// Whether it depends on x.
    pub fn has_x(&self) -> bool {
        self.top.degree() + self.bottom.degree() > 0
    }

    /// Passes it, unless it has too many roots in x for one of them to be worked with.
    pub fn within_degree(self) -> Outcome<Self> {
        if self.top.degree() > HIGHEST_DEGREE { Err(Fault::HighDegree) } else { Ok(self) }
    }

    /// About the bits that it takes to write down.
    pub fn length(&self) -> usize {
        let wholes = [&self.top, &self.bottom]
            .into_iter()
            .flat_map(Bivariate::coefficients)
            .flat_map(Univariate::coefficients);
        wholes.map(|whole| whole.bits() + 8).sum()
    }

    /// The fraction that it is, if it depends on neither variable.
    pub fn fraction(&self) -> Option<Rational> {
        let whole = |part: &Bivariate| {
            (part.degree() + part.degree_in_n() == 0).then(|| to_big(&part.leading().leading()))
        };
        Some(Rational::new_raw(whole(&self.top)?, whole(&self.bottom)?))
    }

    /// The polynomial in n with whole coefficients that it is, if it is one.
    pub fn in_n(&self) -> Option<Univariate> {
        (!self.has_x() && self.bottom == Ring::one()).then(|| self.top.leading())
    }

    /// The sum. Only a factor that the two bottoms share can cancel in it.
    pub fn plus(&self, other: &Self) -> Self {
        let common =
            if self.bottom == other.bottom { self.bottom.clone() } else { self.bottom.gcd(&other.bottom) };
        let [own, others] = [self, other].map(|term| term.bottom.divided(&common));
        let Self { top, bottom } = Self::new(self.top.times(&others).plus(&other.top.times(&own)), common);
        if top.is_zero() { top.into() } else { Self { top, bottom: bottom.times(&own).times(&others) } }
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        let [a, b] = [(self, other), (other, self)].map(|(a, b)| Self::new(a.top.clone(), b.bottom.clone()));
        Self { top: a.top.times(&b.top), bottom: a.bottom.times(&b.bottom) }
    }

    /// The product with −1.
    pub fn negated(&self) -> Self {
        Self { top: self.top.negated(), bottom: self.bottom.clone() }
    }

    /// Its reciprocal, unless it is zero.
    pub fn recip(&self) -> Option<Self> {
        let signed = |part: &Bivariate| if self.top.is_negative() { part.negated() } else { part.clone() };
        (!self.top.is_zero()).then(|| Self { top: signed(&self.bottom), bottom: signed(&self.top) })
    }

    /// Its value at a point, unless that is a pole. The fraction is not in lowest terms.
    pub fn at(&self, x: &Rational, n: i64) -> Option<Rational> {
        let ([above, below], degree) =
            ([x.numer(), x.denom()].map(from_big), self.top.degree().max(self.bottom.degree()));
        let [top, bottom] = [&self.top, &self.bottom].map(|part| {
            let (part, mut sum, mut power) = (part.at_member(&n.into()), IBig::ZERO, IBig::ONE);
            for place in (0..=degree).rev() {
                sum = sum * &above + part.coefficients().get(place).unwrap_or(&IBig::ZERO) * &power;
                power *= &below;
            }
            sum
        });
        (!bottom.is_zero()).then(|| {
            Rational::new_raw(to_big(&(top * bottom.signum())), to_big(&(&bottom * bottom.signum())))
        })
    }
}
