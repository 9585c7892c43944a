//! An app as it was at one moment, in a folder. Snapshots, backups and drills share this layout.
//!
//! | Path | Holds |
//! |---|---|
//! | `files/` | Its data folder |
//! | `state/app.json` | Its definition, options and providers |
//! | `state/databases/` | A dump from each provider that it has an account at |
//! | `state/secrets/`, `state/memory/`, `state/program` | What the agent keeps for it |

use std::{fs, path::PathBuf};

use anyhow::{Context, Result};
use bloud_catalog::{
    AppName, Installed,
    system::{App, Consumer, System},
};
use bloud_configurator::write_atomically;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::{
    Agent, DataDir,
    data_dir::{create_private, names_in},
    folders::Folders,
    formats::APP_MANIFEST,
    programs,
};

pub(crate) const MANIFEST: &str = "app.json";

/// Says what a bundle is of: an [`Installed`] app, or for the host all that was wanted.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Manifest<T = Installed> {
    pub(crate) taken_at: Timestamp,
    /// The generation that was current.
    pub(crate) generation: Option<i64>,
    pub(crate) subject: T,
}

impl<T> Manifest<T> {
    pub(crate) fn new(subject: T, generation: Option<i64>) -> Self {
        Self { taken_at: Timestamp::now(), generation, subject }
    }
}

#[derive(Clone)]
pub(crate) struct Bundle(pub(crate) PathBuf);

impl Bundle {
    pub(crate) fn files(&self) -> PathBuf {
        self.0.join("files")
    }

    pub(crate) fn state(&self) -> PathBuf {
        self.0.join("state")
    }

    pub(crate) fn dump(&self, provider: &AppName) -> PathBuf {
        self.state().join("databases").join(provider.as_str())
    }

    /// The providers that it has a dump from.
    pub(crate) fn dumps(&self) -> Vec<AppName> {
        let names = names_in(&self.state().join("databases")).unwrap_or_default();
        names.iter().filter_map(|name| name.parse().ok()).collect()
    }

    pub(crate) fn manifest(&self) -> Result<Manifest> {
        let path = self.state().join(MANIFEST);
        APP_MANIFEST.load(&path)?.with_context(|| format!("{} is missing", path.display()))
    }

    /// Starts it anew, with nothing in it.
    pub(crate) async fn clear(&self, folders: &Folders) -> Result<()> {
        folders.delete(&self.0).await?;
        let databases = self.state().join("databases");
        create_private(&databases).with_context(|| format!("cannot make {}", databases.display()))
    }

    /// Copies in what the agent keeps for an app. One that it has never known has no manifest.
    pub(crate) async fn save_state(
        &self,
        agent: &Agent,
        app: &AppName,
        manifest: Option<Manifest>,
    ) -> Result<()> {
        let dir = &agent.lock.dir;
        for (live, kept) in self.agents_folders(dir, app).iter().filter(|(live, _)| live.exists()) {
            agent.folders().copy(live, kept, &[]).await?;
        }
        let Some(manifest) = manifest else { return Ok(()) };
        if let Some(digest) = &manifest.subject.program {
            fs::copy(dir.program(digest), self.state().join("program"))
                .with_context(|| format!("cannot copy the program of {app}"))?;
        }
        APP_MANIFEST.save(&self.state().join(MANIFEST), &manifest)
    }

    /// The reverse. No secret is missing at any moment: a provider that starts meanwhile reads them.
    /// Those that the bundle lacks stay, as they may be the trace of an account to clear.
    pub(crate) async fn install_state(
        &self,
        folders: &Folders,
        dir: &DataDir,
        app: &AppName,
    ) -> Result<()> {
        let [(secrets, kept_secrets), (memory, kept_memory)] = self.agents_folders(dir, app);
        for name in names_in(&kept_secrets)? {
            create_private(&secrets)?;
            write_atomically(&secrets.join(&name), &fs::read(kept_secrets.join(&name))?, 0o600)?;
        }
        folders.delete(&memory).await?;
        if kept_memory.exists() {
            create_private(memory.parent().unwrap_or(&memory))?;
            folders.copy(&kept_memory, &memory, &[]).await?;
        }
        let program = self.state().join("program");
        if program.exists()
            && let Some(digest) = self.manifest()?.subject.program
        {
            programs::copy(&program, &dir.program(&digest), &digest)?;
        }
        Ok(())
    }

    fn agents_folders(&self, dir: &DataDir, app: &AppName) -> [(PathBuf, PathBuf); 2] {
        [
            (dir.secrets().folder(app.as_str()), self.state().join("secrets")),
            (dir.memory(app), self.state().join("memory")),
        ]
    }
}

/// An app's account at a provider that can dump what is in it.
#[derive(Clone, Copy)]
pub(crate) struct Database<'s> {
    pub(crate) provider: &'s App,
    pub(crate) consumer: &'s Consumer,
}

impl Agent {
    /// Whether an app is a provider whose data is backed up with its consumers'.
    pub(crate) fn exports(&self, app: &App) -> bool {
        let configurator = self.settings.configurators.get(app.name.as_str());
        !app.is_added && configurator.is_some_and(|found| found.exporter().is_some())
    }

    pub(crate) fn databases<'s>(&self, system: &'s System, app: &AppName) -> Vec<Database<'s>> {
        let account = |provider: &'s App| {
            let mut consumers = provider.consumers.iter();
            let consumer = consumers.find(|one| one.app == *app && one.account.is_some())?;
            Some(Database { provider, consumer })
        };
        system.apps.values().filter(|provider| self.exports(provider)).filter_map(account).collect()
    }
}
