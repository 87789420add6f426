//! Node-link data, as NetworkX, D3 and Cytoscape write it, and the weights and certificates that `fdc` writes.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::draft::Zeros;
use crate::number::whole;
use crate::syntax::value::{Kind, Value};
use crate::{Draft, Error, Result, Way};

/// The keys of a list of links.
pub(super) const LINKS: [&str; 3] = ["links", "edges", "weights"];
const ENDS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["u", "v"]];

/// How keys are compared. They are case-sensitive, so `ID` is tried only where there is no `id`.
const MATCHES: [fn(&str, &str) -> bool; 2] =
    [|key, known| key == known, |key, known| key.trim().eq_ignore_ascii_case(known)];

/// Cytoscape keeps its keys under `data`.
fn lookup<'v, 'a>(
    value: &'v Value<'a>,
    known: &str,
    matches: fn(&str, &str) -> bool,
) -> Option<&'v Value<'a>> {
    let own = value.map()?.iter().find(|entry| entry.0.scalar().is_some_and(|key| matches(key, known)));
    own.map(|entry| &entry.1).or_else(|| lookup(value.get("data")?, known, matches))
}

/// The value of the first of these keys that is there.
fn field<'v, 'a>(value: &'v Value<'a>, keys: &[&str]) -> Option<&'v Value<'a>> {
    MATCHES.iter().find_map(|&matches| keys.iter().find_map(|key| lookup(value, key, matches)))
}

fn list<'v, 'a>(value: &'v Value<'a>, keys: &[&str]) -> Option<&'v [Value<'a>]> {
    MATCHES.iter().find_map(|&matches| keys.iter().find_map(|key| lookup(value, key, matches)?.list()))
}

fn ends<'v, 'a>(link: &'v Value<'a>) -> Option<[&'v Value<'a>; 2]> {
    if let Some(row) = link.list() {
        return Some([row.first()?, row.get(1)?]);
    }
    let find = |matches, [source, target]: [&str; 2]| {
        Some([lookup(link, source, matches)?, lookup(link, target, matches)?])
    };
    MATCHES.iter().find_map(|&matches| ENDS.iter().find_map(|&keys| find(matches, keys)))
}

/// A node's id: a string, a number, a tuple of them, or a mapping that has one.
pub(super) fn id<'v>(node: &'v Value) -> Option<Cow<'v, str>> {
    node.name().or_else(|| id(field(node, &["id", "key"]).or_else(|| field(node, &["name", "label"]))?))
}

pub(super) fn weight<'v>(attributes: &'v Value) -> Option<&'v str> {
    field(attributes, &["weight", "value"])?.scalar()
}

/// The graph, if the value declares one. Bare lists of lists are left to the readings of tables.
pub(super) fn read(root: &Value) -> Option<Result<Draft>> {
    if let Some(elements) = root.list().or_else(|| list(root, &["elements"])) {
        let (links, nodes): (Vec<_>, Vec<_>) = elements.iter().partition(|element| ends(element).is_some());
        let wrapped = !nodes.is_empty() && nodes.iter().all(|node| node.get("data").is_some());
        let declared = links.first().is_some_and(|link| link.map().is_some());
        return declared.then(|| match wrapped {
            true => Reader::new(Some(nodes), Way::Both)?.links(links),
            false => Reader::new(None, Way::Both)?.links(elements),
        });
    }
    let holders = [Some(root), field(root, &["elements"]), field(root, &["graph"])];
    let graph = holders.into_iter().flatten().find(|graph| list(graph, &LINKS).is_some()).unwrap_or(root);
    let nodes = list(graph, &["node_order", "nodes", "vertices"]);
    let format = root.get("format").and_then(Value::scalar).filter(|format| format.starts_with("fdc-"));
    let reader = || {
        check_version(root, format)?;
        check_repeats(graph)?;
        let directed = field(graph, &["directed"]).is_some_and(|flag| matches!(flag.kind, Kind::Bool(true)));
        let mut reader = Reader::new(nodes.map(|nodes| nodes.iter().collect()), Way::of(directed))?;
        reader.draft.zeros = if format.is_some() { Zeros::Links } else { Zeros::Declared };
        Ok::<_, Error>(reader)
    };
    match (list(graph, &LINKS), list(graph, &["adjacency"])) {
        (Some(edges), _) if format == Some("fdc-certificate") => Some(
            reader()
                .and_then(|reader| reader.certificate(edges, list(graph, &["weights"]).unwrap_or_default())),
        ),
        (Some(links), _) if format.is_some() || are_links(links, nodes) => {
            Some(reader().and_then(|reader| reader.links(links)))
        }
        (_, Some(rows))
            if nodes.is_some()
                && rows.iter().all(|row| {
                    row.list().is_some_and(|row| row.iter().all(|other| other.map().is_some()))
                }) =>
        {
            Some(reader().and_then(|reader| reader.adjacency(rows)))
        }
        _ => None,
    }
}

/// False for rows that may be a matrix, an edge index or lists of neighbours, and for records with other keys.
fn are_links(links: &[Value], nodes: Option<&[Value]>) -> bool {
    let Some(first) = links.first() else { return nodes.is_some() };
    if first.list().is_none() {
        return first.map().is_some() && ends(first).is_some();
    }
    let rows = || links.iter().filter_map(Value::list);
    let is_numbers = |row: &[Value]| row.iter().all(|cell| matches!(cell.kind, Kind::Number(_)));
    let is_whole = |row: &[Value]| row.iter().all(|cell| cell.scalar().and_then(whole).is_some());
    let one_a_node = |nodes: &[Value]| {
        nodes.len() == links.len() && rows().all(is_whole) && rows().any(|row| row.len() != 2)
    };
    nodes.is_some_and(|nodes| !one_a_node(nodes) && !rows().any(|row| row.len() > 3 && is_numbers(row)))
}

