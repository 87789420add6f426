//! The graph as given, the links that may change, and what the limits say of each. It builds the graph of any choice.

use std::collections::HashSet;

use fdc_formats::Mention;
use fdc_graph::components;
use fdc_problem::{Limits, Range, Statement};

use super::change::Change;
use super::link::{Link, by_falling, link, spanning};
use crate::limits::Scope;
use crate::{Error, Network, Options, Result, Topology};

/// Up to this many absent pairs are listed.
const MOST_LISTED: usize = 200_000;

pub(super) struct Site {
    /// It has the given edges, and then the listed candidates. If none were listed, it has the absent pairs that the limits
    /// name, enough to be connected, and last one that stands for all the others.
    whole: Network,
    statement: Statement<f64>,
    /// The number of given edges.
    pub(super) given: usize,
    pub(super) adds: bool,
    /// The number of links to choose.
    pub(super) count: usize,
    /// The links to choose from, unless they are too many to list.
    pub(super) pool: Option<Vec<Link>>,
    /// Whether any absent pair may be added.
    pub(super) is_open: bool,
    pub(super) notes: Vec<String>,
}

/// The graph of one choice, with its problem.
#[derive(Clone)]
pub(super) struct Variant {
    pub(super) network: Network,
    pub(super) statement: Statement<f64>,
}

impl Site {
    pub(super) fn new(topology: &Topology, change: &Change, options: &Options) -> Result<Self> {
        let mut notes = Vec::new();
        let (adds, count, listed) = match change {
            Change::Add(count, links) => (true, *count, links.listed(topology, &mut notes)?),
            Change::Drop(count) => (false, *count, Some(Vec::new())),
        };
        change.check(topology, listed.as_deref())?;
        Ok(Self { notes, ..Self::of(topology, options, adds, count, listed)? })
    }

    /// The site from which any one edge may be lost, whatever that does to the graph.
    pub(super) fn whole(network: &Network, options: &Options) -> Result<Self> {
        Self::of(&network.into(), options, false, 1, Some(Vec::new()))
    }

    fn of(
        topology: &Topology,
        options: &Options,
        adds: bool,
        count: usize,
        listed: Option<Vec<Link>>,
    ) -> Result<Self> {
        check(options)?;
        let (given, is_open) = (topology.edge_count(), listed.is_none());
        let extra = listed.unwrap_or_else(|| stand_ins(topology, options));
        let whole =
            topology.joined.with_edges(&Vec::from_iter(topology.edges().chain(extra.iter().copied())))?;
        let scope = Scope { network: &whole, given, unlisted: if is_open { extra.len() } else { 0 } };
        let own = topology.joined.family_limits(None)?;
        let statement = options.limits.narrow_in(scope, &own, whole.statement(options.problem)?)?;
        if let Some((edge, _)) = options.pins.held.iter().find(|pin| pin.0 >= given) {
            return Err(Error::input(format!("pinned edge {edge} does not exist")));
        }
        let statement = options.pins.narrow(&whole, statement)?;
        let mut site = Self { whole, statement, given, adds, count, pool: None, is_open, notes: Vec::new() };
        site.pool = match (adds, is_open) {
            (false, _) => Some(site.edges().map(link).collect()),
            (true, false) => Some(extra.into_iter().map(link).collect()),
            (true, true) => (topology.absent_pairs() <= MOST_LISTED).then(|| site.absent().collect()),
        };
        Ok(site)
    }

    /// The nodes, with their names and their masses.
    pub(super) fn nodes(&self) -> &Network {
        &self.whole
    }

