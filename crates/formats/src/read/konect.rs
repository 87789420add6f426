//! KONECT: `% sym unweighted`, perhaps `% edges nodes nodes`, then one edge a line.

use crate::error::quoted;
use crate::syntax::stated::{Count, Stated};
use crate::text::content_lines;
use crate::{Draft, Error, Result, Way};

/// The first line's two words: the kind of graph, and of its weights.
fn kinds(text: &str) -> Option<[&str; 2]> {
    let mut words = text.trim_start().lines().next()?.strip_prefix('%')?.split_whitespace();
    let graph = words.next().filter(|word| ["sym", "asym", "bip"].contains(word))?;
    let known = ["weighted", "positive", "signed", "dynamic"];
    Some([graph, words.next().filter(|word| known.iter().any(|end| word.ends_with(end)))?])
}

pub(super) fn begins(text: &str) -> bool {
    kinds(text).is_some()
}

pub(super) fn read(text: &str) -> Result<Draft> {
    let wrong = || Error::at(1, "expected a line like `% sym unweighted`; correct it");
    let [graph, weights] = kinds(text).ok_or_else(wrong)?;
    let mut draft = Draft::default();
    // The two sides of a bipartite graph are each numbered from 1.
    let sides = if graph == "bip" { ["L", "R"] } else { ["", ""] };
    for (line, content) in content_lines(text, &['%', '#']) {
        let mut words = content.split([' ', '\t', ',']).filter(|word| !word.is_empty());
        let [Some(source), Some(target)] = [words.next(), words.next()] else {
            return Err(Error::at(
                line,
                format!("an edge needs two nodes, and {} lacks one; complete it", quoted(content)),
            ));
        };
        let ends = (draft.node(&[sides[0], source].concat())?, draft.node(&[sides[1], target].concat())?);
        let weight = words.next().and_then(|word| draft.weight(word));
        if weights == "dynamic" && weight.is_some_and(|weight| weight.value < 0.0) {
            return Err(Error::at(line, "this line removes an edge; keep the edges of one moment"));
        }
        draft.push(line, ends, Way::of(graph == "asym"), weight)?;
    }
    let counts = text.trim_start().lines().nth(1).and_then(|line| line.strip_prefix('%'));
    draft
        .stated
        .extend(counts.and_then(|counts| Stated::parse(2, Count::Edges, counts.split_whitespace().next()?)));
    if graph == "bip" {
        draft.notes.push("named the two sides of the bipartite graph L1, L2, … and R1, R2, …".into());
    }
    draft.sort_numeric_names();
    Ok(draft)
}
