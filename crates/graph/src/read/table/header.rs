//! Finds where an edge list's data starts, below any title, header or line of counts.

use rustc_hash::FxHashSet;

use super::ambiguous;
use super::cells::Row;
use crate::error::quoted;
use crate::read::number::{number, whole};
use crate::{Error, Result, limits};

const SOURCES: &str = "source src from origin start tail parent sender u node1 nodea vertex1 id1 v1 n1 \
    fbus von quelle de desde origen origem origine fuente départ da van bron från fra od źródło zdroj lähde \
    kaynak из от откуда источник 起点 源 源节点 始点 출발";
const TARGETS: &str = "target tgt dst dest destination to end head child receiver recipient sink v node2 nodeb \
    vertex2 id2 v2 n2 tbus nach ziel à vers cible arrivée hasta hacia destino para destinazione naar doel till til \
    do cel cíl kohde hedef в до куда цель 终点 目标 目标节点 終点 도착 a";
const WEIGHTS: &str = "weight w wij value gewicht poids peso waga vikt вес 权重 重み";
/// Words that do not tell the ends apart, but mark a row as a header.
const NOUNS: &str = "node vertex site bus id name endpoint knoten nodo nœud noeud sommet station router";

fn is_in(words: &str, cell: &str) -> bool {
    let key: String = cell.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
    let stem =
        ["nodeid", "node", "id", "bus", "name"].iter().find_map(|end| key.strip_suffix(end)).unwrap_or(&key);
    words.split_whitespace().any(|word| word == key || word == stem)
}

/// The columns that a header names as source and target.
pub(super) fn named_ends(row: Row) -> Option<[usize; 2]> {
    let find = |words| row.cells().position(|cell| is_in(words, cell));
    find(SOURCES).zip(find(TARGETS)).map(Into::into)
}

pub(super) fn named_weight(row: Row) -> Option<usize> {
    WEIGHTS.split_whitespace().find_map(|word| row.cells().position(|cell| is_in(word, cell)))
}

/// A table's parts.
pub(super) struct Parts<'a> {
    pub(super) header: Option<Row<'a>>,
    /// The number of nodes, where a line of counts gives it.
    pub(super) nodes: Option<usize>,
    pub(super) data: &'a [Row<'a>],
}

/// Drops the rows of text above a table. A lone name that the table uses is a broken row, not a title.
pub(super) fn below_titles<'a>(rows: &'a [Row<'a>], notes: &mut Vec<String>) -> &'a [Row<'a>] {
    let is_title = |row: &Row| {
        let (first, lone) = (row.filled().next().unwrap_or(""), row.filled().count() == 1);
        lone && !row.is_numeric()
            && !rows.iter().any(|other| other.line != row.line && other.filled().any(|cell| cell == first))
    };
    let titles = rows[..rows.len() - 1].iter().take(10).take_while(|row| is_title(row)).count();
    skip_titles(rows, titles, notes)
}

fn skip_titles<'a>(rows: &'a [Row<'a>], titles: usize, notes: &mut Vec<String>) -> &'a [Row<'a>] {
    notes.extend(rows[..titles].iter().map(|row| format!("skipped line {} as a title", row.line)));
    &rows[titles..]
}

pub(super) fn split<'a>(
    rows: &'a [Row<'a>],
    given: Option<bool>,
    notes: &mut Vec<String>,
) -> Result<Parts<'a>> {
    if given == Some(false) {
        return Ok(Parts { header: None, nodes: None, data: rows });
    }
    let rows = below_titles(rows, notes);
    let rows = skip_titles(rows, wordy_titles(rows), notes);
    let (first, data) = (rows[0], &rows[1..]);
    if first.is_numeric() {
        let nodes = counts(first, data, given.is_some(), notes)?;
        let skipped = nodes.is_some() || given.is_some();
        return Ok(Parts { header: None, nodes, data: if skipped { data } else { rows } });
    }
    let headed = given.is_some() || is_header(first, data, notes)?;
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

