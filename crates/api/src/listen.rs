//! The two doors, and who is let in at each.

use std::{fs, io, net::SocketAddr, os::unix::fs::PermissionsExt, sync::Arc};

use axum::{
    Extension, Router,
    extract::{ConnectInfo, DefaultBodyLimit, Request, State, connect_info::Connected},
    http::StatusCode,
    middleware::{self, Next},
    response::Response,
    serve::IncomingStream,
};
use bloud_identity::{Wiring, accounts::Accounts, oidc::Provider};
use bloud_orchestrator::{Agent, DataDir};
use jiff::Timestamp;
use tokio::{
    net::{TcpListener, UnixListener},
    sync::watch,
};

use crate::{
    channels::Channels,
    error::{Error, Result, reshape},
    guard::{self, Caller, Guard},
    routes::{self, Dashboard, oidc::Issuer},
    seats::Seats,
    strays,
};

const MAX_BODY: usize = 256 * 1024;

/// Serves the API on `tcp` and on the data folder's socket, until it is dropped.
pub async fn serve(
    agent: Arc<Agent>,
    dir: &DataDir,
    tcp: TcpListener,
    dashboard: Dashboard,
) -> io::Result<()> {
    let (path, _folder) = dir.socket()?;
    // The agent holds the folder's lock, so a socket that is there is a dead agent's.
    drop(fs::remove_file(&path));
    let socket = UnixListener::bind(&path)?;
    fs::set_permissions(&path, fs::Permissions::from_mode(0o600))?;

    let (wiring, feed) = watch::channel(Arc::new(Wiring::default()));
    let accounts = Accounts::new(agent.store().clone(), feed.clone(), Timestamp::now);
    let accounts = Arc::new(accounts.map_err(io::Error::other)?);
    if let Some(token) = accounts.setup_token().await.map_err(io::Error::other)? {
        tracing::info!("to make the first account, open {}", routes::setup_link(&agent, token).url);
    }

    let provider = Provider::new(agent.store().clone(), accounts.clone(), feed, dir.signing_key());
    let host = agent.clone();
    let issuer = Issuer::front(provider, move || host.host().url.to_string());

    let channels = Channels::new(wiring, accounts.clone(), issuer.clone());
    let (local, remote) = routers(agent.clone(), accounts.clone(), issuer, dashboard);
    let local = axum::serve(socket, local.into_make_service_with_connect_info::<Peer>());
    let remote = axum::serve(tcp, remote.into_make_service_with_connect_info::<SocketAddr>());
    tokio::select! {
        // No request is answered before the apps are known.
        biased;
        never = channels.run(&agent) => match never {},
        outcome = local => outcome,
        outcome = remote => outcome,
        never = accounts.run() => match never {},
    }
}

/// The routes as the socket serves them, and as TCP does.
pub(crate) fn routers(
    agent: Arc<Agent>,
    accounts: Arc<Accounts>,
    issuer: Issuer,
    dashboard: Dashboard,
) -> (Router, Router) {
    let guard = Arc::new(Guard::new(agent.clone(), accounts.clone()));
    let routes = routes::router().layer(Extension(accounts)).layer(Extension(issuer));
    let routes = routes
        .layer(Extension(dashboard))
        .layer(Extension(Seats::default()))
        .layer(middleware::from_fn_with_state(agent.clone(), make_room))
        .layer(DefaultBodyLimit::max(MAX_BODY))
        .with_state(agent.clone());
    let finish = |router: Router| router.layer(middleware::map_response(reshape));
    let local = routes.clone().layer(middleware::from_fn(owner_only));
    let remote = routes.route_layer(middleware::from_fn_with_state(guard, guard::check));
    let remote = remote.layer(middleware::from_fn_with_state(agent, strays::lead_back));
    (finish(local), finish(remote))
}

/// Whatever is not a plain read may have to write, and has to work on a full disk.
async fn make_room(State(agent): State<Arc<Agent>>, request: Request, next: Next) -> Response {
    if !request.method().is_safe() {
        agent.make_room();
    }
    next.run(request).await
}

/// The user at the other end of the socket, as the kernel reports it.
#[derive(Clone)]
struct Peer(Option<u32>);

impl Connected<IncomingStream<'_, UnixListener>> for Peer {
    fn connect_info(stream: IncomingStream<'_, UnixListener>) -> Self {
        Self(stream.io().peer_cred().ok().map(|credentials| credentials.uid()))
    }
}

async fn owner_only(
    ConnectInfo(peer): ConnectInfo<Peer>,
    mut request: Request,
    next: Next,
) -> Result<Response> {
    let owner = rustix::process::getuid().as_raw();
    if peer.0.is_some_and(|user| user == owner || user == 0) {
        request.extensions_mut().insert(Caller::shell());
        return Ok(next.run(request).await);
    }
    Err(Error::new(StatusCode::FORBIDDEN, "only the agent's own user and root may use this socket"))
}
