//! The ways in which lists and mappings spell a table. Each gives `None` for a value of another shape.

use rustc_hash::FxHashSet;

use super::{Entries, node_link};
use crate::number::is_numbering;
use crate::options::{Purpose, Request};
use crate::readings::titled_ends;
use crate::syntax::table::{Cells, Rows, Table};
use crate::syntax::value::{Kind, Value};
use crate::{Error, Format, Result};

/// A mapping stands for its weight, as NetworkX's attributes do.
fn push(table: &mut Table, cell: &Value) {
    match cell.scalar() {
        Some(text) => table.push(text),
        None if cell.map().is_some() => {
            table.kind = Rows::Pairs;
            table.push(node_link::weight(cell).unwrap_or(""));
        }
        None => table.push(&cell.name().unwrap_or_default()),
    }
}

/// Builds a table below a header, if there are `titles`.
fn tabulate<'v, 'a: 'v, R: IntoIterator<Item = &'v Value<'a>>>(
    titles: &[&str],
    rows: impl IntoIterator<Item = R>,
) -> Result<Table> {
    let mut table = Table::new(Cells::Typed);
    table.header = Some(!titles.is_empty());
    if !titles.is_empty() {
        titles.iter().for_each(|title| table.push(title));
        table.end_row(0)?;
    }
    for row in rows {
        let mut line = 0;
        for cell in row {
            push(&mut table, cell);
            line = cell.line;
        }
        table.end_row(line)?;
    }
    Ok(table)
}

pub(super) fn vector(items: &[Value]) -> Option<Result<Table>> {
    items.iter().all(|item| item.scalar().is_some()).then(|| tabulate(&[], items.iter().map(|item| [item])))
}

/// `[[0, 1], [1, 2]]`.
pub(super) fn rows(items: &[Value]) -> Option<Result<Table>> {
    let lists: Vec<_> = items.iter().map(Value::list).collect::<Option<_>>()?;
    let first = lists.first().copied().unwrap_or_default();
    // Two tuples may name an edge's ends. Any other list at the start of a row is one level too deep.
    let is_flat = |row: &[Value]| match [0, 1, 2].map(|cell| Some(row.get(cell)?.list()?.len())) {
        [Some(one), Some(other), None] => one == other,
        [one, other, _] => one.is_none() && other.is_none(),
    };
    if let Some((item, _)) = items.iter().zip(&lists).find(|(_, row)| !is_flat(row)) {
        return Some(Err(Error::doubt(item.line, "these rows hold further lists, and so are no table", [])));
    }
    let titles = first.iter().map(Value::scalar).collect::<Option<Vec<_>>>().unwrap_or_default();
    let headed = titles.first() == Some(&"")
        || titled_ends(titles.iter().copied()).is_some_and(|[source, _]| titles[source].len() > 2);
    Some(tabulate(&[], lists).map(|mut table| {
        // The usual guess settles whether such a row is a header or an edge.
        table.header = table.header.filter(|_| !headed);
        table
    }))
}

fn keys<'v>(entries: Entries<'v, '_>) -> Option<Vec<&'v str>> {
    entries.iter().map(|entry| entry.0.scalar()).collect()
}

/// `[{"i": 0, "j": 1}, …]`, all with the same keys in one order.
pub(super) fn records(items: &[Value]) -> Option<Result<Table>> {
    let maps: Vec<_> = items.iter().map(Value::map).collect::<Option<_>>()?;
    let titles = keys(maps.first()?)?;
    let alike = maps.iter().all(|map| keys(map).is_some_and(|keys| keys == titles));
    let of_nodes = titled_ends(titles.iter().copied()).is_none() && node_link::id(&items[0]).is_some();
    let rows = maps.iter().map(|map| map.iter().map(|entry| &entry.1));
    (alike && !of_nodes).then(|| tabulate(&titles, rows))
}

/// What pandas writes with `orient="split"`.
pub(super) fn split_frame(value: &Value) -> Option<Result<Table>> {
    let titles: Vec<_> = value.get("columns")?.list()?.iter().map(Value::scalar).collect::<Option<_>>()?;
    let rows: Vec<_> = value.get("data")?.list()?.iter().map(Value::list).collect::<Option<_>>()?;
    // The index labels a matrix's rows, which need not be those of its columns.
    let index =
        value.get("index").and_then(Value::list).filter(|_| titled_ends(titles.iter().copied()).is_none());
    let corner: &[&str] = if index.is_some() { &[""] } else { &[] };
    let labelled = rows
        .iter()
        .enumerate()
        .map(|(row, cells)| index.and_then(|index| index.get(row)).into_iter().chain(*cells));
    Some(tabulate(&[corner, &titles].concat(), labelled))
}

