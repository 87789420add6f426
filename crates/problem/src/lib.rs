//! The problem as data, which the engines, the repair of given weights and the checker all read.
//!
//! This crate is a part of [`fdc`](https://docs.rs/fdc), whose API is the stable one.

mod tolerance;

pub use tolerance::{Tolerance, share};
