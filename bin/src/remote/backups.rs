//! `bloud backup`, and what the timers run.

use std::{
    path::PathBuf,
    time::{Duration, Instant},
};

use anyhow::Result;
use bloud_api::{Health, KeyText};
use bloud_catalog::AppName;
use bloud_orchestrator::{
    Action, Backup, BackupStatus, BackupTarget, Frequency, Request, TimeOfDay,
};
use clap::{Args, Subcommand, builder::BoolishValueParser};
use indicatif::HumanBytes;
use jiff::{Timestamp, tz::TimeZone};
use reqwest::Method;
use serde_json::json;

use super::{Client, changes::GIVEN, storage::host_path};
use crate::{
    arguments::{Consent, Format, app_name},
    output::{self, say, word},
    prompt::{is_agreed, is_attended, secret},
};

/// How long a timer that fires at boot waits for the agent.
const BOOT: Duration = Duration::from_mins(5);

#[derive(Subcommand)]
pub(crate) enum Backups {
    /// Back up apps, or with none named, every app and the accounts
    Create {
        #[arg(value_name = "APP", value_parser = app_name)]
        apps: Vec<AppName>,
    },
    /// List the backups
    List {
        /// Only those of this app, or of `_host` or `_shared`
        app: Option<String>,
        #[command(flatten)]
        format: Format,
    },
    /// Put apps back as their backups have them
    Restore {
        #[arg(value_name = "APP", value_parser = app_name, required_unless_present = "all")]
        apps: Vec<AppName>,
        /// Restore the whole host, accounts included, onto one that has no apps
        #[arg(long, conflicts_with = "apps")]
        all: bool,
        /// With --all, leave an app out
        #[arg(long, value_name = "APP", value_parser = app_name, conflicts_with = "apps")]
        without: Vec<AppName>,
        /// The backup, if not the newest
        #[arg(long, value_name = "ID")]
        snapshot: Option<String>,
        /// For apps whose disk is lost: the folder to keep their own folders in from now on
        #[arg(long, value_name = "FOLDER")]
        to: Option<PathBuf>,
        #[command(flatten)]
        consent: Consent,
    },
    /// Prove that backups restore, by starting each app on a copy
    Verify {
        #[arg(value_name = "APP", value_parser = app_name)]
        apps: Vec<AppName>,
        /// The backup, if not the newest
        #[arg(long, value_name = "ID")]
        snapshot: Option<String>,
    },
    /// Show the target, the schedule, and when each app was last backed up and proven
    Status(Format),
    /// Change the schedule, and what is kept
    Set(Settings),
    /// Choose where backups go
    Target {
        /// /a/folder, sftp://user@host/a/folder, s3:https://host/bucket, or default
        #[arg(value_parser = place)]
        #[expect(clippy::doc_markdown, reason = "this is help text")]
        place: Place,
        /// Open the backups that are there, with their recovery key from a prompt or standard input
        #[arg(long)]
        existing: bool,
    },
    /// Show the recovery key
    Key {
        /// Note that it is in a safe place
        #[arg(long)]
        kept: bool,
        #[command(flatten)]
        format: Format,
    },
    /// Print the public key that an SFTP target has to accept
    SshKey,
}

#[derive(Args)]
#[group(required = true)]
pub(crate) struct Settings {
    /// How often to back up: hour, day, week, month or never
    #[arg(long, value_name = "PERIOD", value_parser = frequency)]
    every: Option<Frequency>,
    /// The time of day
    #[arg(long, value_name = "HH:MM")]
    at: Option<TimeOfDay>,
    /// How often to prove the newest backups
    #[arg(long, value_name = "PERIOD", value_parser = frequency)]
    verify_every: Option<Frequency>,
    /// Whether to back up the shared folder of downloads and media too
    #[arg(long, value_name = "on|off", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    media: Option<bool>,
    /// Keep so many of the newest backups
    #[arg(long, value_name = "N")]
    keep_last: Option<u16>,
    /// Keep the last backup of so many days
    #[arg(long, value_name = "N")]
    keep_daily: Option<u16>,
    /// Keep the last backup of so many weeks
    #[arg(long, value_name = "N")]
    keep_weekly: Option<u16>,
    /// Keep the last backup of so many months
    #[arg(long, value_name = "N")]
    keep_monthly: Option<u16>,
}

#[derive(Clone)]
pub(crate) struct Place(Option<BackupTarget>);

fn place(text: &str) -> Result<Place, String> {
    let is_default = text.trim().eq_ignore_ascii_case("default");
    (!is_default).then(|| text.parse()).transpose().map(Place)
}

fn frequency(text: &str) -> Result<Frequency, &'static str> {
    let word = text.trim().to_lowercase();
    serde_json::from_value(word.into()).map_err(|_| "write hour, day, week, month or never")
}

fn when(time: Option<Timestamp>) -> String {
    let local = time.map(|time| time.to_zoned(TimeZone::system()));
    local.map_or_else(|| "never".to_owned(), |time| time.strftime("%Y-%m-%d %H:%M").to_string())
}

