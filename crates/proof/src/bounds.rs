//! Proves a certificate's two bounds in doubles, and rechecks them.

use fdc_graph::Network;
use fdc_problem::{Evidence, Statement, share};

use crate::certificate::Penalty;
use crate::finding::Finding;
use crate::interval::Interval;
use crate::lower::Dual;
use crate::{Blocks, Certificate, Check, Ends, Error, Fits, Slem, conflict};

/// Masses whose greatest is of this size are checked as they stand.
const ORDINARY: std::ops::Range<f64> = 1e-9..1e9;

impl Certificate<f64> {
    /// Proves what the evidence can, for a bracket of scores that need be no narrower than `width`. It also gives the
    /// ends of the weights' spectrum, in the statement's unit. The network must have the statement's masses.
    ///
    /// Each claim is one rounding bound weaker than what was proven, so that a check with other vector instructions or
    /// threads proves it too. Version 1 is kept where it proves the width, or nearly all that version 2 does, since
    /// other checkers may know no other.
    ///
    /// If W is not proven to keep the statement's least eigenvalue, the certificate holds the one that is proven. If the
    /// factors do not fit in memory, the weights are kept with a rough bound.
    pub fn prove(
        network: &Network,
        statement: &Statement<f64>,
        mut evidence: Evidence<f64>,
        width: f64,
        fits: Fits,
    ) -> Result<(Self, Ends), Error> {
        // The factors take the most memory, so they are gone before the graph is copied into the certificate.
        let blocks = Blocks::scored(network, statement, &evidence.automorphisms, &evidence.weights)?;
        let ends = match blocks.ends_within(share::PROOF * width, fits) {
            Err(Error::Memory { .. }) => blocks.rough_ends(),
            ends => ends?,
        };
        drop(blocks);
        let eased = statement.admitting_eigenvalue(network, -(ends.fast.upper + ends.fast.rounding));
        let (statement, score) = (eased.as_ref().unwrap_or(statement), ends.score());
        if !statement.problem().has_slem() && evidence.slow[0].is_empty() {
            // λ₂ has no bound that goes without saying, but any vector gives one.
            evidence.slow.iter_mut().enumerate().for_each(|(node, row)| row.push(f64::from(node == 0)));
        }
        let certificate = Self::unproven(network, statement, evidence);
        let dual = Dual::new(network, statement, &certificate.premises(network, statement)?, &certificate);
        let upper = score.upper + score.rounding;
        if !statement.problem().has_slem() {
            let (Interval { low, high }, lower) = (dual.bound(Penalty::Rows), lambda2(statement, upper).low);
            let upper =
                Some(high + (high - low)).filter(|upper| upper.is_finite()).ok_or(Error::Unbounded)?;
            return Ok((Self { lower: Some(lower), upper: Some(upper), ..certificate }, ends));
        }
        let claim = |Interval { low, high }| (low - (high - low)).max(0.0);
        let [plain, tight] = [Penalty::Entries, Penalty::Rows].map(|penalty| claim(dual.bound(penalty)));
        let keeps_plain = upper - plain <= width
            || (upper - tight > width && tight - plain <= share::PROOF * (upper - tight));
        let version = certificate.version.max(if keeps_plain { 1 } else { 2 });
        let lower = if version == 1 { plain } else { tight };
        Ok((Self { version, lower: Some(lower), upper: Some(upper), ..certificate }, ends))
    }
}

/// The λ₂ of a score. No weight is negative, so neither is that.
fn lambda2(statement: &Statement<f64>, score: f64) -> Interval {
    ((Interval::from(1.0) - score.into()) * (*statement.unit()).into()).clamp(0.0, f64::INFINITY)
}

