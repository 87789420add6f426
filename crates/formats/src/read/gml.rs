//! GML: nested lists of keys and values.

use std::borrow::Cow;

use super::declared::Declared;
use crate::error::quoted;
use crate::syntax::scanner::Scanner;
use crate::{Draft, Error, Result, Way, limits};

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
    graph.ok_or_else(|| Error::doubt(0, "no `graph [ ... ]` with nodes and edges found", []))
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
        let (mut graph, mut directed) = (Declared::default(), false);
        while let Some((key, value)) = self.entry(1)? {
            let line = self.scanner.line;
            match value {
                Value::List if key.eq_ignore_ascii_case("node") => {
                    let [id, label, name] = self.fields(["id", "label", "name"], 2)?;
                    graph.node(id, label.or(name)).map_err(|error| error.on_line(line))?;
                }
                Value::List if key.eq_ignore_ascii_case("edge") => {
                    let [source, target, weight, value] =
                        self.fields(["source", "target", "weight", "value"], 2)?;
                    graph.edge(line, [source, target], Way::Both, weight.or(value).as_deref())?;
                }
                Value::List => _ = self.fields([], 2)?,
                Value::Text(text) => directed |= key == "directed" && text == "1",
            }
        }
        let mut draft = graph.finish()?;
        draft.links.iter_mut().for_each(|link| link.way = Way::of(directed));
        Ok(draft)
    }
}

/// The entities of ISO 8859-1, from U+00A0 on.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg \
    plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute \
    Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve \
    Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde \
    auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc \
    otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";

/// Resolves character entities. Published files also hold bare ampersands, which stay as they are.
fn unescape(text: &str) -> Cow<'_, str> {
    let mut pieces = text.split('&');
    let mut plain = Cow::Borrowed(pieces.next().unwrap_or(""));
    for piece in pieces {
        let resolved = piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest)));
        let (character, rest) = resolved.unwrap_or(('&', piece));
        plain.to_mut().push(character);
        plain.to_mut().push_str(rest);
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    match LATIN_1.split_whitespace().zip('\u{a0}'..).find(|entry| entry.0 == name) {
        Some((_, character)) => Some(character),
        None => quick_xml::escape::unescape(&format!("&{name};")).ok()?.chars().next(),
    }
}
