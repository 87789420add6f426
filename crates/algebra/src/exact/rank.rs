//! Tells which root of a function a number is, counted down from 1.
//!
//! Let G have the function's roots and 1, each once. Between two roots of G's leading coefficient and discriminant, its
//! real roots keep their order, and a number that is one of them stays the same one. So its rank, like a sign, needs to
//! be taken only next to those.

use dashu_int::IBig;

use super::{Bivariate, Element, Quotient, Ring, Root, Univariate, from_big};
use crate::Rational;
use crate::error::Outcome;

impl Element<'_> {
    /// If it is a root of the function, the number of distinct roots that lie strictly between it and 1. It must be
    /// below 1. Like a sign, the answer holds at every n of the span, which this may narrow.
    pub fn roots_above(&self, function: &Quotient) -> Outcome<Option<usize>> {
        let (field, top) = (self.field(), function.top());
        if top.degree() == 0 || self.substituted_in(top).sign()?.is_ne() {
            return Ok(None);
        }
        let simple = top.times(&Bivariate::variable().minus(&Ring::one())).squarefree();
        // At no n may the top lose its degree, or share a root with the bottom.
        let [_, bottom] = function.bottom().pseudo_divide(top);
        let factors =
            [top.leading(), field.resultant(top, &bottom)?, field.resultant(&simple, &simple.derivative())?];
        let critical = factors.iter().fold(Univariate::one(), |product, factor| product.times(factor));
        field.decide(&critical, |n, x| self.rank_at(n, x, &simple.at_member(n))).map(Some)
    }

    /// The roots of a polynomial that lie between two of them: this number at one member, and 1.
    fn rank_at(&self, n: &IBig, x: &mut Root, polynomial: &Univariate) -> Option<usize> {
        let bounds: Vec<_> = polynomial.roots().map(|mut root| root.bounds(0)).collect();
        // One fraction lies between each two roots, and is no root itself.
        let fences =
            bounds.windows(2).map(|pair| (&pair[0][0] + &pair[1][1]) / Rational::from_integer(2.into()));
        let [top, bottom] = [self.quotient().top(), self.quotient().bottom()].map(|part| part.at_member(n));
        let (of_bottom, mut between) = (x.sign(&bottom, usize::MAX)?, 0usize);
        for fence in fences.filter(|fence| fence.numer() < fence.denom()) {
            let [above, below] = [fence.numer(), fence.denom()].map(|part| Univariate::whole(from_big(part)));
            between += usize::from(
                x.sign(&bottom.times(&above).minus(&top.times(&below)), usize::MAX)? == of_bottom,
            );
        }
        between.checked_sub(1)
    }
}
