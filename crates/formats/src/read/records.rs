//! Files that have one row a node, or an edge: masses, limits and candidates.

use std::path::Path;

use super::content::Content;
use super::open::Opener;
use crate::options::{Purpose, ReadOptions, Request};
use crate::syntax::separator::Tabs;
use crate::syntax::table::{Cells, Row};
use crate::{Error, Message, Result, text};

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

/// Gives a file's rows to `assign`, and names the file in every note and error. No options apply to it.
pub(crate) fn read<T>(
    path: &Path,
    tabs: Tabs,
    assign: impl FnOnce(Vec<Record>, &mut Vec<Message>) -> Result<T>,
) -> Result<(T, Vec<String>)> {
    let (options, place) = (ReadOptions::default(), text::display(path));
    let mut opener = Opener::new(Request { tabs, ..Request::new(&options, Purpose::Records) });
    let rows = text::load(path).and_then(|bytes| rows(opener.file(&bytes, path)?));
    let read = rows.and_then(|rows| assign(rows, &mut opener.notes));
    let read =
        read.map_err(|error| error.without_options("save it as one table of UTF-8 text").in_file(&place))?;
    Ok((read, opener.notes.into_iter().map(|note| format!("{place}: {}", note.without_options())).collect()))
}

/// A vector gives rows of one cell, and a mapping rows of two.
fn rows(content: Content) -> Result<Vec<Record>> {
    let table = match content {
        Content::Table(table) => table,
        Content::Array(array) => array.to_table()?,
        Content::Graph(_) => return Err(Error::new("this file holds a graph; give a table")),
    };
    let record = |row: &Row| Record {
        line: row.line,
        cells: row.cells().map(String::from).collect(),
        columns: row.len(),
    };
    Ok(match &table.rows()[..] {
        [vector] if table.cells == Cells::Typed && vector.is_numeric() => vector
            .cells()
            .map(|cell| Record { line: vector.line, cells: vec![cell.into()], columns: 1 })
            .collect(),
        rows => rows.iter().map(record).collect(),
    })
}
