//! Where amounts, ranges and costs come from. None of them belongs to a network until it is used.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use fdc_formats::ranges::{self, Ends, Keys, Table};
use fdc_formats::{Figure, text};
use fdc_problem::Range;

use crate::scalar::Scalar;
use crate::{Error, ErrorKind, Network, Result};

/// Past these sizes, the products of a proof could overflow.
const SIZES: RangeInclusive<f64> = 1e-50..=1e50;
pub(super) const ORDINARY: &str = "a positive number, from 1e-50 to 1e50";

pub(super) fn is_ordinary(value: f64) -> bool {
    SIZES.contains(&value)
}

/// One number of a limit. It comes from a double, or is parsed from a decimal, a fraction or an expression, and then
/// keeps all its digits for [`Options::digits`](crate::Options::digits).
#[derive(Clone, Debug)]
pub struct Amount(Figure);

impl From<f64> for Amount {
    fn from(value: f64) -> Self {
        Self(value.into())
    }
}

impl FromStr for Amount {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        ranges::figure(text).map(Self).map_err(Error::from_graph)
    }
}

impl Amount {
    /// The nearest double.
    pub fn value(&self) -> f64 {
        self.0.value
    }

    pub(super) fn of<N: Scalar>(&self) -> Result<N> {
        N::meant(self.0.value, self.0.written.as_deref())
    }
}

#[derive(Clone, Debug)]
enum Source<T> {
    All(T),
    Each(Arc<[T]>),
    /// The items of some edges, by the places of their ends.
    Pairs(Arc<[((usize, usize), T)]>),
    /// The same by the names of their ends.
    Edges(Arc<[([String; 2], T)]>),
    /// The items of some nodes, by their names.
    Nodes(Arc<[(String, T)]>),
    Table(Arc<Table>),
}

/// A range for each edge's weight, or for each node's self-weight.
#[derive(Clone, Debug)]
pub struct Ranges(Source<Ends>);

/// A positive cost for a unit of each edge's weight.
#[derive(Clone, Debug)]
pub struct Costs(Source<Figure>);

impl<T: Clone + PartialEq> Source<T> {
    fn read(path: &Path) -> Result<Self> {
        Table::read(path).map(|table| Self::Table(table.into())).map_err(Error::from_graph)
    }

    fn of_edges<N: Display>(items: impl Iterator<Item = ((N, N), T)>) -> Self {
        Self::Edges(items.map(|((u, v), item)| ([u, v].map(|end| end.to_string()), item)).collect())
    }

    fn notes(&self) -> &[String] {
        if let Self::Table(table) = self { &table.notes } else { &[] }
    }

    /// The pairs of nodes that it speaks of, if it names any.
    fn pairs(&self, network: &Network) -> Vec<(usize, usize)> {
        let is_pair = |&(u, v): &(usize, usize)| u != v && u.max(v) < network.node_count();
        match self {
            Self::Pairs(items) => items.iter().map(|item| item.0).filter(is_pair).collect(),
            Self::Table(table) => table.pairs(network.graph()),
            Self::Edges(items) => {
                placed(items, network).into_iter().flatten().map(|item| item.0).filter(is_pair).collect()
            }
            Self::All(_) | Self::Each(_) | Self::Nodes(_) => Vec::new(),
        }
    }

    /// One item for each edge or for each node. Those that it leaves out get `rest`. A list must leave out the last
    /// `unlisted` edges, and no others.
    fn items(
        &self,
        (network, keys, unlisted): (&Network, Keys, usize),
        rest: T,
        read: impl Fn(&Table) -> fdc_formats::Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let (count, things) =
            (keys.count(network.graph()), if let Keys::Edges = keys { "edges" } else { "nodes" });
        let filled = |found: Vec<Option<T>>| {
            found.into_iter().map(|item| item.unwrap_or_else(|| rest.clone())).collect()
        };
        match self {
            Self::All(item) => Ok(vec![item.clone(); count]),
            Self::Each(items) if items.len() + unlisted == count => {
                Ok(items.iter().cloned().chain(std::iter::repeat_n(rest, unlisted)).collect())
            }
            Self::Each(items) => Err(Error::input(format!(
                "{} limits or costs are given for {} {things}; give one for each",
                items.len(),
                count - unlisted
            ))),
            Self::Pairs(_) | Self::Edges(_) if matches!(keys, Keys::Nodes) => Err(Error::input(
                "a self-weight belongs to one node, not to a pair; give a range for each node",
            )),
            Self::Nodes(_) if matches!(keys, Keys::Edges) => {
                Err(Error::input("an edge's weight belongs to a pair of nodes, not to one; name both ends"))
            }
            Self::Pairs(items) => by_edge(items, network).map(filled),
            Self::Edges(items) => by_edge(&placed(items, network)?, network).map(filled),
            Self::Nodes(items) => by_node(items, network).map(filled),
            Self::Table(table) => read(table).map_err(Error::from_graph),
        }
    }
}

