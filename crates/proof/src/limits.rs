//! How a certificate spells the limits. A range is a pair of ends, and an open end is null.

use fdc_problem::{Limits, Number, Range};
use serde::{Deserialize, Serialize};

use crate::json::Json;

/// A key that this release does not know could be a limit that it would fail to check, so none is allowed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(bound = "N: Json", deny_unknown_fields)]
pub(crate) struct Written<N> {
    #[serde(with = "Json", default, skip_serializing_if = "Vec::is_empty")]
    edge_weights: Vec<Range<N>>,
    #[serde(with = "Json", default, skip_serializing_if = "Vec::is_empty")]
    loads: Vec<Range<N>>,
    #[serde(with = "Json", default, skip_serializing_if = "Option::is_none")]
    budget: Option<N>,
    #[serde(with = "Json", default, skip_serializing_if = "Vec::is_empty")]
    costs: Vec<N>,
    #[serde(with = "Json", default, skip_serializing_if = "Option::is_none")]
    pub(crate) min_eigenvalue: Option<N>,
}

impl<N: Number> Written<N> {
    pub(crate) fn of(Limits { edges, loads, budget, costs, min_eigenvalue }: Limits<N>) -> Self {
        Self { edge_weights: edges, loads, budget, costs, min_eigenvalue }
    }

    pub(crate) fn limits(&self) -> Limits<N> {
        let Self { edge_weights, loads, budget, costs, min_eigenvalue } = self.clone();
        Limits { edges: edge_weights, loads, budget, costs, min_eigenvalue }
    }

    /// The limits that it has, in words.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = String> {
        let kinds = [
            (!self.edge_weights.is_empty()).then(|| "ranges of edge weights".into()),
            (!self.loads.is_empty()).then(|| "ranges of self-weights".into()),
            self.budget.as_ref().map(|budget| format!("a budget of {:?}", budget.float())),
            self.min_eigenvalue.as_ref().map(|least| format!("a least eigenvalue of {:?}", least.float())),
        ];
        kinds.into_iter().flatten()
    }
}
