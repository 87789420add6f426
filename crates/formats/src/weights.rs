//! Weights from a file, matched to a network's edges.

use std::path::Path;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::draft::{Layout, Link};
use crate::error::{counted, quoted};
use crate::read::number::{Digits, is_numbering, whole_float};
use crate::read::{self, Purpose, ReadOptions, text};
use crate::{Draft, Error, Network, Result};

/// What a file says about each edge of a network.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// Each edge's weight, or `None` where a list leaves it out.
    pub weights: Vec<Option<f64>>,
    /// How far printing may have moved each weight.
    pub rounding: Vec<f64>,
    /// The first entry that no weight matrix of this network can have.
    pub infeasible: Option<String>,
    /// Guesses and repairs.
    pub notes: Vec<String>,
}

/// Reads a `u v weight` list, a matrix W, or any graph format whose edges have weights.
pub fn read(path: &Path, network: &Network) -> Result<Assignment> {
    let read = || {
        let draft = read::draft(text::load(path)?, path, &ReadOptions::default(), Purpose::Weights)?;
        assign(draft, network)
    };
    read().map_err(|error| error.in_file(text::display(path)))
}

/// Matches the weights of a draft to the network.
pub fn assign(mut draft: Draft, network: &Network) -> Result<Assignment> {
    if draft.names.is_empty() && network.edge_count() > 0 {
        return Err(Error::new("no weights found; give one edge a line, as `u v weight`"));
    }
    let mut entries = Entries {
        network,
        digits: draft.digits,
        matrix: draft.layout != Layout::List,
        sides: vec![[None; 2]; network.edge_count()],
        diagonal: vec![None; network.node_count()],
        infeasible: None,
    };
    let nodes = match_nodes(&mut draft, network)?;
    for link in &draft.links {
        entries.add(&draft, link, &nodes)?;
    }
    if matches!(draft.layout, Layout::Matrix { mirrored: false, .. }) {
        entries.sides.iter_mut().flatten().for_each(|side| *side = side.or(Some(0.0)));
    }
    let weights: Vec<_> = (0..network.edge_count()).map(|edge| entries.weight(edge)).collect();
    if entries.matrix || entries.diagonal.iter().any(Option::is_some) {
        entries.check_rows(&weights, &mut draft.notes);
    }
    let rounding =
        weights.iter().map(|weight| weight.map_or(0.0, |weight| draft.digits.rounding(weight))).collect();
    Ok(Assignment { weights, rounding, infeasible: entries.infeasible, notes: draft.notes })
}

/// The network's node for each of the file's.
fn match_nodes(draft: &mut Draft, network: &Network) -> Result<Vec<Option<usize>>> {
    let (size, nodes) = (draft.names.len(), network.node_count());
    if let Layout::Matrix { labelled: false, .. } = draft.layout {
        let cause =
            format!("the matrix has {size} rows, and the graph has {nodes} nodes; W needs one row a node");
        return if size == nodes { Ok((0..size).map(Some).collect()) } else { Err(Error::new(cause)) };
    }
    let matched = by_name(draft, network);
    let numbered = draft.layout != Layout::List && is_numbering(draft.names.iter().map(String::as_str));
    if numbered && size == nodes && matched.contains(&None) {
        draft.notes.push("the labels only number the rows, so the matrix was taken in node order".into());
        return Ok((0..size).map(Some).collect());
    }
    Ok(matched)
}

fn by_name(draft: &Draft, network: &Network) -> Vec<Option<usize>> {
    // A file of numbers has had its `2.0` turned into `2`, and an editor may have respelled `ü`. Exact names win.
    let alias = |name: &str| whole_float(name).or_else(|| (!name.is_ascii()).then(|| composed(name)));
    let aliases = network.names().zip(0..).filter_map(|(name, node)| Some((alias(name)?, node)));
    let index: FxHashMap<_, _> = aliases.chain(network.names().map(str::to_owned).zip(0..)).collect();
    draft.names.iter().map(|name| index.get(name).or_else(|| index.get(&composed(name))).copied()).collect()
}

/// One spelling for all names that Unicode holds to be the same text.
fn composed(name: &str) -> String {
    name.nfc().collect()
}

