//! Links as people type them: `a -> b`, `a -- b -- c`, `a: b, c`. Every line must be of the one kind.

use super::table::{Cells, Rows, Table};
use crate::number::number;
use crate::text::content_lines;
use crate::{Error, Result};

/// Each before any other that it starts with.
const ARROWS: [&str; 14] =
    ["<-->", "<->", "<=>", "<--", "-->", "---", "--", "->", "<-", "=>", "→", "←", "↔", "⟷"];
/// Names hold these too, so they link only single words.
const DASHES: [&str; 3] = ["-", "–", "—"];

/// A line's pieces between its arrows, or on both sides of its colon.
struct Statement<'a> {
    line: usize,
    parts: Vec<&'a str>,
}

/// The table, if the text is in this syntax.
pub(crate) fn table(text: &str) -> Result<Option<Table>> {
    let lines = || {
        let lines = content_lines(text, &['#', '%']).filter(|(_, line)| !line.starts_with("//"));
        lines.map(|(line, content)| (line, split(content, &[" # "])[0]))
    };
    let alone = lines().nth(1).is_none();
    let arrows = lines().map(|(line, content)| arrow_statements(line, content, alone));
    let (statements, kind) = match arrows.collect::<Option<Vec<_>>>() {
        Some(statements) => (statements.into_iter().flatten().collect(), Rows::Pairs),
        None => (colon_statements(text, lines()).unwrap_or_default(), Rows::Lists),
    };
    (!statements.is_empty()).then(|| tabulate(&statements, kind)).transpose()
}

/// The trimmed pieces between marks. Those in quotes or round brackets do not count.
fn split<'a>(text: &'a str, marks: &[&str]) -> Vec<&'a str> {
    let (mut pieces, mut start, mut closer) = (Vec::new(), 0, None);
    for (place, c) in text.char_indices() {
        match closer {
            _ if place < start => {}
            Some(awaited) => closer = (c != awaited).then_some(awaited),
            None if c == '"' || c == '(' => closer = Some(if c == '(' { ')' } else { c }),
            None => {
                if let Some(mark) = marks.iter().find(|mark| text[place..].starts_with(**mark)) {
                    pieces.push(text[start..place].trim());
                    start = place + mark.len();
                }
            }
        }
    }
    pieces.push(text[start..].trim());
    pieces
}

fn filled<'a>(text: &'a str, marks: &[&str]) -> Vec<&'a str> {
    split(text, marks).into_iter().filter(|piece| !piece.is_empty()).collect()
}

fn words(text: &str) -> Vec<&str> {
    filled(text, &[" ", "\t"])
}

fn holds(text: &str, marks: &[&str]) -> bool {
    split(text, marks).len() > 1
}

/// A line may hold several links. Dashes link several only where it is `alone`, since dates have them too.
fn arrow_statements(line: usize, content: &str, alone: bool) -> Option<Vec<Statement<'_>>> {
    let arrowed = holds(content, &ARROWS);
    let marks = if arrowed { &ARROWS[..] } else { &DASHES[..] };
    let is_link = |item: &&str| split(item, marks).iter().filter(|part| !part.is_empty()).count() > 1;
    let mut ways = [&[";", ","][..], &[";"], &[" "]].into_iter().map(|between| filled(content, between));
    let items = ways.find(|items| items.len() > 1 && items.iter().all(is_link));
    let items =
        items.filter(|_| arrowed || alone).unwrap_or_else(|| vec![content.trim_end_matches([';', ','])]);
    let statement = |item| {
        let parts = split(item, marks);
        let (last, heads) = parts.split_last()?;
        let sound = if arrowed {
            heads.iter().all(|head| !head.is_empty() && !holds(head, &[",", ";", "|", "\t", ": "]))
                && !holds(last, &[";", "|"])
        } else {
            let plain = parts.iter().all(|part| part.chars().all(char::is_alphanumeric));
            let single = |part: &&str| words(part).len() == 1 && !holds(part, &[",", ";", "|", ":"]);
            parts.len() == 2
                && number(item).is_none()
                && parts.iter().all(single)
                && (plain || words(item).len() == 3)
        };
        (sound && !heads.is_empty()).then_some(Statement { line, parts })
    };
    items.into_iter().map(statement).collect()
}

