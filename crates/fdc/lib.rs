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
//! [`verify`] judges other weights, [`verify_family`] tests a claim about a whole family of graphs, [`prove`] and
//! [`prove_family`] give theorems, [`formula`] gives closed forms, [`discover`] looks for new ones, [`compare`] ranks the usual heuristics, [`orbits`] shows a graph's
//! symmetry, and [`check`] rechecks a saved certificate.

// The command names the library as any other user does.
#[cfg(feature = "cli")]
extern crate self as fdc;

mod builder;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
#[path = "../cli/mod.rs"]
pub mod cli;
mod compare;
mod design;
mod error;
mod formula;
mod given;
mod limits;
mod memory;
mod network;
mod options;
mod orbits;
mod prove;
mod scalar;
mod solve;
mod sweep;
mod verify;
mod workers;

pub use builder::OptionsBuilder;
pub use check::{Certificate, check, check_file};
pub use compare::method::Method;
pub use compare::{Comparison, Speed, compare, compare_with};
pub use design::change::{Change, Links};
pub use design::design;
pub use design::failures::{Failure, Failures, failures};
pub use design::result::{Design, Outcome, Step};
pub use error::{Error, ErrorKind, Result};
pub use fdc_formats::read::ReadOptions;
pub use fdc_formats::{Format, Front};
pub use fdc_problem::{Problem, Progress};
pub use fdc_proof::{Bounds, Check, Validity};
pub use formula::discover::discover;
pub use formula::discovery::{Conjecture, Discovery, OrbitWeight};
pub use formula::{EdgeClass, Formula, formula};
pub use given::pins::Pins;
pub use limits::{Amount, Costs, Limits, Ranges};
#[doc(hidden)]
pub use memory::threads_under_cap;
pub use network::Network;
pub use network::family_file::FamilyFile;
pub use network::figures::Figures;
pub use network::masses::Masses;
pub use network::topology::Topology;
pub use network::weights::Weights;
pub use options::{Engine, Monitor, Options, Symmetry};
pub use orbits::{Orbits, orbits};
pub use prove::proof::{Conclusion, LinkWeight, Proof, Theorem};
pub use prove::{prove, prove_family};
pub use solve::solution::{Cause, Digits, Solution, Status, steps};
pub use solve::solve;
pub use sweep::verify_family;
pub use verify::candidate::Candidate;
pub use verify::survey::{LinkWeights, Member, Survey};
pub use verify::verdict::Verdict;
pub use verify::verification::Verification;
pub use verify::verify;
pub use {petgraph, sprs};

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
