//! A host whose apps are fakes. The planner, the metadata and all that hooks run are the real ones.

use std::{
    collections::BTreeMap,
    fs,
    path::PathBuf,
    sync::{Arc, LazyLock},
};

use anyhow::{Context, Result, bail, ensure};
use bloud_catalog::{
    Address, AppName, Catalog, Host, Installed, Plan, Planner, Wanted,
    system::{App, SecretName, System},
};
use bloud_configurator::{Registry, testing::FakeContainer};
use bloud_wiring::{Setup, Surroundings};
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::Programs;

/// More than any test makes a start take.
const HEALTH_ATTEMPTS: usize = 5;

static CATALOG: LazyLock<Catalog> = LazyLock::new(|| Catalog::new(crate::folders()));

pub(crate) struct Home {
    programs: Programs,
    configurators: Registry,
    folder: TempDir,
    wanted: Wanted,
    /// The apps that were removed and whose data is kept.
    records: BTreeMap<AppName, Installed>,
    /// The definition that each running app was last configured with.
    configured: BTreeMap<AppName, App>,
    /// How often each app's data has been cleared, which gives it new secrets.
    clearings: BTreeMap<String, usize>,
}

impl std::ops::Deref for Home {
    type Target = Programs;

    fn deref(&self) -> &Programs {
        &self.programs
    }
}

