//! The strings of a family file, each with its place there, so that a fault in one gets a line and a column.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use fdc_algebra::{Expression, Parser};

use super::error::{Error, Result};

/// No subscript is larger in size.
pub(super) const LARGEST: i64 = 1_000_000_000_000_000;

/// A key or a value.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub(super) text: String,
    pub(super) source: Arc<str>,
    /// Where it is written, with any quotes.
    span: Range<usize>,
}

/// An expression, and the text that it is a part of.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    pub(super) expression: Expression,
    pub(super) written: Text,
}

impl Text {
    pub(super) fn new(text: &str, source: &Arc<str>, span: Option<Range<usize>>) -> Self {
        Self { text: text.into(), source: source.clone(), span: span.unwrap_or(0..0) }
    }

    /// A refusal at so many bytes into the text. Where escapes hide that place, it is at the start.
    pub(super) fn refuse_at(&self, offset: usize, cause: impl Display) -> Error {
        let within = self.source[self.span.clone()].find(&self.text).map_or(0, |start| start + offset);
        let before = &self.source[..self.span.start + within];
        let (line, column) =
            (before.split('\n').count(), before.chars().rev().take_while(|&c| c != '\n').count() + 1);
        Error::new(format!("line {line}, column {column}: {cause}"))
    }

    pub(super) fn refuse(&self, cause: impl Display) -> Error {
        self.refuse_at(0, cause)
    }

    /// Gives the fault of an expression in this text its place in the file.
    pub(super) fn locate(&self, error: fdc_algebra::Error) -> Error {
        Error { is_limit: error.fault.is_limit(), ..self.refuse_at(error.place, error.fault) }
    }

    /// Reads the whole text.
    pub(super) fn parse<T>(
        &self,
        names: &[&str],
        read: impl FnOnce(&mut Parser) -> fdc_algebra::Result<T>,
    ) -> Result<T> {
        let mut parser = Parser::new(&self.text, names);
        read(&mut parser).and_then(|read| parser.end().map(|()| read)).map_err(|error| self.locate(error))
    }

    /// Refuses the first variable that is not `allowed`, by the `rule` that it breaks.
    pub(super) fn restrict(
        &self,
        expression: &Expression,
        names: &[&str],
        allowed: impl Fn(usize) -> bool,
        rule: &str,
    ) -> Result<()> {
        match expression.variables().find(|&(variable, _)| !allowed(variable)) {
            Some((variable, place)) => {
                Err(self.refuse_at(place, format!("{} cannot stand here; {rule}", names[variable])))
            }
            None => Ok(()),
        }
    }

    /// The value of a subscript, or of the end of a range.
    pub(super) fn whole(&self, expression: &Expression, values: &[i64]) -> Result<i64> {
        let refuse = |cause: &str| self.refuse_at(expression.place(), cause);
        match expression.whole(values).map_err(|error| self.locate(error))? {
            Some(value) if (-LARGEST..=LARGEST).contains(&value) => Ok(value),
            Some(_) => {
                Err(refuse("this number is past the limit of 10^15; use a smaller member").past_limit())
            }
            None => Err(refuse("this must be a whole number; to round x down, write x - mod(x, 1)")),
        }
    }
}
