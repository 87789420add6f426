//! Every reader and writer of `fdc`.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

pub mod candidates;
mod clean;
mod doubtful;
mod draft;
mod error;
mod expressions;
mod format;
mod index;
pub mod limits;
mod lookalike;
pub mod masses;
mod message;
mod number;
mod options;
mod packing;
pub mod ranges;
pub mod read;
mod readings;
mod sizes;
mod syntax;
pub mod text;
pub mod weights;
pub mod write;

pub use clean::{Cleaned, Parts};
pub use draft::{Draft, Way};
pub use error::{Error, Fault, Result};
use fdc_graph::Network;
pub use format::Format;
pub use message::{Front, Mention, Message};
pub use number::Figure;
