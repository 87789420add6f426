//! The fastest consensus weights of any graph, with a proof that no others are faster.
//!
//! Nodes average their values by repeating x ← Wx. The speed is set by the SLEM of W, its second
//! largest eigenvalue modulus. [`solve`] minimises it, and brackets the minimum by proven bounds.
//!
//! ```
//! use fdc::{Network, Options, Status};
//!
//! let network = Network::from_edges([("a", "b"), ("b", "c"), ("c", "d")])?;
//! let solution = fdc::solve(&network, &Options::default())?;
//!
//! let optimum = std::f64::consts::FRAC_1_SQRT_2;
//! assert_eq!(solution.status, Status::Optimal);
//! assert!(solution.lower <= optimum && optimum <= solution.upper);
//!
//! let w: fdc::sprs::CsMat<f64> = solution.weights.matrix();
//! assert_eq!(w.shape(), (4, 4));
//! # Ok::<(), fdc::Error>(())
//! ```
//!
//! [`verify`] judges other weights, [`formula`] gives closed forms, [`compare`] ranks the usual
//! heuristics, [`orbits`] shows a graph's symmetry, and [`check`] rechecks a saved certificate.

mod certificate;
mod clock;
mod compare;
mod error;
mod formula;
mod memory;
mod network;
mod options;
mod orbits;
mod solve;
mod verify;
mod weights;

pub use certificate::{Certificate, check};
pub use compare::{Comparison, Method, Speed, compare, steps};
pub use error::{Error, ErrorKind, Result};
pub use fdc_graph::Format;
pub use fdc_graph::read::ReadOptions;
pub use fdc_proof::{Check, Problem, Validity};
pub use fdc_sdp::Progress;
pub use formula::{EdgeClass, Formula, formula};
pub use network::Network;
pub use options::{Engine, Monitor, Options, Pins, Symmetry};
pub use orbits::{Orbits, orbits};
pub use solve::{Solution, Status, solve};
pub use verify::{Verdict, Verification, verify};
pub use weights::{Candidate, Weights};
pub use {petgraph, sprs};

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