fn placed<T: Clone>(items: &[([String; 2], T)], network: &Network) -> Result<Vec<((usize, usize), T)>> {
    let place = network.places();
    items.iter().map(|([u, v], item)| Ok(((place(u)?, place(v)?), item.clone()))).collect()
}

fn by_node<T: Clone + PartialEq>(items: &[(String, T)], network: &Network) -> Result<Vec<Option<T>>> {
    let (place, mut found) = (network.places(), vec![None; network.node_count()]);
    for (name, item) in items {
        if found[place(name)?].replace(item.clone()).is_some_and(|before| before != *item) {
            return Err(Error::input(format!("node {name:?} has two limits; keep one")));
        }
    }
    Ok(found)
}

fn by_edge<T: Clone + PartialEq>(items: &[((usize, usize), T)], network: &Network) -> Result<Vec<Option<T>>> {
    let mut found = vec![None; network.edge_count()];
    for &((u, v), ref item) in items {
        network.check_places((u, v))?;
        let refuse = |cause: &str| Error::input(format!("{} {cause}", network.describe_pair(u, v)));
        let edge = network
            .graph()
            .find_edge(u, v)
            .ok_or_else(|| refuse("is not an edge, nor a candidate for one; drop its limit or its cost"))?;
        if found[edge].replace(item.clone()).is_some_and(|before| before != *item) {
            return Err(refuse("has two limits, or two costs; keep one"));
        }
    }
    Ok(found)
}

fn ends(range: RangeInclusive<f64>) -> Ends {
    let (low, high) = range.into_inner();
    [(low, f64::NEG_INFINITY), (high, f64::INFINITY)].map(|(end, open)| (end != open).then(|| end.into()))
}

impl Ranges {
    /// The same range for all. An infinite end is open.
    pub fn all(range: RangeInclusive<f64>) -> Self {
        Self(Source::All(ends(range)))
    }

    /// A range for each, in the order of [`Network::edges`], or of the nodes.
    pub fn each(ranges: impl IntoIterator<Item = RangeInclusive<f64>>) -> Self {
        Self(Source::Each(ranges.into_iter().map(ends).collect()))
    }

    /// A range for some edges, each of which is given by the places of its ends. The others are free.
    pub fn by_ends(ranges: impl IntoIterator<Item = ((usize, usize), RangeInclusive<f64>)>) -> Self {
        Self(Source::Pairs(ranges.into_iter().map(|(pair, range)| (pair, ends(range))).collect()))
    }

    /// A range for some edges, each of which is given by the names of its ends. The others are free.
    pub fn by_names<N: Display>(ranges: impl IntoIterator<Item = ((N, N), RangeInclusive<f64>)>) -> Self {
        Self(Source::of_edges(ranges.into_iter().map(|(pair, range)| (pair, ends(range)))))
    }

    /// A range for the self-weights of some nodes, each of which is given by its name. The others are free.
    pub fn by_node_names<N: Display>(ranges: impl IntoIterator<Item = (N, RangeInclusive<f64>)>) -> Self {
        Self(Source::Nodes(ranges.into_iter().map(|(name, range)| (name.to_string(), ends(range))).collect()))
    }

