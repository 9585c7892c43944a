//! Prepares Debian, Ubuntu or Fedora for Bloud, and undoes that.
//!
//! The machine is looked at once, a pure function turns what was seen into steps, and only then is
//! anything changed. A step that is not needed is not planned, so a second run finishes what the
//! first left, or does nothing.

mod account;
mod apply;
mod facts;
mod packages;
mod plan;
mod record;
mod service;
mod step;
mod system;
#[cfg(test)]
mod tests;

use std::{fs::File, path::Path};

use anyhow::{Context, Result, bail, ensure};

pub use crate::{
    account::{Account, UserName},
    plan::Wishes,
    step::Step,
};
use crate::{facts::Facts, plan::Plan, record::Record};

/// What would be done to this machine. While it exists, no other can be made.
#[derive(Debug)]
pub struct Setup {
    plan: Plan,
    _lock: File,
}

impl Setup {
    /// Plans whatever the machine still lacks to run Bloud.
    pub fn prepare(wishes: &Wishes) -> Result<Self> {
        let lock = lock()?;
        let record = Record::load()?;
        let record = wishes.settle(record, Path::new(service::UNIT).exists(), system::is_free)?;
        Ok(Self { plan: plan::prepare(&Facts::observe(&record)?, record)?, _lock: lock })
    }

    /// Plans to take back what was prepared, if anything was.
    pub fn undo(delete_user: bool) -> Result<Option<Self>> {
        let lock = lock()?;
        let Some(record) = Record::load()? else { return Ok(None) };
        let plan = plan::undo(&Facts::observe(&record)?, record, delete_user)?;
        Ok(Some(Self { plan, _lock: lock }))
    }

    /// The steps, in order.
    pub fn steps(&self) -> &[Step] {
        &self.plan.steps
    }

    /// What the owner should know that no step changes.
    pub fn notes(&self) -> &[String] {
        &self.plan.notes
    }

    /// Takes the steps, telling `announce` of each as it begins.
    pub fn apply(&mut self, mut announce: impl FnMut(&Step)) -> Result<()> {
        let Plan { steps, record, is_undo, .. } = &mut self.plan;
        let mut failures = Vec::new();
        for step in steps {
            announce(step);
            let outcome = apply::take(&step.0, record);
            // useradd, loginctl and systemctl leave much unwritten, on any of the file systems.
            rustix::fs::sync();
            let Err(error) = outcome else { continue };
            failures.push(format!("{step}: {error:#}"));
            // What can be undone does not depend on what could not.
            if !*is_undo {
                break;
            }
        }
        if !failures.is_empty() {
            bail!("{}\nThe same command goes on from here.", failures.join("\n"));
        }
        if *is_undo && !record.made_user {
            Record::delete()?;
            rustix::fs::sync();
        }
        Ok(())
    }

    /// Waits until the dashboard answers. Gives its address or, while there is no account, the
    /// link that makes the first. `report` is told each new reason for which it does not start.
    pub fn await_dashboard(&self, report: impl FnMut(&str)) -> Result<String> {
        let address = service::await_dashboard(&self.plan.record, report)?;
        // The dashboard answers a moment before the agent has finished its first run.
        rustix::fs::sync();
        Ok(address)
    }
}

/// The user whom this machine has been prepared for, if that is not the caller.
///
/// A caller with a `HOME` that is not their own, such as a test, is to see nothing outside it.
pub fn other_owner() -> Option<Account> {
    let record = Path::new(service::UNIT).exists().then(Record::load)?.ok()??;
    let (owner, caller) = (Account::find(&record.user).ok()??, Account::current().ok()??);
    (owner.uid != caller.uid && std::env::home_dir() == Some(caller.home)).then_some(owner)
}

fn lock() -> Result<File> {
    ensure!(
        !Path::new("/etc/NIXOS").exists(),
        "NixOS is prepared by its configuration: import Bloud's module"
    );
    ensure!(rustix::process::geteuid().is_root(), "this needs root: run it with sudo");
    ensure!(Path::new("/run/systemd/system").is_dir(), "this machine does not run systemd");
    let file = File::create("/run/bloud-setup.lock").context("cannot make a lock file")?;
    file.try_lock().ok().context("another `bloud setup` is running")?;
    Ok(file)
}
