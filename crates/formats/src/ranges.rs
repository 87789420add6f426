//! Ranges such as `0..1/2`, and tables that give a range or a cost to some edges or to some nodes.

use std::path::Path;

use crate::error::quoted;
use crate::number::{number, plain};
use crate::read::records::{self, Record};
use crate::syntax::separator::Tabs;
use crate::weights::nodes_named;
use crate::{Error, Figure, Network, Result, text};

/// The low and the high end of a range. One that is `None` is open.
pub type Ends = [Option<Figure>; 2];

/// These cells leave an end open, as does an infinity of its own sign.
const OPEN: [&str; 7] = ["", "-", "none", "null", "na", "nan", "*"];
/// A title that holds one of these words heads the low ends, or the high ones.
const TITLES: [&[&str]; 2] = [
    &["lo", "low", "lower", "lb", "min", "minimum", "least"],
    &["hi", "high", "upper", "ub", "max", "maximum", "most", "cap"],
];
/// A title of these words alone heads fixed weights.
const FIXED: [&str; 6] = ["w", "weight", "value", "fixed", "self", "edge"];

/// What a column's title says of its numbers.
#[derive(Clone, Copy)]
enum Title {
    Low,
    High,
    Fixed,
    Unclear,
}

/// Reads a decimal, a fraction or an expression such as `sqrt(2)/4`, that stands alone. No table then shows whether a
/// comma is a decimal one, so `1,500` and `0,3` are refused.
pub fn figure(text: &str) -> Result<Figure> {
    match number(text).is_some() && text.contains(',') {
        true => Err(Error::new(format!("the comma in {} is ambiguous; write it without one", quoted(text)))),
        false => cell_figure(text),
    }
}

fn cell_figure(text: &str) -> Result<Figure> {
    let is_span = |(place, dash): (usize, &str)| {
        [&text[..place], &text[place + dash.len()..]].iter().all(|end| number(end.trim()).is_some())
    };
    if text.match_indices(['-', '−', '–']).any(is_span) {
        let ways = "write a range like 0.1..0.3, and put a difference in brackets";
        return Err(Error::new(format!("{} could be a range or a difference; {ways}", quoted(text))));
    }
    let written = number(text).map(|_| plain(text).into_owned()).or_else(|| fdc_algebra::constant(text).ok());
    let figure =
        written.and_then(|written| Some(Figure { value: number(&written)?, written: Some(written) }));
    figure.ok_or_else(|| {
        Error::new(format!("{} is not a finite number; write one like 0.25 or 1/3", quoted(text)))
    })
}

/// Reads `LO..HI`, where either end may be left out, or one number, which is both ends.
pub fn range(text: &str) -> Result<Ends> {
    if text.contains("..") { cell_range(text) } else { figure(text.trim()).map(fixed) }
}

fn fixed(only: Figure) -> Ends {
    [Some(only.clone()), Some(only)]
}

fn cell_range(text: &str) -> Result<Ends> {
    match text.split_once("..") {
        Some(_) if text.contains("...") || text.trim() == ".." => {
            Err(Error::new(format!("{} is not a range; write one like 0..0.5, 0.1.. or ..0.5", quoted(text))))
        }
        Some((low, high)) => between(low, high),
        None => cell_figure(text.trim()).map(fixed),
    }
}

/// Whether a cell could be a number, a range or an open end.
pub(crate) fn is_limit(text: &str) -> bool {
    between(text, "").is_ok() || cell_range(text).is_ok()
}

fn between(low: &str, high: &str) -> Result<Ends> {
    let end = |text: &str, infinity: f64| {
        let is_open = OPEN.contains(&&*text.to_lowercase()) || plain(text).parse() == Ok(infinity);
        (!is_open).then(|| cell_figure(text)).transpose()
    };
    match [end(low.trim(), f64::NEG_INFINITY)?, end(high.trim(), f64::INFINITY)?] {
        [Some(first), Some(second)] if first.value > second.value => Err(Error::new(format!(
            "the range from {} to {} is upside down; give the low end first",
            low.trim(),
            high.trim()
        ))),
        ends => Ok(ends),
    }
}

/// What a table's rows start with.
#[derive(Clone, Copy)]
pub enum Keys {
    /// The name of a node.
    Nodes = 1,
    /// The names of an edge's ends.
    Edges = 2,
}

impl Keys {
    /// The number of a network's nodes, or of its edges.
    pub fn count(self, network: &Network) -> usize {
        if let Self::Edges = self { network.edge_count() } else { network.node_count() }
    }
}

/// The rows of a file, which are not yet matched to a network.
#[derive(Clone, Debug)]
pub struct Table {
    place: String,
    rows: Vec<Record>,
    /// What was guessed when it was read.
    pub notes: Vec<String>,
}

impl Table {
    /// Reads a file that has at least one row.
    pub fn read(path: &Path) -> Result<Self> {
        let (rows, notes) = records::read(path, Tabs::EndCells, |rows, _| match rows.is_empty() {
            true => Err(Error::new("it has no rows; give one edge or one node a line")),
            false => Ok(rows),
        })?;
        Ok(Self { place: text::display(path), rows, notes })
    }

    /// The pairs of two nodes that its rows name, whether or not they are edges.
    pub fn pairs(&self, network: &Network) -> Vec<(usize, usize)> {
        let nodes = nodes_named(self.rows.iter().flat_map(|row| [row.cell(0), row.cell(1)]), network);
        nodes.chunks(2).filter_map(|ends| ends[0].zip(ends[1])).filter(|(u, v)| u != v).collect()
    }

