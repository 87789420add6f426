//! One edge a row.

use rustc_hash::FxHashSet;

use super::ambiguous;
use super::cells::Row;
use super::frames::{self, counts_up};
use super::header::{self, Parts};
use crate::error::{counted, quoted};
use crate::read::number::{is_fractional, merge_float_names, number, whole};
use crate::read::{Purpose, ReadOptions};
use crate::{Draft, Error, Result};

/// What tools write for a missing value. Read as a name, it would join every row that has it.
const MISSING: [&str; 7] = ["NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null"];

pub(super) fn read(rows: &[Row], spaced: bool, options: &ReadOptions, purpose: Purpose) -> Result<Draft> {
    let mut draft = Draft::default();
    let parts = header::split(rows, spaced, options.header, &mut draft.notes)?;
    let is_header = |row: &Row| {
        parts.header.is_some_and(|header| !header.is_numeric() && header.cells().eq(row.cells()))
            && options.header.is_none()
    };
    let (repeated, data): (Vec<Row>, Vec<Row>) = parts.data.iter().partition(|row| is_header(row));
    if !repeated.is_empty() {
        draft.notes.push(format!("skipped {}", counted(repeated.len(), "repeated header")));
    }
    if data.is_empty() {
        return Ok(draft);
    }
    let unsettled = parts.header.filter(|_| options.columns.is_none());
    let shift = frames::row_names(unsettled, &data, spaced, &mut draft.notes);
    let ends = match options.columns.as_deref() {
        Some(&[source, target, ..]) if source != target => [source, target],
        Some(_) => return Err(Error::new("--columns needs two different columns, such as 2,3")),
        None => match parts.header.and_then(header::named_ends) {
            Some(named) => named.map(|column| column + shift),
            None if shift > 0 => [1, 2],
            None => unnamed_ends(&data, parts.header, purpose, &mut draft.notes)?,
        },
    };
    let named = parts
        .header
        .and_then(header::named_weight)
        .map(|column| column + shift)
        .filter(|column| !ends.contains(column));
    let weight = named.unwrap_or(ends[0].max(ends[1]) + 1);
    if options.columns.is_none() && options.format != Some(crate::Format::EdgeList) {
        check_widths(&data, parts.header.map(|header| header.len() + shift), spaced)?;
        if spaced && parts.header.is_none() && ends == [0, 1] {
            check_words(&data, &mut draft.notes)?;
        }
    }
    for row in &data {
        add(&mut draft, *row, ends, weight).map_err(|error| error.on_line(row.line))?;
    }
    finish(draft, &parts, options)
}

fn add(draft: &mut Draft, row: Row, ends: [usize; 2], weight: usize) -> Result<()> {
    let [source, target] = ends.map(|column| row.cell(column));
    if source.is_empty() || target.is_empty() {
        let found = quoted(&row.cells().collect::<Vec<_>>().join(" "));
        return Err(Error::new(format!(
            "an edge needs two nodes, and {found} lacks one; complete or delete the row"
        )));
    }
    let ends = (draft.node(source)?, draft.node(target)?);
    let weight = draft.digits.read(row.cell(weight));
    draft.push(row.line, ends, false, weight)
}

fn finish(mut draft: Draft, parts: &Parts, options: &ReadOptions) -> Result<Draft> {
    if let Some(node) = MISSING.iter().find_map(|name| draft.find(name)) {
        let line = draft
            .links
            .iter()
            .find(|link| [link.from, link.to].contains(&(node as u32)))
            .map_or(0, |link| link.line);
        let name = &draft.names[node];
        if draft.names.iter().all(|other| other == name || number(other).is_some()) {
            return Err(Error::at(
                line as usize,
                format!("{name} stands where a node should be; complete or delete the row"),
            ));
        }
        draft
            .notes
            .push(format!("took {name} on line {line} for a node's name, and not for a missing value"));
    }
    merge_float_names(&mut draft);
    if let Some(nodes) = parts.nodes.filter(|&nodes| nodes > draft.names.len()) {
        let first = usize::from(!draft.names.iter().any(|name| name == "0"));
        let listed: FxHashSet<_> = draft.names.iter().filter_map(|name| whole(name)).collect();
        draft.names.extend(
            (first..first + nodes).filter(|&id| !listed.contains(&(id as u128))).map(|id| id.to_string()),
        );
    }
    draft.hint = hint(&draft, parts.data[0], options);
    draft.sort_numeric_names();
    Ok(draft)
}

