//! AFFiNE's Redis database, and its first admin.

use anyhow::{Context, ensure};
use bloud_configurator::{
    AppState, Configurator, ExposeSecret, Result, Value, async_trait, client, edit::Json, json,
};

/// Nobody's address from Bloud's provider is like this one: they all have a dot before the `@`.
const ADMIN: &str = "admin@bloud.invalid";

pub(crate) struct Affine;

#[async_trait]
impl Configurator for Affine {
    /// It has to be a number, and in the file: the variable takes none above 10.
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let account = state.binding("cache").and_then(|cache| cache.account.as_ref());
        let first: u32 = account.context("AFFiNE has no account with Redis")?.database.parse()?;
        let mut settings = Json::open(state.file("config/config.json")?)?;
        settings.set(&["redis", "db"], first)?;
        settings.save()
    }

    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        let password = state.secret("adminPassword")?.expose_secret();
        let request = client()?.post(state.local_url("/api/setup/create-admin-user")?);
        let request =
            request.json(&json!({ "name": "Admin", "email": ADMIN, "password": password }));
        let response = request.send().await.context("cannot ask AFFiNE to make its admin")?;
        let status = response.status();
        let answer: Value = response.json().await.unwrap_or_default();
        let reason = answer.get("message").and_then(Value::as_str).unwrap_or("no reason");
        ensure!(
            status.is_success() || reason == "First user already created",
            "AFFiNE did not make its admin ({status}): {reason}"
        );
        Ok(())
    }
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
