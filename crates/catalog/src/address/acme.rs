//! Certificates from a public authority.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::HostName;
use crate::Line;

/// How the proxy asks an ACME server for certificates.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Acme {
    /// Where the authority can write to the owner.
    pub email: Option<Line>,
}

impl Acme {
    /// Why no authority would vouch for `name`, if none would.
    pub(super) fn fault(name: &HostName) -> Option<String> {
        (name.is_loopback() || !name.can_have_subdomains())
            .then(|| format!("ACME needs a real domain, and {name} is none; use the local CA"))
    }
}
