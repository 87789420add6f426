//! What somebody gave: pins, or a square matrix that may or may not be a W of the network.

mod feasibility;
mod matrix;
pub(crate) mod pins;

pub(crate) use feasibility::{Leeway, Repaired};
pub(crate) use matrix::{Entry, Given, read_assignment};
