//! Saves and draws a result's weights, which Python holds as plain data.

use std::path::PathBuf;

use fdc::Weights;
use fdc::cli::shared::{self, Marked};
use pyo3::prelude::*;

use crate::error;
use crate::network::Network;
use crate::worker::interruptible;

/// A graph, its weights, the same with all of their digits, and whether they are for connectivity.
#[derive(FromPyObject)]
pub(crate) struct Held<'py>(PyRef<'py, Network>, Vec<f64>, Vec<String>, bool);

impl Held<'_> {
    fn weights(self) -> PyResult<Weights> {
        shared::restored(self.0.connected()?, self.1, self.2, self.3).map_err(error::exception)
    }
}

#[pyfunction]
pub(crate) fn picture(py: Python, held: Held, marked: Marked) -> PyResult<String> {
    let weights = held.weights()?;
    interruptible(py, move |_| shared::picture(&weights, marked))
}

#[pyfunction]
pub(crate) fn save(py: Python, held: Held, marked: Marked, path: PathBuf) -> PyResult<()> {
    let weights = held.weights()?;
    interruptible(py, move |_| shared::save(&weights, marked, path))
}
