//! The certificate. It is its own JSON document, in any kind of number.

use fdc_graph::Network;
use fdc_graph::symmetry::Permutation;
use fdc_problem::{Evidence, Limits, Number, Problem, Statement};
use serde::{Deserialize, Serialize};

use crate::json::Json;
use crate::limits::Written;
use crate::{Error, theorem};

const FORMAT: &str = "fdc-certificate";
/// The newest version. Version 2 has masses, exact numbers and the penalty by rows. Version 3 has limits,
/// connectivity and infeasibility, and allows pins beside automorphisms.
const VERSION: u64 = 3;

/// A claim that the optimum of a problem lies between two bounds, or that it is infeasible, with its [`Evidence`].
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(bound = "N: Json")]
pub struct Certificate<N> {
    pub(crate) format: String,
    pub(crate) version: u64,
    pub(crate) problem: Problem,
    pub(crate) nodes: Vec<String>,
    pub(crate) edges: Vec<(usize, usize)>,
    #[serde(with = "Json", default, skip_serializing_if = "Option::is_none")]
    pub(crate) masses: Option<Vec<N>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) limits: Option<Written<N>>,
    /// It claims that no weights keep the limits and converge, and has neither weights nor bounds.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub infeasible: bool,
    /// The weights that reach one of the bounds.
    #[serde(with = "Json")]
    pub weights: Vec<N>,
    #[serde(with = "Json", default, skip_serializing_if = "Option::is_none")]
    pub(crate) lower: Option<N>,
    #[serde(with = "Json", default, skip_serializing_if = "Option::is_none")]
    pub(crate) upper: Option<N>,
    /// The slow side's vectors.
    #[serde(with = "Json")]
    pub slow: Vec<Vec<N>>,
    #[serde(with = "Json")]
    pub(crate) fast: Vec<Vec<N>>,
    #[serde(with = "Json", default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) prices: Vec<N>,
    #[serde(with = "Json", default, skip_serializing_if = "Option::is_none")]
    pub(crate) budget_price: Option<N>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) automorphisms: Vec<Permutation>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) pinned: Vec<usize>,
}

/// What bounds the free weights in the lower bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Penalty {
    /// No entry of W is larger than 1. This allows no masses.
    Entries,
    /// No row of M^½·W·M^−½ is longer than 1, and no node's weights pass its capacity. Half of each edge belongs to
    /// each of its ends.
    Rows,
}

impl<N: Number> Certificate<N> {
    /// Claims nothing yet. Its version is the oldest that can state the problem.
    pub(crate) fn unproven(network: &Network, statement: &Statement<N>, evidence: Evidence<N>) -> Self {
        let Evidence { weights, slow, fast, prices, budget_price, automorphisms } = evidence;
        let masses = (!statement.masses().iter().all(N::is_one)).then(|| statement.masses().to_vec());
        let is_newest = statement.has_limits() || (statement.has_pins() && !automorphisms.is_empty());
        let limits = statement.limits();
        Self {
            format: FORMAT.into(),
            version: if is_newest { 3 } else { 1 + u64::from(masses.is_some()) },
            problem: statement.problem(),
            nodes: network.names().map(str::to_owned).collect(),
            edges: network.edges().collect(),
            limits: (!limits.is_empty()).then(|| Written::of(limits.clone())),
            infeasible: false,
            lower: None,
            upper: None,
            budget_price: limits.budget.as_ref().map(|_| budget_price),
            pinned: statement.pins().map(|pin| pin.0).collect(),
            masses,
            weights,
            slow,
            fast,
            prices,
            automorphisms,
        }
    }

    /// Claims, without proof so far, that the statement is infeasible. There are no weights to hold the pins, so those
    /// become ranges.
    pub(crate) fn of_conflict(network: &Network, statement: &Statement<N>, evidence: Evidence<N>) -> Self {
        let mut limits: Limits<N> = statement.limits().clone();
        if statement.has_pins() {
            limits.edges = (0..network.edge_count()).map(|edge| statement.edge(edge).clone()).collect();
        }
        let evidence = Evidence { weights: Vec::new(), ..evidence };
        Self {
            infeasible: true,
            ..Self::unproven(network, &statement.bare().limited(network, limits), evidence)
        }
    }

    /// The lower and the upper bound that it claims on the SLEM, or on λ₂, unless it claims infeasibility.
    pub fn bounds(&self) -> Option<[N; 2]> {
        Some([self.lower.clone()?, self.upper.clone()?])
    }

    /// The same as scores. What is infeasible does not converge, so both are 1.
    pub fn scores(&self, statement: &Statement<N>) -> [N; 2] {
        let Some([a, b]) = self.bounds().map(|bounds| bounds.map(|bound| statement.score(bound))) else {
            return [N::one(), N::one()];
        };
        if self.problem.has_slem() { [a, b] } else { [b, a] }
    }

    /// The least eigenvalue that it allows W.
    pub fn min_eigenvalue(&self) -> Option<&N> {
        self.limits.as_ref()?.min_eigenvalue.as_ref()
    }

    /// Its evidence for the lower bound, beside other weights.
    pub fn evidence_with(&self, weights: Vec<N>) -> Evidence<N> {
        let [slow, fast] = [&self.slow, &self.fast].map(Vec::clone);
        Evidence {
            weights,
            slow,
            fast,
            prices: self.prices.clone(),
            budget_price: self.budget_price.clone().unwrap_or_default(),
            automorphisms: self.automorphisms.clone(),
        }
    }

    pub(crate) fn penalty(&self) -> Penalty {
        if self.version == 1 { Penalty::Entries } else { Penalty::Rows }
    }
}

impl<N: Json> Certificate<N> {
    /// Reads the JSON form, once its [`kind`] is known. This checks nothing but its shape.
    pub(crate) fn from_json(text: &str) -> Result<Self, Error> {
        serde_json::from_str(text).map_err(|error| Error::Malformed(error.to_string()))
    }
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

/// What a text is, and its version.
pub(crate) enum Kind {
    Bracket(u64),
    Theorems(u64),
}

/// The kind of a text that is a certificate, and that this release can read.
pub(crate) fn kind(text: &str) -> Result<Kind, Error> {
    let foreign = |cause| Error::Unreadable(format!("this is not a certificate ({cause})"));
    let is_ours = || text.contains(FORMAT) || text.contains(theorem::FORMAT);
    match serde_json::from_str(text) {
        Ok(Header { format: Some(format), version: Some(version) }) if format == theorem::FORMAT => {
            Ok(Kind::Theorems(version))
        }
        Ok(Header { format: Some(format), version: Some(version @ 1..=VERSION) }) if format == FORMAT => {
            Ok(Kind::Bracket(version))
        }
        Ok(Header { format: Some(format), version: Some(version) }) if format == FORMAT => {
            Err(Error::Unreadable(format!(
                "this fdc reads certificates up to version {VERSION}, not {version}; upgrade it"
            )))
        }
        Ok(_) => Err(foreign(format!("it lacks \"format\": \"{FORMAT}\" or its version"))),
        Err(error) if is_ours() && !text.trim_end().ends_with('}') => {
            let cause = format!("the certificate is cut short ({error}); copy or save it again");
            Err(Error::Unreadable(cause))
        }
        // A NaN is not JSON, but the file is still a certificate, and a false one.
        Err(error) if is_ours() => Err(Error::Malformed(error.to_string())),
        Err(error) => Err(foreign(error.to_string())),
    }
}
