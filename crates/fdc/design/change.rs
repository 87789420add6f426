//! What is to be done to a graph.

use std::collections::HashSet;
use std::path::PathBuf;

use fdc_formats::Mention;
use fdc_graph::{components, counted};

use super::link::{Link, link};
use crate::{Error, Result, Topology};

/// The change whose best form [`design`](crate::design) looks for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Change {
    /// Add so many of these links.
    Add(usize, Links),
    /// Drop so many edges, and stay connected.
    Drop(usize),
}

/// The links that may be added.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Links {
    /// Every pair of nodes that is not an edge.
    #[default]
    Absent,
    /// Those of a table of `u v` rows.
    File(PathBuf),
    /// These, each by the places of its ends in the node order. A list of limits or costs has them after the edges.
    Pairs(Vec<(usize, usize)>),
}

const ADD: Mention = Mention::Apart { command: "--add", rust: "Change::Add", python: "add" };
const DROP: Mention = Mention::Apart { command: "--drop", rust: "Change::Drop", python: "drop" };

impl Change {
    /// Refuses a number of links that no choice can have.
    pub(super) fn check(&self, topology: &Topology, listed: Option<&[Link]>) -> Result<()> {
        let refusal = match *self {
            Self::Add(0, _) => {
                Some(Error::input("there is nothing to choose").advise("give {} at least 1", [ADD]))
            }
            Self::Drop(0) => {
                Some(Error::input("there is nothing to choose").advise("give {} at least 1", [DROP]))
            }
            Self::Add(count, _) => cannot_add(topology, count, listed),
            Self::Drop(count) => cannot_drop(topology, count),
        };
        refusal.map_or(Ok(()), Err)
    }
}

fn cannot_add(topology: &Topology, count: usize, listed: Option<&[Link]>) -> Option<Error> {
    let (room, joins, links) =
        (listed.map_or_else(|| topology.absent_pairs(), <[_]>::len), topology.joins, counted(count, "link"));
    if room == 0 {
        let error = Error::input("no link can be added, since there are no candidates");
        return Some(error.advise("give a graph that lacks an edge, or try {}", [DROP]));
    } else if count > room {
        let error = Error::input(format!("{links} cannot be chosen from {}", counted(room, "candidate")));
        return Some(error.advise(format!("give {{}} at most {room}"), [ADD]));
    } else if count < joins {
        let error = Error::input(format!(
            "the graph is disconnected, and {links} cannot join its {} components",
            joins + 1
        ));
        return Some(error.advise(format!("give {{}} at least {joins}"), [ADD]));
    }
    let edges: Vec<_> = topology.edges().chain(listed?.iter().copied()).collect();
    let apart = components(topology.joined.node_count(), &edges).0.iter().position(|&part| part > 0)?;
    Some(Error::input(format!(
        "the graph is disconnected, and even with every candidate no path joins the nodes {}; list one between their components",
        topology.joined.describe_pair(0, apart)
    )))
}

fn cannot_drop(topology: &Topology, count: usize) -> Option<Error> {
    if topology.joins > 0 {
        let error = Error::input("the graph is disconnected, so no edge can be dropped");
        return Some(error.advise("join its components with {}", [ADD]));
    }
    let (edges, needed) = (topology.edge_count(), topology.joined.node_count() - 1);
    let cause = format!(
        "{} cannot be dropped: the graph has {edges}, and needs {needed} to stay connected",
        counted(count, "edge")
    );
    match edges - needed {
        spare if count <= spare => None,
        0 => Some(Error::input(cause).advise("it is a tree, so try {}", [ADD])),
        spare => Some(Error::input(cause).advise(format!("give {{}} at most {spare}"), [DROP])),
    }
}

impl Links {
    /// Each pair once, as it was first given, unless none were listed. What was guessed or dropped goes to `notes`.
    pub(super) fn listed(&self, topology: &Topology, notes: &mut Vec<String>) -> Result<Option<Vec<Link>>> {
        let (network, objection) = (&topology.joined, |pair| objection(topology, pair));
        let mut pairs = match self {
            Self::Absent => return Ok(None),
            Self::File(path) => {
                let read = fdc_formats::candidates::read(path, network.graph(), objection);
                let (pairs, guesses) = read.map_err(Error::from_graph)?;
                notes.extend(guesses);
                pairs
            }
            Self::Pairs(pairs) => {
                pairs.iter().try_for_each(|&pair| network.check_places(pair))?;
                pairs
                    .iter()
                    .copied()
                    .find_map(objection)
                    .map_or(Ok(pairs.clone()), |cause| Err(Error::input(cause)))?
            }
        };
        let (given, mut seen) = (pairs.len(), HashSet::new());
        pairs.retain(|&pair| seen.insert(link(pair)));
        if pairs.len() < given {
            notes.push(format!("dropped {}", counted(given - pairs.len(), "repeated candidate")));
        }
        Ok(Some(pairs))
    }
}

/// Why two nodes cannot be a candidate, if they cannot.
fn objection(topology: &Topology, (u, v): (usize, usize)) -> Option<String> {
    let is_edge = topology.joined.graph().find_edge(u, v).is_some_and(|edge| edge < topology.edge_count());
    let cause =
        if u == v { Some("joins a node to itself") } else { is_edge.then_some("is already an edge") }?;
    Some(format!(
        "the candidate {} {cause}; drop it from the candidates",
        topology.joined.describe_pair(u, v)
    ))
}
