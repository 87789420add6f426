//! What [`discover`](crate::discover) returns.

use fdc_digits::{Polynomial, Rational};
use serde::Serialize;

use crate::Solution;

/// What the digits of an optimum suggest. The bracket is proven, and each polynomial says whether it is.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Discovery {
    /// The optimum to many digits. Its weights have every fraction of `orbits`, and are proven with them.
    #[serde(flatten)]
    pub solution: Solution,
    /// The optimum, as far as it was identified.
    #[serde(flatten)]
    pub optimum: Conjecture,
    /// The polynomial has a root in a proven bracket of so many digits, a third of them held back from the search.
    pub confirmed_digits: Option<u32>,
    /// The digits of the bracket that was searched.
    pub searched_digits: u32,
    /// The highest degree that those allow the search.
    pub searched_degree: u32,
    /// This is false if the search was cut short, by its own limit on time or by the caller.
    pub complete: bool,
    /// Each orbit of edges has its weight here.
    pub orbits: Vec<OrbitWeight>,
}

/// What a number seems to be. The first three fields are `None` if no polynomial was found.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Conjecture {
    /// Whole, coprime coefficients, from the highest power down. The first is positive.
    pub polynomial: Option<Vec<String>>,
    /// The same for people, such as `12s² − 7`.
    pub root_of: Option<String>,
    /// The number as a fraction or in square roots, such as `√21/6`, where the polynomial is simple enough.
    pub exact: Option<String>,
    /// Whether this is a theorem, which [`prove`](crate::prove) gave. Otherwise it is a conjecture.
    pub proven: bool,
}

/// The weight of the edges of one orbit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OrbitWeight {
    /// The names of the ends of its first edge.
    pub edge: [String; 2],
    /// The number of its edges.
    pub count: usize,
    /// Their weight.
    pub weight: f64,
    /// The same, to 20 decimals.
    pub decimal: String,
    /// Whether some other optimal weights have another value on its edges.
    pub free: bool,
    /// The weight, as far as it was identified.
    #[serde(flatten)]
    pub value: Conjecture,
}

impl Conjecture {
    pub(super) fn of(polynomial: Option<&Polynomial>, variable: char, near: &Rational) -> Self {
        polynomial.map_or_else(Self::default, |polynomial| Self {
            polynomial: Some(polynomial.coefficients().iter().map(ToString::to_string).collect()),
            root_of: Some(polynomial.written_in(variable)),
            exact: polynomial.root_near(near),
            proven: false,
        })
    }
}
