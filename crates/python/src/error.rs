//! Refusals as Python's own exceptions.

use fdc::ErrorKind;
use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};

pub(crate) fn value(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub(crate) fn exception(error: fdc::Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => std::io::Error::new(kind, error.to_string()).into(),
        ErrorKind::Memory => PyMemoryError::new_err(error.to_string()),
        ErrorKind::Engine => PyRuntimeError::new_err(error.to_string()),
        _ => value(error),
    }
}
