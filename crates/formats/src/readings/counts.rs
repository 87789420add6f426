//! A first row of counts: `n`, `m`, `n m`, `n m` and one more, or `n n entries`.

use rustc_hash::FxHashSet;

use super::fit::header_is;
use crate::number::whole;
use crate::syntax::table::Row;
use crate::{Error, Mention, Message, Result, limits};

/// What the first row would promise, beside what the other rows hold.
struct Promise {
    nodes: u128,
    edges: u128,
    /// The number of different names below.
    distinct: u128,
    /// Whether those names are numbers up to `nodes`.
    in_range: bool,
    /// Whether each of the two counts is also a name below.
    used: [bool; 2],
    /// False if the row is not shaped like the others.
    could_be_edge: bool,
}

impl Promise {
    fn of(first: Row, data: &[Row]) -> Option<Self> {
        let (values, rows) = (first.cells().map(whole).collect::<Option<Vec<_>>>()?, data.len() as u128);
        let (nodes, edges) = match values[..] {
            [count] => (count, rows),
            [nodes, edges] => (nodes, edges),
            [nodes, again, entries] if nodes == again => (nodes, entries),
            [nodes, edges, _] if edges == rows => (nodes, edges),
            _ => return None,
        };
        // Each edge may be listed from both of its ends.
        let both_ways =
            || data.iter().flat_map(|row| [[row.cell(0), row.cell(1)], [row.cell(1), row.cell(0)]]);
        let is_doubled =
            edges.checked_mul(2) == Some(rows) && FxHashSet::from_iter(both_ways()).len() == data.len();
        let edges = if is_doubled { rows } else { edges };
        let is_narrow = || first.width() == 2 && data.iter().all(|row| row.width() > 2);
        let is_plausible = rows <= edges || (nodes > 1 && edges >= nodes - 1 && is_narrow());
        (rows > 0 && is_plausible && edges <= nodes.saturating_mul(nodes)).then_some(())?;
        let names: FxHashSet<_> = data.iter().flat_map(|row| [row.cell(0), row.cell(1)]).collect();
        let ids: Option<FxHashSet<_>> = names.iter().map(|name| whole(name)).collect();
        let used = |id| ids.as_ref().is_some_and(|ids| ids.contains(&id));
        let fits = |&id: &u128| id < nodes || (id == nodes && !used(0));
        Some(Self {
            nodes,
            edges,
            distinct: ids.as_ref().map_or(names.len(), FxHashSet::len) as u128,
            in_range: ids.as_ref().is_some_and(|ids| ids.iter().all(fits)),
            used: [nodes, edges].map(used),
            could_be_edge: ids.is_some()
                && first.width() == data[0].width()
                && (values.len() < 3 || values[0] != values[1] || used(nodes)),
        })
    }

    /// Whether the rows below, if too few, look like the start of what was promised.
    fn is_begun(&self) -> bool {
        let simple = self.edges > self.nodes.saturating_add(1)
            && self.edges <= self.nodes.saturating_mul(self.nodes - 1) / 2;
        self.in_range && (!self.could_be_edge || (simple && self.used[0]))
    }

    /// Whether the nodes below are those promised, but for some that have no edge.
    fn is_kept(&self) -> bool {
        let stands_apart = self.used == [false; 2] && 2 * self.distinct > self.nodes;
        self.distinct == self.nodes || (self.in_range && (!self.could_be_edge || stands_apart))
    }

    /// Whether it would make as good an edge as a row of counts.
    fn is_doubtful(&self) -> bool {
        self.could_be_edge && if self.in_range { self.used == [true; 2] } else { self.used != [false; 2] }
    }
}

/// The number of nodes, if the first row holds counts. `given` says that it is known to be no edge.
pub(super) fn read(first: Row, data: &[Row], given: bool, notes: &mut Vec<Message>) -> Result<Option<usize>> {
    let Some(mut promise) = Promise::of(first, data) else { return Ok(None) };
    promise.could_be_edge &= !given;
    let (line, rows, Promise { nodes, edges, distinct, .. }) = (first.line, data.len() as u128, &promise);
    if *edges > rows && promise.is_begun() && !given {
        let doubt = format!(
            "if this row holds counts, it promises {edges} edges and only {rows} follow, so the file is cut short"
        );
        return Err(Error::at(line, doubt).offering(promise.could_be_edge.then(|| header_is(false))));
    }
    if first.width() == 1 && *nodes == rows && distinct != nodes {
        notes.push(format!("took line {line} for the count of edges").into());
        return Ok(Some(*distinct as usize));
    }
    if *edges < rows && !given {
        let cause =
            format!("this row seems to count {nodes} nodes and {edges} edges, but {rows} rows follow");
        let above = (nodes + edges == rows).then(|| Mention::Skip(data[*nodes as usize - 1].line));
        return Err(Error::doubt(line, cause, above));
    }
    if *edges != rows || !promise.is_kept() {
        return Ok(None);
    }
    // If it would only repeat a link, both readings give one graph.
    let ends = [first.cell(0), first.cell(1)];
    let repeats = |row: &Row| ends == [row.cell(0), row.cell(1)] || ends == [row.cell(1), row.cell(0)];
    let has_third = first.width() == 3 && ends[0] != ends[1] && promise.could_be_edge;
    if (promise.is_doubtful() || has_third) && !data.iter().any(repeats) {
        let doubt = "this row could be an edge, or the counts of nodes and edges";
        return Err(Error::doubt(line, doubt, [true, false].map(header_is)));
    }
    let note = Message::new(format!("took line {line} for the counts of nodes and edges"));
    notes.push(note.offering([header_is(false)]));
    limits::check(*nodes, limits::NODES, "nodes").map(Some).map_err(|error| error.on_line(line))
}
