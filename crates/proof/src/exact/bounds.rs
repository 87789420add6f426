//! Proves a certificate's two bounds with no rounding, and rechecks them.

use fdc_graph::Network;
use fdc_problem::decimal::text;
use fdc_problem::{Evidence, Rational, Statement};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::lower::Bound;
use super::{Blocks, float_above, float_below};
use crate::finding::Finding;
use crate::{Bounds, Certificate, Check, Error, Fits, Validity};

/// A check is not begun if it is estimated to take more seconds than this. `solve` writes none so slow.
const LONGEST: f64 = 3600.0;
/// What doubles leave undecided is settled if that is estimated to take fewer seconds than this.
const CHEAP: f64 = 5.0;
/// Reading a certificate and proving its lower bound take about this many seconds for each byte.
const BYTE_SECONDS: f64 = 2e-6;
/// A sum of irrational roots is irrational, so enough bits tell it from any claim. These are tried in turn.
const ROOT_BITS: [u64; 6] = [1 << 6, 1 << 8, 1 << 10, 1 << 12, 1 << 14, 1 << 16];

impl Certificate<Rational> {
    /// Proves the bound that the evidence gives, rounded outwards to so many decimals, and that the weights reach this
    /// SLEM or this λ₂. It gives `None` if they do not, or if W has an eigenvalue under the statement's least.
    pub fn prove_exactly(
        network: &Network,
        statement: &Statement<Rational>,
        evidence: Evidence<Rational>,
        reached: Rational,
        places: u32,
    ) -> Result<Option<Self>, Error> {
        let mut certificate = Self::unproven(network, statement, evidence);
        certificate.version = certificate.version.max(2);
        let bound = Bound::new(network, statement, &certificate.premises(network, statement)?, &certificate);
        let blocks =
            Blocks::new(network, &certificate.automorphisms, statement.masses(), &certificate.weights)?;
        if !certificate.reaches(&blocks, &reached) {
            return Ok(None);
        }
        let scale = BigInt::from(10).pow(places);
        // Coarse roots leave a margin for any other checker's.
        let gap = bound.gap(32).map(|[_, high]| (high * &scale).ceil() / scale);
        let (lower, upper) = match statement.problem().has_slem() {
            true => (slem_of(gap), reached),
            false => (reached, gap.ok_or(Error::Unbounded)?),
        };
        Ok(Some(Self { lower: Some(lower), upper: Some(upper), ..certificate }))
    }

    /// Proves that the statement is infeasible, if the evidence shows that.
    pub fn refute_exactly(
        network: &Network,
        statement: &Statement<Rational>,
        evidence: Evidence<Rational>,
    ) -> Result<Option<Self>, Error> {
        let certificate = Self::of_conflict(network, statement, evidence);
        let bound = Bound::new(network, statement, &certificate.premises(network, statement)?, &certificate);
        Ok((conflicts(network, statement, &bound) == Some(true)).then_some(certificate))
    }

    /// Whether its weights have at most this SLEM and keep its least eigenvalue, or have at least this λ₂.
    fn reaches(&self, blocks: &Blocks, figure: &Rational) -> bool {
        if !self.problem.has_slem() {
            return blocks.lie_between(Some(figure), None);
        }
        let (one, least) =
            (Rational::one(), self.min_eigenvalue().cloned().into_iter().fold(-figure, Ord::max));
        !figure.is_negative() && blocks.lie_between(Some(&(&one - figure)), Some(&(one - least)))
    }

