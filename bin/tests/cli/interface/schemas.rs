//! Reads the fields of JSON Schemas by their paths, so that the names of schemas do not count.

use serde_json::Value;

use super::{Fields, Interface};

impl Interface {
    pub(super) fn add_metadata(&mut self, schema: &Value) {
        let mut walk = Walk::new(schema);
        walk.visit("", schema, false);
        walk.fields.remove("");
        self.0.insert("metadata.yaml".to_owned(), walk.fields);
    }

    pub(super) fn add_routes(&mut self, document: &Value) {
        for (path, methods) in entries(&document["paths"]) {
            // No caller sees the names of a path's parameters.
            let parts = path.split('/').map(|part| if part.starts_with('{') { "{}" } else { part });
            let path = parts.collect::<Vec<_>>().join("/");
            for (method, operation) in entries(methods) {
                let route = format!("{} {path}", method.to_uppercase());
                self.0.insert(route, Walk::new(document).operation(operation));
            }
        }
    }
}

struct Walk<'a> {
    document: &'a Value,
    /// The references that lead here. One that comes again is not followed.
    trail: Vec<&'a str>,
    fields: Fields,
}

impl<'a> Walk<'a> {
    fn new(document: &'a Value) -> Self {
        Self { document, trail: Vec::new(), fields: Fields::new() }
    }

    fn operation(mut self, operation: &'a Value) -> Fields {
        for parameter in items(&operation["parameters"]).filter(|it| it["in"] != "path") {
            let [place, name] = ["in", "name"].map(|key| parameter[key].as_str().unwrap());
            let is_optional = parameter["required"] != true;
            self.visit(&format!("{place}({name})"), &parameter["schema"], is_optional);
        }
        let request = &operation["requestBody"];
        self.body("request", request, request["required"] != true);
        for (status, response) in entries(&operation["responses"]) {
            let root = format!("response({})", status.replace("default", "error"));
            self.fields.entry(root.clone()).or_default();
            self.body(&root, response, false);
        }
        self.fields
    }

    fn body(&mut self, root: &str, body: &'a Value, is_optional: bool) {
        for (media_type, content) in entries(&body["content"]) {
            self.add_type(root, media_type);
            if let Some(schema) = content.get("schema") {
                self.visit(root, schema, is_optional);
            }
        }
    }

    fn visit(&mut self, path: &str, schema: &'a Value, is_optional: bool) {
        self.fields.entry(path.to_owned()).or_default().is_optional |= is_optional;
        self.merge(path, schema, false);
    }

    /// Adds what a schema says of `path`. None of its keys is required if it `is_variant`, that
    /// is, one of several kinds of object.
    fn merge(&mut self, path: &str, schema: &'a Value, is_variant: bool) {
        if let Some(reference) = schema["$ref"].as_str().filter(|it| !self.trail.contains(it)) {
            self.trail.push(reference);
            self.merge(path, self.document.pointer(&reference[1..]).unwrap(), is_variant);
            self.trail.pop();
        }
        for part in items(&schema["allOf"]) {
            self.merge(path, part, is_variant);
        }
        let choices: Vec<_> = items(&schema["oneOf"]).chain(items(&schema["anyOf"])).collect();
        let is_compound = |it: &&&Value| it.get("type").is_none_or(|name| name == "object");
        let are_variants = choices.iter().filter(is_compound).count() > 1;
        for choice in choices {
            self.merge(path, choice, is_variant || are_variants);
        }

        let values: Vec<_> = items(&schema["enum"]).chain(schema.get("const")).collect();
        for value in &values {
            self.add_type(path, &value.to_string());
        }
        let types = items(&schema["type"]).chain([&schema["type"]]).filter_map(Value::as_str);
        for name in types.filter(|_| values.is_empty()) {
            self.add_type(path, name);
        }

        let below = |key: &str| if path.is_empty() { key.into() } else { format!("{path}.{key}") };
        for (key, value) in entries(&schema["properties"]) {
            let is_required = items(&schema["required"]).any(|name| name == key);
            self.visit(&below(key), value, is_variant || !is_required);
        }
        let patterns = entries(&schema["patternProperties"]).map(|(_, value)| value);
        for value in patterns.chain([&schema["additionalProperties"]]).filter(|it| it.is_object()) {
            self.visit(&below("*"), value, false);
        }
        if schema["items"].is_object() {
            self.visit(&format!("{path}[]"), &schema["items"], false);
        }
    }

    fn add_type(&mut self, path: &str, name: &str) {
        let field = self.fields.entry(path.to_owned()).or_default();
        if name == "null" {
            field.is_optional = true;
        } else {
            field.types.insert(name.to_owned());
        }
    }
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}
