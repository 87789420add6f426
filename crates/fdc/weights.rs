//! Weights on a network, and where they come from.

use std::path::{Path, PathBuf};

use fdc_graph::weights::Assignment;
use fdc_proof::{Blocks, NegativeEntry, Spectrum};
use serde::ser::{Serialize, SerializeStruct, Serializer};
use sprs::{CsMat, TriMat};

use crate::network::matrix_draft;
use crate::{Error, ErrorKind, Format, Method, Network, Result, memory};

/// Weights with fewer than two decimals were chosen, not rounded.
pub(crate) const COARSEST_ROUNDING: f64 = 0.0051;

/// A weight for each edge of a network. They give W = I − L(w), which is symmetric with rows that sum to 1.
///
/// It serialises as `node_order`, and `weights`: a list of `{u, v, weight}`.
#[derive(Clone, Debug)]
pub struct Weights {
    pub(crate) network: Network,
    pub(crate) values: Vec<f64>,
    /// How far printing may have moved each value. Empty if they were not read from text.
    pub(crate) rounding: Vec<f64>,
    pub(crate) notes: Vec<String>,
}

/// A source of weights for a network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Candidate {
    /// The graph's closed form.
    ClosedForm,
    /// A heuristic, or the optimum by [`solve`](crate::solve) with its default options.
    Method(Method),
    /// A `u v weight` list, a matrix W, or a file that `fdc solve` wrote.
    File(PathBuf),
    /// One weight for each edge, in the order of [`Network::edges`].
    Edges(Vec<f64>),
    /// The matrix W, in node order.
    Matrix(CsMat<f64>),
}

impl Candidate {
    /// `closed-form` or a method's name, or else a path from `folder`. An existing file wins.
    pub fn named(name: impl AsRef<Path>, folder: impl AsRef<Path>) -> Self {
        let name = name.as_ref();
        let path = if name == Path::new("-") { name.to_owned() } else { folder.as_ref().join(name) };
        match Method::ALL.iter().copied().find(|method| name == Path::new(method.name())) {
            _ if path.is_file() => Self::File(path),
            Some(method) => Self::Method(method),
            None if name == Path::new("closed-form") => Self::ClosedForm,
            None => Self::File(path),
        }
    }

    /// The weights. If no W of this network can have them, the error's kind is [`ErrorKind::Infeasible`].
    pub fn weights(&self, network: &Network) -> Result<Weights> {
        let assignment = match self {
            Self::ClosedForm => return crate::formula(network)?.weights(),
            Self::Method(method) => return method.weights(network),
            Self::Edges(values)
                if values.len() == network.edge_count() && values.iter().all(|value| value.is_finite()) =>
            {
                return Ok(Weights::new(network, values.clone()));
            }
            Self::Edges(_) => {
                return Err(Error::input(format!(
                    "give one finite weight for each of the {} edges",
                    network.edge_count()
                )));
            }
            Self::File(path) => read_assignment(path, network)?,
            Self::Matrix(matrix) => feasible(
                matrix_draft(matrix).and_then(|draft| fdc_graph::weights::assign(draft, network.graph())),
                "",
            )?,
        };
        let missing = |edge| {
            format!(
                "edge {} is missing: it has no weight; give it one, if only 0",
                network.describe_edge(edge)
            )
        };
        let values = assignment
            .weights
            .iter()
            .enumerate()
            .map(|(edge, weight)| weight.ok_or_else(|| Error::new(ErrorKind::Infeasible, missing(edge))));
        Ok(Weights {
            network: network.clone(),
            values: values.collect::<Result<_>>()?,
            rounding: assignment.rounding,
            notes: assignment.notes,
        })
    }
}

pub(crate) fn read_assignment(path: &Path, network: &Network) -> Result<Assignment> {
    feasible(
        fdc_graph::weights::read(path, network.graph()),
        &format!("{}: ", fdc_graph::read::text::display(path)),
    )
}

fn feasible(read: fdc_graph::Result<Assignment>, place: &str) -> Result<Assignment> {
    let mut assignment = read.map_err(Error::from_graph)?;
    assignment.notes.iter_mut().for_each(|note| note.insert_str(0, place));
    assignment
        .infeasible
        .take()
        .map_or(Ok(assignment), |cause| Err(Error::new(ErrorKind::Infeasible, format!("{place}{cause}"))))
}

impl Weights {
    pub(crate) fn new(network: &Network, values: Vec<f64>) -> Self {
        Self { network: network.clone(), values, rounding: Vec::new(), notes: Vec::new() }
    }

