//! The changes that are put to the ledger, and what has to be true after each, crash or no crash.

use serde_json::Value;

use crate::{
    agent::{self, assert_mentions},
    host, ledger,
    machine::{DATA, attempt, sh, traces},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    Backup,
    Restore,
    Update,
    FailingUpdate,
    Uninstall,
}

/// A machine with the ledger on it, and what is expected of that.
pub(crate) struct Trial {
    release: u32,
    backup: Option<Backup>,
    /// The newest operation before the change that is under way.
    last_operation: i64,
}

struct Backup {
    id: String,
    release: u32,
    /// Entries from before it began.
    earlier: Vec<String>,
    /// An entry from after it ended.
    later: String,
}

/// A change that is ready to be asked for.
pub(crate) struct Prepared {
    change: Change,
    pub(crate) command: String,
    promised: Vec<String>,
}

impl Trial {
    pub(crate) fn begin() -> Self {
        host::replace();
        ledger::install();
        Self { release: 1, backup: None, last_operation: 0 }
    }

    /// Makes a change with no crash, and returns its operation.
    pub(crate) fn undisturbed(&mut self, change: Change) -> Value {
        let prepared = self.prepare(change);
        let output = attempt(&["sh", "-c", &prepared.command]);
        assert_eq!(output.status.success(), change != Change::FailingUpdate, "{output:?}");
        self.judge(prepared)
    }

    pub(crate) fn prepare(&mut self, change: Change) -> Prepared {
        let words = match change {
            Change::Backup => "backup create ledger".to_owned(),
            Change::Restore => {
                let backup = self.backup.as_ref().expect("there is no backup yet");
                format!("backup restore ledger --snapshot {} --yes", backup.id)
            }
            Change::Update | Change::FailingUpdate => {
                let next = self.release + 1;
                ledger::offer(next, if change == Change::Update { "well" } else { "destructive" });
                sh(&format!("podman rmi --ignore {}", ledger::image(next)));
                "update ledger --yes".to_owned()
            }
            Change::Uninstall => "uninstall ledger --yes".to_owned(),
        };
        self.last_operation = agent::json(&["operations"])[0]["id"].as_i64().unwrap();
        Prepared { change, command: format!("bloud {words}"), promised: ledger::promised() }
    }

    /// Waits for the change to end, and asserts that it ended as it would have without a crash.
    /// Returns its operation.
    pub(crate) fn judge(&mut self, prepared: Prepared) -> Value {
        let Prepared { change, promised, .. } = prepared;
        let operation = self.await_operation();
        let expected = if change == Change::FailingUpdate { "failed" } else { "succeeded" };
        assert_eq!(operation["status"], expected, "{operation:#}");
        match change {
            Change::Backup => {
                let id =
                    host::snapshots("ledger").pop().unwrap()["id"].as_str().unwrap().to_owned();
                assert!(self.backup.as_ref().is_none_or(|old| old.id != id), "no backup was made");
                ledger::assert_whole(self.release);
                let later = ledger::next_entry();
                self.backup = Some(Backup { id, release: self.release, earlier: promised, later });
                return operation;
            }
            Change::Restore => {
                let backup = self.backup.as_ref().unwrap();
                self.release = backup.release;
                ledger::forgive(&backup.earlier);
                let rows = ledger::assert_whole(self.release);
                assert!(backup.earlier.iter().all(|entry| rows.contains(entry)));
                assert!(!rows.contains(&backup.later), "the data did not go back");
                return operation;
            }
            Change::Update => self.release += 1,
            Change::FailingUpdate => {
                assert_mentions(&operation["failure"].to_string(), &["ledger", "was undone."]);
            }
            Change::Uninstall => {
                assert_eq!(traces("ledger"), "");
                ledger::offer(self.release, "well");
                agent::install("ledger");
            }
        }
        ledger::assert_whole(self.release);
        operation
    }

    /// Returns as soon as the agent has stored the request.
    pub(crate) fn await_request(&self) {
        sh(&format!("until {}; do sleep 0.03; done", self.fetch_operation()));
    }

    /// The machine does the waiting, which costs a tenth of asking it again and again.
    fn await_operation(&self) -> Value {
        let script = format!(
            "until {} | jq --exit-status 'select(.finishedAt)'; do sleep 0.3; done",
            self.fetch_operation()
        );
        serde_json::from_str(&sh(&script)).unwrap()
    }

    fn fetch_operation(&self) -> String {
        let (socket, id) = (format!("{DATA}/_agent/agent.sock"), self.last_operation + 1);
        format!("curl --silent --fail --unix-socket {socket} http://bloud/api/operations/{id}")
    }
}
