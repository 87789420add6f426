//! Rechecks a certificate's claims.

use fdc_graph::Network;
use serde::Serialize;

use crate::{Blocks, Certificate, Error, Fits, Problem, lower};

/// What a check found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Validity {
    /// The numbers prove both bounds.
    Valid,
    /// They provably do not.
    Invalid,
    /// A claim lies within rounding error of what the numbers prove.
    Undecided,
}

/// The result of checking a certificate.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether the numbers prove the claims.
    #[serde(rename = "verdict")]
    pub validity: Validity,
    /// The lower bound that the numbers prove, unless they are malformed.
    pub lower: Option<f64>,
    /// The upper bound that the numbers prove, unless they are malformed.
    pub upper: Option<f64>,
    /// The problem that those bounds are about: its kind, its size and any pins.
    pub subject: Option<String>,
    /// Why it is not valid.
    pub reason: Option<String>,
}

/// Checks the JSON form. Malformed numbers make it invalid; other failures are errors.
pub fn check(text: &str, fits: Fits) -> Result<Check, Error> {
    let outcome = Certificate::from_json(text).and_then(|certificate| certificate.compare(fits));
    outcome.or_else(|error| match error {
        Error::Malformed(_) | Error::Unbounded => Ok(Check {
            validity: Validity::Invalid,
            lower: None,
            upper: None,
            subject: None,
            reason: Some(error.to_string()),
        }),
        _ => Err(error),
    })
}

impl Certificate {
    /// Proves the bounds again, and compares them with the claims.
    fn compare(&self, fits: Fits) -> Result<Check, Error> {
        let network = Network::new(self.nodes.clone(), &self.edges)
            .map_err(|error| Error::Malformed(error.to_string()))?;
        let orbits = self.evidence.validate(&network)?;
        let bound = lower::bound(&network, &orbits, &self.evidence);
        let blocks = Blocks::new(&network, &self.evidence.automorphisms, &self.evidence.weights)?;
        let slem = blocks.slem(fits)?;
        let mut upper = slem.upper;
        if (slem.lower..upper).contains(&self.upper) {
            // The usual margin is generous, so a tight claim gets an attempt of its own.
            upper = blocks
                .prove_at(self.upper - 1.05 * slem.rounding)
                .map_or(upper, |proof| proof.upper.min(upper));
        }
        let about_lower =
            || format!("it claims the lower bound {:?}, and its numbers prove {:?}", self.lower, bound.low);
        let about_upper =
            || format!("it claims the upper bound {:?}, and its weights prove {upper:?}", self.upper);
        let (validity, reason) = if self.lower <= bound.low && upper <= self.upper {
            (Validity::Valid, None)
        } else if self.lower > bound.high {
            (Validity::Invalid, Some(about_lower()))
        } else if self.upper < slem.lower {
            (Validity::Invalid, Some(about_upper()))
        } else {
            (Validity::Undecided, Some(if upper <= self.upper { about_lower() } else { about_upper() }))
        };
        Ok(Check {
            validity,
            lower: Some(bound.low),
            upper: Some(upper),
            subject: Some(self.subject()),
            reason,
        })
    }

    fn subject(&self) -> String {
        let problem = if self.evidence.problem == Problem::Fmmc { "fmmc" } else { "fdla" };
        let pins = match self.evidence.pinned.len() {
            0 => String::new(),
            held => format!(", {held} of them pinned"),
        };
        format!("{problem} on {} nodes and {} edges{pins}", self.nodes.len(), self.edges.len())
    }
}
