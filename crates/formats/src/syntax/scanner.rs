//! A cursor over text that keeps count of lines.

use crate::{Error, Result};

pub(crate) struct Scanner<'a> {
    pub(crate) rest: &'a str,
    pub(crate) line: usize,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    pub(crate) fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    pub(crate) fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !keep(c)).unwrap_or(self.rest.len()))
    }

    pub(crate) fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    /// The text up to `end`, which is passed over too. `what` names the thing that `end` closes.
    pub(crate) fn until(&mut self, end: &str, what: &str) -> Result<&'a str> {
        let length = self.rest.find(end).ok_or_else(|| self.unclosed(what))?;
        let inside = self.take(length);
        self.take(end.len());
        Ok(inside)
    }

    pub(crate) fn unclosed(&self, what: &str) -> Error {
        Error::at(self.line, format!("{what} is never closed; the file may be cut short"))
    }
}
