//! What [`prove`](crate::prove) returns.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::latex;
use crate::{Certificate, Error, Problem, Result};

/// Whether a claim is a theorem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Conclusion {
    /// The theorems cover every member.
    Proven,
    /// The claim is proven to be false.
    Refuted,
    /// Neither was shown.
    Undecided,
}

/// Theorems about one graph or a family, or why there are none.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Proof {
    /// What was shown.
    pub verdict: Conclusion,
    /// Which weights are allowed.
    pub problem: Problem,
    /// What was proven. Unless the verdict is [`Conclusion::Proven`], these leave some members out.
    pub theorems: Vec<Theorem>,
    /// The parameters of a member of the family at which the claim is false.
    pub counterexample: Option<BTreeMap<String, i64>>,
    /// Why the claim is false, or why it is undecided and what to try.
    pub reason: Option<String>,
    /// The time that it took.
    pub seconds: f64,
    /// What was guessed when the input was read.
    #[serde(skip)]
    pub notes: Vec<String>,
    /// The proof of the theorems, if there are any and the claim is not refuted.
    #[serde(skip)]
    pub certificate: Option<Certificate>,
    /// What the subject is called.
    #[serde(skip)]
    pub(super) name: String,
    /// The family file, or why there is none.
    #[serde(skip)]
    pub(super) file: std::result::Result<String, &'static str>,
}

/// The optimum of each member of a range, and weights that reach it. Formulas have the syntax of a family file. They are
/// in the open parameter, and in the optimum `s`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Theorem {
    /// The parameters that are fixed.
    pub parameters: BTreeMap<String, i64>,
    /// The parameter that is not, unless the theorem is about one graph.
    pub open: Option<String>,
    /// Its first value.
    pub from: Option<i64>,
    /// Its last value, if it has one.
    pub to: Option<i64>,
    /// The optimum is a root of this.
    pub polynomial: String,
    /// Which root it is, counted down from 1. The largest that is below 1 is the first.
    pub root: usize,
    /// The optimum in closed form, where it has a short one.
    pub slem: Option<String>,
    /// The optimum of one graph, to the nearest double.
    pub value: Option<f64>,
    /// Optimal weights.
    pub weights: Vec<LinkWeight>,
    /// The name of each index in the links, and the ends of its range.
    pub indices: Vec<(String, [String; 2])>,
}

/// The weight of some edges.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LinkWeight {
    /// A link of the family, or an edge of the graph.
    pub link: String,
    /// Its weight. One that is no formula in `s` stands in the certificate alone.
    pub weight: Option<String>,
    /// That weight as a double, where the theorem is about one graph.
    pub value: Option<f64>,
}

impl fmt::Display for Theorem {
    /// Its members and their optimum, in one line.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = self.open.as_ref().zip(self.from).map(|(open, from)| match self.to {
            Some(to) => format!("every {open} from {from} to {to}"),
            None => format!("every {open} ≥ {from}"),
        });
        let members: Vec<_> =
            self.parameters.iter().map(|(name, value)| format!("{name} = {value}")).chain(range).collect();
        match members.split_last() {
            Some((only, [])) => write!(f, "for {only}, ")?,
            Some((last, others)) => write!(f, "for {} and {last}, ", others.join(", "))?,
            None => {}
        }
        match (&self.slem, self.root) {
            (Some(slem), _) => write!(f, "the optimum is s = {slem}"),
            (None, 1) => write!(f, "the optimum s is the largest root below 1 of {}", self.polynomial),
            (None, root) => {
                write!(f, "the optimum s is root {root}, counted down from 1, of {}", self.polynomial)
            }
        }?;
        self.value.iter().try_for_each(|value| write!(f, ", about {value:.12}"))
    }
}

impl Proof {
    /// The family with its formulas, over the range that was proven. It fails unless one file can state those.
    pub fn to_family_file(&self) -> Result<String> {
        self.file.clone().map_err(Error::input)
    }

    /// The theorems as a LaTeX document.
    pub fn to_latex(&self) -> String {
        latex::document(self)
    }
}
