//! The numbers of a [`Field`].
//!
//! Each is a quotient whose bottom is not zero at any n of the span, so that it has a value at each. On a stretch of
//! members it is never reduced by p, which would swell its coefficients. At one member it is, and its bottom is whole.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Bivariate, Field, Quotient, Ring, Univariate};
use crate::Fault;
use crate::error::Outcome;

/// In a field of a higher degree, a quotient is nearly always shorter than the polynomial that equals it.
const LOW_DEGREE: usize = 3;

/// A number of a field.
#[derive(Clone)]
pub struct Element<'f> {
    field: &'f Field,
    value: Quotient,
}

impl Field {
    /// A whole number.
    pub fn whole(&self, value: i64) -> Element<'_> {
        self.element(value.into())
    }

    /// The parameter, as a polynomial. At one member it is a constant.
    pub fn parameter(&self) -> Univariate {
        self.member.map_or_else(Univariate::variable, |n| Univariate::whole(n.into()))
    }

    /// The number that a quotient is. It fails if the bottom is zero.
    pub fn number(&self, value: &Quotient) -> Outcome<Element<'_>> {
        self.go_on()?;
        Ok(self.polynomial(value.top()) * self.polynomial(value.bottom()).recip()?)
    }

    /// The number that a polynomial is. Where x is a quotient in n alone, that takes its place.
    pub fn polynomial(&self, value: &Bivariate) -> Element<'_> {
        let value = self.specialised(value);
        let [constant, leading] = self.modulus.coefficients() else { return self.element(value.into()) };
        let [top, bottom] = [constant.negated(), leading.clone()].map(Bivariate::constant);
        self.element(Quotient::new(top, bottom)).substituted_in(&value)
    }

    fn element(&self, value: Quotient) -> Element<'_> {
        let is_reduced = self.member.is_none() || value.top().degree() < self.modulus.degree();
        Element {
            field: self,
            value: if is_reduced { value } else { self.reduced(value.top(), value.bottom()) },
        }
    }

    /// A quotient whose top has been reduced by p.
    fn reduced(&self, top: &Bivariate, bottom: &Bivariate) -> Quotient {
        let excess = (top.degree() + 1).saturating_sub(self.modulus.degree());
        Quotient::new(
            self.remainder(top),
            bottom.times(&Bivariate::constant(self.modulus.leading().power(excess))),
        )
    }

    /// The same number with no x in its bottom, and its top reduced by p.
    fn rationalised(&self, value: &Quotient) -> Outcome<Quotient> {
        let recip = self.reduced(value.bottom(), value.top()).recip().ok_or(Fault::DivisionByZero)?;
        let (norm, cofactor) = self.eliminate(&self.modulus, recip.bottom(), Ring::one())?;
        let norm = Some(Bivariate::constant(norm)).filter(|norm| !norm.is_zero()).ok_or(Fault::NoField)?;
        Ok(self.reduced(&recip.top().times(&cofactor), &norm))
    }
}

impl<'f> Element<'f> {
    /// Its field.
    pub fn field(&self) -> &'f Field {
        self.field
    }

    /// It as a quotient in x and n.
    pub fn quotient(&self) -> &Quotient {
        &self.value
    }

    /// Whether p divides it, so that it is zero at every n. One that p does not divide may still be zero at some.
    pub fn is_zero(&self) -> bool {
        self.field.remainder(self.value.top()).is_zero()
    }

    /// Its sign at every n of the span, which this may narrow.
    pub fn sign(&self) -> Outcome<Ordering> {
        let top = self.field.sign(self.value.top())?;
        Ok(if top.is_ne() && self.field.sign(self.value.bottom())?.is_lt() { top.reverse() } else { top })
    }

    /// Its reciprocal. The span is narrowed to where there is one.
    pub fn recip(&self) -> Outcome<Self> {
        self.field.sign(self.value.top())?;
        self.formal_recip()
    }

    /// Its reciprocal, with no regard for the members at which it is zero. That serves a search, and proves nothing.
    pub fn formal_recip(&self) -> Outcome<Self> {
        self.field.go_on()?;
        let recip = self.value.recip().filter(|_| !self.is_zero()).ok_or(Fault::DivisionByZero)?;
        let is_plain = self.field.member.is_none() || !recip.has_x();
        Ok(self.field.element(if is_plain { recip } else { self.field.rationalised(&recip)? }))
    }

    /// A quotient for it that is short to write. It may have further poles, so it serves a search, and proves nothing.
    pub fn shortest(&self) -> Quotient {
        let is_worth_trying = self.value.has_x() && self.field.modulus.degree() <= LOW_DEGREE;
        let other = is_worth_trying.then(|| self.field.rationalised(&self.value).ok()).flatten();
        other.filter(|other| other.length() < self.value.length()).unwrap_or_else(|| self.value.clone())
    }

    /// The value of a polynomial, with this in place of its x.
    pub fn substituted_in(&self, polynomial: &Bivariate) -> Self {
        let step = |sum: Self, a: &Univariate| sum * self + self.field.element(a.clone().into());
        polynomial.coefficients().iter().rev().fold(self.field.whole(0), step)
    }
}

macro_rules! operators {
    ($($trait:ident, $method:ident, $combine:expr;)*) => {$(
        impl<'f, Other: Borrow<Element<'f>>> $trait<Other> for &Element<'f> {
            type Output = Element<'f>;

            fn $method(self, other: Other) -> Element<'f> {
                self.field.element($combine(&self.value, &other.borrow().value))
            }
        }

        impl<'f, Other: Borrow<Element<'f>>> $trait<Other> for Element<'f> {
            type Output = Self;

            fn $method(self, other: Other) -> Self {
                (&self).$method(other)
            }
        }
    )*};
}

operators! {
    Add, add, Quotient::plus;
    Sub, sub, |a: &Quotient, b: &Quotient| a.plus(&b.negated());
    Mul, mul, Quotient::times;
}

impl Neg for Element<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: self.value.negated(), ..self }
    }
}
