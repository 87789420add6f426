//! Refusals as Python's own exceptions.

use fdc::{ErrorKind, Front};
use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};

pub(crate) fn value(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub(crate) fn exception(error: fdc::Error) -> PyErr {
    let message = error.spelled(Front::Python);
    match error.kind() {
        ErrorKind::Io(kind) => std::io::Error::new(kind, message).into(),
        ErrorKind::Memory => PyMemoryError::new_err(message),
        ErrorKind::Engine => PyRuntimeError::new_err(message),
        _ => value(message),
    }
}
