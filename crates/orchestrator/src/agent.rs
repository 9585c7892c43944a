//! The agent: takes requests, plans them, and owns the queue.

use std::{collections::BTreeMap, sync::Arc};

use anyhow::Context;
use bloud_catalog::{
    AppName, Catalog, Host, Installed, Plan, Wanted,
    system::{SecretName, System},
};
use bloud_configurator::{ExposeSecret, Registry, SecretString};
use bloud_store::{Generation, Operation, Store};
use futures_util::StreamExt;
use tokio::sync::{Mutex, Notify, broadcast, watch};

use crate::{
    Action, Catalogs, DataDir, DataLock, Event, Hooks, Live, MdnsStatus, Request,
    deployment::Deployment,
    formats::{APP_RECORD, REQUEST, read_generation},
    hooks::starter,
    locations::Locations,
    pulls::Pulls,
    runtime::Runtime,
    secrets,
    stalls::{Stall, Stalls},
    systemd::Systemd,
    upkeep::{self, Reserve, Upkeep},
};

/// How many operations may be unfinished at once.
const QUEUE: i64 = 256;

/// Why the agent could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request makes no sense as it is written.
    #[error("{0}")]
    Invalid(String),
    /// There is no such app, operation or generation.
    #[error("{0}")]
    NotFound(String),
    /// The request cannot be met in the present state.
    #[error("{0}")]
    Refused(String),
    /// Too much is waiting already.
    #[error("{0}")]
    Busy(String),
    /// The machine lacks something.
    #[error("{0}")]
    Unavailable(String),
    /// Something broke that is not the asker's doing.
    #[error("{0:#}")]
    Internal(#[from] anyhow::Error),
}

impl Error {
    pub(crate) fn unavailable(cause: impl std::fmt::Display) -> Self {
        Self::Unavailable(format!("{cause:#}"))
    }
}

impl From<bloud_store::Error> for Error {
    fn from(error: bloud_store::Error) -> Self {
        Self::Internal(error.into())
    }
}

/// What an agent is made from.
#[non_exhaustive]
pub struct Settings {
    /// The host's settings.
    pub(crate) host: Host,
    /// Reads the catalog. It is called for each request, so edits need no restart.
    pub(crate) catalog: Arc<dyn Fn() -> Arc<Catalog> + Send + Sync>,
    /// The apps' configurators.
    pub(crate) configurators: Registry,
    /// A PostgreSQL URL for the agent's own state, instead of SQLite in the data folder.
    pub database_url: Option<SecretString>,
}

impl Settings {
    /// Settings with the agent's state in SQLite.
    pub fn new<C: Into<Arc<Catalog>>>(
        host: Host,
        catalog: impl Fn() -> C + Send + Sync + 'static,
        configurators: Registry,
    ) -> Self {
        let catalog = Arc::new(move || catalog().into());
        Self { host, catalog, configurators, database_url: None }
    }
}

/// The host agent.
pub struct Agent {
    pub(crate) lock: DataLock,
    pub(crate) settings: Settings,
    pub(crate) store: Store,
    pub(crate) runtime: Arc<dyn Runtime>,
    pub(crate) events: broadcast::Sender<Event>,
    pub(crate) wake: Notify,
    pub(crate) pulls: Pulls,
    pub(crate) live: watch::Sender<Arc<Live>>,
    pub(crate) mdns: watch::Sender<Option<MdnsStatus>>,
    pub(crate) network_fault: Mutex<Option<String>>,
    pub(crate) upkeep: Upkeep,
    pub(crate) stalls: Stalls,
    catalogs: Catalogs,
    proxy_token: SecretString,
    last_read: Mutex<Option<Present>>,
}

/// The current generation, and the apps whose data outlived them.
#[derive(Clone)]
pub(crate) struct Present {
    pub(crate) number: Option<i64>,
    /// The generation that a rollback goes to.
    pub(crate) parent: Option<i64>,
    pub(crate) wanted: Wanted,
    pub(crate) records: BTreeMap<AppName, Installed>,
}

