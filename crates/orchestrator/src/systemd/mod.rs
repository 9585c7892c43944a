//! The runtime for any Linux: user units, written to disk and run over D-Bus.
//!
//! The `nixos` runtime is this one too, but for its units, which come from [`NixOs`].

mod bus;
mod files;
mod journal;
mod log_limit;
mod ports;
mod timers;
mod unit_files;

use std::{
    collections::BTreeSet,
    ffi::OsString,
    fs,
    future::ready,
    net::IpAddr,
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

use anyhow::{Context, Result};
use async_trait::async_trait;
use bloud_catalog::{
    AppName, Host, Socket,
    metadata::Image,
    system::{App, Consumer, Container, System, unit_name},
};
use bloud_configurator::wait_for_http;
use bloud_nixgen::Timer;
use futures_util::{StreamExt, future::try_join_all, stream::BoxStream};
use tokio::{sync::watch, time::sleep};

pub(crate) use self::unit_files::units_folder;
use self::{bus::Bus, files::Files, unit_files::UnitFiles};
use crate::{
    Hooks, LogLine, LogQuery, State, Versions,
    data_dir::if_present,
    deployment::Deployment,
    disks::Disks,
    hooks::{Admission, Stamp, StampBook},
    nixos::NixOs,
    podman::{Podman, Survey},
    runtime::{Drill, Job, Runtime, Stamps},
};

/// How long the proxy may take to load new routes.
const ROUTES_LOAD: Duration = Duration::from_secs(30);

/// A program that is told to stop may exit with an error, which leaves its unit failed for a moment.
/// One that has ended by itself stays so for longer than this.
const LASTING: Duration = Duration::from_secs(2);

pub(crate) struct Systemd {
    host: Host,
    hooks: Hooks,
    podman: Podman,
    nixos: Option<NixOs>,
    bus: Bus,
    /// Whether systemd is known to have read the units as they are on disk. A new agent cannot
    /// know: the last may have died between writing and reloading.
    is_loaded: AtomicBool,
    /// Whether every network is known to be in use. Only other units can leave one behind.
    is_pruned: AtomicBool,
}

impl Systemd {
    pub(crate) fn new(host: Host, hooks: Hooks) -> Self {
        let podman = Podman::new(&host);
        let nixos = host.is_nixos.then(NixOs::default);
        let (bus, is_loaded, is_pruned) = Default::default();
        Self { host, hooks, podman, nixos, bus, is_loaded, is_pruned }
    }

    async fn reload(&self) -> Result<()> {
        self.is_loaded.store(false, Relaxed);
        self.is_pruned.store(false, Relaxed);
        self.bus.reload().await?;
        self.is_loaded.store(true, Relaxed);
        Ok(())
    }

    fn unit_files(&self) -> Result<UnitFiles<'_>> {
        UnitFiles::new(&self.host)
    }

    /// Returns once the proxy serves the routes, so that an installed app answers at its address.
    async fn route(&self, deployment: &Deployment) -> Result<()> {
        let routes = &deployment.rendered.routes;
        Files::routes(&self.hooks.dir, deployment).write()?;
        let mut apps = deployment.system().apps.values();
        let Some(proxy) = apps.find(|app| app.metadata.provides.is_proxy()) else {
            return Ok(());
        };
        if self.state(&proxy.name).await? == State::Running {
            let url = format!("http://{}{}", deployment.system().host.listen, routes.marker());
            wait_for_http(&url, ROUTES_LOAD).await.context("the proxy did not load the routes")?;
        }
        Ok(())
    }
}

#[async_trait]
impl Runtime for Systemd {
    async fn missing(&self) -> Vec<String> {
        let (bus, podman) = (self.bus.check().await, self.podman.release().await);
        let nixos = self.nixos.as_ref().and_then(|_| NixOs::check().err());
        let errors = [bus.err(), podman.err(), nixos].into_iter().flatten();
        errors.map(|error| error.to_string()).collect()
    }

    async fn versions(&self) -> Versions {
        Versions {
            systemd: self.bus.version().await.ok(),
            podman: self.podman.version().await.ok(),
        }
    }

