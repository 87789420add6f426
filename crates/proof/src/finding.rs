//! The verdict on a certificate, from what was found of each of its two claims.

use fdc_problem::{Number, Problem};
use serde::Serialize;

use crate::Certificate;
use crate::limits::Written;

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
    /// Whether a valid certificate proves that no weights keep its limits and converge. It then has no bounds.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub infeasible: bool,
    /// The problem of a certificate that has bounds. Under connectivity they are on λ₂.
    #[serde(skip)]
    pub problem: Option<Problem>,
    /// What those bounds are about, in words: the problem, its size, and any pins and limits.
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
    /// No allowed weights have a smaller SLEM; or some have a λ₂ of at least this.
    pub lower: String,
    /// Some allowed weights have a SLEM of at most this; or none have a larger λ₂.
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
    pub(crate) fn of<N: Number>(
        certificate: &Certificate<N>,
        findings: [Finding; 2],
        floor: Option<Finding>,
    ) -> Self {
        let first = |holds, validity| {
            findings
                .iter()
                .chain(&floor)
                .find(|finding| finding.holds == holds)
                .map(|finding| (validity, finding.objection.clone()))
        };
        let (validity, reason) =
            first(Some(false), Validity::Invalid).or(first(None, Validity::Undecided)).unzip();
        let [lower, upper] = findings.map(|finding| finding.proven);
        let subject = Some(describe(certificate));
        let validity = validity.unwrap_or(Validity::Valid);
        Self {
            validity,
            lower,
            upper,
            digits: None,
            infeasible: false,
            problem: Some(certificate.problem),
            subject,
            theorems: Vec::new(),
            reason,
        }
    }

    /// The check of a claim of infeasibility.
    pub(crate) fn of_conflict<N: Number>(certificate: &Certificate<N>, holds: Option<bool>) -> Self {
        let objection = "it claims that the limits conflict, and its numbers do not prove that";
        let validity = holds
            .map_or(Validity::Undecided, |holds| if holds { Validity::Valid } else { Validity::Invalid });
        let infeasible = validity == Validity::Valid;
        let (subject, reason) = (Some(describe(certificate)), (!infeasible).then(|| objection.into()));
        Self { infeasible, subject, reason, ..Self::without_bounds(validity, String::new()) }
    }

    /// The check of a certificate from which nothing could be proven.
    pub(crate) fn without_bounds(validity: Validity, reason: String) -> Self {
        let (lower, upper, digits, infeasible, problem, subject, theorems) = Default::default();
        Self { validity, lower, upper, digits, infeasible, problem, subject, theorems, reason: Some(reason) }
    }
}

/// What a certificate is about, in words.
fn describe<N: Number>(
    Certificate { problem, nodes, edges, masses, pinned, limits, .. }: &Certificate<N>,
) -> String {
    let pins = if pinned.is_empty() { String::new() } else { format!(", {} of them pinned", pinned.len()) };
    let masses = if masses.is_some() { " with masses" } else { "" };
    let limits: String =
        limits.iter().flat_map(Written::kinds).map(|kind| format!(", with {kind}")).collect();
    format!("{problem} on {} nodes{masses} and {} edges{pins}{limits}", nodes.len(), edges.len())
}
