//! One edge a column, as PyTorch Geometric keeps them: a row of sources above a row of targets.

use rustc_hash::FxHashSet;

use super::fit::{Fit, Rank};
use crate::number::whole;
use crate::syntax::table::Row;
use crate::{Draft, Error, Format, Result, Way};

pub(super) fn read(rows: &[Row]) -> Result<Draft> {
    let edges = rows[0].width();
    if !(2..=3).contains(&rows.len()) || rows.iter().any(|row| row.filled().count() != edges) {
        return Err(Error::new(
            "an edge index is a row of sources and as long a row of targets; correct the rows",
        ));
    }
    let mut draft = Draft::default();
    for edge in 0..edges {
        let ends = (draft.node(rows[0].cell(edge))?, draft.node(rows[1].cell(edge))?);
        let weight = rows.get(2).and_then(|weights| draft.weight(weights.cell(edge)));
        draft.push(rows[0].line, ends, Way::Both, weight)?;
    }
    draft.merge_float_names();
    draft.sort_numeric_names();
    Ok(draft)
}

pub(super) fn fit(rows: &[Row]) -> Option<Fit> {
    let (sources, targets, edges) = (rows[0], *rows.get(1)?, rows[0].width());
    let mut seen = FxHashSet::default();
    let numbered =
        |(u, v)| whole(u).zip(whole(v)).is_some_and(|(u, v)| (u != v || edges > 4) && seen.insert((u, v)));
    // No list of two edges has so many attributes, but a few rows of a few cells may be either.
    let rank = match (rows.len(), edges) {
        (2, 5..) => Rank::Certain,
        (2, 3..) | (3, 4..) => Rank::Likely,
        _ => return None,
    };
    let draft = sources.cells().zip(targets.cells()).all(numbered).then(|| read(rows))?.ok()?;
    (edges > 4 || draft.is_connected()).then(|| Fit::new(Format::EdgeIndex, rank, Ok(draft)))
}
