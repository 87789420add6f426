//! Node-link JSON, as NetworkX, D3 and Cytoscape write it, and the weights that `fdc` writes.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use super::number::{merge_float_names, whole_float};
use crate::{Draft, Error, Result};

/// The newest version of our own JSON formats.
const VERSION: &str = "1";

/// The keys that mean something here. All others are skipped unread, which keeps large files cheap.
const KEYS: [&str; 25] = [
    "source",
    "target",
    "u",
    "v",
    "from",
    "to",
    "weight",
    "value",
    "id",
    "key",
    "label",
    "name",
    "data",
    "nodes",
    "node_order",
    "links",
    "edges",
    "weights",
    "adjacency",
    "directed",
    "graph",
    "elements",
    "format",
    "version",
    "vertices",
];

enum Json<'a> {
    Other,
    True,
    Number(String),
    Text(Cow<'a, str>),
    List(Vec<Json<'a>>),
    Object(Vec<(u8, Json<'a>)>),
}

impl<'a> Json<'a> {
    /// The value of the first of these keys that is there. Cytoscape keeps them under `data`.
    fn get(&self, keys: &[&str]) -> Option<&Self> {
        let Self::Object(entries) = self else { return None };
        let find =
            |key: &str| entries.iter().find(|entry| KEYS[usize::from(entry.0)] == key).map(|entry| &entry.1);
        keys.iter().find_map(|key| find(key)).or_else(|| find("data")?.get(keys))
    }

    fn list(&self, keys: &[&str]) -> Option<&[Self]> {
        keys.iter()
            .find_map(|key| if let Self::List(items) = self.get(&[key])? { Some(&items[..]) } else { None })
    }

    /// A node's id: a string, a number, a tuple of them, or an object that has one.
    fn id(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Number(text) => Some(whole_float(text).map_or(text.into(), Cow::Owned)),
            Self::Text(text) => Some(Cow::Borrowed(text)),
            Self::List(parts) => Some(
                format!("({})", parts.iter().map(Self::id).collect::<Option<Vec<_>>>()?.join(", ")).into(),
            ),
            _ => self.get(&["id", "key", "name", "label"])?.id(),
        }
    }
}

pub(super) fn read(text: &str) -> Result<Draft> {
    let root: Json = serde_json::from_str(text).map_err(|error| match error.to_string() {
        cause if cause.starts_with("recursion limit") => {
            Error::of(crate::Fault::Limit, format!("nested too deep: {cause}"))
        }
        cause => {
            Error::at(error.line(), format!("this is not valid JSON ({cause}); the file may be cut short"))
        }
    })?;
    let format = root.get(&["format"]).and_then(Json::id).unwrap_or_default();
    if format.starts_with("fdc-") && root.get(&["version"]).and_then(Json::id).as_deref() != Some(VERSION) {
        return Err(Error::new("this file's version is not one that this fdc knows; upgrade fdc"));
    }
    let link_keys = ["links", "edges", "weights"];
    let holders = [Some(&root), root.get(&["elements"]), root.get(&["graph"])];
    let graph = holders.into_iter().flatten().find(|graph| graph.list(&link_keys).is_some()).unwrap_or(&root);
    let nodes = graph.list(&["node_order", "nodes", "vertices"]);
    let mut reader = Reader::new(nodes, matches!(graph.get(&["directed"]), Some(Json::True)))?;
    match (graph, graph.list(&link_keys), graph.list(&["adjacency"])) {
        (_, Some(links), _) if format == "fdc-certificate" => {
            reader.certificate(links, graph.list(&["weights"]))?
        }
        (_, Some(links), _) => reader.links(links)?,
        (_, _, Some(rows)) => reader.adjacency(rows)?,
        (Json::List(links), ..) => reader.links(links)?,
        _ => {
            return Err(Error::new(
                "no list of \"links\" or \"edges\" found; save the graph as node-link JSON",
            ));
        }
    }
    Ok(reader.finish(nodes))
}

struct Reader {
    draft: Draft,
    directed: bool,
    listed: bool,
    /// Links give a node's place in the list, and not its id.
    positional: bool,
}

impl Reader {
    fn new(nodes: Option<&[Json]>, directed: bool) -> Result<Self> {
        let mut draft = Draft::default();
        let anonymous = |node: &Json| matches!(node, Json::Object(_)) && node.get(&["id", "key"]).is_none();
        let ids: Vec<_> = nodes.unwrap_or_default().iter().map(Json::id).collect();
        let positional = nodes.is_some_and(|nodes| nodes.iter().all(anonymous));
        let unnamed =
            positional && ids.iter().flatten().collect::<rustc_hash::FxHashSet<_>>().len() < ids.len();
        for (place, id) in ids.into_iter().enumerate() {
            let id = if unnamed { Some(place.to_string().into()) } else { id };
            draft.declare(
                &id.ok_or_else(|| Error::new(format!("node {} has no id; give it one", place + 1)))?,
            )?;
        }
        Ok(Self { draft, directed, listed: nodes.is_some(), positional })
    }

    fn node(&mut self, end: Option<&Json>) -> Result<usize> {
        let id =
            end.and_then(Json::id).ok_or_else(|| Error::new("it lacks its source or its target; add it"))?;
        match id.parse() {
            Ok(place)
                if self.positional
                    && matches!(end, Some(Json::Number(_)))
                    && place < self.draft.names.len() =>
            {
                Ok(place)
            }
            _ if self.listed => self.draft.declared(&id),
            _ => self.draft.node(&id),
        }
    }

    fn link(&mut self, ends: [Option<&Json>; 2], weight: Option<&Json>) -> Result<()> {
        let place = self.draft.links.len() + 1;
        let mut node =
            |end| self.node(end).map_err(|error| Error::of(error.fault(), format!("link {place}: {error}")));
        let ends = (node(ends[0])?, node(ends[1])?);
        let weight = match weight {
            Some(Json::Number(text)) => self.draft.digits.read(text),
            Some(Json::Text(text)) => self.draft.digits.read(text),
            _ => None,
        };
        self.draft.push(0, ends, self.directed, weight)
    }

    fn links(&mut self, links: &[Json]) -> Result<()> {
        let is_number = |cell: &Json| matches!(cell, Json::Number(_));
        let is_row = |link: &Json| matches!(link, Json::List(row) if row.len() == links.len() && row.iter().all(is_number));
        let has_loop = |link: &Json| matches!(link, Json::List(row) if row[0].id() == row[1].id());
        if links.len() > 2 && links.iter().all(is_row) && (links.len() > 3 || links.iter().any(has_loop)) {
            return Err(Error::new(
                "this looks like a matrix, and JSON is read as links; save it as CSV or .npy",
            ));
        }
        // Some writers give nodes ids that are words, and still link them by place.
        self.positional |= self.listed && self.draft.names.iter().all(|name| name.parse::<f64>().is_err());
        links.iter().try_for_each(|link| match link {
            Json::List(row) => {
                let weight = row.get(2).map(|third| third.get(&["weight"]).unwrap_or(third));
                self.link([row.first(), row.get(1)], weight)
            }
            _ => self.link(
                [link.get(&["source", "from", "u"]), link.get(&["target", "to", "v"])],
                link.get(&["weight", "value"]),
            ),
        })
    }

    fn certificate(&mut self, edges: &[Json], weights: Option<&[Json]>) -> Result<()> {
        self.positional = true;
        edges.iter().enumerate().try_for_each(|(edge, ends)| {
            let ends = if let Json::List(ends) = ends { &ends[..] } else { &[] };
            self.link([ends.first(), ends.get(1)], weights.and_then(|weights| weights.get(edge)))
        })
    }

    fn adjacency(&mut self, rows: &[Json]) -> Result<()> {
        if rows.len() != self.draft.names.len() {
            return Err(Error::new("\"adjacency\" needs one list for each of the \"nodes\""));
        }
        for (node, row) in rows.iter().enumerate() {
            let id = Json::Text(self.draft.names[node].clone().into());
            let Json::List(neighbours) = row else { return Err(Error::new("\"adjacency\" must hold lists")) };
            if !neighbours.iter().all(|neighbour| matches!(neighbour, Json::Object(_))) {
                return Err(Error::new(
                    "\"adjacency\" must list objects with ids; save a matrix as CSV or .npy",
                ));
            }
            neighbours
                .iter()
                .try_for_each(|other| self.link([Some(&id), Some(other)], other.get(&["weight"])))?;
        }
        Ok(())
    }

    fn finish(mut self, nodes: Option<&[Json]>) -> Draft {
        if let Some(nodes) = nodes {
            let label = |node: &Json| Some(node.get(&["label", "name"])?.id()?.into_owned());
            self.draft.label(nodes.iter().map(label).collect());
        } else {
            merge_float_names(&mut self.draft);
            self.draft.sort_numeric_names();
        }
        self.draft
    }
}

impl<'de> Deserialize<'de> for Json<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(JsonVisitor)
    }
}

