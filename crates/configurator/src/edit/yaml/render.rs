//! Writing values so that readers of YAML 1.1 and 1.2 agree on them.

use std::fmt::Write;

use serde_json::Value;

/// Words that some reader takes for something other than text.
const RESERVED: [&str; 9] = ["null", "true", "false", "yes", "no", "on", "off", "y", "n"];

/// The lines of a list or mapping at `column`, or `None` if `value` belongs on its key's line.
pub(super) fn block(value: &Value, column: usize, step: usize) -> Option<String> {
    let lines: Vec<_> = match value {
        Value::Array(items) => items.iter().map(|value| item(value, column, step)).collect(),
        Value::Object(map) => {
            let entries = map.iter();
            entries.map(|(name, value)| entry(name, value, column, step)).collect()
        }
        _ => return None,
    };
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// The lines of one entry of a block mapping.
pub(super) fn entry(name: &str, value: &Value, column: usize, step: usize) -> String {
    match block(value, column + step, step) {
        Some(lines) => format!("{:column$}{}:\n{lines}", "", string(name)),
        None => format!("{:column$}{}", "", inline_entry(name, value)),
    }
}

fn item(value: &Value, column: usize, step: usize) -> String {
    let content = block(value, column + "- ".len(), step).unwrap_or_else(|| inline(value));
    format!("{:column$}- {}", "", content.trim_start_matches(' '))
}

/// `value` on one line, in a form that is also valid between braces.
pub(super) fn inline(value: &Value) -> String {
    match value {
        Value::String(text) => string(text),
        Value::Array(items) => {
            let items: Vec<_> = items.iter().map(inline).collect();
            format!("[{}]", items.join(", "))
        }
        Value::Object(map) => {
            let entries: Vec<_> =
                map.iter().map(|(name, value)| inline_entry(name, value)).collect();
            format!("{{{}}}", entries.join(", "))
        }
        Value::Null | Value::Bool(_) | Value::Number(_) => value.to_string(),
    }
}

pub(super) fn inline_entry(name: &str, value: &Value) -> String {
    format!("{}: {}", string(name), inline(value))
}

fn string(text: &str) -> String {
    if is_plain(text) {
        return text.to_owned();
    }
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str(r"\n"),
            '\t' => quoted.push_str(r"\t"),
            '\0'..' '
            | '\u{7f}'..='\u{9f}'
            | '\u{2028}'
            | '\u{2029}'
            | '\u{feff}'
            | '\u{fffe}'
            | '\u{ffff}' => {
                let _ = write!(quoted, r"\u{:04x}", u32::from(character));
            }
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// Whether `text` needs no quotes. Starting with a letter rules out numbers, dates and indicators.
fn is_plain(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '/')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./:@+=".contains(c))
        && !text.ends_with(':')
        && !RESERVED.iter().any(|word| text.eq_ignore_ascii_case(word))
}
