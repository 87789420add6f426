//! One edge a row.

use super::fit::{Fit, Rank, SAMPLE, columns, header_is, is_simple};
use super::{ends, frames, header, kinds, scraps};
use crate::draft::{Link, Weight, Zeros};
use crate::error::{counted, quoted};
use crate::number::{is_fractional, number, whole};
use crate::options::{Purpose, Request};
use crate::syntax::table::Row;
use crate::{Draft, Error, Format, Mention, Message, Result, Way};

/// What tools write for a missing value. Read as a name, it would join every row that has it.
const MISSING: [&str; 7] = ["NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null"];

/// Any rows can be tried as edges. They are likely to be, if they are of one width and make a simple graph.
pub(super) fn fit(rows: &[Row], request: Request) -> Fit {
    let body = header::below_titles(rows, &mut Vec::new());
    let headed = body.len() > 1 && (body[0].width() == 1 || (!body[0].is_numeric() && body[1].is_numeric()));
    let sample = &body[usize::from(headed)..body.len().min(SAMPLE)];
    let named = |cell: &str| whole(cell).is_some() || number(cell).is_none();
    let regular = sample.iter().all(|row| row.width() == sample[0].width() && row.cells().take(2).all(named));
    let likely =
        regular && sample[0].width() > 1 && is_simple(sample.iter().map(|row| [row.cell(0), row.cell(1)]));
    // The ends may be other columns than the first two.
    let read = read(rows, request);
    let likely = likely
        && read.iter().all(|draft| is_simple(draft.links.iter().take(sample.len() - 1).map(Link::pair)));
    Fit::new(Format::EdgeList, if likely { Rank::Likely } else { Rank::Strained }, read)
}

/// Where a row's parts are.
#[derive(Clone, Copy)]
struct Columns {
    ends: [usize; 2],
    weight: usize,
    /// Whether the options or a header say that the ends are names, whatever they look like.
    vouched: bool,
}

pub(super) fn read(rows: &[Row], request: Request) -> Result<Draft> {
    let mut draft = Draft::default();
    let parts = header::split(rows, request.header, &mut draft.notes)?;
    let is_header = |row: &Row| {
        parts.header.is_some_and(|header| !header.is_numeric() && header.cells().eq(row.cells()))
            && request.header.is_none()
    };
    let (repeated, data): (Vec<Row>, Vec<Row>) = parts.data.iter().partition(|row| is_header(row));
    if !repeated.is_empty() {
        draft.notes.push(format!("skipped {}", counted(repeated.len(), "repeated header")).into());
    }
    if data.is_empty() {
        return Ok(draft);
    }
    let columns = find_columns(&data, parts.header, request, &mut draft)?;
    for row in &data {
        add(&mut draft, *row, columns).map_err(|error| error.on_line(row.line))?;
    }
    let quotes_spaces = data[0].is_spaced() && data.iter().any(|row| row.is_quoted(1));
    if !columns.vouched && !quotes_spaces {
        scraps::check_lists(&draft)?;
    }
    draft.zeros = zeros(&draft, parts.header, columns);
    if request.purpose == Purpose::Graph {
        mark_absent(&mut draft, &data, parts.header, columns);
    }
    suspect(&mut draft, &data, columns);
    check_missing(&mut draft, parts.header.is_some() && !columns.vouched)?;
    draft.merge_float_names();
    draft.stated.extend(parts.nodes);
    draft.sort_numeric_names();
    Ok(draft)
}

/// Rows such as `a -> b -> c`.
pub(super) fn chains(rows: &[Row]) -> Result<Draft> {
    let mut draft = Draft::default();
    for &row in rows {
        for link in 1..row.width() {
            add(&mut draft, row, Columns { ends: [link - 1, link], weight: usize::MAX, vouched: false })?;
        }
    }
    draft.sort_numeric_names();
    Ok(draft)
}

