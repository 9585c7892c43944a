//! What is wrong with a file, in words for its author.

use std::fmt::{self, Display};

use crate::words::{quote, shorten};

/// How many errors are listed, and how many warnings.
const MAX_LISTED: usize = 100;

/// One thing to fix.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The class of mistake.
    pub kind: Kind,
    /// The 1-based line.
    pub line: usize,
    /// Keys as written and list indexes, from the top down. Empty for the file as a whole.
    pub path: Vec<String>,
    /// The cause, on one line, beginning with the path if there is one.
    pub message: String,
    /// What to try, such as ``did you mean `port`?``.
    pub suggestion: Option<String>,
}

/// The class of a [`Problem`]. All but [`UnknownKey`](Self::UnknownKey) are errors.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The file is too long, is nested too deeply, or its aliases expand too far.
    TooLarge,
    /// The bytes are not text in UTF-8 or UTF-16.
    Encoding,
    /// The text is not exactly one YAML document.
    Syntax,
    /// A key is given twice.
    DuplicateKey,
    /// A key is not known, or is known under another spelling.
    UnknownKey,
    /// A required key is absent.
    MissingKey,
    /// A value does not fit its key.
    InvalidValue,
}

impl Kind {
    /// Whether the file can be used despite a problem of this kind.
    pub fn is_warning(self) -> bool {
        self == Self::UnknownKey
    }
}

impl Problem {
    pub(crate) fn new(kind: Kind, line: usize, message: impl Into<String>) -> Self {
        Self { kind, line, path: Vec::new(), message: message.into(), suggestion: None }
    }

    /// Sets the path and names it at the start of the message.
    pub(crate) fn at(mut self, path: Vec<String>) -> Self {
        if !path.is_empty() {
            let segments: Vec<_> = path.iter().map(|segment| shorten(segment)).collect();
            self.message = format!("`{}`: {}", segments.join("."), self.message);
        }
        self.path = path;
        self
    }

    pub(crate) fn suggest(mut self, suggestion: impl Into<String>) -> Self {
        self.suggestion = Some(suggestion.into());
        self
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)?;
        match &self.suggestion {
            Some(suggestion) => write!(f, "; {suggestion}"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Problem {}

pub(crate) fn did_you_mean(word: &str) -> String {
    format!("did you mean {}?", quote(word))
}

/// Collects problems up to a limit, and then says that there are more.
#[derive(Debug, Clone, Default)]
pub(crate) struct Report {
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
}

impl Report {
    /// Adds a problem of `kind`, which is only built if there is room for it.
    pub(crate) fn add(&mut self, kind: Kind, problem: impl FnOnce() -> Problem) {
        let list = if kind.is_warning() { &mut self.warnings } else { &mut self.errors };
        if list.len() <= MAX_LISTED {
            list.push(problem());
        }
    }

    pub(crate) fn push(&mut self, problem: Problem) {
        self.add(problem.kind, || problem);
    }

    /// Whether looking for further errors is pointless.
    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() > MAX_LISTED
    }

    pub(crate) fn finish(self) -> Vec<Problem> {
        let mut problems = Vec::new();
        let mut notices = Vec::new();
        for (mut list, noun) in [(self.errors, "errors"), (self.warnings, "warnings")] {
            if let Some(unlisted) = list.get(MAX_LISTED) {
                let message = format!("there are more {noun} than the {MAX_LISTED} listed");
                notices.push(Problem::new(unlisted.kind, unlisted.line, message));
                list.truncate(MAX_LISTED);
            }
            problems.append(&mut list);
        }
        problems.sort_by_key(|problem| problem.line);
        problems.append(&mut notices);
        problems
    }
}