impl Present {
    fn of(host: &Host, generation: Option<Generation>) -> anyhow::Result<Self> {
        let (number, parent) = generation.as_ref().map(|it| (it.number, it.parent)).unzip();
        let wanted = generation.map_or_else(|| Ok(Wanted::new(host.clone())), read_generation)?;
        Ok(Self { number, parent: parent.flatten(), wanted, records: BTreeMap::new() })
    }

    /// An app that is installed, or has left data.
    pub(crate) fn known(&self, app: &str) -> Option<&Installed> {
        self.wanted.apps.get(app).or(self.records.get(app))
    }

    /// Takes on what will be wanted, with a record of each app that leaves.
    pub(crate) fn advance_to(&mut self, wanted: Wanted) {
        self.records.extend(std::mem::replace(&mut self.wanted, wanted).apps);
        self.records.retain(|app, _| !self.wanted.apps.contains_key(app));
    }
}

impl Agent {
    /// Opens the agent's state. Nothing is carried out until [`run`](Self::run) is awaited.
    pub async fn open(lock: DataLock, settings: Settings) -> anyhow::Result<Self> {
        crate::podman::Podman::new(&settings.host).choose_driver().await;
        let hooks = Hooks::new(lock.dir.clone(), settings.configurators.clone());
        let runtime = Arc::new(Systemd::new(settings.host.clone(), hooks));
        Self::with_runtime(lock, settings, runtime).await
    }

    pub(crate) async fn with_runtime(
        lock: DataLock,
        settings: Settings,
        runtime: Arc<dyn Runtime>,
    ) -> anyhow::Result<Self> {
        Reserve::of(&lock.dir).draw();
        let store = match &settings.database_url {
            Some(url) => Store::connect(url.expose_secret()).await,
            None => Store::sqlite(&lock.dir.database()).await,
        };
        let store = store.context("cannot open the agent's state")?;
        lock.dir.check_store(&store).await?;
        upkeep::catch_up(&store, &lock.dir).await?;
        let upkeep = Upkeep::new(&store).await;
        let events = broadcast::Sender::new(256);
        let wanted = Present::of(&settings.host, store.current_generation().await?)?.wanted;
        let system = System::resolve(&wanted)?;
        let first_record = Locations::begin(&lock.dir, &system, &store).await;
        if let Err(error) = lock.dir.remember(wanted.host.listen).and(first_record) {
            tracing::warn!("cannot note where the data is: {error:#}");
        }
        let has_new_secrets = !wanted.apps.is_empty() && take_stock(&lock.dir, &system)?;
        let proxy_token = lock.dir.secrets().ensure(&SecretName::proxy_token())?;
        let live = watch::Sender::new(Deployment::new(wanted, &lock.dir.secrets())?.live);
        let catalogs = Catalogs::open(lock.dir.catalogs(), settings.catalog.clone())?;
        let (wake, pulls, last_read, stalls) = Default::default();
        let mdns = watch::Sender::new(None);
        let agent = Self {
            lock,
            settings,
            store,
            runtime,
            events,
            wake,
            pulls,
            live,
            mdns,
            network_fault: Mutex::default(),
            upkeep,
            stalls,
            catalogs,
            proxy_token,
            last_read,
        };
        agent.note_vault();
        if has_new_secrets {
            agent.enqueue(&Request::new(Action::Prepare, Vec::new())).await?;
        }
        Ok(agent)
    }

    /// Works through the queue and reports apps' states. It never returns, and may be dropped at
    /// any point: the next agent finishes what was under way.
    pub async fn run(&self) {
        let relay = async {
            self.wait_until_equipped().await;
            match self.runtime.watch().await {
                Ok(mut changes) => {
                    while let Some((app, state)) = changes.next().await {
                        self.emit(Event::App { app, state });
                    }
                }
                Err(error) => tracing::warn!("cannot watch apps: {error:#}"),
            }
        };
        tokio::join!(
            self.work(),
            relay,
            self.follow_nixos(),
            self.keep_certificates(),
            self.follow_network(),
            self.follow_locations(),
            self.keep_images()
        );
    }

    /// Every event from now on.
    pub fn subscribe(&self) -> broadcast::Receiver<Event> {
        self.events.subscribe()
    }

    /// The system that is on the machine, now and whenever it changes.
    pub fn live(&self) -> watch::Receiver<Arc<Live>> {
        self.live.subscribe()
    }

