//! YAML in which text is always quoted.
//!
//! `serde_yaml` quotes only what YAML 1.2 would misread. Traefik's parser keeps parts of 1.1, where
//! a bare `1_000` is a number and `2026-01-01` a time.

use std::collections::BTreeMap;

use serde_json::Value;

pub(crate) fn document(root: &Value) -> String {
    block(root).unwrap_or_else(|| vec![inline(root)]).join("\n") + "\n"
}

/// The lines of a map or a list that has something in it.
fn block(value: &Value) -> Option<Vec<String>> {
    let mut lines = Vec::new();
    // Whether a `Value` sorts its keys depends on a feature that any crate in the build can set.
    for (name, value) in value.as_object().into_iter().flatten().collect::<BTreeMap<_, _>>() {
        match block(value) {
            Some(inner) => {
                lines.push(format!("{}:", key(name)));
                lines.extend(inner.iter().map(|line| format!("  {line}")));
            }
            None => lines.push(format!("{}: {}", key(name), inline(value))),
        }
    }
    for item in value.as_array().into_iter().flatten() {
        let inner = block(item).unwrap_or_else(|| vec![inline(item)]);
        let marks = std::iter::once("- ").chain(std::iter::repeat("  "));
        lines.extend(marks.zip(inner).map(|(mark, line)| format!("{mark}{line}")));
    }
    (!lines.is_empty()).then_some(lines)
}

fn inline(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), string)
}

fn key(name: &str) -> String {
    const KEYWORDS: [&str; 9] = ["false", "n", "no", "null", "off", "on", "true", "y", "yes"];
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name));
    if is_word { name.to_owned() } else { string(name) }
}

/// The one place where text becomes YAML.
fn string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        '\0'..='\u{ffff}' => format!("\\u{:04x}", u32::from(c)),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
