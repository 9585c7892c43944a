//! Puts the agent together and runs it.

use std::{
    env,
    net::{Ipv4Addr, SocketAddr},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result};
use bloud_catalog::{Address, CatalogCache, Host, HostName, HostPath, HostUrl};
use bloud_orchestrator::{Agent, DataDir, Settings, find_podman};
use clap::Args;
use futures_util::future::select_all;
use tokio::{
    net::TcpListener,
    signal::unix::{SignalKind, signal},
};

use crate::arguments::{Overlays, Runtime};

#[derive(Args)]
pub(crate) struct Serve {
    /// Where the agent listens
    #[arg(long, env = "BLOUD_LISTEN", value_name = "ADDR", default_value_t = Host::AGENT, value_parser = socket_address)]
    listen: SocketAddr,
    /// Where the proxy listens [default: port 8080, on loopback while the host's name is localhost]
    #[arg(long, env = "BLOUD_PROXY_LISTEN", value_name = "ADDR", value_parser = socket_address)]
    proxy_listen: Option<SocketAddr>,
    /// The address that people type, if another proxy is in front [default: see `bloud address`]
    #[arg(long, env = "BLOUD_URL")]
    url: Option<HostUrl>,
    /// The host's name until the owner gives it another [default: localhost]
    #[arg(long, env = "BLOUD_NAME")]
    name: Option<HostName>,
    /// How units get onto the machine
    #[arg(long, env = "BLOUD_RUNTIME", value_enum, default_value_t)]
    runtime: Runtime,
    /// The path by which units run Bloud [default: that of this binary]
    #[arg(long, env = "BLOUD_PROGRAM", value_name = "PATH")]
    program: Option<HostPath>,
    #[command(flatten)]
    overlays: Overlays,
}

pub(crate) async fn serve(options: Serve, dir: &DataDir) -> Result<()> {
    options.overlays.verify()?;
    let mut host = host(&options, dir)?;
    await_data(dir, options.listen).await?;
    let lock = dir.lock()?;
    let tcp = TcpListener::bind(options.listen)
        .await
        .with_context(|| format!("cannot listen on {}", options.listen))?;
    let address = tcp.local_addr()?;
    host.agent = reachable(address);

    let (overlays, cache) = (options.overlays, CatalogCache::default());
    let mut settings =
        Settings::new(host, move || cache.get(overlays.apps()), bloud_apps::configurators());
    // Not a flag: the URL holds a password, and every user can read a command line.
    settings.database_url =
        env::var("BLOUD_DATABASE_URL").ok().filter(|url| !url.is_empty()).map(Into::into);
    let agent = Arc::new(Agent::open(lock, settings).await?);
    agent.store().keep_open();

    for problem in agent.catalog().problems().into_values().flatten() {
        tracing::warn!("{problem}");
    }
    for lack in agent.missing().await {
        tracing::warn!("apps cannot run: {lack}");
    }
    let dashboard = bloud_api::Dashboard(bloud_web::file);
    let mut terminate = signal(SignalKind::terminate())?;
    tracing::info!("listening on {address}, with data in {}", dir.path().display());
    tokio::select! {
        outcome = bloud_api::serve(agent.clone(), dir, tcp, dashboard) => outcome.context("cannot serve the API"),
        () = agent.run() => Ok(()),
        damage = agent.look_after() => Err(damage),
        never = agent.answer_for_name() => match never {},
        _ = terminate.recv() => Ok(()),
        _ = tokio::signal::ctrl_c() => Ok(()),
    }
}

/// Returns once the data folder can be opened. Meanwhile a page tells visitors why it cannot.
async fn await_data(dir: &DataDir, listen: SocketAddr) -> Result<()> {
    while let Some(hindrance) = dir.hindrance()? {
        tracing::error!("{hindrance}");
        let change = async {
            while dir.hindrance()?.as_ref() == Some(&hindrance) {
                tokio::time::sleep(Duration::from_secs(1)).await;
            }
            anyhow::Ok(())
        };
        let addresses = hindrance.listen.into_iter().chain([listen]);
        let pages = addresses.map(|at| Box::pin(bloud_api::serve_hindrance(&hindrance, at)));
        tokio::select! {
            outcome = change => outcome?,
            (never, ..) = select_all(pages) => match never {},
        }
    }
    Ok(())
}

fn host(options: &Serve, dir: &DataDir) -> Result<Host> {
    let mut host = Host::default();
    host.listen = options.proxy_listen.unwrap_or(Host::LISTEN);
    host.is_listen_pinned = options.proxy_listen.is_some();
    host.url = options.url.clone().unwrap_or(host.url);
    host.is_url_pinned = options.url.is_some();
    host.data_dir = dir.path().try_into()?;
    host.is_nixos = options.runtime == Runtime::Nixos;
    host.program = match &options.program {
        Some(program) => program.clone(),
        None => env::current_exe()?.as_path().try_into()?,
    };
    if let Some(podman) = find_podman() {
        host.podman = podman.as_path().try_into()?;
    }
    let mut address = Address::default();
    address.name = options.name.clone().unwrap_or(address.name);
    Ok(host.at(&address))
}

/// The address at which the proxy reaches a listener.
fn reachable(address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        (Ipv4Addr::LOCALHOST, address.port()).into()
    } else {
        address
    }
}

fn socket_address(text: &str) -> Result<SocketAddr> {
    let text =
        text.strip_prefix("localhost:").map_or(text.to_owned(), |port| format!("127.0.0.1:{port}"));
    text.parse().context("write an IP address and a port, as in 127.0.0.1:3000")
}
