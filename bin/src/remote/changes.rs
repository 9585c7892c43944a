//! Commands that change the host: show the plan, ask, and follow the operation.

use anyhow::{Result, bail, ensure};
use bloud_api::SystemVersions;
use bloud_catalog::{AppName, Binding, Choice, Line, Plan};
use bloud_orchestrator::{Action, AppStatus, Operation, Request};
use clap::Args;

use super::{Client, queries::report_links};
use crate::{
    arguments::{Apps, Choices, Consent, Format, Options, app_name, assignment},
    output::{self, list, say},
    prompt::{ask, confirm, is_agreed, is_attended},
};

pub(super) const GIVEN: Consent = Consent { yes: true };

#[derive(Args)]
pub(crate) struct Install {
    #[command(flatten)]
    apps: Apps,
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    consent: Consent,
}

#[derive(Args)]
pub(crate) struct Uninstall {
    #[command(flatten)]
    apps: Apps,
    #[command(flatten)]
    choices: Choices,
    /// Delete their data too
    #[arg(long)]
    clear_data: bool,
    #[command(flatten)]
    consent: Consent,
}

#[derive(Args)]
pub(crate) struct Set {
    #[arg(value_parser = app_name)]
    app: AppName,
    #[arg(value_name = "OPTION=VALUE", value_parser = assignment, conflicts_with = "json")]
    values: Vec<(String, String)>,
    /// Put an option back to its default
    #[arg(long, value_name = "OPTION", conflicts_with = "json")]
    reset: Vec<String>,
    #[command(flatten)]
    format: Format,
}

impl Client {
    pub(crate) async fn install(&self, install: Install) -> Result<()> {
        let mut request = Request::new(Action::Install, install.apps.apps.clone());
        request.choices = install.choices.choices;
        request.options = install.options.by_app();
        self.change(request, install.consent, "Install?").await?;
        for app in self.get::<Vec<AppStatus>>("/api/apps/installed").await? {
            report_links(&app);
            if let Some(url) = app.url.filter(|_| install.apps.apps.contains(&app.name)) {
                say!("{} is at {url}", app.display_name);
            }
        }
        Ok(())
    }

    pub(crate) async fn uninstall(&self, uninstall: Uninstall) -> Result<()> {
        let apps = uninstall.apps.apps;
        let mut request = Request::new(Action::Uninstall, apps.clone());
        request.choices = uninstall.choices.choices;
        request.clear_data = uninstall.clear_data;
        if uninstall.clear_data {
            let question = format!("Remove {}, and delete all the data for good?", list(&apps));
            return self.change(request, uninstall.consent, &question).await;
        }
        self.change(request, uninstall.consent, "Remove?").await?;
        say!("The data is kept. `bloud clear-data` deletes it.");
        Ok(())
    }

    pub(crate) async fn clear_data(&self, apps: Vec<AppName>, consent: Consent) -> Result<()> {
        let question = format!("Delete all data of {}, for good?", list(&apps));
        self.change(Request::new(Action::ClearData, apps), consent, &question).await
    }

    pub(crate) async fn act(&self, action: Action, apps: Vec<AppName>) -> Result<()> {
        self.change(Request::new(action, apps), GIVEN, "").await
    }

    pub(crate) async fn set(&self, Set { app, values, reset, format }: Set) -> Result<()> {
        if values.is_empty() && reset.is_empty() {
            return self.options(&app, format).await;
        }
        let values = values.into_iter().map(|(option, value)| (option, Some(value)));
        let values = reset.into_iter().map(|option| (option, None)).chain(values);
        let mut request = Request::new(Action::Set, vec![app.clone()]);
        request.options.insert(app, values.collect());
        self.change(request, GIVEN, "").await
    }

    pub(crate) async fn rename(&self, app: AppName, name: Option<Line>) -> Result<()> {
        let mut request = Request::new(Action::Rename, vec![app]);
        request.display_name = name;
        self.change(request, GIVEN, "").await
    }

