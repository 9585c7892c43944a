//! The socket that each app's relay forwards to: its only way to the sign-in provider.

use std::{
    collections::BTreeMap,
    convert::Infallible,
    fs::{self, DirBuilder, File},
    os::{fd::AsRawFd, unix::fs::DirBuilderExt},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result};
use axum::{
    Router,
    body::{Body, Bytes},
    http::{Request, StatusCode, request::Parts},
    response::IntoResponse,
};
use bloud_catalog::{
    AppName, Host,
    system::{App, SignIn},
};
use bloud_identity::{Wiring, accounts::Accounts, ldap};
use bloud_orchestrator::{Agent, Live};
use tokio::{
    net::{TcpStream, UnixListener, UnixStream},
    sync::watch,
    task::JoinSet,
};

use crate::{
    routes::oidc::{Issuer, back_channel},
    wiring::{External, wiring},
};

/// What a socket speaks, and the external provider that it leads to, if any.
type Purpose = (Protocol, Option<External>);

#[derive(Clone, PartialEq, Eq)]
enum Protocol {
    /// With the origin that the app knows the socket as.
    Oidc(String),
    Ldap,
}

/// Keeps sign-in, and the apps' sockets, in step with the apps on the machine.
pub(crate) struct Channels {
    wiring: watch::Sender<Arc<Wiring>>,
    accounts: Arc<Accounts>,
    issuer: Issuer,
    external: Option<External>,
    /// Dropping a set ends its task.
    open: BTreeMap<AppName, (Purpose, JoinSet<()>)>,
}

impl Channels {
    pub(crate) fn new(
        wiring: watch::Sender<Arc<Wiring>>,
        accounts: Arc<Accounts>,
        issuer: Issuer,
    ) -> Self {
        Self { wiring, accounts, issuer, external: None, open: BTreeMap::new() }
    }

    /// Its first poll wires the present apps, before it waits for anything.
    pub(crate) async fn run(mut self, agent: &Agent) -> Infallible {
        let mut live = agent.live();
        loop {
            let now = live.borrow_and_update().clone();
            if let Err(error) = self.follow(&now) {
                tracing::error!("cannot wire sign-in: {error:#}");
            }
            if live.changed().await.is_err() {
                return std::future::pending().await;
            }
        }
    }

    fn follow(&mut self, live: &Live) -> Result<()> {
        self.external = External::of(live, self.external.take()).unwrap_or_else(|error| {
            tracing::error!("the sign-in provider cannot be used: {error:#}");
            None
        });
        self.wiring.send_replace(Arc::new(wiring(live, self.external.as_ref())?));

        let mut before = std::mem::take(&mut self.open);
        for (name, app) in &live.system().apps {
            let Some(purpose) = self.purpose(app) else { continue };
            let kept = before.remove(name).filter(|(old, _)| *old == purpose);
            match kept.map_or_else(|| self.listen(&live.system().host, name, purpose), Ok) {
                Ok(channel) => drop(self.open.insert(name.clone(), channel)),
                Err(error) => tracing::error!("{name} cannot reach sign-in: {error:#}"),
            }
        }
        Ok(())
    }

    fn purpose(&self, app: &App) -> Option<Purpose> {
        let protocol = match app.sign_in {
            SignIn::Oidc { .. } => Protocol::Oidc(app.relay_origin()),
            SignIn::Ldap { .. } => Protocol::Ldap,
            SignIn::Open | SignIn::ForwardAuth { .. } => return None,
        };
        Some((protocol, self.external.clone()))
    }

    fn listen(
        &self,
        host: &Host,
        app: &AppName,
        purpose: Purpose,
    ) -> Result<(Purpose, JoinSet<()>)> {
        let folder = host.channel_dir(app);
        let listener = bind(&folder).with_context(|| format!("cannot listen in {folder}"))?;
        let app: Arc<str> = app.as_str().into();
        let mut task = JoinSet::new();
        match purpose.clone() {
            (Protocol::Oidc(origin), None) => {
                task.spawn(serve_http(listener, back_channel(&self.issuer, &app, &origin)))
            }
            (Protocol::Oidc(origin), Some(external)) => {
                task.spawn(serve_http(listener, relay(external, app, origin)))
            }
            (Protocol::Ldap, None) => {
                let (accounts, feed) = (self.accounts.clone(), self.wiring.subscribe());
                task.spawn(serve_streams(listener, move |stream| {
                    let (app, accounts, feed) = (app.clone(), accounts.clone(), feed.clone());
                    async move { Ok(ldap::serve(stream, &app, accounts, feed).await?) }
                }))
            }
            (Protocol::Ldap, Some(External { ports: (_, port), .. })) => {
                task.spawn(serve_streams(listener, move |mut stream| async move {
                    let port = port.context("the provider has no directory")?;
                    let mut outpost = TcpStream::connect(("127.0.0.1", port)).await?;
                    Ok(tokio::io::copy_bidirectional(&mut stream, &mut outpost).await.map(drop)?)
                }))
            }
        };
        Ok((purpose, task))
    }
}

/// The folder is never deleted: a relay that is running has it mounted.
fn bind(folder: &str) -> std::io::Result<UnixListener> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    // A socket's path is limited to about 100 bytes.
    let handle = File::open(folder)?;
    let path = format!("/proc/self/fd/{}/{}", handle.as_raw_fd(), Host::CHANNEL_SOCKET);
    drop(fs::remove_file(&path));
    UnixListener::bind(path)
}

fn relay(external: External, app: Arc<str>, origin: String) -> Router {
    Router::new().fallback(async move |head: Parts, body: Bytes| {
        match external.authentik.relay(&app, &origin, Request::from_parts(head, body)).await {
            Ok(response) => response.map(Body::from),
            Err(error) => {
                tracing::warn!("{app} got no answer from the sign-in provider: {error:#}");
                StatusCode::BAD_GATEWAY.into_response()
            }
        }
    })
}

async fn serve_http(listener: UnixListener, router: Router) {
    if let Err(error) = axum::serve(listener, router).await {
        tracing::error!("an app's socket for sign-in failed: {error}");
    }
}

/// The relay limits how many connections there are at once.
async fn serve_streams<F>(listener: UnixListener, serve: impl Fn(UnixStream) -> F)
where
    F: Future<Output = Result<()>> + Send + 'static,
{
    let mut connections = JoinSet::new();
    loop {
        tokio::select! {
            accepted = listener.accept() => match accepted {
                Ok((stream, _)) => drop(connections.spawn(serve(stream))),
                Err(error) => {
                    tracing::warn!("cannot accept an LDAP connection: {error}");
                    tokio::time::sleep(Duration::from_secs(1)).await;
                }
            },
            Some(Ok(Err(error))) = connections.join_next() => {
                tracing::warn!("an LDAP connection broke: {error:#}");
            }
        }
    }
}
