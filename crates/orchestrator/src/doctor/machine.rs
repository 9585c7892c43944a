//! What Bloud needs of the system: systemd, Podman, user ids, the clock and the journal.

use std::{fs, path::Path, process::Stdio, time::Duration};

use jiff::{SignedDuration, Timestamp};
use tokio::{process::Command, time::timeout};

use super::{Finding, Patient};
use crate::DataDir;

/// Images use ids up to 65534, and root is the owner.
const IDS: u64 = 65_536;

/// How long a program that is asked for a fact may take.
const PATIENCE: Duration = Duration::from_secs(10);

/// What a program prints, if it can be run and succeeds.
pub(super) async fn ask(program: &str, arguments: &[&str]) -> Option<String> {
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::null()).kill_on_drop(true);
    let output = timeout(PATIENCE, command.output()).await.ok()?.ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

impl Patient<'_> {
    pub(super) async fn machine(&self) -> Vec<Finding> {
        let uid = rustix::process::getuid().as_raw();
        let user = ask("id", &["-un"]).await.unwrap_or_else(|| uid.to_string());
        let versions = self.runtime.versions().await;
        let systemd = match versions.systemd {
            Some(version) => Finding::ok("systemd", format!("the user's manager is {version}")),
            None => Finding::failed(
                "systemd",
                "no systemd user manager answers",
                "run Bloud as an ordinary user with lingering on, in a session of that user's \
                 own such as SSH gives; on Debian, also install dbus-user-session. If the user's \
                 D-Bus has ended, run `systemctl --user restart dbus.socket`",
            ),
        };
        let podman = self.runtime.missing().await.into_iter().find(|it| it.contains("Podman"));
        let mut of_podman = Vec::new();
        if versions.podman.is_some() {
            let disks = self.runtime.disks();
            of_podman.push(ids(&user, disks.mapped_ids().await));
            of_podman.extend(disks.storage_driver().await.ok().map(|name| storage(&user, &name)));
        }
        let podman = match (podman, versions.podman) {
            (None, Some(version)) => Finding::ok("podman", format!("Podman is {version}")),
            (lack, _) => Finding::failed(
                "podman",
                lack.unwrap_or_else(|| "Podman does not run".to_owned()),
                "install the package podman of Debian 12, Ubuntu 24.04 or any later system",
            ),
        };
        [systemd, lingering(&user), podman].into_iter().chain(of_podman).collect()
    }

    pub(super) async fn clock(&self) -> Finding {
        let written = fs::metadata(self.dir.wanted()).and_then(|file| file.modified());
        let written = written.ok().and_then(|time| time.try_into().ok());
        let is_set = ask("timedatectl", &["show", "--property=NTPSynchronized", "--value"]).await;
        clock(Timestamp::now(), written, is_set.as_deref())
    }
}

fn lingering(user: &str) -> Finding {
    if Path::new("/var/lib/systemd/linger").join(user).exists() {
        return Finding::ok("lingering", format!("the apps of {user} start at boot"));
    }
    Finding::failed(
        "lingering",
        format!("apps run only while {user} is logged in"),
        format!("run `sudo loginctl enable-linger {user}`"),
    )
}

fn storage(user: &str, driver: &str) -> Finding {
    if driver != "vfs" {
        return Finding::ok("storage", format!("Podman keeps images with the driver {driver}"));
    }
    Finding::warning(
        "storage",
        "Podman keeps images with the driver vfs, which copies a whole image at each start",
        format!(
            "as {user}, run `systemctl --user stop bloud 'podman-*'` and `podman system reset`, \
             write the lines `[storage]` and `driver = \"overlay\"` to \
             ~/.config/containers/storage.conf, and restart the machine; Bloud's apps keep their \
             data and download their images again, but any other container or volume of {user} \
             is deleted"
        ),
    )
}

/// Goes by what Podman has mapped, as the ranges may come from a directory rather than a file.
fn ids(user: &str, mapped: anyhow::Result<u64>) -> Finding {
    let message = match mapped {
        Ok(IDS..) => return Finding::ok("subuids", "containers have a whole range of user ids"),
        Ok(count) => format!("containers get {count} of the {IDS} user and group ids they need"),
        Err(error) => format!("Podman cannot map user ids: {error:#}"),
    };
    let taken = ["/etc/subuid", "/etc/subgid"].map(|it| fs::read_to_string(it).unwrap_or_default());
    let first = first_free_id(&taken.join("\n"));
    let range = format!("{first}-{}", first + IDS - 1);
    let remedy = format!(
        "install the package uidmap, then run \
         `sudo usermod --add-subuids {range} --add-subgids {range} {user}` and \
         `podman system migrate`"
    );
    Finding::failed("subuids", message, remedy)
}

