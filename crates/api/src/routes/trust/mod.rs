//! `/trust`: helps a device to trust the local authority. It is also served over plain HTTP.

mod downloads;
mod guides;

use axum::{
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use bloud_ca::Certificate;
use bloud_catalog::{Host, Https};
use maud::html;
use utoipa_axum::routes;

use super::{Routes, State};
use crate::{
    error::{Error, Result},
    html::Page,
    input::header_text,
};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(trust))
        .routes(routes!(trust_check))
        .routes(routes!(trust_script))
        .routes(routes!(trust_style))
        .merge(downloads::routes())
}

/// Show how to trust this host's certificate
#[utoipa::path(get, path = "/trust", responses((status = 200, content_type = "text/html")))]
async fn trust(agent: State, headers: HeaderMap) -> Result<Response> {
    let host = agent.live().borrow().system().host.clone();
    Ok(match &host.address.https {
        Https::Local => {
            let browser = header_text(&headers, header::USER_AGENT).unwrap_or_default();
            let page = instructions(&host, &authority(&agent)?, browser);
            with_check(page.into_response(), &host)?
        }
        Https::Acme(acme) => {
            nothing_to_do(&host, acme.root.is_some(), agent.has_acme_certificate()).into_response()
        }
        _ => https_is_off(&host).into_response(),
    })
}

/// What is wrong with the authority's file is for admins, who see it with the address.
fn authority(agent: &State) -> Result<Certificate> {
    let message = "this host's certificate cannot be read; an admin sees why in the settings";
    let found = agent
        .local_authority()
        .map_err(|_| Error::new(StatusCode::SERVICE_UNAVAILABLE, message))?;
    found.ok_or_else(|| {
        Error::new(StatusCode::NOT_FOUND, "this host has no certificate authority of its own")
    })
}

fn https_is_off(host: &Host) -> Page {
    let body = html! {
        @if host.url.is_https() {
            p { "Another server in front of Bloud provides HTTPS, so Bloud has no certificate to give you." }
        } @else {
            p { "This Bloud speaks plain HTTP, so there is no certificate to trust." }
            p { "With HTTPS, others on the network cannot read along, and apps that need a secure connection work." }
        }
        p { "An admin can turn HTTPS on in " a href="/settings" { "Settings" } "." }
    };
    Page::new("HTTPS is off", body)
}

fn nothing_to_do(host: &Host, is_private: bool, has_come: bool) -> Page {
    let body = html! {
        p {
            strong { (host.address.name) } " gets its certificate from "
            @if is_private {
                "a private authority. Bloud has nothing for you to install; if your browser "
                "warns, ask whoever runs that authority for its root certificate."
            } @else {
                "an authority that devices trust already. Nothing is needed on this one."
            }
        }
        @if !has_come {
            p role="status" {
                "The certificate has not come yet, so browsers warn for now. "
                "An admin sees why in Settings, at this host's IP address."
            }
        }
        p { a href={ (host.url) "/" } { "Open Bloud" } }
    };
    Page::new("Nothing to install", body)
}

fn instructions(host: &Host, authority: &Certificate, browser: &str) -> Page {
    let name = &host.address.name;
    let body = html! {
        link rel="stylesheet" href="/trust/style.css";
        script src="/trust/check.js" defer {}
        p {
            "This Bloud makes its own certificate. Install it once on each device, and "
            strong { (name) } " opens securely, without a warning."
        }
        div #check data-secure=(host.url) data-plain=(plain_url(host)) hidden {
            p role="status" { "Checking this device…" }
            button type="button" { "Check again" }
        }
        (guides::all(browser, &authority.title()))
        p { "When you are done, " a href={ (host.url) "/" } { "open Bloud" } "." }

        h2 { "Is it the right one?" }
        p {
            "Someone on your network could have changed this page. Before you trust the "
            "certificate, compare the SHA-256 fingerprint that your device shows for it with the "
            "one that " code { "bloud address" } " prints on the server. It should be:"
        }
        p.fingerprint { code { (authority.fingerprint().replace(':', " ")) } }

        h2 { "What it can vouch for" }
        p {
            "Only " strong { (name) } " and names that end in " strong { "." (name) } ". "
            "That limit is written into the certificate, so it cannot vouch for your bank, for any "
            "other site, or for an IP address, even if this server is stolen. Old browsers and "
            "some apps ignore such limits. "
            "To undo your trust, delete “" (authority.title()) "” where you installed it."
        }
    };
    Page::new("Trust this Bloud", body)
}

fn plain_url(host: &Host) -> String {
    format!("http://{}:{}", host.address.name, host.listen.port())
}

/// This is the one page with a script, and that may talk to the host by its name.
fn with_check(mut page: Response, host: &Host) -> Result<Response> {
    let policy = header_text(page.headers(), header::CONTENT_SECURITY_POLICY).unwrap_or_default();
    let policy =
        format!("script-src 'self'; connect-src {} {}; {policy}", host.url, plain_url(host));
    let policy = HeaderValue::try_from(policy).map_err(Error::internal)?;
    page.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy);
    Ok(page)
}

/// Answer any origin, to show that a connection can be made
#[utoipa::path(get, path = "/trust/check", responses((status = 204)))]
async fn trust_check() -> impl IntoResponse {
    (StatusCode::NO_CONTENT, [(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")])
}

/// Get the script that checks whether a device trusts this host
#[utoipa::path(get, path = "/trust/check.js", responses((status = 200, content_type = "text/javascript")))]
async fn trust_script() -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "text/javascript; charset=utf-8")], include_str!("check.js"))
}

/// Get the styles that only `/trust` needs
#[utoipa::path(get, path = "/trust/style.css", responses((status = 200, content_type = "text/css")))]
async fn trust_style() -> impl IntoResponse {
    ([(header::CONTENT_TYPE, "text/css")], include_str!("style.css"))
}
