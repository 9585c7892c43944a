//! The page that stands in for everything while the agent cannot open its data folder.

use std::{convert::Infallible, net::SocketAddr, time::Duration};

use axum::{
    Router,
    http::{HeaderMap, StatusCode, header},
    response::{IntoResponse, Response},
};
use bloud_orchestrator::Hindrance;
use maud::html;
use tokio::net::TcpListener;

use crate::{
    error::Error,
    html::{self, Page},
};

/// How often the page asks again, and how often a port that is taken is tried.
const AGAIN: Duration = Duration::from_secs(5);

/// Answers every request at an address with the hindrance, until it is dropped.
pub async fn serve_hindrance(hindrance: &Hindrance, address: SocketAddr) -> Infallible {
    loop {
        // A proxy that still runs has its port, and passes requests on to the agent's.
        if let Ok(listener) = TcpListener::bind(address).await {
            let hindrance = hindrance.clone();
            let answer = async move |headers: HeaderMap| answer(&hindrance, &headers);
            drop(axum::serve(listener, Router::new().fallback(answer)).await);
        }
        tokio::time::sleep(AGAIN).await;
    }
}

fn answer(hindrance: &Hindrance, headers: &HeaderMap) -> Response {
    // A connection that stayed open would go on getting this answer once Bloud is back.
    let close = [(header::CONNECTION, "close")];
    let error = |message: String| Error::new(StatusCode::SERVICE_UNAVAILABLE, message);
    if !html::is_wanted(headers) {
        return (close, error(hindrance.to_string())).into_response();
    }
    let body = html! { p { "To the owner: " (hindrance.remedy) "." } };
    let page = Page::report("Bloud is waiting for its data", body);
    let refresh = [(header::REFRESH, AGAIN.as_secs())];
    (close, refresh, page.failed(error(format!("{}.", hindrance.reason)))).into_response()
}
