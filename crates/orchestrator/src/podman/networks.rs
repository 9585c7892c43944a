//! Podman networks. Each is isolated, so containers reach each other only over one that they share.

mod isolation;
mod running;
mod uplink;

use std::{
    collections::{BTreeMap, BTreeSet},
    net::Ipv6Addr,
};

use anyhow::Result;

use super::{Podman, finish};

/// An app's own network is this and its name.
const PREFIX: &str = "bloud-";

/// So is its way out by IPv6. That is a network apart and without names, so that a container can
/// join it while it runs, and apps go on finding each other by IPv4, on which they all listen.
const IPV6_PREFIX: &str = "bloud6-";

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
            self.add_network(name, &[]).await?;
        }
        Ok(())
    }

    /// With a private subnet, which apps like less than IPv4 for a server that has both.
    async fn add_ipv6_network(&self, name: &str) -> Result<()> {
        let random = bloud_nixgen::digest([&self.label, name]);
        let random = u128::from_str_radix(&random, 16)? >> 40;
        let subnet = format!("--subnet={}/64", Ipv6Addr::from(0xfd << 120 | random << 64));
        self.add_network(name, &["--disable-dns", &subnet]).await
    }

    async fn add_network(&self, name: &str, options: &[&str]) -> Result<()> {
        // `true` keeps out other isolated networks. `strict` keeps out the owner's own too.
        let isolate = if self.release().await? >= (5, 0) {
            "--opt=isolate=strict"
        } else {
            "--opt=isolate=true"
        };
        let create = [&["network", "create", isolate, "--label", &self.label], options, &[name]];
        // Two containers that share it may both make it at the same moment.
        if let Err(error) = self.run(&create.concat()).await
            && !self.bloud_networks().await?.contains(name)
        {
            return Err(error);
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
        for name in joined.difference(wanted).filter(|name| name.starts_with(PREFIX)) {
            self.run(&["network", "disconnect", name, container]).await?;
        }
        Ok(())
    }

    /// Deletes this data folder's other networks, and says whether all are gone. One that is
    /// still in use waits for next time.
    pub(crate) async fn prune_networks(&self, kept: &BTreeSet<&str>) -> Result<bool> {
        let mut are_gone = true;
        let ours = self.networks(&format!("label={}", self.label)).await?;
        let is_kept = |name: &str| match name.strip_prefix(IPV6_PREFIX) {
            Some(app) => kept.contains(format!("{PREFIX}{app}").as_str()),
            None => kept.contains(name),
        };
        for name in ours.iter().filter(|name| !is_kept(name)) {
            if let Err(error) = self.run(&["network", "rm", name]).await {
                tracing::warn!("{error:#}");
                are_gone = false;
            }
        }
        Ok(are_gone)
    }

    /// Runs a script as the containers' root, who can reach their files.
    async fn script(
        &self,
        script: &str,
        arguments: impl IntoIterator<Item = String>,
    ) -> Result<String> {
        let mut shell = self.command(&["unshare", "sh", "-ec", script, "sh"]);
        shell.args(arguments);
        finish(shell, &[], "podman unshare").await
    }
}
