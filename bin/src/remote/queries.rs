//! Commands that only look.

use std::pin::pin;

use anyhow::{Result, bail};
use bloud_api::{CatalogListing, Health, SystemVersions};
use bloud_catalog::{AppName, metadata::Metadata};
use bloud_orchestrator::{AppStatus, FailedLink, LogLine, Operation, Request, SecretValue};
use clap::Args;
use futures_util::StreamExt;
use jiff::{Timestamp, tz::TimeZone};
use serde_json::json;

use super::Client;
use crate::{
    arguments::{Format, app_name},
    failure::not_found,
    output::{self, list, say, table, word},
};

#[derive(Args)]
pub(crate) struct Logs {
    #[arg(value_parser = app_name)]
    app: AppName,
    /// How many of the last lines to show
    #[arg(long, short = 'n', default_value_t = 100)]
    lines: u16,
    /// Go on with new lines
    #[arg(long, short, conflicts_with = "json")]
    follow: bool,
    #[command(flatten)]
    format: Format,
}

/// Says which of an app's links have failed, and how to go on.
pub(super) fn report_links(app: &AppStatus) {
    let name = &app.name;
    for FailedLink { provider, reason, .. } in &app.failed_links {
        say!("The link from {name} to {provider} failed: {reason}");
    }
    if !app.failed_links.is_empty() {
        say!("Try again with `bloud retry {name}`.");
    }
}

impl Client {
    pub(crate) async fn apps(&self, all: bool, format: Format) -> Result<()> {
        let listing: CatalogListing = self.get(&format!("/api/apps?all={all}")).await?;
        if format.json {
            return output::json(&listing);
        }
        let rows = listing.apps.into_iter().map(|app| {
            let state = if app.installed {
                "installed"
            } else if app.data_kept {
                "data kept"
            } else {
                ""
            };
            let (name, from) = (app.name.to_string(), list(app.catalog));
            [name, word(app.category), state.to_owned(), from, app.description]
        });
        table(["APP", "CATEGORY", "STATE", "CATALOG", "DESCRIPTION"], rows);
        for problem in listing.problems.iter().filter(|problem| problem.is_error()) {
            say!("{problem}");
        }
        Ok(())
    }

    pub(crate) async fn status(&self, format: Format) -> Result<()> {
        let apps: Vec<AppStatus> = self.get("/api/apps/installed").await?;
        let Health { missing, .. } = self.get("/api/health").await?;
        let newest: Vec<Operation> = self.get("/api/operations?limit=1").await?;
        if format.json {
            return output::json(
                &json!({ "apps": apps, "missing": missing, "lastOperation": newest.first() }),
            );
        }
        let rows = apps.iter().map(|app| {
            let providers = list(app.bindings.iter().map(|binding| &binding.provider));
            let [version, url] =
                [&app.version, &app.url].map(|text| text.clone().unwrap_or_default());
            [app.name.to_string(), word(app.state), version, providers, url]
        });
        table(["APP", "STATE", "VERSION", "USES", "ADDRESS"], rows);
        for problem in apps.iter().filter_map(|app| app.problem.as_ref()).chain(&missing) {
            say!("Problem: {problem}");
        }
        apps.iter().for_each(report_links);
        for operation in newest.iter().filter(|operation| operation.generation.is_none()) {
            let reason = operation.failure.as_ref().map(|failure| format!(": {}", failure.message));
            say!(
                "Last operation: {}, {}{}",
                summary(operation),
                word(operation.status),
                reason.unwrap_or_default()
            );
        }
        Ok(())
    }

    pub(super) async fn options(&self, app: &AppName, format: Format) -> Result<()> {
        let metadata: Metadata = self.get(&format!("/api/apps/{app}/metadata")).await?;
        let installed: Vec<AppStatus> = self.get("/api/apps/installed").await?;
        let status = installed.into_iter().find(|status| status.name == *app);
        let mut values =
            status.ok_or_else(|| not_found(&format!("{app} is not installed")))?.options;
        if format.json {
            return output::json(&values);
        }
        let rows = metadata.options.into_iter().map(|(key, option)| {
            [
                key.to_string(),
                values.remove(&key).unwrap_or_default(),
                option.default,
                option.description,
            ]
        });
        table(["OPTION", "VALUE", "DEFAULT", "DESCRIPTION"], rows);
        Ok(())
    }

    pub(crate) async fn generations(&self, format: Format) -> Result<()> {
        let SystemVersions { generations, .. } = self.get("/api/system/versions").await?;
        if format.json {
            return output::json(&generations);
        }
        let rows = generations.into_iter().enumerate().map(|(index, generation)| {
            let number =
                format!("{}{}", generation.number, if index == 0 { " (current)" } else { "" });
            [number, local(generation.created_at), generation.summary, list(generation.apps)]
        });
        table(["GENERATION", "MADE", "BY", "APPS"], rows);
        Ok(())
    }

    pub(crate) async fn operations(&self, format: Format) -> Result<()> {
        let operations: Vec<Operation> = self.get("/api/operations").await?;
        if format.json {
            return output::json(&operations);
        }
        let rows = operations.iter().map(|operation| {
            let reason = operation.failure.as_ref().map(|failure| failure.message.clone());
            let (id, asked) = (operation.id.to_string(), local(operation.created_at));
            [id, asked, summary(operation), word(operation.status), reason.unwrap_or_default()]
        });
        table(["ID", "ASKED", "REQUEST", "STATUS", "REASON"], rows);
        Ok(())
    }

    pub(crate) async fn secrets(&self, app: &AppName, format: Format) -> Result<()> {
        let secrets: Vec<SecretValue> = self.get(&format!("/api/apps/{app}/secrets")).await?;
        if format.json {
            return output::json(&secrets);
        }
        let rows = secrets
            .into_iter()
            .map(|secret| [secret.name.to_string(), secret.value, secret.description]);
        table(["SECRET", "VALUE", "DESCRIPTION"], rows);
        Ok(())
    }

    pub(crate) async fn logs(&self, Logs { app, lines, follow, format }: Logs) -> Result<()> {
        let path = format!("/api/apps/{app}/logs?lines={lines}&follow={follow}");
        let show = |line: LogLine| say!("{}  {}", local(line.time), line.text);
        if follow {
            let mut lines = pin!(self.stream(&path).await?);
            while let Some(line) = lines.next().await {
                show(line);
            }
            bail!("the agent has stopped sending the log");
        }
        let lines: Vec<LogLine> = self.get(&path).await?;
        if format.json {
            return output::json(&lines);
        }
        lines.into_iter().for_each(show);
        Ok(())
    }
}

fn summary(operation: &Operation) -> String {
    let request = serde_json::from_value::<Request>(operation.request.clone());
    request.map_or_else(|_| operation.request.to_string(), |request| request.to_string())
}

pub(super) fn local(time: Timestamp) -> String {
    time.to_zoned(TimeZone::system()).strftime("%Y-%m-%d %H:%M:%S").to_string()
}
