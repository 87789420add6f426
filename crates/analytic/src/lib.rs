//! Closed-form optimal weights, and the usual heuristics. Nothing here calls a solver.
//!
//! Equation numbers are those of Jafarizadeh and Jamalipour, "Weight Optimization for Distributed
//! Average Consensus Algorithm in Symmetric, CCS & KCS Star Networks".
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod chain;
mod classic;
mod dual;
pub mod heuristics;
mod star;

pub use classic::edge_transitive;
pub use dual::DualVectors;
use fdc_graph::family::{EdgeKind, Family};
use num_rational::Ratio;
pub use star::{core_weight, k_max};

/// The optimal FDLA weights of a family, and their speed.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    /// 1 − SLEM, computed without cancellation.
    pub gap: f64,
    /// One for each kind of edge that the graph has.
    pub classes: Vec<Class>,
    /// What determines the SLEM.
    pub equation: String,
}

/// The edges of one kind.
#[derive(Clone, Copy, Debug)]
pub struct Class {
    /// Their kind.
    pub kind: EdgeKind,
    /// Their number.
    pub count: u128,
    /// Their weight.
    pub weight: f64,
    /// The weight exactly, where it is a fraction.
    pub fraction: Option<Ratio<u128>>,
}

/// Why there is no closed form.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Declined {
    /// The family has no formula, though a particular member may be a graph that has one.
    #[error("no closed form is known for this graph")]
    Unknown,
    /// The family's formula does not hold for these numbers.
    #[error("no closed form is known here: {0}")]
    OutOfRange(String),
}

/// The closed form of a family, found without building its graph.
pub fn closed_form(family: &Family) -> Result<ClosedForm, Declined> {
    match *family {
        Family::Star(ref star) => star::closed_form(star),
        Family::Path { n } => Ok(classic::path(n)),
        Family::Cycle { n } => Ok(classic::cycle(n)),
        Family::Complete { n } => Ok(classic::complete(n)),
        Family::Bipartite { a, b } => Ok(classic::bipartite(a, b, EdgeKind::Edge)),
        Family::Hypercube { d } => Ok(classic::hypercube(d)),
        Family::Torus { rows, cols } => Ok(classic::torus(rows, cols)),
        Family::Ring { n: n @ 3.., k: 1 } => Ok(classic::cycle(n)),
        Family::Grid { .. }
        | Family::Petersen
        | Family::Geometric { .. }
        | Family::Ring { .. }
        | Family::Exponential { .. }
        | Family::Wheel { .. }
        | Family::Barbell { .. }
        | Family::Random { .. } => Err(Declined::Unknown),
    }
}

impl ClosedForm {
    fn new(gap: f64, classes: impl IntoIterator<Item = Class>, equation: impl Into<String>) -> Self {
        Self {
            gap,
            classes: classes.into_iter().filter(|class| class.count > 0).collect(),
            equation: equation.into(),
        }
    }

    /// The second largest eigenvalue modulus.
    pub fn slem(&self) -> f64 {
        1.0 - self.gap
    }

    /// The weights of edges of these kinds, which must be the family's.
    pub fn weights(&self, kinds: &[EdgeKind]) -> Vec<f64> {
        kinds.iter().map(|&kind| self.class(kind).weight).collect()
    }

    /// The class of an edge of this kind, which must be the family's.
    pub fn class(&self, kind: EdgeKind) -> &Class {
        let class = |kind| self.classes.iter().find(|class| class.kind == kind);
        // The inner tail edge has a class only where it differs from the other tail edges.
        class(kind).or_else(|| class(EdgeKind::Tail)).expect("a kind of this family")
    }
}

impl Class {
    fn real(kind: EdgeKind, count: u128, weight: f64) -> Self {
        Self { kind, count, weight, fraction: None }
    }

    fn exact(kind: EdgeKind, count: u128, above: impl Into<u128>, below: impl Into<u128>) -> Self {
        let fraction = Ratio::new(above.into(), below.into());
        Self {
            kind,
            count,
            weight: *fraction.numer() as f64 / *fraction.denom() as f64,
            fraction: Some(fraction),
        }
    }
}

/// 1 − cos θ.
fn versine(theta: f64) -> f64 {
    2.0 * (theta / 2.0).sin().powi(2)
}
