//! JSON, and data as Python, NumPy, PyTorch and MATLAB write it. Nothing is evaluated: code is refused.
//!
//! `serde_json` cannot do this job: it rounds long numbers, and refuses the `NaN` that Python writes.

use super::scanner::Scanner;
use super::value::{Kind, Value};
use crate::error::quoted;
use crate::number::number;
use crate::{Error, Result, limits};

/// Functions that only wrap their one argument. A module's name may stand before them.
const WRAPPERS: &str = "array asarray Array matrix Matrix tensor Tensor FloatTensor DoubleTensor LongTensor \
    list tuple set frozenset dict defaultdict OrderedDict Graph DiGraph graph digraph EdgeView OutEdgeView \
    EdgeDataView OutEdgeDataView AdjacencyView AtlasView sparse csr_matrix csr_array csc_matrix csc_array \
    coo_matrix coo_array logical double single str_ int8 int16 int32 int64 uint8 uint16 uint32 uint64 \
    float16 float32 float64";
/// What consoles put before a statement or its result.
const PROMPTS: [&str; 5] = [">>>", ">>", "const ", "let ", "var "];

pub(crate) struct Document<'a> {
    /// Assignments give a mapping from their names, and a run of values gives a list.
    pub(crate) root: Value<'a>,
    /// Whether it is JSON, with or without comments and `NaN`.
    pub(crate) json: bool,
    /// Whether it says that its numbers are in single precision.
    pub(crate) single: bool,
}

/// How sure it is that a text is a literal, from its opening.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Opening {
    Sure,
    /// A table's first name could open like this.
    Possible,
    No,
}

pub(crate) fn opening(text: &str) -> Opening {
    let mut parser = Parser::new(text);
    let assigned = parser.preamble().is_ok_and(|()| parser.target().is_some());
    _ = parser.blank();
    let rest = parser.scanner.rest;
    let word = parser.word();
    let line = rest.lines().next().unwrap_or("");
    match rest.chars().next() {
        _ if is_wrapper(word) && parser.scanner.rest.starts_with('(') => Opening::Sure,
        Some('[' | '{') if assigned || !line.contains([']', '}']) => Opening::Sure,
        Some('[' | '{') if rest[1..].trim_start().starts_with(['[', '{', '(', '"', '\'']) => Opening::Sure,
        _ if assigned => Opening::Possible,
        Some('[' | '{' | '(') => Opening::Possible,
        _ => Opening::No,
    }
}

pub(crate) fn parse(text: &str) -> Result<Document<'_>> {
    let mut parser = Parser::new(text);
    let root = parser.document()?;
    Ok(Document { root, json: parser.json, single: parser.single })
}

fn is_wrapper(function: &str) -> bool {
    WRAPPERS.split(' ').any(|wrapper| function.rsplit('.').next() == Some(wrapper))
}

