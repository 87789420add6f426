//! Specs such as `star:n=5,m=3`, read and written.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Core, Family, Shape, Star, pairs};
use crate::error::quoted;
use crate::read::{self, ReadOptions};
use crate::{Error, Fault, Result};

/// An example of each family.
const EXAMPLES: [&str; 12] = [
    "star:n=5,m=3",
    "ccs:n=5,m=2",
    "kcs:n=5,m=3,k=2",
    "path:n=9",
    "cycle:n=9",
    "complete:n=9",
    "bipartite:a=3,b=5",
    "hypercube:d=4",
    "grid:rows=3,cols=4",
    "torus:rows=3,cols=4",
    "petersen",
    "geometric:n=200,edges=800,seed=1",
];

/// Keeps every count of edges within 128 bits, and every parameter exact as a float.
const LARGEST: u64 = 1_000_000_000_000;

fn family_of(spec: &str) -> &str {
    spec.split(':').next().unwrap_or(spec).trim()
}

fn example(spec: &str) -> Option<&'static str> {
    EXAMPLES.into_iter().find(|example| family_of(example).eq_ignore_ascii_case(family_of(spec)))
}

/// Whether the text is meant as a spec, valid or not.
pub fn is_spec(text: &str) -> bool {
    let word = family_of(text);
    let keyed =
        word.len() > 1 && word.chars().all(char::is_alphabetic) && text.contains(':') && text.contains('=');
    keyed || example(text).is_some()
}

impl Family {
    /// Parses a spec. A `branch=FILE` is read from `folder`, and its notes go to `notes`.
    pub fn parse(spec: &str, folder: &Path, notes: &mut Vec<String>) -> Result<Self> {
        let parse = |notes| {
            let Some(example) = example(spec) else {
                let names = EXAMPLES.map(family_of).join(", ");
                return Err(Error::new(format!("neither a file nor a known family; use one of {names}")));
            };
            let mut keys = Keys::parse(spec, example)?;
            let family = keys.family(folder, notes)?;
            keys.finish().map(|()| family)
        };
        parse(notes).map_err(|error| error.in_file(spec))
    }
}

/// The keys of a spec that have not been used yet.
struct Keys<'a> {
    unused: Vec<(&'a str, &'a str)>,
    example: &'static str,
}

impl<'a> Keys<'a> {
    fn parse(spec: &'a str, example: &'static str) -> Result<Self> {
        let mut keys = Self { unused: Vec::new(), example };
        let rest = spec.split_once(':').map_or("", |(_, rest)| rest);
        for item in rest.split(',').filter(|item| !item.trim().is_empty()) {
            let (key, value) = item
                .split_once('=')
                .ok_or_else(|| keys.wrong(format!("{} is not key=value", quoted(item))))?;
            if keys.unused.iter().any(|seen| seen.0 == key.trim()) {
                return Err(keys.wrong(format!("{key} is given twice")));
            }
            keys.unused.push((key.trim(), value.trim()));
        }
        Ok(keys)
    }

    fn wrong(&self, cause: String) -> Error {
        Error::new(format!("{cause}; write it like {}", self.example))
    }

