//! The page and its API. There is no sign-in, so only the local network is answered.

use std::{
    io,
    net::{IpAddr, SocketAddr},
    path::PathBuf,
    sync::Arc,
};

use axum::{
    Json, Router,
    extract::{ConnectInfo, Request, State, rejection::JsonRejection},
    http::{HeaderName, StatusCode, Uri, header, uri::Authority},
    middleware::{self, Next},
    response::{IntoResponse, Redirect, Response},
    routing::{get, post},
};
use secrecy::SecretString;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::{net::TcpListener, task::spawn_blocking};

use crate::{disks, installation::Installer, layout::Passphrase, machine::Machine};

const HEADERS: [(HeaderName, &str); 3] = [
    // After the restart, the dashboard is at the same addresses.
    (header::CACHE_CONTROL, "no-store"),
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
];

type Shared = State<Arc<Installer>>;
/// Another site's page cannot send JSON without a permission that this server never gives.
type Body<T> = Result<Json<T>, JsonRejection>;

pub(crate) async fn serve(listener: TcpListener, installer: Arc<Installer>) -> io::Result<()> {
    let router = Router::new()
        .route("/api/installer/machine", get(machine))
        .route("/api/installer/progress", get(progress))
        .route("/api/installer/install", post(install))
        .route("/api/installer/restart", post(restart))
        .fallback(get(file))
        .layer(middleware::from_fn(guard))
        .with_state(installer);
    axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>()).await
}

struct Refusal(StatusCode, String);

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.0, Json(json!({ "error": { "message": self.1 } }))).into_response()
    }
}

impl From<JsonRejection> for Refusal {
    fn from(rejection: JsonRejection) -> Self {
        Self(rejection.status(), rejection.body_text())
    }
}

/// Runs `work`, which waits for other programs, and answers its failure with `status`.
async fn attempt<T: Send + 'static>(
    status: StatusCode,
    work: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
) -> Result<T, Refusal> {
    let outcome = spawn_blocking(work).await.unwrap_or_else(|error| Err(error.into()));
    outcome.map_err(|error| Refusal(status, format!("{error:#}")))
}

async fn guard(
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
    next: Next,
) -> Response {
    let host = request.headers().get(header::HOST);
    let host = host.and_then(|host| Authority::try_from(host.as_bytes()).ok());
    let reason = if !is_near(peer.ip()) {
        "the installer answers only on the local network"
    } else if !host.is_some_and(|host| is_local_name(host.host())) {
        "open the installer at http://bloud.local, or at the machine's IP address"
    } else {
        return (HEADERS, next.run(request).await).into_response();
    };
    (HEADERS, Refusal(StatusCode::FORBIDDEN, reason.to_owned())).into_response()
}

fn is_near(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(ip) => ip.is_private() || ip.is_loopback() || ip.is_link_local(),
        IpAddr::V6(ip) => ip.is_unique_local() || ip.is_loopback() || ip.is_unicast_link_local(),
    }
}

/// The owner of a public name can point it at this machine, and so get past the same-origin rule.
fn is_local_name(host: &str) -> bool {
    let name = host.trim_matches(['[', ']']).to_lowercase();
    let ending = name.trim_end_matches('.').rsplit_once('.').map(|(_, ending)| ending);
    name.parse::<IpAddr>().is_ok()
        || matches!(ending, None | Some("local" | "lan" | "home" | "internal" | "arpa"))
}

async fn machine() -> Result<Json<Value>, Refusal> {
    let disks = attempt(StatusCode::INTERNAL_SERVER_ERROR, disks::list).await?;
    Ok(Json(json!({ "machine": Machine::detect(), "disks": disks })))
}

async fn progress(State(installer): Shared) -> impl IntoResponse {
    Json(installer.progress())
}

/// An unknown key is refused, lest a misspelt `passphrase` leave the disk unencrypted.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Order {
    disk: PathBuf,
    fingerprint: String,
    passphrase: Option<SecretString>,
}

async fn install(State(installer): Shared, body: Body<Order>) -> Result<StatusCode, Refusal> {
    let Json(Order { disk, fingerprint, passphrase }) = body?;
    let passphrase = passphrase.map(Passphrase::new).transpose();
    let passphrase =
        passphrase.map_err(|error| Refusal(StatusCode::BAD_REQUEST, error.to_string()))?;
    attempt(StatusCode::CONFLICT, move || installer.start(&disk, &fingerprint, passphrase)).await?;
    Ok(StatusCode::ACCEPTED)
}

async fn restart(State(installer): Shared, body: Body<Value>) -> Result<StatusCode, Refusal> {
    drop(body?);
    attempt(StatusCode::CONFLICT, move || installer.restart()).await?;
    Ok(StatusCode::ACCEPTED)
}

async fn file(uri: Uri) -> Response {
    let path = uri.path();
    let (name, kind) = match (path, path.rsplit_once('.')) {
        ("/", _) => ("installer/index.html".to_owned(), "text/html; charset=utf-8"),
        ("/icon.svg", _) => ("icon.svg".to_owned(), "image/svg+xml"),
        (_, Some((_, "css"))) => (format!("installer{path}"), "text/css; charset=utf-8"),
        (_, Some((_, "js"))) => (format!("installer{path}"), "text/javascript; charset=utf-8"),
        (_, None) if !path.starts_with("/api/") => return Redirect::to("/").into_response(),
        _ => return StatusCode::NOT_FOUND.into_response(),
    };
    match bloud_web::file(&name) {
        Some(bytes) => ([(header::CONTENT_TYPE, kind)], bytes).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

#[cfg(test)]
mod tests {
    use super::is_near;

    #[test]
    fn only_addresses_of_a_local_network_are_near() {
        for address in ["10.0.0.9", "192.168.1.2", "169.254.0.3", "::ffff:172.16.0.1", "fe80::1"] {
            assert!(is_near(address.parse().unwrap()), "{address}");
        }
        for address in ["203.0.113.5", "::ffff:203.0.113.5", "2001:db8::1"] {
            assert!(!is_near(address.parse().unwrap()), "{address}");
        }
    }
}
