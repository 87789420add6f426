//! From a file's bytes, through its packing and its syntax, to its content.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use super::beside::Beside;
use super::content::{self, Content, Part};
use super::selection::Selection;
use super::{
    dimacs, dot, gexf, gml, graph6, graphml, konect, matpower, matrix_market, metis, nested, pajek, sniff,
};
use crate::error::quoted;
use crate::options::Request;
use crate::packing::{self, Packing};
use crate::syntax::literal::{self, Document, Opening};
use crate::syntax::npy::Npy;
use crate::syntax::value::Value;
use crate::syntax::zip::{Archive, is_zip};
use crate::syntax::{console, delimited, links, markdown, mat, npy, npz, workbook, yaml};
use crate::{Error, Format, Mention, Message, Result, limits, text};

pub(super) struct Opener<'a> {
    pub(super) request: Request<'a>,
    pub(super) notes: Vec<Message>,
    /// Whether the file says that its numbers are in single precision.
    pub(super) single: bool,
    pub(super) beside: Beside,
    select: Selection<'a>,
    /// What has been opened, outermost first.
    layers: Vec<String>,
}

impl<'a> Opener<'a> {
    pub(super) fn new(request: Request<'a>) -> Self {
        Self {
            request,
            notes: Vec::new(),
            single: false,
            beside: Beside::default(),
            select: Selection::new(request),
            layers: Vec::new(),
        }
    }

    /// Such as `a matrix, from JSON in gzip`.
    pub(super) fn read_as(&self, reading: &str) -> String {
        let layers = self.layers.iter().rev().cloned().collect::<Vec<_>>().join(" in ");
        if reading.is_empty() { layers } else { format!("{reading}, from {layers}") }
    }

    pub(super) fn file(&mut self, bytes: &[u8], path: &Path) -> Result<Content> {
        let (mut bytes, mut name, mut unpacked) = (Cow::Borrowed(bytes), path.to_owned(), 0);
        let content = loop {
            limits::check_nesting(self.layers.len())?;
            limits::check_size(unpacked)?;
            // The innermost layer has its own limit. Those round it share one.
            unpacked += if self.layers.is_empty() { 0 } else { bytes.len() as u64 };
            if let Some(packing) = Packing::of(&bytes) {
                self.layers.push(packing.name().into());
                bytes = packing.unpack(&bytes, limits::BYTES as u64)?.into();
                name = sniff::unpacked_name(&name);
            } else if is_zip(&bytes) {
                let mut archive = Archive::open(&bytes)?;
                match self.archive(&mut archive)? {
                    Some(content) => break content,
                    None => (name, bytes) = self.member(&mut archive)?,
                }
            } else {
                break self.plain(&bytes, &name)?;
            }
        };
        self.select.check_used(&self.layers[self.layers.len() - 1]).map(|()| content)
    }

    fn opened(&mut self, format: Format) {
        self.layers.push(format.words().into());
    }

    fn choose(&mut self, mut parts: Vec<Part>, candidates: &[usize], noun: &str) -> Result<Content> {
        let names: Vec<_> = parts.iter().map(|part| part.0.as_str()).collect();
        let mut place = self.select.pick(&names, candidates, noun)?;
        let mut layer = format!("the {noun} {}", quoted(names[place]));
        if let (Some(network), Ok(weights)) = (self.request.network, &parts[place].1)
            && let Some((links, reading)) = content::links_beside(&parts, place, network.edge_count())?
        {
            self.beside.choose(weights);
            layer += &format!(" beside {}", quoted(names[links]));
            (place, self.request.reading) = (links, Some(reading));
        }
        self.layers.push(layer);
        parts.swap_remove(place).1
    }

    fn choose_any(&mut self, parts: Vec<Part>, noun: &str) -> Result<Content> {
        self.beside = Beside::of_parts(&parts);
        let candidates = content::candidates(&parts, self.request);
        self.choose(parts, &candidates, noun)
    }