    fn probe(&self, socket: Socket) -> Result<(), String> {
        ports::probe(socket)
    }

    async fn look_up(&self, name: &str) -> BTreeSet<IpAddr> {
        crate::address::look_up(name).await
    }

    async fn has_image(&self, image: &Image) -> Result<bool> {
        // A module's own command pulls what it names.
        Ok(*image == Image::of_module() || self.podman.has_image(image).await?)
    }

    async fn has_all(&self, images: &[&Image]) -> bool {
        self.podman.has_all(images).await
    }

    async fn pull(&self, image: &Image, progress: &(dyn Fn(u64, u64) + Sync)) -> Result<()> {
        self.podman.pull(image, progress).await
    }

    async fn write(&self, deployment: &Deployment) -> Result<()> {
        let (dir, units) = (&self.hooks.dir, self.unit_files()?);
        units.check_names(deployment, &self.bus).await?;
        let is_current = self.is_loaded.swap(false, Relaxed)
            && self.nixos.is_none()
            && units.are_written(deployment);
        if let Some(nixos) = &self.nixos {
            // A switch starts whatever is enabled, and takes away the units of apps yet to be stopped.
            units.disable_others(deployment)?;
            self.strays(deployment)?.iter().try_for_each(|name| units.detach(&unit_name(name)))?;
            nixos.switch(&deployment.rendered.nix).await?;
        }
        Files::definitions(dir, deployment)?.write()?;
        units.write(deployment)?;
        if units.disable_others(deployment)? || !is_current {
            return self.reload().await;
        }
        self.is_loaded.store(true, Relaxed);
        Ok(())
    }

    fn write_progress(&self) -> Option<watch::Receiver<String>> {
        self.nixos.as_ref().map(NixOs::progress)
    }

    fn is_written(&self, deployment: &Deployment) -> Result<bool> {
        let dir = &self.hooks.dir;
        Ok(Files::definitions(dir, deployment)?.are_written()
            && Files::routes(dir, deployment).are_written()
            && (self.nixos.is_none() || NixOs::has(&deployment.rendered.nix))
            && self.unit_files()?.are_written(deployment))
    }

    fn strays(&self, deployment: &Deployment) -> Result<Vec<String>> {
        let containers = deployment.system().apps.values().flat_map(|app| &app.containers);
        let wanted: BTreeSet<_> = containers.map(|container| &container.name).collect();
        let mut ours = self.unit_files()?.containers()?;
        ours.retain(|name| !wanted.contains(name));
        Ok(ours)
    }

    async fn remove(&self, strays: &[String]) -> Result<()> {
        let bus = &self.bus;
        try_join_all(strays.iter().map(|name| bus.run(Job::Stop, unit_name(name)))).await?;
        for name in strays {
            if let Ok(app) = name.parse() {
                StampBook::of(&app).forget_failure();
            }
            for file in bloud_nixgen::env_files(name) {
                if_present(fs::remove_file(self.hooks.dir.env().join(file)))?;
            }
            self.unit_files()?.delete(&unit_name(name))?;
        }
        self.reload().await
    }

    async fn state(&self, app: &AppName) -> Result<State> {
        self.bus.state(&unit_name(app.as_str())).await
    }

    fn stamps(&self, app: &AppName) -> Stamps {
        let book = StampBook::of(app);
        let is_current = self.nixos.is_none() || book.get(Stamp::Module) == NixOs::module(app);
        Stamps {
            started: book.get(Stamp::Started).filter(|_| is_current),
            prepared: book.get(Stamp::Prepared),
            configured: book.get(Stamp::Configured),
            failed_links: book.failed_links(),
        }
    }

    fn last_failure(&self, app: &AppName) -> Option<String> {
        StampBook::of(app).failure()
    }

    async fn control(&self, app: &App, job: Job) -> Result<()> {
        let bus = &self.bus;
        StampBook::of(&app.name).forget_failure();
        if job == Job::Stop {
            let mut units: BTreeSet<_> = app.containers.iter().map(Container::unit).collect();
            if self.nixos.is_some() {
                // A module's further containers would follow, but only after this has returned.
                units.extend(bus.parts_of(&app.unit()).await?);
            }
            return try_join_all(units.into_iter().map(|unit| bus.run(job, unit))).await.map(drop);
        }
        bus.run(job, app.unit()).await
    }

