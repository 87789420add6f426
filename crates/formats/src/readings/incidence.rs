//! Incidence matrices: a row for each node, and a column for each edge, which is 1 and −1, or 1 twice, at its ends.
//! One with signs may also be transposed. Without them, that is what a matrix cut short looks like.

use super::fit::{Fit, Rank, is_simple};
use super::frames;
use crate::number::{Digits, number};
use crate::options::Request;
use crate::syntax::array::{Array, Entry};
use crate::syntax::table::Row;
use crate::{Draft, Error, Format, Result, Way};

/// Which way round the matrix is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum EdgesIn {
    Columns,
    Rows,
}

struct Incidence {
    edges: Vec<[usize; 2]>,
    nodes: usize,
    edges_in: EdgesIn,
    signed: bool,
}

impl Incidence {
    fn of(array: &Array, edges_in: EdgesIn) -> Option<Self> {
        let across = edges_in == EdgesIn::Columns;
        let (nodes, count) = if across { (array.rows, array.cols) } else { (array.cols, array.rows) };
        if array.entries.len() != 2 * count || array.entries.iter().any(|entry| entry.value.abs() != 1.0) {
            return None;
        }
        let mut entries = array.entries.clone();
        if across {
            entries.iter_mut().for_each(|entry| (entry.row, entry.col) = (entry.col, entry.row));
            entries.sort_by_key(|entry| entry.row);
        }
        let signed = entries.iter().any(|entry| entry.value < 0.0);
        let edge = |(edge, [u, v]): (u32, &[Entry; 2])| {
            let fits = u.row == edge && v.row == edge && (!signed || u.value != v.value);
            fits.then_some([u.col as usize, v.col as usize])
        };
        let edges = (0..).zip(entries.as_chunks().0).map(edge).collect::<Option<_>>()?;
        Some(Self { edges, nodes, edges_in, signed })
    }

    fn either_way(array: &Array) -> Option<Self> {
        Self::of(array, EdgesIn::Columns).or_else(|| Self::of(array, EdgesIn::Rows))
    }

    /// `None` where a matrix of links is far more usual with that pattern.
    fn rank(&self, array: &Array) -> Option<Rank> {
        let place = |entry: &Entry| (entry.row, entry.col);
        let mirrored = |entry: &Entry| {
            let found = array.entries.binary_search_by_key(&(entry.col, entry.row), place);
            found.is_ok_and(|found| array.entries[found].value == entry.value)
        };
        let usual =
            self.signed || (self.edges_in == EdgesIn::Columns && is_simple(self.edges.iter().copied()));
        match array.rows == array.cols {
            _ if !usual || self.edges.is_empty() => None,
            true => (!array.entries.iter().all(mirrored)).then_some(Rank::Likely),
            // Its two columns make as good a list of edges.
            false if !self.signed && array.cols <= 2 => Some(Rank::Strained),
            false => Some(Rank::Certain),
        }
    }

    fn draft(&self, first: usize, names: Option<&[&str]>) -> Result<Draft> {
        let mut draft =
            if names.is_some() { Draft::default() } else { Draft::numbered(first, self.nodes as u128)? };
        names.into_iter().flatten().try_for_each(|name| draft.declare(name).map(drop))?;
        self.edges.iter().try_for_each(|&[u, v]| draft.link(u, v, Way::Both))?;
        Ok(draft)
    }
}

fn not_incidence() -> Error {
    Error::new(
        "each column of an incidence matrix holds 1 and −1, or 1 twice, and else 0; correct the matrix",
    )
}

pub(super) fn fit_array(array: &Array) -> Option<Fit> {
    let incidence = Incidence::either_way(array)?;
    Some(Fit::new(Format::Incidence, incidence.rank(array)?, incidence.draft(array.first, None)))
}

pub(super) fn read_array(array: &Array) -> Result<Draft> {
    let incidence = Incidence::either_way(array).ok_or_else(not_incidence)?;
    Fit::new(Format::Incidence, Rank::Certain, incidence.draft(array.first, None)).draft
}

/// A table of 0, 1 and −1, with labels above it and at its left if it has any.
struct Labelled<'a> {
    array: Array,
    above: Option<Vec<&'a str>>,
    left: Option<Vec<&'a str>>,
}

impl<'a> Labelled<'a> {
    fn of(rows: &[Row<'a>], request: Request) -> Option<Self> {
        let entry = |cell: &str| {
            if cell.is_empty() { Some(0.0) } else { number(cell).filter(|x| [0.0, 1.0, -1.0].contains(x)) }
        };
        let framed = rows[0].cell(0).is_empty() && frames::counts_columns(rows[0]);
        let headed = framed
            || request.header == Some(true)
            || rows[0].skip(1).cells().any(|cell| entry(cell).is_none());
        let body = &rows[usize::from(headed)..];
        let margin = usize::from(framed || body.iter().any(|row| entry(row.cell(0)).is_none()));
        let cols =
            body.iter().map(|row| row.width()).max()?.checked_sub(margin).filter(|&cols| cols > margin)?;
        let mut array = Array::dense(body.len(), cols, Digits::default()).ok()?;
        for (place, row) in body.iter().enumerate() {
            (row.len() >= cols + margin).then_some(())?;
            (0..cols).try_for_each(|col| array.add(place, col, entry(row.cell(margin + col))?).ok())?;
        }
        let corner =
            if headed { rows[0].width().checked_sub(cols).filter(|&corner| corner <= margin)? } else { 0 };
        Some(Self {
            array,
            above: headed.then(|| rows[0].skip(corner).cells().collect()),
            left: (margin > 0).then(|| body.iter().map(|row| row.cell(0)).collect()),
        })
    }

    fn draft(&self, incidence: &Incidence) -> Result<Draft> {
        let names = if incidence.edges_in == EdgesIn::Columns { &self.left } else { &self.above };
        incidence.draft(0, names.as_deref())
    }
}

pub(super) fn fit(rows: &[Row], request: Request) -> Option<Fit> {
    let table = Labelled::of(rows, request)?;
    let incidence = Incidence::either_way(&table.array)?;
    let rank = match incidence.rank(&table.array)? {
        // These are as likely an edge's end and its weight.
        _ if table.left.is_some() && table.array.cols == 2 && !incidence.signed => Rank::Strained,
        // Labels on both sides make a square matrix certain, but they may only number the nodes and the edges.
        _ if table.above.is_some() && table.left.is_some() => Rank::Certain,
        rank => rank,
    };
    Some(Fit::new(Format::Incidence, rank, Ok(table.draft(&incidence).ok()?)))
}

pub(super) fn read(rows: &[Row], request: Request) -> Result<Draft> {
    let table = Labelled::of(rows, request).ok_or_else(not_incidence)?;
    table.draft(&Incidence::either_way(&table.array).ok_or_else(not_incidence)?)
}
