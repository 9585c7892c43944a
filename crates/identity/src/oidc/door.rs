//! The addresses at which the provider is reached.

use serde::Serialize;
use serde_json::json;

use super::claims::Scope;

/// A way in to the provider. Each is an issuer of its own, with the same key and the same grants.
///
/// Browsers use the front door. A container cannot reach the host's address, so it is given a back
/// door, which serves that one app and sends its browsers to the front.
#[derive(Debug, Clone)]
pub struct Door {
    pub(super) issuer: String,
    front: String,
    only_for: Option<String>,
}

impl Door {
    /// The door at the host's own address.
    pub fn front(host_url: &str) -> Self {
        Self { issuer: issuer(host_url), front: issuer(host_url), only_for: None }
    }

    /// The door of the same host that `app` sees at `origin`.
    #[must_use]
    pub fn back(&self, app: &str, origin: &str) -> Self {
        Self { issuer: issuer(origin), front: self.front.clone(), only_for: Some(app.to_owned()) }
    }

    /// The discovery document.
    pub fn discovery(&self) -> impl Serialize + use<> {
        let Self { issuer, front, .. } = self;
        json!({
            "issuer": issuer,
            "authorization_endpoint": format!("{front}/authorize"),
            "end_session_endpoint": format!("{front}/logout"),
            "token_endpoint": format!("{issuer}/token"),
            "userinfo_endpoint": format!("{issuer}/userinfo"),
            "jwks_uri": format!("{issuer}/jwks"),
            "response_types_supported": ["code"],
            "response_modes_supported": ["query"],
            "grant_types_supported": ["authorization_code", "refresh_token"],
            "code_challenge_methods_supported": ["S256"],
            "subject_types_supported": ["public"],
            "id_token_signing_alg_values_supported": ["RS256"],
            "token_endpoint_auth_methods_supported": ["client_secret_basic", "client_secret_post"],
            "scopes_supported": Scope::KNOWN,
            "claims_supported": [
                "iss", "aud", "exp", "iat", "auth_time", "nonce", "sid",
                "sub", "preferred_username", "name", "email", "email_verified", "groups",
                "bloud_role",
            ],
            "request_uri_parameter_supported": false,
        })
    }

    pub(super) fn admits(&self, client: &str) -> bool {
        self.only_for.as_deref().is_none_or(|app| app == client)
    }
}

fn issuer(url: &str) -> String {
    format!("{}/oidc", url.trim_end_matches('/'))
}
