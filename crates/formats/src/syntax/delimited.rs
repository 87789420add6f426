//! Text whose cells are set apart by a separator.
//!
//! The `csv` crate cannot do this job: here cells may be set apart by runs of spaces, quotes may be
//! padded, and comments may follow data.

use std::borrow::Cow;

use super::console;
use super::quoting::unguard_formula;
use super::scanner::Scanner;
use super::separator::{ATTRIBUTE_STARTS, Sample, Tabs, is_comment, is_hashtag, tuple_length};
use super::stated::{self, Count};
use super::table::{Cells, Rows, Table};
use crate::error::{counted, quoted};
use crate::{Error, Mention, Message, Result};

/// A separator that is `given` outranks one that the first line declares, and that outranks a guess.
pub(crate) fn split(text: &str, given: Option<char>, tabs: Tabs, notes: &mut Vec<Message>) -> Result<Table> {
    let mut scanner = Scanner::new(text);
    let declared = text.lines().next().and_then(|line| line.strip_prefix("sep=")?.parse::<char>().ok());
    let declared = declared.inspect(|_| _ = scanner.take_while(|c| c != '\n'));
    let sample = Sample::of(text);
    let separator = given.or(declared).or_else(|| sample.separator(tabs)).filter(|&mark| mark != ' ');
    let mut table = Table::new(if separator.is_some() { Cells::Marked } else { Cells::Spaced });
    table.offers.extend(sample.others(separator.unwrap_or(' ')).map(Mention::Separator));
    let mut splitter = Splitter { scanner, separator, table, inline_comments: 0, above: ("", 0) };
    let hashtags = separator.is_some_and(|mark| names_start_with_hash(text, mark));
    let (mut like_rows, mut headings) = (0, Vec::new());
    while !splitter.scanner.rest.is_empty() {
        let line = splitter.scanner.rest.split('\n').next().unwrap_or("").trim_start_matches([' ', '\t']);
        if is_comment(line) && !(hashtags && is_hashtag(line)) {
            let glued = !line.trim_start_matches(['#', '%', '/']).starts_with(' ');
            like_rows += usize::from(glued && line.contains(separator.unwrap_or(' ')));
            splitter.table.stated.extend(stated::in_comment(splitter.scanner.line, line));
            splitter.table.is_divided |= splitter.table.row_count() > 0;
            let word = line.trim_matches(|c: char| !c.is_alphanumeric());
            headings.extend(word.chars().all(char::is_alphabetic).then_some((
                splitter.scanner.line,
                splitter.table.row_count(),
                word,
            )));
            splitter.scanner.take_while(|c| c != '\n');
        } else if is_rule(line) || (splitter.table.row_count() == 0 && console::is_prompt(line)) {
            splitter.scanner.take_while(|c| c != '\n');
        } else {
            splitter.indent(line);
            splitter.row()?;
        }
        splitter.scanner.take(splitter.scanner.rest.len().min(1));
    }
    check_headings(headings, splitter.table.row_count())?;
    if like_rows > 0 {
        let skipped = counted(like_rows, "comment line");
        notes
            .push(format!("skipped {skipped} that could be data; quote names that start with # or %").into());
    }
    if splitter.inline_comments > 0 {
        let dropped = counted(splitter.inline_comments, "comment");
        notes.push(format!("dropped {dropped} after ` # `; quote names that hold it").into());
    }
    stated::check_rows(&splitter.table.stated, splitter.table.row_count()).map(|()| splitter.table)
}

/// Comments of one word, each with its line and the rows above it, may head tables of their own, as `# nodes` does.
fn check_headings(mut headings: Vec<(usize, usize, &str)>, rows: usize) -> Result<()> {
    headings.retain(|heading| heading.1 < rows && !heading.2.is_empty());
    let is_named = |heading: &(_, _, &str)| Count::named(heading.2).is_some();
    match headings[..] {
        [first, .., last] if first.1 < last.1 && first.2 != last.2 && headings.iter().any(is_named) => {
            let cause =
                format!("the file holds several tables, headed {} and {}", quoted(first.2), quoted(last.2));
            let is_edges = Count::named(last.2) == Some(Count::Edges);
            Err(Error::doubt(last.0, cause, is_edges.then_some(Mention::Skip(last.0))))
        }
        _ => Ok(()),
    }
}

struct Splitter<'a> {
    scanner: Scanner<'a>,
    /// `None` for runs of white space.
    separator: Option<char>,
    table: Table,
    inline_comments: usize,
    /// The last line that was not indented past a cell, and its own indentation.
    above: (&'a str, usize),
}

