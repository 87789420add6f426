//! The file formats, and their names.

use std::path::Path;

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
    /// JSON. Written in node-link form.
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
    /// A row for each node and a column for each edge. Not written.
    Incidence,
    /// Row i lists the neighbours of node i. Not written.
    Neighbours,
    /// A row of sources above a row of targets. Not written.
    EdgeIndex,
    /// A MATLAB `.mat` file.
    Mat,
    /// NumPy's archive of arrays, or SciPy's sparse matrix. Not written.
    Npz,
    /// An Excel workbook. Not written.
    Xlsx,
    /// YAML. Not written.
    Yaml,
    /// Gephi's GEXF. Not written.
    Gexf,
    /// A METIS graph. Not written.
    Metis,
    /// A KONECT network. Not written.
    Konect,
    /// A MATPOWER case. Not written.
    Matpower,
}

/// Each format's name, its extensions, and what it is called in a sentence.
const NAMES: [(Format, &str, &[&str], &str); 25] = [
    (Format::EdgeList, "edgelist", &["edgelist", "edges", "el", "txt"], "a list of edges"),
    (Format::Csv, "csv", &["csv"], "a text table"),
    (Format::Matrix, "matrix", &["matrix"], "a matrix"),
    (Format::AdjacencyList, "adjlist", &["adjlist"], "nodes with their neighbours"),
    (Format::Neighbours, "neighbours", &["neighbors"], "neighbour lists in node order"),
    (Format::Incidence, "incidence", &[], "an incidence matrix"),
    (Format::EdgeIndex, "edge-index", &[], "a row of sources and a row of targets"),
    (Format::MatrixMarket, "mtx", &["mtx", "mm"], "Matrix Market"),
    (Format::Npy, "npy", &["npy"], "a NumPy array"),
    (Format::Npz, "npz", &["npz"], "a NumPy archive"),
    (Format::Mat, "mat", &["mat"], "a MATLAB file"),
    (Format::Xlsx, "xlsx", &["xlsx"], "a workbook"),
    (Format::Json, "json", &["json"], "JSON"),
    (Format::Yaml, "yaml", &["yaml", "yml"], "YAML"),
    (Format::Gml, "gml", &["gml"], "GML"),
    (Format::GraphMl, "graphml", &["graphml"], "GraphML"),
    (Format::Gexf, "gexf", &["gexf"], "GEXF"),
    (Format::Dot, "dot", &["dot", "gv"], "DOT"),
    (Format::Pajek, "pajek", &["net", "paj"], "Pajek"),
    (Format::Dimacs, "dimacs", &["dimacs", "col", "clq", "gr"], "DIMACS"),
    (Format::Metis, "metis", &["metis"], "METIS"),
    (Format::Konect, "konect", &[], "KONECT"),
    (Format::Matpower, "matpower", &[], "a MATPOWER case"),
    (Format::Graph6, "graph6", &["g6"], "graph6"),
    (Format::Sparse6, "sparse6", &["s6"], "sparse6"),
];

impl Format {
    pub(crate) fn name(self) -> &'static str {
        NAMES.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    pub(crate) fn words(self) -> &'static str {
        NAMES.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.3)
    }

    /// Whether it says what rows mean, in whichever syntax they come.
    pub(crate) fn is_reading(self) -> bool {
        use Format::{AdjacencyList, EdgeIndex, EdgeList, Incidence, Matrix, Neighbours};
        matches!(self, EdgeList | Matrix | AdjacencyList | Neighbours | Incidence | EdgeIndex)
    }

    /// The format that a path's extension names, in any case.
    pub fn from_extension(path: &Path) -> Option<Self> {
        Self::named(path.extension()?.to_str()?)
    }

    /// By its name or any of its extensions.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let lower = name.to_ascii_lowercase();
        let found =
            NAMES.iter().find(|(_, name, extensions, _)| *name == lower || extensions.contains(&&*lower));
        found.map(|entry| entry.0)
    }

    pub(crate) fn names() -> String {
        NAMES.map(|entry| entry.1).join(", ")
    }
}
