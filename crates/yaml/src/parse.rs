//! From parser events to a tree, within fixed bounds.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use saphyr_parser::{Event, Parser, ScalarStyle, Span, StrInput, Tag};

use crate::problem::Report;
use crate::syntax::{MAX_DEPTH, Source, too_deep};
use crate::tree::{Entry, Node, Scalar, Value};
use crate::words::quote;
use crate::{Document, Kind, MAX_BYTES, Problem};

/// How much all aliases together may add to a document.
const MAX_ALIASED: Size = Size { nodes: 100_000, bytes: 4 * MAX_BYTES };

pub(crate) fn parse(text: &str) -> Result<Document, Vec<Problem>> {
    let mut builder = Builder {
        events: Parser::new_from_str(text),
        source: Source::new(text),
        anchors: HashMap::new(),
        path: Vec::new(),
        total: Size::default(),
        aliased: Size::default(),
        verbatim: Vec::new(),
        report: Report::default(),
        malformed: false,
    };
    let outcome = builder.only_document();
    let Builder { source, verbatim, mut report, malformed, .. } = builder;

    // A non-breaking space changes what the parser sees, so it explains any failure after it.
    let last_line = outcome.as_ref().map_or_else(|problem| problem.line, |_| usize::MAX);
    let mut spaces = source.non_breaking_spaces(last_line, &verbatim).peekable();
    match outcome {
        _ if spaces.peek().is_some() => spaces.for_each(|problem| report.push(problem)),
        Ok(root) if !malformed => {
            return Ok(Document { root, duplicates: report });
        }
        Ok(_) => {}
        Err(problem) => report.push(problem),
    }
    let mut problems = report.finish();
    // What is wrong with a line may be noticed twice, in the tree and by the parser.
    problems.dedup_by(|a, b| a.kind == Kind::Syntax && (a.kind, a.line) == (b.kind, b.line));
    Err(problems)
}

/// The size of a tree with its aliases written out.
#[derive(Clone, Copy, Default)]
struct Size {
    nodes: usize,
    bytes: usize,
}

impl Size {
    fn add(&mut self, other: Self) {
        self.nodes += other.nodes;
        self.bytes += other.bytes;
    }

    fn since(self, earlier: Self) -> Self {
        Self { nodes: self.nodes - earlier.nodes, bytes: self.bytes - earlier.bytes }
    }
}

/// A value and the number of collections nested in it, itself included.
type Nested = (Value, usize);

struct Builder<'a> {
    events: Parser<'a, StrInput<'a>>,
    source: Source<'a>,
    anchors: HashMap<usize, (Nested, Size)>,
    path: Vec<Arc<str>>,
    total: Size,
    aliased: Size,
    /// The lines inside quoted and block scalars, in order.
    verbatim: Vec<Range<usize>>,
    report: Report,
    /// Whether `report` holds anything worse than a key given twice.
    malformed: bool,
}

impl<'a> Builder<'a> {
    fn next(&mut self) -> Result<(Event<'a>, Span), Problem> {
        match self.events.next_event() {
            Some(event) => event.map_err(|error| self.source.explain(&error)),
            None => Ok((Event::StreamEnd, Span::default())),
        }
    }

    fn only_document(&mut self) -> Result<Node, Problem> {
        let mut root = None;
        loop {
            let (event, span) = self.next()?;
            match event {
                Event::StreamEnd => break,
                Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd => {}
                Event::Scalar(text, ScalarStyle::Plain, ..) if text.is_empty() => {}
                _ if root.is_some() => {
                    return Err(Problem::new(
                        Kind::Syntax,
                        self.source.line(span.start),
                        "a second document starts here",
                    )
                    .suggest("keep one document in a file, with no `---` between its keys"));
                }
                _ => {
                    let (value, _) = self.value(event, span, 0)?;
                    root = Some(Node { line: self.source.line(span.start), value });
                }
            }
        }
        root.ok_or_else(|| Problem::new(Kind::Syntax, 1, "the file is empty"))
    }

    /// Builds the value that `event` starts, inside `depth` collections.
    fn value(&mut self, event: Event<'a>, span: Span, depth: usize) -> Result<Nested, Problem> {
        let line = self.source.line(span.start);
        let before = self.total;
        self.total.nodes += 1;
        let (anchor, nested) = match event {
            Event::Alias(anchor) => return self.alias(anchor, line, depth),
            Event::Scalar(text, style, anchor, tag) => {
                self.check_tag(tag.as_deref(), line);
                self.total.bytes += text.len();
                match style {
                    ScalarStyle::Plain => {}
                    ScalarStyle::Literal | ScalarStyle::Folded => {
                        self.verbatim.push(line..span.end.line());
                    }
                    _ => self.verbatim.push(line + 1..span.end.line() + 1),
                }
                let plain =
                    style == ScalarStyle::Plain && tag.is_none_or(|tag| tag.suffix != "str");
                (anchor, (Value::Scalar(Scalar { text: text.into(), plain }), 0))
            }
            Event::SequenceStart(..) | Event::MappingStart(..) if depth >= MAX_DEPTH => {
                return Err(too_deep(line));
            }
            Event::SequenceStart(anchor, tag) => {
                self.check_tag(tag.as_deref(), line);
                (anchor, self.list(depth + 1)?)
            }
            Event::MappingStart(anchor, tag) => {
                self.check_tag(tag.as_deref(), line);
                (anchor, self.map(depth + 1)?)
            }
            _ => return Err(Problem::new(Kind::Syntax, line, "expected a value")),
        };
        if anchor != 0 {
            self.anchors.insert(anchor, (nested.clone(), self.total.since(before)));
        }
        Ok(nested)
    }

