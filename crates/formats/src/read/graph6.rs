//! McKay's graph6 and sparse6: one graph as a line of characters that hold six bits each.

use crate::text::content_lines;
use crate::{Draft, Error, Mention, Result, Way, limits};

fn without_header(line: &str) -> &str {
    line.strip_prefix(">>graph6<<").or_else(|| line.strip_prefix(">>sparse6<<")).unwrap_or(line)
}

fn six_bits(line: &str) -> Option<Vec<u8>> {
    line.bytes().map(|byte| (63..=126).contains(&byte).then(|| byte - 63)).collect()
}

/// The number of nodes, and what follows it.
fn split_size(data: &[u8]) -> Option<(u128, &[u8])> {
    let (size, rest) = match data {
        [63, 63, rest @ ..] => rest.split_at_checked(6)?,
        [63, rest @ ..] => rest.split_at_checked(3)?,
        _ => data.split_at_checked(1)?,
    };
    Some((size.iter().fold(0, |size, &bits| size << 6 | u128::from(bits)), rest))
}

fn dense_length(nodes: u128) -> u128 {
    (nodes * nodes.saturating_sub(1) / 2).div_ceil(6)
}

/// Whether a line is sparse6, or has the characters and the exact length of graph6.
pub fn looks_like_graph6(line: &str) -> bool {
    let line = without_header(line);
    let Some(data) = six_bits(line.strip_prefix(':').unwrap_or(line)) else { return false };
    split_size(&data)
        .is_some_and(|(nodes, rest)| line.starts_with(':') || rest.len() as u128 == dense_length(nodes))
}

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut lines = content_lines(text, &[])
        .map(|(number, line)| (number, without_header(line)))
        .filter(|line| !line.1.is_empty());
    let Some((number, line)) = lines.next() else { return Ok(Draft::default()) };
    if let Some((second, _)) = lines.next() {
        let many = Mention::Apart {
            command: "`fdc batch`",
            rust: "Network::from_bytes",
            python: "networkx.read_graph6",
        };
        return Err(
            Error::at(second, "a second graph starts here").advise("{} takes such graphs one by one", [many])
        );
    }
    let data = six_bits(line.strip_prefix(':').unwrap_or(line));
    let invalid = || Error::at(number, "this is not graph6 or sparse6, whose characters run from ? to ~");
    let (nodes, data) = data.as_deref().and_then(split_size).ok_or_else(invalid)?;
    limits::check(nodes, limits::NODES, "nodes")?;
    if !line.starts_with(':') && data.len() as u128 != dense_length(nodes) {
        let (found, wanted) = (data.len(), dense_length(nodes));
        let cause = format!(
            "graph6 of {nodes} nodes has {wanted} characters of edges, not {found}; it may be cut short"
        );
        return Err(Error::at(number, cause));
    }
    let mut draft = Draft::numbered(0, nodes)?;
    let bits = data.iter().flat_map(|&six| (0..6).rev().map(move |bit| six >> bit & 1 == 1));
    if line.starts_with(':') { sparse(&mut draft, bits) } else { dense(&mut draft, bits) }.map(|()| draft)
}

fn dense(draft: &mut Draft, bits: impl Iterator<Item = bool>) -> Result<()> {
    let pairs = (0..draft.names.len()).flat_map(|v| (0..v).map(move |u| (u, v)));
    pairs.zip(bits).filter(|pair| pair.1).try_for_each(|((u, v), _)| draft.link(u, v, Way::Both))
}

fn sparse(draft: &mut Draft, mut bits: impl Iterator<Item = bool>) -> Result<()> {
    let nodes = draft.names.len();
    let width = nodes.next_power_of_two().ilog2();
    let mut v = 0;
    while let Some(step) = bits.next() {
        // An unfinished pair at the end is padding.
        let Some(x) = (0..width).try_fold(0, |x, _| Some(x << 1 | usize::from(bits.next()?))) else { break };
        v += usize::from(step);
        if x > v {
            v = x;
        } else if v < nodes {
            draft.link(x, v, Way::Both)?;
        }
    }
    Ok(())
}
