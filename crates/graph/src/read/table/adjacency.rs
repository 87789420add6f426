//! One node a row, followed by its neighbours.

use rustc_hash::FxHashSet;

use super::cells::Row;
use super::{ambiguous, header};
use crate::read::number::{merge_float_names, number};
use crate::{Draft, Error, Result};

/// The row's node, which may end in a colon, and its neighbours.
fn entries<'a>(row: Row<'a>) -> (&'a str, impl Iterator<Item = &'a str>) {
    let mut cells = row.filled();
    let first = cells.next().unwrap_or("");
    let (node, glued) = first.split_once(": ").unwrap_or((first.strip_suffix(':').unwrap_or(first), ""));
    let neighbours = std::iter::once(glued.trim()).chain(cells).map(|cell| cell.trim_end_matches(','));
    (node, neighbours.filter(|&cell| cell != ":" && !cell.is_empty()))
}

pub(super) fn read(rows: &[Row]) -> Result<Draft> {
    let mut draft = Draft::default();
    for &row in rows {
        draft.node(entries(row).0)?;
    }
    let listed = draft.names.len();
    let names_itself = |row: &&Row| row.skip(1).filled().any(|cell| cell == row.cell(0));
    if let Some(row) = rows.iter().find(names_itself).filter(|_| listed < rows.len()) {
        let cause =
            "a node has several rows, and is its own neighbour; put quotes round names that hold spaces";
        return Err(Error::at(row.line, cause));
    }
    for &row in rows {
        let (node, neighbours) = entries(row);
        let node = draft.node(node)?;
        for neighbour in neighbours {
            let ends = (node, draft.node(neighbour)?);
            draft.push(row.line, ends, false, None)?;
        }
    }
    let unlisted = draft.names.len() > listed;
    merge_float_names(&mut draft);
    if unlisted {
        draft.sort_numeric_names();
    }
    Ok(draft)
}

/// Whether the rows are an adjacency list and no edge list. Refuses rows that could be either.
pub(super) fn detect(rows: &[Row]) -> Result<bool> {
    let colon = |row: &Row| row.cell(0).ends_with(':') || row.cell(1) == ":";
    if rows.iter().all(colon) {
        return Ok(true);
    }
    let mut heads = FxHashSet::default();
    if !rows.iter().all(|row| heads.insert(row.cell(0))) || rows.iter().all(|row| row.width() <= 2) {
        return Ok(false);
    }
    let links =
        || rows.iter().flat_map(|row| row.skip(1).filled().map(move |neighbour| (row.cell(0), neighbour)));
    let closed = links().all(|(node, neighbour)| node != neighbour && heads.contains(neighbour));
    // R's header is one cell shorter than its rows.
    let body = &rows[usize::from(header::named_ends(rows[0]).is_some())..];
    let ragged = body.iter().any(|row| row.width() != body[0].width());
    if closed {
        let pairs: FxHashSet<_> = links().collect();
        if links().all(|(u, v)| pairs.contains(&(v, u))) || rows.iter().any(|row| row.width() == 1) {
            return Ok(true);
        }
    }
    let ends: FxHashSet<_> = rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    if let [only] = rows
        && only.skip(2).filled().filter(|cell| number(cell).is_none()).count() > 1
    {
        let doubt = "this lone row could be a header without its table, an edge, or a node's neighbours";
        return Err(ambiguous(only.line, doubt, "--format edgelist or --format adjlist if it is whole"));
    }
    if ragged && rows.iter().any(|row| row.skip(2).filled().any(|cell| ends.contains(cell) && cell != "1")) {
        let line = rows.iter().find(|row| row.width() > 2).map_or(0, |row| row.line);
        let doubt = "rows differ in length, so cells after the second could be neighbours or attributes";
        return Err(ambiguous(line, doubt, "--format adjlist or --format edgelist"));
    }
    Ok(false)
}
