//! Neighbour lists with no heads: row i lists the neighbours of node i, counted from 0 or from 1.

use rustc_hash::FxHashSet;

use super::fit::{Fit, Rank};
use crate::number::whole;
use crate::options::Request;
use crate::syntax::table::Row;
use crate::{Draft, Error, Format, Result, Way};

/// The rows that list neighbours, and the number of the first node.
#[derive(Clone, Copy)]
struct Lists<'a> {
    rows: &'a [Row<'a>],
    first: usize,
}

impl<'a> Lists<'a> {
    /// Each way to take the rows in which every cell names a node. A first row may count them.
    fn all(rows: &'a [Row<'a>], request: Request) -> impl Iterator<Item = Self> {
        let counts = rows[0].width() <= 2 && whole(rows[0].cell(0)) == Some(rows.len() as u128 - 1);
        let below = (counts || request.header == Some(true)) && request.header != Some(false);
        let bodies = [below.then(|| &rows[1..]), (request.header != Some(true)).then_some(rows)];
        bodies.into_iter().flatten().flat_map(|rows| [0, 1].map(|first| Self { rows, first }))
    }

    fn neighbours(self, node: usize) -> impl Iterator<Item = Option<usize>> {
        let place = move |cell| usize::try_from(whole(cell)?).ok()?.checked_sub(self.first);
        // An array pads its shorter lists with the number before the first.
        let row = self.rows[node];
        let is_listed = |column: &usize| row.len() < 3 || row.cell(*column) != ["-1", "0"][self.first];
        let cells = row.cells().take((0..row.width()).rfind(is_listed).map_or(0, |last| last + 1));
        cells
            .filter(|cell| !cell.is_empty())
            .map(move |cell| place(cell).filter(|&other| other < self.rows.len()))
    }

    fn links(self) -> Option<Vec<(usize, usize)>> {
        let row = |node| self.neighbours(node).map(move |other| Some((node, other?)));
        (0..self.rows.len()).flat_map(row).collect()
    }

    /// A quick test, on the first node alone, that spares a long list of edges the full one.
    fn starts_mutual(self) -> bool {
        let returns = |other: Option<usize>| {
            other.is_some_and(|other| self.neighbours(other).any(|back| back == Some(0)))
        };
        !self.rows.is_empty() && self.neighbours(0).take(8).all(returns)
    }

    fn draft(self, links: &[(usize, usize)]) -> Result<Draft> {
        let mut draft = Draft::numbered(self.first, self.rows.len() as u128)?;
        draft.paired = true;
        links.iter().try_for_each(|&ends| draft.push(self.rows[ends.0].line, ends, Way::One, None))?;
        Ok(draft)
    }

    fn fit(self) -> Option<Fit> {
        let (nodes, width) = (self.rows.len(), self.rows.first()?.width());
        let ragged = self.rows.iter().any(|row| row.width() != width);
        // Lists of later neighbours, or of the k nearest, come from code. Text of that shape is a faulty table.
        let one_sided = self.rows[0].is_quoted(0) && (ragged || width > 3);
        let links = (one_sided || self.starts_mutual()).then(|| self.links())??;
        let set: FxHashSet<_> = links.iter().copied().collect();
        let loops = links.iter().filter(|(u, v)| u == v).count();
        if set.len() < links.len() || links.len() == loops || !(loops == 0 || (loops == nodes && nodes > 2)) {
            return None;
        }
        let is_padded = links.len() < self.rows.iter().map(|row| row.filled().count()).sum();
        let rank = match links.iter().all(|&(u, v)| set.contains(&(v, u))) {
            true if ragged || width != 2 => Rank::Certain,
            true => Rank::Likely,
            false if !one_sided || is_padded => return None,
            false if self.rows.iter().any(|row| row.width() < 2) => Rank::Possible,
            false if ragged => Rank::Strained,
            false => Rank::Likely,
        };
        Some(Fit::new(Format::Neighbours, rank, self.draft(&links)))
    }
}

pub(super) fn fit(rows: &[Row], request: Request) -> Option<Fit> {
    let mut fits: Vec<_> = Lists::all(rows, request).filter_map(Lists::fit).collect();
    fits.sort_by_key(|fit| fit.rank);
    let best = fits.pop()?;
    if fits.last().is_some_and(|other| other.rank == best.rank) {
        return Some(Fit { draft: Err(unclear_numbering()), ..best });
    }
    Some(best)
}

fn unclear_numbering() -> Error {
    Error::new(
        "the neighbours could be counted from 0 or from 1; start each list with its node, as in `1: 2, 3`",
    )
}

pub(super) fn read(rows: &[Row], request: Request) -> Result<Draft> {
    if let Some(fit) = fit(rows, request).filter(|fit| fit.rank >= Rank::Likely) {
        return fit.draft;
    }
    let mut ways = Lists::all(rows, request).filter_map(|lists| Some((lists, lists.links()?)));
    match (ways.next(), ways.next()) {
        (Some((one, _)), Some((other, _))) if one.first != other.first => Err(unclear_numbering()),
        (Some((lists, links)), _) => lists.draft(&links),
        (None, _) => Err(Error::new("some neighbour is not the number of a row; give each node a row")),
    }
}
