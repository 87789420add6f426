//! Rechecks a certificate's claims with no rounding.

use fdc_graph::Network;

use super::lower::{Bound, Enclosure};
use super::{Blocks, Certificate, Rational, float_above, float_below, text};
use crate::check::subject;
use crate::{Check, Error, Fits, Validity};

/// A check is not begun if it is estimated to take more seconds than this. `solve` writes none so slow.
const LONGEST: f64 = 3600.0;
/// What doubles leave undecided is settled if that is estimated to take fewer seconds than this.
const CHEAP: f64 = 5.0;
/// A sum of irrational roots is irrational, so enough bits tell it from any claim. These are the most tried.
const FINEST_ROOTS: u64 = 1 << 16;

/// Checks a certificate that holds strings.
pub(crate) fn check(json: &str, fits: Fits) -> Result<Check, Error> {
    let certificate = Certificate::from_json(json)?;
    let check = certificate.compare(LONGEST, fits)?;
    Ok(Check { digits: (check.validity == Validity::Valid).then(|| certificate.bounds()), ..check })
}

/// The verdict on a certificate in doubles, where it is cheap and is not `Undecided` again.
pub(crate) fn settle(json: &str, fits: Fits) -> Option<Check> {
    // Reading and the lower bound take about this long for each byte.
    let small = json.len() as f64 * 2e-6 < CHEAP;
    let check = small.then(|| Certificate::from_json(json)?.compare(CHEAP, fits))?.ok()?;
    (check.validity != Validity::Undecided).then_some(check)
}

impl Certificate {
    fn compare(&self, seconds: f64, fits: Fits) -> Result<Check, Error> {
        let network = Network::new(self.nodes.clone(), &self.edges)
            .map_err(|error| Error::Malformed(error.to_string()))?;
        let evidence = &self.evidence;
        let orbits = evidence.validate(&network)?;
        let bound = deciding(&Bound::new(&network, &orbits, evidence, self.penalty), &self.lower);
        let blocks = Blocks::new(&network, &evidence.automorphisms, &evidence.masses, &evidence.weights)?;
        let bits = self.upper.numer().bits().max(self.upper.denom().bits());
        let (needed, bytes) = (blocks.seconds(bits), blocks.bytes(bits));
        if needed <= seconds && !fits(bytes) {
            return Err(Error::Memory { bytes });
        }
        let upper_holds = (needed <= seconds).then(|| blocks.slem_is_at_most(&self.upper));
        let objection = self.objection(&bound, upper_holds, needed);
        Ok(Check {
            validity: objection.as_ref().map_or(Validity::Valid, |objection| objection.validity),
            lower: Some(float_below(&bound.low)),
            upper: (upper_holds == Some(true)).then(|| float_above(&self.upper)),
            digits: None,
            subject: Some(subject(evidence.problem, &network, evidence.uneven_masses(), &evidence.pinned)),
            reason: objection.map(|objection| objection.reason),
        })
    }

    /// `upper_holds` is `None` if deciding it would take too many `seconds`.
    fn objection(&self, bound: &Enclosure, upper_holds: Option<bool>, seconds: f64) -> Option<Objection> {
        let lower = || {
            let by = float_above(&(&self.lower - &bound.low));
            let amount = if by > f64::MIN_POSITIVE { format!("{by:.1e}") } else { "a little".into() };
            format!("it claims the lower bound {}, and its numbers prove {amount} less", shown(&self.lower))
        };
        let upper =
            || format!("it claims the upper bound {}, and its weights' SLEM is more", shown(&self.upper));
        let slow = || format!("an exact check of its upper bound would take {:.0} hours", seconds / 3600.0);
        let (validity, reason) = match upper_holds {
            _ if self.lower > bound.high => (Validity::Invalid, lower()),
            Some(false) => (Validity::Invalid, upper()),
            _ if self.lower > bound.low => (Validity::Undecided, lower()),
            None => (Validity::Undecided, slow()),
            Some(true) => return None,
        };
        Some(Objection { validity, reason })
    }
}

/// Why a certificate is not valid.
struct Objection {
    validity: Validity,
    reason: String,
}

/// An enclosure that has the claim on one side, unless none of the finest roots has.
fn deciding(bound: &Bound, claim: &Rational) -> Enclosure {
    let mut bits = 64;
    loop {
        let enclosure = bound.enclosure(bits);
        if *claim <= enclosure.low || *claim > enclosure.high || bits >= FINEST_ROOTS {
            return enclosure;
        }
        bits *= 4;
    }
}

/// A claim as it was most likely written.
fn shown(claim: &Rational) -> String {
    let double = float_below(claim);
    if double == float_above(claim) { format!("{double:?}") } else { text(claim) }
}
