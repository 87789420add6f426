//! A mass for each node, from a table: `node value` rows, or values alone in node order.

use std::path::Path;

use crate::error::{counted, quoted};
use crate::number::{is_numbering, number, plain};
use crate::read::records::{self, Record};
use crate::syntax::separator::Tabs;
use crate::weights::nodes_named;
use crate::{Error, Figure, Message, Network, Result};

const NODES: [&str; 8] = ["node", "name", "id", "label", "vertex", "bus", "client", "sensor"];
const MASSES: [&str; 9] =
    ["mass", "masses", "weight", "value", "samples", "size", "count", "probability", "precision"];

/// The masses in node order, at the file's scale, and what was guessed. Each is positive and finite.
pub fn read(path: &Path, network: &Network) -> Result<(Vec<Figure>, Vec<String>)> {
    records::read(path, Tabs::MayAlign, |rows, notes| assign(rows, network, notes))
}

fn assign(rows: Vec<Record>, network: &Network, notes: &mut Vec<Message>) -> Result<Vec<Figure>> {
    let rows = upright(rows, network.node_count());
    let (above, data) = rows.split_at(rows_above_data(&rows, network));
    let skipped = above.iter().filter(|row| !row.cells.iter().any(|cell| is_one_of(&MASSES, cell)));
    notes.extend(skipped.map(|row| format!("took line {} for a header", row.line).into()));
    let Some(width) = data.iter().map(|row| row.cells.len()).max() else {
        return Err(Error::new("no masses found; give one node a line, as `node value`"));
    };
    if width == 1 {
        return check_thousands(data, 0, notes).and_then(|()| in_order(data, 0, network));
    }
    let header = above.last().map_or(Ok(Vec::new()), |row| titles(row, data, width))?;
    let columns @ Columns { node, value } = columns(&header, data, width)?;
    check_thousands(data, value, notes)?;
    let nodes = nodes_named(data.iter().map(|row| row.cell(node)), network);
    let only_counts = header.get(node) == Some(&"") && is_numbering(data.iter().map(|row| row.cell(node)));
    if only_counts && nodes.contains(&None) {
        notes.push("the first column only numbers the rows, so the masses were taken in node order".into());
        return in_order(data, value, network);
    }
    by_name(data, &nodes, columns, network)
}

fn is_one_of(words: &[&str], title: &str) -> bool {
    title
        .split(|c: char| !c.is_alphabetic())
        .any(|part| words.iter().any(|word| part.eq_ignore_ascii_case(word)))
}

/// Turns a table that has a column for each node: the values in one row, perhaps below the names.
fn upright(rows: Vec<Record>, nodes: usize) -> Vec<Record> {
    let Some(last) = rows.last() else { return rows };
    let lone = rows.len() == 1
        && last.cells.len() > 1
        && nodes > 1
        && last.cells.iter().all(|cell| number(cell).is_some());
    if !lone && (rows.len() != 2 || last.cells.len() <= 2 || nodes <= 2) {
        return rows;
    }
    let column = |place| Record {
        line: last.line,
        cells: rows.iter().map(|row| row.cell(place).into()).collect(),
        columns: rows.len(),
    };
    (0..rows.iter().map(|row| row.cells.len()).max().unwrap_or(0)).map(column).collect()
}

/// Counts the titles and the header. A row that names a node is data, however broken its value is.
fn rows_above_data(rows: &[Record], network: &Network) -> usize {
    if rows.iter().skip(1).all(|row| row.cells.len() == 1) && rows.len() > 1 {
        // pandas heads a column with 0, which is no mass.
        let spare = rows.len().saturating_sub(network.node_count());
        let is_title = |(place, row): &(usize, &Record)| match number(row.cell(0)) {
            Some(_) => *place == 0 && spare == 1 && row.cells == ["0"],
            None => *place < spare.max(usize::from(is_one_of(&MASSES, row.cell(0)))),
        };
        return rows.iter().enumerate().take_while(is_title).count();
    }
    let is_title = |row: &&Record| {
        let worded = row.cells.iter().all(|cell| number(cell).is_none());
        let named = || nodes_named([row.cell(0)], network)[0].is_some() && !is_one_of(&MASSES, row.cell(1));
        row.cell(0).is_empty() || (worded && !named())
    };
    rows.iter().take(10).take_while(is_title).count()
}

/// A title for each column. R leaves out that of the column which numbers the rows.
fn titles<'a>(header: &'a Record, data: &[Record], width: usize) -> Result<Vec<&'a str>> {
    let untitled = width.saturating_sub(header.cells.len());
    match data.iter().find(|row| row.cells.len() == width) {
        Some(row) if untitled > 0 && width > 2 && data.iter().any(|row| row.cells.len() < width) => {
            Err(Error::at(
                row.line,
                "this row has more cells than the header; write numbers with no thousands separator",
            ))
        }
        _ => Ok(std::iter::repeat_n("", untitled).chain(header.cells.iter().map(String::as_str)).collect()),
    }
}

