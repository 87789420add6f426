//! Proves that a claim is false at one member. A search that fails proves nothing, so this is a proof of its own.
//!
//! Most false claims are seen from brackets, which need no field: any dual bounds the optimum, once its stretches are
//! paid for. The others are set against the exact optimum.

use fdc_algebra::exact::{Element, Exact};
use fdc_algebra::{Fault, Outcome, Real, to_places};
use fdc_analytic::file::Form;
use fdc_problem::{Rational, Witness};
use num_traits::{One, Signed};

use super::case::Setting;
use super::flaw::{Flaw, require};
use super::optimal::Checker;

/// The scan for a root passes over those that are closer to 1 than 10 to minus this.
const SCANNED_PLACES: u32 = 14;

/// The values of a member's claims, between proven bounds.
pub struct Claimed {
    /// The optimum, if one is claimed.
    pub optimum: Option<Real>,
    /// Bounds on all the weights that are claimed for each orbit, if there are any.
    pub weights: Vec<Option<[Rational; 2]>>,
}

impl Setting {
    /// Works out the claims, for a member whose optimum is at most `upper`. The inner error shows that they are false.
    pub fn claimed(&self, upper: &Rational, places: u32) -> Result<Result<Claimed, String>, Flaw> {
        let (n, optimum) = (self.field.member().unwrap_or_default(), self.instance.optima.first());
        let is_scanned = optimum.is_some_and(|(form, _)| *form != Form::Slem);
        let gap = (Rational::one() - upper) * num_bigint::BigInt::from(10).pow(SCANNED_PLACES);
        require(!is_scanned || gap > Rational::one(), "the optimum is too near to 1")?;
        let values = to_places(places, |reals| {
            let optimum = match optimum.map(|(form, formula)| form.value(formula, &[n], reals)).transpose()? {
                Some(None) => return Ok(Err("the root that is claimed does not exist".into())),
                optimum => optimum.flatten(),
            };
            let mut weights: Vec<Option<[Rational; 2]>> = vec![None; self.instance.reduced.sizes.len()];
            for (piece, weight) in self.instance.claims() {
                let value = weight.value(reals, |variable| {
                    optimum.clone().filter(|_| variable == 1).unwrap_or(Real::whole(n))
                })?;
                let ([low, high], hull) = (value.bounds(), &mut weights[piece.orbit]);
                let [least, most] = hull.take().unwrap_or_else(|| value.bounds());
                *hull = Some([low.min(least), high.max(most)]);
            }
            Ok(Ok(Claimed { optimum, weights }))
        });
        match values.map_err(Fault::from) {
            Err(fault @ (Fault::DivisionByZero | Fault::NegativeRoot)) => {
                Ok(Err(format!("a formula has no value: {fault}")))
            }
            values => Ok(values?),
        }
    }

    /// Whether all weights between the claimed bounds break a limit.
    pub fn breaks_limits(&self, Claimed { weights, .. }: &Claimed) -> Result<bool, Flaw> {
        let reduced = self.instance.reduced.try_map(|value| value.fraction().ok_or(Fault::Transcendental))?;
        let end = |orbit: usize, end: usize| weights[orbit].as_ref().map(|weight| weight[end].clone());
        let is_low = |(orbit, floor): (usize, &Option<Rational>)| {
            end(orbit, 1).zip(floor.clone()).is_some_and(|(high, floor)| high < floor)
        };
        let is_overfull = |load: &fdc_problem::Load<Rational>| {
            let least = load
                .edges
                .iter()
                .map(|(orbit, count)| Some(end(*orbit, 0).or(reduced.floors[*orbit].clone())? * count));
            least
                .sum::<Option<Rational>>()
                .zip(load.limit.as_ref())
                .is_some_and(|(least, limit)| least > *limit)
        };
        Ok(reduced.floors.iter().enumerate().any(is_low) || reduced.loads.iter().any(is_overfull))
    }

