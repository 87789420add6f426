//! The choice of links.

use std::path::PathBuf;

use fdc::{Change, Links, Problem};
use pyo3::prelude::*;

use crate::arguments::{self, Pinned, Solving};
use crate::error;
use crate::network::Network;
use crate::reply::Reply;
use crate::worker::interruptible;

#[derive(FromPyObject)]
pub(crate) enum Candidates {
    Named(PathBuf),
    Listed(Vec<(usize, usize)>),
}

#[pyfunction]
pub(crate) fn design(
    py: Python,
    graph: &Network,
    solving: &str,
    pins: Pinned,
    count: usize,
    adds: bool,
    candidates: Option<Candidates>,
) -> PyResult<Reply> {
    let graph = graph.0.clone();
    let mut options = match graph.network() {
        Some(network) => arguments::solving(solving, pins, network)?,
        None if matches!(&pins, Pinned::Listed(pins) if pins.is_empty()) => {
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
        Ok(Reply::fields([
            ("found", Reply::of(&found)),
            ("solution", Reply::solution(&found.after)),
            ("notes", Reply::of(&found.notes)),
            ("guesses", arguments::guesses(&options)),
        ]))
    })
}
