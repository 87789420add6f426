//! Eliminates x from two polynomials, by Collins's sequence of subresultants.

use super::{Polynomial, Ring};

/// An r in the ring of the coefficients, with r = u·q + v·p for some polynomials u and v. So p and q have no common
/// root where r is not zero. It is zero if they have a common factor. The degree of q must be below that of p.
pub(super) fn resultant<R: Ring>(p: &Polynomial<R>, q: &Polynomial<R>) -> R {
    eliminate(p, q, Polynomial::default()).0
}

/// That r, and its u.
pub(super) fn resultant_and_cofactor<R: Ring>(p: &Polynomial<R>, q: &Polynomial<R>) -> (R, Polynomial<R>) {
    eliminate(p, q, Polynomial::one())
}

/// Each member of the sequence carries its u, times `unit`. A unit of zero saves that work.
fn eliminate<R: Ring>(p: &Polynomial<R>, q: &Polynomial<R>, unit: Polynomial<R>) -> (R, Polynomial<R>) {
    let (mut before, mut last) = ([p.clone(), Polynomial::default()], [q.clone(), unit]);
    let (mut g, mut h) = (R::one(), R::one());
    while last[0].degree() > 0 {
        let (drop, leading) = (before[0].degree() - last[0].degree(), last[0].leading());
        let [quotient, remainder] = before[0].pseudo_divide(&last[0]);
        let scaled = before[1].times(&Polynomial::constant(leading.power(drop + 1)));
        let divisor = g.times(&h.power(drop));
        let next = [remainder, scaled.minus(&quotient.times(&last[1]))]
            .map(|part| part.map(|a| a.divided(&divisor)));
        h = leading.power(drop).divided(&h.power(drop - 1));
        (g, before, last) = (leading, last, next);
    }
    let [resultant, cofactor] = last;
    (resultant.leading(), cofactor)
}
