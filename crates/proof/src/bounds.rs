//! Proves a certificate's two bounds in doubles, and rechecks them.

use fdc_graph::Network;
use fdc_problem::{Evidence, Statement, share};

use crate::certificate::Penalty;
use crate::finding::Finding;
use crate::interval::Interval;
use crate::lower::Dual;
use crate::{Blocks, Certificate, Check, Error, Fits, Slem};

/// Masses whose greatest is of this size are checked as they stand.
const ORDINARY: std::ops::Range<f64> = 1e-9..1e9;

impl Certificate<f64> {
    /// Proves what the evidence can, for a bracket that need be no narrower than `width`. It also
    /// gives the SLEM of the weights. The network must have the statement's masses.
    ///
    /// Each claim is one rounding bound weaker than what was proven, so that a check with other vector instructions or
    /// threads proves it too. Version 1 is kept where it proves the width, or nearly all that version 2 does, since
    /// other checkers may know no other.
    pub fn prove(
        network: &Network,
        statement: &Statement<f64>,
        evidence: Evidence<f64>,
        width: f64,
        fits: Fits,
    ) -> Result<(Self, Slem), Error> {
        // The factors take the most memory, so they are gone before the graph is copied into the certificate.
        let slem = Blocks::new(network, &evidence.automorphisms, &evidence.weights)?
            .slem_within(share::PROOF * width, fits)?;
        let certificate = Self::unproven(network, statement, evidence);
        let dual = Dual::new(network, statement, &certificate.premises(network, statement)?, &certificate);
        let upper = slem.upper + slem.rounding;
        let claim = |Interval { low, high }| (low - (high - low)).max(0.0);
        let [plain, tight] = [Penalty::Entries, Penalty::Rows].map(|penalty| claim(dual.bound(penalty)));
        let keeps_plain = upper - plain <= width
            || (upper - tight > width && tight - plain <= share::PROOF * (upper - tight));
        let version = certificate.version.max(if keeps_plain { 1 } else { 2 });
        Ok((Self { version, lower: if version == 1 { plain } else { tight }, upper, ..certificate }, slem))
    }
}

/// Proves the bounds again, and compares them with the claims.
pub(crate) fn recheck(certificate: Certificate<f64>, fits: Fits) -> Result<Check, Error> {
    let certificate = rescaled(certificate);
    let (network, statement) = certificate.subject()?;
    let orbits = certificate.premises(&network, &statement)?;
    let network = network.with_masses(statement.masses().to_vec())?;
    let bound = Dual::new(&network, &statement, &orbits, &certificate).bound(certificate.penalty());
    let Certificate { lower, upper, .. } = certificate;
    let blocks = Blocks::new(&network, &certificate.automorphisms, &certificate.weights)?;
    let mut slem = blocks.slem_within(share::PROOF * (upper - lower).max(0.0), fits)?;
    if (slem.lower..slem.upper).contains(&upper) {
        // The usual margin is generous, so a tight claim gets an attempt of its own.
        let sharper = blocks.slem_within((upper - slem.value).max(0.0) / 8.0, fits)?;
        (slem.lower, slem.upper) = (slem.lower.max(sharper.lower), slem.upper.min(sharper.upper));
    }
    let of_lower = Finding {
        proven: Some(bound.low),
        holds: (lower <= bound.low || lower > bound.high).then_some(lower <= bound.low),
        objection: format!("it claims the lower bound {lower:?}, and its numbers prove {:?}", bound.low),
    };
    let of_upper = Finding {
        proven: Some(slem.upper),
        holds: (slem.upper <= upper || upper < slem.lower).then_some(slem.upper <= upper),
        objection: format!("it claims the upper bound {upper:?}, and its weights prove {:?}", slem.upper),
    };
    Ok(Check::of(&certificate, [of_lower, of_upper]))
}

/// Masses and weights that are scaled alike give the same W and the same bounds. So they are brought near 1 by a power
/// of two, where that rounds none of them.
fn rescaled(mut certificate: Certificate<f64>) -> Certificate<f64> {
    let Certificate { masses: Some(masses), weights, .. } = &mut certificate else { return certificate };
    let unit = 2f64.powi(masses.iter().copied().fold(f64::MIN_POSITIVE, f64::max).log2().floor() as i32);
    if !ORDINARY.contains(&unit)
        && masses.iter().chain(&*weights).all(|number| number / unit * unit == *number)
    {
        masses.iter_mut().chain(weights).for_each(|number| *number /= unit);
    }
    certificate
}
