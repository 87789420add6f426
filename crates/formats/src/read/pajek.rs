//! Pajek's `.net`: vertices, then edges and arcs as pairs, lists or a matrix.

use super::number::{number, one_based, required};
use super::text::content_lines;
use crate::error::quoted;
use crate::{Draft, Error, Result};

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
}

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut reader = Reader { draft: Draft::default(), labels: Vec::new(), section: Section::Before };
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
            ("vertices", Section::Before) => {
                self.draft = Draft::numbered(1, required(words.next(), line, "the number of vertices")?)?;
                self.labels = vec![None; self.draft.names.len()];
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

    fn close_matrix(&self) -> Result<()> {
        match (self.section, self.labels.len().pow(2)) {
            (Section::Matrix(found), wanted) if found != wanted => Err(Error::new(format!(
                "the matrix has {found} entries, not {wanted}; the file may be cut short"
            ))),
            _ => Ok(()),
        }
    }

    fn row(&mut self, line: usize, content: &str) -> Result<()> {
        let nodes = self.labels.len();
        let mut words = content.split_whitespace();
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
                            .ok_or_else(|| Error::new("a label's quote is never closed"))?
                            .0,
                    ),
                    None => words.next(),
                };
                self.labels[node] = label.map(str::to_owned);
                Ok(())
            }
            Section::Pairs { directed } => {
                let ends = (one_based(words.next(), line, nodes)?, one_based(words.next(), line, nodes)?);
                let weight = words.next().and_then(|word| self.draft.digits.read(word));
                self.draft.push(line, ends, directed, weight)
            }
            Section::Lists { directed } => {
                let from = one_based(words.next(), line, nodes)?;
                words.try_for_each(|to| {
                    self.draft.push(line, (from, one_based(Some(to), line, nodes)?), directed, None)
                })
            }
            Section::Matrix(first) => {
                words.zip(first..).try_for_each(|(word, place)| self.entry(line, word, place))
            }
        }
    }

    fn entry(&mut self, line: usize, word: &str, place: usize) -> Result<()> {
        let nodes = self.labels.len();
        let value = number(word).filter(|_| place < nodes * nodes);
        let value = value.ok_or_else(|| {
            Error::new(format!("{} is no entry of a {nodes} by {nodes} matrix", quoted(word)))
        })?;
        self.section = Section::Matrix(place + 1);
        if value == 0.0 {
            Ok(())
        } else {
            self.draft.push(line, (place / nodes, place % nodes), true, Some(value))
        }
    }
}
