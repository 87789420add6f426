//! GraphML. Nested graphs are flattened; hyperedges are refused.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::{Draft, Error, Result, limits};

pub(super) fn read(text: &str) -> Result<Draft> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document { line: 1, ..Document::default() };
    let mut counted = 0;
    loop {
        let event = reader.read_event();
        let place = (reader.buffer_position() as usize).clamp(counted, text.len());
        document.line += text.as_bytes()[counted..place].iter().filter(|&&byte| byte == b'\n').count();
        counted = place;
        match event.map_err(malformed) {
            Ok(Event::Eof) => return document.finish(),
            event => event
                .and_then(|event| document.accept(event))
                .map_err(|error| error.on_line(document.line))?,
        }
    }
}

fn malformed(error: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not well-formed XML ({error}); the file may be cut short"))
}

/// An open element.
#[derive(Clone, Copy)]
enum Open {
    Graph { directed: bool },
    Node(usize),
    Edge,
    Label(usize),
    Weight,
    Other,
}

struct Edge {
    line: usize,
    ends: [String; 2],
    directed: bool,
    weight: Option<f64>,
}

#[derive(Default)]
struct Document {
    draft: Draft,
    labels: Vec<Option<String>>,
    edges: Vec<Edge>,
    label_key: Option<String>,
    weight_key: Option<String>,
    open: Vec<Open>,
    content: String,
    graphs: usize,
    line: usize,
}

fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Option<Cow<'a, str>>; N]> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(malformed)?;
        if let Some(place) = names.iter().position(|name| *name == attribute.key.as_ref()) {
            values[place] = Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?);
        }
    }
    Ok(values)
}

impl Document {
    fn accept(&mut self, event: Event) -> Result<()> {
        let wanted = matches!(self.open.last(), Some(Open::Label(_) | Open::Weight));
        match event {
            Event::Start(tag) => {
                let element = self.start(&tag)?;
                self.open.push(element);
                self.content.clear();
                limits::check_nesting(self.open.len())?;
            }
            Event::End(_) => self.end(),
            Event::Text(text) if wanted => self.content += &text.xml10_content(),
            Event::CData(text) if wanted => self.content += &text.xml10_content(),
            Event::GeneralRef(name) if wanted => {
                self.content += &quick_xml::escape::unescape(&format!("&{};", name.xml10_content()))
                    .map_err(malformed)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart) -> Result<Open> {
        Ok(match (tag.local_name().as_ref(), self.open.last().copied()) {
            ("graphml", None) => Open::Other,
            (name, None) => {
                return Err(Error::new(format!("<{name}> is not GraphML; save the graph as GraphML")));
            }
            ("key", _) => self.key(tag)?,
            ("graph", _) => self.graph(tag)?,
            ("node", Some(Open::Graph { .. })) => {
                let [Some(id)] = attributes(tag, ["id"])? else {
                    return Err(Error::new("this node has no id; give it one"));
                };
                self.labels.push(None);
                Open::Node(self.draft.declare(&id)?)
            }
            ("edge", Some(Open::Graph { directed })) => self.edge(tag, directed)?,
            ("node" | "edge", Some(Open::Node(_) | Open::Edge)) => {
                return Err(Error::new("a node or an edge stands inside another; close the one before it"));
            }
            ("hyperedge", _) => return Err(Error::new("a hyperedge is not an edge; replace it with edges")),
            ("data", Some(owner)) => match (attributes(tag, ["key"])?[0].as_deref(), owner) {
                (key @ Some(_), Open::Node(node)) if key == self.label_key.as_deref() => Open::Label(node),
                (key @ Some(_), Open::Edge) if key == self.weight_key.as_deref() => Open::Weight,
                _ => Open::Other,
            },
            _ => Open::Other,
        })
    }

    fn key(&mut self, tag: &BytesStart) -> Result<Open> {
        let [id, owner, name] = attributes(tag, ["id", "for", "attr.name"])?;
        let id = id.map(Cow::into_owned);
        match (owner.as_deref().unwrap_or("all"), name.unwrap_or_default().to_lowercase().as_str()) {
            ("node" | "all", "label") => self.label_key = id,
            ("node" | "all", "name") if self.label_key.is_none() => self.label_key = id,
            ("edge" | "all", "weight") => self.weight_key = id,
            _ => {}
        }
        Ok(Open::Other)
    }

    fn graph(&mut self, tag: &BytesStart) -> Result<Open> {
        if self.open.len() == 1 && self.graphs > 0 {
            return Err(Error::new("a second graph starts here; keep one to a file"));
        }
        self.graphs += 1;
        Ok(Open::Graph { directed: attributes(tag, ["edgedefault"])?[0].as_deref() == Some("directed") })
    }

    fn edge(&mut self, tag: &BytesStart, by_default: bool) -> Result<Open> {
        let [Some(source), Some(target), directed] = attributes(tag, ["source", "target", "directed"])?
        else {
            return Err(Error::new("this edge lacks its source or its target; add it"));
        };
        let directed = directed.map_or(by_default, |flag| flag == "true" || flag == "1");
        self.edges.push(Edge {
            line: self.line,
            ends: [source.into(), target.into()],
            directed,
            weight: None,
        });
        Ok(Open::Edge)
    }

    fn end(&mut self) {
        match (self.open.pop(), self.edges.last_mut()) {
            (Some(Open::Label(node)), _) => self.labels[node] = Some(self.content.trim().to_owned()),
            (Some(Open::Weight), Some(edge)) => edge.weight = self.draft.digits.read(self.content.trim()),
            _ => {}
        }
    }

    fn finish(mut self) -> Result<Draft> {
        if !self.open.is_empty() {
            return Err(Error::at(self.line, "an element is never closed; the file may be cut short"));
        }
        for Edge { line, ends, directed, weight } in self.edges {
            let node = |id| self.draft.declared(id).map_err(|error| error.on_line(line));
            self.draft.push(line, (node(&ends[0])?, node(&ends[1])?), directed, weight)?;
        }
        if self.graphs > 1 {
            self.draft
                .notes
                .push("nested graphs were flattened; the nodes that hold them count as nodes".into());
        }
        self.draft.label(self.labels);
        Ok(self.draft)
    }
}
