//! Splits text into rows of cells.
//!
//! The `csv` crate cannot do this job: here cells may be set apart by runs of spaces, quotes may be
//! padded, and comments may follow data.

use super::separator;
use crate::error::counted;
use crate::read::number::number;
use crate::read::scanner::Scanner;
use crate::write::unguard_formula;
use crate::{Error, Result, limits};

/// How a Python dictionary of attributes starts.
pub(super) const ATTRIBUTE_STARTS: [&str; 3] = ["{}", "{'", "{\""];

/// All cells end to end, which takes four bytes a cell beyond their text.
pub(super) struct Table {
    text: String,
    bounds: Vec<u32>,
    /// Each row's line, and its range in `bounds`.
    rows: Vec<(u32, u32, u32)>,
    /// Whether white space separates the cells.
    pub(super) spaced: bool,
    /// Whether rows end in NetworkX's attributes, which only edges have.
    pub(super) attributed: bool,
}

/// A row that has at least one cell filled.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    text: &'a str,
    bounds: &'a [u32],
}

impl<'a> Row<'a> {
    /// Empty past the row's end.
    pub(super) fn cell(self, column: usize) -> &'a str {
        self.bounds
            .get(column..column.saturating_add(2))
            .map_or("", |ends| &self.text[ends[0] as usize..ends[1] as usize])
    }

    /// The number of cells, empty ones too.
    pub(super) fn len(self) -> usize {
        self.bounds.len() - 1
    }

    /// The number of cells up to the last that is filled.
    pub(super) fn width(self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.width()).map(move |column| self.cell(column))
    }

    pub(super) fn filled(self) -> impl Iterator<Item = &'a str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    pub(super) fn is_numeric(self) -> bool {
        self.filled().all(|cell| number(cell).is_some())
    }

    pub(super) fn skip(self, columns: usize) -> Self {
        Self { bounds: &self.bounds[columns.min(self.len())..], ..self }
    }
}

pub(super) fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '%']) || line.starts_with("//")
}

impl Table {
    pub(super) fn split(text: &str, notes: &mut Vec<String>) -> Result<Self> {
        let mut scanner = Scanner::new(text);
        let declared = text.lines().next().and_then(|line| line.strip_prefix("sep=")?.parse::<char>().ok());
        let separator =
            declared.inspect(|_| _ = scanner.take_while(|c| c != '\n')).or_else(|| separator::detect(text));
        let mut table = Self {
            text: String::new(),
            bounds: vec![0],
            rows: Vec::new(),
            spaced: separator.is_none(),
            attributed: false,
        };
        let hashtags = separator.is_some_and(|mark| names_start_with_hash(text, mark));
        let (mut like_rows, mut inline) = (0, 0);
        while !scanner.rest.is_empty() {
            let line = scanner.rest.split('\n').next().unwrap_or("").trim_start_matches([' ', '\t']);
            if is_comment(line) && !(hashtags && is_hashtag(line)) {
                let glued = !line.trim_start_matches(['#', '%', '/']).starts_with(' ');
                like_rows += usize::from(glued && line.contains(separator.unwrap_or(' ')));
                scanner.take_while(|c| c != '\n');
            } else {
                inline += usize::from(table.row(&mut scanner, separator)? && separator.is_some());
            }
            scanner.take(scanner.rest.len().min(1));
        }
        if like_rows > 0 {
            notes.push(format!(
                "skipped {} that could be data; quote names that start with # or %",
                counted(like_rows, "comment line")
            ));
        }
        if inline > 0 {
            notes.push(format!(
                "dropped {} after ` # `; quote names that hold it",
                counted(inline, "comment")
            ));
        }
        Ok(table)
    }

