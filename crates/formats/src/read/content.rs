//! What a file holds, and which of its parts may be the one that is asked for.

use crate::number::{is_fractional, number};
use crate::options::{Purpose, Request};
use crate::readings::titled_ends;
use crate::syntax::array::Array;
use crate::syntax::table::Table;
use crate::{Draft, Error, Format, Result};

/// The usual names of a part that holds weights. The last says so only beside links.
pub(super) const WEIGHTS: [&str; 5] = ["weights", "edge_weight", "w", "weight", "values"];

pub(super) enum Content {
    Table(Table),
    Array(Array),
    /// From a format that says what it means.
    Graph(Draft),
}

impl Content {
    /// Its rows, its columns, and whether it has fractions where an edge would have its ends.
    fn shape(&self) -> Option<(usize, usize, bool)> {
        match self {
            Self::Graph(_) => None,
            Self::Array(array) => {
                let fractional =
                    array.entries.iter().any(|entry| entry.col < 2 && entry.value.fract() != 0.0);
                Some((array.rows, array.cols, fractional))
            }
            Self::Table(table) => {
                let rows = table.rows();
                let fractional =
                    rows.iter().any(|row| row.len() <= 3 && row.cells().take(2).any(is_fractional));
                Some((rows.len(), rows.iter().map(|row| row.len()).max().unwrap_or(0), fractional))
            }
        }
    }

    fn is_vector(&self) -> bool {
        self.shape().is_some_and(|(rows, cols, _)| rows.min(cols) == 1)
    }

    /// The cells of its one row or column, below any title.
    pub(super) fn vector(&self) -> Option<Vec<String>> {
        let cells = |table: &Table| {
            let rows = table.rows();
            let top = usize::from(table.header != Some(false) && number(rows[0].cell(0)).is_none());
            rows[top..].iter().flat_map(|row| row.cells().map(String::from)).collect()
        };
        match self {
            Self::Table(table) if self.is_vector() => Some(cells(table)),
            Self::Array(array) if self.is_vector() => array.to_table().ok().as_ref().map(cells),
            _ => None,
        }
    }

    /// The reading in which it could list so many links, if there is one.
    fn lists(&self, links: usize) -> Option<Format> {
        let header = usize::from(matches!(self, Self::Table(table) if table.header != Some(false)));
        match self.shape() {
            None => Some(Format::EdgeList),
            Some((rows, cols, false)) if (links..=links + header).contains(&rows) && cols > 1 => {
                (cols < rows || cols <= 3).then_some(Format::EdgeList)
            }
            Some((2, cols, false)) if cols == links => Some(Format::EdgeIndex),
            Some(_) => None,
        }
    }

    /// False for the counts, vectors and coordinates that are saved beside a graph.
    fn could_serve(&self, request: Request) -> bool {
        let Some((rows, cols, fractional)) = self.shape() else { return !request.wants_rows() };
        match request.purpose {
            Purpose::Records => rows.min(cols) <= 2 && rows.max(cols) > 1,
            _ if request.wants_rows() => rows > 1 && (rows != cols || rows <= 3),
            _ if rows.min(cols) == 1 => {
                request.network.is_some_and(|network| network.edge_count() == rows.max(cols))
            }
            _ => rows.min(cols) > 1 && (rows == cols || !fractional),
        }
    }
}

/// A variable, a sheet or what stands under a key. A fault in it matters only if it is the one.
pub(super) type Part = (String, Result<Content>);

/// The parts that may be what is asked for. Usual names choose among weights and masses.
pub(super) fn candidates(parts: &[Part], request: Request) -> Vec<usize> {
    let usual: &[&str] = match request.purpose {
        Purpose::Graph => &[],
        Purpose::Weights => &WEIGHTS[..4],
        Purpose::Records => &["m", "mass", "masses"],
    };
    let serves =
        |&place: &usize| parts[place].1.as_ref().map_or(true, |content| content.could_serve(request));
    let named = |&place: &usize| usual.contains(&&*last_key(&parts[place].0).to_lowercase());
    let able: Vec<_> = (0..parts.len()).filter(serves).collect();
    let among = |test: &dyn Fn(&usize) -> bool| {
        Some(able.iter().copied().filter(test).collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    let is_table = |&place: &usize| {
        request.purpose == Purpose::Weights && !parts[place].1.as_ref().is_ok_and(Content::is_vector)
    };
    match among(&named).or_else(|| among(&is_table)) {
        Some(preferred) => preferred,
        None if able.is_empty() && parts.len() == 1 => vec![0],
        None => able,
    }
}

/// Weights without ends are in the order of any links beside them, which need not be the graph's. This finds those, and
/// their reading.
pub(super) fn links_beside(parts: &[Part], weights: usize, edges: usize) -> Result<Option<(usize, Format)>> {
    let content = |place: usize| parts[place].1.as_ref().ok();
    let is_bare = |(rows, cols, fractional)| rows == 1 || cols == 1 || (cols == 2 && rows > 2 && fractional);
    if !content(weights).and_then(Content::shape).is_some_and(is_bare) {
        return Ok(None);
    }
    let parent = |place: usize| parts[place].0.rsplit_once('.').map(|path| path.0);
    let siblings = || (0..parts.len()).filter(|&place| place != weights && parent(place) == parent(weights));
    let lists: Vec<_> = siblings().filter_map(|place| Some((place, content(place)?.lists(edges)?))).collect();
    match (&lists[..], titled_ends(siblings().map(|place| last_key(&parts[place].0)))) {
        ([], None) => Ok(None),
        ([list], None) => Ok(Some(*list)),
        _ => Err(Error::doubt(0, "several other parts could say which links these weights belong to", [])),
    }
}

pub(super) fn last_key(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}