fn colon_statements<'a>(
    text: &str,
    lines: impl Iterator<Item = (usize, &'a str)>,
) -> Option<Vec<Statement<'a>>> {
    let statement = |(line, content): (usize, &'a str)| {
        let [head, list] = split(content, &[":"])[..] else { return None };
        let glued = !list.is_empty() && !holds(content, &[": ", ":\t"]);
        let numbered =
            || head.parse::<u64>().is_ok() && list.bytes().all(|byte| b"0123456789, ".contains(&byte));
        // Brackets and dashes make it YAML, and a separator before the colon makes it a table.
        let named =
            !head.is_empty() && !head.starts_with("- ") && !holds(head, &[",", ";", "|", "\t", "{", "["]);
        let flat = named && !list.starts_with(['[', '{', '&', '!', '|', '>']);
        (flat && (!glued || numbered()))
            .then(|| Statement { line, parts: vec![head, list.trim_end_matches(';')] })
    };
    let statements: Vec<_> = lines.map(statement).collect::<Option<_>>()?;
    let nested = statements.first()?.parts[1].is_empty()
        && text.lines().nth(statements[0].line).is_some_and(|next| next.starts_with("  "));
    (!nested).then_some(statements)
}

/// A last part may be a list, or a name and its weight. Spaces split it unless names are seen to hold them.
fn tabulate(statements: &[Statement], kind: Rows) -> Result<Table> {
    let parts = || statements.iter().filter_map(|statement| statement.parts.split_last());
    let spaced_names = parts().flat_map(|(_, heads)| heads).any(|head| words(head).len() > 1);
    let commas = parts().any(|(last, _)| holds(last, &[","]));
    let bracketed = parts().all(|(last, heads)| {
        in_brackets(last).is_some() && heads.len() == 1 && in_brackets(heads[0]).is_none()
    });
    let mut table = Table::new(if spaced_names || commas { Cells::Marked } else { Cells::Spaced });
    table.header = Some(false);
    let mut plain = true;
    for (statement, (last, heads)) in statements.iter().zip(parts()) {
        let list = match weighted(last) {
            _ if bracketed => filled(in_brackets(last).unwrap_or(last), &[","]),
            Some(name_and_weight) if kind == Rows::Pairs => name_and_weight.to_vec(),
            _ if spaced_names || commas => filled(last, &[","]),
            _ => words(last),
        };
        plain &= list.len() == 1 || (weighted(last).is_some() && heads.len() == 1);
        for name in heads.iter().chain(&list) {
            match ['"', '\''].iter().find_map(|&quote| name.strip_prefix(quote)?.strip_suffix(quote)) {
                Some(inside) => table.push_quoted(&inside.replace("\"\"", "\"")),
                None => table.push(name),
            }
        }
        table.end_row(statement.line)?;
    }
    let chained = parts().any(|(_, heads)| heads.len() > 1);
    table.kind = match kind {
        _ if bracketed => Rows::Lists,
        Rows::Pairs if chained && !plain => {
            let cause = "a chain of links cannot end in a list or a weight; give one link a line";
            return Err(Error::at(statements[0].line, cause));
        }
        Rows::Pairs if chained => Rows::Chains,
        Rows::Pairs if !plain => Rows::Arrows,
        _ => kind,
    };
    Ok(table)
}

fn in_brackets(part: &str) -> Option<&str> {
    part.strip_prefix(['[', '{'])?.strip_suffix([']', '}'])
}

/// `b: 0.5`, `b (0.5)` or `b [weight=0.5]`.
fn weighted(part: &str) -> Option<[&str; 2]> {
    let (name, rest) = part.rsplit_once([':', '(', '['])?;
    let weight =
        rest.trim_end_matches([')', ']']).trim().trim_start_matches("weight").trim_start_matches([' ', '=']);
    let apart = name.ends_with(' ') || rest.starts_with(' ');
    let listed = name.contains(',') || weight.contains(',');
    (apart && !listed && !name.trim().is_empty() && number(weight).is_some()).then(|| [name.trim(), weight])
}
