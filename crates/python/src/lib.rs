//! The native half of the Python package. Nodes cross as places in the node order, and options as JSON.

mod arguments;
mod design;
mod error;
mod families;
mod limits;
mod network;
mod reply;
mod saving;
mod simulate;
mod worker;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::reply::Reply;
use crate::worker::interruptible;

#[pyfunction]
fn check(py: Python, certificate: String) -> PyResult<Reply> {
    interruptible(py, move |_| Ok(Reply::of(&fdc::check(&certificate)?)))
}

#[pyfunction]
fn check_file(py: Python, path: PathBuf) -> PyResult<Reply> {
    interruptible(py, move |_| Ok(Reply::of(&fdc::check_file(path)?)))
}

/// Runs the command, which takes over the process's signals and may end it.
#[pyfunction]
fn command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| fdc::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::design::design;
    #[pymodule_export]
    use super::families::{expand, is_graph6, prove_family, read_formula, verify_family};
    #[pymodule_export]
    use super::network::Network;
    #[pymodule_export]
    use super::saving::{picture, save};
    #[pymodule_export]
    use super::simulate::simulate;
    #[pymodule_export]
    use super::worker::set_threads;
    #[pymodule_export]
    use super::{check, check_file, command};
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
