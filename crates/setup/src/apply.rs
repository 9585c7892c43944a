//! Makes one change. It is recorded before it is made, and forgotten only once it is undone.

use std::fs;

use anyhow::{Context, Result};

use crate::{
    account::{Account, IDS, UserName},
    facts::{self, COPIED, FIRST_PORT, PORTS_FILE},
    plan::ports_text,
    record::Record,
    service,
    step::Change,
    system::{self, command, run},
};

pub(crate) fn take(change: &Change, record: &mut Record) -> Result<()> {
    match change {
        Change::Install(manager, packages) => manager.install(packages),
        Change::MakeUser(user) => {
            // Not a system user, who would get no journal of its own to read the apps' logs from.
            let mut useradd = command("useradd");
            useradd.args([
                "--create-home",
                "--user-group",
                "--comment=Bloud",
                "-K",
                "HOME_MODE=0700",
            ]);
            useradd.args(["--shell=/usr/sbin/nologin", "--home-dir"]).arg(user.new_home());
            run(useradd.arg(user.as_str()))?;
            // Only now: this record permits deleting the user.
            record.save(|record| record.made_user = true)
        }
        Change::GiveIds(user) => give_ids(&Account::get(user)?),
        Change::EnableLingering(user) => {
            record.save(|record| record.enabled_lingering = true)?;
            loginctl("enable-linger", user)
        }
        Change::MigratePodman(user) => {
            let account = Account::get(user)?;
            account.manager("start")?;
            run(account.command("podman").args(["system", "migrate"])).map(drop)
        }
        Change::CopyProgram { from, .. } => {
            record.save(|record| record.copied_program = true)?;
            system::write(COPIED, &fs::read(from)?, 0o755)
        }
        Change::OpenPorts(port) => {
            let first = facts::first_port()?;
            let is_own = system::read(PORTS_FILE)? == Some(ports_text(first));
            record.save(|record| record.ports_began_at = record.ports_began_at.or(Some(first)))?;
            system::write(PORTS_FILE, ports_text(*port).as_bytes(), 0o644)?;
            set_first_port(if is_own { *port } else { first.min(*port) })
        }
        Change::WriteUnit(text) => {
            record.save(|_| {})?;
            system::write(service::UNIT, text.as_bytes(), 0o644)
        }
        Change::Start { user, .. } => {
            record.save(|_| {})?;
            service::start(&Account::get(user)?)
        }
        Change::StopAll => service::stop_all(&Account::get(&record.user)?),
        Change::RemoveUnit => {
            system::remove(service::UNIT)?;
            // A manager that is not running has nothing to forget.
            Account::find(&record.user)?.map(|account| account.systemctl(&["daemon-reload"]));
            Ok(())
        }
        Change::ClosePorts(before) => {
            // A value that someone has set since is theirs.
            if system::read(PORTS_FILE)? == Some(ports_text(facts::first_port()?)) {
                set_first_port(*before)?;
            }
            system::remove(PORTS_FILE)?;
            record.save(|record| record.ports_began_at = None)
        }
        Change::RemoveProgram => {
            system::remove(COPIED)?;
            record.save(|record| record.copied_program = false)
        }
        Change::DisableLingering(user) => {
            if Account::find(user)?.is_some() {
                loginctl("disable-linger", user)?;
            }
            record.save(|record| record.enabled_lingering = false)
        }
        Change::DeleteUser { user, .. } => {
            Account::get(user)?.manager("stop")?;
            run(command("userdel").args(["--remove", user.as_str()]))?;
            record.save(|record| record.made_user = false)
        }
    }
}

/// useradd has usually done this for a new user.
fn give_ids(account: &Account) -> Result<()> {
    for (table, option) in [("/etc/subuid", "--add-subuids"), ("/etc/subgid", "--add-subgids")] {
        let text = system::read(table)?;
        let Some(first) = account.lacking_ids(text.as_deref().unwrap_or_default()) else {
            continue;
        };
        if text.is_none() {
            system::write(table, b"", 0o644)?;
        }
        let range = format!("{first}-{}", first + u64::from(IDS) - 1);
        run(command("usermod").args([option, &range, account.name.as_str()]))?;
    }
    Ok(())
}

fn loginctl(verb: &str, user: &UserName) -> Result<()> {
    run(command("loginctl").args([verb, user.as_str()])).map(drop)
}

fn set_first_port(port: u16) -> Result<()> {
    fs::write(FIRST_PORT, port.to_string()).with_context(|| format!("cannot write {FIRST_PORT}"))
}