/// A mapping of mappings that all have the same keys, as pandas writes a frame by its rows or by its columns.
/// Those keys must be the outer ones, or one of the two sets must count, or these could be neighbours.
pub(super) fn nested_frame(entries: Entries) -> Option<Result<Table>> {
    let lines: Vec<_> = entries.iter().map(|entry| entry.1.map()).collect::<Option<_>>()?;
    let (outer, inner) = (keys(entries)?, keys(lines.first()?)?);
    let is_cell = |cell: &Value| cell.list().is_none() && cell.map().is_none_or(|map| !map.is_empty());
    let alike =
        |line: &Entries| keys(line).as_ref() == Some(&inner) && line.iter().all(|entry| is_cell(&entry.1));
    let counts = |labels: &[&str]| is_numbering(labels.iter().copied());
    let counted = counts(&inner) && (counts(&outer) || inner[0] == "0");
    let titled = counts(&outer) && titled_ends(inner.iter().copied()).is_some();
    if outer.len() < 2
        || inner.len() < 2
        || !lines.iter().all(alike)
        || !(outer == inner || counted || titled)
    {
        return None;
    }
    let lines = &lines;
    let table = if inner.len() > outer.len() && !titled {
        let row =
            |row: usize| std::iter::once(&lines[0][row].0).chain(lines.iter().map(move |line| &line[row].1));
        tabulate(&[&[""], &outer[..]].concat(), (0..inner.len()).map(row))
    } else {
        let row =
            |row: usize| std::iter::once(&entries[row].0).chain(lines[row].iter().map(|entry| &entry.1));
        tabulate(&[&[""], &inner[..]].concat(), (0..outer.len()).map(row))
    };
    Some(table.map(|mut table| {
        table.kind = Rows::Unknown;
        table
    }))
}

/// The items of a list, or the values of a mapping.
fn items<'v, 'a>(value: &'v Value<'a>) -> Option<Vec<&'v Value<'a>>> {
    let listed = value.list().map(|items| items.iter().collect());
    listed.or_else(|| Some(value.map()?.iter().map(|entry| &entry.1).collect()))
}

/// `{"source": [0, 1], "target": [1, 2]}`, or the same with pandas' numbers for the rows.
pub(super) fn columns(entries: Entries, request: Request) -> Option<Result<Table>> {
    let entries: Vec<_> = entries
        .iter()
        .filter(|(title, cells)| title.scalar().is_some() && cells.scalar().is_none())
        .collect();
    let titles: Vec<_> = entries.iter().filter_map(|entry| entry.0.scalar()).collect();
    if titles.len() < 2 || (titled_ends(titles.iter().copied()).is_none() && !request.wants_rows()) {
        return None;
    }
    let names: FxHashSet<_> = titles.iter().copied().collect();
    let is_title = |value: &Value| value.scalar().is_some_and(|name| names.contains(name));
    let linked =
        entries.iter().any(|entry| entry.1.map().unwrap_or_default().iter().any(|inner| is_title(&inner.0)));
    let columns: Vec<_> = entries.iter().map(|entry| items(&entry.1)).collect::<Option<_>>()?;
    let plain = |column: &Vec<&Value>| {
        column.len() == columns[0].len()
            && column.iter().all(|cell| cell.scalar().is_some() && !is_title(cell))
    };
    let rows = (0..columns[0].len()).map(|row| columns.iter().map(move |column| column[row]));
    (!linked && columns.iter().all(plain)).then(|| tabulate(&titles, rows))
}

/// Each key, then its list or its one value.
fn behind_keys(titles: &[&str], entries: Entries) -> Result<Table> {
    let cells = |value| Value::list(value).unwrap_or(std::slice::from_ref(value));
    tabulate(titles, entries.iter().map(|(key, value)| std::iter::once(key).chain(cells(value))))
}

/// The length of a list of numbers.
fn numbers(value: &Value) -> Option<usize> {
    let is_number = |cell: &Value| matches!(cell.kind, Kind::Number(_) | Kind::Bool(_));
    value.list().filter(|cells| cells.iter().all(is_number)).map(<[Value]>::len)
}

/// `{"a": [0, 1, 1], …}`: a matrix's rows. Where rows are wanted, `{"a": 2}` or `{"a": [0.1, 0.2]}`.
pub(super) fn keyed_rows(entries: Entries, request: Request) -> Option<Result<Table>> {
    let keys = keys(entries).filter(|keys| !keys.is_empty())?;
    let mut values = entries.iter().map(|entry| &entry.1);
    if request.purpose == Purpose::Records {
        return values.all(|value| value.scalar().is_some()).then(|| behind_keys(&[], entries));
    }
    if request.wants_rows() {
        let axes = keys.contains(&"x") && keys.contains(&"y");
        return (!axes && values.all(|point| matches!(numbers(point), Some(1..=3))))
            .then(|| behind_keys(&[], entries));
    }
    let titled = ["source", "src", "from", "weight"].iter().any(|title| keys.contains(title));
    let square = keys.len() > 2 && values.all(|row| numbers(row) == Some(keys.len()));
    (square && !titled && request.reading != Some(Format::AdjacencyList))
        .then(|| behind_keys(&[&[""], &keys[..]].concat(), entries))
}

/// `{(0, 1): 0.5}`.
pub(super) fn keyed_pairs(entries: Entries) -> Option<Result<Table>> {
    let pairs = entries.iter().map(|(ends, weight)| {
        let weighs = weight.scalar().is_some() || node_link::weight(weight).is_some();
        Some(ends.list().filter(|ends| weighs && ends.len() == 2)?.iter().chain([weight]))
    });
    let pairs = pairs.collect::<Option<Vec<_>>>().filter(|pairs| !pairs.is_empty())?;
    Some(tabulate(&[], pairs).map(|mut table| {
        table.kind = Rows::Pairs;
        table
    }))
}
