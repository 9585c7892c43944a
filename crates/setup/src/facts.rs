//! How the machine is now. Nothing here changes it.

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

use crate::{
    account::Account,
    packages::{NEEDS, Need},
    record::Record,
    service,
    system::{self, read},
};

/// Where the .deb puts the program.
pub(crate) const PACKAGED: &str = "/usr/bin/bloud";
/// Where setup puts a program from anywhere else, which the user may not be able to reach.
pub(crate) const COPIED: &str = "/usr/local/bin/bloud";
pub(crate) const FIRST_PORT: &str = "/proc/sys/net/ipv4/ip_unprivileged_port_start";
pub(crate) const PORTS_FILE: &str = "/etc/sysctl.d/60-bloud.conf";

#[derive(Debug, Default)]
pub(crate) struct Facts {
    pub(crate) os_release: String,
    pub(crate) missing: Vec<&'static Need>,
    pub(crate) user: Option<User>,
    /// Whether the folder that a new user would get is already there.
    pub(crate) is_home_taken: bool,
    pub(crate) program: Program,
    pub(crate) first_port: u16,
    pub(crate) ports_file: Option<String>,
    pub(crate) is_port_taken: bool,
    pub(crate) unit: Option<String>,
    pub(crate) firewall: Option<Firewall>,
}

#[derive(Debug)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent observations")]
pub(crate) struct User {
    pub(crate) account: Account,
    pub(crate) lacks_ids: bool,
    pub(crate) lingers: bool,
    pub(crate) has_used_podman: bool,
    /// A `bloud.service` in the user's home, which would hide the one that setup writes.
    pub(crate) own_unit: Option<PathBuf>,
    pub(crate) has_app_units: bool,
    pub(crate) is_agent_current: bool,
    pub(crate) mount_in_home: Option<PathBuf>,
}

/// The program that is running now.
#[derive(Debug, Default, PartialEq)]
pub(crate) enum Program {
    #[default]
    Packaged,
    /// It is the file at [`COPIED`], or has the same bytes.
    Copied,
    Elsewhere {
        path: PathBuf,
        would_replace: bool,
    },
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Firewall {
    Firewalld,
    Ufw,
}

impl Facts {
    pub(crate) fn observe(record: &Record) -> Result<Self> {
        let program = Program::observe()?;
        let user = Account::find(&record.user)?;
        let is_there = |need: &Need| need.any_of.iter().copied().any(system::has);
        Ok(Self {
            os_release: read("/etc/os-release")?.unwrap_or_default(),
            missing: NEEDS.iter().filter(|need| !is_there(need)).collect(),
            user: user.map(|account| User::observe(account, &program)).transpose()?,
            is_home_taken: record.user.new_home().exists(),
            program,
            first_port: first_port()?,
            ports_file: read(PORTS_FILE)?,
            is_port_taken: !system::is_free(record.port),
            unit: read(service::UNIT)?,
            firewall: Firewall::observe(),
        })
    }
}

pub(crate) fn first_port() -> Result<u16> {
    let port = read(FIRST_PORT)?.and_then(|text| text.trim().parse().ok());
    port.with_context(|| format!("cannot read {FIRST_PORT}"))
}

impl User {
    fn observe(account: Account, program: &Program) -> Result<Self> {
        let lacks = |table| -> Result<_> {
            Ok(account.lacking_ids(&read(table)?.unwrap_or_default()).is_some())
        };
        let mounts = read("/proc/self/mounts")?.unwrap_or_default();
        let mut mounts = mounts.lines().filter_map(|line| line.split(' ').nth(1)).map(Path::new);
        let home = fs::canonicalize(&account.home).unwrap_or_else(|_| account.home.clone());
        Ok(Self {
            lacks_ids: lacks("/etc/subuid")? || lacks("/etc/subgid")?,
            lingers: Path::new("/var/lib/systemd/linger").join(account.name.as_str()).exists(),
            has_used_podman: home.join(".local/share/containers").exists(),
            own_unit: Some(account.units().join(service::NAME)).filter(|unit| unit.exists()),
            has_app_units: !service::app_units(&account).is_empty(),
            is_agent_current: service::is_current(&account, program.place()),
            mount_in_home: mounts.find(|mount| mount.starts_with(&home)).map(Path::to_owned),
            account,
        })
    }
}

impl Program {
    fn observe() -> Result<Self> {
        let path = env::current_exe().context("cannot find this program")?;
        if path == Path::new(PACKAGED) {
            return Ok(Self::Packaged);
        }
        Ok(match fs::read(COPIED).ok() {
            Some(copy) if copy == fs::read(&path)? => Self::Copied,
            copy => Self::Elsewhere { path, would_replace: copy.is_some() },
        })
    }

    /// Where the service finds it.
    pub(crate) fn place(&self) -> &'static str {
        if *self == Self::Packaged { PACKAGED } else { COPIED }
    }
}

impl Firewall {
    fn observe() -> Option<Self> {
        let says = |program, argument| system::run(system::command(program).arg(argument)).ok();
        if says("firewall-cmd", "--state").is_some() {
            return Some(Self::Firewalld);
        }
        let settings = read("/etc/ufw/ufw.conf").ok()??;
        settings.lines().any(|line| line.trim() == "ENABLED=yes").then_some(Self::Ufw)
    }
}
