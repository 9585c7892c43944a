//! XML.

mod parse;
mod write;

use self::parse::{Attribute, Document, Element};
use self::write::Writer;
use super::editor::Editor;
use super::text::Fault;
use crate::Result;

/// An XML file.
///
/// A path names the root element and then one child after another, with prefixes as the file
/// spells them. It stands for the last element's text, or for an attribute if it ends in `@name`.
///
/// ```
/// use bloud_configurator::edit::Xml;
///
/// let mut xml = Xml::parse("<Config><UrlBase/></Config>")?;
/// xml.set(&["Config", "UrlBase"], "/embed/radarr")?;
/// xml.set(&["Config", "@version"], "2")?;
/// assert_eq!(xml.to_bytes(), br#"<Config version="2"><UrlBase>/embed/radarr</UrlBase></Config>"#);
/// # anyhow::Ok(())
/// ```
pub type Xml = Editor<Document>;

impl Xml {
    /// The text at `path`, without escapes.
    pub fn get(&self, path: &[&str]) -> Result<Option<String>> {
        let found = self.inspect(|document, text| document.value(text, Path::new(path)?))?;
        let Some((value, offset)) = found else {
            return Ok(None);
        };
        self.check_decoded(&path.join("/"), &value, offset)?;
        Ok(Some(value))
    }

    /// Gives `path` this `value`, and creates the elements that lead to it.
    pub fn set(&mut self, path: &[&str], value: impl AsRef<str>) -> Result<()> {
        let (key, value) = (path.join("/"), value.as_ref());
        let path = self.inspect(|_, _| Path::new(path))?;
        let holds_value = |document: &Document, text: &str| matches!(document.value(text, path), Ok(Some((found, _))) if found == value);
        if holds_value(&self.parsed, &self.text) {
            return Ok(());
        }
        let splices = self.inspect(|document, text| {
            let writer = Writer::new(text, value, self.encoding).ok_or_else(|| {
                Fault::cannot_set(&key, "XML cannot hold a character of the value")
            })?;
            match document.locate(text, path)? {
                Found::Element(element) => Ok(writer.set_text(holding_text(text, element)?)),
                Found::Attribute(attribute) => Ok(writer.set_attribute(attribute)),
                Found::Parent(element, missing) => writer.add(element, missing),
                Found::Nothing => Ok(writer.create(path)),
            }
        })?;
        self.apply(&key, splices, holds_value)
    }

    /// Gives `path` this `value` only if it is not there, so that the owner's own choice stays.
    pub fn set_default(&mut self, path: &[&str], value: impl AsRef<str>) -> Result<()> {
        match self.inspect(|document, text| document.locate(text, Path::new(path)?))? {
            Found::Element(_) | Found::Attribute(_) => Ok(()),
            Found::Parent(..) | Found::Nothing => self.set(path, value),
        }
    }

    /// Deletes the attribute at `path`, or the element there with all that it holds.
    pub fn remove(&mut self, path: &[&str]) -> Result<()> {
        let key = path.join("/");
        let path = self.inspect(|_, _| Path::new(path))?;
        let splice = self.inspect(|document, text| match document.locate(text, path)? {
            Found::Element(root) if path.elements.len() == 1 => {
                Err(Fault::at(root.open.start, "the root element cannot be removed"))
            }
            Found::Element(element) => Ok(Some(write::remove_element(text, element))),
            Found::Attribute(attribute) => Ok(Some(write::remove_attribute(text, attribute))),
            Found::Parent(..) | Found::Nothing => Ok(None),
        })?;
        self.apply(&key, Vec::from_iter(splice), |document, text| {
            matches!(document.locate(text, path), Ok(Found::Parent(..)))
        })
    }
}

#[derive(Clone, Copy)]
struct Path<'a> {
    elements: &'a [&'a str],
    attribute: Option<&'a str>,
}

impl<'a> Path<'a> {
    fn new(path: &'a [&'a str]) -> Result<Self, Fault> {
        let (elements, attribute) = match path.split_last() {
            Some((last, elements)) if last.starts_with('@') => (elements, last.strip_prefix('@')),
            _ => (path, None),
        };
        if elements.is_empty() {
            return Err(Fault::new("a path starts with the root element"));
        }
        if let Some(name) = elements.iter().chain(&attribute).find(|name| !parse::is_name(name)) {
            return Err(Fault::new(format!("`{}` is not an XML name", name.escape_debug())));
        }
        Ok(Self { elements, attribute })
    }
}

/// How far a path leads.
enum Found<'a> {
    Element(&'a Element),
    Attribute(&'a Attribute),
    /// The last element on the way, and the part of the path that it lacks.
    Parent(&'a Element, Path<'a>),
    /// The file has no root.
    Nothing,
}

impl Document {
    fn locate<'a>(&'a self, text: &str, path: Path<'a>) -> Result<Found<'a>, Fault> {
        let (Some(root), Some((&wanted, mut elements))) = (&self.0, path.elements.split_first())
        else {
            return Ok(Found::Nothing);
        };
        let found = &text[root.name.clone()];
        if found != wanted {
            let cause = format!("the root element is <{found}>, not <{wanted}>");
            return Err(Fault::at(root.open.start, cause));
        }

        let mut element = root;
        while let Some((&name, below)) = elements.split_first() {
            let children = element.children.iter();
            let mut named = children.filter(|child| text[child.name.clone()] == *name);
            element = match (named.next(), named.next()) {
                (Some(child), None) => child,
                (Some(a), Some(b)) => {
                    return Err(Fault::given_twice(text, name, a.open.start, b.open.start));
                }
                (None, _) => return Ok(Found::Parent(element, Path { elements, ..path })),
            };
            elements = below;
        }
        let Some(name) = path.attribute else {
            return Ok(Found::Element(element));
        };
        let mut attributes = element.attributes.iter();
        let attribute = attributes.find(|attribute| text[attribute.name.clone()] == *name);
        Ok(attribute.map_or(Found::Parent(element, Path { elements, ..path }), Found::Attribute))
    }

    /// The text at `path`, and where it stands.
    fn value(&self, text: &str, path: Path<'_>) -> Result<Option<(String, usize)>, Fault> {
        Ok(match self.locate(text, path)? {
            Found::Element(element) => {
                Some((holding_text(text, element)?.value(text)?, element.open.start))
            }
            Found::Attribute(attribute) => Some((attribute.value(text)?, attribute.name.start)),
            Found::Parent(..) | Found::Nothing => None,
        })
    }
}

fn holding_text<'a>(text: &str, element: &'a Element) -> Result<&'a Element, Fault> {
    if element.children.is_empty() {
        return Ok(element);
    }
    let cause = format!("<{}> holds elements, not text", &text[element.name.clone()]);
    Err(Fault::at(element.open.start, cause))
}
