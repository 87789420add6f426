//! The verdict on a certificate, from what was found of each of its two claims.

use serde::Serialize;

use crate::Certificate;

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
    pub digits: Option<Bounds>,
    /// The problem that those bounds are about: its kind, its size and any pins.
    pub subject: Option<String>,
    /// What a valid certificate of theorems proves, each in words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub theorems: Vec<String>,
    /// Why it is not valid.
    pub reason: Option<String>,
}

/// Bounds on the optimum, as exact decimals or fractions.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// No allowed weights have a smaller SLEM.
    pub lower: String,
    /// Some allowed weights have a SLEM of at most this.
    pub upper: String,
}

/// What was found of one claim.
pub(crate) struct Finding {
    /// The bound that the numbers prove.
    pub(crate) proven: Option<f64>,
    /// Whether they prove the claim. It is `None` where that could not be told.
    pub(crate) holds: Option<bool>,
    /// What to say unless they do.
    pub(crate) objection: String,
}

impl Check {
    /// A claim that fails outweighs one that is open.
    pub(crate) fn of<N>(certificate: &Certificate<N>, findings: [Finding; 2]) -> Self {
        let first = |holds, validity| {
            findings
                .iter()
                .find(|finding| finding.holds == holds)
                .map(|finding| (validity, finding.objection.clone()))
        };
        let (validity, reason) =
            first(Some(false), Validity::Invalid).or(first(None, Validity::Undecided)).unzip();
        let [lower, upper] = findings.map(|finding| finding.proven);
        let subject = Some(describe(certificate));
        let validity = validity.unwrap_or(Validity::Valid);
        Self { validity, lower, upper, digits: None, subject, theorems: Vec::new(), reason }
    }

    /// The check of a certificate from which nothing could be proven.
    pub(crate) fn without_bounds(validity: Validity, reason: String) -> Self {
        let (lower, upper, digits, subject, theorems) = Default::default();
        Self { validity, lower, upper, digits, subject, theorems, reason: Some(reason) }
    }
}

/// What a certificate is about, in words.
fn describe<N>(Certificate { problem, nodes, edges, masses, pinned, .. }: &Certificate<N>) -> String {
    let pins = if pinned.is_empty() { String::new() } else { format!(", {} of them pinned", pinned.len()) };
    let masses = if masses.is_some() { " with masses" } else { "" };
    format!("{problem} on {} nodes{masses} and {} edges{pins}", nodes.len(), edges.len())
}
