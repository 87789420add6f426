//! The links that may be added to a network, from a table of `u v` rows.

use std::path::Path;

use crate::read::records::{self, Record};
use crate::readings::titled_ends;
use crate::syntax::separator::Tabs;
use crate::weights::nodes_named;
use crate::{Error, Message, Network, Result, ranges};

type Pairs = Vec<(usize, usize)>;

/// A row without a header may end in a weight, a cost or the two ends of a range, so that one file can serve two flags.
const WIDEST: usize = 4;

/// Reads the pairs of nodes, in the file's order, and what was guessed. `objection` says what is wrong with a pair, if anything is.
pub fn read(
    path: &Path,
    network: &Network,
    objection: impl Fn((usize, usize)) -> Option<String>,
) -> Result<(Pairs, Vec<String>)> {
    records::read(path, Tabs::EndCells, |rows, notes| pairs(&rows, network, objection, notes))
}

fn pairs(
    rows: &[Record],
    network: &Network,
    objection: impl Fn((usize, usize)) -> Option<String>,
    notes: &mut Vec<Message>,
) -> Result<Pairs> {
    let titled = rows.first().and_then(|first| titled_columns(first, network));
    let (columns, data) = (titled.unwrap_or([0, 1]), &rows[usize::from(titled.is_some())..]);
    let Some(width) = data.iter().map(|row| row.cells.len()).max() else {
        return Err(Error::new("it lists no links; give one a line, as `u v`"));
    };
    let nodes = nodes_named(data.iter().flat_map(|row| columns.map(|column| row.cell(column))), network);
    let pair = |(row, nodes): (&Record, &[Option<usize>])| match *nodes {
        _ if !is_link(row, columns, titled.is_none().then_some(width)) => Err(Error::at(
            row.line,
            "this row is not `u v`; give one link a line, or head the ends `source` and `target`",
        )),
        [Some(u), Some(v)] => objection((u, v)).map_or(Ok((u, v)), |cause| Err(Error::at(row.line, cause))),
        _ => Err(Error::unknown_node(row.cell(columns[usize::from(nodes[0].is_some())])).on_line(row.line)),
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
