//! METIS: `nodes edges [fmt [ncon]]`, then a line for each node, with its size, its weights and its neighbours.

use rustc_hash::FxHashSet;

use crate::number::{one_based, required};
use crate::{Draft, Error, Result, Way, limits};

/// A blank line is a node with no neighbours.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(|line| !line.1.starts_with('%'))
        .skip_while(|line| line.1.is_empty())
}

struct Header {
    nodes: usize,
    edges: usize,
    /// The numbers before a node's neighbours.
    leading: usize,
    weighted: bool,
}

impl Header {
    fn parse(line: usize, text: &str) -> Result<Self> {
        let mut words = text.split_whitespace();
        let nodes =
            limits::check(required(words.next(), line, "the number of nodes")?, limits::NODES, "nodes")?;
        let edges =
            limits::check(required(words.next(), line, "the number of edges")?, limits::EDGES, "edges")?;
        let flags = u8::from_str_radix(words.next().unwrap_or("0"), 2).ok().filter(|&flags| flags < 8);
        let flags = flags.ok_or_else(|| {
            Error::at(line, "the third number must be up to three digits 0 or 1; correct it")
        })?;
        let weights = required(words.next().or(Some("1")), line, "the number of a node's weights")?
            .min(1 << 20) as usize;
        Ok(Self {
            nodes,
            edges,
            leading: usize::from(flags >> 2) + weights * usize::from(flags >> 1 & 1),
            weighted: flags & 1 == 1,
        })
    }
}

/// Whether the first line has METIS's third number. Without it, the readings of tables find the same graph.
pub(super) fn is_weighted(text: &str) -> bool {
    lines(text).next().is_some_and(|line| line.1.split_whitespace().count() > 2)
}

/// Whether the text is a whole METIS file.
pub(super) fn fits(text: &str) -> bool {
    let header = lines(text).next().and_then(|(line, content)| Header::parse(line, content).ok());
    header.is_some_and(|header| {
        header.edges > 0 && lines(text).nth(header.nodes / 2).is_some() && read(text).is_ok()
    })
}

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut lines = lines(text);
    let (first, content) = lines.next().unwrap_or((1, ""));
    let Header { nodes, edges, leading, weighted } = Header::parse(first, content)?;
    let mut draft = Draft::numbered(1, nodes as u128)?;
    for (node, (line, content)) in lines.enumerate().filter(|entry| !entry.1.1.is_empty()) {
        if node >= nodes {
            return Err(Error::miscount(line, "nodes", nodes, node + 1));
        }
        let mut words = content.split_whitespace().skip(leading);
        while let Some(neighbour) = words.next() {
            let lacking = || Error::at(line, "a neighbour lacks its weight; complete the line");
            let weight = weighted
                .then(|| words.next().and_then(|word| draft.weight(word)).ok_or_else(lacking))
                .transpose()?;
            draft.push(line, (node, one_based(Some(neighbour), line, nodes)?), Way::One, weight)?;
        }
    }
    let links: FxHashSet<_> = draft.links.iter().map(|link| (link.from, link.to)).collect();
    if draft.links.len() != 2 * edges || !links.iter().all(|&(u, v)| u != v && links.contains(&(v, u))) {
        let cause =
            format!("{edges} edges are promised, each from both of its ends; the file may be cut short");
        return Err(Error::at(first, cause));
    }
    draft.paired = true;
    Ok(draft)
}
