//! Decides a text's format from its extension and its content.

use std::path::{Path, PathBuf};

use super::graph6::looks_like_graph6;
use super::{konect, matpower, metis};
use crate::text::content_lines;
use crate::{Format, Message};

/// `graph.gml` for `graph.gml.gz`.
pub(super) fn unpacked_name(path: &Path) -> PathBuf {
    let packed = ["gz", "bz2", "xz"].iter().any(|known| has_extension(path, known));
    if packed { path.with_extension("") } else { path.into() }
}

fn has_extension(path: &Path, known: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known))
}

/// A format's unmistakable opening wins, then the extension, then a weaker sign. The rest go by their syntax.
pub(super) fn format(text: &str, path: &Path, notes: &mut Vec<Message>) -> Format {
    use Format::{Csv, EdgeList, Mat, Neighbours, Npy, Npz, Xlsx};
    // `.txt`, `.csv` and `.edges` are put on text of every kind, and the content is known to be text.
    let named = Format::from_extension(&unpacked_name(path));
    let named =
        named.filter(|format| !matches!(format, EdgeList | Csv | Neighbours | Npy | Npz | Mat | Xlsx));
    match (signature(text), named) {
        (Some(found), Some(named)) if found != named && named != Format::Sparse6 => {
            notes.push(format!("the content is {}, whatever the extension says", found.words()).into());
            found
        }
        (Some(found), _) => found,
        // Brackets outrank an extension, unless it says how rows are read.
        (None, Some(named)) if !named.is_reading() && named != Format::Yaml && is_json(text) => Format::Json,
        (None, Some(named)) => named,
        (None, None) if metis::fits(text) && (has_extension(path, "graph") || metis::is_weighted(text)) => {
            Format::Metis
        }
        (None, None) => weak_sign(text).unwrap_or(Format::Csv),
    }
}

pub(super) fn signature(text: &str) -> Option<Format> {
    let head = text[..text.floor_char_boundary(1 << 16)].trim_start().to_ascii_lowercase();
    let first = content_lines(&head, &['%', '#']).next().map_or("", |(_, line)| line);
    if head.starts_with("%%matrixmarket") || head.starts_with("%matrixmarket") {
        Some(Format::MatrixMarket)
    } else if head.starts_with('<') && head.contains("<gexf") {
        Some(Format::Gexf)
    } else if konect::begins(&head) {
        Some(Format::Konect)
    } else if matpower::begins(text) {
        Some(Format::Matpower)
    } else if head.starts_with("<?xml")
        || (head.starts_with('<')
            && (head.contains("</") || head.contains("/>") || head.contains("<graphml")))
    {
        Some(Format::GraphMl)
    } else if head.starts_with(">>graph6<<") || head.starts_with(">>sparse6<<") {
        Some(Format::Graph6)
    } else if ["*vertices", "*network", "*description"].iter().any(|heading| first.starts_with(heading)) {
        Some(Format::Pajek)
    } else {
        dot_or_gml(&head)
    }
}

fn is_json(head: &str) -> bool {
    let mut marks = head.chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('[' | '{' | ']')))
}

/// Both open with `graph`: DOT goes on to `{`, and GML to `[`.
fn dot_or_gml(head: &str) -> Option<Format> {
    let mut rest = head;
    loop {
        rest = rest.trim_start();
        if rest.starts_with("/*") {
            rest = rest.split_once("*/")?.1;
        } else if ["#", "//", "creator ", "creator\t", "version ", "version\t"]
            .iter()
            .any(|word| rest.starts_with(word))
        {
            rest = rest.split_once('\n')?.1;
        } else {
            break;
        }
    }
    let rest = rest.strip_prefix("strict").unwrap_or(rest).trim_start();
    let rest = rest.strip_prefix("digraph").or_else(|| rest.strip_prefix("graph"))?;
    let name = rest[..rest.find(['{', '['])?].trim();
    match rest.chars().find(|c| "{[".contains(*c))? {
        '[' => name.is_empty().then_some(Format::Gml),
        _ => (name.starts_with('"') || !name.contains([' ', '\n', ',', '\t', ';', '=', ':']))
            .then_some(Format::Dot),
    }
}

fn weak_sign(text: &str) -> Option<Format> {
    let first = content_lines(text, &['c']).next()?.1;
    let words: Vec<_> = first.split_whitespace().take(6).collect();
    if let ["p", kind, nodes, edges, ..] = words[..] {
        let counts = nodes.parse::<u128>().is_ok() && edges.parse::<u128>().is_ok();
        return (counts && kind.chars().all(char::is_alphabetic)).then_some(Format::Dimacs);
    }
    looks_like_graph6(content_lines(text, &[]).next()?.1).then_some(Format::Graph6)
}