    /// The given edges.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.whole.edges().take(self.given)
    }

    /// Every pair that is not a given edge.
    pub(super) fn absent(&self) -> impl Iterator<Item = Link> {
        all_pairs(self.whole.node_count()).filter(|&pair| self.place(pair) >= self.given)
    }

    /// The candidates that have terms of their own. The last has those of all the rest, if any pair may be added.
    pub(super) fn named(&self) -> impl Iterator<Item = Link> {
        self.whole.edges().skip(self.given).map(link)
    }

    /// The range and the cost of every other pair, where those are too many to list.
    pub(super) fn unlisted_terms(&self) -> Option<(&Range<f64>, f64)> {
        self.named().last().filter(|_| self.pool.is_none()).map(|rest| self.terms(rest))
    }

    /// Whether a link may be chosen.
    pub(super) fn offers(&self, (u, v): Link) -> bool {
        let edge = self.whole.graph().find_edge(u, v);
        u != v && edge.map_or(self.is_open, |edge| (edge >= self.given) == self.adds)
    }

    /// The edge of `whole` that has a link's terms.
    fn place(&self, (u, v): Link) -> usize {
        self.whole.graph().find_edge(u, v).unwrap_or(self.whole.edge_count() - 1)
    }

    /// The range of a link's weight, and its cost.
    pub(super) fn terms(&self, link: Link) -> (&Range<f64>, f64) {
        let place = self.place(link);
        (self.statement.edge(place), self.statement.limits().cost(place))
    }

    /// Whether a link may have the weight 0, so that a graph is at least as good with it as without.
    pub(super) fn may_be_unused(&self, link: Link) -> bool {
        self.terms(link).0.nearest(0.0) == 0.0
    }

    pub(super) fn has_limits(&self) -> bool {
        self.statement.has_limits()
    }

    /// A link's ends, in the order in which the user gave them.
    pub(super) fn as_given(&self, (u, v): Link) -> (usize, usize) {
        let graph = self.whole.graph();
        graph.find_edge(u, v).filter(|_| !self.is_open).map_or((u, v), |edge| graph.edge(edge))
    }

    fn edges_of(&self, choice: &[Link]) -> Vec<(usize, usize)> {
        if self.adds {
            return self.edges().chain(choice.iter().map(|&link| self.as_given(link))).collect();
        }
        let dropped: HashSet<_> = choice.iter().collect();
        self.edges().filter(|&edge| !dropped.contains(&link(edge))).collect()
    }

    /// Each node's part of the graph of a choice, and the size of each part.
    pub(super) fn parts(&self, choice: &[Link]) -> (Vec<usize>, Vec<usize>) {
        components(self.whole.node_count(), &self.edges_of(choice))
    }

    pub(super) fn is_connected(&self, choice: &[Link]) -> bool {
        self.parts(choice).1.len() == 1
    }

    /// The fewest links of this pool, or of its own, that make the graph connected. They join nodes of high degree, which
    /// tend to be central, and large parts first.
    pub(super) fn joining(&self, pool: Option<&[Link]>) -> Vec<Link> {
        let (part, sizes) = self.parts(&[]);
        if sizes.len() == 1 {
            return Vec::new();
        }
        let mut merits: Vec<_> = part.iter().map(|&part| sizes[part]).collect();
        self.edges().flat_map(|(u, v)| [u, v]).for_each(|node| merits[node] += 1);
        let hub = (0..part.len()).rev().max_by_key(|&node| merits[node]).unwrap_or(0);
        let to_hub = || {
            (0..part.len()).filter(|&node| part[node] != part[hub]).map(|node| link((hub, node))).collect()
        };
        let links = pool.or(self.pool.as_deref()).map_or_else(to_hub, Vec::from);
        spanning(
            part.len(),
            self.edges(),
            by_falling(links, |(u, v)| (merits[u] + merits[v]) as f64).into_iter(),
        )
        .0
    }

    /// The graph of a choice, which must be connected.
    pub(super) fn variant(&self, choice: &[Link]) -> Result<Variant> {
        let edges = self.edges_of(choice);
        let (network, sources) =
            (self.whole.with_edges(&edges)?, Vec::from_iter(edges.iter().map(|&edge| self.place(edge))));
        Ok(Variant { statement: self.statement.carried(network.graph(), &sources), network })
    }

    /// The graph with every link, if they are listed. Its first edges are the given ones, and those of the pool are its last.
    pub(super) fn fullest(&self) -> Result<Option<Variant>> {
        self.pool.as_ref().map(|pool| self.variant(if self.adds { pool } else { &[] })).transpose()
    }

    /// The same, if the aim is λ₂ and every weight is fixed, with no budget to keep.
    pub(super) fn fullest_fixed(&self) -> Result<Option<Variant>> {
        let Self { statement, whole, .. } = self;
        let is_fixed = (0..whole.edge_count()).all(|edge| statement.edge(edge).point().is_some());
        if is_fixed && !statement.problem().has_slem() && statement.limits().budget.is_none() {
            self.fullest()
        } else {
            Ok(None)
        }
    }

    /// The same, in which each link of the pool may also have the weight 0. So the weights of every choice are allowed.
    pub(super) fn relaxed(&self) -> Result<Option<Variant>> {
        let Some(Variant { network, statement }) = self.fullest()? else { return Ok(None) };
        let range = |edge: usize| match edge < self.given && self.adds {
            true => statement.edge(edge).clone(),
            false => statement.edge(edge).reaching(0.0),
        };
        let edges: Vec<_> = (0..network.edge_count()).map(range).collect();
        let is_same = (0..edges.len()).all(|edge| edges[edge] == *statement.edge(edge));
        let limits = Limits { edges, ..statement.limits().clone() };
        let statement = if is_same { statement } else { statement.bare().limited(network.graph(), limits) };
        Ok(Some(Variant { network, statement }))
    }
}

fn all_pairs(nodes: usize) -> impl Iterator<Item = Link> {
    (0..nodes).flat_map(move |u| (u + 1..nodes).map(move |v| (u, v)))
}

/// The absent pairs that a site needs where any may be added.
fn stand_ins(topology: &Topology, options: &Options) -> Vec<Link> {
    let (network, mut seen) = (&topology.joined, HashSet::<Link>::from_iter(topology.edges().map(link)));
    let named =
        options.limits.named_pairs(network).into_iter().chain(network.edges().skip(topology.edge_count()));
    let mut pairs: Vec<_> = named.map(link).filter(|&pair| seen.insert(pair)).collect();
    pairs.extend(all_pairs(network.node_count()).find(|pair| !seen.contains(pair)));
    pairs
}

fn check(options: &Options) -> Result<()> {
    options.tolerance()?;
    options.digits.map_or(Ok(()), |_| {
        let error = Error::input("links are chosen in double precision");
        Err(error.advise(
            "drop {}, and give the new graph to {}",
            [Mention::Option("digits"), Mention::Command("solve")],
        ))
    })
}
