//! The native half of the Python package. Results cross as JSON, and nodes as places in the node order.

mod arguments;
mod design;
mod error;
mod limits;
mod worker;

use std::path::PathBuf;

use fdc::{Candidate, FamilyFile, Front, Solution, Topology, Verification, Weights};
use pyo3::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use crate::arguments::{Entries, Masses, Matrix, Tested};
use crate::worker::interruptible;

/// The most edges for which a formula comes with a weight for each.
const FORMULA_EDGES: u128 = 1_000_000;

/// It is connected unless it was made `in_parts`, which only `design` takes.
#[pyclass(frozen, module = "fdc._native")]
struct Network(Topology);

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

    fn solve(&self, py: Python, solving: &str, pins: Entries) -> PyResult<String> {
        self.run(py, solving, pins, |network, options| Ok(solution(&fdc::solve(network, options)?)))
    }

    fn verify(
        &self,
        py: Python,
        solving: &str,
        pins: Entries,
        tested: Option<Tested>,
        per_orbit: bool,
    ) -> PyResult<String> {
        let candidate = self.candidate(tested, per_orbit)?.unwrap_or(Candidate::ClosedForm);
        self.run(py, solving, pins, move |network, options| {
            Ok(verification(&fdc::verify(network, &candidate, options)?))
        })
    }

    fn prove(
        &self,
        py: Python,
        solving: &str,
        pins: Entries,
        tested: Option<Tested>,
        per_orbit: bool,
    ) -> PyResult<String> {
        let candidate = self.candidate(tested, per_orbit)?;
        self.run(py, solving, pins, move |network, options| {
            Ok(proof(&fdc::prove(network, candidate.as_ref(), options)?))
        })
    }

    fn compare(
        &self,
        py: Python,
        solving: &str,
        pins: Entries,
        accuracy: f64,
        given: Option<Tested>,
    ) -> PyResult<String> {
        let given = self.candidate(given, false)?;
        self.run(py, solving, pins, move |network, options| {
            let result = fdc::compare_with(network, given.as_ref(), accuracy, options)?;
            let methods: Vec<_> =
                result.methods.iter().map(|speed| weighted(speed, &speed.weights)).collect();
            Ok(json!({ "accuracy": accuracy, "methods": methods, "optimum": solution(&result.optimum) }))
        })
    }

    fn failures(&self, py: Python, solving: &str, pins: Entries) -> PyResult<String> {
        self.run(py, solving, pins, |network, options| {
            let found = fdc::failures(network, options, |_, _| ())?;
            Ok(json!({ "found": found, "solution": solution(&found.before) }))
        })
    }

    fn formula(&self, py: Python) -> PyResult<String> {
        let network = self.connected()?.clone();
        interruptible(py, move |_| {
            let formula = fdc::formula(&network)?;
            Ok(weighted(&formula, &formula.weights()?).to_string())
        })
    }

    fn discover(&self, py: Python, solving: &str, pins: Entries) -> PyResult<String> {
        self.run(py, solving, pins, |network, options| {
            let found = fdc::discover(network, options)?;
            Ok(json!({ "found": found, "solution": solution(&found.solution) }))
        })
    }

    fn orbits(&self, py: Python) -> PyResult<String> {
        let network = self.connected()?.clone();
        interruptible(py, move |_| {
            let document =
                json!({ "edges": network.edges().collect::<Vec<_>>(), "orbits": fdc::orbits(&network) });
            Ok(document.to_string())
        })
    }
}

impl Network {
    fn connected(&self) -> PyResult<&fdc::Network> {
        self.0.network().ok_or_else(|| error::value("the graph is disconnected"))
    }

    fn candidate(&self, tested: Option<Tested>, per_orbit: bool) -> PyResult<Option<Candidate>> {
        tested.map(|tested| tested.candidate(self.connected()?, per_orbit)).transpose()
    }

