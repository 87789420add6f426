//! The graph that everything else takes.

pub(crate) mod family_file;
pub(crate) mod figures;
pub(crate) mod masses;
pub(crate) mod member;
pub(crate) mod spec;
mod symmetry;
pub(crate) mod topology;
pub(crate) mod weights;

use std::collections::HashMap;
use std::fmt::Display;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use fdc_formats::Figure;
use fdc_formats::{Cleaned, Draft, Front, Message, Parts, Way, limits, read, write};
use fdc_graph::family::{self, EdgeKind, Family};
use fdc_graph::symmetry::Group;
use fdc_problem::Statement;
use fdc_sdp::Formulation;
use member::Membership;
use petgraph::EdgeType;
use petgraph::graph::{Graph, IndexType};
use spec::{in_spec, parse_spec, refuse_radius};
use sprs::CsMat;

use crate::scalar::Scalar;
use crate::solve::conflict;
use crate::{Error, ErrorKind, FamilyFile, Format, Limits, Masses, Problem, ReadOptions, Result};

/// How a spec is read.
pub(crate) const SPEC: &str = "a spec";

/// A simple, connected, undirected graph with named nodes. Clones share their data.
///
/// Direction, repeated links and self-loops are dropped when it is made, each kind with a
/// [note](Self::notes). Its node order is the row order of every matrix.
#[derive(Clone, Debug)]
pub struct Network(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    graph: fdc_graph::Network,
    family: Option<(Family, Vec<EdgeKind>)>,
    membership: Option<Arc<Membership>>,
    notes: Vec<Message>,
    /// These are the same notes, as this library spells them.
    note_texts: Vec<String>,
    read_as: String,
    /// These masses are at the scale at which they were given.
    given_masses: Option<Vec<Figure>>,
    /// Nodes of exactly equal mass share a number. It is empty where all masses are equal.
    classes: Vec<usize>,
    shown: OnceLock<symmetry::Shown>,
    group: OnceLock<Group>,
    thorough_group: OnceLock<Group>,
}

impl Shared {
    fn new(
        Cleaned { network, notes, read_as, .. }: Cleaned,
        family: Option<(Family, Vec<EdgeKind>)>,
    ) -> Self {
        let note_texts = notes.iter().map(Message::to_string).collect();
        Self {
            graph: network,
            family,
            membership: None,
            notes,
            note_texts,
            read_as,
            given_masses: None,
            classes: Vec::new(),
            shown: OnceLock::new(),
            group: OnceLock::new(),
            thorough_group: OnceLock::new(),
        }
    }
}

impl Network {
    fn new(made: fdc_formats::Result<Cleaned>) -> Result<Self> {
        Ok(Self::share(made.map_err(Error::from_graph)?, None))
    }

    fn finish(draft: fdc_formats::Result<Draft>) -> Result<Self> {
        Self::new(draft.and_then(|draft| draft.finish(Parts::Refuse)))
    }

    fn share(cleaned: Cleaned, family: Option<(Family, Vec<EdgeKind>)>) -> Self {
        Self(Arc::new(Shared::new(cleaned, family)))
    }

    /// Takes pairs of node names. Nodes are in numeric order if all are whole numbers, else as they first appear.
    pub fn from_edges<N: Display>(edges: impl IntoIterator<Item = (N, N)>) -> Result<Self> {
        Self::finish(paired_draft(edges))
    }

    /// Takes distinct names, which keep their order, and pairs of places among them.
    pub fn from_nodes<N: Display>(
        names: impl IntoIterator<Item = N>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        Self::finish(listed_draft(names, edges, Way::Both))
    }

    /// Takes a petgraph graph. Each node is named by its index, and keeps it.
    ///
    /// ```
    /// let triangle = fdc::petgraph::graph::UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (2, 0)]);
    /// let solution = fdc::solve(&fdc::Network::from_petgraph(&triangle)?, &Default::default())?;
    /// assert!(solution.upper < 1e-7);
    /// # Ok::<(), fdc::Error>(())
    /// ```
    pub fn from_petgraph<N, E, Ty: EdgeType, Ix: IndexType>(graph: &Graph<N, E, Ty, Ix>) -> Result<Self> {
        let edges = graph.raw_edges().iter().map(|edge| (edge.source().index(), edge.target().index()));
        Self::finish(listed_draft(0..graph.node_count(), edges, Way::of(graph.is_directed())))
    }

    /// Takes a square matrix whose nonzero entries are the links. Nodes are named by their rows, from 0.
    pub fn from_matrix(matrix: &CsMat<f64>) -> Result<Self> {
        Self::finish(matrix_draft(matrix))
    }

