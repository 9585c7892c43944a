//! The configurator of an app that files its downloads under a qBittorrent category of its own.
//!
//! qBittorrent takes a form where `configure:` would send JSON, which is why this needs code.

use std::process::ExitCode;

use anyhow::Context;
use bloud_configurator::{
    AppState, Binding, Configurator, Result, Value, async_trait, client, edit::Json, probe_http,
    program,
};

struct Shelf;

#[async_trait]
impl Configurator for Shelf {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        let mut settings = Json::open(state.file("settings.json")?)?;
        settings.set(&["url"], state.url.as_str())?;
        settings.set_default(&["theme"], "light")?;
        settings.save()
    }

    async fn health_check(&self, state: &AppState) -> Result<()> {
        probe_http(&state.local_url("/settings.json")?).await
    }

    async fn link(&self, state: &AppState, integration: &str, binding: &Binding) -> Result<()> {
        if integration != "downloads" {
            return Ok(());
        }
        let list = client()?.get(binding.local_url("/api/v2/torrents/categories")?);
        let categories: Value = list.send().await?.error_for_status()?.json().await?;
        if categories.get(&state.name).is_none() {
            let create = client()?
                .post(binding.local_url("/api/v2/torrents/createCategory")?)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .body(format!("category={}&savePath=", state.name));
            create.send().await?.error_for_status().context("cannot make the category")?;
        }
        Ok(())
    }
}

fn main() -> ExitCode {
    program::main(&Shelf)
}