    /// The network that they belong to.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The weights, in the order of [`Network::edges`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// What was guessed or repaired when they were read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The matrix W, by rows, in node order.
    pub fn matrix(&self) -> CsMat<f64> {
        let graph = self.network.graph();
        let mut entries = TriMat::new((graph.node_count(), graph.node_count()));
        for ((u, v), &weight) in graph.edges().zip(&self.values) {
            entries.add_triplet(u, v, weight);
            entries.add_triplet(v, u, weight);
        }
        graph
            .self_weights(&self.values)
            .into_iter()
            .enumerate()
            .for_each(|(node, weight)| entries.add_triplet(node, node, weight));
        entries.to_csr()
    }

    /// Their SLEM, as computed. [`verify`](crate::verify) proves bounds on it.
    pub fn slem(&self) -> Result<f64> {
        self.spectrum().map(Spectrum::slem)
    }

    /// The weights as a file: a list in CSV, JSON, GraphML or DOT, or the matrix W in Matrix Market or NumPy.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        fdc_graph::write::weights(self.network.graph(), &self.values, format).map_err(Error::from_graph)
    }

    pub(crate) fn blocks(&self) -> Result<Blocks> {
        Blocks::new(self.network.graph(), &self.network.group().generators, &self.values)
            .map_err(Error::from_proof)
    }

    pub(crate) fn spectrum(&self) -> Result<Spectrum> {
        self.blocks()?.spectrum(&memory::fits).map_err(Error::from_proof)
    }

    /// Refuses weights that FMMC forbids. Five times 0.2 is a little over 1, so an excess at a node is
    /// scaled away if rounding explains it and it is `negligible`.
    pub(crate) fn require_stochastic(&mut self, negligible: f64) -> Result<()> {
        let Some(entry) = self.negative_entry() else { return Ok(()) };
        let graph = self.network.graph();
        let arithmetic = |node: usize| (graph.degree(node) + 4) as f64 * f64::EPSILON;
        let printed = |node| {
            let roundings = graph.incident(node).filter_map(|(_, edge)| self.rounding.get(edge));
            roundings.filter(|&&rounding| rounding < COARSEST_ROUNDING).sum::<f64>()
        };
        let own = graph.self_weights(&self.values);
        let explained = |most: f64| {
            self.values.iter().all(|&value| value >= 0.0)
                && (0..own.len()).all(|node| -own[node] <= arithmetic(node) + printed(node).min(most))
        };
        if !explained(negligible) {
            let remark =
                if explained(COARSEST_ROUNDING) { "; if rounding did that, save more digits" } else { "" };
            return Err(Error::new(ErrorKind::Infeasible, entry + remark));
        }
        let scale = |node: usize| ((1.0 - arithmetic(node)) / (1.0 - own[node])).min(1.0);
        self.values
            .iter_mut()
            .zip(graph.edges())
            .for_each(|(value, (u, v))| *value *= scale(u).min(scale(v)));
        let most = -own.iter().copied().fold(-f64::EPSILON, f64::min);
        self.notes.push(format!(
            "rounding overfills a node by {most:.0e}, so the weights there were scaled to fit"
        ));
        Ok(())
    }

    /// Names the first entry of W that FMMC forbids.
    fn negative_entry(&self) -> Option<String> {
        let graph = self.network.graph();
        let entry = match fdc_proof::negative_entry(graph, &self.values)? {
            NegativeEntry::Edge(edge) => {
                format!("entry {} is {}", self.network.describe_edge(edge), self.values[edge])
            }
            NegativeEntry::Node(node) => {
                let own = graph.self_weights(&self.values)[node];
                let value = if own < 0.0 { own.to_string() } else { "just below 0".into() };
                format!("the diagonal entry of node {:?} is {value}", graph.name(node))
            }
        };
        Some(format!("{entry}, and fmmc allows no negative entry"))
    }
}

#[derive(serde::Serialize)]
struct Entry<'a> {
    u: &'a str,
    v: &'a str,
    weight: f64,
}

impl Serialize for Weights {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let graph = self.network.graph();
        let entries = graph.edges().zip(&self.values).map(|((u, v), &weight)| Entry {
            u: graph.name(u),
            v: graph.name(v),
            weight,
        });
        let mut fields = serializer.serialize_struct("Weights", 2)?;
        fields.serialize_field("node_order", &graph.names().collect::<Vec<_>>())?;
        fields.serialize_field("weights", &entries.collect::<Vec<_>>())?;
        fields.end()
    }
}