fn first_free_id(ranges: &str) -> u64 {
    let end = |line: &str| {
        let mut numbers = line.trim().split(':').skip(1).map(str::parse::<u32>);
        Some(u64::from(numbers.next()?.ok()?) + u64::from(numbers.next()?.ok()?))
    };
    ranges.lines().filter_map(end).fold(100_000, u64::max)
}

fn clock(now: Timestamp, written: Option<Timestamp>, is_set: Option<&str>) -> Finding {
    let remedy = "run `sudo timedatectl set-ntp true`; certificates and second factors go by it";
    let is_later = |at: &Timestamp| at.duration_since(now) > SignedDuration::from_mins(5);
    match (is_set, written.filter(is_later)) {
        (Some("yes"), _) => Finding::ok("clock", "the clock is set from the network"),
        (_, Some(at)) => Finding::failed(
            "clock",
            format!("the clock says {now:.0}, but Bloud last changed something at {at:.0}"),
            remedy,
        ),
        (Some(_), None) => Finding::warning("clock", "nothing keeps the clock right", remedy),
        (None, None) => {
            Finding::warning("clock", "systemd does not say if the clock is right", remedy)
        }
    }
}

/// Apps log to the journal, so its cap is theirs.
pub(super) async fn logs() -> Option<Finding> {
    let settings = ask("systemd-analyze", &["cat-config", "systemd/journald.conf"]).await?;
    Some(journal(&settings))
}

fn journal(settings: &str) -> Finding {
    let setting = |key: &str| {
        let pairs = settings.lines().rev().filter_map(|line| line.split_once('='));
        let mut values = pairs.filter(|(name, _)| name.trim() == key).map(|(_, it)| it.trim());
        values.next().filter(|value| !value.is_empty())
    };
    if let Some(storage @ ("none" | "volatile")) = setting("Storage") {
        return Finding::warning(
            "logs",
            format!("the journal's storage is `{storage}`, so Bloud may not see apps' logs"),
            "set Storage=persistent in /etc/systemd/journald.conf, then run \
             `sudo systemctl restart systemd-journald`",
        );
    }
    let cap = setting("SystemMaxUse").unwrap_or("a tenth of its disk, and 4 GiB at most");
    Finding::ok("logs", format!("the journal is capped at {cap}"))
}

pub(super) async fn absent_agent(dir: &DataDir) -> Finding {
    let log = ["--user", "--unit=bloud.service", "--lines=10", "--output=cat", "--quiet"];
    let log = ask("journalctl", &log).await.unwrap_or_default();
    // An error that came before the last start that worked is not why.
    let last = log.lines().rfind(|it| it.starts_with("error: ") || it.contains("listening on"));
    let reason = last.and_then(|line| line.strip_prefix("error: "));
    let reason = reason.map(|reason| format!("; it last said: {reason}")).unwrap_or_default();
    Finding::failed(
        "agent",
        format!("no agent answers for {}{reason}", dir.path().display()),
        "run `systemctl --user restart bloud`, and read `journalctl --user -u bloud`",
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict;

    #[test]
    fn the_suggested_ids_are_nobodys() {
        assert_eq!(first_free_id(""), 100_000);
        assert_eq!(first_free_id("b:165536:65536\r\n# c\na:100000:65536\n"), 231_072);
        assert_eq!(ids("ann", Ok(65_537)).verdict, Verdict::Ok);
        assert!(ids("ann", Ok(1)).remedy.unwrap().contains("--add-subuids"));
    }

    #[test]
    fn vfs_is_named_with_the_way_out() {
        assert_eq!(storage("ann", "overlay").verdict, Verdict::Ok);
        let Finding { verdict, message, remedy, .. } = storage("ann", "vfs");
        assert!(verdict == Verdict::Warning && message.contains("vfs"));
        assert!(remedy.unwrap().contains("podman system reset"));
    }

    #[test]
    fn a_clock_that_went_back_is_wrong_unless_the_network_set_it() {
        let at = |second| Timestamp::from_second(second).unwrap();
        for (written, is_set, verdict) in [
            (9000, Some("yes"), Verdict::Ok),
            (9000, Some("no"), Verdict::Failed),
            (9000, None, Verdict::Failed),
            (1010, Some("no"), Verdict::Warning),
        ] {
            assert_eq!(clock(at(1000), Some(at(written)), is_set).verdict, verdict);
        }
    }

    #[test]
    fn the_journals_last_setting_counts() {
        let capped = journal("SystemMaxUse=1G\n#SystemMaxUse=\nSystemMaxUse = 200M\n#Storage=none");
        assert_eq!(capped.message, "the journal is capped at 200M");
        assert_eq!(journal("Storage=volatile").verdict, Verdict::Warning);
    }
}
