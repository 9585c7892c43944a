//! Whether there is a backup to fall back on.

use jiff::{SignedDuration, Timestamp};

use super::{Finding, machine::ask};
use crate::{BackupStatus, Frequency, backups::LOST};

const CHECK: &str = "backups";

pub(super) async fn restic() -> Finding {
    let said = ask("restic", &["version"]).await.unwrap_or_default();
    match said.split_whitespace().nth(1) {
        Some(version) => Finding::ok("restic", format!("restic is {version}")),
        None => Finding::failed(
            "restic",
            "restic is not installed, so there can be no backups",
            "install the package restic",
        ),
    }
}

pub(crate) fn lost() -> Finding {
    Finding::failed(CHECK, LOST.0, LOST.1)
}

pub(super) fn all(status: &BackupStatus) -> Vec<Finding> {
    if status.is_target_lost {
        return vec![lost()];
    }
    let mut findings = vec![age(status.last_backup, status.settings.every, Timestamp::now())];
    if status.is_on_this_disk {
        let message = "backups go to the disk that has the data, and would be lost with it";
        findings.push(Finding::warning(
            CHECK,
            message,
            "choose another with `bloud backup target`",
        ));
    }
    if !status.is_key_kept {
        let message = "without the recovery key, no other machine can read the backups";
        findings.push(Finding::warning(CHECK, message, "run `bloud backup key`, and keep it safe"));
    }
    findings
}

/// It fails once a scheduled backup is a day late.
pub(crate) fn age(last: Option<Timestamp>, every: Frequency, now: Timestamp) -> Finding {
    let remedy = "run `bloud backup create`, and see the schedule in `bloud backup status`";
    let Some(last) = last else {
        return Finding::warning(CHECK, "no whole backup has been made yet", remedy);
    };
    let age = now.duration_since(last);
    let message = match age.as_hours() {
        ..2 => "the last whole backup is less than two hours old".to_owned(),
        hours @ 2..48 => format!("the last whole backup is {hours} hours old"),
        hours => format!("the last whole backup is {} days old", hours / 24),
    };
    let hours = match every {
        Frequency::Never => {
            return Finding::warning(CHECK, format!("{message}, and none is scheduled"), remedy);
        }
        Frequency::Hour => 1,
        Frequency::Day => 24,
        Frequency::Week => 7 * 24,
        Frequency::Month => 31 * 24,
    };
    if age > SignedDuration::from_hours(hours + 24) {
        return Finding::failed(CHECK, message, remedy);
    }
    Finding::ok(CHECK, message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Verdict;

    #[test]
    fn a_backup_is_too_old_a_day_after_the_next_was_due() {
        let now = Timestamp::now();
        for (hours, every, verdict) in [
            (None, Frequency::Day, Verdict::Warning),
            (Some(47), Frequency::Day, Verdict::Ok),
            (Some(49), Frequency::Day, Verdict::Failed),
            (Some(49), Frequency::Week, Verdict::Ok),
            (Some(1), Frequency::Never, Verdict::Warning),
        ] {
            let last = hours.map(|hours| now - SignedDuration::from_hours(hours));
            assert_eq!(age(last, every, now).verdict, verdict, "{hours:?} {every:?}");
        }
    }
}
