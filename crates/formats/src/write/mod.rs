//! Writes graphs and weights. Names stay text, and read back as they were.

mod escape;
mod formats;

use std::path::Path;

pub use escape::markup;
pub use formats::Weighting;
use rustc_hash::FxHashSet;

use crate::error::quoted;
pub use crate::packing::gzip;
use crate::read::{self, ReadOptions};
pub use crate::syntax::quoting::cell;
use crate::{Error, Fault, Format, Network, Result, limits};

/// The graph, in a format that is read back as the same graph.
pub fn graph(network: &Network, format: Format) -> Result<Vec<u8>> {
    let bytes = encode(network, None, format)?;
    // These formats leave room for guesses, so the proof that they suit this graph is to read it back.
    if matches!(format, Format::Csv | Format::EdgeList | Format::AdjacencyList | Format::Pajek) {
        let options = ReadOptions {
            format: Some(format).filter(|_| format != Format::EdgeList),
            ..ReadOptions::default()
        };
        let again = read::network_from_bytes(&bytes, Path::new(""), &options);
        if !again.is_ok_and(|again| named_edges(&again.network) == named_edges(network)) {
            return Err(Error::new(
                "with these node names the file would not read back as this graph; use .json or .graphml",
            ));
        }
    }
    Ok(bytes)
}

/// The formats that hold weights.
pub const WEIGHT_FORMATS: [Format; 7] =
    [Format::Csv, Format::Json, Format::MatrixMarket, Format::Npy, Format::Mat, Format::GraphMl, Format::Dot];

/// The weights: as a list of edges, or as the matrix W or L in Matrix Market, NumPy and MATLAB.
pub fn weights(network: &Network, weights: Weighting, format: Format) -> Result<Vec<u8>> {
    if !WEIGHT_FORMATS.contains(&format) {
        return Err(Error::new(
            "weights are written as CSV, JSON, Matrix Market, NumPy, MATLAB, GraphML or DOT",
        ));
    }
    encode(network, Some(weights), format)
}

/// Fails if a format cannot hold so many nodes, or one of their names.
pub fn check_names<'a>(mut names: impl ExactSizeIterator<Item = &'a str>, format: Format) -> Result<()> {
    let (entry_bytes, forbidden): (u128, fn(char) -> bool) = match format {
        Format::Npy | Format::Mat => (8, |_| false),
        Format::Matrix | Format::Graph6 => (2, |_| false),
        Format::GraphMl => (0, |c| (c < ' ' && !"\t\n\r".contains(c)) || c == '\u{fffe}' || c == '\u{ffff}'),
        // Reading turns a carriage return into a line end, and drops a byte-order mark.
        Format::Csv | Format::Dot => (0, |c| matches!(c, '\0' | '\r' | '\u{feff}')),
        _ => (0, |_| false),
    };
    if entry_bytes * (names.len() as u128).pow(2) >= limits::BYTES as u128 {
        let cause = format!(
            "a dense matrix of {} nodes is past the limit of {} MiB; use .mtx",
            names.len(),
            limits::BYTES >> 20
        );
        return Err(Error::of(Fault::Limit, cause));
    }
    match names.find(|name| name.contains(forbidden)) {
        Some(name) => {
            Err(Error::new(format!("this format cannot hold the name {}; use .json", quoted(name))))
        }
        None => Ok(()),
    }
}

fn named_edges(network: &Network) -> FxHashSet<(&str, &str)> {
    network
        .edges()
        .map(|(u, v)| (network.name(u), network.name(v)))
        .map(|(u, v)| (u.min(v), u.max(v)))
        .collect()
}

fn encode(network: &Network, weights: Option<Weighting>, format: Format) -> Result<Vec<u8>> {
    check_names(network.names(), format)?;
    formats::encode(network, weights, format).map_err(|error| match error.kind() {
        std::io::ErrorKind::Unsupported => {
            Error::new(format!("{} is read, but not written; use .json, .graphml or .csv", format.words()))
        }
        kind => Error::of(Fault::Io(kind), error.to_string()),
    })
}
