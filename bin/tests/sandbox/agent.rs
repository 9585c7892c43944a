//! Talks to the agent through the command line.

use serde_json::Value;

use crate::machine::{attempt, eventually, run};

fn command(line: &str) -> Vec<&str> {
    std::iter::once("bloud").chain(line.split_whitespace()).collect()
}

/// The output of a command that has to succeed.
#[track_caller]
pub(crate) fn bloud(line: &str) -> String {
    run(&command(line))
}

#[track_caller]
pub(crate) fn install(apps: &str) -> String {
    bloud(&format!("install --yes {apps}"))
}

/// The error of a command that has to fail.
#[track_caller]
pub(crate) fn failure(line: &str) -> String {
    let output = attempt(&command(line));
    assert_eq!(output.status.code(), Some(1), "bloud {line}: {output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[track_caller]
pub(crate) fn json(arguments: &[&str]) -> Value {
    serde_json::from_str(&run(&[&["bloud"], arguments, &["--json"]].concat())).unwrap()
}

/// An app's entry in `bloud status`, or null if it is not installed.
pub(crate) fn status(app: &str) -> Value {
    let status = json(&["status"]);
    let found = status["apps"].as_array().unwrap().iter().find(|one| one["name"] == app);
    found.cloned().unwrap_or_default()
}

pub(crate) fn generation() -> i64 {
    json(&["generations"])[0]["number"].as_i64().unwrap()
}

/// Waits until the agent answers and has nothing to do, and returns its last operation.
pub(crate) fn await_idle() -> Value {
    let mut last = Value::Null;
    eventually("the agent is idle", || {
        let output = attempt(&["bloud", "status", "--json"]);
        last = serde_json::from_slice::<Value>(&output.stdout).unwrap_or_default()["lastOperation"]
            .clone();
        last["finishedAt"].is_string()
    });
    last
}

/// A step as `start miniflux` or `write`.
pub(crate) fn label(step: &Value) -> String {
    let words = [&step["name"], &step["app"]].map(Value::as_str);
    words.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

/// The steps of the last operation.
pub(crate) fn last_steps() -> Vec<String> {
    await_idle()["steps"].as_array().unwrap().iter().map(label).collect()
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
