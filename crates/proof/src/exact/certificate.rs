//! The exact certificate, and its JSON form: version 2, with numbers as strings.

use fdc_graph::Network;
use fdc_graph::symmetry::Permutation;
use num_bigint::BigInt;
use num_traits::One;
use serde::de::{self, Unexpected};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::lower::Bound;
use super::{Blocks, Bounds, Evidence, Rational, parse, text};
use crate::lower::Penalty;
use crate::{Error, Problem};

/// A claim that the optimum lies between two exact bounds, with its evidence.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(super) nodes: Vec<String>,
    pub(super) edges: Vec<(usize, usize)>,
    pub(super) penalty: Penalty,
    /// The claimed lower bound.
    pub lower: Rational,
    /// The claimed upper bound.
    pub upper: Rational,
    /// The numbers that should prove them.
    pub evidence: Evidence,
}

#[derive(Serialize, Deserialize)]
struct Document<N> {
    format: String,
    version: u64,
    problem: Problem,
    nodes: Vec<String>,
    edges: Vec<(usize, usize)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    masses: Option<Vec<N>>,
    weights: Vec<N>,
    lower: N,
    upper: N,
    slow: Vec<Vec<N>>,
    fast: Vec<Vec<N>>,
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    prices: Vec<N>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    automorphisms: Vec<Permutation>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pinned: Vec<usize>,
}

impl Certificate {
    /// Proves the lower bound that the evidence gives, rounded down to so many decimals, and this upper bound.
    /// `None` if the SLEM of the weights is above it.
    pub fn prove(
        network: &Network,
        evidence: Evidence,
        upper: Rational,
        places: u32,
    ) -> Result<Option<Self>, Error> {
        let (orbits, penalty) = (evidence.validate(network)?, Penalty::Rows);
        let blocks = Blocks::new(network, &evidence.automorphisms, &evidence.masses, &evidence.weights)?;
        if !blocks.slem_is_at_most(&upper) {
            return Ok(None);
        }
        let scale = BigInt::from(10).pow(places);
        // Coarse roots leave a margin for any other checker's.
        let lower =
            (Bound::new(network, &orbits, &evidence, penalty).enclosure(32).low * &scale).floor() / scale;
        let (nodes, edges) = (network.names().map(str::to_owned).collect(), network.edges().collect());
        Ok(Some(Self { nodes, edges, penalty, lower, upper, evidence }))
    }

    /// Its claims, as text.
    pub(super) fn bounds(&self) -> Bounds {
        Bounds { lower: text(&self.lower), upper: text(&self.upper) }
    }

    /// The JSON form.
    pub fn to_json(&self) -> String {
        fn list(values: &[Rational]) -> Vec<Written<'_>> {
            values.iter().map(Written).collect()
        }
        let evidence = &self.evidence;
        let [slow, fast] =
            [&evidence.slow, &evidence.fast].map(|rows| rows.iter().map(|row| list(row)).collect());
        let document = Document {
            format: crate::certificate::FORMAT.into(),
            version: 2,
            problem: evidence.problem,
            nodes: self.nodes.clone(),
            edges: self.edges.clone(),
            masses: evidence.uneven_masses().map(list),
            weights: list(&evidence.weights),
            lower: Written(&self.lower),
            upper: Written(&self.upper),
            slow,
            fast,
            prices: list(&evidence.prices),
            automorphisms: evidence.automorphisms.clone(),
            pinned: evidence.pinned.clone(),
        };
        serde_json::to_string(&document).expect("lists of strings are always JSON") + "\n"
    }

    /// Reads a certificate of either version, whose header has been checked.
    pub(super) fn from_json(json: &str) -> Result<Self, Error> {
        let read: Document<Read> =
            serde_json::from_str(json).map_err(|error| Error::Malformed(error.to_string()))?;
        if read.version == 1 && read.masses.is_some() {
            return Err(Error::Malformed("a certificate with masses must be of version 2".into()));
        }
        let list = |values: Vec<Read>| values.into_iter().map(|value| value.0).collect::<Vec<_>>();
        let [slow, fast] = [read.slow, read.fast].map(|rows| rows.into_iter().map(list).collect());
        let evidence = Evidence {
            problem: read.problem,
            masses: read.masses.map_or_else(|| vec![Rational::one(); read.nodes.len()], list),
            weights: list(read.weights),
            slow,
            fast,
            prices: list(read.prices),
            automorphisms: read.automorphisms,
            pinned: read.pinned,
        };
        let penalty = if read.version == 1 { Penalty::Entries } else { Penalty::Rows };
        Ok(Self {
            nodes: read.nodes,
            edges: read.edges,
            penalty,
            lower: read.lower.0,
            upper: read.upper.0,
            evidence,
        })
    }
}

struct Written<'a>(&'a Rational);

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&text(self.0))
    }
}

/// A string is exact. A JSON number stands for the nearest double, as it does to the other checker.
struct Read(Rational);

impl<'de> Deserialize<'de> for Read {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(deserializer)?;
        let number = value.as_str().map_or_else(|| value.as_f64().and_then(Rational::from_float), parse);
        number.map(Self).ok_or_else(|| {
            let shown: String = value.to_string().chars().take(40).collect();
            de::Error::invalid_value(
                Unexpected::Other(&shown),
                &"a decimal or a fraction of at most 4000 digits",
            )
        })
    }
}
