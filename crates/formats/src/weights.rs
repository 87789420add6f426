//! The entries in a file of weights, matched to a network's nodes and edges. Nothing here judges them.

use std::path::Path;

use fdc_graph::symmetry::Orbits;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::draft::{Layout, Link};
use crate::error::quoted;
use crate::expressions::Evaluator;
use crate::number::{Digits, is_numbering, whole_float};
use crate::read;
use crate::{Draft, Error, Network, Result, text};

/// What a file says about each pair of a network's nodes.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// Whether the file is laid out as a matrix, in which what is left out is zero.
    pub matrix: bool,
    /// For each edge (u, v): the number given for (u, v), and that for (v, u).
    pub sides: Vec<[Option<f64>; 2]>,
    /// The number given for each node with itself.
    pub diagonal: Vec<Option<f64>>,
    /// The numbers other than zero that are off the graph.
    pub strays: Vec<Stray>,
    /// The first node that the file names and the network lacks, in words.
    pub unknown: Option<String>,
    /// The digits that were printed.
    pub precision: Precision,
    /// The format and the reading, in words.
    pub read_as: String,
    /// Guesses.
    pub notes: Vec<String>,
    /// The text of each number, by row and column.
    written: FxHashMap<(usize, usize), Box<str>>,
}

/// An entry between two nodes that no edge joins.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "they are those of any entry")]
pub struct Stray {
    pub row: usize,
    pub col: usize,
    pub value: f64,
    /// Its line in the file, or 0.
    pub line: usize,
}

/// How finely a file's numbers were printed. By default they are exact.
#[derive(Clone, Copy, Debug, Default)]
pub struct Precision(Digits);

impl Precision {
    /// How far printing may have moved a value.
    pub fn rounding(self, value: f64) -> f64 {
        self.0.rounding(value)
    }
}

/// Reads a `u v weight` list, a vector, a matrix, or any graph format whose edges have weights. `select` names its part.
pub fn read(path: &Path, network: &Network, select: Option<&str>) -> Result<Assignment> {
    read::weights(path, (network, select), |draft, expressions| assign_with(draft, network, expressions))
        .map_err(|error| error.in_file(text::display(path)))
}

/// Matches the weights of a draft to the network.
pub fn assign(draft: Draft, network: &Network) -> Result<Assignment> {
    assign_with(draft, network, &Evaluator::new(network))
}

fn assign_with(mut draft: Draft, network: &Network, expressions: &Evaluator) -> Result<Assignment> {
    if draft.names.is_empty() && network.edge_count() > 0 {
        return Err(Error::new("no weights found; give one edge a line, as `u v weight`"));
    }
    let (nodes, matrix) = (match_nodes(&mut draft, network)?, draft.layout != Layout::List);
    let mut found = Assignment {
        matrix,
        sides: vec![[None; 2]; network.edge_count()],
        diagonal: vec![None; network.node_count()],
        strays: Vec::new(),
        unknown: None,
        precision: Precision(draft.digits),
        notes: draft.notes.iter().map(|note| note.clone().without_options().to_string()).collect(),
        read_as: draft.read_as.clone(),
        written: FxHashMap::default(),
    };
    for link in &draft.links {
        let text = link.weight.and_then(|weight| draft.written(weight));
        let text = text.map(|text| expressions.rounded(link.line as usize, text).unwrap_or(text));
        found.add(&draft, link, text, &nodes, network)?;
    }
    if matches!(draft.layout, Layout::Matrix { mirrored: true, .. }) {
        found.mirror();
    }
    if matrix {
        found
            .sides
            .iter_mut()
            .flatten()
            .chain(&mut found.diagonal)
            .for_each(|entry| *entry = entry.or(Some(0.0)));
    }
    Ok(found)
}

impl Assignment {
    /// The number given for a pair of nodes, with all of its digits, or as the expression that no decimal equals.
    /// `None` if it came from a binary file.
    pub fn written(&self, row: usize, col: usize) -> Option<&str> {
        self.written.get(&(row, col)).map(AsRef::as_ref)
    }

    /// Gives each edge that the file leaves out the number of the row for its orbit.
    pub fn spread(&mut self, network: &Network, orbits: &Orbits) -> Result<()> {
        if self.matrix {
            return Err(Error::new("a matrix has every weight; give one `u v weight` row for each orbit"));
        }
        let mut rows = vec![None; orbits.edge_sizes().len()];
        for (edge, (u, v)) in network.edges().enumerate() {
            for (&value, ends) in self.sides[edge]
                .iter()
                .zip([(u, v), (v, u)])
                .filter_map(|(side, ends)| Some((side.as_ref()?, ends)))
            {
                let text = self.written.get(&ends).cloned();
                let (first, first_value, _) = rows[orbits.of_edge()[edge]].get_or_insert((ends, value, text));
                if *first_value != value {
                    let [a, b] = [*first, ends]
                        .map(|(u, v)| format!("({}, {})", quoted(network.name(u)), quoted(network.name(v))));
                    return Err(Error::new(format!(
                        "{a} and {b} are in one orbit, but have two weights, {first_value} and {value}; keep one"
                    )));
                }
            }
        }
        for (edge, ends) in network.edges().enumerate() {
            if let (Some((_, value, text)), [None, None]) = (&rows[orbits.of_edge()[edge]], self.sides[edge])
            {
                self.sides[edge] = [Some(*value), None];
                self.written.extend(text.clone().map(|text| (ends, text)));
            }
        }
        Ok(())
    }

