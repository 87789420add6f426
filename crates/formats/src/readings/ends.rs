//! Which two columns of a table hold the ends of its edges.

use rustc_hash::FxHashSet;

use super::fit::{SAMPLE, columns, is_simple};
use super::frames::counts_up;
use super::header::{self, NOUNS, SOURCES, TARGETS};
use crate::number::{is_fractional, number, whole};
use crate::options::Purpose;
use crate::syntax::table::Row;
use crate::{Error, Message, Result};

/// The words that tell two titles apart, surest first.
const TWINS: &str =
    "source:target src:dst from:to u:v i:j s:t f:t row:col row:column 1:2 0:1 a:b x:y left:right";
/// The place among those of any other two words for a source and a target.
const WORDED: usize = 4;
/// Untitled ends are looked for among so many columns.
const WIDEST: usize = 8;
/// Besides a header's nouns, what two such titles may share.
const SHARED: &str = "no nr num number idx index label ip addr address host user agent city airport n v";
/// Titles of a first column that holds no nodes.
const INDEXES: &str = "id index idx no nr edge link line unnamed0 uid uuid eid edgeid linkid lineid branchid \
    t time timestamp date year step";

/// A title's words in lower case: `FromNodeId`, `from_node_id` and `From node ID` have the same three.
fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (before, c) in " ".chars().chain(title.chars()).zip(title.chars()) {
        if (before.is_lowercase() && c.is_uppercase()) || before.is_numeric() != c.is_numeric() {
            spaced.push(' ');
        }
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(String::from).collect()
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

/// How surely two titles name the two ends, 0 being surest. They must differ in one word, and share only nouns.
fn twinship(first: &[String], second: &[String]) -> Option<usize> {
    let mut differing = first.iter().zip(second).filter(|(a, b)| a != b);
    let (source, target) = differing.next().filter(|_| first.len() == second.len())?;
    let nouns = first.iter().all(|word| word == source || is_in(NOUNS, word) || is_in(SHARED, word));
    // Alone, these are as often numbers of some other kind.
    let weak = first.len() == 1 && is_in("0 1 a x f", source);
    if differing.next().is_some() || !nouns || weak {
        return None;
    }
    let listed = TWINS.split(' ').position(|pair| pair.split_once(':') == Some((source, target)));
    let spelled = [source, target].iter().all(|word| word.len() > 1) || is_in("da de", source);
    listed.or((spelled && is_in(SOURCES, source) && is_in(TARGETS, target)).then_some(WORDED))
}

/// The columns whose titles name the two ends.
pub(crate) fn titled<'a>(titles: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let titles: Vec<_> = titles.take(SAMPLE).map(words).collect();
    let pairs = (0..titles.len()).flat_map(|first| (0..titles.len()).map(move |second| [first, second]));
    let scored = pairs.filter_map(|ends| {
        Some((twinship(&titles[ends[0]], &titles[ends[1]])?, ends[0].abs_diff(ends[1]), ends))
    });
    scored.min().map(|best| best.2).filter(|ends| namesakes(&titles, ends[0]) <= 2)
}

/// The number of titles that differ from one only by a number. `n1` and `n2` name an edge's ends, unless there is an `n3`.
fn namesakes(titles: &[Vec<String>], title: usize) -> usize {
    let stem = |title: &[String]| title.concat().trim_end_matches(char::is_numeric).to_owned();
    titles.iter().filter(|other| stem(other) == stem(&titles[title])).count()
}

/// Whether a header has a node, then a numbered title for each of its neighbours.
pub(super) fn heads_neighbours(header: Row) -> bool {
    let titles: Vec<_> = header.cells().take(SAMPLE).map(words).collect();
    let is_series =
        titles.len() > 2 && number(header.cell(1)).is_none() && namesakes(&titles, 1) == titles.len() - 1;
    header::is_known(header) && is_series && titled(header.cells()).is_none()
}

/// Refuses a header that titles both ends twice. pandas makes the second `from` into `from.1`.
pub(super) fn check_titles(header: Row, ends: [usize; 2]) -> Result<()> {
    let uses = |end| header.cells().filter(|title| title.trim_end_matches(".1") == header.cell(end)).count();
    if ends.into_iter().any(|end| uses(end) < 2) {
        return Ok(());
    }
    Err(Error::at(header.line, "two tables stand side by side; put one below the other"))
}

pub(super) fn named(header: Row) -> Option<[usize; 2]> {
    let spelled = |ends: &[usize; 2]| ends.iter().all(|&end| header.cell(end).len() > 1);
    let ends = titled(header.cells()).or_else(|| header::named_ends(header).filter(spelled))?;
    // After two other columns, a start and an end are times.
    (ends[0] < 2 || !header.cell(ends[0]).eq_ignore_ascii_case("start")).then_some(ends)
}

