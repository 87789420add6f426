//! The library's one error type.

use std::fmt;

/// The result of a call to this library.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or an option is broken, ambiguous or impossible.
    Input,
    /// A file could not be read.
    Io(std::io::ErrorKind),
    /// The input is past a limit on its size.
    Limit,
    /// The problem would not fit in memory.
    Memory,
    /// No weight matrix of this network has these weights.
    Infeasible,
    /// No closed form is known.
    NoFormula,
    /// An engine gave no usable answer.
    Engine,
}

/// A refusal. Its text names the cause and the way out.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn from_graph(error: fdc_graph::Error) -> Self {
        let kind = match error.fault() {
            fdc_graph::Fault::Input => ErrorKind::Input,
            fdc_graph::Fault::Limit => ErrorKind::Limit,
            fdc_graph::Fault::Io(kind) => ErrorKind::Io(kind),
        };
        Self::new(kind, error)
    }

    pub(crate) fn from_proof(error: fdc_proof::Error) -> Self {
        let memory = matches!(error, fdc_proof::Error::Memory { .. });
        Self::new(if memory { ErrorKind::Memory } else { ErrorKind::Input }, error)
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
