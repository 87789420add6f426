//! A cursor over text that keeps count of lines, for the GML and DOT readers.

use crate::{Error, Result};

pub(super) struct Scanner<'a> {
    pub(super) rest: &'a str,
    pub(super) line: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub(super) fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    pub(super) fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()))
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// The text up to `end`, which is passed over too. `what` names the thing that `end` closes.
    pub(super) fn until(&mut self, end: &str, what: &str) -> Result<&'a str> {
        let length = self.rest.find(end).ok_or_else(|| self.unclosed(what))?;
        let inside = self.take(length);
        self.take(end.len());
        Ok(inside)
    }

    pub(super) fn unclosed(&self, what: &str) -> Error {
        Error::at(self.line, format!("{what} is never closed; the file may be cut short"))
    }
}
