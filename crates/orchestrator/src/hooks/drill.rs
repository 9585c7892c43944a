//! Starts an app on a restored copy of its data, as its unit would but with no way out.

use std::{ffi::OsStr, fs, net::Ipv4Addr, path::Path, time::Duration};

use anyhow::{Context, Result, anyhow, ensure};
use bloud_catalog::{
    AppName,
    metadata::{Image, NetworkName},
    system::{App, Container, Mount, SecretName, System},
};
use bloud_configurator::{ExposeSecret, write_atomically};
use bloud_nixgen::Launch;
use bloud_wiring::Setup;

use super::{Hooks, health, preparation::make_sources, volumes};
use crate::{
    deployment::Deployment,
    podman::{DrillNetwork, Podman},
    runtime::Drill,
};

const SUFFIX: &str = "__drill";

/// When containers end by themselves, should the agent never come back to them.
const LIFETIME: Duration = Duration::from_hours(24);

impl Hooks {
    /// Waits until a drill's app is healthy. This runs in the network of its main container.
    pub async fn await_drilled(&self, name: &AppName) -> Result<()> {
        let (system, app) = self.load(name)?;
        let app = cut_off(&system, &app, None);
        health::wait(&app, &self.drill_setup(&system, &app)?).await
    }

    pub(crate) async fn drill(&self, Drill { dir, wanted, app, dumps }: &Drill) -> Result<()> {
        let hooks = Self { dir: dir.clone(), configurators: self.configurators.clone() };
        crate::formats::GENERATION.save(&dir.wanted(), wanted)?;
        let deployment = Deployment::new(wanted.clone(), &dir.secrets())?;
        let system = deployment.system();
        let find =
            |name: &AppName| system.apps.get(name).with_context(|| format!("{name} is missing"));

        Podman::new(&system.host).begin_drill().await?;
        for (provider, dump) in dumps {
            let provider = cut_off(system, find(provider)?, Some(app));
            hooks.start_drilled(&deployment, &provider).await?;
            hooks.drill_setup(system, &provider)?.configure_dynamic().await?;
            let consumer = provider.consumers.first().context("the app has no account")?;
            hooks.import(system, &provider, Some(consumer), dump).await?;
        }
        hooks.start_drilled(&deployment, &cut_off(system, find(app)?, None)).await
    }

    async fn start_drilled(&self, deployment: &Deployment, app: &App) -> Result<()> {
        let host = &deployment.system().host;
        let (podman, main) = (Podman::new(host), app.main().context("it has no container")?);
        ensure!(main.image != Image::of_module(), "only its module.nix can start {}", app.name);
        fs::create_dir_all(host.app_dir(&app.name))?;
        make_sources(host, app.containers.iter().flat_map(|container| &container.mounts))?;
        self.drill_setup(deployment.system(), app)?.configure_static().await?;

        let secret = |name: &SecretName| {
            deployment
                .live
                .secret(name)
                .map(|value| value.expose_secret().to_owned())
                .unwrap_or_default()
        };
        for container in in_order(&app.containers) {
            let mut whole = container.clone();
            whole.mounts.extend(volumes::of_image(host, app, container).await?);
            let launch = Launch::of(host, &whole, &secret).map_err(|reason| anyhow!(reason))?;
            write_atomically(&self.dir.env().join(&launch.env.0), launch.env.1.as_bytes(), 0o600)?;
            let network = if container.joins_main {
                DrillNetwork::Joining(&main.name)
            } else {
                let aliases = container.networks.iter().filter_map(|one| one.alias.as_ref());
                let name = container.name.trim_end_matches(SUFFIX);
                let others = container.declared.aliases.iter().map(NetworkName::as_str);
                DrillNetwork::Named(
                    aliases.map(AppName::as_str).chain(others).chain([name]).collect(),
                )
            };
            let lan = app
                .metadata
                .listens_on_lan()
                .then(|| "--env=BLOUD_LAN_ADDRESSES=127.0.0.1".to_owned());
            let arguments: Vec<_> = lan.into_iter().chain(launch.arguments).collect();
            podman.start_drilled(&container.name, network, LIFETIME, &arguments).await?;
            if container.declared.one_shot {
                podman.await_success(&container.name).await?;
            }
            health::wait_for(container, &podman, &self.dir.secrets()).await?;
        }

        let words = [
            host.program.as_str(),
            "--data-dir",
            host.data_dir.as_str(),
            "configure",
            "drilled",
            app.name.as_str(),
        ];
        let Err(error) = podman.run_beside(&main.name, &words.map(OsStr::new)).await else {
            return Ok(());
        };
        let report =
            format!("{error:#}\nIts last log lines:\n{}", podman.last_words(&main.name).await);
        Err(anyhow!(self.dir.secrets().censor()?.apply(report)))
    }

    /// A configurator program would join the live app's networks, so it is left out.
    fn drill_setup<'a>(&'a self, system: &System, app: &'a App) -> Result<Setup<'a>> {
        let mut setup = self.setup(system, app, None)?;
        let ports = app.main().into_iter().flat_map(|main| &main.ports);
        let inner = ports.filter(|port| Some(port.host) == app.port).map(|port| port.container);
        setup.state.port = inner.chain(setup.state.port).next();
        if app.metadata.listens_on_lan() {
            setup.state.lan_addresses = vec![Ipv4Addr::LOCALHOST.into()];
        }
        Ok(setup)
    }
}

/// An app under other names, with one consumer at most, and no relay or host path to write to.
fn cut_off(system: &System, app: &App, consumer: Option<&AppName>) -> App {
    let mut app = app.clone();
    app.consumers.retain(|one| Some(&one.app) == consumer);
    let channel = system.host.channel_dir(&app.name);
    app.containers.retain(|container| container.mounts.iter().all(|mount| mount.source != channel));
    for container in &mut app.containers {
        for name in container.after.iter_mut().chain([&mut container.name]) {
            name.push_str(SUFFIX);
        }
        container.mounts.retain_mut(|mount| stand_in(mount, &system.host.shared_dir()));
    }
    app
}

/// Gives an empty folder for one of the host's, unless it is only read. Returns whether to mount it.
fn stand_in(mount: &mut Mount, scratch: &str) -> bool {
    let source = Path::new(&mount.source);
    if mount.within.is_some() || (mount.read_only && (source.is_dir() || source.is_file())) {
        return true;
    }
    let is_folder = source.is_dir();
    mount.source = format!("{scratch}/host{}", mount.source);
    mount.within = Some(scratch.to_owned());
    is_folder
}

/// Each container after those that it waits for.
fn in_order(containers: &[Container]) -> Vec<&Container> {
    let (mut waiting, mut order): (Vec<_>, Vec<&Container>) =
        (containers.iter().collect(), Vec::new());
    let main = containers.first().map(|main| &main.name);
    while !waiting.is_empty() {
        let is_ready = |one: &&Container| {
            let mut awaited = one.after.iter().chain(main.filter(|_| one.joins_main));
            awaited.all(|name| waiting.iter().all(|other| other.name != *name))
        };
        order.push(waiting.remove(waiting.iter().position(is_ready).unwrap_or(0)));
    }
    order
}
