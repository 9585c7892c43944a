//! What the owner is told about one app.

use std::{collections::BTreeSet, fmt::Display};

use anyhow::Result;

use crate::node::Node;

/// Sentences in the order in which they came up, each once.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    ordered: Vec<String>,
    seen: BTreeSet<String>,
}

impl Notes {
    pub(crate) fn add(&mut self, note: impl Into<String>) {
        let note = note.into();
        if self.seen.insert(note.clone()) {
            self.ordered.push(note);
        }
    }

    pub(crate) fn ignore(&mut self, what: impl Display, reason: impl Display) {
        self.add(format!("{what} is ignored: {reason}"));
    }

    /// Reports each key of a map that is not one of those that were read, and no `x-` extension.
    pub(crate) fn ignore_others(
        &mut self,
        map: &Node<'_>,
        read: &[&str],
        reason: &str,
    ) -> Result<()> {
        for (key, node) in map.entries()? {
            if !read.contains(&key) && !key.starts_with("x-") && !node.is_empty() {
                self.ignore(node, reason);
            }
        }
        Ok(())
    }

    pub(crate) fn into_vec(self) -> Vec<String> {
        self.ordered
    }
}
