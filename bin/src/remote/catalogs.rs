//! Adds, lists, refreshes and removes catalogs.

use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bloud_catalog::AppName;
use bloud_import::Status;
use bloud_orchestrator::{AddedCatalog, Overrides};
use clap::Subcommand;
use reqwest::Method;
use serde_json::json;

use super::{Client, queries::local};
use crate::{
    arguments::{Format, app_name},
    output::{self, list, say, table},
};

#[derive(Subcommand)]
pub(crate) enum Catalogs {
    /// List the added catalogs
    List(Format),
    /// Add the apps of a folder or a git repository
    Add {
        /// A folder, or a git URL with an optional #BRANCH or #TAG
        location: String,
        /// What to call it [default: the last part of its location]
        #[arg(long, value_parser = app_name)]
        name: Option<AppName>,
    },
    /// Copy catalogs anew; installed apps do not change
    Refresh {
        /// Without a name, all of them
        #[arg(value_name = "NAME", value_parser = app_name)]
        names: Vec<AppName>,
    },
    /// Show or replace your changes to an app of an added catalog; a refresh keeps them
    Override {
        #[arg(value_parser = app_name)]
        app: AppName,
        /// Keys of metadata.yaml to lay over the app's; an empty file takes your changes away
        file: Option<PathBuf>,
    },
    /// Remove a catalog; the apps that were installed from it stay
    Remove {
        #[arg(value_parser = app_name)]
        name: AppName,
    },
}

impl Client {
    pub(crate) async fn catalogs(&self, command: Catalogs) -> Result<()> {
        match command {
            Catalogs::List(format) => self.list_catalogs(format).await?,
            Catalogs::Add { location, name } => {
                let body = json!({ "location": absolute(location)?, "name": name });
                report(&self.post("/api/catalogs", &body).await?);
            }
            Catalogs::Refresh { names } => self.refresh_catalogs(names).await?,
            Catalogs::Override { app, file } => self.overrides(&app, file.as_deref()).await?,
            Catalogs::Remove { name } => {
                self.send(self.request(Method::DELETE, &format!("/api/catalogs/{name}"))).await?;
                say!("Removed {name}. Apps that were installed from it stay.");
            }
        }
        Ok(())
    }

    async fn list_catalogs(&self, format: Format) -> Result<()> {
        let catalogs: Vec<AddedCatalog> = self.get("/api/catalogs").await?;
        if format.json {
            return output::json(&catalogs);
        }
        let rows = catalogs.into_iter().map(|added| {
            let commit = added.commit.unwrap_or_default().chars().take(12).collect();
            let (name, apps) = (added.name.to_string(), list(added.apps));
            [name, added.location, commit, local(added.refreshed_at), apps]
        });
        table(["CATALOG", "LOCATION", "COMMIT", "REFRESHED", "APPS"], rows);
        Ok(())
    }

    async fn overrides(&self, app: &AppName, file: Option<&Path>) -> Result<()> {
        let route = format!("/api/overrides/{app}");
        let Some(file) = file else {
            say!("{}", self.get::<Overrides>(&route).await?.text.trim_end());
            return Ok(());
        };
        let context = || format!("cannot read {}", file.display());
        let text = bloud_yaml::decode(&std::fs::read(file).with_context(context)?)
            .with_context(context)?;
        self.send(self.request(Method::PUT, &route).json(&Overrides { text })).await?;
        say!(
            "Saved. If {app} is installed, it keeps its definition until it is updated or installed anew."
        );
        Ok(())
    }

    /// One that fails does not keep the others from being refreshed.
    async fn refresh_catalogs(&self, mut names: Vec<AppName>) -> Result<()> {
        if names.is_empty() {
            let all: Vec<AddedCatalog> = self.get("/api/catalogs").await?;
            names.extend(all.into_iter().map(|added| added.name));
        }
        if names.is_empty() {
            say!("No catalog was added.");
        }
        let mut failures = Vec::new();
        for name in names {
            match self.post(&format!("/api/catalogs/{name}/refresh"), &json!({})).await {
                Ok(added) => report(&added),
                Err(error) => failures.push(format!("{name} was not refreshed: {error:#}")),
            }
        }
        ensure!(failures.is_empty(), failures.join("\n"));
        Ok(())
    }
}

/// The agent does not know the caller's working folder.
fn absolute(location: String) -> Result<String> {
    if location.contains(':') && !Path::new(&location).exists() {
        return Ok(location);
    }
    let path = std::fs::canonicalize(&location).or_else(|_| path::absolute(&location))?;
    Ok(path.to_string_lossy().into_owned())
}

fn report(added: &AddedCatalog) {
    let apps = if added.apps.is_empty() { "no usable app".to_owned() } else { list(&added.apps) };
    say!("{} has {apps}", added.name);
    for app in &added.ignored {
        say!("{app} is left out: Bloud or another catalog has an app of that name");
    }
    for refused in added.imports.iter().filter(|report| report.status == Status::Refused) {
        say!("{} is refused: {}", refused.name, refused.notes.join("; "));
    }
    for problem in &added.problems {
        say!("{problem}");
    }
}
