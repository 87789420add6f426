//! Counts the roots of a quotient between a number of a field and 1, by Sturm's theorem.

use super::resultant::resultant;
use super::{Bivariate, Element, Field, Quotient, Ring};
use crate::Fault;
use crate::error::Outcome;

impl Element<'_> {
    /// If it is a root of the function, the number of distinct roots that lie strictly between it and 1. It must be
    /// below 1. Like a sign, the answer holds at every n of the span, which this may narrow.
    pub fn roots_above(&self, function: &Quotient) -> Outcome<Option<usize>> {
        let (field, top) = (self.field(), function.top());
        if top.degree() == 0 {
            return Ok(None);
        }
        // At no n may the top lose its degree, or share a root with the bottom.
        let [_, bottom] = function.bottom().pseudo_divide(top);
        if is_zero(field, top.leading().times(&resultant(top, &bottom)))? {
            return Err(Fault::NoField);
        }
        let chain = chain(field, top.squarefree())?;
        if self.substituted_in(&chain[0]).sign()?.is_ne() {
            return Ok(None);
        }
        let one = field.whole(1);
        let at_one = usize::from(one.substituted_in(&chain[0]).sign()?.is_eq());
        Ok(changes_of_sign(&chain, self)?.checked_sub(changes_of_sign(&chain, &one)? + at_one))
    }
}

fn is_zero(field: &Field, in_n: super::Univariate) -> Outcome<bool> {
    Ok(field.sign(&Bivariate::constant(in_n))?.is_eq())
}

/// After the polynomial and its derivative, each is a negative multiple of the remainder of the two before it.
fn chain(field: &Field, polynomial: Bivariate) -> Outcome<Vec<Bivariate>> {
    let mut chain = vec![polynomial.clone(), polynomial.derivative()];
    while let [.., before, last] = &chain[..]
        && last.degree() > 0
    {
        let [_, remainder] = before.pseudo_divide(last);
        // It is the true remainder times a power of the leading coefficient.
        let factor =
            last.leading().power((before.degree() - last.degree() + 1) % 2).times(&remainder.content());
        if is_zero(field, remainder.leading())? {
            return Err(Fault::NoField);
        }
        let is_positive = field.sign(&Bivariate::constant(factor))?.is_gt();
        chain.push(if is_positive { remainder.primitive().negated() } else { remainder.primitive() });
    }
    Ok(chain)
}

fn changes_of_sign(chain: &[Bivariate], point: &Element) -> Outcome<usize> {
    let mut signs =
        chain.iter().map(|member| point.substituted_in(member).sign()).collect::<Outcome<Vec<_>>>()?;
    signs.retain(|sign| sign.is_ne());
    Ok(signs.windows(2).filter(|pair| pair[0] != pair[1]).count())
}
