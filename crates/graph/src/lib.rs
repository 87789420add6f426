//! Networks for `fdc`: the graph type, named families, file formats and automorphisms.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod draft;
mod error;
pub mod family;
mod format;
mod geometry;
mod index;
pub mod limits;
mod lookalike;
mod network;
pub mod read;
pub mod symmetry;
pub mod weights;
pub mod write;

pub use draft::Draft;
pub use error::{Error, Fault, Result, counted};
pub use format::Format;
pub use network::Network;
