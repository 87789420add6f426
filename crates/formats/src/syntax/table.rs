//! Rows of cells, whichever syntax they came in.

use super::stated::Stated;
use crate::number::number;
use crate::{Mention, Result, limits};

/// Stands for a value that a sheet does not hold: an error, a formula that was never calculated, or an id that was rounded.
/// No text file can hold it.
pub(crate) const UNKNOWN: &str = "\0";

/// What set the cells apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cells {
    /// White space, which a name may also hold.
    Spaced,
    /// A comma, a bar or some other mark.
    Marked,
    /// The structure of a list, an array or a sheet, which leaves no doubt where a cell ends.
    Typed,
}

/// What the syntax says of each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rows {
    Unknown,
    /// Two ends, then attributes: `a b {}`, `a -> b`.
    Pairs,
    /// A head, then its list: `a: b, c`.
    Lists,
    /// A head, then its list or else a name and a weight: `a -> b, c`.
    Arrows,
    /// `a -> b -> c`.
    Chains,
}

/// All cells end to end, which takes four bytes a cell beyond their text.
pub(crate) struct Table {
    text: String,
    bounds: Vec<u32>,
    /// Each row's line, and its range in `bounds`.
    rows: Vec<(u32, u32, u32)>,
    /// Where the quoted cells start in `text`.
    quoted: Vec<u32>,
    pub(crate) cells: Cells,
    pub(crate) kind: Rows,
    /// Whether the first row is a header, if the syntax says.
    pub(crate) header: Option<bool>,
    pub(crate) stated: Vec<Stated>,
    /// Whether a comment stands between two of its rows, as it does between two tables.
    pub(crate) is_divided: bool,
    /// Other ways to split the text, should this one be refused.
    pub(crate) offers: Vec<Mention>,
}

impl Table {
    pub(crate) fn new(cells: Cells) -> Self {
        let (text, rows, quoted, stated, offers) = Default::default();
        Self {
            text,
            bounds: vec![0],
            rows,
            quoted,
            cells,
            kind: Rows::Unknown,
            header: None,
            stated,
            is_divided: false,
            offers,
        }
    }

    /// Adds a cell to the row that is being built.
    pub(crate) fn push(&mut self, cell: &str) {
        self.text += cell;
        self.bounds.push(self.text.len() as u32);
    }

    pub(crate) fn push_quoted(&mut self, cell: &str) {
        if !cell.is_empty() {
            self.quoted.push(self.text.len() as u32);
        }
        self.push(cell);
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    fn row_start(&self) -> usize {
        self.rows.last().map_or(0, |row| row.2 as usize)
    }

    /// The number of cells in the row that is being built.
    pub(crate) fn pending(&self) -> usize {
        self.bounds.len() - 1 - self.row_start()
    }

    /// Ends a row, and drops it if it is blank.
    pub(crate) fn end_line(&mut self, line: usize) -> Result<()> {
        if self.bounds[self.row_start()] as usize != self.text.len() {
            return self.end_row(line);
        }
        self.bounds.truncate(self.row_start() + 1);
        Ok(())
    }

    /// Ends a row, even an empty one.
    pub(crate) fn end_row(&mut self, line: usize) -> Result<()> {
        limits::check(self.rows.len() as u128, limits::EDGES, "rows")?;
        limits::check_size(self.text.len().max(self.bounds.len()) as u64)?;
        self.rows.push((line as u32, self.row_start() as u32, self.bounds.len() as u32 - 1));
        Ok(())
    }

    /// The rows, without the columns at the left that are empty in all of them.
    pub(crate) fn rows(&self) -> Vec<Row<'_>> {
        let row = |&(line, first, last): &(u32, u32, u32)| Row {
            line: line as usize,
            table: self,
            bounds: &self.bounds[first as usize..=last as usize],
        };
        let margin =
            self.rows.iter().map(|entry| row(entry).cells().take_while(|cell| cell.is_empty()).count()).min();
        self.rows.iter().map(|entry| row(entry).skip(margin.unwrap_or(0))).collect()
    }
}

/// A row of a table.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// Its line in the file, or 0.
    pub(crate) line: usize,
    table: &'a Table,
    bounds: &'a [u32],
}

impl<'a> Row<'a> {
    /// Empty past the row's end.
    pub(crate) fn cell(self, column: usize) -> &'a str {
        self.bounds
            .get(column..column.saturating_add(2))
            .map_or("", |ends| &self.table.text[ends[0] as usize..ends[1] as usize])
    }

    /// Whether the file marks a cell as one piece of text.
    pub(crate) fn is_quoted(self, column: usize) -> bool {
        let listed = |start| self.table.quoted.binary_search(start).is_ok();
        self.table.cells == Cells::Typed || self.bounds.get(column).is_some_and(listed)
    }

    /// Whether the syntax says that its first two cells are linked.
    pub(crate) fn starts_with_ends(self) -> bool {
        self.table.kind != Rows::Unknown
    }

    pub(crate) fn is_divided(self) -> bool {
        self.table.is_divided
    }

    pub(crate) fn is_spaced(self) -> bool {
        self.table.cells == Cells::Spaced
    }

    /// The number of cells, empty ones too.
    pub(crate) fn len(self) -> usize {
        self.bounds.len() - 1
    }

    /// The number of cells up to the last that is filled.
    pub(crate) fn width(self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.width()).map(move |column| self.cell(column))
    }

    pub(crate) fn filled(self) -> impl Iterator<Item = &'a str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    pub(crate) fn is_numeric(self) -> bool {
        self.filled().all(|cell| number(cell).is_some())
    }

    pub(crate) fn skip(self, columns: usize) -> Self {
        Self { bounds: &self.bounds[columns.min(self.len())..], ..self }
    }
}
