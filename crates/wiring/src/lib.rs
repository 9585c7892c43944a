//! Runs one app's whole configuration: what its metadata declares, and its configurator.
//!
//! A [`Setup`] needs a resolved system, a folder and a port. It knows nothing of the agent,
//! systemd or Podman, so tests run it against fakes just as hooks run it against apps.

mod answer;
mod files;
mod ledger;
mod links;
mod resources;
mod state;

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, anyhow};
use bloud_catalog::{
    metadata::Data,
    system::{App, Consumer, SecretName, System, Value},
};
use bloud_configurator::{
    AppState, Configurator, Container, Exporter, ExposeSecret, SecretString, probe_http,
};

use crate::ledger::Ledger;
pub use crate::links::LinkFailure;

/// Keeps a configurator that hangs from holding up the queue for good.
const HOOK_LIMIT: Duration = Duration::from_mins(5);

/// The same for a dump or its loading, which takes as long as the data is large.
const COPY_LIMIT: Duration = Duration::from_hours(12);

/// What a system does not say about the machine that an app is on.
pub struct Surroundings<'a, 's> {
    /// Reads a secret. It is asked only for those that the app may know.
    pub secret: &'s (dyn Fn(&SecretName) -> Result<SecretString> + Sync),
    /// The app's main container.
    pub container: Arc<dyn Container>,
    /// A folder for this app alone, which lasts as long as its data. It need not exist yet.
    pub memory: PathBuf,
    /// The app's configurator, if it has one.
    pub configurator: Option<&'a dyn Configurator>,
}

/// The configuration of one app, ready to run. Every step is safe to repeat.
pub struct Setup<'a> {
    /// What the configurator is told. Declared wiring takes its folders and port from here too.
    pub state: AppState,
    app: &'a App,
    configurator: Option<&'a dyn Configurator>,
    secrets: BTreeMap<SecretName, SecretString>,
    memory: PathBuf,
}

impl<'a> Setup<'a> {
    /// The setup of `app`, which is one of the apps of `system`.
    pub fn new(system: &System, app: &'a App, around: Surroundings<'a, '_>) -> Result<Self> {
        let Surroundings { secret, container, memory, configurator } = around;
        let read = |name: SecretName| secret(&name).map(|value| (name, value));
        let secrets = app.known_secrets().into_iter().map(read).collect::<Result<_>>()?;
        let mut state = state::app_state(system, app, container, secret)?;
        state.memory_path = Some(memory.clone());
        Ok(Self { state, app, configurator, secrets, memory })
    }

    /// Before a start: folders, files, then `static_config`. Returns whether a file changed.
    pub async fn configure_static(&self) -> Result<bool> {
        self.guarded(HOOK_LIMIT, async {
            self.make_folders()?;
            let mut changed = self.edit_files(&mut Ledger::open(&self.memory)?)?;
            if let Some(configurator) = self.configurator {
                changed |= configurator.static_config(&self.state).await?;
            }
            Ok(changed)
        })
        .await
    }

    /// Makes one attempt at the metadata's health check, and then at the configurator's.
    pub async fn check_health(&self) -> Result<()> {
        let check = self.app.metadata.health_check.clone().unwrap_or_default();
        let attempt = async {
            if let Some(path) = &check.path {
                probe_http(&self.state.local_url(path.as_str())?).await?;
            }
            if check.answers {
                answer::any_answer(self.state.port.context("the app has no port")?).await?;
            }
            if !check.command.is_empty() {
                let command: Vec<_> = check.command.iter().map(String::as_str).collect();
                self.state.container.exec(&command, &[]).await?;
            }
            match self.configurator {
                Some(configurator) => configurator.health_check(&self.state).await,
                None => Ok(()),
            }
        };
        self.guarded(HOOK_LIMIT, attempt).await
    }

