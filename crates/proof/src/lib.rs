//! The checker: proves bounds on the optimum from a certificate's numbers alone.
//!
//! It depends on no engine. Every rounding error is bounded, assuming IEEE 754 doubles and a matrix
//! product that forms each entry as a sum of products, in any order.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod block;
mod bounds;
mod certificate;
mod check;
mod conflict;
mod cut;
mod dense;
pub mod exact;
mod finding;
mod interval;
mod json;
mod limits;
mod lower;
mod premises;
mod sparse;
pub mod theorem;
mod upper;

pub use block::Blocks;
pub use certificate::Certificate;
pub use check::check;
pub use conflict::Conflict;
pub use cut::Cut;
pub use finding::{Bounds, Check, Validity};
pub use json::Json;
pub use upper::{Ends, SHARP, Slem, Spectrum, ample_bytes};

/// Why no bound could be given.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The text is not a certificate that this version can read.
    #[error("{0}")]
    Unreadable(String),
    /// The certificate's numbers are not what its format requires.
    #[error("{0}")]
    Malformed(String),
    /// Its degrees or its numbers are too large to work with.
    #[error("{0}")]
    Limit(String),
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

impl From<fdc_graph::Error> for Error {
    fn from(error: fdc_graph::Error) -> Self {
        Self::Malformed(error.to_string())
    }
}

/// Tells whether this many bytes may be taken.
pub type Fits<'a> = &'a (dyn Fn(f64) -> bool + Sync);