fn check_version(root: &Value, format: Option<&str>) -> Result<()> {
    match (format, root.get("version").and_then(Value::scalar)) {
        (None, _) | (_, Some("1")) | (Some("fdc-certificate"), Some("2")) => Ok(()),
        _ => Err(Error::new("this file's version is not one that this fdc knows; upgrade fdc")),
    }
}

/// Refuses a repeated key that would hide a part of the graph.
fn check_repeats(value: &Value) -> Result<()> {
    let is_repeated = |key: &&str| {
        value.map().unwrap_or_default().iter().filter(|entry| entry.0.scalar() == Some(key)).count() > 1
    };
    match ["links", "edges", "nodes", "source", "target"].into_iter().find(is_repeated) {
        Some(key) => Err(Error::at(value.line, format!("the key {key:?} is repeated; keep one"))),
        None => Ok(()),
    }
}

struct Reader<'v, 'a> {
    draft: Draft,
    way: Way,
    nodes: Option<Vec<&'v Value<'a>>>,
    /// Links give a node's place in the list, and not its id.
    positional: bool,
}

impl<'v, 'a> Reader<'v, 'a> {
    fn new(nodes: Option<Vec<&'v Value<'a>>>, way: Way) -> Result<Self> {
        let mut draft = Draft::default();
        draft.read_as = "nodes and links".into();
        let listed = nodes.as_deref().unwrap_or_default();
        let anonymous = |node: &&Value| node.map().is_some() && field(node, &["id", "key"]).is_none();
        let ids: Vec<_> = listed.iter().map(|node| id(node)).collect();
        let positional = nodes.is_some() && listed.iter().all(anonymous);
        let unnamed = positional && ids.iter().flatten().collect::<FxHashSet<_>>().len() < ids.len();
        for (place, id) in ids.into_iter().enumerate() {
            let id = if unnamed { Some(place.to_string().into()) } else { id };
            let id = id.ok_or_else(|| Error::new(format!("node {} has no id; give it one", place + 1)));
            id.and_then(|id| draft.declare(&id)).map_err(|error| error.on_line(listed[place].line))?;
        }
        Ok(Self { draft, way, nodes, positional })
    }

    fn node(&mut self, end: &Value) -> Result<usize> {
        let id = id(end).ok_or_else(|| Error::new("an end of this link is no node's id; correct it"))?;
        match id.parse() {
            Ok(place)
                if self.positional
                    && matches!(end.kind, Kind::Number(_))
                    && place < self.draft.names.len() =>
            {
                Ok(place)
            }
            _ if self.nodes.is_some() => self.draft.declared(&id),
            _ => self.draft.node(&id),
        }
    }

    fn link(&mut self, link: &Value, weight: Option<&str>) -> Result<()> {
        check_repeats(link)?;
        let lacking = || {
            Error::new(format!("link {} lacks its source or its target; add it", self.draft.links.len() + 1))
        };
        let is_nested =
            |[u, v]: [&Value; 2]| self.nodes.is_none() && u.list().is_some() != v.list().is_some();
        let third =
            link.list().and_then(|row| row.get(2)).filter(|third| matches!(third.kind, Kind::Text(_)));
        if ends(link).is_some_and(is_nested)
            || third.and_then(|third| self.draft.find(third.scalar()?)).is_some()
        {
            return Err(Error::at(link.line, "this link has more than two ends; give each pair its own"));
        }
        let ends = ends(link).ok_or_else(lacking).and_then(|[u, v]| Ok((self.node(u)?, self.node(v)?)));
        let weight = weight.and_then(|text| self.draft.named_weight(text));
        self.draft.push(link.line, ends.map_err(|error| error.on_line(link.line))?, self.way, weight)
    }

    fn links(mut self, links: impl IntoIterator<Item = &'v Value<'a>>) -> Result<Draft> {
        // Some writers give nodes ids that are words, and still link them by place.
        self.positional |=
            self.nodes.is_some() && self.draft.names.iter().all(|name| name.parse::<f64>().is_err());
        for link in links {
            let attributes = link.list().and_then(|row| row.get(2)).unwrap_or(link);
            self.link(link, attributes.scalar().or_else(|| weight(attributes)))?;
        }
        Ok(self.finish())
    }

    fn certificate(mut self, edges: &[Value], weights: &[Value]) -> Result<Draft> {
        self.positional = true;
        for (edge, ends) in edges.iter().enumerate() {
            self.link(ends, weights.get(edge).and_then(Value::scalar))?;
        }
        Ok(self.finish())
    }

    fn adjacency(mut self, rows: &[Value]) -> Result<Draft> {
        if rows.len() != self.draft.names.len() {
            return Err(Error::new("\"adjacency\" needs one list for each of the \"nodes\""));
        }
        for (node, row) in rows.iter().enumerate() {
            for other in row.list().unwrap_or_default() {
                let ends = (node, self.node(other).map_err(|error| error.on_line(other.line))?);
                let weight = weight(other).and_then(|text| self.draft.named_weight(text));
                self.draft.push(other.line, ends, self.way, weight)?;
            }
        }
        Ok(self.finish())
    }

    fn finish(mut self) -> Draft {
        if let Some(nodes) = self.nodes {
            let label = |node| Some(id(field(node, &["label", "name"])?)?.into_owned());
            self.draft.label(nodes.into_iter().map(label).collect());
        } else {
            self.draft.merge_float_names();
            self.draft.sort_numeric_names();
        }
        self.draft
    }
}
