//! Has AdGuard Home answer on the host's present addresses in the home network, and only there.

use anyhow::ensure;
use bloud_configurator::{AppState, Configurator, Result, Value, async_trait, client, edit::Yaml};

pub(crate) struct AdguardHome;

#[async_trait]
impl Configurator for AdguardHome {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        ensure!(!state.lan_addresses.is_empty(), "the host has no address in a home network");
        let addresses: Vec<_> = state.lan_addresses.iter().map(ToString::to_string).collect();
        let mut settings = Yaml::open(state.file("conf/AdGuardHome.yaml")?)?;
        settings.set(&["dns", "bind_hosts"], addresses)?;
        settings.save()
    }

    /// Its pages are up before its DNS server is.
    async fn health_check(&self, state: &AppState) -> Result<()> {
        let response = client()?.get(state.local_url("/control/status")?).send().await?;
        // An owner who has added a login of their own keeps it, and Bloud cannot look further.
        if matches!(response.status().as_u16(), 401 | 403) {
            return Ok(());
        }
        let status: Value = response.error_for_status()?.json().await?;
        ensure!(status.get("running") == Some(&Value::Bool(true)), "its DNS server is not running");
        Ok(())
    }
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
