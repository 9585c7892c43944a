//! A blueprint as a list of entries, and as text.
//!
//! A YAML tag is held as a map with one key, which starts with `!`. Every key is a literal in this
//! module's siblings, and every text is quoted, so nothing that an app says can become a tag.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::{HEADER, yaml};

#[derive(Default)]
pub(super) struct Blueprint {
    entries: Vec<Entry>,
}

/// One object in Authentik, and what is to become of it.
pub(super) struct Entry {
    model: &'static str,
    identifiers: Value,
    state: &'static str,
    /// What later entries call it.
    id: Option<String>,
    attrs: Value,
    permissions: Value,
}

impl Entry {
    /// The object of `model` that has these fields. It is made if there is none.
    pub(super) fn new(model: &'static str, identifiers: Value) -> Self {
        let (attrs, permissions) = (Value::Null, Value::Null);
        Self { model, identifiers, state: "present", id: None, attrs, permissions }
    }

    /// Further fields, which are written each time. Those left out are the owner's to change.
    pub(super) fn with(self, attrs: Value) -> Self {
        Self { attrs, ..self }
    }

    /// Lets `role` do something with this object.
    pub(super) fn granting(self, permission: &str, role: &Value) -> Self {
        Self { permissions: json!([{ "permission": permission, "role": role }]), ..self }
    }

    /// Leaves the object alone if it exists.
    pub(super) fn once(self) -> Self {
        Self { state: "created", ..self }
    }

    fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!("  - model: {}", self.model)];
        lines.extend(self.id.iter().map(|id| format!("    id: {}", inline(&json!(id)))));
        lines.push(format!("    state: {}", self.state));
        for (section, fields) in [("identifiers", &self.identifiers), ("attrs", &self.attrs)] {
            lines.extend(fields.is_object().then(|| format!("    {section}:")));
            lines.extend(pairs(fields).map(|pair| format!("      {pair}")));
        }
        if !self.permissions.is_null() {
            lines.push(format!("    permissions: {}", inline(&self.permissions)));
        }
        lines
    }
}

impl Blueprint {
    pub(super) fn add(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// Deletes those of the objects that exist, in this order.
    pub(super) fn delete(&mut self, objects: impl IntoIterator<Item = Entry>) {
        self.entries.extend(objects.into_iter().map(|entry| Entry { state: "absent", ..entry }));
    }

    /// Adds an entry unless `id` is taken, and returns what later entries refer to it with.
    pub(super) fn define(&mut self, id: &str, entry: Entry) -> Value {
        if self.entries.iter().all(|other| other.id.as_deref() != Some(id)) {
            self.add(Entry { id: Some(id.to_owned()), ..entry });
        }
        json!({ "!KeyOf": id })
    }

    /// Without `metadata`, Authentik names a blueprint after its path.
    pub(super) fn into_text(self) -> String {
        let entries: Vec<_> = self.entries.iter().flat_map(Entry::lines).collect();
        format!("{HEADER}\nversion: 1\nentries:\n{}\n", entries.join("\n"))
    }
}

/// Refers to an object that no entry made. If there is none, Authentik reads this as null.
pub(super) fn find(model: &str, fields: &[[&str; 2]]) -> Value {
    let fields = fields.iter().map(|pair| json!(pair));
    json!({ "!Find": std::iter::once(json!(model)).chain(fields).collect::<Value>() })
}

/// The `key: value` pairs of a map, in the order of their keys.
fn pairs(map: &Value) -> impl Iterator<Item = String> {
    let sorted: BTreeMap<_, _> = map.as_object().into_iter().flatten().collect();
    sorted.into_iter().map(|(key, value)| format!("{key}: {}", inline(value)))
}

fn inline(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", "))
        }
        Value::Object(map) => match map.iter().next() {
            Some((tag, argument)) if tag.starts_with('!') => format!("{tag} {}", inline(argument)),
            _ => format!("{{{}}}", pairs(value).collect::<Vec<_>>().join(", ")),
        },
        scalar => yaml::document(scalar).trim_end().to_owned(),
    }
}
