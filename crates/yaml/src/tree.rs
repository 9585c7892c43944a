//! A document as a tree. Clones share their content, so an alias costs no copy.

use std::sync::Arc;

use crate::words::{quote, same_name};

#[derive(Debug, Clone)]
pub(crate) struct Node {
    /// Where the author would look for it: for a map's value, the line of its key.
    pub(crate) line: usize,
    pub(crate) value: Value,
}

#[derive(Debug, Clone)]
pub(crate) enum Value {
    Scalar(Scalar),
    List(Arc<Vec<Node>>),
    Map(Arc<Vec<Entry>>),
    /// Left by recovery where something invalid was. Reading skips it.
    Pruned,
    /// Left by recovery where something required is missing. See [`crate::filler`].
    Filler(usize),
}

#[derive(Debug, Clone)]
pub(crate) struct Scalar {
    pub(crate) text: Arc<str>,
    /// Unquoted, so that it may also be null, a boolean or a number.
    pub(crate) plain: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    pub(crate) key: Arc<str>,
    pub(crate) node: Node,
    /// Brought in by `<<`. Such entries follow the map's own, and yield to them.
    pub(crate) merged: bool,
}

impl Value {
    pub(crate) fn plain(text: &str) -> Self {
        Self::Scalar(Scalar { text: text.into(), plain: true })
    }

    pub(crate) fn text(&self) -> Option<&str> {
        match self {
            Self::Scalar(scalar) => Some(&scalar.text),
            _ => None,
        }
    }

    pub(crate) fn is_null(&self) -> bool {
        matches!(self, Self::Scalar(Scalar { text, plain: true })
            if matches!(&**text, "" | "~" | "null" | "Null" | "NULL"))
    }

    /// Whether this passes for an empty list or map.
    pub(crate) fn is_blank(&self) -> bool {
        self.is_null() || self.text() == Some("")
    }

    pub(crate) fn is_pruned(&self) -> bool {
        matches!(self, Self::Pruned)
    }

    /// The words that follow "found" in a message.
    pub(crate) fn describe(&self) -> String {
        match self {
            Self::Scalar(scalar) if !scalar.text.is_empty() => quote(&scalar.text),
            Self::List(_) => "a list".to_owned(),
            Self::Map(_) => "a map".to_owned(),
            _ => "nothing".to_owned(),
        }
    }
}

impl Node {
    /// The position of the child that a key or a decimal index names.
    pub(crate) fn position(&self, segment: &str) -> Option<usize> {
        match &self.value {
            Value::List(_) => segment.parse().ok(),
            Value::Map(entries) => entries
                .iter()
                .position(|entry| &*entry.key == segment)
                .or_else(|| entries.iter().position(|entry| same_name(&entry.key, segment))),
            _ => None,
        }
    }

    pub(crate) fn child(&self, position: usize) -> Option<&Self> {
        match &self.value {
            Value::List(items) => items.get(position),
            Value::Map(entries) => entries.get(position).map(|entry| &entry.node),
            _ => None,
        }
    }

    /// The node that a trail of positions leads to, unshared from any alias of it.
    pub(crate) fn descendant_mut(&mut self, trail: &[usize]) -> Option<&mut Self> {
        trail.iter().try_fold(self, |node, &position| match &mut node.value {
            Value::List(items) => Arc::make_mut(items).get_mut(position),
            Value::Map(entries) => {
                Arc::make_mut(entries).get_mut(position).map(|entry| &mut entry.node)
            }
            _ => None,
        })
    }

    /// The line and the path that a trail of positions leads to.
    pub(crate) fn locate(&self, trail: &[usize]) -> (usize, Vec<String>) {
        let mut node = self;
        let mut path = Vec::new();
        for &position in trail {
            let Some(child) = node.child(position) else {
                break;
            };
            path.push(match &node.value {
                Value::Map(entries) if let Some(entry) = entries.get(position) => {
                    entry.key.to_string()
                }
                _ => position.to_string(),
            });
            node = child;
        }
        (node.line, path)
    }
}
