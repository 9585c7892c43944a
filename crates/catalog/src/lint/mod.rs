//! Checks that go beyond a single value.

mod app;
mod containers;
mod graph;
mod references;

use crate::{Severity, metadata::Metadata};
pub(crate) use graph::between_apps;

/// Builds the path of a node in `metadata.yaml` from keys and indexes, optionally below `..parent`.
macro_rules! at {
    (..$parent:expr, $($segment:expr),+) => { [&$parent[..], &[$($segment.to_string()),+]].concat() };
    ($($segment:expr),*) => { vec![$($segment.to_string()),*] };
}
use at;

/// A problem that knows its place in the document, but not yet its line.
pub(crate) struct Finding {
    pub(crate) path: Vec<String>,
    pub(crate) severity: Severity,
    pub(crate) code: &'static str,
    pub(crate) message: String,
    pub(crate) suggestion: Option<String>,
    /// Top-level keys from whose absence or emptiness the finding was concluded.
    premises: &'static [&'static str],
}

impl Finding {
    fn error(code: &'static str, path: Vec<String>, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { path, severity: Severity::Error, code, message, suggestion: None, premises: &[] }
    }

    fn warning(code: &'static str, path: Vec<String>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, path, message) }
    }

    fn suggest(mut self, suggestion: impl Into<String>) -> Self {
        self.suggestion = Some(suggestion.into());
        self
    }

    fn assuming(mut self, premises: &'static [&'static str]) -> Self {
        self.premises = premises;
        self
    }

    /// Whether the finding may be a mere echo of an error in that top-level key.
    pub(crate) fn rests_on(&self, key: &str) -> bool {
        self.premises.iter().any(|premise| premise.eq_ignore_ascii_case(key))
    }
}

/// Checks one app by itself.
pub(crate) fn one_app(app: &Metadata, folder: &str, has_module: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    app::check(app, folder, &mut findings);
    containers::check(app, has_module, &mut findings);
    references::check_own(app, &mut findings);
    findings
}