    /// The content of an archive that is a format of its own.
    fn archive(&mut self, archive: &mut Archive) -> Result<Option<Content>> {
        let names = archive.names();
        if workbook::is_workbook(archive) {
            self.opened(Format::Xlsx);
            let sheets = workbook::sheets(archive, self.request.options.skip)?
                .into_iter()
                .map(|(name, table)| (name, table.map(Content::Table)));
            self.choose_any(sheets.collect(), "sheet").map(Some)
        } else if npz::is_sparse(archive) {
            self.layers.push("a SciPy sparse matrix".into());
            npz::sparse(archive).map(Content::Array).map(Some)
        } else if !names.is_empty() && names.iter().all(|name| name.ends_with(".npy")) {
            self.opened(Format::Npz);
            self.choose_any(arrays(archive)?, "array").map(Some)
        } else {
            packing::refuse_foreign_zip(&names).map(|()| None)
        }
    }

    fn member(&mut self, archive: &mut Archive) -> Result<(PathBuf, Cow<'static, [u8]>)> {
        let names = archive.names();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let is_prose = |name: &str| {
            let name = name.rsplit('/').next().unwrap_or(name).to_lowercase();
            ["readme", "license", "licence"].iter().any(|start| name.starts_with(start))
        };
        let candidates: Vec<_> = (0..names.len()).filter(|&place| !is_prose(names[place])).collect();
        let name = names[self.select.pick(&names, &candidates, "file")?];
        self.layers.push(format!("the file {} of a zip archive", quoted(name)));
        Ok((name.into(), archive.read(name)?.into()))
    }

    fn plain(&mut self, bytes: &[u8], path: &Path) -> Result<Content> {
        let format = self.request.options.format;
        if format == Some(Format::Npy) || bytes.starts_with(npy::MAGIC) {
            self.opened(Format::Npy);
            return Npy::parse(bytes).and_then(|file| of_npy(&file));
        }
        if mat::is_mat(bytes) {
            self.opened(Format::Mat);
            let variables = mat::variables(bytes)?;
            if variables.is_empty() {
                return Err(Error::new(
                    "no variable is a real matrix; for a graph object G, save `adjacency(G)`",
                ));
            }
            if let Some(case) = matpower::of_variables(&variables).filter(|_| self.select.wanted.is_none()) {
                self.opened(Format::Matpower);
                return case.map(Content::Graph);
            }
            let variables = variables.into_iter().map(|(name, array)| (name, array.map(Content::Array)));
            return self.choose_any(variables.collect(), "variable");
        }
        let text = text::decode(bytes, self.request.options.encoding.as_deref(), &mut self.notes)?;
        let text = text::without_first(&text, self.request.options.skip);
        let text = markdown::unfence(&text).map_or(text, Cow::Owned);
        // DOT escapes its quotes, which would hide where a name ends.
        let unblocked = text::without_blocks(&text).filter(|_| sniff::signature(&text) != Some(Format::Dot));
        let text = unblocked.map_or(text, Cow::Owned);
        let format = format.or(self.request.options.separator.and(Some(Format::Csv)));
        let format = format.unwrap_or_else(|| sniff::format(&text, path, &mut self.notes));
        self.text(&text, format).map_err(|error| {
            // An extension may be wrong, and then the text may still be a table.
            let is_misnamed = format != Format::Csv
                && error.line().is_none_or(|line| line == 1)
                && sniff::signature(&text).is_none();
            error.offering(is_misnamed.then_some(Mention::Format(Format::Csv)))
        })
    }