fn is_header(first: Row, data: &[Row], notes: &mut Vec<String>) -> Result<bool> {
    let sample = &data[..data.len().min(200)];
    let others = || data.iter().filter(|row| !row.cells().eq(first.cells()));
    let reused = |column| {
        !first.cell(column).is_empty()
            && others().any(|row| row.cells().any(|cell| cell == first.cell(column)))
    };
    let heads_numbers = |column| {
        let cell = first.cell(column);
        let mut below = sample
            .iter()
            .map(|row| row.cell(column))
            .filter(|other| !other.is_empty() && *other != cell)
            .peekable();
        number(cell).is_none()
            && !cell.is_empty()
            && below.peek().is_some()
            && below.all(|cell| number(cell).is_some())
    };
    if let Some(ends) = named_ends(first) {
        let spelled_out = ends.iter().all(|&end| first.cell(end).chars().count() > 2)
            || first.cell(ends[0]).eq_ignore_ascii_case("from");
        match (ends.map(reused), spelled_out) {
            _ if named_weight(first).is_some_and(|column| column > 1 && heads_numbers(column)) => {
                return Ok(true);
            }
            ([false, false], _) => return Ok(spelled_out || !data.is_empty()),
            ([true, true], true) => {
                return Err(ambiguous(
                    first.line,
                    "this row names two nodes, yet looks like a header",
                    "--header yes or --header no",
                ));
            }
            ([true, false] | [false, true], true) => {}
            _ => {
                notes.push(format!(
                    "took line {} for an edge; pass --header yes if it is a header",
                    first.line
                ));
                return Ok(false);
            }
        }
    } else if !first.cell(0).is_empty() || first.width() < 3 {
        let numbered = (0..first.width()).any(heads_numbers);
        if data.is_empty() || reused(0) || reused(1) || !(numbered || reads_as_titles(first, sample)) {
            return Ok(false);
        }
    }
    let shown: Vec<_> = first.filled().take(3).map(quoted).collect();
    notes.push(format!(
        "took line {} ({}) for a header; pass --header no if it is an edge",
        first.line,
        shown.join(", ")
    ));
    Ok(true)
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

/// The number of nodes, if the first row holds counts: `n`, `m`, `n m`, or `n n entries`.
fn counts(first: Row, data: &[Row], given: bool, notes: &mut Vec<String>) -> Result<Option<usize>> {
    let Some(values) = first.cells().map(whole).collect::<Option<Vec<_>>>() else { return Ok(None) };
    let rows = data.len() as u128;
    let (nodes, edges) = match values[..] {
        _ if data.is_empty() => return Ok(None),
        [count] => (count, rows),
        [nodes, edges] => (nodes, edges),
        [nodes, again, entries] if nodes == again => (nodes, entries),
        _ => return Ok(None),
    };
    if edges < rows || edges > nodes.saturating_mul(nodes) {
        return Ok(None);
    }
    let names: FxHashSet<_> = data.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    let ids: Option<FxHashSet<_>> = names.iter().map(|name| whole(name)).collect();
    let used = |id| ids.as_ref().is_some_and(|ids| ids.contains(&id));
    let in_range =
        ids.as_ref().is_some_and(|ids| ids.iter().all(|&id| id < nodes || (id == nodes && !used(0))));
    let distinct = ids.as_ref().map_or(names.len(), FxHashSet::len) as u128;
    // A row that is not shaped like the others, or that touches none of their nodes, is no edge.
    let no_edge =
        given || first.width() != data[0].width() || values.len() == 3 && !used(nodes) || ids.is_none();
    let doubt = "this row could be an edge, or the counts of nodes and edges";
    if edges > rows {
        let cut_short = in_range
            && if no_edge {
                true
            } else {
                edges > nodes + 1 && 2 * edges <= nodes * (nodes - 1) && used(nodes)
            };
        let cause = format!(
            "if this row holds counts, it promises {edges} edges and only {rows} follow, so the file is cut short"
        );
        return if cut_short && !given {
            Err(ambiguous(first.line, &cause, "--header no if it is an edge"))
        } else {
            Ok(None)
        };
    }
    if values.len() == 1 && nodes == rows && distinct != nodes {
        notes.push(format!("took line {} for the count of edges", first.line));
        return Ok(Some(distinct as usize));
    }
    if distinct != nodes && !(in_range && (no_edge || !used(nodes) && !used(edges) && 2 * distinct > nodes)) {
        return Ok(None);
    }
    // If it would only repeat a link, both readings give one graph.
    let repeats = |row: &Row| {
        [[0, 1], [1, 0]].iter().any(|ends| ends.map(|end| row.cell(end)) == [first.cell(0), first.cell(1)])
    };
    let touches = if in_range { used(nodes) && used(edges) } else { used(nodes) || used(edges) };
    if !no_edge && touches && !data.iter().any(repeats) {
        return Err(ambiguous(first.line, doubt, "--header yes for counts, or --header no for an edge"));
    }
    notes.push(format!(
        "took line {} for the counts of nodes and edges; pass --header no if it is an edge",
        first.line
    ));
    limits::check(nodes, limits::NODES, "nodes").map(Some).map_err(|error: Error| error.on_line(first.line))
}
