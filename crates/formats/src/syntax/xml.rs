//! XML as a stream of elements, with their lines and a bound on their nesting.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::{Error, Result, limits};

/// A step through a document. Names are without their namespace.
pub(crate) enum Step<'a> {
    Open(Tag<'a>),
    /// An element ends, with this text since the last tag.
    Close(&'a str),
}

pub(crate) struct Tag<'a> {
    start: &'a BytesStart<'a>,
    pub(crate) name: &'a str,
    pub(crate) line: usize,
}

impl<'a> Tag<'a> {
    /// The values of these attributes.
    pub(crate) fn get<const N: usize>(&self, names: [&str; N]) -> Result<[Option<Cow<'a, str>>; N]> {
        let mut values = [const { None }; N];
        for attribute in self.start.attributes() {
            let attribute = attribute.map_err(malformed)?;
            if let Some(place) = names.iter().position(|name| *name == attribute.key.as_ref()) {
                values[place] = Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?);
            }
        }
        Ok(values)
    }
}

fn malformed(error: impl std::fmt::Display) -> Error {
    Error::new(format!("this is not well-formed XML ({error}); the file may be cut short"))
}

/// Shows each step to `visit`, and gives its errors their line.
pub(crate) fn walk(text: &str, mut visit: impl FnMut(Step) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut line, mut counted, mut depth, mut content) = (1, 0, 0, String::new());
    loop {
        let event = reader.read_event();
        let place = (reader.buffer_position() as usize).clamp(counted, text.len());
        line += text.as_bytes()[counted..place].iter().filter(|&&byte| byte == b'\n').count();
        counted = place;
        let placed = |error: Error| error.on_line(line);
        match event.map_err(malformed).map_err(placed)? {
            Event::Start(start) => {
                depth += 1;
                limits::check_nesting(depth).map_err(placed)?;
                visit(Step::Open(Tag { start: &start, name: start.local_name().as_ref(), line }))
                    .map_err(placed)?;
                content.clear();
            }
            Event::End(_) => {
                depth -= 1;
                visit(Step::Close(&content)).map_err(placed)?;
                content.clear();
            }
            Event::Text(text) => content += &text.xml10_content(),
            Event::CData(text) => content += &text.xml10_content(),
            // An entity that the document defines itself stays as it is written.
            Event::GeneralRef(name) => {
                let written = format!("&{};", name.xml10_content());
                content += &quick_xml::escape::unescape(&written).unwrap_or(Cow::Borrowed(&written));
            }
            Event::Eof if depth > 0 => {
                return Err(Error::at(line, "an element is never closed; the file may be cut short"));
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
