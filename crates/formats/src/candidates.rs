//! The links that may be added to a network, from a table of `u v` rows.

use std::path::Path;

use crate::error::quoted;
use crate::read::{self, Record};
use crate::readings::titled_ends;
use crate::syntax::separator::Tabs;
use crate::weights::nodes_named;
use crate::{Error, Message, Network, Result, ranges, text};

/// A row without a header may end in a weight, a cost or the two ends of a range, so that one file can serve two flags.
const WIDEST: usize = 4;

/// Reads the pairs of nodes, in the file's order. `objection` says what is wrong with a pair, if anything is.
pub fn read(
    path: &Path,
    network: &Network,
    objection: impl Fn((usize, usize)) -> Option<String>,
    notes: &mut Vec<String>,
) -> Result<Vec<(usize, usize)>> {
    let (place, mut said) = (text::display(path), Vec::new());
    let pairs = read::records(path, Tabs::EndCells, &mut said)
        .and_then(|rows| pairs(&rows, network, objection, &mut said));
    notes.extend(said.into_iter().map(|note| format!("{place}: {}", note.without_options())));
    pairs.map_err(|error| error.without_options("save it as a table of UTF-8 text").in_file(place))
}

fn pairs(
    rows: &[Record],
    network: &Network,
    objection: impl Fn((usize, usize)) -> Option<String>,
    notes: &mut Vec<Message>,
) -> Result<Vec<(usize, usize)>> {
    let titled = rows.first().and_then(|first| titled_columns(first, network));
    let (columns, data) = (titled.unwrap_or([0, 1]), &rows[usize::from(titled.is_some())..]);
    let Some(width) = data.iter().map(|row| row.cells.len()).max() else {
        return Err(Error::new("it lists no links; give one a line, as `u v`"));
    };
    let nodes = nodes_named(data.iter().flat_map(|row| columns.map(|column| row.cell(column))), network);
    let pair = |(row, nodes): (&Record, &[Option<usize>])| {
        let cause = match *nodes {
            _ if !is_link(row, columns, titled.is_none().then_some(width)) => Some(
                "this row is not `u v`; give one link a line, or head the ends `source` and `target`".into(),
            ),
            [Some(u), Some(v)] => match objection((u, v)) {
                None => return Ok((u, v)),
                cause => cause,
            },
            _ => None,
        };
        let unknown = || {
            let name = quoted(row.cell(columns[usize::from(nodes[0].is_some())]));
            format!("node {name} is unknown: it is not in the graph; correct its name, or drop the row")
        };
        Err(Error::new(cause.unwrap_or_else(unknown)).on_line(row.line))
    };
    if width > 2 {
        notes.push(
            format!("took the links from columns {} and {} alone", columns[0] + 1, columns[1] + 1).into(),
        );
    }
    data.iter().zip(nodes.chunks(2)).map(pair).collect()
}

/// The columns that a header gives to the two ends. A row that names two nodes is no header.
fn titled_columns(row: &Record, network: &Network) -> Option<[usize; 2]> {
    let columns = titled_ends(row.cells.iter().map(String::as_str))?;
    nodes_named(columns.map(|column| row.cell(column)), network).contains(&None).then_some(columns)
}

/// Without a header, every row must have this `width`, and only numbers after its ends. A list of neighbours has not.
fn is_link(row: &Record, columns: [usize; 2], width: Option<usize>) -> bool {
    let is_plain = |width: usize| {
        row.cells.len() == width
            && width <= WIDEST
            && row.cells[2..].iter().all(|cell| ranges::is_limit(cell))
    };
    columns.iter().all(|&column| !row.cell(column).is_empty()) && width.is_none_or(is_plain)
}
