//! Python's limits as the library's.

use fdc::{Amount, Costs, Limits, Ranges};
use pyo3::prelude::*;
use serde::Deserialize;

use crate::error;

/// The ends of a range. One that is `None` is open.
type Ends = (Option<f64>, Option<f64>);

/// A range or a path as the command takes them, or a value for some edges or some nodes, by their places.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Given<T> {
    Named(String),
    All(T),
    Edges(Vec<((usize, usize), T)>),
    Nodes(Vec<(usize, T)>),
}

#[derive(Deserialize)]
pub(crate) struct Limiting {
    edge_weights: Option<Given<Ends>>,
    self_weights: Option<Given<Ends>>,
    budget: Option<f64>,
    costs: Option<Given<f64>>,
    min_eigenvalue: Option<f64>,
}

impl Limiting {
    /// A limit by node needs the number of nodes.
    pub(crate) fn limits(&self, nodes: Option<usize>) -> PyResult<Limits> {
        let range = |&(low, high): &Ends| low.unwrap_or(f64::NEG_INFINITY)..=high.unwrap_or(f64::INFINITY);
        let nodes = || nodes.ok_or_else(|| error::value("limits by edge or by node are for one graph"));
        let ranges = |given: &Given<Ends>| match given {
            Given::Named(name) => Ranges::named(name, "").map_err(error::exception),
            Given::All(ends) => Ok(Ranges::all(range(ends))),
            Given::Edges(entries) => {
                nodes().map(|_| Ranges::by_ends(entries.iter().map(|(pair, ends)| (*pair, range(ends)))))
            }
            Given::Nodes(entries) => {
                let mut each = vec![(None, None); nodes()?];
                entries.iter().for_each(|&(node, ends)| each[node] = ends);
                Ok(Ranges::each(each.iter().map(range)))
            }
        };
        let costs = |given: &Given<f64>| match given {
            Given::Named(path) => Costs::read(path).map_err(error::exception),
            Given::Edges(entries) => nodes().map(|_| Costs::by_ends(entries.iter().copied())),
            Given::All(_) | Given::Nodes(_) => Err(error::value("costs must be a dict by edge, or a path")),
        };
        let mut limits = Limits::default();
        limits.edge_weights = self.edge_weights.as_ref().map(ranges).transpose()?;
        limits.self_weights = self.self_weights.as_ref().map(ranges).transpose()?;
        limits.costs = self.costs.as_ref().map(costs).transpose()?;
        (limits.budget, limits.min_eigenvalue) =
            (self.budget.map(Amount::from), self.min_eigenvalue.map(Amount::from));
        Ok(limits)
    }
}