fn find_columns(data: &[Row], header: Option<Row>, request: Request, draft: &mut Draft) -> Result<Columns> {
    let given = request.options.columns.as_deref();
    let shift = frames::row_names(header.filter(|_| given.is_none()), data, &mut draft.notes);
    let named = header.and_then(ends::named);
    let asked = given.is_some() || request.reading.is_some();
    if let (Some(header), Some(ends), None) = (header, named, given) {
        ends::check_titles(header, ends)?;
    }
    let starts_with_names =
        shift == 0 && named.is_none_or(|ends| ends == [0, 1]) && !data[0].starts_with_ends();
    if !asked && starts_with_names && request.purpose == Purpose::Graph {
        draft.suspicions.extend(kinds::check_ends(data, named.is_some())?);
    }
    let ends = match (given, named) {
        (Some(&[source, target, ..]), _) if source != target => [source, target],
        (Some(_), _) => return Err(Error::new("an edge needs two different columns; name both")),
        (None, Some(named)) => named.map(|column| column + shift),
        (None, None) if data[0].starts_with_ends() => [0, 1],
        (None, None) if shift > 0 => [1, 2],
        (None, None) if request.reading.is_some() && header.is_none() && !frames::counts_up(data) => [0, 1],
        (None, None) => ends::unnamed(data, header, request.purpose, &mut draft.notes)?,
    };
    if !asked {
        // Scraps make rows ragged too, and are the truer cause.
        let is_open = |row: &&Row| named.is_none() || row.cells().all(scraps::is_ellipsis);
        data.iter().take(SAMPLE).filter(is_open).try_for_each(|&row| check_scraps(row, ends))?;
        kinds::check_widths(data, header.map(|header| header.len() + shift))?;
    }
    if !asked && header.is_none() && ends == [0, 1] {
        (request.purpose == Purpose::Graph)
            .then(|| kinds::check_numbers(&data[..data.len().min(SAMPLE)]))
            .transpose()?;
        data[0].is_spaced().then(|| kinds::check_words(data, &mut draft.notes)).transpose()?;
    }
    if data[0].width() > 2 {
        let title = |column: usize| match header.map(|header| header.cell(column.wrapping_sub(shift))) {
            None | Some("") => (column + 1).to_string(),
            Some(title) => quoted(title),
        };
        draft.read_as = format!(" in columns {} and {}", title(ends[0]), title(ends[1]));
    }
    let titled = header.and_then(header::named_weight);
    let titled = titled.map(|column| column + shift).filter(|column| !ends.contains(column));
    let weight = titled.unwrap_or(ends[0].max(ends[1]) + 1);
    let has_rival = data[0].skip(weight + 1).filled().any(|cell| number(cell).is_some());
    if request.purpose == Purpose::Weights && titled.is_none() && has_rival {
        let guess = format!("took column {} for the weights", weight + 1);
        draft.notes.push(format!("{guess}; if another holds them, head that one `weight`").into());
    }
    Ok(Columns { ends, weight, vouched: asked || named.is_some() })
}

fn check_scraps(row: Row, [source, target]: [usize; 2]) -> Result<()> {
    scraps::check(row, source, target).and_then(|()| scraps::check(row, target, source))
}

fn add(draft: &mut Draft, row: Row, columns: Columns) -> Result<()> {
    let [source, target] = columns.ends.map(|column| row.cell(column));
    if source.is_empty() || target.is_empty() {
        let found = quoted(&row.cells().collect::<Vec<_>>().join(" "));
        return Err(Error::new(format!(
            "an edge needs two nodes, and {found} lacks one; complete or delete the row"
        )));
    }
    let known = draft.names.len();
    let ends = (draft.node(source)?, draft.node(target)?);
    if draft.names.len() > known && (!columns.vouched || (source == target && scraps::is_ellipsis(source))) {
        check_scraps(row, columns.ends)?;
    }
    let weight = draft.weight(row.cell(columns.weight));
    draft.push(row.line, ends, Way::Both, weight)
}

