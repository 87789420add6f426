//! Limits on input. Each is checked before the memory that it guards is taken.

use crate::{Error, Fault, Result};

/// The most nodes in a network.
pub const NODES: usize = 5_000_000;
/// The most links in a file, repeats included, or edges in a family.
pub const EDGES: usize = 20_000_000;
/// The deepest nesting of brackets, subgraphs, elements or branch specs.
pub const NESTING: usize = 100;
/// The largest file, after unpacking.
pub const BYTES: usize = 512 << 20;

pub(crate) fn check(count: u128, limit: usize, what: &str) -> Result<usize> {
    if count <= limit as u128 {
        return Ok(count as usize);
    }
    let cause = format!("{count} {what} is past the limit of {limit}; use a smaller graph");
    Err(Error::of(Fault::Limit, cause))
}

pub(crate) fn check_nesting(depth: usize) -> Result<()> {
    if depth <= NESTING {
        return Ok(());
    }
    Err(Error::of(Fault::Limit, format!("nested past the limit of {NESTING} levels; flatten the file")))
}
