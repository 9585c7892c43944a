//! The host's address. It is changed like anything else, by an operation.

use axum::Json;
use bloud_catalog::{Address, HostUrl};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::{Routes, State};

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(address))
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
}

/// Get the host's address
#[utoipa::path(get, path = "/api/system/address", responses((status = 200, body = AddressStatus)))]
async fn address(agent: State) -> Json<AddressStatus> {
    let host = agent.host();
    Json(AddressStatus { url: host.url, address: host.address, is_pinned: host.is_url_pinned })
}
