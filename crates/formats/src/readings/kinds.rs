//! A list of edges has rows of one kind. These checks refuse rows of several, and cells that are more than attributes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::quoted;
use crate::number::{is_fractional, number, whole};
use crate::syntax::table::Row;
use crate::{Error, Mention, Message, Result};

/// No one row is to blame for these. The edges may start below the line `above`.
fn several(cause: String, above: Option<usize>) -> Error {
    let cause = format!("the rows are of several kinds, as in another program's format: {cause}");
    Error::doubt(0, cause, above.map(Mention::Skip))
}

/// One row that is wider or narrower than its fellows is broken, or is a title if it comes first.
pub(super) fn check_widths(data: &[Row], header: Option<usize>) -> Result<()> {
    const QUOTES: &str = "put quotes round any names that hold the separator";
    let mut lengths: Vec<_> = data.iter().map(|row| row.len()).collect();
    let middle = *lengths.select_nth_unstable((data.len() - 1) / 2).1;
    let usual = header.filter(|_| !data[0].is_spaced()).unwrap_or(middle).max(2);
    // Numbers after the names are weights that only some rows have, or the halves of a decimal comma.
    let is_wide = |row: &Row| row.width() > usual + usize::from(row.skip(2).is_numeric());
    let is_odd = |row: &Row| is_wide(row) || (row.len() + 1 < usual && header.is_none());
    let odd: Vec<_> = data.iter().copied().filter(is_odd).collect();
    let (above, last) = (&data[..data.len() - 1], data[data.len() - 1]);
    // A row that names a node of the others is no title.
    let is_named = |row: &Row| {
        !row.is_numeric()
            && data.iter().any(|other| !is_odd(other) && other.cells().any(|cell| cell == row.cell(0)))
    };
    let top = odd
        .last()
        .filter(|row| row.line <= data[odd.len().min(above.len())].line && !is_named(row))
        .map(|row| row.line);
    let words = last.skip(2).filled().filter(|cell| number(cell).is_none()).count();
    Err(match odd[..] {
        _ if above.is_empty() && header.is_none() && (last.width() > 4 || words > 1) => {
            Error::doubt(last.line, format!("this lone row of {} cells is no edge", last.width()), [])
        }
        _ if above.len() > 1 && last.len() > 1 && above.iter().all(|row| row.width() > last.len()) => {
            Error::at(last.line, "the last row is shorter than all the others, so the file may be cut short")
        }
        [] => return Ok(()),
        [row] => {
            let cause = format!("this row has {} cells where others have {usual}; {QUOTES}", row.len());
            Error::doubt(row.line, cause, top.map(Mention::Skip))
        }
        _ => several(format!("most have {usual} cells, but {} differ; {QUOTES}", odd.len()), top),
    })
}

/// Refuses rows whose first two cells differ in meaning. Bare pairs and `titled` ends may link any names at all, as
/// those that fdc writes do, so they only raise a suspicion.
pub(super) fn check_ends(data: &[Row], titled: bool) -> Result<Option<Message>> {
    match under_keywords(data).or_else(|| below_nodes(data)).or_else(|| stranger(data)) {
        Some(doubt) if !titled && (data[0].is_divided() || data.iter().any(|row| row.width() != 2)) => {
            Err(doubt)
        }
        doubt => {
            Ok(doubt.map(|doubt| format!("took each row for an edge, but {}", doubt.statement()).into()))
        }
    }
}

/// Rows such as `node 1` and `edge 1 2`, whose first word sets their shape, or is followed by two nodes.
fn under_keywords(data: &[Row]) -> Option<Error> {
    let mut kinds = FxHashMap::<_, Vec<Row>>::default();
    for row in data {
        kinds.entry(row.cell(0)).or_default().push(*row);
        (number(row.cell(0)).is_none() && !row.is_quoted(0) && 2 * kinds.len() <= data.len()).then_some(())?;
    }
    let names: FxHashSet<_> = data.iter().map(|row| row.cell(1)).collect();
    let shape = |row: &Row| (row.width(), is_fractional(row.cell(1)) || whole(row.cell(2)).is_none());
    let is_even = |rows: &[Row]| rows.iter().all(|row| shape(row) == shape(&rows[0]));
    let sets_shape = !is_even(data) && kinds.values().all(|rows| is_even(rows));
    let links = kinds.values().any(|rows| rows.iter().all(|row| names.contains(row.cell(2))));
    // One word may be the hub of a star, unless the rows go on like commands.
    let are_commands =
        data.iter().all(|row| row.is_spaced() && row.skip(2).cells().any(|cell| cell.contains('=')));
    let is_keyed = kinds.keys().all(|word| !names.contains(word))
        && if kinds.len() > 1 { sets_shape || links } else { are_commands };
    is_keyed.then(|| several(format!("each starts with a word such as {}", quoted(data[0].cell(0))), None))
}