    async fn survey(&self) -> Result<Survey> {
        self.podman.survey().await
    }

    async fn admit(&self, app: &App, survey: &Survey) -> Option<Admission> {
        // What fails here fails again in the app's hook, which reports it.
        survey.check(app).ok()?;
        self.podman.add_networks(&app.networks()).await.ok()?;
        Admission::grant(&app.name).ok()
    }

    async fn start_ahead(&self, container: &Container) -> Result<()> {
        self.bus.run(Job::Restart, container.unit()).await
    }

    async fn configure_static(&self, system: &System, app: &App) -> Result<bool> {
        self.hooks.reconfigure_static(system, app).await
    }

    async fn publish(&self, deployment: &Deployment) -> Result<()> {
        // What people wait for comes first. An undo needs the rest even if that fails.
        let routed = self.route(deployment).await;
        if self.unit_files()?.enable(deployment)? {
            self.reload().await?;
        }
        if !self.is_pruned.load(Relaxed) {
            let networks = deployment.system().apps.values().flat_map(App::networks).collect();
            self.is_pruned.store(self.podman.prune_networks(&networks).await?, Relaxed);
        }
        routed
    }

    async fn release(&self, system: &System, provider: &App, consumer: &Consumer) -> Result<()> {
        self.hooks.release(system, provider, consumer).await
    }

    async fn export(
        &self,
        system: &System,
        provider: &App,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        self.hooks.export(system, provider, consumer, file).await
    }

    async fn import(
        &self,
        system: &System,
        provider: &App,
        consumer: Option<&Consumer>,
        file: &Path,
    ) -> Result<()> {
        self.hooks.import(system, provider, consumer, file).await
    }

    async fn holds(&self, system: &System, provider: &App, consumer: &Consumer) -> Result<bool> {
        self.hooks.holds(system, provider, consumer).await
    }

    async fn drill(&self, drill: &Drill) -> Result<()> {
        self.hooks.drill(drill).await
    }

    async fn end_drill(&self) -> Result<()> {
        self.podman.end_drill().await
    }

    async fn set_timers(&self, timers: &[Timer]) -> Result<()> {
        timers::set(&self.host, self.unit_files()?.folder(), &self.bus, timers).await
    }

    fn launcher(&self) -> Vec<OsString> {
        vec![self.host.podman.as_str().into(), "unshare".into()]
    }

    async fn erase(&self, app: &AppName) -> Result<()> {
        let folder = self.host.app_dir(app);
        if Path::new(&folder).exists() {
            self.podman.delete_folder(&folder).await?;
            // A link or a mount point is the owner's arrangement, and stays, empty.
            drop(fs::remove_dir(&folder));
        }
        Ok(())
    }

    fn disks(&self) -> &dyn Disks {
        &self.podman
    }

    fn network(&self) -> &dyn crate::network::Network {
        &self.podman
    }

    fn logs(&self, containers: &[String], query: LogQuery) -> Result<BoxStream<'static, LogLine>> {
        journal::read(containers, query)
    }

    fn failures(&self) -> BoxStream<'static, String> {
        let bus = self.bus.clone();
        let confirm = move |(unit, state): (String, State)| {
            let bus = bus.clone();
            async move {
                let container =
                    unit_files::container_of(&unit).filter(|_| state == State::Failed)?;
                sleep(LASTING).await;
                (bus.state(&unit).await.ok()? == State::Failed).then(|| container.to_owned())
            }
        };
        // With no limit, because a stream that is not read would hold up D-Bus.
        self.bus.watch().map(confirm).buffer_unordered(usize::MAX).filter_map(ready).boxed()
    }

    async fn watch(&self) -> Result<BoxStream<'static, (AppName, State)>> {
        let changes = self.bus.watch();
        let of_app = |(unit, state): (String, State)| async move {
            Some((unit_files::container_of(&unit)?.parse().ok()?, state))
        };
        Ok(changes.filter_map(of_app).boxed())
    }
}
