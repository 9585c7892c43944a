//! The changes that a power cut is put to, and what has to be true after each, cut or no cut.

use std::collections::BTreeSet;

use crate::{
    guest::{self, CATALOG, DISK, Debian, sudo},
    journal::{self, Journal},
    lan::{self, PASSWORD, each},
    machine::DATA,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    FirstStart,
    Install,
    Backup,
    Restore,
    Update,
    /// Of this app's data, to the second disk.
    Move(&'static str),
    Uninstall,
    Pull,
}

impl Change {
    pub(crate) fn command(self) -> String {
        let words = match self {
            Self::FirstStart => "setup --yes",
            Self::Install => "install journal --yes",
            Self::Backup => "backup create journal",
            Self::Restore => "backup restore journal --yes",
            Self::Update => "update journal --yes",
            Self::Move(app) => &format!("move {app} {DISK} --yes"),
            Self::Uninstall => "uninstall journal --yes",
            Self::Pull => "install redis --yes",
        };
        format!("bloud {words}")
    }
}

/// A machine, and all that has been acknowledged on it.
#[derive(Default)]
pub(crate) struct Trial {
    pub(crate) journal: Journal,
    /// The journal's, once it has been installed.
    release: Option<u32>,
    accounts: Vec<String>,
    /// The entries from before the backup began.
    backed_up: BTreeSet<String>,
    /// An entry from after the backup ended.
    not_backed_up: String,
    /// The newest operation before the change that is under way.
    last_operation: i64,
}

impl Trial {
    pub(crate) fn begin(debian: Debian) -> Self {
        guest::replace(debian, "prepared");
        guest::install_deb();
        Self::default()
    }

    pub(crate) fn undisturbed(&mut self, change: Change) {
        self.prepare(change);
        sudo(&change.command());
        self.judge(change);
    }

    /// Readies the machine for a change, and gives it an account and an entry to lose.
    pub(crate) fn prepare(&mut self, change: Change) {
        match change {
            Change::FirstStart => return,
            Change::Install => {
                journal::offer(1);
                sudo(&format!("bloud catalog add {CATALOG}"));
            }
            Change::Update => {
                journal::offer(2);
                sudo("bloud catalog refresh");
            }
            Change::Move(_) => guest::add_disk(),
            _ => {}
        }
        let name = format!("person{}", self.accounts.len());
        sudo(&format!("echo {PASSWORD} | bloud users add {name}"));
        self.accounts.push(name);
        if self.release.is_some() {
            let entry = self.journal.add().expect("the journal saves nothing");
            match change {
                Change::Backup => self.backed_up.clone_from(&self.journal.acknowledged),
                Change::Restore => self.not_backed_up = entry,
                _ => {}
            }
        }
        self.last_operation = lan::await_idle()[0]["id"].as_i64().unwrap();
    }

    /// After a boot, sees the change to its end as an owner would, and says how it got there.
    /// One that was reported as done is never asked for again.
    pub(crate) fn finish(&self, change: Change, was_reported: bool) -> &'static str {
        if change != Change::FirstStart {
            let operations = lan::await_idle();
            let operation = each(&operations).find(|one| one["id"] == self.last_operation + 1);
            if operation.is_some_and(|operation| operation["status"] == "succeeded") {
                return if was_reported { "stayed done" } else { "finished by itself" };
            }
            assert!(!was_reported, "what was reported as done is not: {operations:#}");
            println!("  it did not finish: {}", operation.map_or(&().into(), |it| &it["failure"]));
        } else if was_reported {
            return "stayed done";
        }
        sudo(&change.command());
        "was asked for again"
    }

    /// Asserts that the change has had its effect, and that nothing else is lost.
    pub(crate) fn judge(&mut self, change: Change) {
        lan::await_apps();
        match change {
            Change::FirstStart => {
                assert!(sudo("bloud setup --dry-run").contains("There is nothing to change."));
            }
            Change::Install => self.release = Some(1),
            Change::Backup => {
                let backups = lan::api("backups");
                assert!(each(&backups).any(|one| one["subject"] == "journal"), "{backups}");
            }
            Change::Restore => self.journal.acknowledged.clone_from(&self.backed_up),
            Change::Update => self.release = Some(2),
            Change::Move(app) => {
                assert_eq!(sudo(&format!("readlink {DATA}/{app}")), format!("{DISK}/{app}"));
            }
            Change::Uninstall => {
                assert_eq!(lan::state("journal"), None);
                assert_eq!(sudo("find /home/bloud/.config -name '*journal*'"), "");
                sudo(&Change::Install.command());
            }
            Change::Pull => assert_eq!(lan::state("redis").unwrap(), "running"),
        }
        if let Some(release) = self.release {
            let entries = self.journal.assert_whole(release);
            assert!(
                !entries.contains(&self.not_backed_up),
                "the restore did not take the data back"
            );
            self.journal.add().expect("the journal saves nothing");
        }
        if let Some(newest) = self.accounts.last() {
            let users = lan::api("users");
            let names: Vec<_> = each(&users["users"]).map(|user| &user["username"]).collect();
            assert_eq!(names, self.accounts.iter().collect::<Vec<_>>());
            lan::sign_in(newest, &[]);
        }
    }
}
