//! Sign-in, written to the database row in which Immich keeps its settings.
//!
//! A configuration file would lock every page of the settings, and the API needs an admin with a
//! password, which only the open first-run page can make. Immich's own `immich-admin` writes this
//! row from outside too, and the server reads it anew for each sign-in.

use anyhow::{Context, bail};
use bloud_configurator::{
    AppState, Configurator, ExposeSecret, Result, SignIn, Value, async_trait, json,
};

use crate::postgres::literal;

const SIGN_IN: &str = include_str!("sign-in.sql");

/// The image has `psql` for its backups.
const PSQL: &str = "PGHOST=$DB_HOSTNAME PGPORT=$DB_PORT PGDATABASE=$DB_DATABASE_NAME \
    PGUSER=$DB_USERNAME PGPASSWORD=$DB_PASSWORD exec psql --no-psqlrc --no-password --quiet \
    --set=ON_ERROR_STOP=1 --set=VERBOSITY=terse";

pub(crate) struct Immich;

#[async_trait]
impl Configurator for Immich {
    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        let SignIn::Oidc { issuer, client_id, client_secret } = &state.sign_in else {
            bail!("Immich needs OpenID Connect");
        };
        let url = state.url.trim_end_matches('/');
        let always = json!({
            "enabled": true,
            "issuerUrl": issuer,
            "clientId": client_id,
            "clientSecret": client_secret.expose_secret(),
            "allowInsecureRequests": true,
            // Immich needs an address, and gives an account to whoever brings the same one.
            "scope": "openid profile bloud_email bloud_role",
            "roleClaim": "bloud_role",
            "mobileOverrideEnabled": true,
            "mobileRedirectUri": format!("{url}/api/oauth/mobile-redirect"),
        });
        let first = json!({ "autoLaunch": true, "buttonText": "Sign in with Bloud" });
        let jsonb = |value: &Value| format!("{}::jsonb", literal(&value.to_string()));
        let script = SIGN_IN.replace(":first", &jsonb(&first)).replace(":always", &jsonb(&always));
        let written = state.container.exec(&["sh", "-c", PSQL], script.as_bytes()).await;
        written.map(drop).context("cannot write Immich's sign-in settings")
    }
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
