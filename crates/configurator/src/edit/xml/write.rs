//! Spelling each edit of an XML document as splices, laid out like the text around them.

use std::fmt::Write;
use std::ops::Range;

use super::Path;
use super::parse::{Attribute, Element};
use crate::edit::encoding::Encoding;
use crate::edit::text::{self, BREAKS, Fault, Splice};

/// Puts one value into a text.
pub(super) struct Writer<'a> {
    text: &'a str,
    /// The value with its escapes, but for quotes.
    escaped: String,
}

impl<'a> Writer<'a> {
    /// `None` if XML has no way to spell one of the characters of `value`.
    pub(super) fn new(text: &'a str, value: &str, encoding: Encoding) -> Option<Self> {
        let is_unicode = encoding.can_write(value);
        let mut escaped = String::new();
        for character in value.chars() {
            match character {
                '&' => escaped.push_str("&amp;"),
                '<' => escaped.push_str("&lt;"),
                '>' => escaped.push_str("&gt;"),
                '\0'..' ' | '\u{fffe}' | '\u{ffff}' if !"\t\n\r".contains(character) => {
                    return None;
                }
                // Readers rewrite white space that is not escaped.
                _ if character.is_control() || !(character.is_ascii() || is_unicode) => {
                    write!(escaped, "&#{};", u32::from(character)).ok()?;
                }
                _ => escaped.push(character),
            }
        }
        Some(Self { text, escaped })
    }

    pub(super) fn set_text(&self, element: &Element) -> Vec<Splice> {
        let is_blank = |piece: &&Range<usize>| self.text[(*piece).clone()].trim().is_empty();
        let Some(first) =
            element.pieces.iter().find(|piece| !is_blank(piece)).or(element.pieces.first())
        else {
            return vec![self.append(element, &self.escaped)];
        };
        // Comments stand between the pieces, and so they stay.
        let splices = element.pieces.iter().map(|piece| {
            Splice::replace(piece.clone(), if piece == first { &self.escaped } else { "" })
        });
        splices.collect()
    }

    pub(super) fn set_attribute(&self, attribute: &Attribute) -> Vec<Splice> {
        let escaped = if self.text[attribute.value.end..].starts_with('\'') {
            self.escaped.replace('\'', "&apos;")
        } else {
            self.escaped.replace('"', "&quot;")
        };
        vec![Splice::replace(attribute.value.clone(), escaped)]
    }

    pub(super) fn create(&self, path: Path<'_>) -> Vec<Splice> {
        vec![Splice::lines_at_end(self.text, &self.elements(path, Some("")))]
    }

    /// Adds what is `missing` at the end of `parent`.
    pub(super) fn add(&self, parent: &Element, missing: Path<'_>) -> Result<Vec<Splice>, Fault> {
        let text = self.text;
        if let ([], Some(name)) = (missing.elements, missing.attribute) {
            let end = parent.attributes.last().map_or(parent.name.end, |last| last.value.end + 1);
            return Ok(vec![Splice::insert(end, self.attribute(name))]);
        }
        if parent.children.is_empty() && !parent.value(text)?.trim().is_empty() {
            let cause = format!("<{}> holds text, not elements", &text[parent.name.clone()]);
            return Err(Fault::at(parent.open.start, cause));
        }

        let outer = text::line_indent(text, parent.open.start);
        let sibling = parent.children.last();
        let inner = sibling
            .and_then(|sibling| text::indent_before(text, sibling.open.start))
            .map_or_else(|| format!("{outer}{}", text::indent_unit(text, '<')), str::to_owned);
        let lines = format!("{inner}{}", self.elements(missing, Some(&inner)));

        let close_indent = parent
            .close
            .as_ref()
            .and_then(|close| Some(close.start - text::indent_before(text, close.start)?.len()));
        let has_own_line =
            text::indent_before(text, parent.open.start).is_some() && text.trim().contains(BREAKS);
        Ok(vec![match close_indent {
            Some(line_start) => {
                Splice::insert(line_start, text::with_line_ends(text, &format!("{lines}\n")))
            }
            None if sibling.is_none() && has_own_line => {
                self.append(parent, &text::with_line_ends(text, &format!("\n{lines}\n{outer}")))
            }
            None => self.append(parent, &self.elements(missing, None)),
        }])
    }

    /// Puts `content` before the end tag, which `<name/>` gets first.
    fn append(&self, element: &Element, content: &str) -> Splice {
        if let Some(close) = &element.close {
            return Splice::insert(close.start, content);
        }
        let slash = self.text[..element.open.end - "/>".len()].trim_end().len();
        let name = &self.text[element.name.clone()];
        Splice::replace(slash..element.open.end, format!(">{content}</{name}>"))
    }

    /// The elements of `path` around the value, over several lines if the first has an `indent`.
    fn elements(&self, path: Path<'_>, indent: Option<&str>) -> String {
        let Some((name, parents)) = path.elements.split_last() else {
            return String::new();
        };
        let innermost = match path.attribute {
            Some(attribute) => format!("<{name}{}/>", self.attribute(attribute)),
            None => format!("<{name}>{}</{name}>", self.escaped),
        };
        let unit = text::indent_unit(self.text, '<');
        let line = |depth| {
            indent.map_or_else(String::new, |indent| format!("\n{indent}{}", unit.repeat(depth)))
        };
        parents.iter().enumerate().rfold(innermost, |inner, (depth, name)| {
            format!("<{name}>{}{inner}{}</{name}>", line(depth + 1), line(depth))
        })
    }

    fn attribute(&self, name: &str) -> String {
        format!(" {name}=\"{}\"", self.escaped.replace('"', "&quot;"))
    }
}

pub(super) fn remove_element(text: &str, element: &Element) -> Splice {
    let span = element.span();
    let rest_of_line = &text[span.end..text::line_end(text, span.end)];
    if text::indent_before(text, span.start).is_some() && rest_of_line.trim().is_empty() {
        return Splice::delete_lines(text, span);
    }
    Splice::delete(span)
}

pub(super) fn remove_attribute(text: &str, attribute: &Attribute) -> Splice {
    let start = text[..attribute.name.start].trim_end().len();
    Splice::delete(start..attribute.value.end + 1)
}
