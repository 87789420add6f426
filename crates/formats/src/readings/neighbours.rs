//! One node a row, followed by its neighbours.

use rustc_hash::FxHashSet;

use super::fit::{Fit, Rank};
use super::{ends, header, scraps};
use crate::error::quoted;
use crate::number::{is_fractional, number, whole};
use crate::options::Request;
use crate::syntax::table::Row;
use crate::{Draft, Error, Format, Result, Way};

/// Each row's node, with each of its neighbours.
fn links<'a>(rows: &[Row<'a>]) -> impl Iterator<Item = (&'a str, &'a str)> {
    rows.iter().flat_map(|row| row.skip(1).filled().map(move |neighbour| (row.cell(0), neighbour)))
}

pub(super) fn read(rows: &[Row], request: Request) -> Result<Draft> {
    let rows = &rows[usize::from(request.header.unwrap_or_else(|| ends::heads_neighbours(rows[0])))..];
    let mut draft = Draft::default();
    for row in rows {
        if row.cell(0).is_empty() {
            return Err(Error::at(row.line, "this list has no node at its head; add it"));
        }
        draft.node(row.cell(0))?;
    }
    let listed = draft.names.len();
    let names_itself = |row: &&Row| row.skip(1).filled().any(|cell| cell == row.cell(0));
    if let Some(row) = rows.iter().find(names_itself).filter(|_| listed < rows.len()) {
        let cause =
            "a node has several rows, and is its own neighbour; put quotes round names that hold spaces";
        return Err(Error::at(row.line, cause));
    }
    if request.reading.is_none() {
        check_names(rows, &draft)?;
    }
    for &row in rows {
        let node = draft.node(row.cell(0))?;
        for neighbour in row.skip(1).filled() {
            let ends = (node, draft.node(neighbour)?);
            draft.push(row.line, ends, Way::Both, None)?;
        }
    }
    let unlisted = draft.names.len() > listed;
    draft.merge_float_names();
    if unlisted {
        draft.sort_numeric_names();
    }
    Ok(draft)
}

/// Refuses what is no list of names: scraps, weights among the neighbours, or heads such as `Node 0` or `a b`.
fn check_names(rows: &[Row], heads: &Draft) -> Result<()> {
    for &row in rows {
        (0..row.width()).try_for_each(|column| scraps::check(row, column, 0))?;
    }
    let apart = links(rows).all(|(_, neighbour)| heads.find(neighbour).is_none());
    let fractional_heads = heads.names.iter().any(|name| is_fractional(name));
    let is_phrase = |head: &str| rows.len() > 1 && head.contains([' ', ',', '-']) && number(head).is_none();
    let phrases = heads.names.iter().all(|head| is_phrase(head));
    let is_stray = |&(_, cell): &(&str, &str)| {
        let weighted = cell.split_once(['(', ':', ' ']).is_some_and(|(name, _)| heads.find(name).is_some());
        (is_fractional(cell) && !fractional_heads) || (apart && (weighted || phrases))
    };
    let Some((head, cell)) = links(rows).find(is_stray) else { return Ok(()) };
    let line = rows.iter().find(|row| row.cell(0) == head).map_or(0, |row| row.line);
    let cause =
        format!("{} is not named as {} is; list names alone, spelled alike", quoted(cell), quoted(head));
    Err(Error::doubt(line, cause, []))
}

pub(super) fn fit(rows: &[Row], request: Request) -> Option<Fit> {
    if request.header != Some(false) && rows.len() > 1 && ends::heads_neighbours(rows[0]) {
        return Some(Fit::new(Format::AdjacencyList, Rank::Certain, read(rows, request)));
    }
    let titles =
        ends::named(rows[0]).is_some() && rows.len() > 1 && rows[1].is_numeric() && !rows[0].is_numeric();
    if rows[0].cell(0).is_empty() || titles {
        return None;
    }
    let counted = rows[0].width() == 1 && whole(rows[0].cell(0)) == Some(rows.len() as u128 - 1);
    let titled = rows[0].filled().count() <= 2 && header::is_known(rows[0]);
    let skips = request.header.unwrap_or((counted || titled) && rank(&rows[1..]) == Some(Rank::Certain));
    let rank = rank(&rows[usize::from(skips)..])?;
    Some(Fit::new(Format::AdjacencyList, rank, read(rows, Request { header: Some(skips), ..request })))
}

/// For rows such as `a -> b, c`, whose last cells may be more neighbours, or weights.
pub(super) fn fit_arrows(rows: &[Row], request: Request) -> Option<Fit> {
    let extras = || rows.iter().flat_map(|row| row.skip(2).filled());
    let mut heads = FxHashSet::default();
    let numbered = rows.iter().all(|row| whole(row.cell(0)).is_some() && heads.insert(row.cell(0)));
    let rank = if let Some(row) = rows.iter().find(|row| !row.skip(2).is_numeric()) {
        let heads: FxHashSet<_> = rows.iter().map(|row| row.cell(0)).collect();
        if row.is_spaced() && !extras().all(|cell| heads.contains(cell)) {
            let cause = "the words after the arrow could be one name or several; put quotes round it, or commas between them";
            return Some(Fit::new(Format::AdjacencyList, Rank::Certain, Err(Error::at(row.line, cause))));
        }
        Rank::Certain
    } else if numbered && extras().all(|cell| whole(cell).is_some()) {
        let long = rows.iter().any(|row| row.width() > 3);
        if long || rank(rows) == Some(Rank::Certain) { Rank::Certain } else { Rank::Likely }
    } else {
        return None;
    };
    Some(Fit::new(Format::AdjacencyList, rank, read(rows, request)))
}

fn rank(rows: &[Row]) -> Option<Rank> {
    let mut heads = FxHashSet::default();
    if rows.iter().all(|row| row.width() <= 2) || !rows.iter().all(|row| heads.insert(row.cell(0))) {
        return None;
    }
    // R's header is one cell shorter than its rows.
    let body = &rows[usize::from(header::named_ends(rows[0]).is_some())..];
    let ragged = body.iter().any(|row| row.width() != body[0].width());
    if links(rows).all(|(node, neighbour)| node != neighbour && heads.contains(neighbour)) {
        let pairs: FxHashSet<_> = links(rows).collect();
        // A square of numbers repeats them in a row, as no list of neighbours does.
        if !ragged && pairs.len() < links(rows).count() {
            return None;
        }
        if links(rows).all(|(u, v)| pairs.contains(&(v, u))) || rows.iter().any(|row| row.width() == 1) {
            return Some(Rank::Certain);
        }
        // Weights that happen to be names too are seldom all different, as a directed ring's neighbours are.
        let thirds: FxHashSet<_> = rows.iter().map(|row| row.cell(2)).collect();
        if !ragged {
            return Some(if rows[0].width() > 3 || thirds.len() == rows.len() {
                Rank::Likely
            } else {
                Rank::Strained
            });
        }
    }
    let ends: FxHashSet<_> = rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    let names_more = |row: &Row| row.skip(2).filled().any(|cell| ends.contains(cell) && cell != "1");
    let mut seen = FxHashSet::default();
    let is_simple = || links(rows).all(|(u, v)| u != v && seen.insert((u, v)));
    (ragged && rows.iter().any(names_more)).then(is_simple)?.then_some(Rank::Strained)
}
