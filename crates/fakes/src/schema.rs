//! The part of JSON Schema that apps' OpenAPI documents use, with unknown fields as errors.
//!
//! A general validator would not do: most documents allow any further field, and most servers
//! ignore one, so a misspelt field would go unnoticed.

use serde_json::{Map, Value};

/// Stands for the key of some object, where that is not known yet. It fits text and integers.
pub const ANY_KEY: &str = "<any key>";

/// A document that references point into.
#[derive(Clone)]
pub struct Schemas(pub Value);

impl Schemas {
    /// What `schema` refers to, or else itself.
    pub(crate) fn resolve<'a>(&'a self, schema: &'a Value) -> &'a Value {
        match (schema["$ref"].as_str(), schema["allOf"].as_array().map(Vec::as_slice)) {
            (Some(path), _) => {
                self.resolve(self.0.pointer(&path[1..]).unwrap_or_else(|| panic!("no {path}")))
            }
            (_, Some([only])) if schema["properties"].is_null() => self.resolve(only),
            _ => schema,
        }
    }

    /// All that is wrong with `value`, which is found `at` some place.
    pub fn check(&self, schema: &Value, value: &Value, at: &str) -> Vec<String> {
        let resolved = self.resolve(schema);
        // Authentik's blueprint schema, the only one with `$defs`, never says what may be null.
        let is_nullable = schema["nullable"] == true || resolved["nullable"] == true;
        if value.is_null() && (is_nullable || self.0.get("$defs").is_some()) {
            return Vec::new();
        }
        if let Some(choices) = resolved["oneOf"].as_array().or(resolved["anyOf"].as_array()) {
            let outcomes = choices.iter().map(|choice| self.check(choice, value, at));
            return outcomes.min_by_key(Vec::len).unwrap_or_default();
        }
        let parts = self.parts(resolved);
        match value {
            _ if !parts.iter().all(|part| fits(part, value)) => {
                vec![format!("{at}: {value} does not fit")]
            }
            Value::Array(items) => {
                items.iter().flat_map(|item| self.check(&resolved["items"], item, at)).collect()
            }
            Value::Object(fields) => self.check_fields(&parts, fields, at),
            _ => Vec::new(),
        }
    }

    /// The schema itself, and all that it is made of with `allOf`.
    fn parts<'a>(&'a self, schema: &'a Value) -> Vec<&'a Value> {
        let parts = schema["allOf"].as_array().into_iter().flatten();
        parts.flat_map(|part| self.parts(self.resolve(part))).chain([schema]).collect()
    }

    fn check_fields(&self, parts: &[&Value], fields: &Map<String, Value>, at: &str) -> Vec<String> {
        let find = |key: &str| parts.iter().map(|part| &part[key]).find(|one| one.is_object());
        let is_free = find("properties").is_none()
            && parts.iter().all(|part| part["additionalProperties"] != false);
        let mut problems = Vec::new();
        for (name, value) in fields {
            let mut declared = parts.iter().map(|part| &part["properties"][name]);
            match declared.find(|field| !field.is_null()).or(find("additionalProperties")) {
                Some(field) => problems.extend(self.check(field, value, &format!("{at}.{name}"))),
                None if is_free => {}
                None => problems.push(format!("{at}.{name}: unknown")),
            }
        }
        for part in parts {
            let required = part["required"].as_array().into_iter().flatten();
            let missing = required.filter_map(Value::as_str).filter(|&name| {
                !fields.contains_key(name) && part["properties"][name]["readOnly"] != true
            });
            problems.extend(missing.map(|name| format!("{at}.{name}: missing")));
        }
        problems
    }
}

/// Whether `value` fits, leaving aside what is inside it.
fn fits(schema: &Value, value: &Value) -> bool {
    let is = |kind: &str| match &schema["type"] {
        Value::Null => true,
        Value::Array(kinds) => kinds.iter().any(|one| one == kind),
        one => one == kind,
    };
    let within = |low: &str, high: &str, number: &Value| {
        let limit = |name: &str| schema[name].as_f64();
        limit(low).is_none_or(|low| number.as_f64() >= Some(low))
            && limit(high).is_none_or(|high| number.as_f64() <= Some(high))
    };
    let has_type = match value {
        Value::String(text) if text == ANY_KEY => return is("string") || is("integer"),
        Value::String(text) => {
            is("string") && within("minLength", "maxLength", &text.chars().count().into())
        }
        Value::Number(number) => {
            (is("number") || (is("integer") && !number.is_f64()))
                && within("minimum", "maximum", value)
        }
        Value::Array(items) => is("array") && within("minItems", "maxItems", &items.len().into()),
        Value::Bool(_) => is("boolean"),
        Value::Object(_) => is("object"),
        Value::Null => is("null"),
    };
    has_type
        && schema.get("const").is_none_or(|only| only == value)
        && schema["enum"].as_array().is_none_or(|choices| choices.contains(value))
}
