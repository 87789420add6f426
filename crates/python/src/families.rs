//! Sources that may stand for more than one graph, or for one that is too large to build.

use std::path::PathBuf;

use fdc::FamilyFile;
use fdc::cli::shared::{self, Plot};
use pyo3::prelude::*;

use crate::arguments::{self, Solving};
use crate::error;
use crate::network::Network;
use crate::reply::Reply;
use crate::worker::interruptible;

/// The most edges for which a formula comes with a weight for each.
const FORMULA_EDGES: u128 = 1_000_000;

/// The theorems about a family, unless the source is one graph.
#[pyfunction]
pub(crate) fn prove_family(py: Python, source: PathBuf, options: &str) -> PyResult<Option<Reply>> {
    let (reading, solving) = (arguments::reading(options)?, Solving::parse(options, None)?);
    interruptible(py, move |monitor| {
        let Some(family) = FamilyFile::find(&source, &reading)? else { return Ok(None) };
        let mut options = solving.options(family.problem());
        options.monitor = Some(monitor);
        Ok(Some(Reply::proof(&fdc::prove_family(&family, &options, |_, _| ())?)))
    })
}

/// The verdict on a family file and the network that its figures are about, unless the source is one graph.
#[pyfunction]
pub(crate) fn verify_family(
    py: Python,
    source: PathBuf,
    options: &str,
    plot: Option<PathBuf>,
) -> PyResult<Option<(Reply, Network)>> {
    let (reading, solving) = (arguments::reading(options)?, Solving::parse(options, None)?);
    interruptible(py, move |monitor| {
        let family = FamilyFile::named_by(&source, &reading).map(|_| FamilyFile::read(&source, &reading));
        let Some(family) = family.transpose()?.filter(|family| !family.is_one_member() || plot.is_some())
        else {
            return Ok(None);
        };
        let (plot, mut options) = (Plot::claim(plot)?, solving.options(family.problem()));
        options.monitor = Some(monitor);
        let result = fdc::verify_family(&family, &options, |_, _| ())?;
        result.survey.iter().try_for_each(|survey| plot.timings(family.name(), &survey.members))?;
        Ok(Some((Reply::verification(&result), Network::from(result.optimum.weights.network().clone()))))
    })
}

/// The closed form of a file or a spec, and its network unless that is too large to be worth building.
#[pyfunction]
pub(crate) fn read_formula<'py>(
    py: Python<'py>,
    source: PathBuf,
    reading: &str,
) -> PyResult<(Bound<'py, PyAny>, Option<Network>)> {
    let options = arguments::reading(reading)?;
    let (formula, weights) = interruptible(py, move |_| {
        let formula = fdc::Formula::read(source, &options)?;
        let small = formula.classes.iter().map(|class| class.count).sum::<u128>() <= FORMULA_EDGES;
        let weights = (small || !formula.notes().is_empty()).then(|| formula.weights()).transpose()?;
        Ok((formula, weights))
    })?;
    Ok(match weights {
        Some(weights) => {
            (Reply::weighted(&formula, &weights).into_pyobject(py)?, Some(weights.network().clone().into()))
        }
        // A `Reply` cannot hold its counts, which may pass 64 bits.
        None => (pythonize::pythonize(py, &formula)?, None),
    })
}

#[pyfunction]
pub(crate) fn expand(spec: &str) -> PyResult<Vec<String>> {
    shared::expand(spec).map_err(error::exception)
}

#[pyfunction]
pub(crate) fn is_graph6(text: &str) -> bool {
    shared::looks_like_graph6(text)
}
