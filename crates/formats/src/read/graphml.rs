//! GraphML. Nested graphs are flattened; hyperedges are refused.

use std::borrow::Cow;

use super::declared::Declared;
use crate::draft::Weight;
use crate::syntax::xml::{self, Step, Tag};
use crate::{Draft, Error, Result, Way};

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut document = Document::default();
    xml::walk(text, |step| {
        match step {
            Step::Open(tag) => {
                let element = document.start(&tag)?;
                document.open.push(element);
            }
            Step::Close(content) => document.end(content.trim()),
        }
        Ok(())
    })?;
    let mut draft = document.graph.finish()?;
    if document.graphs > 1 {
        draft.notes.push("nested graphs were flattened; the nodes that hold them count as nodes".into());
    }
    Ok(draft)
}

/// An open element.
#[derive(Clone, Copy)]
enum Open {
    Graph(Way),
    Node(usize),
    Edge(usize),
    Label(usize),
    Weight(usize),
    WeightKey,
    DefaultWeight,
    /// Data, in which any other program may keep its own elements.
    Foreign,
    Other,
}

#[derive(Default)]
struct Document {
    graph: Declared,
    label_key: Option<String>,
    /// NetworkX declares one key for whole weights, and another for the rest.
    weight_keys: Vec<String>,
    default_weight: Option<Weight>,
    open: Vec<Open>,
    graphs: usize,
}

impl Document {
    fn start(&mut self, tag: &Tag) -> Result<Open> {
        Ok(match (tag.name, self.open.last().copied()) {
            ("graphml", None) => Open::Other,
            (_, Some(Open::Foreign | Open::Label(_) | Open::Weight(_))) => Open::Foreign,
            ("graph", _) => self.graph(tag)?,
            (name, None) => {
                return Err(Error::doubt(0, format!("this is XML, but <{name}> is not GraphML or GEXF"), []));
            }
            ("key", _) => self.key(tag)?,
            ("default", Some(Open::WeightKey)) => Open::DefaultWeight,
            ("node", Some(Open::Graph(_))) => {
                let [id] = tag.get(["id"])?;
                Open::Node(self.graph.node(id, None)?)
            }
            ("edge", Some(Open::Graph(way))) => self.edge(tag, way)?,
            ("node" | "edge", _) => {
                return Err(Error::new(
                    "this node or edge is not directly in a graph; close the element before it",
                ));
            }
            ("hyperedge", _) => return Err(Error::new("a hyperedge is not an edge; replace it with edges")),
            ("data", Some(owner)) => match (tag.get(["key"])?[0].as_deref(), owner) {
                (key @ Some(_), Open::Node(node)) if key == self.label_key.as_deref() => Open::Label(node),
                (Some(key), Open::Edge(edge)) if self.weight_keys.iter().any(|id| id == key) => {
                    Open::Weight(edge)
                }
                _ => Open::Foreign,
            },
            _ => Open::Other,
        })
    }

    fn key(&mut self, tag: &Tag) -> Result<Open> {
        let [id, owner, name] = tag.get(["id", "for", "attr.name"])?;
        let id = id.map(Cow::into_owned);
        match (owner.as_deref().unwrap_or("all"), name.unwrap_or_default().to_lowercase().as_str()) {
            ("node" | "all", "label") => self.label_key = id,
            ("node" | "all", "name") if self.label_key.is_none() => self.label_key = id,
            ("edge" | "all", "weight") => {
                self.weight_keys.extend(id);
                return Ok(Open::WeightKey);
            }
            _ => {}
        }
        Ok(Open::Other)
    }

    fn graph(&mut self, tag: &Tag) -> Result<Open> {
        if self.open.len() <= 1 && self.graphs > 0 {
            return Err(Error::new("a second graph starts here; keep one to a file"));
        }
        self.graphs += 1;
        Ok(Open::Graph(Way::of(tag.get(["edgedefault"])?[0].as_deref() == Some("directed"))))
    }

    fn edge(&mut self, tag: &Tag, by_default: Way) -> Result<Open> {
        let [source, target, directed] = tag.get(["source", "target", "directed"])?;
        let way = directed.map_or(by_default, |flag| Way::of(flag == "true" || flag == "1"));
        let edge = self.graph.edge(tag.line, [source, target], way, None)?;
        self.graph.edges[edge].weight = self.default_weight;
        Ok(Open::Edge(edge))
    }

    fn end(&mut self, content: &str) {
        match self.open.pop() {
            Some(Open::Label(node)) => self.graph.labels[node] = Some(content.to_owned()),
            Some(Open::Weight(edge)) => {
                self.graph.edges[edge].weight = self.graph.draft.named_weight(content)
            }
            Some(Open::DefaultWeight) => self.default_weight = self.graph.draft.named_weight(content),
            _ => {}
        }
    }
}
