//! YAML. Tags are ignored, so nothing is ever constructed.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::value::{Kind, Value};
use crate::number::number;
use crate::text::content_lines;
use crate::{Error, Result, limits};

/// Whether a text opens as YAML does, and as no table would.
pub(crate) fn begins(text: &str) -> bool {
    let is_item = |line: &str| line == "-" || line.starts_with("- ");
    let is_key = |line: &str| {
        let key = line.split_once(": ").map(|entry| entry.0).or(line.strip_suffix(':'));
        key.is_some_and(|key| !key.contains([',', ';', '|', ':', '\t', '{']))
    };
    let mut lines = content_lines(text, &['#']).map(|line| line.1).take(100).peekable();
    lines.next_if(|line| *line == "---" || line.starts_with("%YAML")).is_some()
        || (lines.peek().is_some() && lines.all(|line| is_item(line) || is_key(line)))
}

/// A list or a mapping that is being read. A mapping's items are its keys and values in turn.
struct Open<'a> {
    line: usize,
    anchor: usize,
    /// The count of values when it was opened.
    start: usize,
    items: Vec<Value<'a>>,
}

/// An alias repeats a value, and so can make a small file a huge one. Its size in memory is kept to bound that.
struct Anchored<'a> {
    value: Value<'a>,
    size: usize,
}

pub(crate) fn parse(text: &str) -> Result<Value<'_>> {
    let (mut open, mut roots, mut size) = (Vec::<Open>::new(), Vec::new(), 0);
    let mut anchors = FxHashMap::<usize, Anchored>::default();
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|error| {
            Error::at(error.marker().line(), format!("this is not valid YAML ({}); correct it", error.info()))
        })?;
        let (mut line, mut start) = (span.start.line(), size);
        let (kind, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push(Open { line, anchor, start, items: Vec::new() });
                limits::check_nesting(open.len()).map_err(|error| error.on_line(line))?;
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(closed) = open.pop() else { continue };
                (line, start) = (closed.line, closed.start);
                (
                    if event == Event::SequenceEnd {
                        Kind::List(closed.items.into())
                    } else {
                        pairs(closed.items)
                    },
                    closed.anchor,
                )
            }
            Event::Scalar(text, style, anchor, _) => {
                size += text.len();
                (if style == ScalarStyle::Plain { plain(text) } else { Kind::Text(text) }, anchor)
            }
            Event::Alias(anchor) => {
                let unfinished =
                    || Error::at(line, "an alias stands inside its own anchor; write the value out");
                let anchored = anchors.get(&anchor).ok_or_else(unfinished)?;
                size += anchored.size;
                limits::check_size(size as u64)?;
                limits::check_nesting(open.len() + depth(&anchored.value))?;
                (anchored.value.kind.clone(), 0)
            }
            _ => continue,
        };
        let value = Value { line, kind };
        size += size_of::<Value>();
        if anchor > 0 {
            anchors.insert(anchor, Anchored { value: value.clone(), size: size - start });
            size += size - start;
        }
        limits::check_size(size as u64)?;
        open.last_mut().map_or(&mut roots, |parent| &mut parent.items).push(value);
    }
    match roots.get(1) {
        Some(second) => Err(Error::at(second.line, "a second document starts here; keep one to a file")),
        None => Ok(roots.pop().unwrap_or(Value { line: 0, kind: Kind::List([].into()) })),
    }
}

/// The key `<<` merges in the entries of other mappings. Of two with one key, the mapping's own or else the first holds.
fn pairs(items: Vec<Value>) -> Kind {
    let mut items = items.into_iter();
    let entries = std::iter::from_fn(|| items.next().zip(items.next()));
    let (merged, mut own): (Vec<_>, Vec<_>) = entries.partition(|entry| entry.0.scalar() == Some("<<"));
    let mut keys: FxHashSet<_> =
        own.iter().filter(|_| !merged.is_empty()).map(|entry| entry.0.name().map(Cow::into_owned)).collect();
    let sources = merged.iter().flat_map(|entry| entry.1.list().unwrap_or(std::slice::from_ref(&entry.1)));
    let others = sources.filter_map(Value::map).flatten();
    own.extend(others.filter(|entry| keys.insert(entry.0.name().map(Cow::into_owned))).cloned());
    Kind::Map(own.into())
}

fn plain(text: Cow<str>) -> Kind {
    match &*text {
        "" | "~" | "null" | "Null" | "NULL" => Kind::Nothing,
        "true" | "True" | "TRUE" => Kind::Bool(true),
        "false" | "False" | "FALSE" => Kind::Bool(false),
        _ if number(&text).is_some() && !text.contains(',') => Kind::Number(text),
        _ => Kind::Text(text),
    }
}

fn depth(value: &Value) -> usize {
    match &value.kind {
        Kind::List(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Kind::Map(entries) => {
            1 + entries.iter().map(|(key, value)| depth(key).max(depth(value))).max().unwrap_or(0)
        }
        _ => 0,
    }
}
