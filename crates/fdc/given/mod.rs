//! What somebody gave: pins, or a square matrix that may or may not be a W of the network.

mod distance;
mod feasibility;
mod matrix;
pub(crate) mod pins;
mod route;
mod spread;

pub(crate) use feasibility::{Leeway, Repaired};
pub(crate) use matrix::{Given, read_assignment};
