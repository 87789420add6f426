//! A graph that may be in several parts, for [`design`](crate::design) to join.

use std::fmt::Display;
use std::path::Path;

use fdc_formats::{Cleaned, Front, Parts, Way};
use sprs::CsMat;

use super::{listed_draft, matrix_draft, paired_draft};
use crate::{Error, Masses, Network, ReadOptions, Result};

/// A [`Network`] that need not be connected. Clones share their data.
#[derive(Clone, Debug)]
pub struct Topology {
    /// It has the nodes and the edges, and then some made-up edges that join the parts.
    pub(crate) joined: Network,
    /// The number of those, which is one less than the number of parts.
    pub(crate) joins: usize,
}

impl From<&Network> for Topology {
    fn from(network: &Network) -> Self {
        Self { joined: network.clone(), joins: 0 }
    }
}

impl From<&Topology> for Topology {
    fn from(topology: &Topology) -> Self {
        topology.clone()
    }
}

impl Topology {
    fn new(cleaned: Cleaned) -> Self {
        Self { joins: cleaned.joins, joined: Network::share(cleaned, None) }
    }

    fn finish(draft: fdc_formats::Result<fdc_formats::Draft>) -> Result<Self> {
        draft.and_then(|draft| draft.finish(Parts::Join)).map(Self::new).map_err(Error::from_graph)
    }

    /// It reads as [`Network::read`] does.
    pub fn read(source: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        match Network::of_spec(source.as_ref(), options)? {
            Some(network) => Ok(Self::from(&network)),
            None => Network::read_file(source.as_ref(), options, Parts::Join).map(Self::new),
        }
    }

    /// It takes what [`Network::from_edges`] does.
    pub fn from_edges<N: Display>(edges: impl IntoIterator<Item = (N, N)>) -> Result<Self> {
        Self::finish(paired_draft(edges))
    }

    /// It takes what [`Network::from_nodes`] does.
    pub fn from_nodes<N: Display>(
        names: impl IntoIterator<Item = N>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        Self::finish(listed_draft(names, edges, Way::Both))
    }

    /// It takes what [`Network::from_matrix`] does.
    pub fn from_matrix(matrix: &CsMat<f64>) -> Result<Self> {
        Self::finish(matrix_draft(matrix))
    }

    /// The same graph with these masses. Degrees are those of the graph as it is here, and a lone node's counts as 1.
    pub fn with_masses(&self, masses: &Masses) -> Result<Self> {
        let graph = self.joined.graph();
        let degree = |node| graph.incident(node).filter(|&(_, edge)| edge < self.edge_count()).count().max(1);
        let joined = match masses {
            Masses::Degree if self.joins > 0 => {
                let degrees = (0..graph.node_count()).map(|node| degree(node) as f64);
                self.joined.with_masses(&Masses::Nodes(degrees.collect()))
            }
            _ => self.joined.with_masses(masses),
        };
        Ok(Self { joined: joined?, ..*self })
    }

    /// It as a network, if it is connected.
    pub fn network(&self) -> Option<&Network> {
        (self.joins == 0).then_some(&self.joined)
    }

    /// The nodes' names, in node order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.joined.names()
    }

    /// Each edge's ends, as places in the node order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.joined.edges().take(self.edge_count())
    }

    /// What was guessed or dropped when it was made, with the options that the notes name as that front spells them.
    pub fn notes_for(&self, front: Front) -> Vec<String> {
        self.joined.notes_for(front)
    }

    /// The format of its file and the reading that was taken, in words. Empty if it was made in code.
    pub fn read_as(&self) -> &str {
        self.joined.read_as()
    }

    /// The number of pairs of nodes that are not edges.
    pub(crate) fn absent_pairs(&self) -> usize {
        let nodes = self.joined.node_count();
        nodes * (nodes - 1) / 2 - self.edge_count()
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.joined.edge_count() - self.joins
    }
}
