//! Limits on input. Each is checked before the memory that it guards is taken.

pub use fdc_graph::limits::{EDGES, NODES};

use crate::{Error, Fault, Result};

/// The deepest nesting of brackets, subgraphs or elements.
pub const NESTING: usize = 128;
/// The largest file, after unpacking.
pub const BYTES: usize = 512 << 20;

pub(crate) fn check(count: u128, limit: usize, what: &str) -> Result<usize> {
    Ok(fdc_graph::limits::check(count, limit, what)?)
}

pub(crate) fn check_nesting(depth: usize) -> Result<()> {
    if depth <= NESTING {
        return Ok(());
    }
    Err(Error::of(Fault::Limit, format!("nested past the limit of {NESTING} levels; flatten the file")))
}

pub(crate) fn check_size(bytes: u64) -> Result<()> {
    check_size_within(bytes, BYTES as u64)
}

pub(crate) fn check_size_within(bytes: u64, limit: u64) -> Result<()> {
    if bytes <= limit {
        return Ok(());
    }
    let cause = format!("the content is past the limit of {} MiB; keep only what is needed", limit >> 20);
    Err(Error::of(Fault::Limit, cause))
}
