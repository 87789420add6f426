//! Weights that are written as expressions, such as `sqrt(2)/10`.
//!
//! Their cells are replaced by their values before the table is given a reading, so that they count as numbers in every
//! guess about a header or a layout.

use std::cell::OnceCell;

use fdc_algebra::constant;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::draft::Layout;
use crate::error::quoted;
use crate::number::number;
use crate::syntax::table::{Cells, Row, Table};
use crate::{Draft, Error, Fault, Network, Result};

/// An expression is put together from at most this many cells.
const MOST_PIECES: usize = 400;

/// Evaluates the expressions in the weights of one network.
pub(crate) struct Evaluator<'a> {
    network: &'a Network,
    /// A cell that is a node's name is no expression, whatever it looks like.
    names: OnceCell<FxHashSet<&'a str>>,
    values: FxHashMap<String, fdc_algebra::Result<String>>,
    /// The expressions on each line that are no short fractions.
    rounded: FxHashMap<usize, Vec<String>>,
    /// The longest text on each line that seems meant as an expression, and has no value.
    broken: FxHashMap<usize, String>,
    /// The first of those lines that starts with two nodes.
    broken_edge: Option<usize>,
    /// The first line on which the cell after the weight seems to go on with it.
    crowded: Option<usize>,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(network: &'a Network) -> Self {
        let (names, values, rounded, broken) = Default::default();
        Self { network, names, values, rounded, broken, broken_edge: None, crowded: None }
    }

    /// The table with a number in the place of each expression.
    pub(crate) fn evaluate(&mut self, table: Table) -> Result<Table> {
        let rows = table.rows();
        let is_plain =
            |row: &Row| !row.cells().any(|cell| self.may_be_expression(cell)) && !goes_on(row.cell(3));
        if rows.iter().all(is_plain) {
            return Ok(table);
        }
        let mut evaluated = Table::new(table.cells);
        (evaluated.kind, evaluated.header, evaluated.stated) =
            (table.kind, table.header, table.stated.clone());
        let header =
            rows.first().filter(|first| !self.is_name(first.cell(0)) && number(first.cell(0)).is_none());
        let (titles, is_square) = (header.map(|header| header.width()), self.is_square(&rows));
        for &row in &rows {
            // A row that has a cell for each node, or under each title, has no expression in pieces.
            let in_pieces = !is_square && titles != Some(row.width()) && table.cells != Cells::Typed;
            self.evaluate_row(row, in_pieces, titles.unwrap_or(0).max(3), &mut evaluated);
            evaluated.end_row(row.line)?;
        }
        Ok(evaluated)
    }

    /// Whether the rows have the shape of W, with labels or without. A list may have it by chance, but starts with edges.
    fn is_square(&self, rows: &[Row]) -> bool {
        let fits = |count: usize| (0..=1).contains(&count.wrapping_sub(self.network.node_count()));
        let [_, body @ ..] = rows else { return false };
        fits(rows.len())
            && body.iter().all(|row| fits(row.width()) && row.width() == body[0].width())
            && !body.iter().all(|&row| self.starts_with_edge(row))
    }

    fn starts_with_edge(&self, row: Row) -> bool {
        self.is_name(row.cell(0)) && self.is_name(row.cell(1)) && row.cell(0) != row.cell(1)
    }

    /// An edge has `width` cells.
    fn evaluate_row(&mut self, row: Row, in_pieces: bool, width: usize, evaluated: &mut Table) {
        let (mut column, mut after_expression) = (0, false);
        while column < row.len() {
            let (text, pieces) =
                if in_pieces { self.joined(row, column) } else { (row.cell(column).into(), 1) };
            let value = self.value(&text, row).map(str::to_owned);
            let continues = goes_on(&text)
                || (after_expression && text.starts_with(SIGNS))
                || (value.is_some() && !is_label(&text));
            if continues && in_pieces && row.is_spaced() && evaluated.pending() == width {
                self.crowded.get_or_insert(row.line);
            }
            // A broken expression stays whole, or its first number could pass for the weight.
            let (cell, taken) = match &value {
                None if column < 2 => (row.cell(column), 1),
                value => (value.as_deref().unwrap_or(&text), pieces),
            };
            if row.is_quoted(column) {
                evaluated.push_quoted(cell)
            } else {
                evaluated.push(cell)
            }
            (column, after_expression) = (column + taken, value.is_some());
        }
    }

    /// Refuses a list in which an expression was cut short, or was taken for a title.
    pub(crate) fn check(&self, draft: &Draft) -> Result<()> {
        if let Some(line) = self.crowded.filter(|_| draft.layout == Layout::List) {
            let cause = "the weight is in several pieces; write a product with *, and put spaces on both sides of a sign or on neither; if those are other columns, give the table a header";
            return Err(Error::at(line, cause));
        }
        let first = draft.links.first().map_or(usize::MAX, |link| link.line as usize);
        let skipped = self.broken_edge.filter(|&line| line < first && draft.layout == Layout::List);
        skipped.map_or(Ok(()), |line| Err(Error::at(line, "this row has no weight")))
    }

    /// The expression on a line whose value was rounded to this decimal.
    pub(crate) fn rounded(&self, line: usize, decimal: &str) -> Option<&str> {
        self.rounded
            .get(&line)?
            .iter()
            .find(|text| self.values[*text].as_deref().is_ok_and(|value| value == decimal))
            .map(String::as_str)
    }

    /// An error on a line with a broken expression is better put as the fault of that.
    pub(crate) fn explain(&self, error: Error) -> Error {
        let broken = error.line().and_then(|line| Some((line, self.broken.get(&line)?)));
        let Some((line, text, Err(fault))) = broken.map(|(line, text)| (line, text, &self.values[text]))
        else {
            return error;
        };
        let column = text[..fault.place].chars().count() + 1;
        let kind = if fault.fault.is_limit() { Fault::Limit } else { Fault::Input };
        Error::of(kind, format!("{}, column {column}: {fault}", quoted(text))).on_line(line)
    }

    fn is_name(&self, cell: &str) -> bool {
        self.names.get_or_init(|| self.network.names().collect()).contains(cell)
    }

    /// A date such as `2024-03-01` is no sum.
    fn may_be_expression(&self, text: &str) -> bool {
        let is_date =
            |mark| text.split(mark).count() == 3 && text.chars().all(|c| c == mark || c.is_ascii_digit());
        number(text).is_none()
            && (text.contains(SIGNS) || text.contains('(') || ["pi", "π"].contains(&text))
            && !(is_date('-') || is_date('/') || self.is_name(text))
    }

    fn value(&mut self, text: &str, row: Row) -> Option<&str> {
        if !self.may_be_expression(text) {
            return None;
        }
        let is_edge = self.starts_with_edge(row);
        match self.values.entry(text.into()).or_insert_with(|| constant(text)) {
            Ok(value) => {
                if value.contains('.') {
                    self.rounded.entry(row.line).or_default().push(text.into());
                }
                Some(value)
            }
            Err(_) if !text.contains(|c: char| c.is_ascii_digit()) => None,
            Err(_) => {
                let longest = self.broken.entry(row.line).or_default();
                if text.len() > longest.len() {
                    *longest = text.into();
                }
                self.broken_edge = self.broken_edge.or(is_edge.then_some(row.line));
                None
            }
        }
    }

    /// The text that starts at a cell, and the cells that it takes. The table's separator may stand inside an
    /// expression: within its brackets, or as the spaces round a sign.
    fn joined(&self, row: Row, column: usize) -> (String, usize) {
        let (mut text, mut pieces) = (row.cell(column).to_owned(), 1);
        while column + pieces < row.width() && pieces < MOST_PIECES {
            let next = row.cell(column + pieces);
            let is_open = text.matches('(').count() > text.matches(')').count();
            let signed = (text.ends_with(SIGNS) && !is_error_bar(&text))
                || is_sign(next)
                || next.starts_with(['*', '/', '^']);
            let dangles = signed && row.skip(column + pieces).cells().take(MOST_PIECES).any(has_operand);
            if !(is_open || (dangles && row.is_spaced())) {
                break;
            }
            text.extend([if row.is_spaced() { " " } else { "," }, next]);
            pieces += 1;
        }
        // In `1 - 2 0.5` the dash links two nodes.
        let links_nodes =
            column < 2 && is_sign(row.cell(1)) && self.is_name(row.cell(0)) && self.is_name(row.cell(2));
        if links_nodes { (row.cell(column).into(), 1) } else { (text, pieces) }
    }
}

const SIGNS: [char; 9] = ['+', '-', '−', '–', '*', '×', '·', '/', '^'];

fn is_sign(cell: &str) -> bool {
    cell.strip_prefix(SIGNS) == Some("")
}

/// Signs alone, such as `-` or `**`, are marks and no part of an expression.
fn has_operand(cell: &str) -> bool {
    cell.contains(char::is_alphanumeric)
}

fn is_error_bar(cell: &str) -> bool {
    cell.starts_with("+-") || cell.starts_with("+/-")
}

/// Whether a cell is the rest of a sum, as `-1/10` and `+x` are. A signed decimal is more often a column of its own.
fn goes_on(cell: &str) -> bool {
    cell.starts_with(SIGNS)
        && has_operand(cell)
        && !is_error_bar(cell)
        && (cell.contains('/') || number(cell).is_none())
}

/// Such as `10-20` or `(2/5)`, which have a value but are usual as remarks.
fn is_label(cell: &str) -> bool {
    cell.chars().all(|c| c.is_ascii_digit() || "-/().".contains(c))
}