    /// The catalog as it is now.
    pub fn catalog(&self) -> Arc<Catalog> {
        self.catalogs.combined()
    }

    /// The catalogs that the owner has added.
    pub fn catalogs(&self) -> &Catalogs {
        &self.catalogs
    }

    /// What the proxy sends with each request, to show that its forwarded headers are true.
    pub fn proxy_token(&self) -> &SecretString {
        &self.proxy_token
    }

    /// The agent's state, which accounts are kept in too.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The host's settings, at the address that it has now.
    pub fn host(&self) -> Host {
        self.settings.host.at(&self.live.borrow().system().host.address)
    }

    /// What a request would do if it ran now.
    pub async fn plan(&self, request: &Request) -> Result<Plan, Error> {
        let present = self.present().await?;
        Ok(self.plan_on(request, &present, &present.wanted).await?.0)
    }

    /// Queues a request. It is refused at once if nothing ahead of it could make it possible.
    pub async fn submit(&self, request: &Request) -> Result<Operation, Error> {
        request.check().map_err(Error::Invalid)?;
        if let Some(cause) = self.stalls.cause(Stall::Run) {
            return Err(Error::Unavailable(cause));
        }
        let newest = self.store.operations(1).await?;
        if newest.iter().all(|operation| operation.status.is_finished()) {
            request.admit(&self.plan(request).await?).map_err(Error::Refused)?;
        } else if self.store.unfinished_count().await? >= QUEUE {
            return Err(Error::Busy(format!("{QUEUE} operations are waiting; try again later")));
        }
        let missing = self.missing().await;
        if !missing.is_empty() {
            return Err(Error::Unavailable(missing.join("\n")));
        }
        self.enqueue(request).await
    }

    pub(crate) async fn enqueue(&self, request: &Request) -> Result<Operation, Error> {
        let request = REQUEST.write(request)?;
        let operation = self.store.enqueue(&request).await?;
        self.emit(Event::Operation { operation: operation.clone().into() });
        self.wake.notify_one();
        Ok(operation)
    }

    pub(crate) async fn rollback_target(
        &self,
        request: &Request,
        present: &Present,
    ) -> Result<Present, Error> {
        let none = || Error::Refused("there is no earlier generation to go back to".to_owned());
        let number = request.to.or(present.parent).ok_or_else(none)?;
        let generation = self.store.generation(number).await?;
        let generation = generation
            .ok_or_else(|| Error::NotFound(format!("there is no generation {number}")))?;
        Ok(Present::of(&self.settings.host, Some(generation))?)
    }

    pub(crate) async fn present(&self) -> anyhow::Result<Present> {
        let mut present = self.current().await?;
        for (app, record) in self.store.app_records().await? {
            let record: Installed = APP_RECORD
                .read(record)
                .with_context(|| format!("cannot read the record of {app}"))?;
            if !present.wanted.apps.contains_key(app.as_str()) {
                present.records.insert(record.metadata.name.clone(), record);
            }
        }
        Ok(present)
    }

    /// The current generation alone. What one wants never changes, so it is read once.
    async fn current(&self) -> anyhow::Result<Present> {
        let mut last = self.last_read.lock().await;
        if let Some((number, parent)) = self.store.current_numbers().await?
            && let Some(known) = last.as_ref().filter(|known| known.number == Some(number))
        {
            return Ok(Present { parent, ..known.clone() });
        }
        let current = Present::of(&self.settings.host, self.store.current_generation().await?)?;
        Ok(last.insert(current).clone())
    }

    pub(crate) fn emit(&self, event: Event) {
        // Nobody need be listening.
        drop(self.events.send(event));
    }
}

/// Notes what a generation has been given, and mends the secrets that it has lost since. Returns
/// whether one of them is to be replaced.
fn take_stock(dir: &DataDir, system: &System) -> anyhow::Result<bool> {
    dir.secrets().note_made(system)?;
    let has_new_secrets = secrets::mend(dir, system)?;
    for app in system.apps.values() {
        if let Err(error) = starter::adopt(dir, &system.host, app) {
            tracing::warn!("cannot note the files of {}: {error:#}", app.name);
        }
    }
    Ok(has_new_secrets)
}
