//! A square matrix as somebody gave it, whether or not it is a W of the network.

mod feasibility;
mod matrix;
pub(crate) mod pins;

pub(crate) use feasibility::Repaired;
pub(crate) use matrix::{Given, read_assignment};
