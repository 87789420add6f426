//! Eliminates x from two polynomials, by Collins's sequence of subresultants.

use super::{Bivariate, Field, Ring, Univariate};
use crate::error::Outcome;

impl Field {
    /// A polynomial r in n, with r = u·q + v·p for some polynomials u and v. So p and q have no common root where r is
    /// not zero. It is zero if they have a common factor. The degree of q must be below that of p.
    pub(super) fn resultant(&self, p: &Bivariate, q: &Bivariate) -> Outcome<Univariate> {
        Ok(self.eliminate(p, q, Bivariate::default())?.0)
    }

    /// That r, and its u times `unit`. A unit of zero saves the work of u.
    pub(super) fn eliminate(
        &self,
        p: &Bivariate,
        q: &Bivariate,
        unit: Bivariate,
    ) -> Outcome<(Univariate, Bivariate)> {
        let (mut before, mut last) = ([p.clone(), Bivariate::default()], [q.clone(), unit]);
        let (mut g, mut h) = (Univariate::one(), Univariate::one());
        while last[0].degree() > 0 {
            self.go_on()?;
            let (drop, leading) = (before[0].degree() - last[0].degree(), last[0].leading());
            let [quotient, remainder] = before[0].pseudo_divide(&last[0]);
            let scaled = before[1].times(&Bivariate::constant(leading.power(drop + 1)));
            let divisor = g.times(&h.power(drop));
            let next = [remainder, scaled.minus(&quotient.times(&last[1]))]
                .map(|part| part.map(|a| a.divided(&divisor)));
            h = leading.power(drop).divided(&h.power(drop - 1));
            (g, before, last) = (leading, last, next);
        }
        let [resultant, cofactor] = last;
        Ok((resultant.leading(), cofactor))
    }
}
