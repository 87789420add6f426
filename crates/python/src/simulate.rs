//! Quantized consensus.

use std::path::PathBuf;

use fdc::Front;
use fdc::cli::shared::{Plot, Settings};
use fdc::cli::simulation::{Plan, Simulation};
use pyo3::prelude::*;

use crate::arguments::{self, Pinned, Tested};
use crate::error;
use crate::network::Network;
use crate::reply::Reply;

#[pyfunction]
pub(crate) fn simulate(
    py: Python,
    graph: &Network,
    solving: &str,
    settings: &str,
    given: Option<(String, Tested)>,
    momentum: bool,
    plot: Option<PathBuf>,
) -> PyResult<Reply> {
    let settings: Settings = arguments::parse(settings)?;
    if !(1..=Settings::MOST_BITS).contains(&settings.bits)
        || !(1..=Settings::MOST_TRIALS).contains(&settings.trials)
    {
        let (bits, trials) = (Settings::MOST_BITS, Settings::MOST_TRIALS);
        return Err(error::value(format!("give from 1 to {bits} bits, and from 1 to {trials} trials")));
    }
    let (name, tested) = given.unzip();
    let weights = name.zip(graph.candidate(tested, false)?);
    graph.run(py, solving, Pinned::Listed(Vec::new()), move |network, options| {
        let plot = Plot::claim(plot)?;
        let simulation =
            Simulation::new(network, Plan { settings, options: options.clone(), weights, momentum })?;
        let runs = simulation.run(|| ());
        plot.states(&simulation)?;
        Ok(Reply::of(&settings).with([
            ("methods", Reply::of(&runs)),
            ("remarks", Reply::of(&simulation.remarks(&runs, Front::Python))),
            ("notes", Reply::of(&simulation.notes)),
        ]))
    })
}