struct Entries<'a> {
    network: &'a Network,
    digits: Digits,
    matrix: bool,
    /// Each edge's entry above and below the diagonal.
    sides: Vec<[Option<f64>; 2]>,
    diagonal: Vec<Option<f64>>,
    infeasible: Option<String>,
}

impl Entries<'_> {
    fn object(&mut self, cause: String) {
        self.infeasible.get_or_insert(cause);
    }

    fn add(&mut self, draft: &Draft, link: &Link, nodes: &[Option<usize>]) -> Result<()> {
        let (line, ends) = (link.line as usize, [link.from as usize, link.to as usize]);
        let place = if line > 0 { format!("line {line}: ") } else { String::new() };
        let name = |end: usize| {
            quoted(nodes[ends[end]].map_or(&draft.names[ends[end]], |node| self.network.name(node)))
        };
        let pair = || format!("({}, {})", name(0), name(1));
        let value = link
            .weight
            .ok_or_else(|| Error::at(line, format!("{} has no finite weight; give `u v weight`", pair())))?;
        let cause = match ends.map(|end| nodes[end]) {
            [None, _] => format!("node {} is unknown: it is not in the graph", name(0)),
            [_, None] => format!("node {} is unknown: it is not in the graph", name(1)),
            [Some(u), Some(v)] => {
                let slot = match self.network.find_edge(u, v) {
                    Some(edge) => Some(&mut self.sides[edge][usize::from(u > v)]),
                    None => (u == v).then(|| &mut self.diagonal[u]),
                };
                match slot.map(|slot| slot.replace(value)) {
                    Some(Some(before)) if before != value => {
                        return Err(Error::at(
                            line,
                            format!("{} is given twice, as {before} and {value}; keep one", pair()),
                        ));
                    }
                    None if value != 0.0 => format!(
                        "entry {} is {value}, but it is off the graph: no edge joins those nodes",
                        pair()
                    ),
                    _ => return Ok(()),
                }
            }
        };
        self.object(place + &cause);
        Ok(())
    }

    fn weight(&mut self, edge: usize) -> Option<f64> {
        let [Some(above), Some(below)] = self.sides[edge] else {
            return self.sides[edge][0].or(self.sides[edge][1]).or(self.matrix.then_some(0.0));
        };
        let explained = self.digits.rounding(above) + self.digits.rounding(below);
        if (above - below).abs() > explained * (1.0 + 1e-9) + 16.0 * f64::EPSILON {
            let (u, v) = self.network.edge(edge);
            let [u, v] = [u.min(v), u.max(v)].map(|node| quoted(self.network.name(node)));
            self.object(format!("W is asymmetric: entry ({u}, {v}) is {above}, but ({v}, {u}) is {below}"));
        }
        Some(above.midpoint(below))
    }

    fn check_rows(&mut self, weights: &[Option<f64>], notes: &mut Vec<String>) {
        let mut rebuilt = 0;
        for node in 0..self.network.node_count() {
            let Some(diagonal) = self.diagonal[node].or(self.matrix.then_some(0.0)) else { continue };
            let row: Vec<f64> =
                self.network.incident(node).filter_map(|(_, edge)| weights[edge]).chain([diagonal]).collect();
            let sum: f64 = row.iter().sum();
            let arithmetic =
                4.0 * f64::EPSILON * row.len() as f64 * row.iter().map(|x| x.abs()).sum::<f64>().max(1.0);
            let explained: f64 = row.iter().map(|&x| self.digits.rounding(x)).sum();
            if (sum - 1.0).abs() > explained + arithmetic {
                self.object(format!(
                    "the row of node {} has the sum {sum}, and each row must sum to 1",
                    quoted(self.network.name(node))
                ));
            }
            rebuilt += usize::from((sum - 1.0).abs() > arithmetic);
        }
        let uneven =
            self.sides.iter().any(|sides| matches!(sides, [Some(above), Some(below)] if above != below));
        if self.infeasible.is_none() && (rebuilt > 0 || uneven) {
            notes.push(format!(
                "the printed digits explain the small errors in W{}, so its diagonal was rebuilt",
                if uneven { "'s symmetry".into() } else { format!(", in {}", counted(rebuilt, "row sum")) }
            ));
        }
    }
}