    fn text(&mut self, key: &str) -> Option<&'a str> {
        let place = self.unused.iter().position(|item| item.0 == key)?;
        Some(self.unused.remove(place).1)
    }

    fn within(&mut self, key: &str, least: u64, most: u64) -> Result<u64> {
        let text = self.text(key).ok_or_else(|| self.wrong(format!("{key} is missing")))?;
        let digits = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        match text.parse() {
            Ok(value) if (least..=most).contains(&value) => Ok(value),
            Ok(value) if value < least => Err(self.wrong(format!("{key} must be at least {least}"))),
            _ if digits => {
                Err(Error::of(Fault::Limit, format!("{key} is past its limit of {most}; lower it")))
            }
            _ => {
                Err(self
                    .wrong(format!("{key} must be a whole number of at least {least}, not {}", quoted(text))))
            }
        }
    }

    fn count(&mut self, key: &str, least: u64) -> Result<u64> {
        self.within(key, least, LARGEST)
    }

    fn finish(self) -> Result<()> {
        self.unused.first().map_or(Ok(()), |(key, _)| Err(self.wrong(format!("unknown key {}", quoted(key)))))
    }

    fn family(&mut self, folder: &Path, notes: &mut Vec<String>) -> Result<Family> {
        Ok(match family_of(self.example) {
            "path" => Family::Path { n: self.count("n", 1)? },
            "cycle" => Family::Cycle { n: self.count("n", 3)? },
            "complete" => Family::Complete { n: self.count("n", 1)? },
            "bipartite" => Family::Bipartite { a: self.count("a", 1)?, b: self.count("b", 1)? },
            "hypercube" => Family::Hypercube { d: self.within("d", 0, 100)? },
            "grid" => Family::Grid { rows: self.count("rows", 1)?, cols: self.count("cols", 1)? },
            "torus" => Family::Torus { rows: self.count("rows", 3)?, cols: self.count("cols", 3)? },
            "petersen" => Family::Petersen,
            "geometric" => self.geometric()?,
            name => {
                let core = match name {
                    "ccs" => Core::Clique,
                    "kcs" => Core::Centres(self.count("k", 1)?),
                    _ => Core::Centres(1),
                };
                let shape = self.shape(folder, notes)?;
                let shortest = u64::from(core != Core::Clique || shape.is_none());
                Family::Star(Star { core, n: self.count("n", 1)?, m: self.count("m", shortest)?, shape })
            }
        })
    }

    fn geometric(&mut self) -> Result<Family> {
        let n = self.count("n", 1)?;
        let edges = self.count("edges", n - 1)?;
        if u128::from(edges) > pairs(n) {
            return Err(self.wrong(format!("{n} nodes have at most {} edges", pairs(n))));
        }
        let seeded = self.unused.iter().any(|item| item.0 == "seed");
        Ok(Family::Geometric { n, edges, seed: if seeded { self.within("seed", 0, u64::MAX)? } else { 1 } })
    }

    fn shape(&mut self, folder: &Path, notes: &mut Vec<String>) -> Result<Option<Shape>> {
        let Some(branch) = self.text("branch") else { return Ok(None) };
        self.example = "star:n=5,m=2,branch=lollipop,q=3";
        Ok(Some(match branch {
            "palm" => Shape::Palm(self.count("q", 1)?),
            "lollipop" => Shape::Lollipop(self.count("q", 2)?),
            "semi-complete" => Shape::SemiComplete(self.count("q", 1)?),
            "ladder" => Shape::Ladder(self.count("q", 1)?),
            file => self.branch_file(&folder.join(file), notes)?,
        }))
    }

    fn branch_file(&mut self, path: &Path, notes: &mut Vec<String>) -> Result<Shape> {
        let root = self.text("root").ok_or_else(|| {
            Error::new("branch must be palm, lollipop, semi-complete or ladder, or a file with root=NAME")
        })?;
        let (graph, said) = read::network(path, &ReadOptions::default())?;
        notes.extend(said.iter().map(|note| format!("{}: {note}", path.display())));
        let place = graph.names().position(|name| name == root).ok_or_else(|| {
            Error::new(format!(
                "root {} is not a node of {}; name one of its nodes",
                quoted(root),
                path.display()
            ))
        })?;
        Ok(Shape::Graph(Arc::new(graph), place))
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        match self {
            Self::Star(star) => star.write_keys(f),
            Self::Path { n } | Self::Cycle { n } | Self::Complete { n } => write!(f, ":n={n}"),
            Self::Bipartite { a, b } => write!(f, ":a={a},b={b}"),
            Self::Hypercube { d } => write!(f, ":d={d}"),
            Self::Grid { rows, cols } | Self::Torus { rows, cols } => write!(f, ":rows={rows},cols={cols}"),
            Self::Petersen => Ok(()),
            Self::Geometric { n, edges, seed } => write!(f, ":n={n},edges={edges},seed={seed}"),
        }
    }
}

impl Star {
    fn write_keys(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, ":n={},m={}", self.n, self.m)?;
        if let Core::Centres(k @ 2..) = self.core {
            write!(f, ",k={k}")?;
        }
        match &self.shape {
            None => Ok(()),
            Some(Shape::Palm(q)) => write!(f, ",branch=palm,q={q}"),
            Some(Shape::Lollipop(q)) => write!(f, ",branch=lollipop,q={q}"),
            Some(Shape::SemiComplete(q)) => write!(f, ",branch=semi-complete,q={q}"),
            Some(Shape::Ladder(q)) => write!(f, ",branch=ladder,q={q}"),
            Some(Shape::Graph(..)) => f.write_str(",branch=FILE"),
        }
    }
}
