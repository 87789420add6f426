//! Nested lists and mappings, as JSON, YAML and the literals of Python and MATLAB give them.

use std::borrow::Cow;

use crate::number::whole_float;

#[derive(Clone, Debug)]
pub(crate) struct Value<'a> {
    pub(crate) line: usize,
    pub(crate) kind: Kind<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind<'a> {
    /// `null`, or an object that only code could make.
    Nothing,
    Bool(bool),
    /// As it was written, so that no digit is lost.
    Number(Cow<'a, str>),
    Text(Cow<'a, str>),
    /// A list, a tuple or a set.
    List(Box<[Value<'a>]>),
    Map(Box<[(Value<'a>, Value<'a>)]>),
}

impl<'a> Value<'a> {
    pub(crate) fn scalar(&self) -> Option<&str> {
        match &self.kind {
            Kind::Number(text) | Kind::Text(text) => Some(text),
            Kind::Bool(value) => Some(if *value { "true" } else { "false" }),
            _ => None,
        }
    }

    pub(crate) fn list(&self) -> Option<&[Self]> {
        if let Kind::List(items) = &self.kind { Some(items) } else { None }
    }

    pub(crate) fn map(&self) -> Option<&[(Self, Self)]> {
        if let Kind::Map(entries) = &self.kind { Some(entries) } else { None }
    }

    /// The value under exactly this key.
    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        self.map()?.iter().find(|entry| entry.0.scalar() == Some(key)).map(|entry| &entry.1)
    }

    /// As a name: a scalar, with `2.0` as `2`, or a tuple of them.
    pub(crate) fn name(&self) -> Option<Cow<'_, str>> {
        match &self.kind {
            Kind::Number(text) => Some(whole_float(text).map_or(Cow::Borrowed(text), Cow::Owned)),
            Kind::List(parts) => Some(
                format!("({})", parts.iter().map(Self::name).collect::<Option<Vec<_>>>()?.join(", ")).into(),
            ),
            _ => self.scalar().map(Cow::Borrowed),
        }
    }
}
