//! Makes docs/metadata.md from the JSON Schema, which is made from the types.

use std::{collections::VecDeque, fmt::Write, fs};

use bloud_catalog::metadata::Metadata;
use serde_json::Value;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/metadata.md");
const UPDATE: &str = "BLOUD_UPDATE_DOCS=1 cargo test --workspace --test catalog reference";

#[test]
fn the_reference_is_what_the_types_say() {
    let page = Reference::of(&Metadata::json_schema());
    if std::env::var_os("BLOUD_UPDATE_DOCS").is_some() {
        fs::write(PAGE, &page).unwrap();
    }
    assert!(fs::read_to_string(PAGE).unwrap() == page, "docs/metadata.md is stale; run {UPDATE}");
}

struct Reference<'a> {
    root: &'a Value,
    /// Each type that has a section, with the key that it was first met under.
    headings: Vec<(&'a Value, String)>,
    waiting: VecDeque<(&'a Value, String)>,
}

impl<'a> Reference<'a> {
    fn of(root: &'a Value) -> String {
        let mut page = format!(
            "<!-- Generated from crates/catalog/src/metadata by: {UPDATE} -->\n\n\
             # metadata.yaml\n\n\
             Every key of an app's definition. [Writing an app](authoring.md) shows them at work, \
             and `bloud schema`\nprints the same as a JSON Schema.\n"
        );
        let mut reference = Self { root, headings: Vec::new(), waiting: VecDeque::new() };
        page += &reference.section(root, "");
        page
    }

    /// A type's table, and after it those of the types that it is the first to use.
    fn section(&mut self, schema: &'a Value, path: &str) -> String {
        let mut text = String::from("\n");
        if let Some(values) = schema["oneOf"].as_array() {
            text += "| Value | Meaning |\n|---|---|\n";
            for value in values {
                writeln!(text, "| {} | {} |", literal(&value["const"]), meaning(value, path))
                    .unwrap();
            }
            return text;
        }
        text += "| Key | Type | Default | Meaning |\n|---|---|---|---|\n";
        let required =
            |key: &str| schema["required"].as_array().is_some_and(|all| all.contains(&key.into()));
        let mut keys: Vec<_> = schema["properties"].as_object().unwrap().iter().collect();
        keys.sort_by_key(|(key, _)| (!required(key), *key));
        for (key, property) in keys {
            let path = format!("{path}.{key}").trim_start_matches('.').to_owned();
            let default =
                if required(key) { "required".to_owned() } else { literal(&property["default"]) };
            let (kind, meaning) = (self.kind(property, &path), meaning(property, &path));
            writeln!(text, "| `{key}` | {kind} | {default} | {meaning} |").unwrap();
        }
        for (inner, heading) in std::mem::take(&mut self.waiting) {
            let level = if path.is_empty() { "##" } else { "###" };
            write!(text, "\n{level} {heading}\n{}", self.section(inner, &heading)).unwrap();
        }
        text
    }

    /// A type in words, as a link if it has a section.
    fn kind(&mut self, schema: &'a Value, path: &str) -> String {
        if let Some(pointer) = schema["$ref"].as_str() {
            return self.link(self.root.pointer(&pointer[1..]).unwrap(), path);
        }
        let entry = schema["patternProperties"].as_object().and_then(|all| all.values().next());
        let entry = entry.or(schema.get("additionalProperties").filter(|entry| entry.is_object()));
        let words: Vec<_> = if let Some(item) = schema.get("items") {
            vec![format!("list of {}", self.kind(item, path))]
        } else if let Some(entry) = entry {
            vec![format!("map of {}", self.kind(entry, &format!("{path}.NAME")))]
        } else if let Some(options) = schema["anyOf"].as_array() {
            options.iter().map(|option| self.kind(option, path)).collect()
        } else {
            let all = schema["type"].as_array().cloned().unwrap_or(vec![schema["type"].clone()]);
            // Where text is expected, a number or a boolean is taken as it is written.
            let all = if all.contains(&"string".into()) { vec!["text".into()] } else { all };
            all.iter().map(|word| word.as_str().unwrap_or("anything").to_owned()).collect()
        };
        words
            .into_iter()
            .filter(|word| !["", "null"].contains(&word.as_str()))
            .collect::<Vec<_>>()
            .join(" or ")
    }

    fn link(&mut self, schema: &'a Value, path: &str) -> String {
        let word = match (&schema["properties"], &schema["oneOf"]) {
            (Value::Object(_), _) => "keys",
            (_, Value::Array(_)) => "choice",
            _ => return "anything".to_owned(),
        };
        if !self.headings.iter().any(|(known, _)| *known == schema) {
            self.headings.push((schema, path.to_owned()));
            self.waiting.push_back((schema, path.to_owned()));
        }
        let (_, heading) = self.headings.iter().find(|(known, _)| *known == schema).unwrap();
        format!("[{word}](#{})", heading.replace('.', "").to_lowercase())
    }
}

/// A value as it is written in YAML, unless it is empty or has keys of its own.
fn literal(value: &Value) -> String {
    match value {
        Value::String(text) if !text.is_empty() => format!("`{text}`"),
        Value::Bool(_) | Value::Number(_) => format!("`{value}`"),
        _ => String::new(),
    }
}

fn meaning(schema: &Value, path: &str) -> String {
    let text =
        schema["description"].as_str().unwrap_or_else(|| panic!("{path} has no doc comment"));
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ").replace('|', "\\|");
    match (schema["minimum"].as_u64(), schema["maximum"].as_u64()) {
        // The other bounds are only those of a 16-bit number.
        (Some(least), Some(most)) if least < most && most < u16::MAX.into() => {
            format!("{text} From {least} to {most}.")
        }
        _ => text,
    }
}