    fn add(
        &mut self,
        draft: &Draft,
        link: &Link,
        text: Option<&str>,
        nodes: &[Option<usize>],
        network: &Network,
    ) -> Result<()> {
        let (line, ends) = (link.line as usize, [link.from as usize, link.to as usize]);
        let name = |end: usize| quoted(nodes[end].map_or(&draft.names[end], |node| network.name(node)));
        let refuse = |cause: &str| Error::at(line, format!("({}, {}) {cause}", name(ends[0]), name(ends[1])));
        let value = link.weight.ok_or_else(|| refuse("has no finite weight; give `u v weight`"))?.value;
        let [Some(row), Some(col)] = ends.map(|end| nodes[end]) else {
            let cause = format!(
                "node {} is unknown: it is not in the graph",
                name(ends[usize::from(nodes[ends[0]].is_some())])
            );
            self.unknown.get_or_insert(Error::at(line, cause).to_string());
            return Ok(());
        };
        self.written.extend(text.map(|text| ((row, col), text.into())));
        let slot = match network.find_edge(row, col) {
            Some(edge) => &mut self.sides[edge][usize::from(network.edge(edge).0 != row)],
            None if row == col => &mut self.diagonal[row],
            None => {
                self.strays.extend((value != 0.0).then_some(Stray { row, col, value, line }));
                return Ok(());
            }
        };
        match slot.replace(value) {
            Some(before) if before != value => {
                Err(refuse(&format!("is given twice, as {before} and {value}; keep one")))
            }
            _ => Ok(()),
        }
    }

    /// Fills in the triangle that a symmetric file leaves out.
    fn mirror(&mut self) {
        self.sides.iter_mut().for_each(|[a, b]| (*a, *b) = (a.or(*b), b.or(*a)));
        let across: Vec<_> =
            self.strays.iter().map(|&stray| Stray { row: stray.col, col: stray.row, ..stray }).collect();
        self.strays.extend(across);
        for ((row, col), text) in self.written.clone() {
            self.written.entry((col, row)).or_insert(text);
        }
    }
}

/// The network's node for each of the file's. A file that is about some other graph is refused, not judged.
fn match_nodes(draft: &mut Draft, network: &Network) -> Result<Vec<Option<usize>>> {
    let (size, nodes, names) =
        (draft.names.len(), network.node_count(), || draft.names.iter().map(String::as_str));
    let in_order = Ok((0..size).map(Some).collect());
    match draft.layout {
        Layout::Matrix { .. } if size != nodes => {
            return Err(Error::new(format!(
                "the matrix has {size} rows, and the graph has {nodes} nodes; W needs one row a node"
            )));
        }
        Layout::Matrix { labelled: false, .. } => return in_order,
        _ => {}
    }
    let matched = nodes_named(names(), network);
    let Some(first) = matched.iter().position(Option::is_none) else { return Ok(matched) };
    if draft.layout != Layout::List && is_numbering(names()) {
        draft.notes.push("the labels only number the rows, so the matrix was taken in node order".into());
        return in_order;
    }
    let unknown = format!("node {} is unknown", quoted(&draft.names[first]));
    if 2 * matched.iter().flatten().count() <= size {
        return Err(Error::new(format!(
            "{unknown}, like half or more of those that the file names; give weights for this graph, as `u v weight` rows or as the matrix W"
        )));
    }
    if size == nodes && is_off_by_one(&draft.names, network) {
        return Err(Error::new(format!(
            "{unknown}: the file and the graph count their nodes from different starts; renumber one of them"
        )));
    }
    Ok(matched)
}

fn is_off_by_one(names: &[String], network: &Network) -> bool {
    [-1, 1].into_iter().any(|shift| {
        let shifted: Option<Vec<_>> = names
            .iter()
            .map(|name| Some(name.parse::<i64>().ok()?.checked_add(shift)?.to_string()))
            .collect();
        shifted.is_some_and(|names| !nodes_named(names.iter().map(String::as_str), network).contains(&None))
    })
}

/// The node that each name stands for.
pub(crate) fn nodes_named<'a>(
    names: impl IntoIterator<Item = &'a str>,
    network: &Network,
) -> Vec<Option<usize>> {
    // A file of numbers may have `2.0` for `2`, and an editor may have respelled `ü`. Exact names win.
    let alias = |name: &str| whole_float(name).or_else(|| (!name.is_ascii()).then(|| name.nfc().collect()));
    let aliases = network.names().zip(0..).filter_map(|(name, node)| Some((alias(name)?, node)));
    let index: FxHashMap<_, _> = aliases.chain(network.names().map(str::to_owned).zip(0..)).collect();
    names.into_iter().map(|name| index.get(name).or_else(|| index.get(&alias(name)?)).copied()).collect()
}
