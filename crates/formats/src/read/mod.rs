//! Reads graphs and weights from files.
//!
//! Every reader turns text into a [`Draft`]. None of them cleans it: that is done once, by the draft.

mod dimacs;
mod dot;
mod gml;
mod graph6;
mod graphml;
mod json;
mod matrix_market;
mod npy;
pub(crate) mod number;
mod pajek;
mod scanner;
mod sniff;
mod table;
pub mod text;

use std::path::{Path, PathBuf};

pub use graph6::looks_like_graph6;

use crate::{Draft, Error, Format, Network, Result};

/// Settles what a file leaves open. The default lets its content decide.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The file's format.
    pub format: Option<Format>,
    /// Keeps the largest component of a disconnected graph, where the default is to refuse it.
    pub largest_component: bool,
    /// The file holds node positions, and nodes at most this far apart are linked.
    pub radius: Option<f64>,
    /// Whether a table's first row is a header, or a line of counts, and not data.
    pub header: Option<bool>,
    /// A table's columns, from 0, that hold the two ends of an edge, or the coordinates of a node.
    pub columns: Option<Vec<usize>>,
    /// The text's encoding, such as `windows-1250`, where no byte-order mark gives it.
    pub encoding: Option<String>,
    /// The folder that relative paths start from. Empty for the current one.
    pub folder: PathBuf,
}

/// What a file is read for. It settles some doubts about a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Graph,
    Weights,
}

/// Reads a network and its notes from a file, or from standard input for `-`.
pub fn network(path: &Path, options: &ReadOptions) -> Result<(Network, Vec<String>)> {
    let read =
        || draft(text::load(path)?, path, options, Purpose::Graph)?.finish(Some(options.largest_component));
    read().map_err(|error| error.in_file(text::display(path)))
}

/// Reads a network and its notes from a file's content. `path` only lends its extension.
pub fn network_from_bytes(
    bytes: Vec<u8>,
    path: &Path,
    options: &ReadOptions,
) -> Result<(Network, Vec<String>)> {
    draft(bytes, path, options, Purpose::Graph)?.finish(Some(options.largest_component))
}

pub(crate) fn draft(bytes: Vec<u8>, path: &Path, options: &ReadOptions, purpose: Purpose) -> Result<Draft> {
    let bytes = text::unpack(bytes)?;
    if options.format == Some(Format::Npy) || bytes.starts_with(npy::MAGIC) {
        return npy::read(&bytes, options, purpose);
    }
    let mut notes = Vec::new();
    let text = text::decode(bytes, options.encoding.as_deref(), &mut notes)?;
    let format = options.format.unwrap_or_else(|| sniff::format(&text, path, &mut notes));
    let tabular = matches!(format, Format::Csv | Format::EdgeList | Format::Matrix | Format::AdjacencyList);
    if options.radius.is_some() && !tabular {
        return Err(Error::new(
            "--radius needs a table of node positions, and this file lists edges; drop it",
        ));
    }
    let mut draft = match format {
        Format::MatrixMarket => matrix_market::read(&text),
        Format::Gml => gml::read(&text),
        Format::GraphMl => graphml::read(&text),
        Format::Json => json::read(&text),
        Format::Dot => dot::read(&text),
        Format::Pajek => pajek::read(&text),
        Format::Dimacs => dimacs::read(&text),
        Format::Graph6 | Format::Sparse6 => graph6::read(&text),
        _ => table::read(&text, format, options, purpose),
    }?;
    draft.notes.splice(0..0, notes);
    Ok(draft)
}
