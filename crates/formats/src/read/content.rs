//! What a file holds, and the choice of one part where it holds several.

use crate::error::quoted;
use crate::number::is_fractional;
use crate::options::{Purpose, Request};
use crate::syntax::array::Array;
use crate::syntax::table::Table;
use crate::{Draft, Error, Mention, Result};

pub(super) enum Content {
    Table(Table),
    Array(Array),
    /// From a format that says what it means.
    Graph(Draft),
}

impl Content {
    /// False for the counts, vectors and coordinates that are saved beside a graph.
    fn could_serve(&self, request: Request) -> bool {
        let (rows, cols, fractional) = match self {
            Self::Graph(_) => return !request.wants_rows(),
            Self::Array(array) => (
                array.rows,
                array.cols,
                array.entries.iter().any(|entry| entry.col < 2 && entry.value.fract() != 0.0),
            ),
            Self::Table(table) => {
                let rows = table.rows();
                let fractional = rows.iter().any(|row| row.len() <= 3 && is_fractional(row.cell(0)));
                (rows.len(), rows.iter().map(|row| row.len()).max().unwrap_or(0), fractional)
            }
        };
        match request.purpose {
            Purpose::Records => rows.min(cols) <= 2 && rows.max(cols) > 1,
            _ if request.wants_rows() => rows > 1 && (rows != cols || rows <= 3),
            _ => rows.min(cols) > 1 && (rows == cols || !fractional),
        }
    }
}

/// A variable, a sheet or what stands under a key. A fault in it matters only if it is the one.
pub(super) type Part = (String, Result<Content>);

/// The parts that may be what is asked for. Options do not apply to weights or masses, so their names choose.
pub(super) fn candidates(parts: &[Part], request: Request) -> Vec<usize> {
    let usual: &[&str] = match request.purpose {
        Purpose::Graph => &[],
        Purpose::Weights => &["w", "weights"],
        Purpose::Records => &["m", "mass", "masses"],
    };
    let serves =
        |&place: &usize| parts[place].1.as_ref().map_or(true, |content| content.could_serve(request));
    let named = |&place: &usize| usual.contains(&&*last_key(&parts[place].0).to_lowercase());
    let able: Vec<_> = (0..parts.len()).filter(serves).collect();
    match able.iter().copied().filter(named).collect::<Vec<_>>() {
        named if !named.is_empty() => named,
        _ if able.is_empty() && parts.len() == 1 => vec![0],
        _ => able,
    }
}

pub(super) fn last_key(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

/// The place of the part to read. `select` is a part's name, then perhaps `/` and the name of a part inside it,
/// and loses what is used of it.
pub(super) fn pick(
    names: &[&str],
    candidates: &[usize],
    noun: &str,
    select: &mut Option<&str>,
) -> Result<usize> {
    if let Some(wanted) = *select {
        if let Some(place) = names.iter().position(|name| *name == wanted) {
            *select = None;
            return Ok(place);
        }
        let inside =
            |(place, name): (usize, &&str)| Some((place, wanted.strip_prefix(name)?.strip_prefix('/')?));
        if let Some((place, rest)) = names.iter().enumerate().find_map(inside) {
            *select = Some(rest);
            return Ok(place);
        }
    }
    let cause = match (candidates, *select) {
        // A lone packed file may hold the part that is wanted.
        (&[only], wanted) if wanted.is_none() || noun == "file" => return Ok(only),
        _ if names.is_empty() => {
            return Err(Error::new(format!(
                "no {noun} here holds a table or a matrix; save the edges, or the matrix"
            )));
        }
        (_, Some(wanted)) => format!("there is no {noun} {}, only {}", quoted(wanted), listed(names.iter())),
        ([], None) => format!("no {noun} looks like the one to read, of {}", listed(names.iter())),
        _ => format!(
            "more than one {noun} could be meant: {}",
            listed(candidates.iter().map(|&place| &names[place]))
        ),
    };
    Err(Error::new(cause).advise("choose with {}", [Mention::Option("select")]))
}

fn listed<'a>(names: impl ExactSizeIterator<Item = &'a &'a str>) -> String {
    const SHOWN: usize = 20;
    let more = if names.len() > SHOWN { ", …" } else { "" };
    names.take(SHOWN).map(|name| quoted(name)).collect::<Vec<_>>().join(", ") + more
}
