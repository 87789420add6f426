//! A family file, and the spec that chooses among its members.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fdc_analytic::file::{self, Span};
use fdc_formats::text;
use fdc_graph::family::{self, Family};

use crate::{Error, Problem, ReadOptions, Result};

/// A family file is typed by a person. A larger one is some other file.
const LARGEST_FILE: u64 = 1 << 20;
const EXTENSION: &str = ".toml";

/// A family of graphs with a claim about it, as a file states them, for [`verify_family`](crate::verify_family).
///
/// One member needs none of this: [`Network::read`](crate::Network::read) takes a spec such as `star.toml:n=5,m=3`.
#[derive(Clone, Debug)]
pub struct FamilyFile {
    /// The file, as the spec names it.
    pub(crate) shown: String,
    pub(crate) definition: Arc<file::FamilyFile>,
    /// The values that the spec allows each parameter.
    pub(crate) spans: Vec<Span>,
    pub(crate) notes: Vec<String>,
    /// For a built-in family, the same with weights that are worth a try.
    pub(crate) guess: Option<Arc<file::FamilyFile>>,
}

impl FamilyFile {
    /// Reads `FILE.toml`, or `FILE.toml:n=10..,m=2` to give some parameters other values than the file does.
    pub fn read(source: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let source = source.as_ref();
        let (path, keys) = split(source, options).unwrap_or((source, ""));
        let (shown, mut notes) = (text::display(path), Vec::new());
        let content = text::read_within(&options.folder.join(path), LARGEST_FILE, &mut notes);
        let definition = file::FamilyFile::parse(&content.map_err(Error::from_graph)?)
            .map_err(|error| Error::from_family(error).prefixed(format_args!("{shown}: ")))?;
        let spans = (definition.choose(keys))
            .map_err(|error| Error::from_family(error).prefixed(format_args!("{}: ", source.display())))?;
        for (parameter, span) in definition.parameters.iter().zip(&spans) {
            let (name, stated) = (&parameter.name, parameter.span);
            notes.extend(
                (!stated.covers(*span)).then(|| {
                    format!("{name}={span} is not within {stated}, for which {shown} makes its claim")
                }),
            );
        }
        Ok(Self { shown, definition: definition.into(), spans, notes, guess: None })
    }

    /// The family that a `GRAPH` argument names, if it names one: a family file, or a built-in spec that has a range,
    /// such as `kcs:n=3,m=2,k=10..`. The second claims nothing.
    pub fn find(source: impl AsRef<Path>, options: &ReadOptions) -> Result<Option<Self>> {
        let source = source.as_ref();
        if split(source, options).is_some() {
            return Self::read(source, options).map(Some);
        }
        let spec =
            source.to_str().filter(|text| family::is_spec(text) && !options.folder.join(text).is_file());
        let ranged = |spec: &&str| {
            spec.split(['=', ',']).any(|value| value.contains("..") && !value.contains(['/', '\\']))
        };
        spec.filter(ranged)
            .map(|spec| Self::built_in(spec).map_err(|error| error.prefixed(format_args!("{spec}: "))))
            .transpose()
    }

    fn built_in(spec: &str) -> Result<Self> {
        let (name, keys) = spec.split_once(':').unwrap_or((spec, ""));
        let keys: Vec<_> = keys
            .split(',')
            .filter_map(|item| item.split_once('='))
            .map(|(key, value)| (key.trim(), value.trim()))
            .collect();
        let (numbers, words): (Vec<_>, Vec<_>) =
            keys.into_iter().partition(|(key, _)| !["branch", "root", "p"].contains(key));
        let spans = numbers
            .iter()
            .map(|(_, range)| Span::parse(range).map_err(Error::input))
            .collect::<Result<Vec<_>>>()?;
        let words: String = words.iter().map(|(key, value)| format!(",{key}={value}")).collect();
        let member = |least: i64| {
            let keys: Vec<_> = numbers
                .iter()
                .zip(&spans)
                .map(|((key, _), span)| format!("{key}={}", span.first.max(least)))
                .collect();
            Family::parse(&format!("{name}:{}{words}", keys.join(",")), None).map_err(Error::from_graph)
        };
        // The first member must be a graph of the family. One with several centres shows whether it may have them.
        let family = member(0).map(|first| member(2).unwrap_or(first))?;
        let parameters: Vec<_> =
            numbers.iter().zip(&spans).map(|((key, _), span)| (*key, span.to_string())).collect();
        let (text, guess) = file::built_in(&family, &format!("{}{words}", family.name()), &parameters)
            .ok_or_else(|| {
                Error::input("this family takes no range here; name one member, or write a family file")
            })?;
        let read = |text: String| file::FamilyFile::parse(&text).map(Arc::new).map_err(Error::from_family);
        Ok(Self {
            shown: family.name().into(),
            definition: read(text)?,
            spans,
            notes: Vec::new(),
            guess: guess.map(read).transpose()?,
        })
    }

