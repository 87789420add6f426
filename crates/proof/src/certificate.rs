//! The certificate, and its JSON form.

use std::io::{self, Write};

use fdc_graph::Network;
use fdc_graph::symmetry::Permutation;
use fdc_problem::share;
use serde::{Deserialize, Serialize};
use serde_json::ser::{CompactFormatter, Formatter};

use crate::interval::Interval;
use crate::lower::{Dual, Penalty};
use crate::upper::SHARP;
use crate::{Blocks, Error, Evidence, Fits, Problem, Slem};

pub(crate) const FORMAT: &str = "fdc-certificate";
/// The newest version. It has masses, and the penalty by rows.
const VERSION: u64 = 2;

/// A claim that the optimum lies between two bounds, with its evidence.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(crate) nodes: Vec<String>,
    pub(crate) edges: Vec<(usize, usize)>,
    pub(crate) masses: Option<Vec<f64>>,
    pub(crate) penalty: Penalty,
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    masses: Option<List<'a, f64>>,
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

/// Leaves the `.0` off whole numbers, of which a large certificate has millions.
struct Terse;

impl Formatter for Terse {
    fn write_f64<W: ?Sized + Write>(&mut self, writer: &mut W, value: f64) -> io::Result<()> {
        if value.abs() > 1.0 && value.abs() < 1e15 && value.fract() == 0.0 {
            return self.write_i64(writer, value as i64);
        }
        CompactFormatter.write_f64(writer, value)
    }
}

impl Certificate {
    /// Proves what the evidence can. Also gives the SLEM of its weights.
    ///
    /// Each claim is one rounding bound weaker than what was proven, so that a check with other
    /// vector instructions or threads proves it too.
    pub fn prove(network: &Network, evidence: Evidence, fits: Fits) -> Result<(Self, Slem), Error> {
        Self::prove_within(network, evidence, SHARP / share::PROOF, fits)
    }

    /// The same, for a bracket that need be no narrower than `width`. Version 1 is kept where it proves that
    /// much, or nearly all that version 2 does, since other checkers may know only version 1.
    pub fn prove_within(
        network: &Network,
        evidence: Evidence,
        width: f64,
        fits: Fits,
    ) -> Result<(Self, Slem), Error> {
        let dual = Dual::new(network, &evidence.validate(network)?, &evidence);
        let blocks = Blocks::new(network, &evidence.automorphisms, &evidence.weights)?;
        let slem = blocks.slem_within(share::PROOF * width, fits)?;
        let upper = slem.upper + slem.rounding;
        let claim = |Interval { low, high }| (low - (high - low)).max(0.0);
        let [plain, tight] = [Penalty::Entries, Penalty::Rows].map(|penalty| claim(dual.bound(penalty)));
        let keeps_plain = upper - plain <= width
            || (upper - tight > width && tight - plain <= share::PROOF * (upper - tight));
        let (penalty, lower) = if network.masses().is_none() && keeps_plain {
            (Penalty::Entries, plain)
        } else {
            (Penalty::Rows, tight)
        };
        let certificate = Self {
            nodes: network.names().map(str::to_owned).collect(),
            edges: network.edges().collect(),
            masses: network.masses().map(<[f64]>::to_vec),
            penalty,
            lower,
            upper,
            evidence,
        };
        Ok((certificate, slem))
    }

    /// The JSON form.
    pub fn to_json(&self) -> String {
        let Evidence { problem, weights, slow, fast, prices, automorphisms, pinned } = &self.evidence;
        let document = Document {
            format: FORMAT.into(),
            version: if self.penalty == Penalty::Entries { 1 } else { VERSION },
            problem: *problem,
            nodes: (&self.nodes).into(),
            edges: (&self.edges).into(),
            masses: self.masses.as_deref().map(Into::into),
            weights: weights.into(),
            lower: self.lower,
            upper: self.upper,
            slow: slow.into(),
            fast: fast.into(),
            prices: prices.into(),
            automorphisms: automorphisms.into(),
            pinned: pinned.into(),
        };
        let mut json = Vec::new();
        let written = document.serialize(&mut serde_json::Serializer::with_formatter(&mut json, Terse));
        json.push(b'\n');
        written.ok().and(String::from_utf8(json).ok()).expect("lists of numbers and strings are always JSON")
    }

    /// Reads the JSON form, once its [`version`] is known. This checks nothing but its shape.
    pub(crate) fn from_json(text: &str) -> Result<Self, Error> {
        let read: Document =
            serde_json::from_str(text).map_err(|error| Error::Malformed(error.to_string()))?;
        if read.version == 1 && read.masses.is_some() {
            return Err(Error::Malformed("a certificate with masses must be of version 2".into()));
        }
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
            masses: read.masses.map(Into::into),
            penalty: if read.version == 1 { Penalty::Entries } else { Penalty::Rows },
            lower: read.lower,
            upper: read.upper,
            evidence,
        })
    }
}

/// The version of a text that is a certificate, and that this release can read.
pub(crate) fn version(text: &str) -> Result<u64, Error> {
    let foreign = |cause| Error::Unreadable(format!("this is not a certificate ({cause})"));
    match serde_json::from_str(text) {
        Ok(Header { format: Some(format), version: Some(version @ 1..=VERSION) }) if format == FORMAT => {
            Ok(version)
        }
        Ok(Header { format: Some(format), version: Some(version) }) if format == FORMAT => {
            Err(Error::Unreadable(format!(
                "this fdc reads certificates up to version {VERSION}, not {version}; upgrade it"
            )))
        }
        Ok(_) => Err(foreign(format!("it lacks \"format\": \"{FORMAT}\" or its version"))),
        Err(error) if text.contains(FORMAT) && !text.trim_end().ends_with('}') => {
            let cause = format!("the certificate is cut short ({error}); copy or save it again");
            Err(Error::Unreadable(cause))
        }
        // A NaN is not JSON, but the file is still a certificate, and a false one.
        Err(error) if text.contains(FORMAT) => Err(Error::Malformed(error.to_string())),
        Err(error) => Err(foreign(error.to_string())),
    }
}
