//! Building the tree from the parser's events.
//!
//! The parser's spans run on over comments and blank lines, so the end of each value is found here.

use std::collections::HashMap;
use std::ops::Range;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, StrInput, Tag};
use serde_json::{Number, Value};

use crate::edit::text::{self, BLANKS, Fault};
use crate::edit::tree::{Entry, Kind, Map, Node};
use crate::edit::{MAX_BYTES, MAX_DEPTH};

/// Roughly what a value takes in memory beside its text.
const BYTES_PER_VALUE: usize = 16;

pub(super) fn document(text: &str) -> Result<Option<Node>, Fault> {
    let mut reader = Reader {
        text,
        parser: Parser::new_from_str(text),
        offsets: text.char_indices().map(|(offset, _)| offset).collect(),
        anchors: HashMap::new(),
        budget: 4 * MAX_BYTES,
    };
    let (mut root, mut has_begun) = (None, false);
    loop {
        match reader.next()? {
            (Event::StreamEnd, _) => return Ok(root),
            (Event::DocumentStart(_), span) if has_begun => {
                return Err(Fault::at(span.start, "the file holds more than one document"));
            }
            (Event::DocumentStart(_), _) => has_begun = true,
            (Event::StreamStart | Event::DocumentEnd, _) => {}
            (Event::Scalar(value, ScalarStyle::Plain, ..), _) if value.is_empty() => {}
            event => root = Some(reader.node(event, 0, 0)?),
        }
    }
}

/// The offset behind `indicator` if that is the next token after `offset`, else `offset`.
pub(super) fn past_indicator(text: &str, offset: usize, indicator: char) -> usize {
    let next = next_token(text, offset);
    if text[next..].starts_with(indicator) { next + 1 } else { offset }
}

fn next_token(text: &str, offset: usize) -> usize {
    let mut rest = text[offset..].trim_start();
    while rest.starts_with('#') {
        rest = rest[text::line_end(rest, 0)..].trim_start();
    }
    text.len() - rest.len()
}

/// The text of an event's `span`, without the anchor and tag that it may start with.
fn content(text: &str, span: Range<usize>) -> &str {
    let mut rest = &text[span];
    while let Some(end) = property_end(rest, 0, &['&', '!']) {
        rest = &rest[next_token(rest, end)..];
    }
    rest
}

/// The offset behind any anchor or tag that follows `offset` on its line.
fn past_properties(text: &str, mut offset: usize) -> usize {
    while let Some(end) = property_end(text, offset, &['&', '!']) {
        offset = end;
    }
    offset
}

/// The end of the next word on the line, if it starts with one of `sigils`.
pub(super) fn property_end(text: &str, offset: usize, sigils: &[char]) -> Option<usize> {
    let rest = text[offset..].trim_start_matches(BLANKS).strip_prefix(sigils)?;
    let rest = rest.trim_start_matches(|c| !" \t\r\n,]}".contains(c));
    Some(text.len() - rest.len())
}

type Located<'a> = (Event<'a>, Range<usize>);

