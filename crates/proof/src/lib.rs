//! The checker: proves bounds on the optimum from a certificate's numbers alone.
//!
//! It depends on no engine. Every rounding error is bounded, assuming IEEE 754 doubles and a matrix
//! product that forms each entry as a sum of products, in any order.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod block;
mod certificate;
mod check;
mod interval;
mod lower;
mod spectrum;
mod stochastic;
mod upper;

pub use block::Blocks;
pub use certificate::{Certificate, Evidence, Problem};
pub use check::{Check, Validity, check};
pub use spectrum::Spectrum;
pub use stochastic::{NegativeEntry, negative_entry};
pub use upper::Slem;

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
    /// A dense block is too large.
    #[error(
        "the SLEM needs a dense block of {size} rows, past the memory limit; use a smaller or more symmetric graph"
    )]
    Memory {
        /// The block's rows.
        size: usize,
    },
}

/// Tells whether this many bytes may be taken.
pub type Fits<'a> = &'a (dyn Fn(f64) -> bool + Sync);
