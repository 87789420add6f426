//! Reads a family file's TOML. An unknown key is an error, so that a typo cannot drop a part of the claim.

use std::sync::Arc;

use fdc_algebra::{is_reserved, suggestion};
use fdc_problem::Problem;
use toml_edit::{Document, Item, Key, TableLike, Value};

use super::definition::{FamilyFile, Form, Index};
use super::error::{Error, Result};
use super::limits::{Limit, Limits};
use super::link::Link;
use super::parameter::{Parameter, Span};
use super::source::{Formula, Text};

const VERSION: i64 = 1;
const KEYS: [&str; 15] = [
    "version",
    "name",
    "problem",
    "parameters",
    "indices",
    "slem",
    "polynomial",
    "root",
    "equation",
    "lambda2",
    "edge-weights",
    "self-weights",
    "budget",
    "min-eigenvalue",
    "edge",
];
const EDGE_KEYS: [&str; 3] = ["link", "weight", "cost"];
/// These variables follow the parameters and the indices.
const UNKNOWNS: [&str; 2] = ["s", "theta"];

impl FamilyFile {
    /// Reads the text of a file.
    pub fn parse(source: &str) -> Result<Self> {
        let shared: Arc<str> = source.into();
        let document = Document::parse(source)
            .map_err(|error| Text::new("", &shared, error.span()).refuse(error.message()))?;
        let top = Table { table: document.as_table(), source: &shared };
        top.check_version()?;
        top.check_keys(&KEYS)?;
        let (parameters, indices) = (top.entries("parameters")?, top.entries("indices")?);
        let names = names(parameters.iter().chain(&indices).map(|entry| &entry.0))?;
        let parameter = |(name, range): &(Text, Text)| {
            let span = Span::parse(&range.text).map_err(|cause| range.refuse(cause))?;
            Ok(Parameter { name: name.text.clone(), span })
        };
        let mut family = Self {
            name: top.text("name")?.map(|name| name.text),
            problem: top.problem()?,
            parameters: parameters.iter().map(parameter).collect::<Result<_>>()?,
            indices: indices
                .iter()
                .map(|entry| index(entry, &names, parameters.len()))
                .collect::<Result<_>>()?,
            kinds: Default::default(),
            links: Vec::new(),
            limits: top.limits(&names, parameters.len())?,
            optimum: None,
        };
        let edges = top.edges()?;
        family.optimum = top
            .form(family.problem)?
            .map(|(form, written)| family.optimum(form, written, &names))
            .transpose()?;
        edges.into_iter().try_for_each(|edge| family.add_link(edge, &names))?;
        Ok(family)
    }

    fn optimum(&self, form: Form, written: Text, names: &[&str]) -> Result<(Form, Formula)> {
        let (unknown, rule) = match form {
            Form::Slem => (None, "slem takes the parameters alone, and so does lambda2"),
            Form::Polynomial { .. } => (Some(self.s()), "polynomial takes the parameters and s"),
            Form::Equation => (Some(self.s() + 1), "equation takes the parameters and theta"),
        };
        let expression = written
            .parse(names, |parser| if unknown.is_some() { parser.equation() } else { parser.expression() })?;
        let allowed = |variable| variable < self.parameters.len() || Some(variable) == unknown;
        written.restrict(&expression, names, allowed, rule)?;
        match unknown.filter(|&unknown| !expression.has_variable(unknown)) {
            Some(unknown) => {
                Err(written.refuse(format!("this has no {0}; write it in {0}, or as slem", names[unknown])))
            }
            None => Ok((form, Formula { expression, written })),
        }
    }

