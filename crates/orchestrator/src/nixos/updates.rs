//! Updates of NixOS itself. One restarts the agent, so it is no operation and the agent keeps
//! nothing about it: all is read from the system.

use std::{fs, path::Path};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Answer, DONE, FAILED, STATE, is_changing};
use crate::{Agent, Error, Status};

const PROFILE: &str = "/nix/var/nix/profiles/system";
const RUNNING: &str = "/run/current-system";
const BOOTED: &str = "/run/booted-system";

const LOG_LINES: usize = 200;

/// A change of the system's versions. Neither changes which apps are installed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SystemChange {
    /// To the newest of the flake's inputs.
    Update,
    /// Back to those before the last update.
    Rollback,
}

impl SystemChange {
    fn request(self) -> &'static str {
        match self {
            Self::Update => "update",
            Self::Rollback => "rollback",
        }
    }
}

/// The NixOS system that the host runs.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SystemUpdates {
    /// The version of NixOS.
    pub version: String,
    /// The system's own generation, which the boot menu shows.
    pub generation: Option<u32>,
    /// The version that a rollback goes to, if there is an update to undo.
    pub previous: Option<String>,
    /// Whether the machine was started with another kernel than the system has now.
    pub needs_reboot: bool,
    /// The last update or rollback.
    pub last: Option<SystemAttempt>,
}

/// An update or a rollback.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct SystemAttempt {
    /// Which of the two.
    pub change: SystemChange,
    /// How far it has come.
    pub status: Status,
    /// The last 200 lines that it printed.
    pub log: Vec<String>,
}

impl SystemAttempt {
    /// The log holds the request, what was printed, and at the end the verdict.
    fn from_log(log: &str, is_changing: bool) -> Option<Self> {
        let mut lines = log.lines();
        let request = lines.next()?;
        let changes = [SystemChange::Update, SystemChange::Rollback];
        let change = changes.into_iter().find(|change| change.request() == request)?;
        let mut log: Vec<_> = lines.map(str::to_owned).collect();
        let status = match log.pop_if(|line| line == DONE || line == FAILED).as_deref() {
            Some(DONE) => Status::Succeeded,
            Some(_) => Status::Failed,
            None if is_changing => Status::Running,
            None => {
                log.push("error: it was cut short, as by a loss of power".to_owned());
                Status::Failed
            }
        };
        Some(Self { change, status, log: log.split_off(log.len().saturating_sub(LOG_LINES)) })
    }
}

fn read(folder: &str, name: &str) -> Option<String> {
    Some(String::from_utf8_lossy(&fs::read(Path::new(folder).join(name)).ok()?).into_owned())
}

fn generation() -> Option<u32> {
    let is_running = fs::canonicalize(PROFILE).ok() == fs::canonicalize(RUNNING).ok();
    let link = fs::read_link(PROFILE).ok().filter(|_| is_running)?;
    link.to_str()?.strip_suffix("-link")?.rsplit('-').next()?.parse().ok()
}

fn needs_reboot() -> bool {
    ["kernel", "initrd", "kernel-modules"].into_iter().any(|part| {
        let of = |system| fs::canonicalize(Path::new(system).join(part)).ok();
        of(BOOTED) != of(RUNNING)
    })
}

impl Agent {
    /// The NixOS system, on the `nixos` runtime.
    pub fn system_updates(&self) -> Option<SystemUpdates> {
        if !self.settings.host.is_nixos {
            return None;
        }
        // Asked first: once the lock is free, the log is whole.
        let is_changing = is_changing();
        Some(SystemUpdates {
            version: read(RUNNING, "nixos-version")?.trim().to_owned(),
            generation: generation(),
            previous: read(STATE, "previous/nixos-version").map(|text| text.trim().to_owned()),
            needs_reboot: needs_reboot(),
            last: read(STATE, "last.log")
                .and_then(|log| SystemAttempt::from_log(&log, is_changing)),
        })
    }

    /// Begins an update or a rollback, and returns once [`system_updates`](Self::system_updates)
    /// shows it.
    pub async fn change_system(&self, change: SystemChange) -> Result<SystemUpdates, Error> {
        let elsewhere =
            || Error::Refused("Bloud updates the system only on the nixos runtime".to_owned());
        let system = self.system_updates().ok_or_else(elsewhere)?;
        if change == SystemChange::Rollback && system.previous.is_none() {
            return Err(Error::Refused("there is no update to undo".to_owned()));
        }
        let last = self.store.operations(1).await?;
        if is_changing() || last.iter().any(|operation| !operation.status.is_finished()) {
            return Err(Error::Refused("another change is under way; wait for it".to_owned()));
        }
        let answer = Answer::to(&format!("{}\n", change.request())).await;
        let first_line = answer.map_err(Error::unavailable)?.next().await?;
        let silent = "the service that rebuilds the system ended at once; see its journal";
        first_line.ok_or_else(|| Error::Unavailable(silent.to_owned()))?;
        self.system_updates().ok_or_else(elsewhere)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_with_no_verdict_is_of_work_under_way_or_cut_short() {
        for (log, is_changing, status, last_line) in [
            ("update\nbuilt\ndone\n", true, Status::Succeeded, "built"),
            ("update\nerror: no\nfailed\n", false, Status::Failed, "error: no"),
            ("rollback\ndone\nbuilding\n", true, Status::Running, "building"),
            ("update\nbuilding\n", false, Status::Failed, "error: it was cut short"),
        ] {
            let attempt = SystemAttempt::from_log(log, is_changing).unwrap();
            assert_eq!(attempt.status, status, "{log}");
            assert!(attempt.log.last().unwrap().starts_with(last_line), "{attempt:?}");
        }
        assert_eq!(SystemAttempt::from_log("", true), None);
    }
}