    /// The rows, without the columns at the left that are empty in all of them.
    pub(super) fn rows(&self) -> Vec<Row<'_>> {
        let row = |&(line, first, last): &(u32, u32, u32)| Row {
            line: line as usize,
            text: &self.text,
            bounds: &self.bounds[first as usize..=last as usize],
        };
        let margin =
            self.rows.iter().map(|entry| row(entry).cells().take_while(|cell| cell.is_empty()).count()).min();
        self.rows.iter().map(|entry| row(entry).skip(margin.unwrap_or(0))).collect()
    }

    /// Reads up to the line's end. Tells whether a comment ended the row.
    fn row(&mut self, scanner: &mut Scanner, separator: Option<char>) -> Result<bool> {
        let (line, first, before) = (scanner.line, self.bounds.len() - 1, self.text.len());
        let padding = |c: char| c != '\n' && Some(c) != separator && c.is_whitespace();
        let mut commented = false;
        loop {
            let padded = !scanner.take_while(padding).is_empty();
            let cells = self.bounds.len() - 1 - first;
            if cells > 0 && ATTRIBUTE_STARTS.iter().any(|start| scanner.rest.starts_with(start)) {
                self.attributes(scanner, cells)?;
                break;
            }
            if self.spaced && (scanner.rest.starts_with("# ") || (cells > 1 && scanner.rest.starts_with('#')))
            {
                scanner.take_while(|c| c != '\n');
            }
            if self.spaced && (scanner.rest.is_empty() || scanner.rest.starts_with('\n')) {
                break;
            }
            commented |= self.cell(scanner, separator, padded)?;
            if separator.is_some_and(|mark| !scanner.eat(mark.encode_utf8(&mut [0; 4]))) {
                break;
            }
        }
        if self.text.len() == before {
            self.bounds.truncate(first + 1);
        } else {
            limits::check(self.rows.len() as u128, limits::EDGES, "rows")?;
            self.rows.push((line as u32, first as u32, self.bounds.len() as u32 - 1));
        }
        Ok(commented)
    }

    /// NetworkX ends an edge with a Python dictionary. Its weight becomes the next cell.
    fn attributes(&mut self, scanner: &mut Scanner, cells: usize) -> Result<()> {
        if cells == 1 {
            let cause = "an edge needs two nodes before its attributes; \
                save a multiline adjacency list in another format";
            return Err(Error::at(scanner.line, cause));
        }
        if cells > 2 && self.spaced {
            let cause =
                "more than two names stand before the attributes; put quotes round names that hold spaces";
            return Err(Error::at(scanner.line, cause));
        }
        let dictionary = scanner.take_while(|c| c != '\n');
        let weight = ["'weight':", "\"weight\":"].iter().find_map(|key| dictionary.split_once(key));
        let value = weight.and_then(|(_, rest)| rest.split([',', '}', ')']).next()?.rsplit('(').next());
        self.text += value.unwrap_or("").trim();
        self.bounds.push(self.text.len() as u32);
        self.attributed = true;
        Ok(())
    }

    fn cell(&mut self, scanner: &mut Scanner, separator: Option<char>, padded: bool) -> Result<bool> {
        let ends = |c: char| c == '\n' || separator.map_or(c.is_whitespace(), |mark| c == mark);
        let (start, mut commented) = (self.text.len(), false);
        if scanner.eat("\"") {
            let line = scanner.line;
            self.text += scanner.until("\"", "a quote")?;
            while scanner.eat("\"") {
                self.text.push('"');
                self.text += scanner.until("\"", "a quote")?;
            }
            if !scanner.take_while(|c| !ends(c)).trim().is_empty() {
                return Err(Error::at(line, "text follows a closing quote; double the quotes inside a name"));
            }
        } else {
            self.text += scanner.take(tuple_length(scanner.rest));
            let cell = scanner.take_while(|c| !ends(c));
            let comment = if padded && cell.starts_with("# ") {
                Some(0)
            } else {
                cell.find('#').and_then(|_| cell.find(" # "))
            };
            commented = comment.is_some();
            self.text += cell[..comment.unwrap_or(cell.len())].trim_end();
            if commented {
                scanner.take_while(|c| c != '\n');
            }
        }
        if unguard_formula(&self.text[start..]).is_some() {
            self.text.remove(start);
        }
        self.bounds.push(self.text.len() as u32);
        Ok(commented)
    }
}

/// The length of a name such as `(0, 1)` at the start of a text, or 0. Its separators are not the table's.
pub(super) fn tuple_length(text: &str) -> usize {
    /// Bounds the look-ahead, so that a line of open brackets is read in linear time.
    const LONGEST: usize = 400;
    if !text.starts_with('(') {
        return 0;
    }
    let mut depth = 0;
    let closes = |byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    };
    text.bytes().take(LONGEST).take_while(|&byte| byte != b'\n').position(closes).map_or(0, |last| last + 1)
}

pub(super) fn is_hashtag(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// Where the second column holds `#tags`, a line that starts with one is data.
fn names_start_with_hash(text: &str, separator: char) -> bool {
    text.contains('#')
        && text.lines().take(500).any(|line| line.split(separator).nth(1).is_some_and(is_hashtag))
}
