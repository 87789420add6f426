//! The mathematics of a network for `fdc`: the graph type, named families and automorphisms.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod error;
pub mod family;
pub mod geometry;
pub mod limits;
mod network;
mod sum;
pub mod symmetry;

pub use error::{Error, Fault, Result, counted, quoted};
pub use network::{Network, components};
pub use sum::exact_sum;