    pub(crate) async fn isolate(&self, apps: Vec<AppName>, isolated: bool) -> Result<()> {
        let mut request = Request::new(Action::Isolate, apps);
        request.isolated = Some(isolated);
        self.change(request, GIVEN, "").await
    }

    pub(crate) async fn rollback(
        &self,
        generation: Option<i64>,
        with_data: bool,
        consent: Consent,
    ) -> Result<()> {
        let mut request = Request::new(Action::Rollback, Vec::new());
        (request.to, request.with_data) = (generation, with_data);
        if with_data {
            return self.change(request, consent, "Replace their present data?").await;
        }
        let offered = self.post::<Plan>("/api/plans", &request).await?.earlier_data;
        if !offered.is_empty() {
            let apps = list(offered);
            if consent.yes || !is_attended() {
                say!("--with-data would also bring back the earlier data of {apps}.");
            } else if is_agreed(&format!("Bring back the earlier data of {apps} too?"))? {
                request.with_data = true;
                return self.change(request, consent, "Replace their present data?").await;
            }
        }
        // No data is at stake, so a script need not say that it agrees.
        self.change(request, if is_attended() { consent } else { GIVEN }, "Roll back?").await
    }

    pub(super) async fn change(
        &self,
        mut request: Request,
        consent: Consent,
        question: &str,
    ) -> Result<()> {
        let may_ask = !consent.yes && is_attended();
        if may_ask {
            // The answer is to this plan, and must not pass for consent to another.
            let versions: SystemVersions = self.get("/api/system/versions").await?;
            request.if_generation = versions.generations.first().map(|current| current.number);
        }
        let mut plan: Plan = self.post("/api/plans", &request).await?;
        while let Some(choice) = plan
            .choices
            .iter()
            .find(|choice| choice.required)
            .filter(|_| may_ask && plan.blockers.is_empty())
        {
            request.choices.push(choose(choice)?);
            plan = self.post("/api/plans", &request).await?;
        }
        if !plan.needs_folder.is_empty() && request.folder.is_none() {
            let objections = plan.objections().join("\n");
            ensure!(may_ask, "{objections}\n--to names the folder.");
            say!("{objections}");
            request.folder = Some(ask("Which folder?")?.parse()?);
            plan = self.post("/api/plans", &request).await?;
        }
        if plan.blockers.is_empty() {
            output::plan(&plan);
        }
        ensure!(plan.ok, plan.objections().join("\n"));

        request.consent = plan.consent.take().map(|asked| asked.digest);
        let question = if request.consent.is_some() { "Allow this, and go on?" } else { question };
        confirm(question, consent)?;
        let operation: Operation = self.post("/api/operations", &request).await?;
        let operation = self.follow(operation.id).await?;
        let Some(failure) = operation.failure else {
            for note in operation.notes.iter().filter(|note| !plan.notes.contains(note)) {
                say!("{:<12}{note}", "Note");
            }
            return Ok(());
        };
        let step =
            [failure.step, failure.app.clone()].into_iter().flatten().collect::<Vec<_>>().join(" ");
        let at =
            if step.is_empty() { String::new() } else { format!("the step `{step}` failed: ") };
        let log = match failure.app.filter(|_| !failure.log.is_empty()) {
            Some(app) => format!("\nThe last log lines of {app}:\n  {}", failure.log.join("\n  ")),
            None => String::new(),
        };
        bail!("{at}{}{log}", failure.message)
    }
}

fn choose(choice: &Choice) -> Result<Binding> {
    let Choice { app, integration, options, .. } = choice;
    let answer = ask(&format!("Which is to be {app}'s {integration}: {}?", list(options)))?;
    match options.iter().find(|option| option.as_str().eq_ignore_ascii_case(&answer)) {
        Some(provider) => Ok(Binding::new(app.clone(), integration.clone(), provider.clone())),
        None => bail!("`{answer}` is not one of {}; nothing was changed", list(options)),
    }
}
