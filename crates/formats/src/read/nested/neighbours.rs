//! Mappings from each node to its neighbours.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::{Entries, node_link};
use crate::draft::Zeros;
use crate::error::quoted;
use crate::number::{number, whole};
use crate::options::Request;
use crate::readings::{titled_ends, titled_target};
use crate::syntax::value::{Kind, Value};
use crate::{Draft, Error, Format, Mention, Result, Way};

/// A node and its neighbours, each with the text of its weight if it has one.
struct Listed<'v> {
    line: usize,
    name: Cow<'v, str>,
    neighbours: Vec<(Cow<'v, str>, Option<&'v str>)>,
}

const NEIGHBOURS: [&str; 5] = ["neighbors", "neighbours", "adjacent", "adj", "peers"];

impl<'v> Listed<'v> {
    /// From a list of names or of (name, weight), or a mapping from names to weights or attributes.
    fn new(node: &'v Value, neighbours: &'v Value) -> Option<Self> {
        let neighbours = NEIGHBOURS
            .iter()
            .find_map(|key| neighbours.get(key).filter(|list| list.scalar().is_none()))
            .unwrap_or(neighbours);
        let weight = |value: &'v Value| match value.kind {
            Kind::Nothing => Some("null"),
            _ => value.scalar().or_else(|| node_link::weight(value)),
        };
        let listed = |item: &'v Value| match item.list() {
            Some([name, value]) if node.list().is_none() => Some((name.name()?, weight(value)))
                .filter(|_| matches!(value.kind, Kind::Number(_) | Kind::Map(_))),
            Some(_) if node.list().is_none() => None,
            _ => Some((far_end(item).or_else(|| node_link::id(item))?, node_link::weight(item))),
        };
        let neighbours = match &neighbours.kind {
            Kind::List(items) => items.iter().map(listed).collect::<Option<_>>()?,
            Kind::Map(entries) => entries
                .iter()
                .map(|(name, value)| Some((name.name()?, weight(value))).filter(|_| value.list().is_none()))
                .collect::<Option<_>>()?,
            Kind::Nothing => Vec::new(),
            _ => return None,
        };
        Some(Self { line: node.line, name: node_link::id(node)?, neighbours })
    }
}

/// The value of the one key that names a link's target, as in `{"dest": 1, "delay": 5}`.
fn far_end<'v>(link: &'v Value) -> Option<Cow<'v, str>> {
    let titles = || link.map().into_iter().flatten().map(|entry| entry.0.scalar().unwrap_or(""));
    link.map()?[titled_target(titles())?].1.name().filter(|_| titled_ends(titles()).is_none())
}

/// `[{"id": 0, "neighbors": [1, 2]}, …]`.
pub(super) fn listed_nodes(items: &[Value]) -> Option<Result<Draft>> {
    let listed = |item| NEIGHBOURS.iter().find_map(|key| Listed::new(item, Value::get(item, key)?));
    Some(draft(&items.iter().map(listed).collect::<Option<Vec<_>>>().filter(|nodes| !nodes.is_empty())?))
}

/// `{0: [1, 2], 1: [0]}` or `{0: {1: 0.5}}`. The keys must be numbers or neighbours, or any settings would do.
pub(super) fn neighbours(entries: Entries, request: Request) -> Option<Result<Draft>> {
    let nodes: Vec<_> = entries.iter().map(|(node, list)| Listed::new(node, list)).collect::<Option<_>>()?;
    let heads: FxHashSet<_> = nodes.iter().map(|node| &*node.name).collect();
    let names = || nodes.iter().flat_map(|node| &node.neighbours).map(|neighbour| &*neighbour.0);
    let linked = names().any(|name| heads.contains(name));
    let asked = request.reading == Some(Format::AdjacencyList)
        && (linked || entries.iter().all(|entry| entry.1.map().is_none()));
    let numbered = heads.iter().copied().chain(names()).all(|name| whole(name).is_some());
    if nodes.is_empty() || !(asked || linked || numbered) {
        return None;
    }
    let width = nodes[0].neighbours.len();
    let repeats =
        |node: &Listed| node.neighbours.iter().map(|other| &other.0).collect::<FxHashSet<_>>().len() < width;
    let framed = nodes.len() > 1
        && entries[0].1.map().is_none()
        && nodes.iter().all(|node| node.neighbours.len() == width)
        && (width > nodes.len() || nodes.iter().any(repeats));
    // Edges under their numbers are pairs, and have more numbers than there are nodes.
    let are_edges = numbered
        && nodes.len() > 3
        && entries[0].1.map().is_none()
        && nodes.iter().all(|node| node.neighbours.len() == 2)
        && names().all(|name| name != nodes[nodes.len() - 1].name);
    let stray = names().find(|name| !heads.contains(name) && number(name).is_some_and(|x| x.fract() != 0.0));
    let doubt = match stray {
        _ if asked => return Some(draft(&nodes)),
        Some(name) => format!("{} is more like a weight or a coordinate than a neighbour", quoted(name)),
        None if are_edges => "these could be edges under their numbers; if so, list the pairs alone".into(),
        None if framed => {
            "these lists could be the columns of a table; if so, name them `source` and `target`".into()
        }
        None => return Some(draft(&nodes)),
    };
    let error = Error::doubt(
        nodes[0].line,
        doubt,
        (stray.is_none() && !are_edges).then_some(Mention::Format(Format::AdjacencyList)),
    );
    // Under a key, such lists are positions or some other data.
    (linked || framed || are_edges).then_some(Err(error))
}

fn draft(nodes: &[Listed]) -> Result<Draft> {
    let mut draft = Draft::default();
    nodes.iter().try_for_each(|node| draft.node(&node.name).map(drop))?;
    let listed = draft.names.len();
    // Beside numbers, a missing value is a frame's empty cell. Alone, it is how YAML writes a set.
    let is_framed =
        nodes.iter().flat_map(|node| &node.neighbours).any(|other| other.1.and_then(number).is_some());
    let is_absent =
        |text: &str| text == "false" || (is_framed && ["null", "nan"].contains(&&*text.to_lowercase()));
    for Listed { line, name, neighbours } in nodes {
        for (neighbour, text) in neighbours {
            let ends = (draft.node(name)?, draft.node(neighbour)?);
            let weight = text.and_then(|text| draft.weight(text));
            if !text.is_some_and(is_absent) {
                draft.push(*line, ends, Way::One, weight)?;
            }
        }
    }
    draft.read_as = Format::AdjacencyList.words().into();
    (draft.paired, draft.zeros) = (true, Zeros::Doubtful);
    let unlisted = draft.names.len() > listed;
    draft.merge_float_names();
    if unlisted {
        draft.sort_numeric_names();
    }
    Ok(draft)
}
