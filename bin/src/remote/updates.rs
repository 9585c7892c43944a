//! `bloud updates` and `bloud update`.

use anyhow::{Context, Result, ensure};
use bloud_catalog::AppName;
use bloud_orchestrator::{Action, Request, UpdateWindow, Updates};
use clap::Args;
use serde_json::json;

use super::Client;
use crate::{
    arguments::{Consent, Format, app_name},
    output::{self, list, say},
};

#[derive(Args)]
pub(crate) struct UpdatesArguments {
    /// Update apps unattended in this time of day, as in 02:00-05:00, or not with `off`
    #[arg(long, value_name = "FROM-UNTIL", value_parser = automatic)]
    automatic: Option<Automatic>,
    #[command(flatten)]
    format: Format,
}

#[derive(Args)]
pub(crate) struct UpdateArguments {
    #[arg(value_name = "APP", value_parser = app_name, required_unless_present = "all")]
    apps: Vec<AppName>,
    /// Update every app that can be
    #[arg(long, conflicts_with = "apps")]
    all: bool,
    #[command(flatten)]
    consent: Consent,
}

#[derive(Clone, Copy)]
struct Automatic(Option<UpdateWindow>);

fn automatic(text: &str) -> Result<Automatic, String> {
    if text.trim().eq_ignore_ascii_case("off") {
        return Ok(Automatic(None));
    }
    let (from, until) = text.split_once(['-', '–']).ok_or("write `02:00-05:00`, or `off`")?;
    Ok(Automatic(Some(UpdateWindow { from: from.parse()?, until: until.parse()? })))
}

impl Client {
    pub(crate) async fn updates(&self, arguments: UpdatesArguments) -> Result<()> {
        let updates: Updates = match arguments.automatic {
            Some(Automatic(window)) => {
                self.put("/api/updates/settings", &json!({ "automatic": window })).await?
            }
            None => self.get("/api/updates").await?,
        };
        if arguments.format.json {
            return output::json(&updates);
        }
        if updates.available.is_empty() {
            say!("Every app is up to date.");
        } else {
            let rows = updates.available.into_iter().map(|update| {
                let is_same = update.from == update.to;
                let remarks =
                    [(is_same, "a new definition"), (update.needs_owner, "never unattended")];
                let remarks = remarks
                    .into_iter()
                    .filter(|(holds, _)| *holds)
                    .map(|(_, text)| text.to_owned());
                let [from, to] = [update.from, update.to].map(Option::unwrap_or_default);
                [update.app.to_string(), from, to, list(remarks.chain(update.blockers))]
            });
            output::table(["APP", "INSTALLED", "NEXT", "NOTE"], rows);
        }
        match updates.automatic {
            Some(UpdateWindow { from, until }) => {
                say!("Apps are updated unattended from {from} to {until}.");
            }
            None => say!("Automatic updates are off."),
        }
        Ok(())
    }

    /// Each app by itself, so that one which fails takes no other back with it.
    pub(crate) async fn update(
        &self,
        UpdateArguments { mut apps, all, consent }: UpdateArguments,
    ) -> Result<()> {
        let available = self.get::<Updates>("/api/updates").await?.available;
        if all {
            let possible = available.iter().filter(|update| update.blockers.is_empty());
            apps.extend(possible.map(|update| update.app.clone()));
            available
                .iter()
                .flat_map(|update| &update.blockers)
                .for_each(|reason| say!("{:<12}{reason}", "Left out"));
            if available.is_empty() {
                say!("Every app is up to date.");
            }
        }
        let (mut failed, count) = (Vec::new(), apps.len());
        for app in apps {
            let is_news = available.iter().any(|update| update.app == app);
            let consent = Consent { yes: consent.yes || !is_news };
            let request = Request::new(Action::Update, vec![app.clone()]);
            match self.change(request, consent, &format!("Update {app}?")).await {
                Err(error) if count > 1 => {
                    eprintln!("error: {}", output::printable(&format!("{error:#}")));
                    failed.push(app);
                }
                outcome => outcome.with_context(|| format!("{app} was not updated"))?,
            }
        }
        ensure!(failed.is_empty(), "not updated: {}", list(failed));
        Ok(())
    }
}
