//! Finding the elements of an XML document, and reading their text.

use std::collections::HashMap;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::edit::MAX_DEPTH;
use crate::edit::editor::Format;
use crate::edit::text::Fault;

/// The root element of an XML file, which an empty file lacks.
pub struct Document(pub(super) Option<Element>);

pub(super) struct Element {
    pub(super) name: Range<usize>,
    /// The start tag, or all of `<name/>`.
    pub(super) open: Range<usize>,
    pub(super) close: Option<Range<usize>>,
    pub(super) attributes: Vec<Attribute>,
    pub(super) children: Vec<Element>,
    /// Runs of text, entities and CDATA sections, between which comments and children stand.
    pub(super) pieces: Vec<Range<usize>>,
}

pub(super) struct Attribute {
    pub(super) name: Range<usize>,
    /// Without the quotes.
    pub(super) value: Range<usize>,
}

impl Format for Document {
    fn parse(text: &str) -> Result<Self, Fault> {
        let mut reader = Reader::from_str(text);
        let mut builder = Builder { text, open: Vec::new(), root: None, has_doctype: false };
        loop {
            let start = position(reader.buffer_position());
            let event = reader.read_event().map_err(|error| {
                Fault::at(position(reader.error_position()), format!("not valid XML: {error}"))
            })?;
            if event == Event::Eof {
                return builder.finish();
            }
            builder.add(&event, start..position(reader.buffer_position()))?;
        }
    }

    fn declared_encoding(contents: &[u8]) -> Option<String> {
        let end = contents.iter().position(|&byte| byte == b'>')?;
        let head = str::from_utf8(contents.get(..=end)?).ok()?;
        match Reader::from_str(head).read_event() {
            Ok(Event::Decl(declaration)) => Some(declaration.encoding()?.ok()?.into_owned()),
            _ => None,
        }
    }
}

struct Builder<'a> {
    text: &'a str,
    /// The elements whose end tag is still to come, outermost first.
    open: Vec<Element>,
    root: Option<Element>,
    has_doctype: bool,
}

impl Builder<'_> {
    fn add(&mut self, event: &Event<'_>, span: Range<usize>) -> Result<(), Fault> {
        match event {
            Event::Start(tag) => self.start(tag, span)?,
            Event::Empty(tag) => {
                self.start(tag, span)?;
                self.end(None);
            }
            Event::End(_) => self.end(Some(span)),
            Event::GeneralRef(_) => {
                self.check_entities(span.clone())?;
                self.piece(span)?;
            }
            Event::Text(_) | Event::CData(_) => self.piece(span)?,
            Event::DocType(_) => self.has_doctype = true,
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart<'_>, open: Range<usize>) -> Result<(), Fault> {
        if self.root.is_some() {
            return Err(Fault::at(open.start, "a second root element"));
        }
        if self.open.len() == MAX_DEPTH {
            return Err(Fault::too_deep(open.start));
        }
        let name = self.span_of(tag.name().into_inner());
        if !is_name(&self.text[name.clone()]) {
            return Err(Fault::at(open.start, "a `<` starts no element; write it as `&lt;`"));
        }
        let mut attributes = Vec::new();
        let mut seen = HashMap::new();
        for attribute in tag.attributes().with_checks(false) {
            let malformed = |_| Fault::at(open.start, "an attribute is not like `name=\"value\"`");
            let attribute = attribute.map_err(malformed)?;
            let key = attribute.key.into_inner();
            let (name, value) = (self.span_of(key), self.span_of(&attribute.value));
            if let Some(first) = seen.insert(key, name.start) {
                return Err(Fault::given_twice(self.text, key, first, name.start));
            }
            self.check_entities(value.clone())?;
            attributes.push(Attribute { name, value });
        }
        self.open.push(Element {
            name,
            open,
            close: None,
            attributes,
            children: Vec::new(),
            pieces: Vec::new(),
        });
        Ok(())
    }

    fn end(&mut self, close: Option<Range<usize>>) {
        let element = self.open.pop().map(|element| Element { close, ..element });
        match self.open.last_mut() {
            Some(parent) => parent.children.extend(element),
            None => self.root = element,
        }
    }

    fn piece(&mut self, span: Range<usize>) -> Result<(), Fault> {
        if let Some(element) = self.open.last_mut() {
            element.pieces.push(span);
        } else if let Some(at) = self.text[span.clone()].find(|c: char| !c.is_whitespace()) {
            return Err(Fault::at(span.start + at, "text outside the root element"));
        }
        Ok(())
    }

    /// A document type may define entities. Those are kept, and never expanded.
    fn check_entities(&self, span: Range<usize>) -> Result<(), Fault> {
        if self.has_doctype {
            return Ok(());
        }
        expand(&self.text[span.clone()], span.start).map(drop)
    }

    fn finish(self) -> Result<Document, Fault> {
        match self.open.last() {
            Some(element) => {
                let cause = format!("<{}> is never closed", &self.text[element.name.clone()]);
                Err(Fault::at(element.open.start, cause))
            }
            None => Ok(Document(self.root)),
        }
    }

    /// Where `part`, which the reader borrowed from the text, stands in it.
    fn span_of(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }
}

impl Element {
    pub(super) fn span(&self) -> Range<usize> {
        self.open.start..self.close.as_ref().unwrap_or(&self.open).end
    }

    pub(super) fn value(&self, text: &str) -> Result<String, Fault> {
        let pieces = self.pieces.iter().map(|piece| {
            let raw = with_line_feeds(&text[piece.clone()]);
            match raw.strip_prefix("<![CDATA[").and_then(|data| data.strip_suffix("]]>")) {
                Some(data) => Ok(data.to_owned()),
                None => expand(&raw, piece.start),
            }
        });
        pieces.collect()
    }
}

impl Attribute {
    pub(super) fn value(&self, text: &str) -> Result<String, Fault> {
        let raw = with_line_feeds(&text[self.value.clone()]).replace(['\n', '\t'], " ");
        expand(&raw, self.value.start)
    }
}

pub(super) fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_' || !c.is_ascii())
        && name.chars().all(|c| c.is_alphanumeric() || "_-.:".contains(c) || !c.is_ascii())
}

fn with_line_feeds(raw: &str) -> String {
    raw.replace("\r\n", "\n").replace('\r', "\n")
}

fn expand(raw: &str, offset: usize) -> Result<String, Fault> {
    let unknown = |_| Fault::at(offset, "an `&` starts no standard entity; write it as `&amp;`");
    Ok(unescape(raw).map_err(unknown)?.into_owned())
}

fn position(offset: u64) -> usize {
    usize::try_from(offset).unwrap_or(usize::MAX)
}