/// Masses are often counts, so `1,200` and `1.200` may be thousands. They are read as decimals, if nothing says otherwise.
fn check_thousands(data: &[Record], column: usize, notes: &mut Vec<Message>) -> Result<()> {
    let grouped = |text: &str, mark: char| {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
        text.split_once(mark).is_some_and(|(high, low)| {
            (1..=3).contains(&high.len())
                && !high.starts_with('0')
                && low.len() == 3
                && digits(high)
                && digits(low)
        })
    };
    let any = |test: &dyn Fn(&str) -> bool| data.iter().any(|row| test(row.cell(column)));
    for mark in [',', '.'] {
        let Some(row) = data.iter().find(|row| grouped(row.cell(column), mark)) else { continue };
        if any(&|text| text.contains(mark) && !grouped(text, mark)) {
            continue;
        }
        let doubt = format!("{} may be in thousands or a decimal", quoted(row.cell(column)));
        if mark == ',' || any(&|text| text.contains(',')) {
            return Err(Error::at(
                row.line,
                format!("{doubt}; write decimal points, and no thousands separator"),
            ));
        } else if any(&|text| !text.contains('.')) {
            notes.push(format!("line {}: {doubt}, and was read as a decimal", row.line).into());
        }
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Columns {
    node: usize,
    value: usize,
}

fn columns(header: &[&str], data: &[Record], width: usize) -> Result<Columns> {
    let titled = |words: &'static [&str]| {
        (0..header.len().min(width)).filter(move |&column| is_one_of(words, header[column]))
    };
    let numeric = |column: &usize| data.iter().all(|row| number(row.cell(*column)).is_some());
    let first = usize::from(width > 2 && header.first() == Some(&""));
    let node = titled(&NODES).find(|&column| !is_one_of(&MASSES, header[column])).unwrap_or(first);
    let others = || (first..width).filter(|&column| column != node);
    let only = |columns: Vec<usize>| (columns.len() == 1).then(|| columns[0]);
    let value = only(others().collect())
        .or_else(|| only(titled(&MASSES).filter(|&column| column != node).collect()))
        .or_else(|| only(others().filter(numeric).collect()).filter(|_| !header.is_empty()));
    match value {
        Some(value) => Ok(Columns { node, value }),
        None => {
            let line = data.iter().find(|row| row.cells.len() == width).map_or(0, |row| row.line);
            Err(Error::at(
                line,
                format!(
                    "of {width} columns, it is not clear which holds the masses; head two of them `node` and `mass`"
                ),
            ))
        }
    }
}

fn mass(row: &Record, column: usize, name: &str) -> Result<Figure> {
    let text = row.cell(column);
    let found = if text.is_empty() { "no mass".into() } else { format!("the mass {}", quoted(text)) };
    let written = Some(plain(text).into());
    number(text).filter(|&mass| mass > 0.0).map(|value| Figure { value, written }).ok_or_else(|| {
        Error::at(row.line, format!("node {} has {found}; give it a positive number", quoted(name)))
    })
}

fn in_order(data: &[Record], column: usize, network: &Network) -> Result<Vec<Figure>> {
    let masses =
        data.iter().zip(network.names()).map(|(row, name)| mass(row, column, name)).collect::<Result<_>>()?;
    let counts = format!("{} for {}", counted(data.len(), "value"), counted(network.node_count(), "node"));
    match network.names().nth(data.len()) {
        Some(name) => {
            Err(Error::new(format!("{counts}, so node {} is missing; give one for each node", quoted(name))))
        }
        None if data.len() > network.node_count() => {
            Err(Error::new(format!("{counts}; give one for each node, or name the nodes")))
        }
        None => Ok(masses),
    }
}

fn by_name(
    data: &[Record],
    nodes: &[Option<usize>],
    columns: Columns,
    network: &Network,
) -> Result<Vec<Figure>> {
    let mut masses = vec![None; network.node_count()];
    for (row, node) in data.iter().zip(nodes) {
        let name = row.cell(columns.node);
        let node = node.ok_or_else(|| Error::unknown_node(name).on_line(row.line))?;
        if masses[node].replace(mass(row, columns.value, name)?).is_some() {
            return Err(Error::at(row.line, format!("node {} is repeated; give it one mass", quoted(name))));
        }
    }
    let missing =
        |name| Error::new(format!("node {} is missing: it has no mass; add a row for it", quoted(name)));
    masses.into_iter().zip(network.names()).map(|(mass, name)| mass.ok_or_else(|| missing(name))).collect()
}
