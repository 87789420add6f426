//! The library, through its public API. One binary, since each one links the whole of faer.

mod certificates;
mod closed_forms;
mod engines;
mod support;
mod verification;
