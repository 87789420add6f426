//! A graph that may be in several parts, and the choice of its links.

use std::path::PathBuf;

use fdc::{Change, Front, Links, Problem};
use pyo3::prelude::*;
use serde_json::json;

use crate::arguments::{self, Entries, Masses, Matrix, Solving};
use crate::worker::interruptible;
use crate::{error, solution};

#[derive(FromPyObject)]
enum Candidates {
    Named(PathBuf),
    Listed(Vec<(usize, usize)>),
}

/// It is made as a `Network` is.
#[pyclass(frozen, module = "fdc._native")]
pub(crate) struct Topology(fdc::Topology);

#[pymethods]
impl Topology {
    #[staticmethod]
    fn read(py: Python, source: PathBuf, reading: &str) -> PyResult<Self> {
        let options = arguments::reading(reading)?;
        interruptible(py, move |_| fdc::Topology::read(source, &options)).map(Self)
    }

    #[staticmethod]
    fn from_pairs(py: Python, pairs: Vec<(String, String)>) -> PyResult<Self> {
        interruptible(py, move |_| fdc::Topology::from_edges(pairs)).map(Self)
    }

    #[staticmethod]
    fn from_nodes(py: Python, names: Vec<String>, pairs: Vec<(usize, usize)>) -> PyResult<Self> {
        interruptible(py, move |_| fdc::Topology::from_nodes(names, pairs)).map(Self)
    }

    #[staticmethod]
    fn from_matrix(py: Python, matrix: Matrix) -> PyResult<Self> {
        interruptible(py, move |_| fdc::Topology::from_matrix(&matrix.sparse())).map(Self)
    }

    fn with_masses(&self, py: Python, masses: Masses) -> PyResult<Self> {
        let graph = self.0.clone();
        interruptible(py, move |_| graph.with_masses(&masses.into())).map(Self)
    }

    fn names(&self) -> Vec<&str> {
        self.0.names().collect()
    }

    fn read_as(&self) -> &str {
        self.0.read_as()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes_for(Front::Python)
    }

    fn design(
        &self,
        py: Python,
        solving: &str,
        pins: Entries,
        count: usize,
        adds: bool,
        candidates: Option<Candidates>,
    ) -> PyResult<String> {
        let graph = self.0.clone();
        let mut options = match graph.network() {
            Some(network) => arguments::solving(solving, pins, network)?,
            None if pins.is_empty() => {
                Solving::parse(solving, Some(graph.names().len()))?.options(Problem::default())
            }
            None => return Err(error::value("pins need a connected graph; give them as `edge_weights`")),
        };
        let change = match candidates {
            _ if !adds => Change::Drop(count),
            None => Change::Add(count, Links::Absent),
            Some(Candidates::Named(path)) => Change::Add(count, Links::File(path)),
            Some(Candidates::Listed(pairs)) => Change::Add(count, Links::Pairs(pairs)),
        };
        interruptible(py, move |monitor| {
            options.monitor = Some(monitor);
            let found = fdc::design(graph, &change, &options, |_, _| ())?;
            Ok(json!({ "found": found, "solution": solution(&found.after), "notes": found.notes })
                .to_string())
        })
    }
}
