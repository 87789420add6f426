//! Results on their way to Python. Long vectors become NumPy arrays without a copy, and the rest plain objects.

use std::collections::BTreeMap;

use fdc::{Front, Proof, Solution, Verification, Weights};
use numpy::IntoPyArray;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

/// It is made without the GIL, and converted with it.
pub(crate) enum Reply {
    Plain(Value),
    Floats(Vec<f64>),
    Places(Vec<isize>),
    List(Vec<Self>),
    Fields(BTreeMap<String, Self>),
}

impl Reply {
    /// The keys of the command's JSON for this value.
    pub(crate) fn of(value: &impl Serialize) -> Self {
        match json!(value) {
            Value::Object(fields) => {
                Self::Fields(fields.into_iter().map(|(key, field)| (key, Self::Plain(field))).collect())
            }
            plain => Self::Plain(plain),
        }
    }

    pub(crate) fn fields<const N: usize>(fields: [(&str, Self); N]) -> Self {
        Self::Fields(BTreeMap::new()).with(fields)
    }

    pub(crate) fn with<const N: usize>(mut self, more: [(&str, Self); N]) -> Self {
        if let Self::Fields(fields) = &mut self {
            fields.extend(more.map(|(key, field)| (key.into(), field)));
        }
        self
    }

    pub(crate) fn places(places: impl IntoIterator<Item = usize>) -> Self {
        Self::Places(places.into_iter().map(usize::cast_signed).collect())
    }

    /// The two ends of each edge in turn.
    pub(crate) fn edges(edges: impl Iterator<Item = (usize, usize)>) -> Self {
        Self::places(edges.flat_map(<[usize; 2]>::from))
    }

    /// A result's own fields, its edges with their weights, and its matrix in compressed rows.
    pub(crate) fn weighted(result: &impl Serialize, weights: &Weights) -> Self {
        let (starts, columns, entries) = weights.matrix().into_raw_storage();
        Self::of(result).with([
            ("edges", Self::edges(weights.network().edges().take(weights.values().len()))),
            ("values", Self::Floats(weights.values().into())),
            ("W", Self::List(vec![Self::Floats(entries), Self::places(columns), Self::places(starts)])),
            ("masses", Self::of(&weights.network().masses())),
        ])
    }

    pub(crate) fn solution(solution: &Solution) -> Self {
        Self::weighted(solution, &solution.weights)
            .with([("certificate", Self::Plain(solution.certificate.to_json().into()))])
    }

    pub(crate) fn verification(result: &Verification) -> Self {
        Self::of(result).with([
            ("remarks", Self::of(&result.remarks(Front::Python))),
            ("optimum", Self::solution(&result.optimum)),
            ("certificate", Self::Plain(result.certificate.to_json().into())),
        ])
    }

    pub(crate) fn proof(proof: &Proof) -> Self {
        Self::of(proof).with([
            ("notes", Self::of(&proof.notes)),
            ("certificate", Self::of(&proof.certificate.as_ref().map(fdc::Certificate::to_json))),
            ("family_file", Self::of(&proof.to_family_file().ok())),
            ("latex", Self::of(&proof.to_latex())),
        ])
    }
}

impl<'py> IntoPyObject<'py> for Reply {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Plain(value) => Ok(pythonize::pythonize(py, &value)?),
            Self::Floats(values) => Ok(values.into_pyarray(py).into_any()),
            Self::Places(places) => Ok(places.into_pyarray(py).into_any()),
            Self::List(items) => items.into_bound_py_any(py),
            Self::Fields(fields) => fields.into_bound_py_any(py),
        }
    }
}