    /// Once the app is healthy: `dynamic_config`, the resources that are no links, then each link.
    ///
    /// A link that fails is no error. It is returned, and the others are made all the same.
    pub async fn configure_dynamic(&self) -> Result<Vec<LinkFailure>> {
        self.guarded(HOOK_LIMIT, async {
            if let Some(configurator) = self.configurator {
                configurator.dynamic_config(&self.state).await?;
            }
            for object in self.objects(None) {
                self.ensure(object).await?;
            }
            Ok(())
        })
        .await?;
        Ok(self.settle_links(&mut Ledger::open(&self.memory)?).await)
    }

    /// Has this provider delete what it holds for a consumer, whose password `secret` reads.
    pub async fn release(
        &self,
        consumer: &Consumer,
        secret: &(dyn Fn(&SecretName) -> Result<SecretString> + Sync),
    ) -> Result<()> {
        let Some(configurator) = self.configurator else { return Ok(()) };
        let consumer = state::consumer(consumer, secret)?;
        self.guarded(HOOK_LIMIT, configurator.release(&self.state, &consumer)).await
    }

    /// Has a provider write a consumer's data, or all that it holds, to a file.
    pub async fn export(
        &self,
        consumer: Option<&Consumer>,
        secret: &(dyn Fn(&SecretName) -> Result<SecretString> + Sync),
        file: &Path,
    ) -> Result<()> {
        let consumer = consumer.map(|consumer| state::consumer(consumer, secret)).transpose()?;
        let export = self.exporter()?.export(&self.state, consumer.as_ref(), file);
        self.guarded(COPY_LIMIT, export).await
    }

    /// Whether a provider has anything of a consumer's to export.
    pub async fn holds(
        &self,
        consumer: &Consumer,
        secret: &(dyn Fn(&SecretName) -> Result<SecretString> + Sync),
    ) -> Result<bool> {
        let consumer = state::consumer(consumer, secret)?;
        self.guarded(HOOK_LIMIT, self.exporter()?.holds(&self.state, &consumer)).await
    }

    /// The reverse of [`export`](Self::export).
    pub async fn import(
        &self,
        consumer: Option<&Consumer>,
        secret: &(dyn Fn(&SecretName) -> Result<SecretString> + Sync),
        file: &Path,
    ) -> Result<()> {
        let consumer = consumer.map(|consumer| state::consumer(consumer, secret)).transpose()?;
        let import = self.exporter()?.import(&self.state, consumer.as_ref(), file);
        self.guarded(COPY_LIMIT, import).await
    }

    fn exporter(&self) -> Result<&dyn Exporter> {
        let exporter = self.configurator.and_then(Configurator::exporter);
        exporter.with_context(|| format!("{} cannot copy its data out or in", self.app.name))
    }

    fn make_folders(&self) -> Result<()> {
        for folder in &self.app.metadata.configure.folders {
            let path = match folder.shared() {
                Some(shared) => self.state.shared_file(shared)?,
                None => self.state.file(folder.as_str())?,
            };
            fs::create_dir_all(&path).with_context(|| format!("cannot make {}", path.display()))?;
        }
        Ok(())
    }

    /// Gives work a time limit, and takes the app's secrets out of its error.
    async fn guarded<T>(
        &self,
        limit: Duration,
        work: impl Future<Output = Result<T>>,
    ) -> Result<T> {
        let outcome = tokio::time::timeout(limit, work).await;
        let outcome =
            outcome.map_err(|_| anyhow!("it took more than {} seconds", limit.as_secs()))?;
        outcome.map_err(|error| anyhow!(self.state.censor(&format!("{error:#}"))))
    }

    fn text(&self, value: &Value) -> String {
        let secret = |name: &SecretName| self.secrets.get(name).map(ExposeSecret::expose_secret);
        value.expand(|name| secret(name).unwrap_or_default().to_owned())
    }

    fn json(&self, data: &Data<Value>) -> serde_json::Value {
        data.to_json(&|value| self.text(value))
    }
}
