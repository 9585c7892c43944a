//! The machine as a whole: a new one, a crash, and what it has backed up.

use std::{
    env,
    process::{Child, Command, Stdio},
};

use serde_json::Value;

use crate::{
    agent::{self, bloud},
    fixture,
    machine::{UNITS, attempt, control, script, sh, write},
};

#[track_caller]
fn order(arguments: &[&str]) {
    let output = control(arguments);
    assert!(output.status.success(), "{arguments:?}: {output:?}");
}

/// Destroys the machine, and makes one with nothing but Bloud on it.
pub(crate) fn replace() {
    let binary = env::var("BLOUD_BINARY").unwrap_or(env!("CARGO_BIN_EXE_bloud").to_owned());
    order(&["fresh"]);
    order(&["deploy", &binary]);
    // An agent that ends stays down, so that it has not moved on when its machine is killed.
    write(&format!("{UNITS}/bloud.service.d/once.conf"), "[Service]\nRestart=no\n");
    fixture::set_up();
    agent::await_idle();
    bloud("backup set --every never --verify-every never");
}

/// Starts a command of the owner's, whose output can be read as it comes.
pub(crate) fn spawn(line: &str) -> Child {
    let mut command = Command::new(script());
    command.args(["user", "timeout", "300", "sh", "-c", line]).stdin(Stdio::null());
    command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

/// Ends every process at once.
pub(crate) fn kill() {
    order(&["kill"]);
}

/// Returns once every unit has started or failed. That costs less than to ask again and again.
pub(crate) fn boot() {
    order(&["up"]);
    attempt(&["systemctl", "--user", "is-system-running", "--wait"]);
}

/// The backups of an app or of `_host`, oldest first.
pub(crate) fn snapshots(subject: &str) -> Vec<Value> {
    let mut snapshots = agent::json(&["backup", "list"]).as_array().unwrap().clone();
    snapshots.retain(|snapshot| snapshot["subject"] == subject);
    snapshots.sort_by_key(|snapshot| time(&snapshot["time"]));
    snapshots
}

#[track_caller]
pub(crate) fn time(value: &Value) -> jiff::Timestamp {
    value.as_str().unwrap_or_else(|| panic!("{value} is no time")).parse().unwrap()
}

/// Lays a changed copy of a bundled app's definition over it, as a new catalog would.
pub(crate) fn redefine(app: &str, bundled: &str, changes: &[(&str, &str)]) {
    let mut metadata = bundled.to_owned();
    for (from, to) in changes {
        assert!(metadata.contains(from), "`{from}` is not in the definition of {app}");
        metadata = metadata.replace(from, to);
    }
    write(&format!("{}/{app}/metadata.yaml", fixture::CATALOG), &metadata);
}

/// The image that a container runs.
pub(crate) fn image(container: &str) -> String {
    sh(&format!("podman inspect --format '{{{{.ImageName}}}}' {container}"))
}