    fn run(
        &self,
        py: Python,
        solving: &str,
        pins: Entries,
        job: impl FnOnce(&fdc::Network, &fdc::Options) -> fdc::Result<Value> + Send + 'static,
    ) -> PyResult<String> {
        let network = self.connected()?.clone();
        let mut options = arguments::solving(solving, pins, &network)?;
        interruptible(py, move |monitor| {
            options.monitor = Some(monitor);
            Ok(job(&network, &options)?.to_string())
        })
    }
}

/// A result's own fields, its weights by edge, and its matrix in compressed rows.
fn weighted(result: &impl Serialize, weights: &Weights) -> Value {
    let (mut document, matrix) = (json!(result), weights.matrix());
    document["weights"] = json!(weights.network().edges().zip(weights.values()).collect::<Vec<_>>());
    document["W"] = json!([matrix.data(), matrix.indices(), matrix.proper_indptr()]);
    document
}

fn solution(solution: &Solution) -> Value {
    let mut document = weighted(solution, &solution.weights);
    document["masses"] = json!(solution.weights.network().masses());
    document["certificate"] = solution.certificate.to_json().into();
    document
}

fn verification(result: &Verification) -> Value {
    let mut document = json!(result);
    document["remarks"] = json!(result.remarks(Front::Python));
    document["optimum"] = solution(&result.optimum);
    document["certificate"] = result.certificate.to_json().into();
    document
}

fn proof(proof: &fdc::Proof) -> Value {
    let mut document = json!(proof);
    document["notes"] = json!(proof.notes);
    document["certificate"] = json!(proof.certificate.as_ref().map(fdc::Certificate::to_json));
    document["family_file"] = json!(proof.to_family_file().ok());
    document["latex"] = proof.to_latex().into();
    document
}

/// The theorems about a family, unless the source is one graph.
#[pyfunction]
fn prove_family(py: Python, source: PathBuf, options: &str) -> PyResult<Option<String>> {
    let (reading, solving) = (arguments::reading(options)?, arguments::Solving::parse(options, None)?);
    interruptible(py, move |monitor| {
        let Some(family) = FamilyFile::find(&source, &reading)? else { return Ok(None) };
        let mut options = solving.options(family.problem());
        options.monitor = Some(monitor);
        Ok(Some(proof(&fdc::prove_family(&family, &options, |_, _| ())?).to_string()))
    })
}

/// The verdict on a family file and the network that its figures are about, unless the source is one graph.
#[pyfunction]
fn verify_family(py: Python, source: PathBuf, options: &str) -> PyResult<Option<(String, Network)>> {
    let (reading, solving) = (arguments::reading(options)?, arguments::Solving::parse(options, None)?);
    interruptible(py, move |monitor| {
        let family = FamilyFile::named_by(&source, &reading).map(|_| FamilyFile::read(&source, &reading));
        let Some(family) = family.transpose()?.filter(|family| !family.is_one_member()) else {
            return Ok(None);
        };
        let mut options = solving.options(family.problem());
        options.monitor = Some(monitor);
        let result = fdc::verify_family(&family, &options, |_, _| ())?;
        Ok(Some((verification(&result).to_string(), Network::from(result.optimum.weights.network().clone()))))
    })
}

/// The closed form of a file or a spec, and its network unless that is too large to be worth building.
#[pyfunction]
fn read_formula(py: Python, source: PathBuf, reading: &str) -> PyResult<(String, Option<Network>)> {
    let options = arguments::reading(reading)?;
    let (document, network) = interruptible(py, move |_| {
        let formula = fdc::Formula::read(source, &options)?;
        let small = formula.classes.iter().map(|class| class.count).sum::<u128>() <= FORMULA_EDGES;
        if small || !formula.notes().is_empty() {
            let weights = formula.weights()?;
            return Ok((
                Ok(weighted(&formula, &weights).to_string()),
                Some(Network::from(weights.network().clone())),
            ));
        }
        Ok((serde_json::to_string(&formula), None))
    })?;
    Ok((document.map_err(error::value)?, network))
}

#[pyfunction]
fn check(py: Python, certificate: String) -> PyResult<String> {
    interruptible(py, move |_| Ok(json!(fdc::check(&certificate)?).to_string()))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::design::design;
    #[pymodule_export]
    use super::{Network, check, prove_family, read_formula, verify_family};
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
