//! The certificate. It is its own JSON document, in any kind of number.

use fdc_graph::Network;
use fdc_graph::symmetry::Permutation;
use fdc_problem::{Evidence, Number, Problem, Statement};
use serde::{Deserialize, Serialize};

use crate::json::Json;
use crate::{Error, theorem};

const FORMAT: &str = "fdc-certificate";
/// The newest version. Version 2 has masses, exact numbers and the penalty by rows. Version 3 allows pins beside
/// automorphisms.
const VERSION: u64 = 3;

/// A claim that the optimum of a problem lies between two bounds, with its [`Evidence`].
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
    /// The weights whose SLEM is at most `upper`.
    #[serde(with = "Json")]
    pub weights: Vec<N>,
    /// The claimed lower bound.
    #[serde(with = "Json")]
    pub lower: N,
    /// The claimed upper bound.
    #[serde(with = "Json")]
    pub upper: N,
    /// The slow side's vectors.
    #[serde(with = "Json")]
    pub slow: Vec<Vec<N>>,
    #[serde(with = "Json")]
    pub(crate) fast: Vec<Vec<N>>,
    #[serde(with = "Json", default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) prices: Vec<N>,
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
        let Evidence { weights, slow, fast, prices, automorphisms, .. } = evidence;
        let masses = (!statement.masses().iter().all(N::is_one)).then(|| statement.masses().to_vec());
        let reduces_pins = statement.has_pins() && !automorphisms.is_empty();
        Self {
            format: FORMAT.into(),
            version: if reduces_pins { 3 } else { 1 + u64::from(masses.is_some()) },
            problem: statement.problem(),
            nodes: network.names().map(str::to_owned).collect(),
            edges: network.edges().collect(),
            lower: N::zero(),
            upper: N::zero(),
            pinned: statement.pins().map(|pin| pin.0).collect(),
            masses,
            weights,
            slow,
            fast,
            prices,
            automorphisms,
        }
    }

    /// Its evidence for the lower bound, beside other weights.
    pub fn evidence_with(&self, weights: Vec<N>) -> Evidence<N> {
        let [slow, fast] = [&self.slow, &self.fast].map(Vec::clone);
        Evidence {
            weights,
            slow,
            fast,
            prices: self.prices.clone(),
            budget_price: N::zero(),
            automorphisms: self.automorphisms.clone(),
        }
    }

    pub(crate) fn penalty(&self) -> Penalty {
        if self.version == 1 { Penalty::Entries } else { Penalty::Rows }
    }
}

impl<N: Json> Certificate<N> {
    /// The JSON form.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("lists of numbers and strings are always JSON") + "\n"
    }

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
