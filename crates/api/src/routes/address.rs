//! The host's address. It is changed like anything else, by an operation.

use std::collections::BTreeMap;

use axum::Json;
use bloud_catalog::{Address, DnsCredentials, HostUrl};
use bloud_orchestrator::{CertificateStatus, MdnsStatus};
use secrecy::SecretString;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, State};
use crate::error::Result;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(address)).routes(routes!(store_dns_credentials))
}

/// Where people find the host.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AddressStatus {
    /// What they type.
    pub url: HostUrl,
    /// The setting that it follows from.
    pub address: Address,
    /// Whether the agent was started with `--url`, so that the name cannot be changed here.
    pub is_pinned: bool,
    /// How the certificates are doing, if HTTPS is on.
    pub certificate: Option<CertificateStatus>,
    /// How the name is doing, if it ends in `.local`.
    pub mdns: Option<MdnsStatus>,
}

/// Get the host's address
#[utoipa::path(get, path = "/api/system/address", responses((status = 200, body = AddressStatus)))]
async fn address(agent: State) -> Json<AddressStatus> {
    let host = agent.host();
    Json(AddressStatus {
        url: host.url,
        address: host.address,
        is_pinned: host.is_url_pinned,
        certificate: agent.certificate_status().await,
        mdns: agent.mdns_status(),
    })
}

/// A DNS provider's credentials.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewDnsCredentials {
    /// The provider's variables, by the names that lego gives them.
    #[schema(value_type = BTreeMap<String, String>)]
    variables: BTreeMap<String, SecretString>,
}

/// Store a DNS provider's credentials
///
/// The answer holds no secret, and goes into an address as `https.dns.credentials`.
#[utoipa::path(
    post, path = "/api/system/dns-credentials", request_body = NewDnsCredentials,
    responses((status = 200, body = DnsCredentials))
)]
async fn store_dns_credentials(
    agent: State,
    Json(new): Json<NewDnsCredentials>,
) -> Result<Json<DnsCredentials>> {
    Ok(Json(agent.store_dns_credentials(&new.variables)?))
}
