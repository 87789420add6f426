//! The checker: proves bounds on the optimum from a certificate's numbers alone.
//!
//! It depends on no engine. Every rounding error is bounded, assuming IEEE 754 doubles and a matrix
//! product that forms each entry as a sum of products, in any order.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod block;
mod certificate;
mod check;
mod dense;
mod evidence;
pub mod exact;
mod interval;
mod lower;
mod sparse;
mod stochastic;
mod upper;

pub use block::Blocks;
pub use certificate::Certificate;
pub use check::{Check, Validity, check};
pub use evidence::{Evidence, Problem};
pub use stochastic::{NegativeEntry, negative_entry};
pub use upper::{Slem, Spectrum, proof_bytes};

/// Why no bound could be given.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The text is not a certificate that this version can read.
    #[error("{0}")]
    Unreadable(String),
    /// The certificate's numbers are not what its format requires.
    #[error("{0}")]
    Malformed(String),
    /// The arithmetic overflowed, or a factorisation failed at every shift.
    #[error("the SLEM of these weights could not be bounded: they are too large")]
    Unbounded,
    /// Neither proof fits.
    #[error(
        "bounding the SLEM would take about {}, for factors that fill in past the memory limit; use \
        a smaller graph, or more memory",
        fdc_graph::limits::size(*bytes)
    )]
    Memory {
        /// What the leaner proof needs.
        bytes: f64,
    },
}

/// Tells whether this many bytes may be taken.
pub type Fits<'a> = &'a (dyn Fn(f64) -> bool + Sync);
