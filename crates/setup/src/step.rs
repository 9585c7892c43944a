//! The changes that setup can make, and how each is put to the owner.

use std::{fmt, path::PathBuf};

use crate::{
    account::{IDS, UserName},
    facts::{COPIED, PORTS_FILE},
    packages::Manager,
    service::UNIT,
};

/// One change to the machine. It displays as a sentence.
#[derive(Debug)]
pub struct Step(pub(crate) Change);

#[derive(Debug)]
pub(crate) enum Change {
    Install(Manager, Vec<&'static str>),
    MakeUser(UserName),
    GiveIds(UserName),
    EnableLingering(UserName),
    MigratePodman(UserName),
    CopyProgram { from: PathBuf, replaces: bool },
    OpenPorts(u16),
    WriteUnit(String),
    Start { user: UserName, port: u16 },
    StopAll,
    RemoveUnit,
    ClosePorts(u16),
    RemoveProgram,
    DisableLingering(UserName),
    DeleteUser { user: UserName, home: PathBuf },
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Change::Install(manager, packages) => {
                write!(f, "Install with {}: {}", manager.name(), packages.join(", "))
            }
            Change::MakeUser(user) => {
                let home = user.new_home();
                write!(f, "Make the user {user}, with no login and its home in {}", home.display())
            }
            Change::GiveIds(user) => {
                write!(f, "Give {user} {IDS} subordinate user and group ids, for containers")
            }
            Change::EnableLingering(user) => {
                write!(f, "Turn on lingering, so that the services of {user} start at boot")
            }
            Change::MigratePodman(user) => {
                write!(f, "Have Podman take up the new ids, which stops the containers of {user}")
            }
            Change::CopyProgram { from, replaces } => {
                let word = if *replaces { "over" } else { "to" };
                write!(f, "Copy {} {word} {COPIED}", from.display())
            }
            Change::OpenPorts(port) => {
                write!(f, "Let every user open ports from {port} up, in {PORTS_FILE}")
            }
            Change::WriteUnit(_) => write!(f, "Write {UNIT}"),
            Change::Start { user, port } => {
                write!(
                    f,
                    "Start the agent as {user}, with the dashboard on port {port} of every address"
                )
            }
            Change::StopAll => {
                f.write_str("Stop the agent and the apps, and remove the apps' units")
            }
            Change::RemoveUnit => write!(f, "Remove {UNIT}"),
            Change::ClosePorts(port) => {
                write!(f, "Remove {PORTS_FILE}, leaving the ports below {port} to root")
            }
            Change::RemoveProgram => write!(f, "Remove {COPIED}"),
            Change::DisableLingering(user) => write!(f, "Turn off lingering for {user}"),
            Change::DeleteUser { user, home } => {
                write!(f, "Delete the user {user} and {}, with all the apps' data", home.display())
            }
        }
    }
}
