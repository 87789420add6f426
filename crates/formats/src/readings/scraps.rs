//! Cells that look like pieces of a syntax that was not understood. As names they would make a wrong graph.

use crate::error::quoted;
use crate::number::number;
use crate::syntax::table::Row;
use crate::{Draft, Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Look {
    Name,
    /// Such as `(2,1)`: a name, unless it stands beside a number.
    Bracketed,
    /// Such as `a)` or `x=1`: a name, unless its row has more of the kind.
    Odd,
    Scrap,
}

pub(super) fn is_ellipsis(cell: &str) -> bool {
    matches!(cell, ".." | "..." | "…" | "⋮" | "⋯")
}

fn look(cell: &str) -> Look {
    if cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return Look::Name;
    }
    let count = |marks: [char; 4]| cell.matches(marks).count();
    let balanced = count(['(', '[', '{', '<']) == count([')', ']', '}', '>']);
    let opens = cell.starts_with(['(', '[', '{']);
    let punctuated = cell.ends_with([',', ';', ':']) && !cell.ends_with("::");
    let operator = cell.chars().all(|c| "-=<>|&\\→←↔–—".contains(c));
    let arrowed = ["->", "<-", "--", "→"].iter().any(|arrow| cell.contains(arrow));
    let keyed = cell.split_once('=').is_some_and(|(_, value)| value.starts_with(char::is_alphanumeric));
    if is_ellipsis(cell)
        || punctuated
        || (opens && !balanced)
        || (operator && cell.starts_with(['-', '=', '<']))
    {
        Look::Scrap
    } else if opens && cell.ends_with([')', ']', '}']) {
        Look::Bracketed
    } else if !balanced || operator || arrowed || keyed || cell.starts_with('\'') != cell.ends_with('\'') {
        Look::Odd
    } else {
        Look::Name
    }
}

/// Refuses the cell in `column` if it is a scrap. It is linked to the cell in `other`.
pub(super) fn check(row: Row, column: usize, other: usize) -> Result<()> {
    let cell = row.cell(column);
    let scrap = match look(cell) {
        Look::Name => false,
        Look::Bracketed => number(row.cell(other)).is_some(),
        Look::Odd if row.width() == 2 => look(row.cell(other)) == Look::Odd,
        Look::Odd if row.is_spaced() && !cell.contains(char::is_alphabetic) => true,
        Look::Odd => row.cells().filter(|cell| look(cell) == Look::Odd).count() > 1,
        Look::Scrap => true,
    };
    if !scrap || row.is_quoted(column) {
        return Ok(());
    }
    let cause = match is_ellipsis(cell) {
        true => "stands for rows that were left out; save the whole table",
        false => {
            "looks like a piece of code or of a print that is not read; if it is a name, put it in quotes"
        }
    };
    Err(Error::doubt(row.line, format!("{} {cause}", quoted(cell)), []))
}

/// Refuses a name such as `b, c` where `b` and `c` are names too: that cell is a list of neighbours.
pub(super) fn check_lists(draft: &Draft) -> Result<()> {
    const MARKS: [char; 4] = [',', ';', '|', ' '];
    let is_list = |name: &str| {
        let items = name
            .split(MARKS)
            .map(|item| item.trim_matches(['[', ']', '{', '}', '\'']))
            .filter(|item| !item.is_empty());
        name.contains(MARKS)
            && items.clone().count() > 1
            && items.clone().all(|item| draft.find(item).is_some())
    };
    let lists: Vec<_> = draft.names.iter().map(|name| is_list(name)).collect();
    // A list heads no row of its own.
    let heads = draft.links.iter().any(|link| lists[link.from as usize]);
    let Some(link) = draft.links.iter().find(|link| !heads && lists[link.to as usize]) else { return Ok(()) };
    let cause = format!(
        "{} looks like a list of nodes; write each row as `a: b, c`",
        quoted(&draft.names[link.to as usize])
    );
    Err(Error::doubt(link.line as usize, cause, []))
}
