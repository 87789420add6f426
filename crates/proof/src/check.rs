//! Rechecks a certificate's claims.

use fdc_graph::Network;
use fdc_problem::share;
use serde::Serialize;

use crate::certificate::version;
use crate::lower::Dual;
use crate::{Blocks, Certificate, Error, Fits, Problem, exact};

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
    /// The claims of a valid certificate in exact numbers, with all of their digits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digits: Option<exact::Bounds>,
    /// The problem that those bounds are about: its kind, its size and any pins.
    pub subject: Option<String>,
    /// Why it is not valid.
    pub reason: Option<String>,
}

/// Checks the JSON form. Malformed numbers make it invalid; other failures are errors.
pub fn check(text: &str, fits: Fits) -> Result<Check, Error> {
    let outcome = version(text).and_then(|version| match Certificate::from_json(text) {
        Ok(certificate) => match certificate.compare(fits) {
            open @ (Ok(Check { validity: Validity::Undecided, .. }) | Err(Error::Unbounded)) => {
                exact::settle(text, fits).map_or(open, Ok)
            }
            decided => decided,
        },
        // What doubles cannot hold may be strings.
        Err(_) if version >= 2 => exact::check(text, fits),
        Err(error) => Err(error),
    });
    outcome.or_else(|error| match error {
        Error::Malformed(_) | Error::Unbounded => Ok(Check {
            validity: Validity::Invalid,
            lower: None,
            upper: None,
            digits: None,
            subject: None,
            reason: Some(error.to_string()),
        }),
        _ => Err(error),
    })
}

impl Certificate {
    /// Proves the bounds again, and compares them with the claims.
    fn compare(&self, fits: Fits) -> Result<Check, Error> {
        let network = self.network().map_err(|error| Error::Malformed(error.to_string()))?;
        let bound =
            Dual::new(&network, &self.evidence.validate(&network)?, &self.evidence).bound(self.penalty);
        let blocks = Blocks::new(&network, &self.evidence.automorphisms, &self.evidence.weights)?;
        let mut slem = blocks.slem_within(share::PROOF * (self.upper - self.lower).max(0.0), fits)?;
        if (slem.lower..slem.upper).contains(&self.upper) {
            // The usual margin is generous, so a tight claim gets an attempt of its own.
            let sharper = blocks.slem_within((self.upper - slem.value).max(0.0) / 8.0, fits)?;
            (slem.lower, slem.upper) = (slem.lower.max(sharper.lower), slem.upper.min(sharper.upper));
        }
        let upper = slem.upper;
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
            digits: None,
            subject: Some(subject(
                self.evidence.problem,
                &network,
                self.masses.as_deref(),
                &self.evidence.pinned,
            )),
            reason,
        })
    }

    fn network(&self) -> fdc_graph::Result<Network> {
        let network = Network::new(self.nodes.clone(), &self.edges)?;
        match &self.masses {
            Some(masses) => network.with_masses(masses.clone()),
            None => Ok(network),
        }
    }
}

/// What a certificate is about, in words.
pub(crate) fn subject<M>(
    problem: Problem,
    network: &Network,
    masses: Option<&[M]>,
    pinned: &[usize],
) -> String {
    let problem = if problem == Problem::Fmmc { "fmmc" } else { "fdla" };
    let pins = if pinned.is_empty() { String::new() } else { format!(", {} of them pinned", pinned.len()) };
    let masses = if masses.is_some() { " with masses" } else { "" };
    format!("{problem} on {} nodes{masses} and {} edges{pins}", network.node_count(), network.edge_count())
}