    /// Reads a file, standard input for `-`, or a spec such as `star:n=5,m=3` or `FILE.toml:n=5`. An existing file wins.
    pub fn read(source: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        match Self::of_spec(source.as_ref(), options)? {
            Some(network) => Ok(network),
            None => Ok(Self::share(Self::read_file(source.as_ref(), options, Parts::OfferLargest)?, None)),
        }
    }

    /// The graph of a spec or of a family file, unless the source is neither.
    fn of_spec(source: &Path, options: &ReadOptions) -> Result<Option<Self>> {
        match parse_spec(source, options)? {
            Some((family, notes)) => Self::build(family, notes).map(Some),
            None if FamilyFile::named_by(source, options).is_some() => {
                refuse_radius(source, options)?;
                Self::of_only_member(&FamilyFile::read(source, options)?).map(Some)
            }
            None => Ok(None),
        }
    }

    fn read_file(source: &Path, options: &ReadOptions, parts: Parts) -> Result<Cleaned> {
        let path = if source == Path::new("-") { source.into() } else { options.folder.join(source) };
        let read = read::network(&path, options, parts);
        read.map_err(|error| Error::from_graph(error).or_a_name(source, &family::names()))
    }

    /// Reads what a file would hold.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        Self::new(read::network_from_bytes(&bytes.into(), Path::new(""), options))
    }

    pub(crate) fn build(family: Family, notes: Vec<Message>) -> Result<Self> {
        let (graph, kinds) = family.build().map_err(|error| in_spec(error, &family))?;
        Ok(Self::share(Cleaned::of(graph, notes, SPEC), Some((family, kinds))))
    }

    /// The same graph with these masses, in place of any that it had. The nodes then agree on their weighted average.
    ///
    /// ```
    /// let path = fdc::Network::read("path:n=4", &Default::default())?;
    /// let weighted = path.with_masses(&fdc::Masses::Nodes(vec![1.0, 3.0, 3.0, 1.0]))?;
    /// assert_eq!(weighted.masses(), Some(vec![0.5, 1.5, 1.5, 0.5]));
    /// # Ok::<(), fdc::Error>(())
    /// ```
    pub fn with_masses(&self, masses: &Masses) -> Result<Self> {
        let mut notes = self.0.notes.clone();
        let given = masses.values(self.graph(), &mut notes)?;
        let network = masses::attach(self.graph(), &given.iter().map(|mass| mass.value).collect::<Vec<_>>())?;
        let classes = Some(masses::classes(&given)).filter(|classes| classes.iter().any(|&class| class > 0));
        // A family's closed form and its claims are about equal masses.
        let family = self.0.family.clone().filter(|_| classes.is_none());
        let shared = Shared::new(Cleaned::of(network, notes, self.read_as()), family);
        Ok(Self(Arc::new(Shared {
            membership: self.0.membership.clone(),
            given_masses: Some(given),
            classes: classes.unwrap_or_default(),
            ..shared
        })))
    }

    /// The same nodes and masses, with these edges. It belongs to no family.
    pub(crate) fn with_edges(&self, edges: &[(usize, usize)]) -> Result<Self> {
        let graph = self.graph().with_edges(edges).map_err(Error::from_graph)?;
        let shared = Shared::new(Cleaned::of(graph, Vec::new(), self.read_as()), None);
        let (given_masses, classes) = (self.0.given_masses.clone(), self.0.classes.clone());
        Ok(Self(Arc::new(Shared { given_masses, classes, ..shared })))
    }

    /// The masses, if any were given: in node order, and scaled to a mean of 1.
    pub fn masses(&self) -> Option<Vec<f64>> {
        self.0
            .given_masses
            .as_ref()
            .map(|given| (0..given.len()).map(|node| self.graph().mass(node)).collect())
    }

    /// States a problem on this network, with its masses in that kind of number.
    pub(crate) fn statement<N: Scalar>(&self, problem: Problem) -> Result<Statement<N>> {
        let Some(given) = &self.0.given_masses else {
            return Ok(Statement::new(problem, vec![N::one(); self.node_count()]));
        };
        let given: Result<Vec<_>> =
            given.iter().map(|mass| N::meant(mass.value, mass.written.as_deref())).collect();
        Ok(Statement::new(problem, masses::scaled(&given?)))
    }

    /// Whether all nodes have exactly one mass, in all the digits that were given.
    pub(crate) fn has_equal_masses(&self) -> bool {
        self.0.classes.is_empty()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.graph().node_count()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.graph().edge_count()
    }

    /// The nodes' names, in node order.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.graph().names()
    }

    /// Each edge's ends, as places in the node order. Weights come in this order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (usize, usize)> {
        self.graph().edges()
    }

    /// What was guessed or dropped when the network was made. Show these to the user.
    pub fn notes(&self) -> &[String] {
        &self.0.note_texts
    }

    /// The [notes](Self::notes), with the options that they name as that front spells them.
    pub fn notes_for(&self, front: Front) -> Vec<String> {
        self.0.notes.iter().map(|note| note.spelled(front)).collect()
    }

    /// The format of its file and the reading that was taken, in words. Empty if it was made in code.
    pub fn read_as(&self) -> &str {
        &self.0.read_as
    }

    /// The graph as a file. Matrix Market, NumPy, DIMACS, graph6 and sparse6 keep the order but not the names.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        write::graph(self.graph(), format).map_err(Error::from_graph)
    }

    /// The semidefinite program in sparse SDPA form. Its variables are the weights, in edge order, then the SLEM.
    pub fn to_sdpa(&self, problem: Problem) -> Result<String> {
        self.to_sdpa_with(problem, &Limits::default())
    }

    /// The same under limits. A weight that they fix is no variable, and under connectivity the last variable is −λ₂.
    pub fn to_sdpa_with(&self, problem: Problem, limits: &Limits) -> Result<String> {
        if 16.0 * (self.node_count() as f64).powi(2) > limits::BYTES as f64 {
            let cause = format!(
                "the SDPA file of {} nodes is past the limit of {} MiB; use a smaller graph",
                self.node_count(),
                limits::BYTES >> 20
            );
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        let statement = limits.narrow(self, self.statement(problem)?, None)?;
        match statement.first_empty(self.graph()) {
            Some(empty) => {
                Err(Error::new(ErrorKind::Infeasible, conflict::of_range(self, &statement, empty)))
            }
            None => Ok(Formulation::sdpa(self.graph(), &statement)),
        }
    }

    pub(crate) fn graph(&self) -> &fdc_graph::Network {
        &self.0.graph
    }

    /// The family and the kinds of its edges, if it was made from a spec.
    pub(crate) fn family(&self) -> Option<&(Family, Vec<EdgeKind>)> {
        self.0.family.as_ref()
    }

    /// Refuses a pair of places unless both are those of nodes.
    pub(crate) fn check_places(&self, (u, v): (usize, usize)) -> Result<()> {
        let nodes = self.node_count();
        (u.max(v) < nodes).then_some(()).ok_or_else(|| {
            Error::input(format!("the pair ({u}, {v}) names an unknown node; give places under {nodes}"))
        })
    }

    /// Finds the place of a node by its name.
    pub(crate) fn places(&self) -> impl Fn(&str) -> Result<usize> {
        let places: HashMap<_, _> = self.names().zip(0..).collect();
        let unknown = |name: &str| {
            Error::input(format!("node {name:?} is unknown: it is not in the graph; correct its name"))
        };
        move |name| places.get(name).copied().ok_or_else(|| unknown(name))
    }

    /// An edge, as messages name it.
    pub(crate) fn describe_edge(&self, edge: usize) -> String {
        let (u, v) = self.graph().edge(edge);
        self.describe_pair(u, v)
    }

    pub(crate) fn describe_pair(&self, u: usize, v: usize) -> String {
        format!("({:?}, {:?})", self.graph().name(u), self.graph().name(v))
    }
}

fn paired_draft<N: Display>(edges: impl IntoIterator<Item = (N, N)>) -> fdc_formats::Result<Draft> {
    let mut draft = Draft::default();
    for (u, v) in edges {
        let (u, v) = (draft.node(&u.to_string())?, draft.node(&v.to_string())?);
        draft.link(u, v, Way::Both)?;
    }
    draft.sort_numeric_names();
    Ok(draft)
}

fn listed_draft<N: Display>(
    names: impl IntoIterator<Item = N>,
    edges: impl IntoIterator<Item = (usize, usize)>,
    way: Way,
) -> fdc_formats::Result<Draft> {
    let mut draft = Draft::default();
    names.into_iter().try_for_each(|name| draft.declare(&name.to_string()).map(drop))?;
    edges.into_iter().try_for_each(|(u, v)| draft.link(u, v, way))?;
    Ok(draft)
}

pub(crate) fn matrix_draft(matrix: &CsMat<f64>) -> fdc_formats::Result<Draft> {
    Draft::of_matrix(matrix.shape(), matrix.iter().map(|(&value, (row, col))| (row, col, value)))
}