impl Home {
    pub(crate) fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut host = Host::default();
        host.data_dir = folder.path().try_into().unwrap();
        let (programs, configurators) = Programs::start();
        Self {
            programs,
            configurators,
            folder,
            wanted: Wanted::new(host),
            records: BTreeMap::new(),
            configured: BTreeMap::new(),
            clearings: BTreeMap::new(),
        }
    }

    pub(crate) fn has(&self, app: &str) -> bool {
        self.wanted.apps.contains_key(&name(app))
    }

    /// Where browsers find a running app.
    pub(crate) fn url(&self, app: &str) -> String {
        self.configured[&name(app)].location.url()
    }

    /// Installs apps, whose names are separated by spaces, with one plan.
    pub(crate) async fn install(&mut self, apps: &str) -> Result<()> {
        let apps: Vec<_> = apps.split_whitespace().map(name).collect();
        self.apply(&self.planner().install(&apps, &[], &BTreeMap::new())).await
    }

    pub(crate) async fn remove(&mut self, apps: &str) -> Result<()> {
        let apps: Vec<_> = apps.split_whitespace().map(name).collect();
        self.apply(&self.planner().remove(&apps, &[])).await
    }

    pub(crate) async fn move_to(&mut self, address: &Address) -> Result<()> {
        self.apply(&self.planner().set_address(address)).await
    }

    pub(crate) fn clear_data(&mut self, app: &str) {
        assert!(!self.has(app));
        self.records.remove(&name(app));
        *self.clearings.entry(app.to_owned()).or_default() += 1;
        for folder in [self.path(app), self.memory(app)].iter().filter(|one| one.exists()) {
            fs::remove_dir_all(folder).unwrap();
        }
        self.programs.wipe(app);
    }

    pub(crate) async fn restart(&mut self, app: &str) -> Result<()> {
        self.configured.remove(&name(app));
        self.activate().await.map(drop)
    }

    /// Returns the apps whose files changed.
    pub(crate) async fn restart_all(&mut self) -> Result<Vec<AppName>> {
        self.configured.clear();
        self.activate().await
    }

    /// Runs every hook again, and asserts that none of them writes anything.
    pub(crate) async fn assert_settled(&mut self) {
        self.take_writes();
        assert_eq!(self.restart_all().await.unwrap(), []);
        assert_eq!(self.take_writes(), [""; 0]);
    }

    pub(crate) fn secret(&self, app: &str, key: &str) -> String {
        let clearings = self.clearings.get(app).unwrap_or(&0);
        hex::encode(&Sha256::digest(format!("{app} {key} {clearings}"))[..16])
    }

    /// `text` with the name of each present secret in place of its value.
    pub(crate) fn name_secrets(&self, mut text: String) -> String {
        for (app, installed) in &self.wanted.apps {
            for key in installed.metadata.secrets.keys() {
                let value = self.secret(app.as_str(), key.as_str());
                text = text.replace(&value, &format!("<{app} {key}>"));
            }
        }
        text
    }

    pub(crate) fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(relative)
    }

    pub(crate) fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    pub(crate) fn write(&self, relative: &str, text: &str) {
        bloud_configurator::write_atomically(&self.path(relative), text.as_bytes(), 0o600).unwrap();
    }

    fn memory(&self, app: &str) -> PathBuf {
        self.path("_memory").join(app)
    }

    fn planner(&self) -> Planner<'_> {
        Planner::new(&CATALOG, &self.wanted).with_records(&self.records)
    }

    async fn apply(&mut self, plan: &Plan) -> Result<()> {
        let target = plan.target().with_context(|| plan.objections().join("; "))?;
        for app in &plan.removals {
            self.records.insert(app.clone(), self.wanted.apps[app].clone());
            self.network.leave(&address(&self.wanted.apps[app]));
            self.configured.remove(app);
        }
        self.records.retain(|app, _| !target.apps.contains_key(app));
        self.wanted = target.clone();
        self.activate().await.map(drop)
    }

    /// Like the agent, this visits providers first, and only those apps whose definition changed.
    /// It goes on past a failure, and undoes nothing.
    async fn activate(&mut self) -> Result<Vec<AppName>> {
        let system = System::resolve(&self.wanted)?;
        let (mut changed, mut failures) = (Vec::new(), Vec::new());
        for name in system.levels.iter().flatten() {
            let app = &system.apps[name];
            if self.port_of(name.as_str()).is_some() && self.configured.get(name) != Some(app) {
                let before = self.configured.remove(name);
                let is_running = before.is_some_and(|before| before.containers == app.containers);
                match self.configure(&system, app, is_running).await {
                    Ok(has_changed) => {
                        changed.extend(has_changed.then(|| name.clone()));
                        self.configured.insert(name.clone(), app.clone());
                    }
                    Err(error) => failures.push(format!("{error:#}")),
                }
            }
        }
        ensure!(failures.is_empty(), "{}", failures.join("\n"));
        Ok(changed)
    }

    async fn configure(&self, system: &System, app: &App, is_running: bool) -> Result<bool> {
        let name = app.name.as_str();
        let around = Surroundings {
            secret: &|secret: &SecretName| Ok(self.secret_named(secret).into()),
            container: Arc::new(FakeContainer::default()),
            memory: self.memory(name),
            configurator: self.configurators.get(name),
        };
        let mut setup = Setup::new(system, app, around)?;
        setup.state.port = self.port_of(name);
        for binding in setup.state.integrations.values_mut().flatten() {
            binding.local_port = self.port_of(&binding.provider);
        }

        for mount in &app.containers[0].mounts {
            fs::create_dir_all(&mount.source)?;
        }
        let changed = setup.configure_static().await?;
        let environment = app.containers[0].environment.iter();
        let environment = environment.map(|(variable, value)| {
            (variable.to_string(), value.expand(|secret| self.secret_named(secret)))
        });
        if changed || !is_running {
            self.boot(&setup.state, &environment.collect(), &address(&self.wanted.apps[&app.name]));
        }

        for attempt in 1.. {
            let Err(error) = setup.check_health().await else { break };
            ensure!(attempt < HEALTH_ATTEMPTS, "{name} is not healthy: {error:#}");
        }
        if let Some(failure) = setup.configure_dynamic().await?.first() {
            bail!("{name} to {}: {}", failure.link.provider, failure.reason);
        }
        Ok(changed)
    }

    fn secret_named(&self, secret: &SecretName) -> String {
        self.secret(secret.app().as_str(), secret.name())
    }
}

fn name(app: &str) -> AppName {
    app.parse().unwrap()
}

/// Where other containers find an app.
fn address(app: &Installed) -> String {
    let port = app.metadata.container_port.or(app.metadata.port);
    format!("{}:{}", app.metadata.name, port.unwrap())
}