impl Client {
    pub(crate) async fn backups(&self, command: Backups) -> Result<()> {
        let about = |action, apps, snapshot| {
            let mut request = Request::new(action, apps);
            request.snapshot = snapshot;
            request
        };
        match command {
            Backups::Create { apps } => {
                self.act(Action::Backup, apps).await?;
                warn(&self.get("/api/backups/status").await?);
            }
            Backups::List { app, format } => self.list_backups(app.as_deref(), format).await?,
            Backups::Restore { apps, snapshot, to, without, consent, .. } => {
                let mut request = about(Action::Restore, apps, snapshot);
                request.without = without;
                request.folder = to.as_deref().map(host_path).transpose()?;
                let question = "Replace the present data? It is set aside first.";
                self.change(request, consent, question).await?;
            }
            Backups::Verify { apps, snapshot } => {
                self.change(about(Action::Verify, apps, snapshot), GIVEN, "").await?;
            }
            Backups::Status(format) => {
                let status: BackupStatus = self.get("/api/backups/status").await?;
                if format.json { output::json(&status)? } else { show(&status) }
            }
            Backups::Set(settings) => self.set_backups(&settings).await?,
            Backups::Target { place: Place(target), existing } => {
                self.set_target(target, existing).await?;
            }
            Backups::Key { kept, format } => self.show_key(kept, format).await?,
            Backups::SshKey => say!("{}", self.get::<KeyText>("/api/backups/ssh-key").await?.key),
        }
        Ok(())
    }

    pub(crate) async fn scheduled(&self, task: &str) -> Result<()> {
        let start = Instant::now();
        while self.get::<Health>("/api/health").await.is_err() && start.elapsed() < BOOT {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        self.send(self.request(Method::POST, &format!("/api/tasks/{task}"))).await.map(drop)
    }

    async fn list_backups(&self, app: Option<&str>, format: Format) -> Result<()> {
        let mut backups: Vec<Backup> = self.get("/api/backups").await?;
        backups
            .retain(|backup| app.is_none_or(|app| backup.subject.eq_ignore_ascii_case(app.trim())));
        if format.json {
            return output::json(&backups);
        }
        let rows =
            backups.into_iter().map(|Backup { id, subject, time, version, size, .. }| {
                let id = id.chars().take(8).collect();
                [
                    id,
                    when(Some(time)),
                    subject,
                    version.unwrap_or_default(),
                    HumanBytes(size).to_string(),
                ]
            });
        output::table(["ID", "TIME", "OF", "VERSION", "SIZE"], rows);
        Ok(())
    }

    async fn set_backups(&self, new: &Settings) -> Result<()> {
        let mut settings = self.get::<BackupStatus>("/api/backups/status").await?.settings;
        settings.every = new.every.unwrap_or(settings.every);
        settings.at = new.at.unwrap_or(settings.at);
        settings.verify_every = new.verify_every.unwrap_or(settings.verify_every);
        settings.media = new.media.unwrap_or(settings.media);
        let keep = &mut settings.keep;
        keep.last = new.keep_last.unwrap_or(keep.last);
        keep.daily = new.keep_daily.unwrap_or(keep.daily);
        keep.weekly = new.keep_weekly.unwrap_or(keep.weekly);
        keep.monthly = new.keep_monthly.unwrap_or(keep.monthly);
        show(&self.put("/api/backups/settings", &settings).await?);
        Ok(())
    }

    async fn set_target(&self, target: Option<BackupTarget>, existing: bool) -> Result<()> {
        let is_s3 = target.as_ref().is_some_and(BackupTarget::is_s3);
        let credential = |variable, prompt| {
            is_s3.then(|| std::env::var(variable).or_else(|_| secret(prompt))).transpose()
        };
        let body = json!({
            "target": target,
            "accessKeyId": credential("AWS_ACCESS_KEY_ID", "access key's id")?,
            "secretAccessKey": credential("AWS_SECRET_ACCESS_KEY", "secret access key")?,
            "key": existing.then(|| secret("recovery key")).transpose()?,
        });
        show(&self.put("/api/backups/target", &body).await?);
        Ok(())
    }

    async fn show_key(&self, mut is_kept: bool, format: Format) -> Result<()> {
        let key: KeyText = self.get("/api/backups/key").await?;
        if format.json {
            output::json(&key)?;
        } else {
            say!("{}", key.key);
            eprintln!("Keep it away from this machine. Without it, nobody can read the backups.");
            is_kept = is_kept || (is_attended() && is_agreed("Is it in a safe place now?")?);
        }
        if is_kept {
            self.send(self.request(Method::POST, "/api/backups/key/kept")).await?;
        }
        Ok(())
    }
}

fn show(status: &BackupStatus) {
    if status.is_target_lost {
        say!("The target and the key are lost, so no backups are made.");
        say!("Enter them with `bloud backup target PLACE --existing`, or choose a new place.");
        return;
    }
    let settings = &status.settings;
    let how_often = |every| {
        if every == Frequency::Never { word(every) } else { format!("every {}", word(every)) }
    };
    let keep = settings.keep;
    say!("Target      {}", status.target);
    say!("Backups     {}, at {}", how_often(settings.every), settings.at);
    say!("Drills      {}", how_often(settings.verify_every));
    say!(
        "Keeping     the last {}, and {} daily, {} weekly and {} monthly",
        keep.last,
        keep.daily,
        keep.weekly,
        keep.monthly
    );
    say!("Media       {}", if settings.media { "backed up" } else { "left out" });
    say!("Last        {}", when(status.last_backup));
    if !status.apps.is_empty() {
        let rows = status
            .apps
            .iter()
            .map(|app| [app.app.to_string(), when(app.last_backup), when(app.last_proven)]);
        output::table(["APP", "BACKED UP", "PROVEN"], rows);
    }
    warn(status);
}

fn warn(status: &BackupStatus) {
    for app in &status.apps {
        for path in &app.left_out {
            eprintln!("warning: {} can write to {path}, which no backup holds", app.app);
        }
    }
    if status.is_on_this_disk {
        eprintln!(
            "warning: the backups are on the same disk as the data, and would not survive it; see `bloud backup target`"
        );
    }
    if !status.is_key_kept {
        eprintln!(
            "warning: no backup can be read without the recovery key; see `bloud backup key`, and keep it safe"
        );
    }
}