    fn add_link(&mut self, Edge { link, weight, cost }: Edge, names: &[&str]) -> Result<()> {
        let (indices, s) = (self.parameters.len()..self.s(), self.s());
        let mut link = Link::parse(link, names, indices.clone(), &mut self.kinds)?;
        if let Some(written) = weight {
            let expression = written.parse(names, |parser| parser.expression())?;
            let allowed =
                |variable| variable < indices.start || link.indices.contains(&variable) || variable == s;
            written.restrict(
                &expression,
                names,
                allowed,
                "a weight takes the parameters, its link's indices and s",
            )?;
            let rule = "it is the claimed optimum, so give slem, polynomial or equation";
            written.restrict(&expression, names, |variable| variable != s || self.optimum.is_some(), rule)?;
            link.weight = Some(Formula { expression, written });
        }
        link.cost = cost.map(|cost| Limit::parse(cost, names, indices.start, false)).transpose()?;
        self.links.push(link);
        Ok(())
    }
}

/// All variables, in their order.
fn names<'a>(declared: impl Iterator<Item = &'a Text>) -> Result<Vec<&'a str>> {
    let mut names = Vec::new();
    for key in declared {
        let name = key.text.as_str();
        if !name.starts_with(char::is_alphabetic) || name.contains(|c: char| !c.is_alphanumeric() && c != '_')
        {
            return Err(key.refuse("a name must be a letter, and then letters, digits or underscores"));
        }
        if is_reserved(name) || UNKNOWNS.contains(&name) || names.contains(&name) {
            return Err(key.refuse(format!("the name {name} has a meaning already; choose another")));
        }
        names.push(name);
    }
    Ok([names, UNKNOWNS.into()].concat())
}

fn index((name, written): &(Text, Text), names: &[&str], parameters: usize) -> Result<Index> {
    let ends = written.parse(names, |parser| {
        let first = parser.expression()?;
        parser.expect("..")?;
        Ok([first, parser.expression()?])
    })?;
    let rule = "the ends of a range take the parameters alone";
    ends.iter().try_for_each(|end| written.restrict(end, names, |variable| variable < parameters, rule))?;
    Ok(Index { name: name.text.clone(), written: written.clone(), ends })
}

/// What an `[[edge]]` table says.
struct Edge {
    link: Text,
    weight: Option<Text>,
    cost: Option<Text>,
}

/// A table of the file, in either of TOML's two spellings.
struct Table<'a> {
    table: &'a dyn TableLike,
    source: &'a Arc<str>,
}