/// A zero is a link in fdc's own tables, under a title of another kind, and in a column that numbers the rows.
fn zeros(draft: &Draft, header: Option<Row>, columns: Columns) -> Zeros {
    const MEASURES: [&str; 10] =
        ["time", "date", "year", "key", "id", "type", "label", "class", "layer", "sign"];
    let title = header.map(|header| header.cell(columns.weight).to_lowercase()).unwrap_or_default();
    let other = MEASURES.iter().any(|word| title.contains(word)) || ["t", "r", "x"].contains(&&*title);
    let own = header.is_some_and(|header| header.cells().eq(["u", "v", "weight"]));
    let numbered =
        (0..).zip(&draft.links).all(|(row, link)| link.weight.is_some_and(|w| w.value == f64::from(row)));
    if own || other || numbered { Zeros::Declared } else { Zeros::Doubtful }
}

/// Gives the weight 0 to the links that may be none: those marked false, those out of service, and in a list of all pairs
/// those with no finite weight.
fn mark_absent(draft: &mut Draft, data: &[Row], header: Option<Row>, columns: Columns) {
    let (nodes, has_weights) = (draft.names.len(), draft.links.iter().any(|link| link.weight.is_some()));
    let is_full = has_weights && nodes > 3 && 2 * data.len() >= nodes * (nodes - 1);
    let is_false = |cell: &str| ["false", "no"].iter().any(|word| cell.eq_ignore_ascii_case(word));
    let is_void =
        |cell: &str| cell.is_empty() || MISSING.contains(&cell) || cell.parse() == Ok(f64::INFINITY);
    let status = header.filter(|header| header.len() == data[0].len()).and_then(header::named_status);
    for (link, row) in draft.links.iter_mut().zip(data) {
        let cell = row.cell(columns.weight);
        let is_off = status.is_some_and(|status| row.cell(status) == "0" || is_false(row.cell(status)));
        if is_off || (link.weight.is_none() && (is_false(cell) || (is_full && is_void(cell)))) {
            (link.weight, draft.zeros) = (Some(Weight::binary(0.0)), Zeros::Doubtful);
        }
    }
}

/// Under titles that `may_be_tree`, −1 stands for the root's parent.
fn check_missing(draft: &mut Draft, may_be_tree: bool) -> Result<()> {
    let is_lone = || draft.names.iter().filter(|name| whole(name).is_none()).count() == 1;
    let root = || draft.find("-1").filter(|_| may_be_tree && is_lone());
    let Some(node) = MISSING.iter().find_map(|name| draft.find(name)).or_else(root) else { return Ok(()) };
    let link = draft.links.iter().find(|link| link.pair().contains(&(node as u32)));
    let (line, name) = (link.map_or(0, |link| link.line as usize), &draft.names[node]);
    if draft.names.iter().all(|other| other == name || number(other).is_some()) {
        return Err(Error::at(
            line,
            format!("{name} stands where a node should be; complete or delete the row"),
        ));
    }
    draft.notes.push(format!("took {name} on line {line} for a name, and not for a missing value").into());
    Ok(())
}

/// Records what may have been misread, should the graph be disconnected.
fn suspect(draft: &mut Draft, data: &[Row], Columns { ends, .. }: Columns) {
    let (first, links, names) = (data[0], &draft.links, || draft.names.iter());
    if names().any(|name| is_fractional(name)) && names().all(|name| number(name).is_some()) {
        let suspicion = Message::new("some names are fractions");
        draft.suspicions.push(suspicion.advise("positions need {}", [Mention::Option("radius")]));
    }
    if ends == [0, 1] && first.width() > 2 && ends::could_follow_index(data) {
        draft.hints.push(Message::new("the first column may hold no nodes").offering([columns([1, 2])]));
    }
    let alone = links.len() > 1 && links[1..].iter().all(|link| link.pair()[0] >= 2);
    let counts = whole(first.cell(0)).zip(whole(first.cell(1)));
    if alone && !first.is_numeric() {
        draft.hints.push(Message::new("the first row stands apart").offering([header_is(true)]));
    } else if alone && counts.is_some_and(|(nodes, edges)| nodes > 2 && edges >= nodes - 1) {
        let fault = "the file is cut short or has rows to spare";
        draft.suspicions.push(format!("if line {} counts the nodes and edges, {fault}", first.line).into());
    }
}
