//! A graph on the native side, and what can be asked of it.

use std::path::PathBuf;

use fdc::cli::shared::{self, Plot};
use fdc::{Candidate, Front, Topology};
use pyo3::prelude::*;

use crate::arguments::{self, Masses, Matrix, Pinned, Tested};
use crate::error;
use crate::reply::Reply;
use crate::worker::interruptible;

/// It is connected unless it was made `in_parts`, which only `design` takes.
#[pyclass(frozen, module = "fdc._native")]
pub(crate) struct Network(pub(crate) Topology);

impl From<fdc::Network> for Network {
    fn from(network: fdc::Network) -> Self {
        Self(Topology::from(&network))
    }
}

#[pymethods]
impl Network {
    #[staticmethod]
    fn read(py: Python, source: PathBuf, reading: &str, in_parts: bool) -> PyResult<Self> {
        let options = arguments::reading(reading)?;
        interruptible(py, move |_| match in_parts {
            true => Topology::read(source, &options).map(Self),
            false => fdc::Network::read(source, &options).map(Self::from),
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: Vec<u8>, reading: &str) -> PyResult<Self> {
        let options = arguments::reading(reading)?;
        interruptible(py, move |_| fdc::Network::from_bytes(bytes, &options).map(Self::from))
    }

    #[staticmethod]
    fn from_pairs(py: Python, pairs: Vec<(String, String)>, in_parts: bool) -> PyResult<Self> {
        interruptible(py, move |_| match in_parts {
            true => Topology::from_edges(pairs).map(Self),
            false => fdc::Network::from_edges(pairs).map(Self::from),
        })
    }

    #[staticmethod]
    fn from_nodes(
        py: Python,
        names: Vec<String>,
        pairs: Vec<(usize, usize)>,
        in_parts: bool,
    ) -> PyResult<Self> {
        interruptible(py, move |_| match in_parts {
            true => Topology::from_nodes(names, pairs).map(Self),
            false => fdc::Network::from_nodes(names, pairs).map(Self::from),
        })
    }

    #[staticmethod]
    fn from_matrix(py: Python, matrix: Matrix, in_parts: bool) -> PyResult<Self> {
        interruptible(py, move |_| match in_parts {
            true => Topology::from_matrix(&matrix.sparse()).map(Self),
            false => fdc::Network::from_matrix(&matrix.sparse()).map(Self::from),
        })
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

    fn edges(&self) -> Reply {
        Reply::edges(self.0.edges())
    }

    /// Whether it came from a spec or a family file, and so is more than its edges.
    fn is_member(&self) -> PyResult<bool> {
        self.connected().map(shared::is_member)
    }

    fn masses(&self) -> PyResult<Option<Vec<f64>>> {
        self.connected().map(fdc::Network::masses)
    }

    fn solve(&self, py: Python, solving: &str, pins: Pinned) -> PyResult<Reply> {
        self.run(py, solving, pins, |network, options| Ok(Reply::solution(&fdc::solve(network, options)?)))
    }

    fn verify(
        &self,
        py: Python,
        solving: &str,
        pins: Pinned,
        tested: Option<Tested>,
        per_orbit: bool,
    ) -> PyResult<Reply> {
        let candidate = self.candidate(tested, per_orbit)?.unwrap_or(Candidate::ClosedForm);
        self.run(py, solving, pins, move |network, options| {
            Ok(Reply::verification(&fdc::verify(network, &candidate, options)?))
        })
    }

    fn prove(
        &self,
        py: Python,
        solving: &str,
        pins: Pinned,
        tested: Option<Tested>,
        per_orbit: bool,
    ) -> PyResult<Reply> {
        let candidate = self.candidate(tested, per_orbit)?;
        self.run(py, solving, pins, move |network, options| {
            Ok(Reply::proof(&fdc::prove(network, candidate.as_ref(), options)?))
        })
    }

    fn compare(
        &self,
        py: Python,
        solving: &str,
        pins: Pinned,
        accuracy: f64,
        given: Option<Tested>,
        plot: Option<PathBuf>,
    ) -> PyResult<Reply> {
        let given = self.candidate(given, false)?;
        self.run(py, solving, pins, move |network, options| {
            let (plot, result) =
                (Plot::claim(plot)?, fdc::compare_with(network, given.as_ref(), accuracy, options)?);
            plot.errors(&result)?;
            let methods = result.methods.iter().map(|speed| Reply::weighted(speed, &speed.weights)).collect();
            Ok(Reply::fields([
                ("methods", Reply::List(methods)),
                ("optimum", Reply::solution(&result.optimum)),
            ]))
        })
    }

    fn failures(&self, py: Python, solving: &str, pins: Pinned) -> PyResult<Reply> {
        self.run(py, solving, pins, |network, options| {
            let found = fdc::failures(network, options, |_, _| ())?;
            Ok(Reply::fields([("found", Reply::of(&found)), ("solution", Reply::solution(&found.before))]))
        })
    }

    fn formula(&self, py: Python) -> PyResult<Reply> {
        let network = self.connected()?.clone();
        interruptible(py, move |_| {
            let formula = fdc::formula(&network)?;
            Ok(Reply::weighted(&formula, &formula.weights()?))
        })
    }

    fn discover(&self, py: Python, solving: &str, pins: Pinned) -> PyResult<Reply> {
        self.run(py, solving, pins, |network, options| {
            let found = fdc::discover(network, options)?;
            Ok(Reply::fields([("found", Reply::of(&found)), ("solution", Reply::solution(&found.solution))]))
        })
    }

    fn orbits(&self, py: Python) -> PyResult<Reply> {
        let network = self.connected()?.clone();
        interruptible(py, move |_| Ok(Reply::of(&fdc::orbits(&network))))
    }

    fn export(&self, py: Python, solving: &str, source: PathBuf, path: PathBuf) -> PyResult<Reply> {
        self.run(py, solving, Pinned::Listed(Vec::new()), move |network, options| {
            let notes = shared::export(network, &source, &path, options.problem, &options.limits)?;
            Ok(Reply::fields([("notes", Reply::of(&notes))]))
        })
    }
}

impl Network {
    pub(crate) fn connected(&self) -> PyResult<&fdc::Network> {
        self.0.network().ok_or_else(|| error::value("the graph is disconnected"))
    }

    pub(crate) fn candidate(&self, tested: Option<Tested>, per_orbit: bool) -> PyResult<Option<Candidate>> {
        tested.map(|tested| tested.candidate(self.connected()?, per_orbit)).transpose()
    }

    /// Runs a job under these options, and adds what was guessed in their files as `guesses`.
    pub(crate) fn run(
        &self,
        py: Python,
        solving: &str,
        pins: Pinned,
        job: impl FnOnce(&fdc::Network, &fdc::Options) -> fdc::Result<Reply> + Send + 'static,
    ) -> PyResult<Reply> {
        let network = self.connected()?.clone();
        let mut options = arguments::solving(solving, pins, &network)?;
        interruptible(py, move |monitor| {
            options.monitor = Some(monitor);
            Ok(job(&network, &options)?.with([("guesses", arguments::guesses(&options))]))
        })
    }
}
