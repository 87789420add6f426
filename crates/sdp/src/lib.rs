//! The semidefinite programs for the fastest weights, and two engines that solve them.
//!
//! Nothing here is a proof: an [`Answer`] is evidence for the checker, which is another crate.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod clarabel;
mod dual;
mod formulation;
mod native;
mod program;
mod sdpa;
mod stratified;

use std::sync::Arc;

// Supplies the BLAS and LAPACK symbols that Clarabel calls.
use fdc_lapack as _;
pub use formulation::{Formulation, Lifted};
pub use program::Program;
pub use sdpa::sdpa;
pub use stratified::Stratified;

/// A way to solve a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The general conic solver. Its memory grows as the fourth power of a block's size.
    Clarabel,
    /// The interior-point method that knows that every term has rank one.
    Native,
}

impl Engine {
    /// Its estimated time on this program, in seconds of one AMD Zen 3 core.
    pub fn seconds(self, program: &Program) -> f64 {
        match self {
            Self::Clarabel => clarabel::seconds(program),
            Self::Native => {
                native::seconds(program.cones.iter().map(|cone| (cone.size, cone.terms.len())), program.free)
            }
        }
    }

    /// Its estimated peak memory on this program.
    pub fn bytes(self, program: &Program) -> f64 {
        match self {
            Self::Clarabel => clarabel::bytes(program),
            Self::Native => native::bytes(program),
        }
    }

    /// Runs until the goal is met, the monitor says to stop, or no more progress is made.
    pub fn solve(self, program: &Program, goal: Tolerance, monitor: &Monitor) -> Result<Answer, Failure> {
        match self {
            Self::Clarabel => clarabel::solve(program, goal, monitor),
            Self::Native => native::solve(program, goal, monitor),
        }
    }
}

/// The native engine's estimated time on a network that is not reduced.
pub fn unreduced_seconds(network: &fdc_graph::Network) -> f64 {
    native::seconds([(network.node_count(), network.edge_count()); 2].into_iter(), network.edge_count())
}

/// How narrow a bracket must be.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance {
    /// The width.
    pub absolute: f64,
    /// The width as a share of the spectral gap.
    pub relative: f64,
}

impl Tolerance {
    /// The width allowed above this lower bound.
    pub fn at(self, lower: f64) -> f64 {
        self.absolute.min(self.relative * (1.0 - lower))
    }
}

/// An engine's state between iterations.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The iterations done.
    pub iterations: usize,
    /// The engine's own estimate of the bracket's width. It is not proven.
    pub width: f64,
}

/// Sees each iteration, and returns whether to go on.
pub type Monitor = Arc<dyn Fn(Progress) -> bool + Send + Sync>;

/// The best point that an engine reached.
pub struct Answer {
    /// One weight for each variable.
    pub weights: Vec<f64>,
    /// The engine's value of s.
    pub objective: f64,
    /// The iterations done.
    pub iterations: usize,
    dual: dual::Dual,
}

/// An engine gave no point at all.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Failure(String);