/// A row for each node, by its number, above rows that link those numbers.
fn below_nodes(data: &[Row]) -> Option<Error> {
    let first = whole(data[0].cell(0)).filter(|&first| first <= 1)?;
    let count = data.iter().zip(first..).take_while(|(row, id)| whole(row.cell(0)) == Some(*id)).count();
    let is_under = |cell: &str, end: usize| whole(cell).is_some_and(|id| id < first + end as u128);
    let (nodes, links) = data.split_at(count);
    let is_link = |row: &Row| is_under(row.cell(0), count) && is_under(row.cell(1), count);
    // A leaf on each node would take the next numbers.
    let are_nodes = count > 2 && nodes.iter().any(|row| !is_under(row.cell(1), 2 * count));
    (are_nodes && links.len() + 1 >= count && links.iter().all(is_link))
        .then(|| several(format!("the first {count} seem to list nodes"), Some(nodes[count - 1].line)))
}

/// A first word that comes once among numbers, as a total does, or a fraction that is never a first name.
fn stranger(data: &[Row]) -> Option<Error> {
    let passes =
        |cell: &str, test: fn(&str) -> bool| !cell.bytes().all(|byte| byte.is_ascii_digit()) && test(cell);
    let among = |column, test| data.iter().filter(move |row| passes(row.cell(column), test));
    let (words, fractions) = (among(0, |cell| number(cell).is_none()), among(1, is_fractional));
    let uses = |word| data.iter().filter(|row| row.cell(0) == word || row.cell(1) == word).count();
    let are_lone = words.clone().nth(10.min(data.len() / 3)).is_none()
        && words.clone().all(|row| uses(row.cell(0)) == 1);
    let are_stray = among(0, is_fractional).next().is_none();
    let strangers = words.take_while(|_| are_lone).map(|row| (row, 0));
    let mut strangers = strangers.chain(fractions.take_while(|_| are_stray).map(|row| (row, 1)));
    let (row, column) = strangers.find(|(row, column)| !row.is_quoted(*column))?;
    let name = quoted(row.cell(column));
    Some(several(format!("{name} on line {} is unlike the names; if it is one, quote it", row.line), None))
}

/// Loops and repeats are dropped from a list of edges. In a table of numbers with cells to spare, they more often
/// show that it is a piece of a matrix, or lists of neighbours that each start with their length.
pub(super) fn check_numbers(data: &[Row]) -> Result<()> {
    let width = data[0].width();
    let mut seen = FxHashSet::default();
    let tangled = data
        .iter()
        .filter(|row| row.cell(0) == row.cell(1) || !seen.insert([row.cell(0), row.cell(1)]))
        .count();
    if width < 3 || tangled == 0 || !(width == data.len() || data.iter().all(|row| row.is_numeric())) {
        return Ok(());
    }
    let counts = |column: usize| {
        data.len() > 2
            && data.iter().all(|row| whole(row.cell(column)) == Some((row.width() - column - 1) as u128))
    };
    let unlike_names = data.iter().any(|row| row.cells().take(2).any(|cell| whole(cell).is_none()));
    let doubt = if data.iter().all(|row| row.width() > 2) && (counts(0) || counts(1)) {
        "a column counts the cells after it; if those are neighbours, delete that column"
    } else if (width > 3 && 2 * width > data.len()) || (unlike_names && 4 * tangled > data.len()) {
        "these numbers make no square matrix, and their first two columns make loops or repeats; it may be cut short"
    } else {
        return Ok(());
    };
    Err(Error::doubt(data[0].line, doubt, []))
}

/// Between spaces, words after the second may be the rest of names such as `Node 1`.
pub(super) fn check_words(data: &[Row], notes: &mut Vec<Message>) -> Result<()> {
    let extra = || data.iter().flat_map(|row| row.skip(2).filled().map(|cell| (row.line, cell)));
    let words = || extra().filter(|(_, cell)| number(cell).is_none());
    if words().next().is_none() {
        return Ok(());
    }
    let names: FxHashSet<_> = data.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    if let Some((line, word)) = words().find(|(_, word)| names.contains(word)) {
        let doubt = "follows two names, and is one too; put quotes round names that hold spaces";
        return Err(Error::doubt(line, format!("{} {doubt}", quoted(word)), []));
    }
    notes
        .push("ignored the words after each row's first two; put quotes round names that hold spaces".into());
    Ok(())
}
