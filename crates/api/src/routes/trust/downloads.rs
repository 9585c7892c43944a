//! The authority's certificate, in the forms that devices take.

use axum::{
    http::header,
    response::{IntoResponse, Response},
};
use base64::{Engine, prelude::BASE64_STANDARD};
use bloud_ca::Certificate;
use maud::{PreEscaped, html};
use utoipa_axum::routes;

use super::{Routes, State, authority};
use crate::error::Result;

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(authority_pem))
        .routes(routes!(authority_der))
        .routes(routes!(authority_profile))
}

/// Download the local authority's certificate as PEM
#[utoipa::path(get, path = "/trust/bloud.crt", responses((status = 200, content_type = "application/x-pem-file")))]
async fn authority_pem(agent: State) -> Result<Response> {
    Ok(attachment("application/x-pem-file", authority(&agent)?.pem().into()))
}

/// Download the local authority's certificate as DER
#[utoipa::path(get, path = "/trust/bloud.cer", responses((status = 200, content_type = "application/pkix-cert")))]
async fn authority_der(agent: State) -> Result<Response> {
    Ok(attachment("application/pkix-cert", authority(&agent)?.der().into()))
}

/// Download the local authority's certificate as a profile for Apple's devices
#[utoipa::path(
    get, path = "/trust/bloud.mobileconfig",
    responses((status = 200, content_type = "application/x-apple-aspen-config"))
)]
async fn authority_profile(agent: State) -> Result<Response> {
    // Not an attachment: Safari has to hand it to Settings, and not to Files.
    let headers = [(header::CONTENT_TYPE, "application/x-apple-aspen-config")];
    Ok((headers, profile(&authority(&agent)?)).into_response())
}

fn attachment(kind: &'static str, body: Vec<u8>) -> Response {
    ([(header::CONTENT_TYPE, kind), (header::CONTENT_DISPOSITION, "attachment")], body)
        .into_response()
}

/// A configuration profile that holds the certificate and nothing else.
fn profile(authority: &Certificate) -> String {
    // Taken from the fingerprint, so that a second download replaces the first.
    let digits = authority.fingerprint().replace(':', "");
    let (outer, inner) = digits.split_at(digits.len() / 2);
    let payload = |kind: &str, digits: &str| {
        let groups = [0..8, 8..12, 12..16, 16..20, 20..32];
        let id = groups.map(|group| digits.get(group).unwrap_or_default()).join("-");
        html! {
            key { "PayloadType" } string { (kind) }
            key { "PayloadVersion" } integer { "1" }
            key { "PayloadIdentifier" } string { "local.bloud." (id) }
            key { "PayloadUUID" } string { (id) }
            key { "PayloadDisplayName" } string { (authority.title()) }
        }
    };
    let document = html! {
        (PreEscaped(r#"<?xml version="1.0" encoding="UTF-8"?>"#))
        plist version="1.0" {
            dict {
                (payload("Configuration", outer))
                key { "PayloadContent" }
                array {
                    dict {
                        (payload("com.apple.security.root", inner))
                        key { "PayloadCertificateFileName" } string { "bloud.cer" }
                        key { "PayloadContent" } data { (BASE64_STANDARD.encode(authority.der())) }
                    }
                }
            }
        }
    };
    document.into_string()
}
