//! What rows of cells or an array can mean, and the choice between those readings.
//!
//! Each reading says how well it explains the whole file. The best is taken. If two explain it as well and
//! give different graphs, the file is refused.

mod counts;
mod edge_index;
mod edges;
mod ends;
mod fit;
mod frames;
mod header;
mod incidence;
mod kinds;
mod matrix;
mod neighbours;
mod positional;
mod positions;
mod scraps;
mod vector;

pub(crate) use ends::titled as titled_ends;
use fit::{Fit, Rank};
pub(crate) use header::titled_target;

use crate::options::{Purpose, Request};
use crate::syntax::array::Array;
use crate::syntax::table::{Row, Rows, Table, UNKNOWN};
use crate::{Draft, Error, Format, Mention, Message, Result};

pub(crate) fn table(table: &Table, request: Request) -> Result<Draft> {
    let read = rows(table, request).map_err(|error| error.offering(table.offers.clone()));
    // A cell of no known value matters only if the rows cannot do without it.
    let is_unknown = |cell: &str| cell == UNKNOWN;
    if read.as_ref().map_or(true, |draft| draft.names.iter().any(|name| is_unknown(name)))
        && let Some(row) = table.rows().into_iter().find(|row| row.cells().any(is_unknown))
    {
        let cause =
            "a cell holds an error, or a formula that was never calculated, or a number of over 15 digits";
        return Err(Error::at(
            row.line,
            format!("{cause}; correct the sheet in a spreadsheet, and save it there"),
        ));
    }
    let mut draft = read?;
    draft.offers.extend(table.offers.clone());
    draft.stated.extend(&table.stated);
    Ok(draft)
}

fn rows(table: &Table, request: Request) -> Result<Draft> {
    let request = Request { header: request.header.or(table.header), ..request };
    let rows = &table.rows()[..];
    if rows.is_empty() {
        return Ok(Draft::default());
    }
    if let Some(radius) = request.options.radius {
        return positions::read(rows, radius, request);
    }
    if let Some(read) = request.network.and_then(|network| vector::read(rows, network)) {
        return read;
    }
    let settled = match table.kind {
        _ if request.options.columns.is_some() => Some(Format::EdgeList),
        Rows::Pairs => Some(Format::EdgeList),
        Rows::Lists if request.purpose == Purpose::Graph => Some(Format::AdjacencyList),
        _ => None,
    };
    let Some(reading) = request.reading.or(settled) else {
        return choose(fits(table.kind, rows, request), request);
    };
    let draft = match reading {
        Format::AdjacencyList if table.kind == Rows::Pairs => {
            Err(Error::doubt(0, "these rows are pairs, not lists", [Mention::Format(Format::EdgeList)]))
        }
        Format::AdjacencyList => neighbours::read(rows, request),
        Format::Matrix => matrix::read(rows, request),
        Format::Incidence => incidence::read(rows, request),
        Format::Neighbours => positional::read(rows, request),
        Format::EdgeIndex => edge_index::read(rows),
        _ if table.kind == Rows::Chains => edges::chains(rows),
        _ => edges::read(rows, request),
    };
    Fit::new(reading, Rank::Certain, draft).draft
}

/// Where two of these give one graph, the first sets the order of its nodes and edges.
fn fits(kind: Rows, rows: &[Row], request: Request) -> Vec<Fit> {
    let fits = match (kind, request.purpose) {
        (Rows::Chains, _) => {
            vec![
                neighbours::fit(rows, request),
                Some(Fit::new(Format::EdgeList, Rank::Likely, edges::chains(rows))),
            ]
        }
        (Rows::Arrows, Purpose::Graph) => {
            let weighted = Fit::new(Format::EdgeList, Rank::Likely, edges::read(rows, request));
            vec![neighbours::fit_arrows(rows, request), Some(weighted)]
        }
        (_, Purpose::Graph) => vec![
            matrix::fit(rows, request),
            neighbours::fit(rows, request),
            Some(edges::fit(rows, request)),
            positional::fit(rows, request),
            incidence::fit(rows, request),
            edge_index::fit(rows),
        ],
        _ => vec![
            matrix::fit(rows, request),
            Some(edges::fit(rows, request)),
            edge_index::fit(rows).filter(|_| rows[0].width() > 3),
        ],
    };
    fits.into_iter().flatten().collect()
}

pub(crate) fn array(array: &Array, request: Request) -> Result<Draft> {
    // Any other array raises the same doubts as a table, so it is read as one.
    let plain = array.rows == array.cols && array.rows > 3 && request.options.columns.is_none();
    let by_rows = !matches!(request.reading, None | Some(Format::Matrix | Format::Incidence));
    if request.wants_rows() || by_rows || !(array.sparse || plain) {
        return table(&array.to_table()?, request).map(|mut draft| {
            draft.forget_text(array.digits);
            draft
        });
    }
    match (request.reading, request.purpose) {
        (Some(Format::Incidence), _) => incidence::read_array(array),
        (None, Purpose::Graph) => choose(
            [matrix::fit_array(array)].into_iter().chain(incidence::fit_array(array)).collect(),
            request,
        ),
        _ => matrix::fit_array(array).draft,
    }
}

/// `fits` is not empty, since rows can always be tried as edges, and an array as a matrix.
fn choose(mut fits: Vec<Fit>, request: Request) -> Result<Draft> {
    fits.sort_by_key(|fit| std::cmp::Reverse(fit.rank));
    let best = fits.remove(0);
    let differs = |fit: &&Fit| request.purpose == Purpose::Weights || !fit.gives_same_graph(&best);
    if let Some(rival) = fits.iter().filter(|fit| fit.rank == best.rank).find(differs) {
        if let (Rank::Strained, Err(_), Err(fault)) = (best.rank, &best.draft, &rival.draft) {
            return Err(fault.clone());
        }
        let doubt = format!("this could be {}, or {}", best.describe(), rival.describe());
        // A reading that is asked for is spared some checks, so one that failed them is not offered.
        let sound = [&best, rival].into_iter().filter(|fit| fit.draft.is_ok());
        return Err(Error::doubt(0, doubt, sound.map(|fit| Mention::Format(fit.reading))));
    }
    let close = |fit: &&Fit| fit.rank >= Rank::Possible || best.rank <= Rank::Possible;
    let sound = |fit: &&Fit| fit.draft.as_ref().is_ok_and(Draft::is_connected);
    let runner_up = fits.iter().filter(close).filter(sound).find(differs).map(|fit| fit.reading);
    let mut draft = best.draft?;
    let note =
        |other| Message::new(format!("read as {}", best.reading.words())).offering([Mention::Format(other)]);
    draft.notes.extend(runner_up.map(note));
    Ok(draft)
}