    /// The path of the family file that a `GRAPH` argument names, if it names one.
    pub fn named_by(source: impl AsRef<Path>, options: &ReadOptions) -> Option<PathBuf> {
        split(source.as_ref(), options).map(|(path, _)| options.folder.join(path))
    }

    /// What the file calls the family, or else the file's own name.
    pub fn name(&self) -> &str {
        self.definition.name.as_ref().unwrap_or(&self.shown)
    }

    /// The problem that the claim is about. Set [`Options::problem`](crate::Options::problem) to it.
    pub fn problem(&self) -> Problem {
        self.definition.problem
    }

    /// Whether each parameter has one value, so that the spec names one member.
    pub fn is_one_member(&self) -> bool {
        self.spans.iter().all(|span| span.point().is_some())
    }

    /// Whether one file can hold all of its formulas: they are all given, or no parameter has a closed range.
    pub fn fits_one_file(&self) -> bool {
        self.definition.has_all_weights()
            || self.spans.iter().all(|span| span.last.is_none_or(|last| last == span.first))
    }

    /// What was guessed when the file was read, and which values are not among those of its claim.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn is_built_in(&self) -> bool {
        family::names().contains(&&*self.shown)
    }

    /// The spec of the member that has these parameters.
    pub(crate) fn spec(&self, parameters: &[i64]) -> String {
        let colon = if parameters.is_empty() { "" } else { ":" };
        format!("{}{colon}{}", self.shown, self.definition.keys(parameters))
    }

    /// Names the member that an error is about.
    pub(crate) fn refuse(&self, parameters: &[i64], error: file::Error) -> Error {
        Error::from_family(error).prefixed(format_args!("{}: ", self.spec(parameters)))
    }

    /// The value of each parameter. The error says which of them lack one.
    pub(super) fn only_member(&self) -> Result<Vec<i64>> {
        let firsts: Vec<_> = self.spans.iter().map(|span| span.first).collect();
        let open =
            self.definition.parameters.iter().zip(&self.spans).filter(|(_, span)| span.point().is_none());
        let names: Vec<_> = open.map(|(parameter, _)| &*parameter.name).collect();
        if names.is_empty() {
            return Ok(firsts);
        }
        let cause = format!("{}: one value is missing for {}", self.shown, names.join(" and for "));
        Err(Error::input(cause).advise(format!("name one member, like {}", self.spec(&firsts)), []))
    }
}

/// The path and the keys of a spec. An existing file wins, and so does a format that is asked for.
fn split<'a>(source: &'a Path, options: &ReadOptions) -> Option<(&'a Path, &'a str)> {
    // Each line of a batch comes here, so the disk is asked only about what looks like a family file.
    let (text, exists) = (source.to_str()?, || options.folder.join(source).is_file());
    let lower = text.to_ascii_lowercase();
    match lower.rfind(&format!("{EXTENSION}:")).filter(|_| !exists()) {
        Some(start) => {
            Some((Path::new(&text[..start + EXTENSION.len()]), &text[start + EXTENSION.len() + 1..]))
        }
        None => {
            (lower.ends_with(EXTENSION) && options.format.is_none() && (exists() || !family::is_spec(text)))
                .then_some((source, ""))
        }
    }
}
