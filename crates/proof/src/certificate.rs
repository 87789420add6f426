//! The certificate, and its JSON form.

use fdc_graph::Network;
use fdc_graph::symmetry::{Orbits, Permutation};
use serde::{Deserialize, Serialize};

use crate::{Blocks, Error, Fits, Slem, lower, negative_entry};

const FORMAT: &str = "fdc-certificate";
const VERSION: u64 = 1;

/// Which weights are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Problem {
    /// Fastest distributed linear averaging: weights of any sign.
    #[default]
    Fdla,
    /// Fastest mixing Markov chain: no entry of W is negative.
    Fmmc,
}

/// What the bounds are proven from. Nothing in it is trusted.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// The problem.
    pub problem: Problem,
    /// One for each edge.
    pub weights: Vec<f64>,
    /// A vector for each node, from the slow side's dual matrix.
    pub slow: Vec<Vec<f64>>,
    /// A vector for each node, from the fast side's dual matrix.
    pub fast: Vec<Vec<f64>>,
    /// For FMMC, the multiplier of each node's row sum.
    pub prices: Vec<f64>,
    /// Generators of the group that the problem was reduced by.
    pub automorphisms: Vec<Permutation>,
    /// The edges that are held at their weights.
    pub pinned: Vec<usize>,
}

/// A claim that the optimum lies between two bounds, with its evidence.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(crate) nodes: Vec<String>,
    pub(crate) edges: Vec<(usize, usize)>,
    /// The claimed lower bound.
    pub lower: f64,
    /// The claimed upper bound.
    pub upper: f64,
    /// The numbers that should prove them.
    pub evidence: Evidence,
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct Document<'a> {
    format: String,
    version: u64,
    problem: Problem,
    nodes: List<'a, String>,
    edges: List<'a, (usize, usize)>,
    weights: List<'a, f64>,
    lower: f64,
    upper: f64,
    slow: List<'a, Vec<f64>>,
    fast: List<'a, Vec<f64>>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    prices: List<'a, f64>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    automorphisms: List<'a, Permutation>,
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pinned: List<'a, usize>,
}

type List<'a, T> = std::borrow::Cow<'a, [T]>;

impl Certificate {
    /// Proves what the evidence can. Also gives the SLEM of its weights.
    ///
    /// Each claim is one rounding bound weaker than what was proven, so that a check with other
    /// vector instructions or threads proves it too.
    pub fn prove(network: &Network, evidence: Evidence, fits: Fits) -> Result<(Self, Slem), Error> {
        let orbits = evidence.validate(network)?;
        let bound = lower::bound(network, &orbits, &evidence);
        let slem = Blocks::new(network, &evidence.automorphisms, &evidence.weights)?.slem(fits)?;
        let certificate = Self {
            nodes: network.names().map(str::to_owned).collect(),
            edges: network.edges().collect(),
            lower: (bound.low - (bound.high - bound.low)).max(0.0),
            upper: slem.upper + slem.rounding,
            evidence,
        };
        Ok((certificate, slem))
    }

    /// The JSON form.
    pub fn to_json(&self) -> String {
        let Evidence { problem, weights, slow, fast, prices, automorphisms, pinned } = &self.evidence;
        let document = Document {
            format: FORMAT.into(),
            version: VERSION,
            problem: *problem,
            nodes: (&self.nodes).into(),
            edges: (&self.edges).into(),
            weights: weights.into(),
            lower: self.lower,
            upper: self.upper,
            slow: slow.into(),
            fast: fast.into(),
            prices: prices.into(),
            automorphisms: automorphisms.into(),
            pinned: pinned.into(),
        };
        serde_json::to_string(&document).expect("lists of numbers and strings are always JSON") + "\n"
    }

    /// Reads the JSON form. This checks nothing but its shape.
    pub(crate) fn from_json(text: &str) -> Result<Self, Error> {
        let foreign = |cause| {
            Error::Unreadable(format!(
                "this is not a certificate ({cause}); save one with `fdc solve --certificate`"
            ))
        };
        match serde_json::from_str(text) {
            Ok(Header { format: Some(format), version: Some(VERSION) }) if format == FORMAT => {}
            Ok(Header { format: Some(format), version: Some(version) }) if format == FORMAT => {
                return Err(Error::Unreadable(format!(
                    "this fdc reads certificates of version {VERSION}, not {version}; upgrade it"
                )));
            }
            Ok(_) => return Err(foreign(format!("it lacks \"format\": \"{FORMAT}\" or its version"))),
            Err(error) if text.contains(FORMAT) && !text.trim_end().ends_with('}') => {
                let cause = format!("the certificate is cut short ({error}); copy or save it again");
                return Err(Error::Unreadable(cause));
            }
            // A NaN is not JSON, but the file is still a certificate, and a false one.
            Err(error) if text.contains(FORMAT) => return Err(Error::Malformed(error.to_string())),
            Err(error) => return Err(foreign(error.to_string())),
        }
        let read: Document =
            serde_json::from_str(text).map_err(|error| Error::Malformed(error.to_string()))?;
        let evidence = Evidence {
            problem: read.problem,
            weights: read.weights.into(),
            slow: read.slow.into(),
            fast: read.fast.into(),
            prices: read.prices.into(),
            automorphisms: read.automorphisms.into(),
            pinned: read.pinned.into(),
        };
        Ok(Self {
            nodes: read.nodes.into(),
            edges: read.edges.into(),
            lower: read.lower,
            upper: read.upper,
            evidence,
        })
    }
}

impl Evidence {
    /// Checks every premise of the two proofs, and gives the orbits of the automorphisms.
    pub(crate) fn validate(&self, network: &Network) -> Result<Orbits, Error> {
        let (nodes, edges, fmmc) =
            (network.node_count(), network.edge_count(), self.problem == Problem::Fmmc);
        let rectangular =
            |rows: &[Vec<f64>]| rows.len() == nodes && rows.iter().all(|row| row.len() == rows[0].len());
        let mut numbers =
            self.slow.iter().chain(&self.fast).flatten().chain(&self.weights).chain(&self.prices);
        let require =
            |holds: bool, premise: &str| if holds { Ok(()) } else { Err(Error::Malformed(premise.into())) };
        require(self.weights.len() == edges, "there must be one weight for each edge")?;
        require(
            rectangular(&self.slow) && rectangular(&self.fast),
            "slow and fast each need one row a node, all of one width",
        )?;
        require(numbers.all(|x| x.is_finite()), "every number must be finite")?;
        require(
            !fmmc || (self.prices.len() == nodes && self.prices.iter().all(|&price| price >= 0.0)),
            "fmmc needs one non-negative price for each node",
        )?;
        require(
            !fmmc || negative_entry(network, &self.weights).is_none(),
            "W has a negative entry, which fmmc forbids",
        )?;
        require(self.pinned.iter().all(|&edge| edge < edges), "a pinned edge does not exist")?;
        require(
            self.pinned.is_empty() || self.automorphisms.is_empty(),
            "pinned edges and automorphisms cannot be combined",
        )?;
        Orbits::generated(network, &self.automorphisms).map_err(|error| Error::Malformed(error.to_string()))
    }
}