    /// A bound on the weights that is estimated to take more than so many `seconds` is left open.
    fn compare(&self, seconds: f64, fits: Fits) -> Result<Check, Error> {
        let (network, statement) = self.subject()?;
        let bound = Bound::new(&network, &statement, &self.premises(&network, &statement)?, self);
        if self.infeasible {
            return Ok(Check::of_conflict(self, conflicts(&network, &statement, &bound)));
        }
        let ([lower, upper], has_slem) = (self.claims()?, self.problem.has_slem());
        let (by_dual, reached) = if has_slem { (lower, upper) } else { (upper, lower) };
        let blocks = Blocks::new(&network, &self.automorphisms, statement.masses(), &self.weights)?;
        let figures = [&reached].into_iter().chain(self.min_eigenvalue());
        let bits = figures.map(|figure| figure.numer().bits().max(figure.denom().bits())).fold(0, u64::max);
        let (needed, bytes) = (blocks.seconds(bits), blocks.bytes(bits));
        if needed <= seconds && !fits(bytes) {
            return Err(Error::Memory { bytes });
        }
        let (holds, claim) = ((needed <= seconds).then(|| self.reaches(&blocks, &reached)), shown(&reached));
        let or_floor =
            if self.min_eigenvalue().is_some() { ", or W has an eigenvalue under its least" } else { "" };
        let objection = match holds {
            Some(_) if has_slem => {
                format!("it claims the upper bound {claim}, and its weights' SLEM is more{or_floor}")
            }
            Some(_) => format!("it claims the lower bound {claim}, and its weights' λ₂ is less"),
            None => format!("an exact check of its weights would take {:.0} hours", needed / 3600.0),
        };
        let outwards = if has_slem { float_above } else { float_below };
        let of_weights =
            Finding { proven: (holds == Some(true)).then(|| outwards(&reached)), holds, objection };
        let findings = match has_slem {
            true => [find_lower(&by_dual, &bound), of_weights],
            false => [of_weights, find_upper(&by_dual, &bound)],
        };
        Ok(Check::of(self, findings, None))
    }
}

/// The lower bound on the SLEM that a bound on the gap gives, or that none does.
fn slem_of(gap: Option<Rational>) -> Rational {
    gap.map_or_else(Rational::zero, |gap| (Rational::one() - gap).max(Rational::zero()))
}

fn conflicts(network: &Network, statement: &Statement<Rational>, bound: &Bound) -> Option<bool> {
    let empty = statement.first_empty(network).map(|_| true);
    empty.or_else(|| ROOT_BITS.into_iter().find_map(|bits| bound.conflicts(bits)))
}

/// The finding on a lower bound on the SLEM.
fn find_lower(claim: &Rational, bound: &Bound) -> Finding {
    let enclosure = |bits| {
        bound.gap(bits).map_or_else(Default::default, |[low, high]| [high, low].map(Some).map(slem_of))
    };
    let deciding = ROOT_BITS.into_iter().map(enclosure).find(|[low, high]| claim <= low || claim > high);
    let holds = deciding.as_ref().map(|[low, _]| claim <= low);
    let [proven, _] = deciding.unwrap_or_else(|| enclosure(ROOT_BITS[0]));
    let by = float_above(&(claim - &proven));
    let amount =
        if holds.is_some() && by > f64::MIN_POSITIVE { format!("{by:.1e}") } else { "a little".into() };
    let objection =
        format!("it claims the lower bound {}, and its numbers prove {amount} less", shown(claim));
    Finding { proven: Some(float_below(&proven)), holds, objection }
}

/// The finding on an upper bound on λ₂, which has no roots.
fn find_upper(claim: &Rational, bound: &Bound) -> Finding {
    let proven = bound.gap(ROOT_BITS[0]).map(|[_, high]| high);
    Finding {
        holds: Some(proven.as_ref().is_some_and(|proven| proven <= claim)),
        proven: proven.as_ref().map(float_above),
        objection: format!("it claims the upper bound {}, and its numbers do not prove that", shown(claim)),
    }
}

/// Checks a certificate that holds strings.
pub(crate) fn recheck(json: &str, fits: Fits) -> Result<Check, Error> {
    let certificate = Certificate::from_json(json)?;
    let check = certificate.compare(LONGEST, fits)?;
    let claims = certificate.bounds().filter(|_| check.validity == Validity::Valid);
    Ok(Check {
        digits: claims.map(|[lower, upper]| Bounds { lower: text(&lower), upper: text(&upper) }),
        ..check
    })
}

/// The verdict on a certificate in doubles, where it is cheap and is not `Undecided` again.
pub(crate) fn settle(json: &str, fits: Fits) -> Option<Check> {
    let small = json.len() as f64 * BYTE_SECONDS < CHEAP;
    let check = small.then(|| Certificate::from_json(json)?.compare(CHEAP, fits))?.ok()?;
    (check.validity != Validity::Undecided).then_some(check)
}

/// A claim as it was most likely written.
fn shown(claim: &Rational) -> String {
    let double = float_below(claim);
    if double == float_above(claim) { format!("{double:?}") } else { text(claim) }
}