/// What stood between two items.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gap {
    Comma,
    Semicolon,
    Space,
    Line,
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    depth: usize,
    /// The lists that are open. Only the outermost can be a MATLAB matrix.
    lists: usize,
    json: bool,
    single: bool,
    /// Calls of other functions so far. They may be attributes, but not whole statements.
    code: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self { scanner: Scanner::new(text), depth: 0, lists: 0, json: true, single: false, code: 0 }
    }

    fn unexpected(&self) -> Error {
        let cause = match self.scanner.rest.lines().next() {
            None => "a bracket is never closed; the file may be cut short".into(),
            Some(rest) if rest.starts_with("...") || rest.starts_with('…') => {
                "the print leaves entries out, as `...` shows; print the whole of it, or save it to a file"
                    .into()
            }
            Some(rest) => {
                format!("{} is not data, and code is never run; correct it, or save the result", quoted(rest))
            }
        };
        Error::at(self.scanner.line, cause)
    }

    /// Passes over white space and comments.
    fn blank(&mut self) -> Result<()> {
        loop {
            self.scanner.take_while(char::is_whitespace);
            match self.scanner.rest.as_bytes() {
                [b'#' | b'%', ..] | [b'/', b'/', ..] => self.scanner.take_while(|c| c != '\n'),
                [b'/', b'*', ..] => self.scanner.until("*/", "a comment")?,
                _ => return Ok(()),
            };
        }
    }

    fn eat(&mut self, mark: &str) -> Result<bool> {
        self.blank().map(|()| self.scanner.eat(mark))
    }

    fn word(&mut self) -> &'a str {
        self.scanner.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | '.' | '+' | '-' | '−' | '/'))
    }

    /// Passes over imports and prompts.
    fn preamble(&mut self) -> Result<()> {
        loop {
            self.blank()?;
            let line =
                self.scanner.rest[..self.scanner.rest.floor_char_boundary(200)].lines().next().unwrap_or("");
            if line.starts_with("import ") || (line.starts_with("from ") && line.contains(" import ")) {
                self.scanner.take_while(|c| c != '\n');
            } else if line.starts_with("Out[") && line.contains("]:") {
                self.scanner.until("]:", "a prompt")?;
            } else if !PROMPTS.iter().any(|prompt| self.scanner.eat(prompt)) {
                return Ok(());
            }
        }
    }

    /// Passes over `name =`, if it is there.
    fn target(&mut self) -> Option<Value<'a>> {
        let rest = self.scanner.rest;
        let name = &rest[..rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '.')?];
        let after = rest[name.len()..].trim_start_matches([' ', '\t']).strip_prefix('=')?;
        name.starts_with(|c: char| c.is_alphabetic() || c == '_').then(|| {
            self.scanner.take(rest.len() - after.len());
            self.continuation();
            self.json = false;
            Value { line: self.scanner.line, kind: Kind::Text(name.into()) }
        })
    }

    fn document(&mut self) -> Result<Value<'a>> {
        self.preamble()?;
        let line = self.scanner.line;
        let mut variables = Vec::new();
        while let Some(name) = self.target() {
            let (calls, value) = (self.code, self.value()?);
            let is_changed =
                variables.iter().any(|(before, _): &(Value, _)| before.scalar() == name.scalar());
            if is_changed || (self.code > calls && matches!(value.kind, Kind::Nothing)) {
                return Err(Error::at(name.line, "this line is code, which is never run; save its result"));
            }
            variables.push((name, value));
            self.eat(";")?;
            self.preamble()?;
        }
        let root = if variables.is_empty() {
            self.run()?
        } else {
            Value { line, kind: Kind::Map(variables.into()) }
        };
        if self.scanner.rest.is_empty() { Ok(root) } else { Err(self.unexpected()) }
    }

    /// One value, or several with no brackets round them: one a line, or with commas, or all on one line.
    fn run(&mut self) -> Result<Value<'a>> {
        let (mut items, mut gaps) = (vec![self.value()?], Vec::new());
        loop {
            let gap = self.gap()?;
            if !self.scanner.rest.starts_with(['[', '(', '{']) {
                break;
            }
            gaps.push(gap);
            items.push(self.value()?);
        }
        // Two tuples side by side are the names of an edge's ends, as NetworkX writes a grid.
        if gaps.iter().any(|&gap| gap != gaps[0]) || gaps == [Gap::Space] {
            return Err(Error::at(
                items[1].line,
                "these values are set apart in different ways; put them in one list",
            ));
        }
        Ok(if gaps.is_empty() {
            items.remove(0)
        } else {
            Value { line: items[0].line, kind: Kind::List(items.into()) }
        })
    }

    fn gap(&mut self) -> Result<Gap> {
        let line = self.scanner.line;
        self.blank()?;
        let blank = if self.scanner.line > line { Gap::Line } else { Gap::Space };
        let marked =
            [(",", Gap::Comma), (";", Gap::Semicolon)].into_iter().find(|mark| self.scanner.eat(mark.0));
        let gap = marked.map_or(blank, |mark| mark.1);
        self.blank().map(|()| gap)
    }

    fn value(&mut self) -> Result<Value<'a>> {
        self.blank()?;
        let line = self.scanner.line;
        self.depth += 1;
        limits::check_nesting(self.depth - 1).map_err(|error| error.on_line(line))?;
        let kind = match self.scanner.rest.chars().next() {
            Some(bracket @ ('[' | '{' | '(')) => {
                self.lists += 1;
                let kind = self.items(match bracket {
                    '[' => "]",
                    '{' => "}",
                    _ => ")",
                })?;
                self.lists -= 1;
                kind
            }
            Some(quote @ ('"' | '\'')) => {
                self.json &= quote == '"';
                Kind::Text(self.scanner.string(quote)?)
            }
            Some('<') if self.depth > 1 => self.scanner.until(">", "a `<`").map(|_| Kind::Nothing)?,
            _ => self.bare()?,
        };
        self.depth -= 1;
        Ok(Value { line, kind })
    }

    fn bare(&mut self) -> Result<Kind<'a>> {
        let before = self.scanner.rest;
        let word = self.word();
        let whole = word.strip_prefix('-').unwrap_or(word).trim_end_matches('L');
        Ok(match word {
            // Python 2 ends a long integer with `L`.
            _ if !whole.is_empty() && whole.bytes().all(|byte| byte.is_ascii_digit()) => {
                Kind::Number(word.trim_end_matches('L').into())
            }
            _ if number(word).is_some() || word.parse::<f64>().is_ok() => Kind::Number(word.into()),
            "true" | "True" | "np.True_" => Kind::Bool(true),
            "false" | "False" | "np.False_" => Kind::Bool(false),
            "null" | "None" => Kind::Nothing,
            _ if !word.starts_with(|c: char| c.is_alphabetic() || c == '_') || word.contains("--") => {
                self.scanner.rest = before;
                return Err(self.unexpected());
            }
            _ => {
                self.json = false;
                if self.scanner.eat("(") { self.call(word)? } else { Kind::Text(word.into()) }
            }
        })
    }

    /// A wrapper gives its argument, or a mapping of its keywords if it has none.
    fn call(&mut self, function: &str) -> Result<Kind<'a>> {
        let (mut arguments, mut keywords) = (Vec::new(), Vec::new());
        while !self.eat(")")? {
            match self.target() {
                Some(keyword) => keywords.push((keyword, self.value()?)),
                None => arguments.push(self.value()?),
            }
            self.eat(",")?;
        }
        let stated = keywords
            .iter()
            .find(|entry| entry.0.scalar() == Some("dtype"))
            .and_then(|entry| entry.1.scalar());
        // PyTorch prints no type for its default, which is single precision.
        let precision = stated.unwrap_or(function);
        self.single |=
            ["float32", "single", "tensor", "FloatTensor"].iter().any(|name| precision.ends_with(name));
        if function.ends_with("defaultdict") && arguments.len() == 2 {
            arguments.remove(0);
        }
        Ok(match arguments.pop() {
            Some(argument) if is_wrapper(function) && arguments.is_empty() => argument.kind,
            None if is_wrapper(function) => Kind::Map(keywords.into()),
            _ => {
                self.code += 1;
                Kind::Nothing
            }
        })
    }

    /// A list or a mapping, from its opening bracket on.
    fn items(&mut self, closer: &str) -> Result<Kind<'a>> {
        self.scanner.take(1);
        self.json &= closer != ")";
        let (mut items, mut gaps) = (Vec::new(), Vec::new());
        self.continuation();
        while !self.eat(closer)? {
            let item = self.value()?;
            let gap = self.gap()?;
            if closer == "}" && items.is_empty() && gap != Gap::Comma && self.scanner.eat(":") {
                return self.entries(item);
            }
            if self.lists == 1 && item.scalar().is_some() {
                self.continuation();
            }
            let closes = self.scanner.rest.starts_with(closer);
            if !closes && gap != Gap::Comma && (closer == ")" || self.scanner.rest.is_empty()) {
                return Err(self.unexpected());
            }
            gaps.push(if closes && gap != Gap::Semicolon { Gap::Comma } else { gap });
            items.push(item);
        }
        if closer == "}" && items.is_empty() {
            return Ok(Kind::Map([].into()));
        }
        self.json &= closer == "]" && gaps.iter().all(|&gap| gap == Gap::Comma);
        Ok(self.rows(items, &gaps))
    }

    /// Passes over MATLAB's `...` at the end of a line.
    fn continuation(&mut self) {
        let rest = self.scanner.rest.trim_start_matches([' ', '\t']).strip_prefix("...");
        if let Some(rest) = rest.filter(|rest| rest.trim_start_matches([' ', '\t']).starts_with(['\n', '%']))
        {
            self.scanner.rest = rest;
        }
    }

    /// In MATLAB a semicolon or a line end closes a row. NumPy only wraps its lines, which leaves the last short.
    fn rows(&self, items: Vec<Value<'a>>, gaps: &[Gap]) -> Kind<'a> {
        let lengths =
            || gaps.split_inclusive(|gap| matches!(gap, Gap::Semicolon | Gap::Line)).map(<[Gap]>::len);
        let outermost = self.lists == 1 && items.iter().all(|item| item.scalar().is_some());
        let by_lines = outermost && gaps.contains(&Gap::Line) && lengths().min() == lengths().max();
        if !gaps.contains(&Gap::Semicolon) && !by_lines {
            return Kind::List(items.into());
        }
        let mut items = items.into_iter();
        let row = |length| {
            let row: Box<[_]> = items.by_ref().take(length).collect();
            match &*row {
                [bracketed] if bracketed.list().is_some() => bracketed.clone(),
                _ => Value { line: row[0].line, kind: Kind::List(row) },
            }
        };
        Kind::List(lengths().map(row).collect())
    }

    /// A mapping, from its first colon on.
    fn entries(&mut self, mut key: Value<'a>) -> Result<Kind<'a>> {
        let mut entries = Vec::new();
        loop {
            self.json &= matches!(key.kind, Kind::Text(_));
            entries.push((key, self.value()?));
            let more = self.eat(",")?;
            if self.eat("}")? {
                return Ok(Kind::Map(entries.into()));
            }
            if !more {
                return Err(self.unexpected());
            }
            key = self.value()?;
            if !self.eat(":")? {
                return Err(self.unexpected());
            }
        }
    }
}