/// The first two columns, or the two after an index. Refuses a table in which others make better edges.
pub(super) fn unnamed(
    data: &[Row],
    header: Option<Row>,
    purpose: Purpose,
    notes: &mut Vec<Message>,
) -> Result<[usize; 2]> {
    if data[0].width() <= if purpose == Purpose::Weights { 3 } else { 2 } {
        return Ok([0, 1]);
    }
    let column = |column| data.iter().map(move |row| row.cell(column));
    let worded = |place| column(place).all(|name| number(name).is_none());
    if header.and_then(header::named_weight) == Some(2) || column(2).any(is_fractional) {
        return Ok([0, 1]);
    }
    let title = header.map(|header| words(header.cell(0)).concat());
    let counted = data.len() > 1 && counts_up(data);
    // An `id` that comes twice is a node's.
    let repeats = |title: &str| title == "id" && names(data, 0).len() < data.len();
    let indexed = title.is_some_and(|title| title.is_empty() || (is_in(INDEXES, &title) && !repeats(&title)));
    if indexed || (counted && worded(1) && worded(2)) {
        let note = Message::new("took the first column for an index");
        notes.push(note.offering([columns([0, 1])]));
        return Ok([1, 2]);
    }
    let sample = &data[..data.len().min(10 * SAMPLE)];
    let (doubt, others) = if counted && could_follow_index(data) {
        ("the first column counts the rows, so it could be an index or a node", vec![[1, 2]])
    } else if let Some(others) = simpler_columns(sample).or_else(|| Some(vec![better_columns(sample)?])) {
        ("other columns than the first two look more like the ends of edges", others)
    } else {
        return Ok([0, 1]);
    };
    Err(Error::doubt(data[0].line, doubt, others.into_iter().chain([[0, 1]]).map(columns)))
}

fn names<'a>(data: &[Row<'a>], column: usize) -> FxHashSet<&'a str> {
    data.iter().map(|row| row.cell(column)).collect()
}

/// Whether the second and third columns would make a simple graph that may be connected.
pub(super) fn could_follow_index(data: &[Row]) -> bool {
    let looped = || data.iter().any(|row| row.cell(0) == row.cell(1));
    data.iter().all(|row| whole(row.cell(2)).is_some())
        && shared_names(data, [1, 2]).is_some_and(|shared| shared > 0 || looped())
}

/// The number of names in both of two columns, if they make a simple graph that has edges enough to be connected.
fn shared_names(data: &[Row], ends: [usize; 2]) -> Option<usize> {
    is_simple(data.iter().map(|row| ends.map(|end| row.cell(end)))).then_some(())?;
    let [sources, targets] = ends.map(|end| names(data, end));
    let shared = sources.intersection(&targets).count();
    (sources.len() + targets.len() - shared <= data.len() + 1).then_some(shared)
}

/// Where the first two columns make loops and repeats, or one holds a keyword, the pairs of columns that do neither.
fn simpler_columns(data: &[Row]) -> Option<Vec<[usize; 2]>> {
    let pairs = || data.iter().map(|row| [row.cell(0), row.cell(1)]).filter(|[u, v]| u != v);
    let distinct = pairs().map(|[u, v]| [u.min(v), u.max(v)]).collect::<FxHashSet<_>>().len();
    // Links that are all listed both ways are no repeats.
    let is_tangled = pairs().count() < data.len() && ![distinct, 2 * distinct].contains(&pairs().count());
    let is_keyword = |column| names(data, column).len() == 1 && number(data[0].cell(column)).is_none();
    let is_table = data.len() > 3 && data.iter().all(|row| row.width() == data[0].width());
    (is_table && (is_tangled || is_keyword(0) || is_keyword(1))).then_some(())?;
    let all =
        (2..data[0].width().min(WIDEST)).flat_map(|target| (0..target).map(move |source| [source, target]));
    let better: Vec<_> =
        all.filter(|&ends| shared_names(data, ends).is_some_and(|shared| shared > 0)).collect();
    (!better.is_empty()).then_some(better)
}

/// Two columns that share their names and make no loop, where the first two do not: as after a time, a tag or an id,
/// or on both sides of a kind of link.
fn better_columns(data: &[Row]) -> Option<[usize; 2]> {
    let sets = [0, 1, 2].map(|column| names(data, column));
    let pairs = |[u, v]: [usize; 2]| data.iter().map(move |row| [row.cell(u), row.cell(v)]);
    let linked = |[u, v]: [usize; 2]| {
        3 * sets[u].intersection(&sets[v]).count() >= sets[u].union(&sets[v]).count()
            && pairs([u, v]).all(|[u, v]| u != v)
    };
    let apart = |column: usize| (0..3).all(|other| other == column || sets[column].is_disjoint(&sets[other]));
    let tangled =
        pairs([0, 1]).any(|[u, v]| u == v) || pairs([0, 1]).collect::<FxHashSet<_>>().len() < data.len();
    let numbers = |column: usize| sets[column].iter().map(|cell| number(cell));
    let latest = numbers(1).chain(numbers(2)).flatten().fold(f64::NEG_INFINITY, f64::max);
    let times = numbers(0).all(|time| time.is_some_and(|time| time > latest));
    let worded = numbers(0).all(|id| id.is_none());
    let marks = times || (worded && numbers(1).chain(numbers(2)).all(|node| node.is_some()));
    let ids = marks || (worded && apart(0) && sets[0].len() > 1);
    let untangles = tangled && is_simple(pairs([1, 2]));
    if data.len() > 2 && ((linked([1, 2]) && (ids || untangles)) || (marks && untangles)) {
        return Some([1, 2]);
    }
    let kinds = numbers(1).all(|kind| kind.is_none()) && apart(1) && pairs([0, 2]).all(|[u, v]| u != v);
    (kinds && (!sets[0].is_disjoint(&sets[2]) || (tangled && sets[1].len() == 1))).then_some([0, 2])
}