impl<'a> Splitter<'a> {
    /// A print leaves a cell blank by indenting a shorter row past it.
    fn indent(&mut self, line: &'a str) {
        let indent = self.scanner.rest.len() - self.scanner.rest.trim_start_matches([' ', '\t']).len();
        let (above, start) = (self.above.0.split_whitespace(), self.above.1);
        let is_past = || indent > start + above.clone().next().map_or(0, str::len);
        if self.separator.is_none()
            && indent > 0
            && is_past()
            && (1..above.clone().count()).contains(&line.split_whitespace().count())
        {
            self.table.push("");
        } else if !line.is_empty() {
            self.above = (line, indent);
        }
    }

    /// Reads up to the line's end.
    fn row(&mut self) -> Result<()> {
        let (line, separator) = (self.scanner.line, self.separator);
        loop {
            let padding = self.scanner.take_while(|c| c != '\n' && Some(c) != separator && c.is_whitespace());
            let (cells, rest) = (self.table.pending(), self.scanner.rest);
            if cells > 0 && ATTRIBUTE_STARTS.iter().any(|start| rest.starts_with(start)) {
                self.attributes(cells)?;
                break;
            }
            let comment = rest.starts_with("# ") || (cells > 1 && rest.starts_with('#'));
            if separator.is_none() && (comment || rest.is_empty() || rest.starts_with('\n')) {
                self.scanner.take_while(|c| c != '\n');
                break;
            }
            let quoted = self.scanner.eat("\"");
            let cell = if quoted { self.quoted()? } else { self.bare(padding).into() };
            match unguard_formula(&cell) {
                Some(guarded) => self.table.push_quoted(guarded),
                None if quoted => self.table.push_quoted(&cell),
                None => self.table.push(&cell),
            }
            if separator.is_some_and(|mark| !self.scanner.eat(mark.encode_utf8(&mut [0; 4]))) {
                break;
            }
        }
        self.table.end_line(line)
    }

    /// NetworkX ends an edge with a Python dictionary. Its weight becomes the next cell.
    fn attributes(&mut self, cells: usize) -> Result<()> {
        if cells == 1 {
            let cause = "an edge needs two nodes before its attributes; \
                save a multiline adjacency list in another format";
            return Err(Error::at(self.scanner.line, cause));
        }
        if cells > 2 && self.separator.is_none() {
            let cause =
                "more than two names stand before the attributes; put quotes round names that hold spaces";
            return Err(Error::at(self.scanner.line, cause));
        }
        let dictionary = self.scanner.take_while(|c| c != '\n');
        let weight = ["'weight':", "\"weight\":"].iter().find_map(|key| dictionary.split_once(key));
        let value = weight.and_then(|(_, rest)| rest.split([',', '}', ')']).next()?.rsplit('(').next());
        self.table.push(value.unwrap_or("").trim());
        self.table.kind = Rows::Pairs;
        Ok(())
    }

    fn rest_of_cell(&mut self) -> &'a str {
        let separator = self.separator;
        self.scanner.take_while(|c| c != '\n' && separator.map_or(!c.is_whitespace(), |mark| c != mark))
    }

    fn quoted(&mut self) -> Result<Cow<'a, str>> {
        let line = self.scanner.line;
        let mut cell = Cow::Borrowed(self.scanner.until("\"", "a quote")?);
        while self.scanner.eat("\"") {
            cell.to_mut().extend(["\"", self.scanner.until("\"", "a quote")?]);
        }
        if !self.rest_of_cell().trim().is_empty() {
            return Err(Error::at(line, "text follows a closing quote; double the quotes inside a name"));
        }
        Ok(cell)
    }

    fn bare(&mut self, padding: &str) -> &'a str {
        let start = self.scanner.rest;
        let tuple = self.scanner.take(tuple_length(start)).len();
        let rest = self.rest_of_cell();
        let comment = match rest.find('#') {
            Some(0) if !padding.is_empty() && rest.starts_with("# ") => Some(0),
            hash => hash.and_then(|_| rest.find(" # ")),
        };
        if comment.is_some() {
            self.inline_comments += usize::from(self.separator.is_some());
            self.scanner.take_while(|c| c != '\n');
        }
        start[..tuple + comment.unwrap_or(rest.len())].trim_end()
    }
}

/// A line such as `---- --` under a header.
fn is_rule(line: &str) -> bool {
    line.starts_with("---") && line.bytes().all(|byte| b"- \t".contains(&byte))
}

/// Where the second column holds `#tags`, a line that starts with one is data.
fn names_start_with_hash(text: &str, separator: char) -> bool {
    text.contains('#')
        && text.lines().take(500).any(|line| line.split(separator).nth(1).is_some_and(is_hashtag))
}
