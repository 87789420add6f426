//! What the caller says about a file.

use std::path::PathBuf;
use std::str::FromStr;

use crate::error::quoted;
use crate::syntax::separator::Tabs;
use crate::{Error, Format, Mention, Network};

/// Settles what a file leaves open. The default lets its content decide.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format, or the reading of its rows.
    pub format: Option<Format>,
    /// Keeps the largest component of a disconnected graph, where the default is to refuse it.
    pub largest_component: bool,
    /// The file holds node positions, and nodes at most this far apart are linked.
    pub radius: Option<f64>,
    /// Whether a table's first row is a header, or a line of counts, and not data.
    pub header: Option<bool>,
    /// A table's columns, from 0, that hold the two ends of an edge, or the coordinates of a node.
    pub columns: Option<Vec<usize>>,
    /// The text's encoding, such as `windows-1250`, where no byte-order mark gives it.
    pub encoding: Option<String>,
    /// The variable, sheet, key or packed file to read, where a file holds several.
    pub select: Option<String>,
    /// Whether a zero weight in a list, or a −1 all over a matrix, is a link.
    pub doubtful_links: Option<bool>,
    /// What sets the cells of a text table apart. A space stands for any run of white space.
    pub separator: Option<char>,
    /// The lines of a text, or the rows of a sheet, to leave out at its top.
    pub skip: usize,
    /// The folder that relative paths start from. Empty for the current one.
    pub folder: PathBuf,
}

impl ReadOptions {
    /// These options with an offer taken up, unless it adds nothing or goes against what they say.
    pub(crate) fn with(&self, offer: &Mention) -> Option<Self> {
        let mut options = self.clone();
        match offer {
            Mention::Format(format) => options.format = self.format.or(Some(*format)),
            Mention::Columns(columns) => options.columns = self.columns.clone().or(Some(columns.clone())),
            Mention::Answer("header", answer) => options.header = self.header.or(Some(*answer)),
            Mention::Answer(_, answer) => options.doubtful_links = self.doubtful_links.or(Some(*answer)),
            Mention::Separator(mark) => options.separator = self.separator.or(Some(*mark)),
            Mention::Skip(lines) => options.skip = *lines,
            Mention::Part(_, name) => options.select = Some(name.clone()),
            _ => options.largest_component = true,
        }
        (options != *self).then_some(options)
    }
}

/// What a file is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Graph,
    Weights,
    /// Rows that say something of each node.
    Records,
}

/// All that is known before a file's content is looked at.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) options: &'a ReadOptions,
    pub(crate) purpose: Purpose,
    /// The [reading](Format::is_reading) that the options or the extension ask for.
    pub(crate) reading: Option<Format>,
    /// Whether the first row is a header, by the options or else by the syntax.
    pub(crate) header: Option<bool>,
    pub(crate) tabs: Tabs,
    /// The network that weights are read for.
    pub(crate) network: Option<&'a Network>,
}

impl<'a> Request<'a> {
    pub(crate) fn new(options: &'a ReadOptions, purpose: Purpose) -> Self {
        let reading = options.format.filter(|format| format.is_reading());
        Self { options, purpose, reading, header: options.header, tabs: Tabs::MayAlign, network: None }
    }

    /// Whether the rows are wanted as they are, and not as links.
    pub(crate) fn wants_rows(self) -> bool {
        self.purpose == Purpose::Records || self.options.radius.is_some()
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Takes a format's name or any of its extensions.
    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(name).ok_or_else(|| {
            Error::new(format!("unknown format {}; use one of {}", quoted(name), Self::names()))
        })
    }
}
