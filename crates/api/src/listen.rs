//! The two doors, and who is let in at each.

use std::{fs, io, os::unix::fs::PermissionsExt, sync::Arc};

use axum::{
    Router,
    extract::{ConnectInfo, DefaultBodyLimit, Request, connect_info::Connected},
    http::StatusCode,
    middleware::{self, Next},
    response::{Redirect, Response},
    routing::get,
    serve::IncomingStream,
};
use bloud_orchestrator::{Agent, DataDir};
use tokio::net::{TcpListener, UnixListener};

use crate::{
    error::{Error, Result, reshape},
    routes,
};

const MAX_BODY: usize = 256 * 1024;

/// Serves the API on `tcp` and on the data folder's socket, until it is dropped.
pub async fn serve(agent: Arc<Agent>, dir: &DataDir, tcp: TcpListener) -> io::Result<()> {
    let (path, _folder) = dir.socket()?;
    // The agent holds the folder's lock, so a socket that is there is a dead agent's.
    drop(fs::remove_file(&path));
    let socket = UnixListener::bind(&path)?;
    fs::set_permissions(&path, fs::Permissions::from_mode(0o600))?;

    let routes = routes::router().route("/", get(Redirect::temporary("/api/health")));
    let routes = routes.layer(DefaultBodyLimit::max(MAX_BODY)).with_state(agent);
    let finish = |router: Router| router.layer(middleware::map_response(reshape));
    let local = finish(routes.clone().layer(middleware::from_fn(owner_only)));
    let remote = finish(routes.route_layer(middleware::from_fn(health_only)));
    tokio::try_join!(
        axum::serve(socket, local.into_make_service_with_connect_info::<Peer>()).into_future(),
        axum::serve(tcp, remote).into_future(),
    )?;
    Ok(())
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
    request: Request,
    next: Next,
) -> Result<Response> {
    let owner = rustix::process::getuid().as_raw();
    if peer.0.is_some_and(|user| user == owner || user == 0) {
        return Ok(next.run(request).await);
    }
    Err(Error::new(StatusCode::FORBIDDEN, "only the agent's own user and root may use this socket"))
}

async fn health_only(request: Request, next: Next) -> Result<Response> {
    if ["/", "/api/health"].contains(&request.uri().path()) {
        return Ok(next.run(request).await);
    }
    Err(Error::new(
        StatusCode::FORBIDDEN,
        "over TCP only /api/health answers; use the `bloud` command",
    ))
}
