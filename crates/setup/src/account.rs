//! The user who owns the apps.

use std::{
    ffi::OsStr,
    fmt,
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::Command,
    str::FromStr,
};

use anyhow::{Context, Error, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use crate::system::{self, PATH};

/// How many subordinate ids a user gets: enough for every user of an image.
pub(crate) const IDS: u32 = 65_536;

/// A user's name that is safe as an argument, in a path and in a unit.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct UserName(String);

impl UserName {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The home of a user that setup makes. SELinux lets rootless Podman work only there.
    pub(crate) fn new_home(&self) -> PathBuf {
        Path::new("/home").join(&self.0)
    }
}

impl Default for UserName {
    fn default() -> Self {
        Self("bloud".to_owned())
    }
}

impl FromStr for UserName {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        ensure!(
            name.len() <= 32
                && name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c)),
            "a user's name has up to 32 letters, digits, `_`, `-` and `.`, and begins with a letter"
        );
        Ok(Self(name.to_owned()))
    }
}

impl TryFrom<String> for UserName {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        name.parse()
    }
}

impl fmt::Display for UserName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// A user of this machine.
#[derive(Debug, Clone)]
pub struct Account {
    /// The user's name.
    pub name: UserName,
    /// The user's home folder.
    pub home: PathBuf,
    pub(crate) uid: u32,
    pub(crate) gid: u32,
}

impl Account {
    pub(crate) fn find(name: &UserName) -> Result<Option<Self>> {
        Self::look_up(name.as_str())
    }

    pub(crate) fn current() -> Result<Option<Self>> {
        Self::look_up(&rustix::process::geteuid().as_raw().to_string())
    }

    fn look_up(key: &str) -> Result<Option<Self>> {
        let output = system::command("getent").args(["passwd", key]).output();
        let entry = String::from_utf8(output.context("cannot run getent")?.stdout)?;
        match entry.trim().split(':').collect::<Vec<_>>()[..] {
            [""] => Ok(None),
            [name, _, uid, gid, _, home, _] => {
                let (uid, gid) = (uid.parse()?, gid.parse()?);
                Ok(Some(Self { name: name.parse()?, home: home.into(), uid, gid }))
            }
            _ => bail!("cannot read the account of {key}"),
        }
    }

    pub(crate) fn get(name: &UserName) -> Result<Self> {
        Self::find(name)?.with_context(|| format!("there is no user {name}"))
    }

    /// A command that root runs as this user, with the environment of the user's services.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let runtime = format!("/run/user/{}", self.uid);
        let mut command = Command::new(program);
        command.uid(self.uid).gid(self.gid).current_dir("/").env_clear();
        command.env("PATH", PATH).env("HOME", &self.home).env("USER", self.name.as_str());
        command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={runtime}/bus"));
        command.env("XDG_RUNTIME_DIR", runtime);
        command
    }

    pub(crate) fn systemctl(&self, arguments: &[&str]) -> Result<String> {
        system::run(self.command("systemctl").arg("--user").args(arguments))
    }

    /// Starts or stops the user's service manager, and waits for that.
    pub(crate) fn manager(&self, verb: &str) -> Result<()> {
        let unit = format!("user@{}.service", self.uid);
        system::run(system::command("systemctl").args([verb, &unit])).map(drop)
    }

    pub(crate) fn units(&self) -> PathBuf {
        self.home.join(".config/systemd/user")
    }

    /// `None` if `table`, the text of /etc/subuid or /etc/subgid, gives the user enough ids.
    /// Otherwise the first id past everyone's.
    pub(crate) fn lacking_ids(&self, table: &str) -> Option<u64> {
        let (mut own, mut end) = (0, 100_000);
        for line in table.lines() {
            let [owner, start, count] = line.trim().split(':').collect::<Vec<_>>()[..] else {
                continue;
            };
            let (Ok(start), Ok(count)) = (start.parse::<u32>(), count.parse::<u32>()) else {
                continue;
            };
            if owner == self.name.as_str() || owner.parse() == Ok(self.uid) {
                own = count.saturating_add(own);
            }
            end = end.max(u64::from(start) + u64::from(count));
        }
        (own < IDS).then_some(end)
    }
}
