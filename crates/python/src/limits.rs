//! Python's limits as the library's.

use fdc::{Amount, Costs, Limits, Network, Ranges};
use pyo3::prelude::*;
use serde::Deserialize;

use crate::arguments::by_edge;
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

impl<T: Clone + PartialEq> Given<T> {
    /// The value of each edge or of each node, where `rest` is that of those which are left out.
    fn each(&self, network: Option<&Network>, rest: T) -> PyResult<Vec<T>> {
        let network = network.ok_or_else(|| error::value("limits by edge or by node are for one graph"))?;
        let mut values = vec![None; network.node_count()];
        match self {
            Self::Edges(entries) => values = by_edge(entries.clone(), network)?,
            Self::Nodes(entries) => {
                entries.iter().for_each(|(node, value)| values[*node] = Some(value.clone()))
            }
            Self::Named(_) | Self::All(_) => {
                return Err(error::value("costs must be a dict by edge, or a path"));
            }
        }
        Ok(values.into_iter().map(|value| value.unwrap_or_else(|| rest.clone())).collect())
    }
}

impl Limiting {
    pub(crate) fn limits(&self, network: Option<&Network>) -> PyResult<Limits> {
        let range = |(low, high): Ends| low.unwrap_or(f64::NEG_INFINITY)..=high.unwrap_or(f64::INFINITY);
        let ranges = |given: &Given<Ends>| match given {
            Given::Named(name) => Ranges::named(name, "").map_err(error::exception),
            Given::All(ends) => Ok(Ranges::all(range(*ends))),
            _ => Ok(Ranges::each(given.each(network, (None, None))?.into_iter().map(range))),
        };
        let costs = |given: &Given<f64>| match given {
            Given::Named(path) => Costs::read(path).map_err(error::exception),
            _ => given.each(network, 1.0).map(Costs::each),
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