    fn alias(&mut self, anchor: usize, line: usize, depth: usize) -> Result<Nested, Problem> {
        // The parser refuses anchors it has not seen, so an unknown one is still being built.
        let Some(((value, height), size)) = self.anchors.get(&anchor).cloned() else {
            return Err(Problem::new(
                Kind::Syntax,
                line,
                "an alias refers to a value that contains it",
            ));
        };
        self.total.add(size);
        self.aliased.add(size);
        if self.aliased.nodes > MAX_ALIASED.nodes || self.aliased.bytes > MAX_ALIASED.bytes {
            let message = format!(
                "aliases expand to more than {} values or {} MiB",
                MAX_ALIASED.nodes,
                MAX_ALIASED.bytes >> 20
            );
            return Err(Problem::new(Kind::TooLarge, line, message));
        }
        if depth + height > MAX_DEPTH {
            return Err(too_deep(line));
        }
        Ok((value, height))
    }

    fn list(&mut self, depth: usize) -> Result<Nested, Problem> {
        let mut items = Vec::new();
        let mut tallest = 0;
        loop {
            let (event, span) = self.next()?;
            if event == Event::SequenceEnd {
                return Ok((Value::List(items.into()), tallest + 1));
            }
            self.path.push(items.len().to_string().into());
            let (value, height) = self.value(event, span, depth)?;
            self.path.pop();
            tallest = tallest.max(height);
            items.push(Node { line: self.source.line(span.start), value });
        }
    }

    fn map(&mut self, depth: usize) -> Result<Nested, Problem> {
        let mut entries = Vec::new();
        let mut inherited = Vec::new();
        let mut lines = HashMap::new();
        let mut tallest = 0;
        loop {
            let (event, span) = self.next()?;
            if event == Event::MappingEnd {
                break;
            }
            let line = self.source.line(span.start);
            let (key, _) = self.value(event, span, depth)?;
            let (event, span) = self.next()?;
            let Value::Scalar(Scalar { text: key, plain }) = key else {
                self.reject(self.source.complex_key(line));
                self.value(event, span, depth)?;
                continue;
            };

            self.path.push(Arc::clone(&key));
            let (value, height) = self.value(event, span, depth)?;
            tallest = tallest.max(height);
            let is_merge = plain && &*key == "<<";
            let identity = (Arc::clone(&key), is_merge);
            if let Some(&first) = lines.get(&identity) {
                let path = &self.path;
                self.report
                    .add(Kind::DuplicateKey, || given_twice(first, line, &key).at(owned(path)));
            } else {
                lines.insert(identity, line);
                if is_merge {
                    inherited = self.merge(&value, line);
                } else {
                    entries.push(Entry { key, node: Node { line, value }, merged: false });
                }
            }
            self.path.pop();
        }
        let mut keys: HashSet<_> = entries.iter().map(|entry| Arc::clone(&entry.key)).collect();
        entries.extend(inherited.into_iter().filter(|entry| keys.insert(Arc::clone(&entry.key))));
        Ok((Value::Map(entries.into()), tallest + 1))
    }

    /// The entries that `<<: value` brings in, those that take precedence first.
    fn merge(&mut self, value: &Value, line: usize) -> Vec<Entry> {
        let sources = match value {
            Value::List(items) => items.iter().map(|item| &item.value).collect(),
            _ => vec![value],
        };
        let mut inherited = Vec::new();
        for source in sources {
            if let Value::Map(entries) = source {
                inherited
                    .extend(entries.iter().map(|entry| Entry { merged: true, ..entry.clone() }));
            } else {
                let message = format!("expected a map to merge, found {}", source.describe());
                self.reject(
                    Problem::new(Kind::Syntax, line, message)
                        .suggest("name an anchor, as in `<<: *defaults`"),
                );
            }
        }
        inherited
    }

    fn check_tag(&mut self, tag: Option<&Tag>, line: usize) {
        const KNOWN: [&str; 8] = ["str", "int", "float", "bool", "null", "seq", "map", "merge"];
        let name = match tag {
            None => return,
            Some(tag) if !tag.is_yaml_core_schema() => format!("{}{}", tag.handle, tag.suffix),
            Some(tag) if KNOWN.contains(&tag.suffix.as_str()) => return,
            Some(tag) => format!("!!{}", tag.suffix),
        };
        self.reject(
            Problem::new(Kind::Syntax, line, format!("unknown tag {}", quote(&name)))
                .suggest("remove the tag, or put the value in quotes if it starts with `!`"),
        );
    }

    /// Records a problem that rules out reading, but not parsing on.
    fn reject(&mut self, problem: Problem) {
        self.malformed = true;
        self.report.add(problem.kind, || problem.at(owned(&self.path)));
    }
}

fn given_twice(first: usize, line: usize, key: &str) -> Problem {
    let message = format!("the key is given twice, on lines {first} and {line}");
    Problem::new(Kind::DuplicateKey, line, message).suggest(match key {
        "<<" => "merge several maps with one key, as in `<<: [*a, *b]`",
        _ => "keep one of them",
    })
}

fn owned(path: &[Arc<str>]) -> Vec<String> {
    path.iter().map(ToString::to_string).collect()
}
