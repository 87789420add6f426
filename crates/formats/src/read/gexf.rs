//! Gephi's GEXF. Nested nodes are flattened, and a dynamic graph has every edge that it ever has.

use super::declared::Declared;
use crate::syntax::stated::{Count, Stated};
use crate::syntax::xml::{self, Step};
use crate::{Draft, Error, Result, Way};

pub(super) fn read(text: &str) -> Result<Draft> {
    let (mut graph, mut by_default) = (Declared::default(), None);
    xml::walk(text, |step| {
        let Step::Open(tag) = step else { return Ok(()) };
        match tag.name {
            "graph" if by_default.is_some() => {
                return Err(Error::new("a second graph starts here; keep one to a file"));
            }
            "graph" => {
                let [kind, mode] = tag.get(["defaultedgetype", "mode"])?;
                by_default = Some(Way::of(kind.as_deref() == Some("directed")));
                if mode.as_deref() == Some("dynamic") {
                    graph
                        .draft
                        .notes
                        .push("ignored when the nodes and edges of a dynamic graph exist".into());
                }
            }
            "nodes" | "edges" if graph.draft.names.is_empty() || tag.name == "edges" => {
                let count = if tag.name == "nodes" { Count::LeastNodes } else { Count::Edges };
                graph.draft.stated.extend(
                    tag.get(["count"])?[0].as_ref().and_then(|text| Stated::parse(tag.line, count, text)),
                );
            }
            "node" => {
                let [id, label] = tag.get(["id", "label"])?;
                graph.node(id, label)?;
            }
            "edge" => {
                let [source, target, kind, weight] = tag.get(["source", "target", "type", "weight"])?;
                let way = kind.map_or(by_default.unwrap_or_default(), |kind| Way::of(kind == "directed"));
                graph.edge(tag.line, [source, target], way, weight.as_deref())?;
            }
            _ => {}
        }
        Ok(())
    })?;
    graph.finish()
}