    /// Reads `LO..HI`, where either end may be left out, or one number. Any other text is a path from `folder`, to a table
    /// of `u v LO HI` or `u v WEIGHT` rows, which for nodes have one name. An existing file wins.
    pub fn named(name: impl AsRef<Path>, folder: impl AsRef<Path>) -> Result<Self> {
        let (name, path) = (name.as_ref(), text::locate(name.as_ref(), folder.as_ref()));
        let text = name.to_str().filter(|_| !path.is_file());
        match (text.map(ranges::range), text) {
            (Some(Ok(ends)), _) => Ok(Self(Source::All(ends))),
            (Some(Err(error)), Some(text)) if text.contains("..") && !text.contains("../") => {
                Err(Error::from_graph(error))
            }
            _ => Source::read(&path).map(Self).map_err(|error| match error.kind() {
                ErrorKind::Io(std::io::ErrorKind::NotFound) => {
                    error.advise("or give a range, like 0..0.5", [])
                }
                _ => error,
            }),
        }
    }

    pub(super) fn notes(&self) -> &[String] {
        self.0.notes()
    }

    pub(super) fn pairs(&self, network: &Network) -> Vec<(usize, usize)> {
        self.0.pairs(network)
    }

    pub(super) fn of<N: Scalar>(
        &self,
        network: &Network,
        keys: Keys,
        unlisted: usize,
    ) -> Result<Vec<Range<N>>> {
        if let Source::All(ends) = &self.0 {
            return Ok(vec![range(ends)?; keys.count(network.graph())]);
        }
        let read = |table: &Table| table.ranges(network.graph(), keys);
        self.0.items((network, keys, unlisted), Ends::default(), read)?.iter().map(range).collect()
    }
}

fn range<N: Scalar>(ends: &Ends) -> Result<Range<N>> {
    let end = |end: &Figure| match end.value.abs() <= *SIZES.end() {
        true => N::meant(end.value, end.written.as_deref()),
        false => Err(Error::input(format!(
            "a range cannot end at {:e}; give a number up to 1e50, or leave the end open",
            end.value
        ))),
    };
    let [low, high] = ends.each_ref().map(|given| given.as_ref().map(end).transpose());
    match (Range { low: low?, high: high? }) {
        Range { low: Some(low), high: Some(high) } if low > high => Err(Error::input(format!(
            "the range from {} to {} is upside down; give the low end first",
            low.text(),
            high.text()
        ))),
        range => Ok(range),
    }
}

impl Costs {
    /// A cost for each edge, in the order of [`Network::edges`].
    pub fn each(costs: impl IntoIterator<Item = f64>) -> Self {
        Self(Source::Each(costs.into_iter().map(Figure::from).collect()))
    }

    /// A cost for some edges, each of which is given by the places of its ends. The others cost 1.
    pub fn by_ends(costs: impl IntoIterator<Item = ((usize, usize), f64)>) -> Self {
        Self(Source::Pairs(costs.into_iter().map(|(pair, cost)| (pair, cost.into())).collect()))
    }

    /// The same by the names of the ends.
    pub fn by_names<N: Display>(costs: impl IntoIterator<Item = ((N, N), f64)>) -> Self {
        Self(Source::of_edges(costs.into_iter().map(|(pair, cost)| (pair, cost.into()))))
    }

    /// Reads a table of `u v COST` rows. An edge that it leaves out costs 1.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Source::read(path.as_ref()).map(Self)
    }

    pub(super) fn notes(&self) -> &[String] {
        self.0.notes()
    }

    pub(super) fn pairs(&self, network: &Network) -> Vec<(usize, usize)> {
        self.0.pairs(network)
    }

    pub(super) fn of<N: Scalar>(&self, network: &Network, unlisted: usize) -> Result<Vec<N>> {
        let cost = |(edge, cost): (usize, &Figure)| match is_ordinary(cost.value) {
            true => N::meant(cost.value, cost.written.as_deref()),
            false => Err(Error::input(format!(
                "edge {} has the cost {}; give it {ORDINARY}",
                network.describe_edge(edge),
                cost.value
            ))),
        };
        self.0
            .items((network, Keys::Edges, unlisted), 1.0.into(), |table| table.costs(network.graph()))?
            .iter()
            .enumerate()
            .map(cost)
            .collect()
    }
}
