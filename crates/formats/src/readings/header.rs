//! Finds where an edge list's data starts, below any title, header or line of counts.

use super::fit::{SAMPLE, header_is};
use super::{counts, frames};
use crate::error::quoted;
use crate::number::number;
use crate::syntax::stated::{Count, Stated};
use crate::syntax::table::Row;
use crate::{Error, Message, Result};

pub(super) const SOURCES: &str = "source src from origin start tail parent sender u node1 nodea vertex1 id1 v1 n1 \
    fbus von quelle de desde origen origem origine fuente départ da van bron från fra od źródło zdroj lähde \
    kaynak из от откуда источник 起点 源 源节点 始点 출발";
pub(super) const TARGETS: &str = "target tgt dst dest destination to end head child receiver recipient sink v node2 nodeb \
    vertex2 id2 v2 n2 tbus nach ziel à vers cible arrivée hasta hacia destino para destinazione naar doel till til \
    do cel cíl kohde hedef в до куда цель 终点 目标 目标节点 終点 도착 a";
const WEIGHTS: &str = "weight w wij value gewicht poids peso waga vikt вес 权重 重み";
/// Words that do not tell the ends apart, but mark a row as a header.
pub(super) const NOUNS: &str =
    "node vertex site bus id name endpoint knoten nodo nœud noeud sommet station router";

fn is_in(words: &str, cell: &str) -> bool {
    let key: String = cell.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    let stem =
        ["nodeid", "node", "id", "bus", "name"].iter().find_map(|end| key.strip_suffix(end)).unwrap_or(&key);
    words.split_whitespace().any(|word| word == key || word == stem)
}

/// The columns that a header names as source and target.
pub(super) fn named_ends(row: Row) -> Option<[usize; 2]> {
    let find = |words| row.cells().position(|cell| is_in(words, cell) && !cell.eq_ignore_ascii_case("uid"));
    find(SOURCES).zip(find(TARGETS)).map(Into::into)
}

/// The first title that names a target, or a node.
pub(crate) fn titled_target<'a>(mut titles: impl Iterator<Item = &'a str>) -> Option<usize> {
    titles.position(|title| {
        title.len() > 1 && (is_in(TARGETS, title) || is_in("node peer neighbor neighbour", title))
    })
}

/// Whether a row starts with a header's word for a node.
pub(super) fn is_known(row: Row) -> bool {
    is_in(NOUNS, row.cell(0))
}

pub(super) fn named_weight(row: Row) -> Option<usize> {
    WEIGHTS.split_whitespace().find_map(|word| row.cells().position(|cell| is_in(word, cell)))
}

/// The column that says whether each link is in service.
pub(super) fn named_status(row: Row) -> Option<usize> {
    row.cells().position(|cell| is_in("status inservice active enabled connected", cell))
}

/// A table's parts.
pub(super) struct Parts<'a> {
    pub(super) header: Option<Row<'a>>,
    /// The number of nodes, where a line of counts gives it.
    pub(super) nodes: Option<Stated>,
    pub(super) data: &'a [Row<'a>],
}

/// Drops the rows of text above a table. A lone name that the table uses is a broken row, not a title.
pub(super) fn below_titles<'a>(rows: &'a [Row<'a>], notes: &mut Vec<Message>) -> &'a [Row<'a>] {
    let is_title = |row: &Row| {
        let (first, lone) = (row.filled().next().unwrap_or(""), row.filled().count() == 1);
        lone && !row.is_numeric()
            && !rows.iter().any(|other| other.line != row.line && other.filled().any(|cell| cell == first))
    };
    let titles = rows[..rows.len() - 1].iter().take(10).take_while(|row| is_title(row)).count();
    skip_titles(rows, titles, notes)
}

fn skip_titles<'a>(rows: &'a [Row<'a>], titles: usize, notes: &mut Vec<Message>) -> &'a [Row<'a>] {
    notes.extend(rows[..titles].iter().map(|row| format!("skipped line {} as a title", row.line).into()));
    &rows[titles..]
}

pub(super) fn split<'a>(
    rows: &'a [Row<'a>],
    given: Option<bool>,
    notes: &mut Vec<Message>,
) -> Result<Parts<'a>> {
    if given == Some(false) {
        return Ok(Parts { header: None, nodes: None, data: rows });
    }
    let rows = below_titles(rows, notes);
    let rows = skip_titles(rows, wordy_titles(rows), notes);
    let (first, data) = (rows[0], &rows[1..]);
    let printed = frames::is_printed(first, data);
    let numbered = printed || frames::numbers_columns(first);
    if first.is_numeric() && !numbered {
        let nodes = counts::read(first, data, given.is_some(), notes)?;
        let nodes = nodes.map(|value| Stated { line: first.line, count: Count::LeastNodes, value });
        let skipped = nodes.is_some() || given.is_some();
        return Ok(Parts { header: None, nodes, data: if skipped { data } else { rows } });
    }
    let reading = match named_ends(first) {
        _ if given.is_some() || printed => FirstRow::Header,
        _ if numbered => by_numbers(first, data),
        Some(ends) => by_words(first, ends, data),
        None => by_contrast(first, data),
    };
    let headed = is_header(reading, first, notes)?;
    Ok(Parts { header: headed.then_some(first), nodes: None, data: if headed { data } else { rows } })
}