struct Reader<'a> {
    text: &'a str,
    parser: Parser<'a, StrInput<'a>>,
    /// The offset of each character, since the parser counts those.
    offsets: Vec<usize>,
    anchors: HashMap<usize, Value>,
    /// How many more bytes anchors and aliases may copy.
    budget: usize,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<Located<'a>, Fault> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => Ok((event, self.offset(span.start)..self.offset(span.end))),
            Some(Err(error)) => {
                let offset = self.offset(*error.marker());
                if error.info().contains("recursion limit") {
                    return Err(Fault::too_deep(offset));
                }
                if text::line_indent(self.text, offset).contains('\t') {
                    return Err(Fault::at(offset, "YAML is indented with spaces, not tabs"));
                }
                Err(Fault::at(offset, format!("not valid YAML: {}", error.info())))
            }
            None => Err(Fault::at(self.text.len(), "the file ends too early")),
        }
    }

    fn offset(&self, marker: Marker) -> usize {
        let offset = self.offsets.get(marker.index());
        offset.copied().unwrap_or(self.text.len())
    }

    /// Reads the value that `event` starts. One that is left out stands at `if_empty`.
    fn node(
        &mut self,
        (event, span): Located<'a>,
        if_empty: usize,
        depth: usize,
    ) -> Result<Node, Fault> {
        if depth > MAX_DEPTH {
            return Err(Fault::too_deep(span.start));
        }
        let (mut node, anchor, tag) = match event {
            Event::Scalar(value, style, anchor, tag) => {
                let (span, value) = self.scalar(&value, style, span, if_empty);
                let is_text = tag.as_deref().is_some_and(is_text_tag);
                let kind = Kind::Leaf(match style {
                    ScalarStyle::Plain if !is_text => resolve(value),
                    _ => value.into(),
                });
                (Node { span, kind }, anchor, tag)
            }
            Event::SequenceStart(anchor, tag) => (self.list(span, if_empty, depth)?, anchor, tag),
            Event::MappingStart(anchor, tag) => (self.map(span, depth)?, anchor, tag),
            Event::Alias(anchor) => {
                let value = self.anchors.get(&anchor).cloned();
                let value = value
                    .ok_or_else(|| Fault::at(span.start, "an alias is inside its own anchor"))?;
                self.charge(&value, depth, span.start)?;
                let kind = Kind::Leaf(value);
                (Node { span, kind }, 0, None)
            }
            _ => return Err(Fault::at(span.start, "expected a value")),
        };
        if let Some(tag) = tag.filter(|tag| !tag.is_yaml_core_schema() && !is_text_tag(tag)) {
            node.kind = Kind::Leaf(Value::from_iter([(tag.to_string(), node.to_value())]));
        }
        if anchor != 0 {
            let value = node.to_value();
            self.charge(&value, 0, node.span.start)?;
            self.anchors.insert(anchor, value);
        }
        Ok(node)
    }

    fn scalar<'v>(
        &self,
        value: &'v str,
        style: ScalarStyle,
        span: Range<usize>,
        if_empty: usize,
    ) -> (Range<usize>, &'v str) {
        let text = self.text;
        let end = match style {
            ScalarStyle::Plain if value.is_empty() => {
                return (if_empty..past_properties(text, if_empty), value);
            }
            ScalarStyle::Plain => span.end,
            ScalarStyle::SingleQuoted | ScalarStyle::DoubleQuoted => {
                let quoted = content(text, span.clone());
                span.end - quoted.len() + quoted_length(quoted)
            }
            ScalarStyle::Literal | ScalarStyle::Folded => {
                let last_line = text::line_end(text, text[..span.end].trim_end().len());
                // With `|+`, the blank lines below are part of the value.
                let breaks = value.len() - value.trim_end_matches('\n').len();
                let end = (1..breaks)
                    .fold(last_line, |end, _| text::line_end(text, text::next_line(text, end)));
                if end == text.len() {
                    // Most readers add no line break that the file lacks.
                    return (span.start.min(end)..end, value.strip_suffix('\n').unwrap_or(value));
                }
                end
            }
        };
        (span.start.min(end)..end, value)
    }

    fn list(&mut self, opener: Range<usize>, mut end: usize, depth: usize) -> Result<Node, Fault> {
        let mut items = Vec::new();
        let (start, is_flow) = (opener.start, content(self.text, opener).starts_with('['));
        loop {
            match self.next()? {
                (Event::SequenceEnd, close) => {
                    let end = if is_flow { close.start + 1 } else { end };
                    let (span, kind) = (start.min(end)..end, Kind::List(items));
                    return Ok(Node { span, kind });
                }
                event => {
                    let item = self.node(event, past_indicator(self.text, end, '-'), depth + 1)?;
                    end = item.span.end;
                    items.push(item);
                }
            }
        }
    }

    fn map(&mut self, opener: Range<usize>, depth: usize) -> Result<Node, Fault> {
        let mut entries: Vec<Entry> = Vec::new();
        let (start, content) = (opener.start, content(self.text, opener.clone()));
        let open_brace = content.starts_with('{').then_some(opener.end - content.len());
        let close = loop {
            let key = match self.next()? {
                (Event::MappingEnd, close) => break close.start,
                key => key,
            };
            let (Event::Scalar(name, style, ..), span) = &key else {
                return Err(Fault::at(
                    key.1.start,
                    "a key that is not plain text is not supported",
                ));
            };
            let is_merge = name == "<<" && *style == ScalarStyle::Plain;
            let (name, key_start) = (name.to_string(), span.start);
            let key = self.node(key, key_start, depth + 1)?.span;
            let value = self.next()?;
            let value = self.node(value, past_indicator(self.text, key.end, ':'), depth + 1)?;
            entries.push(Entry { name, key, is_merge, value });
        };
        let braces = open_brace.map(|open| open..close + 1);
        let last_end = entries.last().map_or(start, |entry| entry.value.span.end);
        Ok(Node {
            span: braces.clone().unwrap_or(start..last_end),
            kind: Kind::Map(Map::new(self.text, braces, entries)?),
        })
    }

    /// Counts a copy of `value` against the limits, which a few aliases could multiply past.
    fn charge(&mut self, value: &Value, depth: usize, offset: usize) -> Result<(), Fault> {
        if depth > MAX_DEPTH {
            return Err(Fault::too_deep(offset));
        }
        let mut size = BYTES_PER_VALUE + value.as_str().map_or(0, str::len);
        for item in value.as_array().into_iter().flatten() {
            self.charge(item, depth + 1, offset)?;
        }
        for (name, item) in value.as_object().into_iter().flatten() {
            size += name.len();
            self.charge(item, depth + 1, offset)?;
        }
        let left = self.budget.checked_sub(size);
        self.budget = left.ok_or_else(|| Fault::at(offset, "aliases expand to more than 4 MiB"))?;
        Ok(())
    }
}

/// The length of the quoted scalar that `text` starts with.
fn quoted_length(text: &str) -> usize {
    let mut characters = text.char_indices().peekable();
    let quote = characters.next().map(|(_, quote)| quote);
    while let Some((at, character)) = characters.next() {
        match (quote, character) {
            (Some('"'), '\\') => drop(characters.next()),
            (Some('\''), '\'') if characters.next_if(|&(_, next)| next == '\'').is_some() => {}
            _ if quote == Some(character) => return at + 1,
            _ => {}
        }
    }
    text.len()
}

/// `!!str`, or a lone `!`.
fn is_text_tag(tag: &Tag) -> bool {
    (tag.is_yaml_core_schema() && tag.suffix == "str")
        || (tag.handle.is_empty() && tag.suffix == "!")
}

/// What an unquoted scalar means in YAML 1.2. Infinity and NaN, which JSON lacks, stay text.
fn resolve(plain: &str) -> Value {
    match plain {
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ => number(plain).map_or_else(|| plain.into(), Value::Number),
    }
}

fn number(plain: &str) -> Option<Number> {
    let in_base = |prefix, base| u64::from_str_radix(plain.strip_prefix(prefix)?, base).ok();
    let unsigned = in_base("0x", 16).or_else(|| in_base("0o", 8)).or_else(|| in_base("", 10));
    unsigned
        .map(Number::from)
        .or_else(|| plain.parse::<i64>().ok().map(Number::from))
        .or_else(|| Number::from_f64(plain.parse().ok()?))
}
