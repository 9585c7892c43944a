//! Lays one document over another.

use std::{collections::HashMap, sync::Arc};

use crate::tree::{Entry, Node, Value};

/// Maps are merged key by key, a null removes its key, and anything else replaces what was there.
pub(crate) fn overlay(base: Option<&Node>, top: &Node) -> Node {
    let Value::Map(changes) = &top.value else { return top.clone() };
    let old: &[Entry] = match base.map(|base| &base.value) {
        Some(Value::Map(entries)) => entries,
        _ => &[],
    };
    let mut kept: HashMap<_, _> = old.iter().map(|entry| (&*entry.key, &entry.node)).collect();
    let mut entries = Vec::new();
    for change in changes.iter() {
        let before = kept.remove(&*change.key);
        if !change.node.value.is_null() {
            entries.push(Entry { node: overlay(before, &change.node), ..change.clone() });
        }
    }
    entries.extend(old.iter().filter(|entry| kept.contains_key(&*entry.key)).cloned());
    Node { line: top.line, value: Value::Map(Arc::new(entries)) }
}
