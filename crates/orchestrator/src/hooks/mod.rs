//! What runs around every start of an app: static configuration, health, dynamic configuration.

mod admission;
mod devices;
mod drill;
mod format;
mod health;
mod limits;
mod module;
mod preparation;
mod program;
mod stamps;
pub(crate) mod starter;
mod volumes;

use std::{path::Path, sync::Arc};

use anyhow::{Context, Result};
use async_trait::async_trait;
use bloud_catalog::{
    AppName,
    system::{self, App, Consumer, SecretName, System},
};
use bloud_configurator::{Container, Registry, program::Program};
use bloud_nixgen::FINGERPRINT_VARIABLE;
use bloud_wiring::{Setup, Surroundings};

pub use self::module::ModuleContainer;
pub(crate) use self::{
    admission::Admission,
    format::check_whole,
    stamps::{Stamp, StampBook},
};
use crate::{DataDir, deployment::inputs, lan, network::finish_network, podman::Podman};

/// The hooks of the apps in one data folder.
#[derive(Debug, Clone)]
pub struct Hooks {
    pub(crate) dir: DataDir,
    configurators: Registry,
}

impl Hooks {
    /// The hooks for a data folder, with the given configurators.
    pub fn new(dir: DataDir, configurators: Registry) -> Self {
        Self { dir, configurators }
    }

    /// Makes the folders and networks that an app's containers need.
    pub async fn prepare(&self, name: &AppName) -> Result<()> {
        let (system, app) = self.load(name)?;
        let unit = std::env::var("PODMAN_SYSTEMD_UNIT").ok();
        let outcome = match app.relay().filter(|relay| Some(relay.unit()) == unit) {
            Some(relay) => preparation::prepare_relay(&system.host, &app, relay).await,
            None => preparation::prepare(&self.dir, &system.host, &app).await,
        };
        StampBook::of(name).note(outcome)
    }

    /// Gives one of an app's containers its limits, and each of its empty `copy` volumes what its
    /// image has there.
    pub async fn fill(&self, name: &AppName, container: &str) -> Result<()> {
        let (system, app) = self.load(name)?;
        let container = container_of(&app, container)?;
        let filled = volumes::fill(&system.host, &app, container).await;
        StampBook::of(name).note(filled.and_then(|()| limits::offer(container)))
    }

    /// Waits until one of an app's containers passes its own health check, and gives it IPv6.
    pub async fn await_ready(&self, name: &AppName, container: &str) -> Result<()> {
        let (system, app) = self.load(name)?;
        let (podman, secrets) = (Podman::new(&system.host), self.dir.secrets());
        let container = container_of(&app, container)?;
        StampBook::of(name).note(health::wait_for(container, &podman, &secrets).await)?;
        finish_network(&podman, &app, container).await;
        Ok(())
    }

    /// `ExecStartPre`: prepares the app and runs its static configuration. Returns whether that
    /// changed anything.
    pub async fn configure_static(&self, name: &AppName) -> Result<bool> {
        let (system, app) = self.load(name)?;
        let Some(fingerprint) = started_by_unit() else {
            return self.reconfigure_static(&system, &app).await;
        };
        let book = StampBook::of(name);
        let work = async {
            book.set(Stamp::Started, &fingerprint)?;
            if app.metadata.listens_on_lan() {
                book.set(Stamp::Lan, &lan::env_file()?)?;
            }
            preparation::prepare(&self.dir, &system.host, &app).await?;
            self.static_config(&system, &app).await
        };
        book.note(work.await)
    }

    /// `ExecStartPost`: waits until the app is healthy, then runs its dynamic configuration.
    ///
    /// Under systemd, only ill health is an error. A healthy app is not taken down because, say,
    /// another app that it links to is away; the failure shows in its status instead.
    pub async fn configure_dynamic(&self, name: &AppName) -> Result<()> {
        let (system, app) = self.load(name)?;
        let book = StampBook::of(name);
        let program = program::of(&self.dir, &system.host, &app);
        let setup = self.setup(&system, &app, program.as_ref())?;
        let become_healthy = async {
            if let Some(main) = app.main() {
                let (podman, secrets) = (Podman::new(&system.host), self.dir.secrets());
                health::wait_for(main, &podman, &secrets).await?;
            }
            health::wait(&app, &setup).await
        };
        let link = async {
            // Work that fails half-way leaves the app fit for neither the old inputs nor the new.
            book.take(Stamp::Configured)?;
            preparation::link_consumers(&system.host, &app).await
        };
        let (health, linked) = tokio::join!(become_healthy, link);
        book.note(health)?;
        if let Some(main) = app.main() {
            finish_network(&Podman::new(&system.host), &app, main).await;
        }

        let work = async {
            linked?;
            let failures = setup.configure_dynamic().await?;
            for failure in &failures {
                tracing::error!("{}", failure.describe(name));
            }
            book.set(Stamp::FailedLinks, &serde_json::to_string(&failures)?)?;
            book.forget_failure();
            book.set(Stamp::Configured, &self.inputs(&system, &app))
        };
        match book.note(work.await.with_context(|| format!("cannot configure {name}"))) {
            Err(error) if started_by_unit().is_some() => tracing::error!("{error:#}"),
            outcome => outcome?,
        }
        Ok(())
    }

