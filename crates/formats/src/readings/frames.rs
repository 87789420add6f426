//! What pandas and R add to a table by default: numbers for its columns, and for its rows.

use rustc_hash::FxHashSet;

use super::fit::columns;
use crate::Message;
use crate::number::{is_fractional, is_numbering, whole};
use crate::syntax::table::Row;

/// Whether the first column numbers the rows.
pub(super) fn counts_up(data: &[Row]) -> bool {
    is_numbering(data.iter().map(|row| row.cell(0)))
}

/// Whether a row of numbers could be the header `0,1,2` of pandas, which never separates by spaces.
pub(super) fn numbers_columns(row: Row) -> bool {
    !row.is_spaced() && counts_columns(row)
}

pub(super) fn counts_columns(row: Row) -> bool {
    row.filled().count() > 1 && row.filled().zip(0..).all(|(cell, column)| cell == column.to_string())
}

/// Whether these are the rows that pandas prints: numbers above the columns, and one more before each row.
pub(super) fn is_printed(first: Row, data: &[Row]) -> bool {
    let indexed = data.len() > 1 && data[0].cell(0) == "0" && counts_up(data);
    counts_columns(first) && indexed && data.iter().all(|row| row.len() == first.len() + 1)
}

/// Whether some column holds words or decimals throughout, so that the bare number above it is a title.
pub(super) fn heads_unlike_cells(first: Row, data: &[Row]) -> bool {
    let unlike = |cell: &str| !cell.is_empty() && cell.parse::<i64>().is_err();
    !data.is_empty() && (0..first.width()).any(|column| data.iter().all(|row| unlike(row.cell(column))))
}

/// 1 if the rows start with names that the header leaves out, as R writes them, and else 0.
pub(super) fn row_names(header: Option<Row>, data: &[Row], notes: &mut Vec<Message>) -> usize {
    let Some(header) = header.filter(|header| data.iter().all(|row| row.len() == header.len() + 1)) else {
        return 0;
    };
    let mut seen = FxHashSet::default();
    let numbered = data.iter().all(|row| whole(row.cell(0)).is_some_and(|name| seen.insert(name)));
    // The last column may instead be weights that were added without a title.
    let fractional = |column| data.iter().any(|row| is_fractional(row.cell(column)));
    let weighted = fractional(2) && !fractional(1);
    let named = numbered && (header.is_spaced() || counts_up(data)) && !weighted;
    let (untitled, other) = if named { ("first", [0, 1]) } else { ("last", [1, 2]) };
    let note =
        format!("line {} has no title for one column, which was taken to be the {untitled}", header.line);
    notes.push(Message::new(note).offering([columns(other)]));
    usize::from(named)
}