/// Proves the bounds again, and compares them with the claims.
pub(crate) fn recheck(certificate: Certificate<f64>, fits: Fits) -> Result<Check, Error> {
    let certificate = rescaled(certificate);
    let (network, statement) = certificate.subject()?;
    let orbits = certificate.premises(&network, &statement)?;
    let network = network.with_masses(statement.masses().to_vec())?;
    let dual = Dual::new(&network, &statement, &orbits, &certificate);
    if certificate.infeasible {
        return Ok(Check::of_conflict(&certificate, conflict::holds(&network, &statement, &dual)?));
    }
    let ([lower, upper], by_dual) = (certificate.claims()?, dual.bound(certificate.penalty()));
    let ends = sharp_ends(&network, &statement, &certificate, fits)?;
    let Slem { lower: least, upper: most, .. } = ends.score();
    let [of_lower, of_upper] = match statement.problem().has_slem() {
        true => [
            at_least(lower, by_dual, "the lower bound", "numbers"),
            at_most(upper, Interval { low: least, high: most }, "the upper bound", "weights"),
        ],
        false => {
            let reached =
                Interval { low: lambda2(&statement, most).low, high: lambda2(&statement, least).high };
            [
                at_least(lower, reached, "the lower bound", "weights"),
                at_most(upper, by_dual, "the upper bound", "numbers"),
            ]
        }
    };
    let eigenvalue = Interval { low: -ends.fast.upper, high: -ends.fast.lower };
    let of_floor = certificate
        .min_eigenvalue()
        .map(|&least| at_least(least, eigenvalue, "the least eigenvalue", "weights"));
    Ok(Check::of(&certificate, [of_lower, of_upper], of_floor))
}

/// The usual margin is generous, so a tight claim gets an attempt of its own.
fn sharp_ends(
    network: &Network,
    statement: &Statement<f64>,
    certificate: &Certificate<f64>,
    fits: Fits,
) -> Result<Ends, Error> {
    let [lower, upper] = certificate.scores(statement);
    let blocks = Blocks::scored(network, statement, &certificate.automorphisms, &certificate.weights)?;
    let ends = blocks.ends_within(share::PROOF * (upper - lower).max(0.0), fits)?;
    let claims = [(ends.score(), Some(upper)), (ends.fast, certificate.min_eigenvalue().map(|least| -least))];
    let room = |(found, claim): (Slem, Option<f64>)| {
        claim
            .filter(|claim| (found.lower..found.upper).contains(claim))
            .map(|claim| (claim - found.value).max(0.0))
    };
    match claims.into_iter().filter_map(room).reduce(f64::min) {
        Some(room) => Ok(ends.meet(blocks.ends_within(room / 8.0, fits)?)),
        None => Ok(ends),
    }
}

/// The finding on a claim that the number in this interval is at least so much.
fn at_least(claim: f64, Interval { low, high }: Interval, what: &str, proof: &str) -> Finding {
    Finding {
        proven: Some(low),
        holds: (claim <= low || claim > high).then_some(claim <= low),
        objection: format!("it claims {what} {claim:?}, and its {proof} prove {low:?}"),
    }
}

fn at_most(claim: f64, Interval { low, high }: Interval, what: &str, proof: &str) -> Finding {
    Finding {
        proven: Some(high).filter(|high| high.is_finite()),
        holds: (high <= claim || claim < low).then_some(high <= claim),
        objection: format!("it claims {what} {claim:?}, and its {proof} prove {high:?}"),
    }
}

/// Masses and weights that are scaled alike give the same W and the same bounds. So they are brought near 1 by a power
/// of two, where that rounds none of them, and no limit is at their scale.
fn rescaled(mut certificate: Certificate<f64>) -> Certificate<f64> {
    let Certificate { masses: Some(masses), weights, limits: None, .. } = &mut certificate else {
        return certificate;
    };
    let unit = 2f64.powi(masses.iter().copied().fold(f64::MIN_POSITIVE, f64::max).log2().floor() as i32);
    if !ORDINARY.contains(&unit)
        && masses.iter().chain(&*weights).all(|number| number / unit * unit == *number)
    {
        masses.iter_mut().chain(weights).for_each(|number| *number /= unit);
    }
    certificate
}