    /// Sets the claims against a witness of the true optimum. It says why they are false, if that shows.
    pub fn contradiction(&self, witness: &Witness<String>) -> Result<Option<&'static str>, Flaw> {
        self.in_field(witness, |checker, witness| {
            checker.prove(witness)?;
            let (exact, s) = (Exact { field: checker.field, radicals: &witness.radicals }, &witness.slem);
            if !self.is_optimum(&exact, s)? {
                return Ok(Some("the claimed optimum is not the true one"));
            }
            let Some(formulas) = self.instance.weights().into_iter().collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            let weights =
                formulas.iter().map(|weight| exact.value(weight, s)).collect::<Result<Vec<_>, _>>()?;
            for (piece, weight) in self.instance.claims() {
                require(
                    (exact.value(weight, s)? - &weights[piece.orbit]).is_zero(),
                    "an orbit has two weights",
                )?;
            }
            if !checker.keeps_limits(&weights)? {
                return Ok(Some("the weights break a limit"));
            }
            Ok((!checker.reaches(&weights, s)?).then_some("the weights are slower than the optimum"))
        })
    }
}

/// From a witness in fractions that need not be exact: a lower bound on the SLEM of all allowed weights that keep the
/// `held` ones, and an upper bound on the optimum if the witness's weights give one.
pub fn bracket(
    setting: &Setting,
    witness: &Witness<String>,
    held: &[Option<[Rational; 2]>],
) -> Result<(Rational, Option<Rational>), Flaw> {
    setting.in_field(witness, |checker, witness| {
        checker.check_shape(witness)?;
        require(checker.is_dual(witness)?, "the dual is not semidefinite")?;
        let is_reached =
            checker.keeps_limits(&witness.weights)? && checker.reaches(&witness.weights, &witness.slem)?;
        Ok((checker.lower_bound(witness, held)?, is_reached.then(|| fraction(&witness.slem)).transpose()?))
    })
}

fn fraction(value: &Element) -> Outcome<Rational> {
    value.quotient().fraction().ok_or(Fault::Transcendental)
}

impl<'f> Checker<'f> {
    /// In the terms of `optimal.rs`, s′ ≥ s − (Λ(w, s) + Σ r·(w′ − w))/T. While s′ ≤ 1, no weight is larger in size than
    /// the largest mass.
    fn lower_bound(
        &self,
        witness: &Witness<Element<'f>>,
        held: &[Option<[Rational; 2]>],
    ) -> Result<Rational, Flaw> {
        let Witness { slem, weights, duals, prices, .. } = witness;
        let (mut gap, mut total) =
            (self.dot(&Vec::from_iter(self.rooms(weights)), prices), self.field.whole(0));
        for ((block, sign), dual) in self.reduced.sides().zip(duals) {
            let side = self.side(block, sign, weights, slem)?;
            for (k, (vector, row)) in dual.vectors.iter().zip(&dual.matrix).enumerate() {
                require(row[..k].iter().all(Element::is_zero), "the dual is not a sum of squares")?;
                gap = gap
                    + self.dot(&Vec::from_iter(side.iter().map(|row| self.dot(row, vector))), vector)
                        * &row[k];
            }
            total = total
                + self.sum(
                    block.masses.iter().enumerate().map(|(cell, mass)| self.form(dual, [cell; 2], 0) * mass),
                );
        }
        let masses =
            self.reduced.loads.iter().map(|load| fraction(&load.mass)).collect::<Outcome<Vec<_>>>()?;
        let (largest, mut gap) = (masses.into_iter().max().unwrap_or_default(), fraction(&gap)?);
        for (orbit, stretch) in self.stretches(witness).iter().enumerate() {
            let least = self.reduced.floors[orbit].as_ref().map_or(Ok(-&largest), fraction)?;
            let (stretch, ends) =
                (fraction(stretch)?, held[orbit].clone().unwrap_or([least, largest.clone()]));
            gap += (&ends[usize::from(stretch.is_positive())] - fraction(&weights[orbit])?) * stretch;
        }
        Ok((fraction(slem)? - gap * fraction(&total.recip()?)?).min(Rational::one()))
    }
}
