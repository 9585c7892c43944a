//! Names the cause of a syntax error, where the parser only names the symptom.

use std::ops::Range;

use saphyr_parser::{Marker, ScanError};

use crate::{Kind, Problem};

/// How many lists and maps may be nested in each other.
pub(crate) const MAX_DEPTH: usize = 64;

const NON_BREAKING: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];

/// A part of the parser's message, and what usually helps.
const ADVICE: [(&str, &str); 7] = [
    (
        "mapping values are not allowed",
        "check the indentation, and put a value that contains `: ` in quotes",
    ),
    ("simple key expect", "check that each key is followed by a colon and a space"),
    ("did not find expected key", "line this up with the keys or items above it"),
    ("did not find expected '-'", "line this up with the keys or items above it"),
    ("unknown anchor", "define the anchor first, or put a value that starts with `*` in quotes"),
    ("unknown escape", "use single quotes around a value that contains backslashes"),
    ("quoted scalar", "check that every quote is closed"),
];

pub(crate) fn too_deep(line: usize) -> Problem {
    let message = format!("lists and maps are nested more than {MAX_DEPTH} levels deep");
    Problem::new(Kind::TooLarge, line, message)
}

/// The lines of a file.
pub(crate) struct Source<'a> {
    lines: Vec<&'a str>,
    /// The lines on which a value seems to start with `{{`, in order.
    templates: Vec<usize>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        let lines: Vec<_> = text.lines().collect();
        let templates = (1..).zip(&lines).filter(|(_, text)| starts_template(text));
        let templates = templates.map(|(line, _)| line).collect();
        Self { lines, templates }
    }

    fn numbered(&self) -> impl Iterator<Item = (usize, &'a str)> {
        (1..).zip(self.lines.iter().copied())
    }

    /// The line of `marker`. The parser puts what is missing at the end past the last line.
    pub(crate) fn line(&self, marker: Marker) -> usize {
        marker.line().min(self.lines.len())
    }

    pub(crate) fn explain(&self, error: &ScanError) -> Problem {
        let info = error.info();
        let line = self.line(*error.marker());
        if info.contains("recursion limit") {
            return too_deep(line);
        }
        // The parser may point at the start of the value that a tab follows.
        let reach =
            if info.split(' ').any(|word| word.starts_with("tab")) { usize::MAX } else { 1 };
        let mut onwards = self.numbered().skip(line.saturating_sub(1)).take(reach);
        if let Some((line, _)) = onwards.find(|(_, text)| indentation(text).contains('\t')) {
            return Problem::new(Kind::Syntax, line, "a tab is used as indentation")
                .suggest("indent with spaces");
        }
        self.template(line).unwrap_or_else(|| {
            let problem = Problem::new(Kind::Syntax, line, format!("invalid YAML: {info}"));
            match ADVICE.iter().find(|(symptom, _)| info.contains(symptom)) {
                Some(&(_, advice)) => problem.suggest(advice),
                None => problem,
            }
        })
    }

    /// Explains a list or map in the place of a key, which is how YAML reads `{{name}}`.
    pub(crate) fn complex_key(&self, line: usize) -> Problem {
        self.template(line).unwrap_or_else(|| {
            Problem::new(Kind::Syntax, line, "a list or a map is used as a key")
                .suggest("put the key in quotes")
        })
    }

    fn template(&self, line: usize) -> Option<Problem> {
        self.templates.binary_search(&line).is_ok().then(|| {
            let message = "a value starts with an unquoted `{{`, which YAML reads as a map";
            Problem::new(Kind::Syntax, line, message).suggest("put the whole value in quotes")
        })
    }

    /// Non-breaking spaces where YAML needs ordinary ones, as text copied from a web page has.
    ///
    /// Looks at the lines up to `last` that are in none of the ordered `verbatim` ranges.
    pub(crate) fn non_breaking_spaces(
        &self,
        last: usize,
        verbatim: &[Range<usize>],
    ) -> impl Iterator<Item = Problem> {
        self.numbered().take(last).filter_map(move |(line, text)| {
            let place = misplaced_space(text)?;
            let next = verbatim.partition_point(|range| range.end <= line);
            if verbatim.get(next).is_some_and(|range| range.contains(&line)) {
                return None;
            }
            let message = format!("a non-breaking space is used {place}");
            Some(
                Problem::new(Kind::Syntax, line, message)
                    .suggest("replace it with an ordinary space"),
            )
        })
    }
}

/// The white space and list dashes that a line starts with.
fn indentation(line: &str) -> &str {
    let content = line.trim_start_matches(|c: char| c.is_whitespace() || c == '-');
    line.strip_suffix(content).unwrap_or_default()
}

fn misplaced_space(line: &str) -> Option<&'static str> {
    let indentation = indentation(line);
    if indentation.contains(NON_BREAKING) {
        return Some("as indentation");
    }
    let (key, rest) = line.strip_prefix(indentation)?.split_once(':')?;
    let is_key = !key.contains([' ', '#', '"', '\'']);
    (is_key && rest.trim_start_matches(' ').starts_with(NON_BREAKING)).then_some("after a colon")
}

fn starts_template(line: &str) -> bool {
    line.split_once("{{").is_some_and(|(before, _)| {
        let before = before.trim_end();
        let in_quotes = ['"', '\''].iter().any(|&quote| before.matches(quote).count() % 2 == 1);
        !in_quotes && (before.is_empty() || before.ends_with([':', '-', '[', ',']))
    })
}