impl Table<'_> {
    fn key(&self, key: &str) -> Text {
        Text::new(key, self.source, self.table.key(key).and_then(Key::span))
    }

    /// A number is taken as it is written, so that it keeps all of its digits.
    fn text(&self, key: &str) -> Result<Option<Text>> {
        let Some(item) = self.table.get(key) else { return Ok(None) };
        let text = match item.as_value() {
            Some(Value::String(string)) => string.value(),
            Some(Value::Integer(_) | Value::Float(_)) => &self.source[item.span().unwrap_or(0..0)],
            _ => {
                return Err(self
                    .key(key)
                    .refuse(format!("the value of {key} must be text; put it in quotes")));
            }
        };
        Ok(Some(Text::new(text, self.source, item.span())))
    }

    fn check_version(&self) -> Result<()> {
        match self.table.get("version").map(Item::as_integer) {
            Some(Some(VERSION)) => Ok(()),
            Some(_) => Err(self.key("version").refuse(format!(
                "this fdc reads family files with `version = {VERSION}`; correct that, or upgrade it"
            ))),
            None => Err(self
                .key("version")
                .refuse(format!("the version is missing; start the file with `version = {VERSION}`"))),
        }
    }

    fn check_keys(&self, known: &[&str]) -> Result<()> {
        let Some((key, _)) = self.table.iter().find(|(key, _)| !known.contains(key)) else { return Ok(()) };
        Err(self.key(key).refuse(match key {
            "case" => "this is a suite, and no family file; run it with `fdc suite`".into(),
            "costs" => "a cost belongs to a link; give it under its [[edge]], as `cost`".into(),
            _ if KEYS.contains(&key) => {
                format!("unknown key {key:?} in an edge; move it above the first [[edge]]")
            }
            _ => suggestion("key", key, known.iter().copied()),
        }))
    }

    /// The names and the ranges of the parameters, or of the indices.
    fn entries(&self, key: &str) -> Result<Vec<(Text, Text)>> {
        let Some(item) = self.table.get(key) else { return Ok(Vec::new()) };
        let misshapen =
            || self.key(key).refuse(format!("{key} must be a table; write it like {{ n = \"2..8\" }}"));
        let inner = Table { table: item.as_table_like().ok_or_else(misshapen)?, ..*self };
        inner
            .table
            .iter()
            .map(|(name, _)| Ok((inner.key(name), inner.text(name)?.ok_or_else(misshapen)?)))
            .collect()
    }

    fn problem(&self) -> Result<Problem> {
        let Some(word) = self.text("problem")? else { return Ok(Problem::default()) };
        let named = [Problem::Fdla, Problem::Fmmc, Problem::Connectivity]
            .into_iter()
            .find(|problem| problem.to_string() == word.text);
        named.ok_or_else(|| word.refuse(suggestion("problem", &word.text, ["fdla", "fmmc", "connectivity"])))
    }

    fn limits(&self, names: &[&str], parameters: usize) -> Result<Limits> {
        let limit = |key, is_range| {
            self.text(key)?.map(|written| Limit::parse(written, names, parameters, is_range)).transpose()
        };
        Ok(Limits {
            edge_weights: limit("edge-weights", true)?,
            self_weights: limit("self-weights", true)?,
            budget: limit("budget", false)?,
            min_eigenvalue: limit("min-eigenvalue", false)?,
        })
    }

    /// How the optimum is claimed, if it is.
    fn form(&self, problem: Problem) -> Result<Option<(Form, Text)>> {
        let (strange, way_out): (&[_], _) = match problem.has_slem() {
            true => (&["lambda2"], "remove it, or write `problem = \"connectivity\"`"),
            false => (
                &["slem", "polynomial", "equation", "self-weights", "min-eigenvalue"],
                "remove it; its optimum is claimed by lambda2",
            ),
        };
        if let Some(key) = strange.iter().find(|key| self.table.contains_key(key)) {
            return Err(self.key(key).refuse(format!("{key} means nothing for {problem}; {way_out}")));
        }
        let skipped = match self.text("root")? {
            None => 0,
            Some(_) if !self.table.contains_key("polynomial") => {
                return Err(self
                    .key("root")
                    .refuse("root chooses among the roots of a polynomial; give one, or remove it"));
            }
            Some(rank) => (rank.text.parse().ok().and_then(|rank: usize| rank.checked_sub(1)))
                .ok_or_else(|| rank.refuse("root must be a whole number from 1 on"))?,
        };
        let forms = [
            ("slem", Form::Slem),
            ("lambda2", Form::Slem),
            ("polynomial", Form::Polynomial { skipped }),
            ("equation", Form::Equation),
        ];
        match forms.iter().filter(|(key, _)| self.table.contains_key(key)).collect::<Vec<_>>()[..] {
            [] => Ok(None),
            [&(key, form)] => Ok(self.text(key)?.map(|written| (form, written))),
            [(first, _), (second, _), ..] => {
                Err(self.key(second).refuse(format!("{first} and {second} both claim the optimum; keep one")))
            }
        }
    }

    fn edges(&self) -> Result<Vec<Edge>> {
        let tables = self.table.get("edge").and_then(|edges| edges.clone().into_array_of_tables().ok());
        let none =
            || self.key("edge").refuse("no edges found; start each kind of edge with a line `[[edge]]`");
        let edge = |table: &toml_edit::Table| {
            let edge = Table { table, ..*self };
            edge.check_keys(&EDGE_KEYS)?;
            let lacking = || -> Error {
                Text::new("", self.source, table.span())
                    .refuse("this edge has no link; add one like `link = \"a -- b[i]\"`")
            };
            Ok(Edge {
                link: edge.text("link")?.ok_or_else(lacking)?,
                weight: edge.text("weight")?,
                cost: edge.text("cost")?,
            })
        };
        tables.ok_or_else(none)?.iter().map(edge).collect()
    }
}
