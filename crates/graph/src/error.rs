//! The one error type of this crate.

use std::fmt;

/// The result of building a network.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The input is broken, or not a connected graph.
    Input,
    /// The input is past one of the [`limits`](crate::limits).
    Limit,
}

/// A refusal.
#[derive(Clone, Debug)]
pub struct Error {
    fault: Fault,
    cause: String,
}

impl Error {
    pub(crate) fn of(fault: Fault, cause: impl Into<String>) -> Self {
        Self { fault, cause: cause.into() }
    }

    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self::of(Fault::Input, cause)
    }

    /// What kind of thing went wrong.
    pub fn fault(&self) -> Fault {
        self.fault
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// A user's text inside a message: quoted, escaped and cut to a readable length.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// `1 edge`, `2 edges`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
