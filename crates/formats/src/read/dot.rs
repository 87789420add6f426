//! Graphviz DOT: its whole grammar, of which nodes, edges, labels and weights are kept.

use std::borrow::Cow;

use super::scanner::Scanner;
use crate::error::quoted;
use crate::{Draft, Error, Result, limits};

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut parser = Parser {
        scanner: Scanner::new(text),
        next: Token::End,
        draft: Draft::default(),
        labels: Vec::new(),
        listed: false,
    };
    parser.advance()?;
    parser.keyword("strict")?;
    if !parser.keyword("graph")? && !parser.keyword("digraph")? {
        return Err(parser.unexpected("`graph` or `digraph`"));
    }
    if parser.next != Token::Mark("{") {
        parser.id()?;
    }
    parser.body(1)?;
    parser.mark(";")?;
    if parser.next != Token::End {
        return Err(parser.unexpected("the end of the file, after one graph"));
    }
    let Parser { mut draft, labels, listed, .. } = parser;
    draft.label(labels);
    if !listed {
        draft.sort_numeric_names();
    }
    Ok(draft)
}

#[derive(PartialEq)]
enum Token<'a> {
    /// Unquoted, so perhaps a keyword.
    Word(&'a str),
    Quoted(Cow<'a, str>),
    Mark(&'static str),
    End,
}

fn token<'a>(scanner: &mut Scanner<'a>) -> Result<Token<'a>> {
    loop {
        scanner.take_while(char::is_whitespace);
        if scanner.eat("/*") {
            scanner.until("*/", "a comment")?;
        } else if scanner.eat("//") || scanner.eat("#") {
            scanner.take_while(|c| c != '\n');
        } else {
            break;
        }
    }
    let in_word =
        |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.' || !(c.is_ascii() || c.is_whitespace());
    let sign = usize::from(scanner.rest.starts_with('-'));
    match scanner.rest[sign..].find(|c| !in_word(c)).unwrap_or(scanner.rest.len() - sign) {
        0 if scanner.rest.is_empty() => Ok(Token::End),
        0 if scanner.eat("\"") => string(scanner).map(Token::Quoted),
        0 if scanner.eat("<") => html(scanner).map(|text| Token::Quoted(text.into())),
        0 => match ["--", "->", ";", "[", "]", "=", ",", "{", "}", ":", "+"]
            .into_iter()
            .find(|mark| scanner.eat(mark))
        {
            Some(mark) => Ok(Token::Mark(mark)),
            None => Err(Error::at(
                scanner.line,
                format!("{} is not DOT; put names in quotes", quoted(scanner.rest)),
            )),
        },
        length if sign == 1 && scanner.rest[..=length].parse::<f64>().is_err() => {
            Err(Error::at(scanner.line, "a name holds a `-`; put it in quotes"))
        }
        length => Ok(Token::Word(scanner.take(sign + length))),
    }
}

fn string<'a>(scanner: &mut Scanner<'a>) -> Result<Cow<'a, str>> {
    let unclosed = scanner.line;
    let mut text = Cow::Borrowed(scanner.take_while(|c| c != '"' && c != '\\'));
    while !scanner.eat("\"") {
        if scanner.rest.is_empty() {
            return Err(Error::at(unclosed, "a string is never closed; the file may be cut short"));
        }
        match scanner.rest.as_bytes().get(1) {
            Some(b'\n') => drop(scanner.take(2)),
            Some(b'"' | b'\\') => text.to_mut().push_str(&scanner.take(2)[1..]),
            _ => text.to_mut().push_str(scanner.take(1)),
        }
        text.to_mut().push_str(scanner.take_while(|c| c != '"' && c != '\\'));
    }
    Ok(text)
}

fn html<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str> {
    let mut depth = 1;
    let end = scanner.rest.bytes().position(|byte| {
        depth += i64::from(byte == b'<') - i64::from(byte == b'>');
        depth == 0
    });
    let text = scanner.take(end.ok_or_else(|| scanner.unclosed("a `<`"))?);
    scanner.take(1);
    Ok(text)
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    next: Token<'a>,
    draft: Draft,
    labels: Vec<Option<String>>,
    /// Whether any node has a statement of its own.
    listed: bool,
}

