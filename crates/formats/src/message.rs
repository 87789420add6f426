//! The words of an error or a note. They carry the options that they name, and each front spells those its own way.

use std::fmt;

use crate::Format;

/// A way of using fdc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Front {
    /// The command: `--header yes`.
    Command,
    /// The library: `header = Some(true)`.
    Rust,
    /// The Python package: `header=True`.
    Python,
}

/// An option or a command that a message names. An option goes by the name of its field in the library.
#[derive(Clone, Debug, PartialEq)]
pub enum Mention {
    /// An option, whatever its value.
    Option(&'static str),
    /// An option that is off by default, turned on.
    Switch(&'static str),
    /// An optional yes or no.
    Answer(&'static str, bool),
    /// A variant of the enum that is named after the option, as the command spells it: `("engine", "low-rank")`.
    Choice(&'static str, &'static str),
    /// The option `format`.
    Format(Format),
    /// The option `columns`, counted from 0.
    Columns(Vec<usize>),
    /// The option `separator`.
    Separator(char),
    /// The option `skip`.
    Skip(usize),
    /// An option that names a part of a file, and that name.
    Part(&'static str, String),
    /// A command that is also a function of the library and of Python.
    Command(&'static str),
    /// A thing that has no common name, as the command, Rust and Python each call it.
    #[allow(missing_docs, reason = "each field is named after its front")]
    Apart { command: &'static str, rust: &'static str, python: &'static str },
}

impl Mention {
    fn spelled(&self, front: Front) -> String {
        match front {
            Front::Command => self.as_flag(),
            Front::Rust => format!("`{}`", self.in_rust()),
            Front::Python => format!("`{}`", self.in_python()),
        }
    }

    fn as_flag(&self) -> String {
        let flag = |name: &str| format!("--{}", name.replace('_', "-"));
        match self {
            Self::Option(name) | Self::Switch(name) => flag(name),
            Self::Answer(name, yes) => format!("{} {}", flag(name), if *yes { "yes" } else { "no" }),
            Self::Choice(name, word) => format!("{} {word}", flag(name)),
            Self::Format(format) => format!("--format {}", format.name()),
            Self::Columns(columns) => format!("--columns {}", from_one(columns).join(",")),
            Self::Separator(' ') => "--separator space".into(),
            Self::Separator('\t') => "--separator tab".into(),
            Self::Separator(mark) => format!("--separator '{mark}'"),
            Self::Skip(lines) => format!("--skip {lines}"),
            Self::Part(name, part) if part.chars().all(|c| c.is_alphanumeric() || "_./".contains(c)) => {
                format!("{} {part}", flag(name))
            }
            Self::Part(name, part) => format!("{} '{}'", flag(name), part.replace('\'', r"'\''")),
            Self::Command(name) => format!("`fdc {name}`"),
            Self::Apart { command, .. } => (*command).into(),
        }
    }

    fn in_rust(&self) -> String {
        match self {
            Self::Option(name) | Self::Apart { rust: name, .. } => (*name).into(),
            Self::Switch(name) => format!("{name} = true"),
            Self::Answer(name, yes) => format!("{name} = Some({yes})"),
            Self::Choice(name, word) => format!("{name} = {}::{}", camel_case(name), camel_case(word)),
            Self::Format(format) => format!("format = Some(Format::{format:?})"),
            Self::Columns(columns) => format!("columns = Some(vec!{columns:?})"),
            Self::Separator(mark) => format!("separator = Some({mark:?})"),
            Self::Skip(lines) => format!("skip = {lines}"),
            Self::Part(name, part) => format!("{name} = Some({part:?}.into())"),
            Self::Command(name) => format!("fdc::{name}"),
        }
    }

    fn in_python(&self) -> String {
        match self {
            Self::Option(name) | Self::Apart { python: name, .. } => (*name).into(),
            Self::Switch(name) | Self::Answer(name, true) => format!("{name}=True"),
            Self::Answer(name, false) => format!("{name}=False"),
            Self::Choice(name, word) => format!("{name}={word:?}"),
            Self::Format(format) => format!("format={:?}", format.name()),
            Self::Columns(columns) => format!("columns=[{}]", from_one(columns).join(", ")),
            Self::Separator(mark) => format!("separator={:?}", mark.to_string()),
            Self::Skip(lines) => format!("skip={lines}"),
            Self::Part(name, part) => format!("{name}={part:?}"),
            Self::Command(name) => format!("fdc.{name}"),
        }
    }
}

fn from_one(columns: &[usize]) -> Vec<String> {
    columns.iter().map(|column| (column + 1).to_string()).collect()
}

fn camel_case(words: &str) -> String {
    let split = words.split(['-', '_']).filter_map(|word| word.split_at_checked(1));
    split.map(|(first, rest)| first.to_uppercase() + rest).collect()
}

/// A statement, and the advice that follows it. It displays as the library spells it.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    statement: String,
    advice: Vec<(String, Vec<Mention>)>,
    /// Options that might read the file otherwise. They are never shown: those that work become advice.
    pub(crate) offers: Vec<Mention>,
}

impl Message {
    /// A statement, which names no option.
    pub fn new(statement: impl Into<String>) -> Self {
        Self { statement: statement.into(), advice: Vec::new(), offers: Vec::new() }
    }

    /// Adds a clause, in which each `{}` stands for the next of the `mentions`.
    pub fn advise(mut self, clause: impl Into<String>, mentions: impl IntoIterator<Item = Mention>) -> Self {
        self.advice.push((clause.into(), mentions.into_iter().collect()));
        self
    }

    pub(crate) fn offering(mut self, offers: impl IntoIterator<Item = Mention>) -> Self {
        self.offers.extend(offers);
        self
    }

    /// Adds the whole of another message.
    pub(crate) fn and(mut self, other: Self) -> Self {
        self.advice.push((other.statement, Vec::new()));
        self.advice.extend(other.advice);
        self.offering(other.offers)
    }

    /// Puts a file, a line or some other context in front.
    pub fn prefixed(mut self, prefix: impl fmt::Display) -> Self {
        self.statement = format!("{prefix}{}", self.statement);
        self
    }

    /// Drops the advice that names options, for a file to which they do not apply.
    pub fn without_options(mut self) -> Self {
        self.advice.retain(|(_, mentions)| mentions.is_empty());
        self
    }

    /// What it says before its first advice.
    pub(crate) fn statement(&self) -> &str {
        self.statement.split("; ").next().unwrap_or("")
    }

    /// The text, for the users of one front.
    pub fn spelled(&self, front: Front) -> String {
        let mut text = self.statement.clone();
        for (clause, mentions) in &self.advice {
            text += "; ";
            for (place, words) in clause.splitn(mentions.len() + 1, "{}").enumerate() {
                text += words;
                text.extend(mentions.get(place).map(|mention| mention.spelled(front)));
            }
        }
        text
    }
}

impl From<String> for Message {
    fn from(statement: String) -> Self {
        Self::new(statement)
    }
}

impl From<&str> for Message {
    fn from(statement: &str) -> Self {
        Self::new(statement)
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Front::Rust))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_front_spells_options_its_own_way() {
        let mentions = [
            Mention::Switch("largest_component"),
            Mention::Choice("engine", "low-rank"),
            Mention::Columns(vec![1, 2]),
        ];
        let message = Message::new("no {}").advise("pass {}, {} or {}", mentions);
        assert_eq!(
            [Front::Command, Front::Rust, Front::Python].map(|front| message.spelled(front)),
            [
                "no {}; pass --largest-component, --engine low-rank or --columns 2,3",
                "no {}; pass `largest_component = true`, `engine = Engine::LowRank` or `columns = Some(vec![1, 2])`",
                "no {}; pass `largest_component=True`, `engine=\"low-rank\"` or `columns=[2, 3]`",
            ]
        );
        assert_eq!(message.without_options().to_string(), "no {}");
    }
}
