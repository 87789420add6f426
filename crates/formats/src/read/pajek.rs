//! Pajek's `.net`: vertices, then edges and arcs as pairs, lists or a matrix.

use std::ops::Range;

use crate::error::quoted;
use crate::number::{one_based, required};
use crate::text::content_lines;
use crate::{Draft, Error, Result, Way};

#[derive(Clone, Copy)]
enum Section {
    Before,
    Vertices,
    Pairs {
        directed: bool,
    },
    Lists {
        directed: bool,
    },
    /// With the number of entries read so far.
    Matrix(usize),
    /// A project file's partitions and vectors.
    Extras,
}

struct Reader {
    draft: Draft,
    labels: Vec<Option<String>>,
    section: Section,
    /// In a two-mode network, the vertices of the first mode. They are a matrix's rows, and the rest its columns.
    first_mode: Option<usize>,
}

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut reader =
        Reader { draft: Draft::default(), labels: Vec::new(), section: Section::Before, first_mode: None };
    for (line, content) in content_lines(text, &['%', '#']) {
        match content.strip_prefix('*') {
            Some(heading) => reader.heading(line, heading),
            None => reader.row(line, content),
        }
        .map_err(|error| error.on_line(line))?;
    }
    reader.close_matrix().map_err(|error| error.on_line(text.lines().count()))?;
    reader.draft.label(reader.labels);
    Ok(reader.draft)
}

impl Reader {
    fn heading(&mut self, line: usize, heading: &str) -> Result<()> {
        self.close_matrix()?;
        let mut words = heading.split_whitespace();
        let name = words.next().unwrap_or("").to_ascii_lowercase();
        self.section = match (name.as_str(), self.section) {
            ("network", Section::Before) => Section::Before,
            ("description", section) => section,
            ("vertices", Section::Before) => {
                self.draft = Draft::numbered(1, required(words.next(), line, "the number of vertices")?)?;
                self.labels = vec![None; self.draft.names.len()];
                let first_mode = words.next().and_then(|word| word.parse().ok());
                self.first_mode = first_mode.filter(|count| (1..self.labels.len()).contains(count));
                Section::Vertices
            }
            (_, Section::Before) => return Err(Error::new("a Pajek file must start with `*Vertices N`")),
            ("partition" | "vector" | "permutation" | "cluster", _) | ("vertices", Section::Extras) => {
                Section::Extras
            }
            ("network" | "vertices", _) => {
                return Err(Error::new("a second network starts here; keep one to a file"));
            }
            ("edges" | "arcs", _) => Section::Pairs { directed: name == "arcs" },
            ("edgeslist" | "arcslist", _) => Section::Lists { directed: name == "arcslist" },
            ("matrix", _) => Section::Matrix(0),
            _ => return Err(Error::new(format!("unknown section {}; use *Edges or *Arcs", quoted(heading)))),
        };
        Ok(())
    }

    fn matrix_rows(&self) -> usize {
        self.first_mode.unwrap_or(self.labels.len())
    }

    fn matrix_columns(&self) -> Range<usize> {
        self.first_mode.unwrap_or(0)..self.labels.len()
    }

    fn close_matrix(&self) -> Result<()> {
        match (self.section, self.matrix_rows() * self.matrix_columns().len()) {
            (Section::Matrix(found), wanted) if found != wanted => {
                Err(Error::miscount(0, "entries", wanted, found))
            }
            _ => Ok(()),
        }
    }

    fn row(&mut self, line: usize, content: &str) -> Result<()> {
        let nodes = self.labels.len();
        // A link may start with the number of its relation, as in `2: 1 4`.
        let mut words = content.split_whitespace().peekable();
        words.next_if(|word| word.ends_with(':') && matches!(self.section, Section::Pairs { .. }));
        match self.section {
            Section::Before => Err(Error::new("a Pajek file must start with `*Vertices N`")),
            Section::Extras => Ok(()),
            Section::Vertices => {
                let node = one_based(words.next(), line, nodes)?;
                let rest = content.trim_start_matches(|c: char| !c.is_whitespace()).trim_start();
                let label = match rest.strip_prefix('"') {
                    Some(inside) => Some(
                        inside
                            .split_once('"')
                            .ok_or_else(|| Error::new("a label's quote is never closed; close it"))?
                            .0,
                    ),
                    None => words.next(),
                };
                self.labels[node] = label.map(str::to_owned);
                Ok(())
            }
            Section::Pairs { directed } => {
                let ends = (one_based(words.next(), line, nodes)?, one_based(words.next(), line, nodes)?);
                let weight = words.next().and_then(|word| self.draft.weight(word));
                self.draft.push(line, ends, Way::of(directed), weight)
            }
            Section::Lists { directed } => {
                let from = one_based(words.next(), line, nodes)?;
                words.try_for_each(|to| {
                    self.draft.push(line, (from, one_based(Some(to), line, nodes)?), Way::of(directed), None)
                })
            }
            Section::Matrix(first) => {
                words.zip(first..).try_for_each(|(word, place)| self.entry(line, word, place))
            }
        }
    }

    fn entry(&mut self, line: usize, word: &str, place: usize) -> Result<()> {
        let (rows, columns) = (self.matrix_rows(), self.matrix_columns());
        let width = columns.len();
        let weight = self.draft.weight(word).filter(|_| place < rows * width).ok_or_else(|| {
            Error::new(format!("{} is no entry of a {rows} by {width} matrix; correct the row", quoted(word)))
        })?;
        self.section = Section::Matrix(place + 1);
        if weight.value == 0.0 {
            return Ok(());
        }
        let ends = (place / width, columns.start + place % width);
        self.draft.push(line, ends, Way::of(self.first_mode.is_none()), Some(weight))
    }
}
