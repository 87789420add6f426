//! The library's one error type.

use std::fmt;
use std::path::Path;

use fdc_formats::{Front, Mention, Message};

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
    message: Message,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self { kind, message: Message::new(message.to_string()) }
    }

    pub(crate) fn input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// Adds a way out, in which each `{}` stands for the next of the `mentions`.
    pub(crate) fn advise(
        self,
        clause: impl Into<String>,
        mentions: impl IntoIterator<Item = Mention>,
    ) -> Self {
        Self { message: self.message.advise(clause, mentions), ..self }
    }

    /// A missing file with no extension may be a slip for one of these names.
    pub(crate) fn or_a_name(self, path: &Path, names: &[&str]) -> Self {
        let slip = self.kind == ErrorKind::Io(std::io::ErrorKind::NotFound) && path.extension().is_none();
        if slip { self.advise(format!("or use a name: {}", names.join(", ")), []) } else { self }
    }

    pub(crate) fn prefixed(self, prefix: impl fmt::Display) -> Self {
        Self { message: self.message.prefixed(prefix), ..self }
    }

    pub(crate) fn from_graph(error: impl Into<fdc_formats::Error>) -> Self {
        let error = error.into();
        let kind = match error.fault() {
            fdc_formats::Fault::Input => ErrorKind::Input,
            fdc_formats::Fault::Limit => ErrorKind::Limit,
            fdc_formats::Fault::Io(kind) => ErrorKind::Io(kind),
        };
        Self { kind, message: error.message() }
    }

    pub(crate) fn from_family(error: fdc_analytic::file::Error) -> Self {
        Self::new(if error.is_limit { ErrorKind::Limit } else { ErrorKind::Input }, error)
    }

    pub(crate) fn from_proof(error: fdc_proof::Error) -> Self {
        let save = Mention::Apart {
            command: "`fdc solve --certificate`",
            rust: "Certificate::to_json",
            python: "Solution.certificate",
        };
        match error {
            fdc_proof::Error::Memory { .. } => Self::new(ErrorKind::Memory, error),
            fdc_proof::Error::Limit(_) => Self::new(ErrorKind::Limit, error),
            fdc_proof::Error::Unreadable(_) => {
                Self::input(error).advise("{} gives one that this release reads", [save])
            }
            _ => Self::input(error),
        }
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Its text, with the options that it names as that front spells them. It displays as for [`Front::Rust`].
    pub fn spelled(&self, front: Front) -> String {
        self.message.spelled(front)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl std::error::Error for Error {}
