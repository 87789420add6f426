//! Sizes that a file states, which must agree with what is read.

use crate::{Error, Result};

/// What a stated number counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Nodes,
    /// A name such as `n`, which may also be some smaller parameter.
    LeastNodes,
    Edges,
    Rows,
    Columns,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stated {
    pub(crate) line: usize,
    pub(crate) count: Count,
    pub(crate) value: usize,
}

impl Count {
    /// What a word or a key such as `edges` or `num_nodes` counts.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match name.rsplit(['_', '.']).next()?.to_lowercase().as_str() {
            "nodes" | "vertices" => Some(Self::Nodes),
            "edges" | "links" | "arcs" | "nnz" => Some(Self::Edges),
            "rows" => Some(Self::Rows),
            "columns" | "cols" => Some(Self::Columns),
            _ => None,
        }
    }
}

impl Stated {
    pub(crate) fn parse(line: usize, count: Count, text: &str) -> Option<Self> {
        Some(Self { line, count, value: text.trim().parse().ok()? })
    }
}

/// The sizes in a comment that says nothing else, such as `Nodes: 6 Edges: 7` or `6 nodes and 7 edges`.
pub(crate) fn in_comment(line: usize, comment: &str) -> Vec<Stated> {
    const FILLERS: [&str; 11] =
        ["", "a", "and", "directed", "graph", "n", "num", "number", "of", "undirected", "with"];
    let words = comment.split(|c: char| !c.is_alphanumeric());
    let (numbers, names): (Vec<_>, Vec<_>) = words
        .filter(|word| !FILLERS.iter().any(|filler| word.eq_ignore_ascii_case(filler)))
        .partition(|word| word.bytes().all(|byte| byte.is_ascii_digit()));
    let stated =
        names.iter().zip(&numbers).map(|(name, number)| Stated::parse(line, Count::named(name)?, number));
    stated.collect::<Option<_>>().filter(|_| names.len() == numbers.len()).unwrap_or_default()
}

/// Checks the stated rows of a table, which may not count a header. Beside a count of entries they are a sparse matrix's.
pub(crate) fn check_rows(stated: &[Stated], rows: usize) -> Result<()> {
    let is_sparse = stated.iter().any(|size| size.count == Count::Edges);
    match stated
        .iter()
        .find(|size| size.count == Count::Rows && !(rows.max(1) - 1..=rows).contains(&size.value))
    {
        Some(size) if !is_sparse => Err(Error::miscount(size.line, "rows", size.value, rows)),
        _ => Ok(()),
    }
}
