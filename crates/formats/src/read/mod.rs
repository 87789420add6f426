//! Reads graphs and weights from files.
//!
//! A file is unpacked, and its syntax gives a table, an array or, where the format says what it means, a
//! [`Draft`]. A reading turns the first two into a draft too. No reader cleans it: that is done once, at the end.

mod content;
mod declared;
mod dimacs;
mod dot;
mod gexf;
mod gml;
mod graph6;
mod graphml;
mod konect;
mod matpower;
mod matrix_market;
mod metis;
mod nested;
mod open;
mod pajek;
mod sniff;

use std::path::Path;

pub use graph6::looks_like_graph6;

use self::content::Content;
use self::open::Opener;
use crate::expressions::Evaluator;
pub use crate::options::ReadOptions;
use crate::options::{Purpose, Request};
use crate::syntax::separator::Tabs;
use crate::syntax::table::{Cells, Row, Table};
use crate::{Cleaned, Draft, Error, Mention, Message, Parts, Result, doubtful, readings, text};

/// Reads a network and its notes from a file, or from standard input for `-`.
pub fn network(path: &Path, options: &ReadOptions) -> Result<Cleaned> {
    network_in_parts(path, options, Parts::OfferLargest)
}

/// The same, where `parts` says what to do with a disconnected graph unless the options keep its largest part.
pub fn network_in_parts(path: &Path, options: &ReadOptions, parts: Parts) -> Result<Cleaned> {
    let read = text::load(path).and_then(|bytes| cleaned(bytes, path, options, parts));
    read.map_err(|error| error.in_file(text::display(path)))
}

/// Reads a network and its notes from a file's content. `path` only lends its extension.
pub fn network_from_bytes(bytes: Vec<u8>, path: &Path, options: &ReadOptions) -> Result<Cleaned> {
    cleaned(bytes, path, options, Parts::OfferLargest)
}

fn cleaned(bytes: Vec<u8>, path: &Path, options: &ReadOptions, parts: Parts) -> Result<Cleaned> {
    let mut draft = draft(bytes, path, Request::new(options, Purpose::Graph), Ok)?;
    doubtful::settle(&mut draft, options.doubtful_links)?;
    draft.finish(if options.largest_component { Parts::KeepLargest } else { parts })
}

/// Reads the graph of a spec's `branch`, to which no options apply.
pub fn branch(path: &Path) -> Result<Cleaned> {
    let mut branch = network(path, &ReadOptions::default())
        .map_err(|error| error.without_options("save the branch as a connected graph in GML or GraphML"))?;
    let placed = |note: Message| note.without_options().prefixed(format_args!("{}: ", text::display(path)));
    branch.notes = branch.notes.into_iter().map(placed).collect();
    Ok(branch)
}

/// Reads a file of weights, to which no options apply.
pub(crate) fn weights(path: &Path, expressions: &mut Evaluator) -> Result<Draft> {
    let options = ReadOptions::default();
    let read = draft(text::load(path)?, path, Request::new(&options, Purpose::Weights), |table| {
        expressions.evaluate(table)
    });
    let mut draft = read.map_err(|error| {
        error.without_options("save the weights alone, as a matrix named W or as a table headed `u,v,weight`")
    })?;
    expressions.check(&draft)?;
    draft.notes = draft.notes.into_iter().map(Message::without_options).collect();
    Ok(draft)
}

/// A row of a table.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    /// Its line in the file, or 0.
    pub(crate) line: usize,
    /// Its cells, up to the last that is filled.
    pub(crate) cells: Vec<String>,
    /// The number of its cells, with the empty ones that follow those.
    pub(crate) columns: usize,
}

impl Record {
    /// A cell past the last that is filled is empty.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

/// Reads a file that has one row a node, or an edge. A vector gives rows of one cell, and a mapping rows of two.
pub(crate) fn records(path: &Path, tabs: Tabs, notes: &mut Vec<Message>) -> Result<Vec<Record>> {
    let options = ReadOptions::default();
    let mut opener = Opener::new(Request { tabs, ..Request::new(&options, Purpose::Records) });
    let table = match opener.file(text::load(path)?, path)? {
        Content::Table(table) => table,
        Content::Array(array) => array.to_table()?,
        Content::Graph(_) => return Err(Error::new("this file holds a graph; give a table")),
    };
    notes.append(&mut opener.notes);
    let rows = table.rows();
    let record = |row: &Row| Record {
        line: row.line,
        cells: row.cells().map(String::from).collect(),
        columns: row.len(),
    };
    Ok(match &rows[..] {
        [vector] if table.cells == Cells::Typed && vector.is_numeric() => vector
            .cells()
            .map(|cell| Record { line: vector.line, cells: vec![cell.into()], columns: 1 })
            .collect(),
        rows => rows.iter().map(record).collect(),
    })
}

/// A table goes through `prepare` before it is given a reading.
fn draft(
    bytes: Vec<u8>,
    path: &Path,
    request: Request,
    prepare: impl FnOnce(Table) -> Result<Table>,
) -> Result<Draft> {
    let mut opener = Opener::new(request);
    let mut draft = match opener.file(bytes, path)? {
        Content::Table(table) => readings::table(&prepare(table)?, opener.request)?,
        Content::Array(array) => readings::array(&array, opener.request)?,
        Content::Graph(_) if request.options.radius.is_some() => {
            let error = Error::new("a radius needs a table of node positions, and this file lists edges");
            return Err(error.advise("drop {}", [Mention::Option("radius")]));
        }
        Content::Graph(draft) => draft,
    };
    let linked = draft.names.len();
    if let Some(nodes) = opener.nodes.filter(|&nodes| nodes > linked && request.purpose == Purpose::Graph) {
        let cause = Message::new(format!("the file has {nodes} nodes, and its links name only {linked}"));
        if !request.options.largest_component {
            let advice = "the graph is disconnected, so join its components, or pass {}";
            return Err(Error::new(cause).advise(advice, [Mention::Switch("largest_component")]));
        }
        draft.notes.push(cause);
    }
    draft.read_as = opener.read_as(&draft.read_as);
    draft.digits.single |= opener.single;
    draft.notes.splice(0..0, opener.notes);
    Ok(draft)
}