/// What may have been misread, should the graph be disconnected.
fn hint(draft: &Draft, first: Row, options: &ReadOptions) -> Option<String> {
    if draft.names.iter().any(|name| is_fractional(name)) {
        return Some("if the rows are positions, pass --radius".into());
    }
    let stands_alone = draft.links[1..].iter().all(|link| link.from.min(link.to) >= 2);
    (stands_alone && options.header.is_none()).then_some(())?;
    if !first.is_numeric() {
        return Some(format!("if line {} is a header, pass --header yes", first.line));
    }
    let promises_more = whole(first.cell(1))? >= draft.links.len() as u128;
    promises_more.then(|| format!("if line {} counts the nodes and edges, the file is cut short", first.line))
}

/// The first two columns, or the two after an index.
fn unnamed_ends(
    data: &[Row],
    header: Option<Row>,
    purpose: Purpose,
    notes: &mut Vec<String>,
) -> Result<[usize; 2]> {
    let title = header.map(|header| header.cell(0).to_lowercase());
    let index_title = title
        .is_some_and(|title| ["", "id", "index", "#", "no", "nr", "edge", "unnamed: 0"].contains(&&*title));
    let wide = data[0].width() > if purpose == Purpose::Weights { 3 } else { 2 };
    if !wide || !(index_title || (data.len() > 1 && counts_up(data))) {
        return Ok([0, 1]);
    }
    let column = |column| data.iter().map(move |row| row.cell(column));
    let targets: FxHashSet<_> = column(2).collect();
    let chained = column(1).any(|name| targets.contains(name));
    if index_title
        || column(1).all(|name| number(name).is_none()) && column(2).all(|name| number(name).is_none())
    {
        notes.push("took the first column for an index; pass --columns 1,2 if it holds nodes".into());
        return Ok([1, 2]);
    }
    let mut pairs = FxHashSet::default();
    let simple = column(1)
        .zip(column(2))
        .all(|(u, v)| u != v && whole(v).is_some() && pairs.insert((u.min(v), u.max(v))));
    let nodes = column(1).chain(column(2)).collect::<FxHashSet<_>>().len();
    if chained && simple && nodes <= data.len() + 1 {
        let doubt = "the first column counts the rows, so it could be an index or a node";
        return Err(ambiguous(data[0].line, doubt, "--columns 2,3 or --columns 1,2"));
    }
    Ok([0, 1])
}

/// Between spaces, words after the second may be the rest of names such as `Node 1`.
fn check_words(data: &[Row], notes: &mut Vec<String>) -> Result<()> {
    let extra = || data.iter().flat_map(|row| row.skip(2).filled().map(|cell| (row.line, cell)));
    let words = || extra().filter(|(_, cell)| number(cell).is_none());
    if words().next().is_none() {
        return Ok(());
    }
    let names: FxHashSet<_> = data.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
    if let Some((line, word)) = words().find(|(_, word)| names.contains(word)) {
        let doubt = format!(
            "{} follows two names, and is one too; put quotes round names that hold spaces",
            quoted(word)
        );
        return Err(ambiguous(line, &doubt, "--format edgelist to take the first two cells of every row"));
    }
    notes
        .push("ignored the words after each row's first two; put quotes round names that hold spaces".into());
    Ok(())
}

/// A row wider or narrower than its fellows is the mark of a separator in a name, or of a cut file.
fn check_widths(data: &[Row], header: Option<usize>, spaced: bool) -> Result<()> {
    let mut lengths: Vec<_> = data.iter().map(|row| row.len()).collect();
    let usual = *lengths.select_nth_unstable((data.len() - 1) / 2).1;
    let allowed = if spaced { usual } else { header.unwrap_or(usual) }.max(2);
    // Numbers after the names are weights that only some rows have, or the halves of a decimal comma.
    let harmless = |row: &Row| row.width() == allowed + 1 && row.skip(2).is_numeric();
    if let Some(row) = data.iter().find(|row| row.width() > allowed && !harmless(row)) {
        let doubt = format!(
            "this row has {} cells where others have {allowed}; put quotes round names that hold the separator",
            row.width()
        );
        return Err(ambiguous(
            row.line,
            &doubt,
            "--format edgelist to take the first two cells of every row",
        ));
    }
    match data.split_last() {
        Some((last, others))
            if others.len() > 1
                && last.width() >= 2
                && others.iter().all(|row| row.len() > last.len() && row.width() > last.width()) =>
        {
            let doubt = "the last row is shorter than all the others, so the file may be cut short";
            Err(ambiguous(last.line, doubt, "--format edgelist if it is whole"))
        }
        _ => Ok(()),
    }
}
