//! Finds the graph, or the table, in nested lists and mappings.

mod neighbours;
mod node_link;
mod tables;

use self::neighbours::{listed_nodes, neighbours};
use self::node_link::LINKS;
use self::tables::{columns, keyed_pairs, keyed_rows, nested_frame, records, rows, split_frame, vector};
use super::content::{self, Content, Part};
use crate::options::{Purpose, Request};
use crate::syntax::table::Table;
use crate::syntax::value::{Kind, Value};
use crate::{Draft, Error, Format, Mention, Result};

type Entries<'v, 'a> = &'v [(Value<'a>, Value<'a>)];

/// What a value holds, if it has the shape of a graph or of a table.
pub(super) fn content(value: &Value, request: Request) -> Option<Result<Content>> {
    let table = |table: Result<Table>| table.map(Content::Table);
    let graph = |draft: Result<Draft>| draft.map(Content::Graph);
    let declared =
        || (!request.wants_rows()).then(|| node_link::read(value).or_else(|| listed_nodes(value.list()?)))?;
    declared().map(graph).or_else(|| match &value.kind {
        Kind::List(items) => rows(items)
            .or_else(|| records(items))
            .or_else(|| {
                (request.wants_rows() || request.purpose == Purpose::Weights).then(|| vector(items))?
            })
            .map(table),
        Kind::Map(entries) => {
            let frame =
                split_frame(value).or_else(|| keyed_rows(entries, request)).or_else(|| keyed_pairs(entries));
            let frame = frame.or_else(|| columns(entries, request)).or_else(|| nested_frame(entries));
            frame
                .map(table)
                .or_else(|| (!request.wants_rows()).then(|| neighbours(entries, request))?.map(graph))
        }
        _ => None,
    })
}

/// All that has such a shape under the keys of a mapping, each by its path, such as `network.edges`.
pub(super) fn parts(root: &Value, request: Request, select: Option<&str>) -> Result<Vec<Part>> {
    fn search(value: &Value, path: &str, request: Request, select: Option<&str>, found: &mut Vec<Part>) {
        for (key, inner) in value.map().unwrap_or_default().iter().filter(|entry| entry.1.scalar().is_none())
        {
            let path =
                format!("{path}{}", key.name().unwrap_or_default().chars().take(200).collect::<String>());
            let passed = select
                .is_some_and(|wanted| wanted.strip_prefix(&path).is_some_and(|rest| rest.starts_with('.')));
            match (!passed).then(|| content(inner, request)).flatten() {
                Some(content) => found.push((path, content)),
                None => search(inner, &(path + "."), request, select, found),
            }
        }
    }
    let mut found = Vec::new();
    search(root, "", request, select, &mut found);
    if !found.is_empty() {
        return Ok(found);
    }
    // Settings are lists under keys too, so only a mapping of nothing else is offered as neighbours.
    let is_name = |value: &Value| matches!(&value.kind, Kind::Text(name) if !LINKS.contains(&&**name));
    let lists_names = |(key, list): &(Value, Value)| {
        is_name(key) && list.list().is_some_and(|list| list.iter().all(is_name))
    };
    let lists = root.map().is_some_and(|entries| entries.iter().all(lists_names));
    let offer = lists.then_some(Mention::Format(Format::AdjacencyList));
    Err(Error::doubt(0, "this is nested data, but no list of pairs, matrix or lists of neighbours", offer))
}

/// A key such as `edges` says what it holds, and so comes before all that do not.
pub(super) fn candidates(parts: &[Part], request: Request) -> Vec<usize> {
    let is_links = |&place: &usize| LINKS[..2].contains(&&*content::last_key(&parts[place].0).to_lowercase());
    let links: Vec<_> = (0..parts.len()).filter(is_links).collect();
    if request.purpose == Purpose::Graph && !request.wants_rows() && !links.is_empty() {
        return links;
    }
    content::candidates(parts, request)
}