    /// The range of each edge or of each node. Those that it leaves out are free.
    pub fn ranges(&self, network: &Network, keys: Keys) -> Result<Vec<Ends>> {
        let shape = if let Keys::Edges = keys {
            "`u v LO HI` or `u v WEIGHT`"
        } else {
            "`node LO HI` or `node WEIGHT`"
        };
        let ranges = self.assign(network, keys, shape, |cells, titles| match (cells, titles) {
            ([only], [Title::Low]) => between(only, ""),
            ([only], [Title::High]) => between("", only),
            ([only], [] | [Title::Fixed]) => cell_range(only),
            ([only], _) if only.contains("..") => cell_range(only),
            ([_], [_]) => Err(Error::new(
                "the header does not say what this number is; head it `low`, `high`, or `weight` if it is fixed",
            )),
            ([_], _) => Err(Error::new("this row has one of its two ends; put `-` for the one that is open")),
            ([high, low], [Title::High, Title::Low]) => between(low, high),
            ([low, high], [] | [Title::Low, Title::High]) => between(low, high),
            ([_, _], _) => {
                Err(Error::new("the header does not say which end is which; head them `low` and `high`"))
            }
            _ => Err(Error::new(format!("this row is not {shape}; correct it"))),
        });
        Ok(ranges?.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// The cost of each edge. Those that it leaves out cost 1.
    pub fn costs(&self, network: &Network) -> Result<Vec<Figure>> {
        let costs = self.assign(network, Keys::Edges, "`u v COST`", |cells, _| match cells {
            [cost] | [cost, ""] => match cell_figure(cost)? {
                figure if figure.value > 0.0 => Ok([Some(figure), None]),
                _ => Err(Error::new(format!("the cost {cost} is not positive; give a number above 0"))),
            },
            _ => Err(Error::new("this row is not `u v COST`; correct it")),
        });
        Ok(costs?.into_iter().map(|cost| cost.and_then(|[cost, _]| cost).unwrap_or(1.0.into())).collect())
    }

    /// Reads the cells after the keys of each row. `read` also gets the titles of their columns.
    fn assign(
        &self,
        network: &Network,
        keys: Keys,
        shape: &str,
        read: impl Fn(&[&str], &[Title]) -> Result<Ends>,
    ) -> Result<Vec<Option<Ends>>> {
        let width = keys as usize;
        let nodes =
            nodes_named(self.rows.iter().flat_map(|row| (0..width).map(|column| row.cell(column))), network);
        let titles = titles(&self.rows[0], width).filter(|_| nodes[..width].iter().all(Option::is_none));
        let mut found = vec![None::<Ends>; keys.count(network)];
        let rows = self.rows.iter().zip(nodes.chunks(width)).skip(usize::from(titles.is_some()));
        let refuse = |error: Error, line: usize| error.on_line(line).in_file(&self.place);
        if rows.len() == 0 {
            return Err(refuse(
                Error::new(format!("it has a header and no rows; add some, as {shape}")),
                self.rows[0].line,
            ));
        }
        for (row, nodes) in rows {
            let columns = row.cells.len().max(row.columns.min(width + titles.as_ref().map_or(2, Vec::len)));
            let cells: Vec<_> = (width..columns).map(|column| row.cell(column)).collect();
            let place = match cells.is_empty() {
                true => Err(Error::new(format!("this row is not {shape}; complete it"))),
                false => place(network, row, nodes),
            };
            let given =
                place.and_then(|place| Ok((place, read(&cells, titles.as_deref().unwrap_or_default())?)));
            let (place, ends) = given.map_err(|error| refuse(error, row.line))?;
            let values = |ends: &Ends| ends.each_ref().map(|end| end.as_ref().map(|end| end.value));
            if found[place].as_ref().is_some_and(|before| values(before) != values(&ends)) {
                return Err(refuse(
                    Error::new("an earlier row gives this another value; keep one of them"),
                    row.line,
                ));
            }
            found[place] = Some(ends);
        }
        Ok(found)
    }
}

/// The titles of a row in which only words follow the keys.
fn titles(row: &Record, keys: usize) -> Option<Vec<Title>> {
    let is_word = |title: &String| title.contains(char::is_alphabetic) && !is_limit(title);
    let titles = row.cells.get(keys..).filter(|titles| !titles.is_empty() && titles.iter().all(is_word))?;
    Some(titles.iter().map(|text| title(&text.to_lowercase())).collect())
}

fn title(text: &str) -> Title {
    let words = || text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    match TITLES.map(|titles| words().any(|word| titles.contains(&word))) {
        [true, false] => Title::Low,
        [false, true] => Title::High,
        _ if words().all(|word| FIXED.contains(&word)) => Title::Fixed,
        _ => Title::Unclear,
    }
}

/// The place of the node or of the edge that a row names.
fn place(network: &Network, row: &Record, nodes: &[Option<usize>]) -> Result<usize> {
    let name = |column: usize| quoted(row.cell(column));
    match *nodes {
        [Some(node)] => Ok(node),
        [Some(u), Some(v)] => network.find_edge(u, v).ok_or_else(|| {
            Error::new(format!(
                "({}, {}) is not an edge of the graph; correct it, or drop the row",
                name(0),
                name(1)
            ))
        }),
        _ => Err(Error::unknown_node(row.cell(nodes.iter().position(Option::is_none).unwrap_or(0)))),
    }
}
