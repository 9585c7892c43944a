//! The part of JSON Schema that Authentik's models use, with unknown fields as errors.

use serde_json::Value;

/// Stands for a YAML tag, which resolves to the key of some object.
pub(super) const TAG: &str = "<tag>";

/// A document that references point into.
pub(super) struct Schemas(pub(super) Value);

impl Schemas {
    pub(super) fn resolve<'a>(&'a self, schema: &'a Value) -> &'a Value {
        let reference = schema["$ref"].as_str().or(schema["allOf"][0]["$ref"].as_str());
        let target = |path: &str| self.0.pointer(&path[1..]).unwrap_or_else(|| panic!("no {path}"));
        reference.map_or(schema, target)
    }

    /// All that is wrong with `value`, which is found `at` some place.
    pub(super) fn check(&self, schema: &Value, value: &Value, at: &str) -> Vec<String> {
        if value.is_null() && schema["nullable"] == true {
            return Vec::new();
        }
        let schema = self.resolve(schema);
        // A list of types is some type and then null.
        let kind = schema["type"].as_str().or(schema["type"][0].as_str());
        let fits = match value {
            Value::String(text) if text == TAG => matches!(kind, Some("string" | "integer")),
            Value::String(text) => {
                let length = text.chars().count() as u64;
                let limit = |name: &str, default| schema[name].as_u64().unwrap_or(default);
                (kind == Some("string") || schema["const"] == *value)
                    && (limit("minLength", 0)..=limit("maxLength", u64::MAX)).contains(&length)
                    && schema["enum"].as_array().is_none_or(|choices| choices.contains(value))
            }
            Value::Number(_) => kind == Some("integer"),
            Value::Bool(_) => kind == Some("boolean"),
            Value::Array(_) => kind == Some("array"),
            Value::Object(_) => kind == Some("object"),
            // The blueprint schema never says what may be null; the API's models do.
            Value::Null => self.0.get("$defs").is_some(),
        };
        if !fits {
            return vec![format!("{at}: {value} does not fit")];
        }

        let items = value.as_array().into_iter().flatten();
        let mut problems: Vec<_> =
            items.flat_map(|item| self.check(&schema["items"], item, at)).collect();
        if let Some((fields, known)) = value.as_object().zip(schema["properties"].as_object()) {
            for (name, value) in fields {
                match known.get(name) {
                    Some(field) => {
                        problems.extend(self.check(field, value, &format!("{at}.{name}")));
                    }
                    None => problems.push(format!("{at}.{name}: unknown")),
                }
            }
            let required = schema["required"].as_array().into_iter().flatten();
            let missing =
                required.filter_map(Value::as_str).filter(|&name| !fields.contains_key(name));
            problems.extend(missing.map(|name| format!("{at}.{name}: missing")));
        }
        problems
    }
}