#[derive(Default)]
struct Attributes {
    label: Option<String>,
    weight: Option<f64>,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> Result<Token<'a>> {
        Ok(std::mem::replace(&mut self.next, token(&mut self.scanner)?))
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = match &self.next {
            Token::Word(text) | Token::Mark(text) => quoted(text),
            Token::Quoted(text) => quoted(text),
            Token::End => "the end of the file, which may be cut short".into(),
        };
        Error::at(self.scanner.line, format!("expected {wanted}, found {found}"))
    }

    fn mark(&mut self, mark: &'static str) -> Result<bool> {
        Ok(self.next == Token::Mark(mark) && self.advance().map(|_| true)?)
    }

    fn keyword(&mut self, keyword: &str) -> Result<bool> {
        Ok(matches!(self.next, Token::Word(word) if word.eq_ignore_ascii_case(keyword))
            && self.advance().map(|_| true)?)
    }

    fn id(&mut self) -> Result<Cow<'a, str>> {
        let mut id = self.id_part()?;
        while self.mark("+")? {
            id.to_mut().push_str(&self.id_part()?);
        }
        Ok(id)
    }

    fn id_part(&mut self) -> Result<Cow<'a, str>> {
        let part = match &mut self.next {
            Token::Word(word) => Cow::Borrowed(*word),
            Token::Quoted(text) => std::mem::take(text),
            _ => return Err(self.unexpected("a name")),
        };
        self.advance().map(|_| part)
    }

    /// Reads `{ ... }`, and gives the nodes named in it.
    fn body(&mut self, depth: usize) -> Result<Vec<usize>> {
        limits::check_nesting(depth).map_err(|error| error.on_line(self.scanner.line))?;
        if !self.mark("{")? {
            return Err(self.unexpected("`{`"));
        }
        let mut nodes = Vec::new();
        while !self.mark("}")? {
            if self.keyword("node")? || self.keyword("edge")? || self.keyword("graph")? {
                self.attributes()?;
            } else if !self.mark(";")? {
                self.statement(depth, &mut nodes)?;
            }
        }
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    fn statement(&mut self, depth: usize, nodes: &mut Vec<usize>) -> Result<()> {
        let line = self.scanner.line;
        let (mut ends, mut directed) = (vec![self.operand(depth)?], false);
        while matches!(self.next, Token::Mark("--" | "->")) {
            directed = self.advance()? == Token::Mark("->");
            ends.push(self.operand(depth)?);
        }
        let attributes = self.attributes()?;
        if let [alone] = &ends[..] {
            self.listed |= depth == 1 && alone.len() == 1;
            for &node in alone.iter().filter(|_| attributes.label.is_some()) {
                self.labels[node].clone_from(&attributes.label);
            }
        }
        for pair in ends.windows(2) {
            limits::check(pair[0].len() as u128 * pair[1].len() as u128, limits::EDGES, "edges")?;
            for (&from, &to) in pair[0].iter().flat_map(|from| pair[1].iter().map(move |to| (from, to))) {
                self.draft.push(line, (from, to), directed, attributes.weight)?;
            }
        }
        nodes.extend(ends.into_iter().flatten().filter(|_| depth > 1));
        Ok(())
    }

    /// The nodes of a subgraph or of a list of names; none for `key = value`.
    fn operand(&mut self, depth: usize) -> Result<Vec<usize>> {
        if self.keyword("subgraph")? && self.next != Token::Mark("{") {
            self.id()?;
            return self.body(depth + 1);
        }
        if self.next == Token::Mark("{") {
            return self.body(depth + 1);
        }
        let mut nodes = Vec::new();
        loop {
            let id = self.id()?;
            if self.mark("=")? {
                return self.id().map(|_| nodes);
            }
            while self.mark(":")? {
                self.id()?;
            }
            nodes.push(self.draft.node(&id)?);
            self.labels.resize(self.draft.names.len(), None);
            if !self.mark(",")? {
                return Ok(nodes);
            }
        }
    }

    fn attributes(&mut self) -> Result<Attributes> {
        let mut found = Attributes::default();
        while self.mark("[")? {
            while !self.mark("]")? {
                let key = self.id()?;
                let value = if self.mark("=")? { self.id()? } else { Cow::default() };
                match &*key {
                    "label" => found.label = Some(value.into_owned()),
                    "weight" => found.weight = self.draft.digits.read(&value),
                    _ => {}
                }
                let _separated = self.mark(",")? || self.mark(";")?;
            }
        }
        Ok(found)
    }
}