    fn text(&mut self, text: &str, format: Format) -> Result<Content> {
        let read = match format {
            Format::MatrixMarket => {
                self.opened(format);
                return matrix_market::read(text);
            }
            Format::Gml => gml::read,
            Format::GraphMl => graphml::read,
            Format::Gexf => gexf::read,
            Format::Dot => dot::read,
            Format::Pajek => pajek::read,
            Format::Dimacs => dimacs::read,
            Format::Metis => metis::read,
            Format::Konect => konect::read,
            Format::Matpower => matpower::read,
            Format::Graph6 | Format::Sparse6 => graph6::read,
            Format::Json => return self.literal(&literal::parse(text)?),
            Format::Yaml => return self.yaml(text),
            Format::Mat | Format::Npz | Format::Xlsx => {
                let cause = format!("this is text, and not {}", format.words());
                return Err(Error::new(cause).advise("drop {}", [Mention::Option("format")]));
            }
            _ => {
                self.request.reading = Some(format).filter(|format| format.is_reading());
                return match self.request.options.separator {
                    Some(_) => self.delimited(text),
                    None => self.unnamed(text),
                };
            }
        };
        self.opened(format);
        read(text).map(Content::Graph)
    }

    /// Text that no signature or extension names. Each syntax takes it only if it explains every line.
    fn unnamed(&mut self, text: &str) -> Result<Content> {
        if let Some(array) = console::sparse(text)? {
            self.layers.push("a printed sparse matrix".into());
            return Ok(Content::Array(array));
        }
        match literal::opening(text) {
            Opening::Sure => return self.literal(&literal::parse(text)?),
            Opening::Possible if let Ok(document) = literal::parse(text) => return self.literal(&document),
            _ => {}
        }
        let (words, table) = if let Some(table) = console::dense(text)? {
            ("a console's print", table)
        } else if let Some(table) = markdown::table(text)? {
            ("a Markdown table", table)
        } else if let Some(table) = links::table(text)? {
            ("lines with arrows or colons", table)
        } else if yaml::begins(text) {
            return self.yaml(text);
        } else {
            return self.delimited(text);
        };
        self.layers.push(words.into());
        Ok(Content::Table(table))
    }

    fn delimited(&mut self, text: &str) -> Result<Content> {
        self.opened(Format::Csv);
        let given = self.request.options.separator;
        if given.is_some_and(|mark| matches!(mark, '"' | '\n' | '\r')) {
            return Err(Error::new("a quote or a line end cannot be the separator; give another"));
        }
        delimited::split(text, given, self.request.tabs, &mut self.notes).map(Content::Table)
    }

    fn literal(&mut self, document: &Document) -> Result<Content> {
        self.layers.push(if document.json { Format::Json.words() } else { "a literal in code" }.into());
        self.single = document.single;
        self.value(&document.root)
    }

    fn yaml(&mut self, text: &str) -> Result<Content> {
        self.opened(Format::Yaml);
        self.value(&yaml::parse(text)?)
    }

    fn value(&mut self, root: &Value) -> Result<Content> {
        self.beside = Beside::of(root, self.request.purpose, self.select.wanted.is_some());
        if self.select.wanted.is_none()
            && let Some(content) = nested::content(root, self.request)
        {
            return content;
        }
        let parts = nested::parts(root, self.request, self.select.wanted)?;
        let candidates = nested::candidates(&parts, self.request);
        self.choose(parts, &candidates, "key")
    }
}

fn of_npy(file: &Npy) -> Result<Content> {
    if file.numbers().is_ok() { file.array().map(Content::Array) } else { file.table().map(Content::Table) }
}

/// The arrays that `numpy.savez` packs, by their names. One may be faulty, and others not.
fn arrays(archive: &mut Archive) -> Result<Vec<Part>> {
    let (mut arrays, mut entries) = (Vec::new(), 0);
    for name in archive.names() {
        // Scalars, objects, lists of names and stacks of matrices are saved beside a graph, and are none.
        if let Some(file) = Npy::parse(&archive.read(&name)?)
            .ok()
            .filter(|file| file.shape.len() == 2 || (file.shape.len() == 1 && !file.is_text()))
        {
            let content = of_npy(&file);
            entries += if let Ok(Content::Array(array)) = &content { array.entries.len() } else { 0 };
            limits::check(entries as u128, limits::EDGES, "entries")?;
            arrays.push((name.trim_end_matches(".npy").into(), content));
        }
    }
    Ok(arrays)
}
