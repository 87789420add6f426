//! Weights on a network.

use fdc_formats::write::Weighting;
use fdc_proof::{Blocks, Spectrum};
use serde::ser::{Serialize, SerializeStruct, Serializer};
use sprs::{CsMat, TriMat};

use crate::{Error, ErrorKind, Figures, Format, Network, Problem, Result, memory};

/// A weight for each edge of a network. They give W = I − L(w), which is symmetric with rows that sum to 1.
/// With masses, W = I − M⁻¹L(w). Those for connectivity stand for the Laplacian L(w) itself.
///
/// An [infeasible](crate::Status::Infeasible) solution has none. Then the values are empty, a matrix has no entries,
/// and a method that can fail does so.
///
/// It serialises as `node_order`, any `masses`, and `weights`: a list of `{u, v, weight}`.
#[derive(Clone, Debug)]
pub struct Weights {
    pub(crate) network: Network,
    pub(crate) values: Vec<f64>,
    /// Each weight with all of its digits. It is empty unless they were solved to many.
    pub(crate) written: Vec<String>,
    pub(crate) notes: Vec<String>,
    pub(crate) is_laplacian: bool,
}

impl Weights {
    pub(crate) fn new(network: &Network, values: Vec<f64>) -> Self {
        Self { network: network.clone(), values, written: Vec::new(), notes: Vec::new(), is_laplacian: false }
    }

    /// The same weights, as those of this problem.
    pub(crate) fn of(self, problem: Problem) -> Self {
        Self { is_laplacian: !problem.has_slem(), ..self }
    }

    pub(crate) fn constant(network: &Network, weight: f64) -> Self {
        Self::new(network, vec![weight; network.edge_count()])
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

    /// Whether they are for connectivity, so that their matrix is the Laplacian.
    pub fn is_laplacian(&self) -> bool {
        self.is_laplacian
    }

    /// The matrix W, or under connectivity the Laplacian, by rows, in node order.
    pub fn matrix(&self) -> CsMat<f64> {
        if !self.is_laplacian || self.are_absent() {
            return self.iteration(1.0);
        }
        let graph = self.network.graph();
        let load = |node| graph.incident(node).map(|(_, edge)| self.values[edge]).sum();
        self.assemble(|_, weight| -weight, (0..graph.node_count()).map(load))
    }

    /// The matrix I − `step`·M⁻¹L(w), which is W for a step of 1.
    pub fn iteration(&self, step: f64) -> CsMat<f64> {
        if self.are_absent() {
            return CsMat::zero((self.network.node_count(), self.network.node_count()));
        }
        let (graph, scaled) =
            (self.network.graph(), Vec::from_iter(self.values.iter().map(|weight| step * weight)));
        self.assemble(|row, weight| step * weight / graph.mass(row), graph.self_weights(&scaled).into_iter())
    }

    /// `entry` gives what an edge's weight puts into a row.
    fn assemble(&self, entry: impl Fn(usize, f64) -> f64, diagonal: impl Iterator<Item = f64>) -> CsMat<f64> {
        let mut entries = TriMat::new((self.network.node_count(), self.network.node_count()));
        for ((u, v), &weight) in self.network.edges().zip(&self.values) {
            entries.add_triplet(u, v, entry(u, weight));
            entries.add_triplet(v, u, entry(v, weight));
        }
        diagonal.enumerate().for_each(|(node, own)| entries.add_triplet(node, node, own));
        entries.to_csr()
    }

    /// Their SLEM, as computed. [`verify`](crate::verify) proves bounds on it.
    pub fn slem(&self) -> Result<f64> {
        self.spectrum().map(Spectrum::slem)
    }

    /// Their other figures.
    pub fn figures(&self) -> Result<Figures> {
        Ok(Figures::of(self, self.spectrum()?))
    }

    /// The weights as a file: a list in CSV, JSON, GraphML or DOT, or their [matrix](Self::matrix) in Matrix Market or NumPy.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        self.require()?;
        let written = Some(&self.written[..]).filter(|written| !written.is_empty());
        let weighting = Weighting {
            values: &self.values,
            written,
            masses: self.network.graph().masses(),
            is_laplacian: self.is_laplacian,
        };
        fdc_formats::write::weights(self.network.graph(), weighting, format).map_err(Error::from_graph)
    }

    pub(crate) fn spectrum(&self) -> Result<Spectrum> {
        self.require()?;
        Blocks::new(self.network.graph(), &self.network.group().generators, &self.values)
            .and_then(|blocks| blocks.spectrum(&memory::fits))
            .map_err(Error::from_proof)
    }

    fn are_absent(&self) -> bool {
        self.values.len() < self.network.edge_count()
    }

    fn require(&self) -> Result<()> {
        if self.are_absent() {
            let message = "there are no weights, since the limits conflict; loosen one of them";
            return Err(Error::new(ErrorKind::Infeasible, message));
        }
        Ok(())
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
        let masses = self.network.masses();
        let mut fields = serializer.serialize_struct("Weights", 2 + usize::from(masses.is_some()))?;
        fields.serialize_field("node_order", &graph.names().collect::<Vec<_>>())?;
        masses.iter().try_for_each(|masses| fields.serialize_field("masses", masses))?;
        fields.serialize_field("weights", &entries.collect::<Vec<_>>())?;
        fields.end()
    }
}
