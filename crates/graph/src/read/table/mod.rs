//! Tables: edge lists, matrices, adjacency lists and positions, however they were saved.

mod adjacency;
mod cells;
mod counts;
mod edge_list;
mod frames;
mod header;
mod matrix;
mod positions;
mod separator;

use cells::Table;

use super::{Purpose, ReadOptions};
use crate::{Draft, Error, Format, Result};

pub(super) fn read(text: &str, format: Format, options: &ReadOptions, purpose: Purpose) -> Result<Draft> {
    let mut notes = Vec::new();
    let table = Table::split(text, &mut notes)?;
    let mut draft = interpret(&table, format, options, purpose)?;
    draft.notes.splice(0..0, notes);
    Ok(draft)
}

fn interpret(table: &Table, format: Format, options: &ReadOptions, purpose: Purpose) -> Result<Draft> {
    let rows = table.rows();
    if rows.is_empty() {
        return Ok(Draft::default());
    }
    match (options.radius, format) {
        (Some(radius), _) => return positions::read(&rows, table.spaced, radius, options),
        (_, Format::AdjacencyList) if table.attributed => {
            return Err(Error::new(
                "an adjacency list has no attributes; if each row is one edge, pass --format edgelist",
            ));
        }
        (_, Format::AdjacencyList) => return adjacency::read(&rows),
        (_, Format::Matrix) => return matrix::require(&rows, options),
        _ => {}
    }
    if format != Format::EdgeList && options.columns.is_none() && !table.attributed {
        if let Some(draft) = matrix::detect(&rows, options, purpose)? {
            return Ok(draft);
        }
        if purpose == Purpose::Graph && adjacency::detect(&rows)? {
            let mut draft = adjacency::read(&rows)?;
            draft
                .notes
                .push("read as an adjacency list; pass --format edgelist if each row is one edge".into());
            return Ok(draft);
        }
    }
    edge_list::read(&rows, table.spaced, options, purpose)
}

/// The refusal of a table that can be read in two ways.
fn ambiguous(line: usize, doubt: &str, flags: &str) -> Error {
    Error::at(line, format!("{doubt}; pass {flags}"))
}
