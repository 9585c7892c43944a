//! The binary on a machine with no systemd, no Podman and no need for root.

#![cfg(test)]

mod absence;
mod agent;
mod alerts;
mod api;
mod authoring;
mod check;
mod doctor;
mod importing;
mod interface;
mod planning;
mod released;
mod state;
mod usage;

use std::{
    fs,
    path::PathBuf,
    process::{Command, Stdio},
};

use serde_json::Value;
use tempfile::TempDir;

const NOTES: &str = "\
name: notes
displayName: Notes
description: Keeps notes
category: productivity
image: ghcr.io/example/notes:1.4.2
port: 8090
database: true
sso: {strategy: none}
";

/// A home folder, which is all that the binary gets to see of the machine.
struct Home(TempDir);

#[derive(Debug)]
struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Home {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Unless they are told otherwise, D-Bus clients look for the user's real systemd.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bloud"));
        command.args(line.split_whitespace()).current_dir(&self.0).stdin(Stdio::null());
        command.env_clear().env("HOME", self.0.path()).env("XDG_RUNTIME_DIR", self.path("run"));
        let bus = format!("unix:path={}", self.path("run/bus").display());
        command.env("DBUS_SESSION_BUS_ADDRESS", bus);
        command
    }

    /// Runs `bloud` with these words, and expects this exit status.
    #[track_caller]
    fn bloud(&self, line: &str, code: i32) -> Outcome {
        let output = self.command(line).output().unwrap();
        let outcome = Outcome {
            code: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        };
        assert_eq!(outcome.code, code, "bloud {line}: {outcome:?}");
        outcome
    }
}

impl Outcome {
    /// The one document that is all of the output.
    #[track_caller]
    fn json(&self) -> Value {
        let document = serde_json::from_str(&self.stdout);
        assert!(document.is_ok(), "not one JSON document: {self:?}");
        document.unwrap()
    }
}

#[track_caller]
fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