    /// Static configuration beside an app that may be running.
    pub(crate) async fn reconfigure_static(&self, system: &System, app: &App) -> Result<bool> {
        // The app counts as outdated until it is known not to be: if this process dies after the
        // files changed, a second run would find nothing to change and so restart nothing.
        let book = StampBook::of(&app.name);
        let started = book.take(Stamp::Started)?;
        let changed = self.static_config(system, app).await?;
        if let Some(fingerprint) = started.filter(|_| !changed) {
            book.set(Stamp::Started, &fingerprint)?;
        }
        Ok(changed)
    }

    pub(crate) async fn release(
        &self,
        system: &System,
        provider: &App,
        consumer: &Consumer,
    ) -> Result<()> {
        let secrets = self.dir.secrets();
        let secret = |name: &SecretName| secrets.read(name);
        let program = program::of(&self.dir, &system.host, provider);
        self.setup(system, provider, program.as_ref())?.release(consumer, &secret).await
    }

    pub(crate) async fn export(
        &self,
        system: &System,
        provider: &App,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        let secrets = self.dir.secrets();
        let secret = |name: &SecretName| secrets.read(name);
        self.setup(system, provider, None)?.export(consumer, &secret, file).await
    }

    pub(crate) async fn holds(
        &self,
        system: &System,
        provider: &App,
        consumer: &Consumer,
    ) -> Result<bool> {
        let secrets = self.dir.secrets();
        self.setup(system, provider, None)?.holds(consumer, &|name| secrets.read(name)).await
    }

    pub(crate) async fn import(
        &self,
        system: &System,
        provider: &App,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        let secrets = self.dir.secrets();
        let secret = |name: &SecretName| secrets.read(name);
        self.setup(system, provider, None)?.import(consumer, &secret, file).await
    }

    fn inputs(&self, system: &System, app: &App) -> String {
        inputs(system, app, |name| self.dir.secrets().read(name).ok())
    }

    fn setup<'a>(
        &'a self,
        system: &System,
        app: &'a App,
        program: Option<&'a Program>,
    ) -> Result<Setup<'a>> {
        let name = app.main().map_or(app.name.as_str(), |main| &main.name).to_owned();
        let container = MainContainer { podman: Podman::new(&system.host), name };
        let secrets = self.dir.secrets();
        let around = Surroundings {
            secret: &|name| secrets.read(name),
            container: Arc::new(container),
            memory: self.dir.memory(&app.name),
            configurator: match program {
                Some(program) => Some(program),
                // A later Bloud may bundle a namesake of an app that was added.
                None => self.configurators.get(app.name.as_str()).filter(|_| !app.is_added),
            },
        };
        let mut setup = Setup::new(system, app, around)?;
        if app.metadata.listens_on_lan() {
            setup.state.lan_addresses = lan::addresses()?.into_iter().map(Into::into).collect();
        }
        Ok(setup)
    }

    async fn static_config(&self, system: &System, app: &App) -> Result<bool> {
        let program = program::of(&self.dir, &system.host, app);
        let changed = (self.setup(system, app, program.as_ref())?.configure_static().await)
            .with_context(|| format!("cannot write the configuration of {}", app.name))?;
        StampBook::of(&app.name).set(Stamp::Prepared, &self.inputs(system, app))?;
        Ok(changed)
    }

    fn load(&self, name: &AppName) -> Result<(System, App)> {
        let system = System::resolve(&self.dir.read_wanted()?.unwrap_or_default())?;
        let absent = || format!("{name} is not installed in {}", self.dir.path().display());
        let app = system.apps.get(name).with_context(absent)?.clone();
        Ok((system, app))
    }
}

fn container_of<'a>(app: &'a App, name: &str) -> Result<&'a system::Container> {
    let found = app.containers.iter().find(|container| container.name == name);
    found.with_context(|| format!("{} has no container named {name}", app.name))
}

/// The fingerprint of the unit that runs this process, if a unit of Bloud's does.
fn started_by_unit() -> Option<String> {
    std::env::var(FINGERPRINT_VARIABLE).ok()
}

struct MainContainer {
    podman: Podman,
    name: String,
}

#[async_trait]
impl Container for MainContainer {
    async fn exec(&self, command: &[&str], input: &[u8]) -> Result<String> {
        self.podman.exec(&self.name, command, input).await
    }

    async fn exec_into(&self, command: &[&str], file: &Path) -> Result<()> {
        self.podman.exec_into(&self.name, command, file).await
    }

    async fn exec_from(&self, command: &[&str], file: &Path) -> Result<String> {
        self.podman.exec_from(&self.name, command, file).await
    }
}
