//! Which backups are kept.

use std::collections::{BTreeMap, BTreeSet};

use jiff::{civil::Date, tz::TimeZone};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Backup;

/// How many backups of each subject are kept. Only periods that have a backup count, so those of
/// an app that was removed never run out, and the newest is always kept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Retention {
    /// The newest, however close together they are.
    pub last: u16,
    /// The last of each of so many days.
    pub daily: u16,
    /// The last of each of so many weeks.
    pub weekly: u16,
    /// The last of each of so many months.
    pub monthly: u16,
}

impl Default for Retention {
    fn default() -> Self {
        Self { last: 3, daily: 7, weekly: 4, monthly: 6 }
    }
}

/// Names the day, week or month that a date is in.
type Period = fn(Date) -> (i16, i16);

impl Retention {
    /// Those of `backups`, which are newest first, that no rule keeps.
    pub(crate) fn expired<'b>(self, backups: &'b [Backup], zone: &TimeZone) -> Vec<&'b Backup> {
        let rules: [(u16, Period); 3] = [
            (self.daily, |date| (date.year(), date.day_of_year())),
            (self.weekly, |date| (date.iso_week_date().year(), date.iso_week_date().week().into())),
            (self.monthly, |date| (date.year(), date.month().into())),
        ];
        let mut subjects: BTreeMap<_, (usize, [BTreeSet<_>; 3])> = BTreeMap::new();
        let is_expired = |backup: &&'b Backup| {
            let (count, periods) = subjects.entry(&backup.subject).or_default();
            let date = zone.to_datetime(backup.time).date();
            *count += 1;
            let mut is_kept = *count <= self.last.max(1).into();
            for ((limit, period), seen) in rules.iter().zip(periods) {
                is_kept |= seen.len() < (*limit).into() && seen.insert(period(date));
            }
            !is_kept
        };
        backups.iter().filter(is_expired).collect()
    }
}

#[cfg(test)]
mod tests {
    use jiff::{Timestamp, ToSpan};

    use super::*;

    fn backup(subject: &str, time: Timestamp) -> Backup {
        let (id, subject) = (time.to_string(), subject.to_owned());
        Backup { id, subject, time, version: None, size: 0, files: None, machine: String::new() }
    }

    fn kept(retention: Retention, backups: &[Backup]) -> Vec<String> {
        let expired = retention.expired(backups, &TimeZone::UTC);
        let kept = backups.iter().filter(|backup| !expired.contains(backup));
        kept.map(|backup| format!("{} {}", backup.subject, backup.time.strftime("%m-%d %H")))
            .collect()
    }

    #[test]
    fn each_rule_keeps_the_last_of_its_periods_for_each_subject() {
        let wednesday: Timestamp = "2026-03-04T15:00Z".parse().unwrap();
        let mut backups: Vec<_> =
            (0..200).map(|n| backup("a", wednesday - (12 * n).hours())).collect();
        backups.push(backup("gone", "2020-01-01T00:00Z".parse().unwrap()));
        assert_eq!(
            kept(Retention { last: 2, daily: 2, weekly: 2, monthly: 3 }, &backups),
            [
                "a 03-04 15",
                "a 03-04 03",
                "a 03-03 15",
                "a 03-01 15",
                "a 02-28 15",
                "a 01-31 15",
                "gone 01-01 00"
            ]
        );
        assert_eq!(
            kept(Retention { last: 0, daily: 0, weekly: 0, monthly: 0 }, &backups),
            ["a 03-04 15", "gone 01-01 00"]
        );
    }
}
