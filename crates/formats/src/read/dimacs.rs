//! DIMACS: a `p` line of counts, then `e` lines for edges or `a` lines for arcs.

use crate::error::quoted;
use crate::number::{one_based, required};
use crate::syntax::stated::{Count, Stated};
use crate::text::content_lines;
use crate::{Draft, Error, Result, Way, limits};

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut lines = content_lines(text, &['c', '%', '#']);
    let (first, problem) = lines.next().unwrap_or((1, ""));
    let mut words = problem.split_whitespace();
    if words.next() != Some("p") {
        return Err(Error::doubt(first, "expected `p edge NODES EDGES`", []));
    }
    let nodes = required(words.nth(1), first, "the number of nodes")?;
    let promised =
        limits::check(required(words.next(), first, "the number of edges")?, limits::EDGES, "edges")?;
    let mut draft = Draft::numbered(1, nodes)?;
    for (line, content) in lines {
        let mut words = content.split_whitespace().peekable();
        let kind = words.next_if(|word| matches!(*word, "e" | "a" | "n" | "v" | "d" | "x"));
        match kind {
            Some("e" | "a") => {}
            Some(_) => continue,
            // The PACE challenges leave out the `e`.
            None if content.starts_with(|c: char| c.is_ascii_digit()) => {}
            None => return Err(Error::at(line, format!("expected `e U V`, found {}", quoted(content)))),
        }
        let nodes = draft.names.len();
        let ends = (one_based(words.next(), line, nodes)?, one_based(words.next(), line, nodes)?);
        let weight = words.next().and_then(|word| draft.weight(word));
        draft.push(line, ends, Way::of(kind == Some("a")), weight)?;
    }
    draft.stated.push(Stated { line: first, count: Count::Edges, value: promised });
    Ok(draft)
}
