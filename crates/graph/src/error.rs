//! The one error type of this crate.

use std::fmt;

/// The result of reading or building a network.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The input is broken, ambiguous or not a connected graph.
    Input,
    /// The input is past one of the [`limits`](crate::limits).
    Limit,
    /// A file could not be read.
    Io(std::io::ErrorKind),
}

/// A refusal: the file, the line and the cause, as far as they are known.
#[derive(Clone, Debug)]
pub struct Error {
    fault: Fault,
    file: Option<String>,
    line: Option<usize>,
    cause: String,
}

impl Error {
    pub(crate) fn of(fault: Fault, cause: impl Into<String>) -> Self {
        Self { fault, file: None, line: None, cause: cause.into() }
    }

    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self::of(Fault::Input, cause)
    }

    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self::new(cause).on_line(line)
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.line = self.line.or((line > 0).then_some(line));
        self
    }

    /// Names the file or spec that the error is about.
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// What kind of thing went wrong.
    pub fn fault(&self) -> Fault {
        self.fault
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// A user's text inside a message: quoted, escaped and cut to a readable length.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// `1 edge`, `2 edges`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
