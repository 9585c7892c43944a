//! What is done by the clock. systemd's timers keep the time, and call on the agent.

use std::{fmt, str::FromStr};

use anyhow::Result;
use bloud_nixgen::Timer;
use jiff::{ToSpan, civil::Time};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Action, Agent, Error, Frequency, Request, formats::REQUEST};

/// An hour and a minute by the host's clock, as in `03:00`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String", into = "String")]
#[schema(value_type = String)]
pub struct TimeOfDay(pub(crate) Time);

impl TimeOfDay {
    pub(crate) const SMALL_HOURS: Self = Self(Time::constant(3, 0, 0, 0));
}

impl FromStr for TimeOfDay {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let time = Time::strptime("%H:%M", text.trim());
        time.map(Self).map_err(|_| "write a time by the 24-hour clock, as in `03:00`".to_owned())
    }
}

impl fmt::Display for TimeOfDay {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.strftime("%H:%M").fmt(f)
    }
}

impl TryFrom<String> for TimeOfDay {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<TimeOfDay> for String {
    fn from(time: TimeOfDay) -> Self {
        time.to_string()
    }
}

/// What a timer asks for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Task {
    /// Back up everything.
    Backup,
    /// Prove each app's newest backup.
    Verify,
    /// Update the apps that can be updated unattended.
    Update,
}

/// As systemd's `OnCalendar=`.
fn calendar(every: Frequency, at: Time) -> Option<String> {
    let format = match every {
        Frequency::Never => return None,
        Frequency::Hour => "*-*-* *:%M",
        Frequency::Day => "*-*-* %H:%M",
        Frequency::Week => "Mon *-*-* %H:%M",
        Frequency::Month => "*-*-01 %H:%M",
    };
    Some(at.strftime(format).to_string())
}

impl Agent {
    /// Makes the machine's timers match the settings.
    pub(crate) async fn set_timers(&self) -> Result<()> {
        // The settings are kept, and the agent sets the timers again whenever it starts.
        if !self.missing().await.is_empty() {
            return Ok(());
        }
        let (backups, window) = (self.backup_settings().await?, self.update_window().await?);
        let drills = calendar(backups.verify_every, backups.at.0.wrapping_add(10.minutes()));
        let updates = window.and_then(|window| calendar(Frequency::Day, window.from.0));
        let timers = [
            Timer {
                task: "backup",
                calendar: calendar(backups.every, backups.at.0),
                catches_up: true,
            },
            Timer { task: "verify", calendar: drills, catches_up: true },
            Timer { task: "update", calendar: updates, catches_up: false },
        ];
        self.runtime.set_timers(&timers).await
    }

    /// Does what a timer asks for. Backups and drills are only queued; updates are waited for.
    pub async fn run_task(&self, task: Task) -> Result<(), Error> {
        let action = match task {
            Task::Update => return self.update_unattended().await,
            Task::Backup => Action::Backup,
            // The first drill may be due before the first backup.
            Task::Verify
                if self.backup_status().await?.apps.iter().all(|app| app.last_backup.is_none()) =>
            {
                return Ok(());
            }
            Task::Verify => Action::Verify,
        };
        let request = Request::new(action, Vec::new());
        let same = REQUEST.write(&request)?;
        // A backup may take longer than the time between two.
        if self.store.queued().await?.iter().all(|waiting| waiting.request != same) {
            self.enqueue(&request).await?;
        }
        Ok(())
    }
}
