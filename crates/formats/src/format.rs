//! The file formats, and their names.

use std::path::Path;
use std::str::FromStr;

use crate::Error;
use crate::error::quoted;

/// A file format for graphs or weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// One edge a line, with any usual separator. Written with spaces.
    EdgeList,
    /// Any table: an edge list or a matrix, as its content decides. Written as an edge list.
    Csv,
    /// A square table of numbers, with or without labels.
    Matrix,
    /// One node a line, followed by its neighbours.
    AdjacencyList,
    /// Matrix Market.
    MatrixMarket,
    /// A NumPy `.npy` array.
    Npy,
    /// The Graph Modelling Language.
    Gml,
    /// GraphML.
    GraphMl,
    /// Node-link JSON.
    Json,
    /// Graphviz DOT.
    Dot,
    /// Pajek.
    Pajek,
    /// DIMACS.
    Dimacs,
    /// graph6.
    Graph6,
    /// sparse6.
    Sparse6,
}

/// Each format's name and its extensions.
const NAMES: [(Format, &str, &[&str]); 14] = [
    (Format::EdgeList, "edgelist", &["edgelist", "edges", "el", "txt"]),
    (Format::Csv, "csv", &["csv"]),
    (Format::Matrix, "matrix", &["matrix"]),
    (Format::AdjacencyList, "adjlist", &["adjlist"]),
    (Format::MatrixMarket, "mtx", &["mtx", "mm"]),
    (Format::Npy, "npy", &["npy"]),
    (Format::Gml, "gml", &["gml"]),
    (Format::GraphMl, "graphml", &["graphml"]),
    (Format::Json, "json", &["json"]),
    (Format::Dot, "dot", &["dot", "gv"]),
    (Format::Pajek, "pajek", &["net", "paj"]),
    (Format::Dimacs, "dimacs", &["dimacs", "col", "clq", "gr"]),
    (Format::Graph6, "graph6", &["g6"]),
    (Format::Sparse6, "sparse6", &["s6"]),
];

impl Format {
    /// The format that a path's extension names, in any case.
    pub fn from_extension(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Takes a format's name or any of its extensions.
    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let found =
            NAMES.iter().find(|(_, name, extensions)| *name == lower || extensions.contains(&&*lower));
        found.map(|entry| entry.0).ok_or_else(|| {
            let names = NAMES.map(|entry| entry.1).join(", ");
            Error::new(format!("unknown format {}; use one of {names}", quoted(name)))
        })
    }
}
