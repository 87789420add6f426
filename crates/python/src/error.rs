//! Refusals as the package's exceptions, or as Python's own.

use fdc::{ErrorKind, Front};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError};
use pyo3::{PyErr, import_exception};

import_exception!(fdc, InputError);
import_exception!(fdc, LimitError);
import_exception!(fdc, InfeasibleError);
import_exception!(fdc, NoFormulaError);

pub(crate) fn value(cause: impl ToString) -> PyErr {
    InputError::new_err(cause.to_string())
}

pub(crate) fn exception(error: fdc::Error) -> PyErr {
    let message = error.spelled(Front::Python);
    match error.kind() {
        ErrorKind::Io(kind) => std::io::Error::new(kind, message).into(),
        ErrorKind::Memory => PyMemoryError::new_err(message),
        ErrorKind::Engine => PyRuntimeError::new_err(message),
        ErrorKind::Limit => LimitError::new_err(message),
        ErrorKind::Infeasible => InfeasibleError::new_err(message),
        ErrorKind::NoFormula => NoFormulaError::new_err(message),
        _ => value(message),
    }
}
