//! GML: nested lists of keys and values.

use std::borrow::Cow;

use super::scanner::Scanner;
use crate::error::quoted;
use crate::{Draft, Error, Result, limits};

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut parser = Parser { scanner: Scanner::new(text) };
    let mut graph = None;
    while let Some((key, value)) = parser.entry(0)? {
        match value {
            Value::List if key.eq_ignore_ascii_case("graph") && graph.is_some() => {
                return Err(Error::at(parser.scanner.line, "a second graph starts here; keep one to a file"));
            }
            Value::List if key.eq_ignore_ascii_case("graph") => graph = Some(parser.graph()?),
            Value::List => _ = parser.fields([], 1)?,
            Value::Text(_) => {}
        }
    }
    graph.ok_or_else(|| {
        Error::new("no `graph [ ... ]` with nodes and edges found; if this is not GML, pass --format")
    })
}

enum Value<'a> {
    Text(&'a str),
    /// A list has just been opened.
    List,
}

struct Parser<'a> {
    scanner: Scanner<'a>,
}

impl<'a> Parser<'a> {
    fn word(&mut self) -> &'a str {
        self.scanner.take_while(char::is_whitespace);
        while self.scanner.eat("#") {
            self.scanner.take_while(|c| c != '\n');
            self.scanner.take_while(char::is_whitespace);
        }
        self.scanner.take_while(|c| !c.is_whitespace() && !matches!(c, '[' | ']' | '"'))
    }

    /// The next key and value of the list at this depth, or `None` at its end.
    fn entry(&mut self, depth: usize) -> Result<Option<(&'a str, Value<'a>)>> {
        let key = self.word();
        let line = self.scanner.line;
        if key.is_empty() && if depth == 0 { self.scanner.rest.is_empty() } else { self.scanner.eat("]") } {
            return Ok(None);
        }
        if self.scanner.rest.is_empty() {
            return Err(self.scanner.unclosed("a `[`"));
        }
        if !key.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            let found = if key.is_empty() { self.scanner.rest.lines().next().unwrap_or("") } else { key };
            return Err(Error::at(
                line,
                format!("expected a GML key, found {}; correct the line", quoted(found)),
            ));
        }
        let value = match self.word() {
            "" if self.scanner.eat("[") => Value::List,
            "" if self.scanner.eat("\"") => Value::Text(self.scanner.until("\"", "a string")?),
            "" => {
                return Err(Error::at(
                    line,
                    format!("{} has no value; the file may be cut short", quoted(key)),
                ));
            }
            word => Value::Text(word),
        };
        Ok(Some((key, value)))
    }

    /// Reads to the end of a list, and gives the values of these keys.
    fn fields<const N: usize>(&mut self, keys: [&str; N], depth: usize) -> Result<[Option<Cow<'a, str>>; N]> {
        limits::check_nesting(depth).map_err(|error| error.on_line(self.scanner.line))?;
        let mut values = [const { None }; N];
        while let Some((key, value)) = self.entry(depth)? {
            match (value, keys.iter().position(|wanted| wanted.eq_ignore_ascii_case(key))) {
                (Value::List, _) if key == "node" || key == "edge" => {
                    return Err(self.scanner.unclosed("a list before this"));
                }
                (Value::List, _) => _ = self.fields([], depth + 1)?,
                (Value::Text(_), Some(place))
                    if values[place].is_some() && ["id", "source", "target"].contains(&key) =>
                {
                    return Err(Error::at(self.scanner.line, format!("{key} is given twice; keep one")));
                }
                (Value::Text(text), Some(place)) => values[place] = Some(unescape(text)),
                (Value::Text(_), None) => {}
            }
        }
        Ok(values)
    }

    fn graph(&mut self) -> Result<Draft> {
        let (mut draft, mut labels, mut edges, mut directed) =
            (Draft::default(), Vec::new(), Vec::new(), false);
        while let Some((key, value)) = self.entry(1)? {
            let line = self.scanner.line;
            match value {
                Value::List if key.eq_ignore_ascii_case("node") => {
                    let [id, label, name] = self.fields(["id", "label", "name"], 2)?;
                    let id = id.ok_or_else(|| Error::at(line, "this node has no id; give it one"))?;
                    draft.declare(&id).map_err(|error| error.on_line(line))?;
                    labels.push(label.or(name).map(Cow::into_owned));
                }
                Value::List if key.eq_ignore_ascii_case("edge") => {
                    let [Some(source), Some(target), weight, value] =
                        self.fields(["source", "target", "weight", "value"], 2)?
                    else {
                        return Err(Error::at(line, "this edge lacks its source or its target; add it"));
                    };
                    edges.push((
                        line,
                        source,
                        target,
                        weight.or(value).and_then(|text| draft.digits.read(&text)),
                    ));
                }
                Value::List => _ = self.fields([], 2)?,
                Value::Text(text) => directed |= key == "directed" && text == "1",
            }
        }
        for (line, source, target, weight) in edges {
            let node = |id| draft.declared(id).map_err(|error| error.on_line(line));
            draft.push(line, (node(&source)?, node(&target)?), directed, weight)?;
        }
        draft.label(labels);
        Ok(draft)
    }
}

/// Resolves character entities. Published files also hold bare ampersands, which stay as they are.
fn unescape(text: &str) -> Cow<'_, str> {
    quick_xml::escape::unescape(text).unwrap_or(text.into())
}
