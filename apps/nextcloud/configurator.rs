//! A hook that installs Nextcloud before it listens, and its OpenID Connect app once it does.

use anyhow::{Context, bail};
use bloud_configurator::{
    AppState, Configurator, Result, SignIn, Value, async_trait, write_atomically,
};

const FILES: [(&str, &str, u32); 2] = [
    ("hooks/before-starting/bloud.sh", include_str!("before-starting.sh"), 0o755),
    ("hooks/bloud.config.php", include_str!("bloud.config.php"), 0o644),
];

const OCC: [&str; 6] = ["runuser", "--user=www-data", "--", "php", "occ", "--no-interaction"];
const APP: &str = "user_oidc";
const PROVIDER: &str = "Bloud";

/// What decides whose files someone gets, and who is an admin.
const IDENTITY: [&str; 6] = [
    "--scope=openid profile email bloud_role",
    // The default hashes the provider's row number in, so one made anew would orphan every account.
    "--unique-uid=0",
    // A username can be given out again. The subject cannot.
    "--mapping-uid=sub",
    "--group-provisioning=1",
    "--mapping-groups=bloud_role",
    // Nextcloud's other groups stay the owner's.
    "--group-whitelist-regex=/^admin$/",
];

pub(crate) struct Nextcloud;

#[async_trait]
impl Configurator for Nextcloud {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let mut changed = false;
        for (path, text, mode) in FILES {
            changed |= write_atomically(&state.file(path)?, text.as_bytes(), mode)
                .with_context(|| format!("cannot write {path}"))?;
        }
        Ok(changed)
    }

    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        let SignIn::Oidc { issuer, client_id, .. } = &state.sign_in else {
            bail!("Nextcloud needs OpenID Connect");
        };
        enable_app(state).await?;

        let providers = ask(state, "user_oidc:provider").await?;
        let is_ours = |one: &Value| one.get("identifier").is_some_and(|name| name == PROVIDER);
        if !providers.as_array().is_some_and(|all| all.iter().any(is_ours)) {
            // Skips Nextcloud's own form. It is set only once, so the owner can have that back.
            set(state, "allow_multiple_user_backends", "--type=string", "--value=0").await?;
        }
        if state.url.starts_with("http:") {
            set(state, "allow_insecure_http", "--type=boolean", "--value=1").await?;
        }

        // The secret cannot be read back, so this is written each time. Options left out are kept.
        let issuer = issuer.trim_end_matches('/');
        let discovery = format!("--discoveryuri={issuer}/.well-known/openid-configuration");
        let (id, secret) =
            (format!("--clientid={client_id}"), "--clientsecret-env=BLOUD_OIDC_SECRET");
        let provider = ["user_oidc:provider", PROVIDER, &id, secret, &discovery];
        occ(state, &[&provider[..], &IDENTITY].concat()).await.map(drop)
    }
}

async fn enable_app(state: &AppState) -> Result<()> {
    let apps = ask(state, "app:list").await?;
    let is = |list: &str| apps.get(list).and_then(|all| all.get(APP)).is_some();
    if is("disabled") {
        occ(state, &["app:enable", APP]).await?;
    } else if !is("enabled") {
        let installed = occ(state, &["app:install", APP]).await;
        installed.context("cannot get the sign-in app from apps.nextcloud.com")?;
    }
    Ok(())
}

async fn set(state: &AppState, key: &str, kind: &str, value: &str) -> Result<()> {
    occ(state, &["config:app:set", kind, value, APP, key]).await.map(drop)
}

/// Notices, such as one of maintenance mode, come before the line of JSON.
async fn ask(state: &AppState, command: &str) -> Result<Value> {
    let output = occ(state, &[command, "--output=json"]).await?;
    let last = output.trim().lines().last().unwrap_or_default();
    last.parse().with_context(|| format!("`occ {command}` did not answer in JSON"))
}

async fn occ(state: &AppState, arguments: &[&str]) -> Result<String> {
    let output = state.container.exec(&[&OCC, arguments].concat(), &[]).await;
    output.with_context(|| format!("`occ {}` failed", arguments.first().unwrap_or(&"")))
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