struct JsonVisitor;

type Visited<'de, E> = std::result::Result<Json<'de>, E>;

impl<'de> Visitor<'de> for JsonVisitor {
    type Value = Json<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any JSON value")
    }

    fn visit_unit<E>(self) -> Visited<'de, E> {
        Ok(Json::Other)
    }

    fn visit_bool<E>(self, value: bool) -> Visited<'de, E> {
        Ok(if value { Json::True } else { Json::Other })
    }

    fn visit_i64<E>(self, value: i64) -> Visited<'de, E> {
        Ok(Json::Number(value.to_string()))
    }

    fn visit_u64<E>(self, value: u64) -> Visited<'de, E> {
        Ok(Json::Number(value.to_string()))
    }

    fn visit_f64<E>(self, value: f64) -> Visited<'de, E> {
        Ok(Json::Number(format!("{value:?}")))
    }

    fn visit_borrowed_str<E>(self, value: &'de str) -> Visited<'de, E> {
        Ok(Json::Text(value.into()))
    }

    fn visit_str<E>(self, value: &str) -> Visited<'de, E> {
        Ok(Json::Text(value.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Visited<'de, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose())
            .collect::<std::result::Result<_, _>>()
            .map(Json::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Visited<'de, A::Error> {
        let mut entries: Vec<(u8, Json)> = Vec::new();
        while let Some(key) = map.next_key::<Json>()? {
            let key = key.id().unwrap_or_default();
            match KEYS.iter().position(|known| known.eq_ignore_ascii_case(key.trim())) {
                Some(known)
                    if entries.iter().any(|entry| usize::from(entry.0) == known)
                        && known_once(KEYS[known]) =>
                {
                    return Err(serde::de::Error::custom(format!("the key {key:?} is repeated")));
                }
                Some(known) => entries.push((known as u8, map.next_value()?)),
                None => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(Json::Object(entries))
    }
}

/// Keys whose repetition would hide a part of the graph.
fn known_once(key: &str) -> bool {
    matches!(key, "links" | "edges" | "nodes" | "target")
}