/// Titles of several cells: they stand above a known header, or above a header and numbers.
fn wordy_titles(rows: &[Row]) -> usize {
    let top = &rows[..rows.len().min(10)];
    let known = top
        .iter()
        .position(|&row| named_ends(row).is_some_and(|ends| ends.iter().all(|&end| row.cell(end).len() > 1)));
    let titles = known.unwrap_or(0);
    let unused =
        |row: &Row| !row.is_numeric() && !row.filled().take(2).any(|cell| occurs(&rows[titles + 1..], cell));
    let fresh_header = known.is_some() && !top[titles].filled().any(|cell| occurs(&top[..titles], cell));
    if fresh_header && titles + 1 < rows.len() && top[..=titles].iter().all(unused) { titles } else { 0 }
}

fn occurs(rows: &[Row], name: &str) -> bool {
    rows.iter().any(|row| row.cells().any(|cell| cell == name))
}

/// What a first row turns out to be.
enum FirstRow {
    Header,
    LikelyHeader,
    Either,
    LikelyEdge,
    Edge,
}

fn is_header(reading: FirstRow, first: Row, notes: &mut Vec<Message>) -> Result<bool> {
    let line = first.line;
    match reading {
        FirstRow::Either => {
            let doubt = "this row names two nodes, yet looks like a header";
            return Err(Error::doubt(line, doubt, [true, false].map(header_is)));
        }
        FirstRow::LikelyHeader => {
            let shown = first.filled().take(3).map(quoted).collect::<Vec<_>>().join(", ");
            let note = Message::new(format!("took line {line} ({shown}) for a header"));
            notes.push(note.offering([header_is(false)]));
        }
        FirstRow::LikelyEdge => {
            notes.push(Message::new(format!("took line {line} for an edge")).offering([header_is(true)]));
        }
        FirstRow::Header | FirstRow::Edge => {}
    }
    Ok(matches!(reading, FirstRow::Header | FirstRow::LikelyHeader))
}

/// For a row with known words for both ends. Short ones such as `u v` are also the names of nodes.
fn by_words(first: Row, ends: [usize; 2], data: &[Row]) -> FirstRow {
    let spelled_out = ends.iter().all(|&end| first.cell(end).chars().count() > 2)
        || first.cell(ends[0]).eq_ignore_ascii_case("from");
    if named_weight(first).is_some_and(|column| column > 1 && heads_numbers(first, column, data)) {
        return FirstRow::Header;
    }
    match (ends.map(|end| is_reused(first, end, data)), spelled_out) {
        ([false, false], false) if data.is_empty() => FirstRow::Edge,
        ([false, false], _) => FirstRow::Header,
        ([true, true], true) => FirstRow::Either,
        (_, true) => FirstRow::LikelyHeader,
        (_, false) => FirstRow::LikelyEdge,
    }
}

/// For `0,1` or `0,1,2`, which is as usual a first edge as it is a header.
fn by_numbers(first: Row, data: &[Row]) -> FirstRow {
    if first.cell(0).is_empty() {
        FirstRow::Header
    } else if frames::heads_unlike_cells(first, data) {
        FirstRow::LikelyHeader
    } else if data.is_empty() || data.iter().any(|row| row.cell(0) == "0" || row.cell(1) == "0") {
        FirstRow::Edge
    } else {
        FirstRow::LikelyEdge
    }
}

/// For any other row: it is a header if it is unlike the rows below.
fn by_contrast(first: Row, data: &[Row]) -> FirstRow {
    let indexed = first.cell(0).is_empty() && first.width() >= 3;
    let unlike = || {
        (0..first.width()).any(|column| heads_numbers(first, column, data))
            || reads_as_titles(first, &data[..data.len().min(SAMPLE)])
    };
    let fresh = || !data.is_empty() && !is_reused(first, 0, data) && !is_reused(first, 1, data);
    if indexed || (unlike() && fresh()) { FirstRow::LikelyHeader } else { FirstRow::Edge }
}

/// Whether a cell comes again below, other than in a repeat of its row.
fn is_reused(first: Row, column: usize, data: &[Row]) -> bool {
    let name = first.cell(column);
    !name.is_empty()
        && data.iter().any(|row| row.cells().any(|cell| cell == name) && !row.cells().eq(first.cells()))
}

fn heads_numbers(first: Row, column: usize, data: &[Row]) -> bool {
    let title = first.cell(column);
    let below = || {
        data.iter().take(SAMPLE).map(|row| row.cell(column)).filter(|cell| !cell.is_empty() && *cell != title)
    };
    !title.is_empty()
        && number(title).is_none()
        && below().next().is_some()
        && below().all(|cell| number(cell).is_some())
}

/// `Site A, Site B`: the cells hold a header's words or share a stem, and the names below do not.
fn reads_as_titles(first: Row, sample: &[Row]) -> bool {
    let worded = |cell: &str| {
        let mut words = cell.split(|c: char| !c.is_alphabetic()).filter(|word| word.chars().count() > 2);
        words.any(|word| [SOURCES, TARGETS, NOUNS].iter().any(|known| is_in(known, word)))
    };
    let (a, b) = (first.cell(0), first.cell(1));
    let stem = &a[..a.char_indices().last().map_or(0, |(last, _)| last)];
    let paired = stem.len() > 2
        && [("1", "2"), ("A", "B"), ("a", "b")]
            .contains(&(&a[stem.len()..], b.strip_prefix(stem).unwrap_or("")));
    let never_below =
        |test: &dyn Fn(&str) -> bool| !sample.iter().any(|row| test(row.cell(0)) || test(row.cell(1)));
    (paired && never_below(&|cell| cell.starts_with(stem)))
        || (worded(a) && worded(b) && never_below(&worded))
}
