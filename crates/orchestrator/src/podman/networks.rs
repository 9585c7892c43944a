//! Podman networks. Each is isolated, so containers reach each other only over one that they share.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::Podman;

impl Podman {
    async fn networks(&self, filter: &str) -> Result<BTreeSet<String>> {
        let names = self.run(&["network", "ls", "--format={{.Name}}", "--filter", filter]).await?;
        Ok(names.lines().map(str::to_owned).collect())
    }

    /// Those of any data folder.
    async fn bloud_networks(&self) -> Result<BTreeSet<String>> {
        self.networks("label=bloud.data").await
    }

    pub(crate) async fn ensure_networks(&self, wanted: &BTreeSet<&str>) -> Result<()> {
        if wanted.is_empty() {
            return Ok(());
        }
        let existing = self.bloud_networks().await?;
        self.add_networks(
            &wanted.iter().copied().filter(|name| !existing.contains(*name)).collect(),
        )
        .await
    }

    /// The same, for networks that are unlikely to exist.
    pub(crate) async fn add_networks(&self, wanted: &BTreeSet<&str>) -> Result<()> {
        for name in wanted {
            // `true` keeps out other isolated networks. `strict` keeps out the owner's own too.
            let isolate = if self.release().await? >= (5, 0) {
                "--opt=isolate=strict"
            } else {
                "--opt=isolate=true"
            };
            let create = ["network", "create", isolate, "--label", &self.label, name];
            // Both ends of a link make it, and may do so at the same moment.
            if let Err(error) = self.run(&create).await
                && !self.bloud_networks().await?.contains(*name)
            {
                return Err(error);
            }
        }
        Ok(())
    }

    /// Puts a running container on exactly these of Bloud's networks.
    pub(crate) async fn set_networks(
        &self,
        container: &str,
        wanted: &BTreeSet<&str>,
    ) -> Result<()> {
        let format = "--format={{json .NetworkSettings.Networks}}";
        let joined = self.run(&["container", "inspect", format, container]).await?;
        let joined = serde_json::from_str::<Option<BTreeMap<&str, serde_json::Value>>>(&joined)?;
        let joined: BTreeSet<_> = joined.unwrap_or_default().into_keys().collect();
        for name in wanted.difference(&joined) {
            self.run(&["network", "connect", name, container]).await?;
        }
        for name in joined.difference(wanted).filter(|name| name.starts_with("bloud-")) {
            self.run(&["network", "disconnect", name, container]).await?;
        }
        Ok(())
    }

    /// Deletes this data folder's other networks, and says whether all are gone. One that is
    /// still in use waits for next time.
    pub(crate) async fn prune_networks(&self, kept: &BTreeSet<&str>) -> Result<bool> {
        let mut are_gone = true;
        let ours = self.networks(&format!("label={}", self.label)).await?;
        for name in ours.iter().filter(|name| !kept.contains(name.as_str())) {
            if let Err(error) = self.run(&["network", "rm", name]).await {
                tracing::warn!("{error:#}");
                are_gone = false;
            }
        }
        Ok(are_gone)
    }
}

impl crate::network::Network for Podman {}
