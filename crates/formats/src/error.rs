//! The one error type of this crate.

use std::fmt;

pub(crate) use fdc_graph::{counted, quoted};

use crate::{Mention, Message};

/// The result of reading or writing.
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
    pub(crate) cause: Message,
    /// Whether the file as a whole is not understood, as against one that has a fault in one place.
    pub(crate) is_doubt: bool,
}

impl Error {
    pub(crate) fn of(fault: Fault, cause: impl Into<Message>) -> Self {
        Self { fault, file: None, line: None, cause: cause.into(), is_doubt: false }
    }

    pub(crate) fn new(cause: impl Into<Message>) -> Self {
        Self::of(Fault::Input, cause)
    }

    pub(crate) fn at(line: usize, cause: impl Into<Message>) -> Self {
        Self::new(cause).on_line(line)
    }

    /// The file is not understood from this line on, unless one of the `offers` settles it.
    pub(crate) fn doubt(
        line: usize,
        cause: impl Into<Message>,
        offers: impl IntoIterator<Item = Mention>,
    ) -> Self {
        Self { is_doubt: true, ..Self::at(line, cause.into().offering(offers)) }
    }

    /// The file states a count of `things` on this line, and holds another.
    pub(crate) fn miscount(line: usize, things: &str, promised: impl fmt::Display, found: usize) -> Self {
        let way_out = "if the file is whole, correct the count";
        Self::at(line, format!("{promised} {things} are promised, and {found} follow; {way_out}"))
    }

    /// A row names a node that the graph lacks.
    pub(crate) fn unknown_node(name: &str) -> Self {
        let way_out = "correct its name, or drop the row";
        Self::new(format!("node {} is unknown: it is not in the graph; {way_out}", quoted(name)))
    }

    pub(crate) fn offering(self, offers: impl IntoIterator<Item = Mention>) -> Self {
        Self { cause: self.cause.offering(offers), ..self }
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.line = self.line.or((line > 0).then_some(line));
        self
    }

    pub(crate) fn line(&self) -> Option<usize> {
        self.line
    }

    pub(crate) fn advise(
        self,
        clause: impl Into<String>,
        mentions: impl IntoIterator<Item = Mention>,
    ) -> Self {
        Self { cause: self.cause.advise(clause, mentions), ..self }
    }

    /// For a file to which the options of reading do not apply. `instead` says what would be understood.
    pub(crate) fn without_options(self, instead: &str) -> Self {
        let cause = self.cause.clone().without_options();
        let is_stuck = self.is_doubt || cause != self.cause;
        Self { cause: if is_stuck { cause.advise(instead, []) } else { cause }, is_doubt: false, ..self }
    }

    pub(crate) fn statement(&self) -> String {
        self.message().statement().into()
    }

    /// The cause, behind its file and its line.
    pub fn message(&self) -> Message {
        let file = self.file.iter().map(|file| format!("{file}: "));
        let place: String = file.chain(self.line.map(|line| format!("line {line}: "))).collect();
        self.cause.clone().prefixed(place)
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
        self.message().fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<fdc_graph::Error> for Error {
    fn from(error: fdc_graph::Error) -> Self {
        let fault = if error.fault() == fdc_graph::Fault::Limit { Fault::Limit } else { Fault::Input };
        Self::of(fault, error.to_string())
    }
}
