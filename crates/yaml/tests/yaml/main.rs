//! The crate as its callers see it, on a type shaped like an app's metadata.

#![cfg(test)]

mod files;
mod problems;
mod properties;
mod values;

use std::collections::BTreeMap;

use bloud_yaml::{Document, Kind, Problem, Reading};
use serde::Deserialize;
use serde::de::DeserializeOwned;

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
struct App {
    name: Name,
    #[serde(default, alias = "title")]
    display_name: String,
    port: Option<u16>,
    #[serde(default)]
    is_system: bool,
    status: Option<Status>,
    health_check: Option<HealthCheck>,
    #[serde(default)]
    mounts: Vec<Mount>,
    #[serde(default)]
    env: BTreeMap<Name, String>,
}

#[derive(Debug, PartialEq, Deserialize)]
struct HealthCheck {
    path: String,
    timeout: Option<u32>,
}

#[derive(Debug, PartialEq, Deserialize)]
struct Mount {
    source: Name,
    status: Status,
    size: u32,
    check: HealthCheck,
}

#[derive(Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Status {
    Stable,
    EndOfLife,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "String")]
struct Name(String);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if !text.is_empty() && text.chars().all(|c| c.is_ascii_lowercase() || c == '-') {
            Ok(Self(text))
        } else {
            Err(format!("`{text}` is not a name; use a-z; or `-`"))
        }
    }
}

/// Parses and reads, with the problems of either stage.
fn read<T: DeserializeOwned>(bytes: impl AsRef<[u8]>) -> Reading<T> {
    match Document::parse(bytes.as_ref()) {
        Ok(document) => document.read(&[]),
        Err(problems) => Reading { value: None, problems },
    }
}

#[track_caller]
fn clean<T: DeserializeOwned>(bytes: impl AsRef<[u8]>) -> T {
    let reading = read(&bytes);
    assert_eq!(reading.problems, [], "in {:?}", String::from_utf8_lossy(bytes.as_ref()));
    reading.value.unwrap()
}

/// Each problem as its kind, line and path.
fn outline(problems: &[Problem]) -> Vec<String> {
    let outline = |p: &Problem| format!("{:?} {} {}", p.kind, p.line, p.path.join("."));
    problems.iter().map(outline).collect()
}

/// Asserts that an `App` has exactly one problem, which mentions `words`.
#[track_caller]
fn assert_only_problem(bytes: impl AsRef<[u8]>, kind: Kind, line: usize, words: &str) {
    let problems = read::<App>(&bytes).problems;
    let text: String = String::from_utf8_lossy(bytes.as_ref()).chars().take(200).collect();
    assert!(
        matches!(&*problems, [p] if p.kind == kind && p.line == line && p.to_string().contains(words)),
        "expected {kind:?} on line {line} with {words:?} in {text:?}, found {problems:#?}"
    );
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// `text` in every encoding and with every line end that is accepted.
fn as_editors_save(text: &str) -> Vec<Vec<u8>> {
    let mut files = Vec::new();
    for bom in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("{bom}{}", text.replace('\n', line_end));
            files.extend([
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                text.into_bytes(),
            ]);
        }
    }
    files
}
