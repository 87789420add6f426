//! What a closed form gives.

use fdc_graph::family::EdgeKind;
use num_rational::Ratio;

/// The optimal FDLA weights of a family, and their speed.
#[derive(Clone, Debug)]
pub struct ClosedForm {
    /// 1 − SLEM, computed without cancellation.
    pub gap: f64,
    /// There is a class for each kind of edge that the graph has.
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

impl ClosedForm {
    pub(crate) fn new(
        gap: f64,
        classes: impl IntoIterator<Item = Class>,
        equation: impl Into<String>,
    ) -> Self {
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
    pub(crate) fn real(kind: EdgeKind, count: u128, weight: f64) -> Self {
        Self { kind, count, weight, fraction: None }
    }

    pub(crate) fn exact(kind: EdgeKind, count: u128, above: impl Into<u128>, below: impl Into<u128>) -> Self {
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
pub(crate) fn versine(theta: f64) -> f64 {
    2.0 * (theta / 2.0).sin().powi(2)
}
