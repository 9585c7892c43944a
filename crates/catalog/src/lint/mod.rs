//! Checks that go beyond a single value.

mod app;
mod configure;
mod containers;
mod folder;
mod graph;
mod module;
mod references;

use crate::{AppFolder, Severity, metadata::Metadata, text::did_you_mean};
pub(crate) use graph::between_apps;
pub(crate) use module::Module;

/// Builds the path of a node in `metadata.yaml` from keys and indexes, optionally below `..parent`.
macro_rules! at {
    (..$parent:expr, $($segment:expr),+) => { [&$parent[..], &[$($segment.to_string()),+]].concat() };
    ($($segment:expr),*) => { vec![$($segment.to_string()),*] };
}
use at;

/// How many errors are listed for one app, and how many warnings.
const MAX_LISTED: usize = 100;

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

    /// Corrects an index in the path for an earlier list item that reading left out.
    pub(crate) fn step_over(&mut self, dropped: &[String]) {
        let Some((gap, list)) = dropped.split_last() else { return };
        if self.path.starts_with(list)
            && let Some(segment) = self.path.get_mut(list.len())
            && let (Ok(gap), Ok(index)) = (gap.parse::<usize>(), segment.parse::<usize>())
            && gap <= index
        {
            *segment = index.saturating_add(1).to_string();
        }
    }

    /// Whether the finding may be a mere echo of an error in that top-level key.
    pub(crate) fn rests_on(&self, key: &str) -> bool {
        self.premises.iter().any(|premise| premise.eq_ignore_ascii_case(key))
    }
}

/// Keeps the first findings of each severity, and turns the next one into word of the rest.
pub(crate) fn shortlist(findings: Vec<Finding>) -> Vec<Finding> {
    let (errors, warnings): (Vec<_>, _) =
        findings.into_iter().partition(|finding| finding.severity == Severity::Error);
    let mut listed = Vec::new();
    for (mut findings, noun) in [(errors, "errors"), (warnings, "warnings")] {
        findings.truncate(MAX_LISTED + 1);
        if let Some(next) = findings.get_mut(MAX_LISTED) {
            next.message = format!("there are more {noun} than the {MAX_LISTED} listed");
            next.suggestion = None;
        }
        listed.append(&mut findings);
    }
    listed
}

/// Asks "did you mean". The search is slow, so it is left out once an app has too many findings.
fn hint<'a>(found: &[Finding], word: &str, names: impl Iterator<Item = &'a str>) -> Option<String> {
    const MAX_NAMES: usize = 1000;
    (found.len() < MAX_LISTED).then(|| did_you_mean(word, names.take(MAX_NAMES)))?
}

/// Checks one app by itself.
pub(crate) fn one_app(app: &Metadata, files: &AppFolder) -> Vec<Finding> {
    let mut findings = Vec::new();
    app::check(app, files.name(), &mut findings);
    containers::check(app, files.module.is_some(), &mut findings);
    configure::check(app, &mut findings);
    folder::check(app, files, &mut findings);
    references::check_own(app, &mut findings);
    findings
}
