//! What is wrong with an app's files.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Whether a problem stops an app from being used.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Severity {
    /// It must be fixed.
    Error,
    /// The app works, but perhaps not as its author meant.
    Warning,
}

/// One thing that is wrong, and where.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Problem {
    /// The file, as it was named to Bloud.
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
    /// How bad it is.
    pub severity: Severity,
    /// A name for this kind of problem that never changes, such as `unknown-key`.
    pub code: String,
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub suggestion: Option<String>,
}

impl Problem {
    /// Whether it must be fixed.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    pub(crate) fn unreadable(file: &str, cause: impl fmt::Display) -> Self {
        Self {
            file: file.to_owned(),
            line: 1,
            severity: Severity::Error,
            code: "unreadable".to_owned(),
            message: cause.to_string(),
            suggestion: None,
        }
    }

    pub(crate) fn from_yaml(file: &str, problem: bloud_yaml::Problem) -> Self {
        use bloud_yaml::Kind;
        let (severity, code) = match problem.kind {
            Kind::UnknownKey => (Severity::Warning, "unknown-key"),
            Kind::TooLarge => (Severity::Error, "too-large"),
            Kind::Encoding => (Severity::Error, "encoding"),
            Kind::DuplicateKey => (Severity::Error, "duplicate-key"),
            Kind::MissingKey => (Severity::Error, "missing-key"),
            Kind::InvalidValue => (Severity::Error, "invalid-value"),
            _ => (Severity::Error, "syntax"),
        };
        Self {
            file: file.to_owned(),
            line: problem.line,
            severity,
            code: code.to_owned(),
            message: problem.message,
            suggestion: problem.suggestion,
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.is_error() { "error" } else { "warning" };
        write!(f, "{}:{}: {severity}: {} [{}]", self.file, self.line, self.message, self.code)?;
        match &self.suggestion {
            Some(suggestion) => write!(f, "\n  help: {suggestion}"),
            None => Ok(()),
        }
    }
}
