//! The files that an app starts with, filled in.

use super::{Scope, Value};

/// A file to put in an app's data folder before its containers start.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Its path in that folder.
    pub path: String,
    /// What it holds.
    pub text: Value,
    /// Its permission bits.
    pub mode: u32,
    /// Whether it is also written when it exists.
    pub replace: bool,
}

impl Scope<'_> {
    pub(super) fn files(&self) -> Result<Vec<File>, String> {
        let mut files = Vec::new();
        for (path, file) in &self.installed.metadata.files {
            let Some(text) = self.fill(&file.text)? else { continue };
            let (path, mode) = (path.to_string(), file.mode.bits());
            files.push(File { path, text, mode, replace: file.replace });
        }
        Ok(files)
    }
}
