//! The network of containers that run.

use std::{collections::BTreeMap, io, path::PathBuf};

use anyhow::{Context, Result};
use async_trait::async_trait;
use bloud_catalog::AppName;
use futures_util::{StreamExt, stream::BoxStream};
use serde::Deserialize;

use super::{IPV6_PREFIX, Podman, uplink::Uplink};
use crate::network::{self, HostNetwork, Network, RESOLV_CONF, Routing, Running};

/// Copies `$1` to the files that follow. They are mounted, and so are written in place.
const COPY: &str = r#"text=$(cat "$1"); shift
    for file; do
        [ ! -f "$file" ] || [ "$(cat "$file")" = "$text" ] || printf '%s\n' "$text" >"$file"
    done"#;

/// Prints the addresses of the name `$3` in the network of the process `$1`, with `$2` as
/// `resolv.conf`. It uses the host's programs, since an image need have none. `getent` ends with 2
/// when it finds nothing.
const LOOK_UP: &str = r#"
    [ "/proc/$1/ns/net" -ef /proc/self/ns/net ] || enter="nsenter --net --target $1"
    exec $enter unshare --mount sh -ec '
        mount --bind "$1" /etc/resolv.conf
        RES_OPTIONS="timeout:2 attempts:2" getent --service=dns ahosts "$2." || [ $? = 2 ]' sh "$2" "$3""#;

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Inspected {
    name: String,
    state: State,
    resolv_conf_path: PathBuf,
    network_settings: Settings,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct State {
    running: bool,
    #[serde(default)]
    pid: i32,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Settings {
    networks: Option<BTreeMap<String, Attachment>>,
}

#[derive(Deserialize)]
struct Attachment {
    #[serde(rename = "GlobalIPv6Address")]
    ipv6: String,
}

impl Inspected {
    /// A container that mounts a `resolv.conf` of its own has no such path, and is left as it is.
    fn into_running(self) -> Option<Running> {
        let networks = self.network_settings.networks.unwrap_or_default();
        Some(Running {
            name: self.name,
            pid: self.state.running.then_some(self.state.pid)?,
            has_ipv6: networks.values().any(|attachment| !attachment.ipv6.is_empty()),
            folder: self.resolv_conf_path.parent()?.to_owned(),
        })
    }
}

impl Running {
    pub(super) fn file(&self, name: &str) -> String {
        self.folder.join(name).to_string_lossy().into_owned()
    }
}

#[async_trait]
impl Network for Podman {
    fn watch(&self) -> io::Result<BoxStream<'static, io::Result<HostNetwork>>> {
        Ok(network::changes()?.boxed())
    }

    async fn inspect(&self, containers: &[&str]) -> Result<Vec<Running>> {
        if containers.is_empty() {
            return Ok(Vec::new());
        }
        // It fails if one is missing, but still describes the others.
        let output = self.command(&["container", "inspect"]).args(containers).output().await?;
        let all: Vec<Inspected> = serde_json::from_slice(&output.stdout).with_context(|| {
            format!("cannot inspect containers: {}", String::from_utf8_lossy(&output.stderr).trim())
        })?;
        Ok(all.into_iter().filter_map(Inspected::into_running).collect())
    }

    fn uplink_routing(&self, bridged: &Running) -> Result<Routing> {
        Uplink::of(bridged)?.routing()
    }

    async fn update_uplink(
        &self,
        bridged: &Running,
        named: &[&Running],
        host: &HostNetwork,
        resolvers: Option<&[String]>,
    ) -> Result<()> {
        self.update(&Uplink::of(bridged)?, named, host, resolvers).await
    }

    async fn copy_resolvers(&self, containers: &[&Running]) -> Result<()> {
        if !containers.is_empty() {
            let files = containers.iter().map(|container| container.file("resolv.conf"));
            self.script(COPY, std::iter::once(RESOLV_CONF.to_owned()).chain(files)).await?;
        }
        Ok(())
    }

    async fn keep_isolated(&self) -> Result<()> {
        self.pin_isolation("iptables").await
    }

    async fn connect_ipv6(&self, app: &AppName, container: &Running) -> Result<()> {
        self.route_ipv6(&Uplink::of(container)?).await?;
        let network = format!("{IPV6_PREFIX}{app}");
        let connect = ["network", "connect", &network, &container.name];
        // The network is there at every start but the first.
        if self.run(&connect).await.is_err() {
            self.add_ipv6_network(&network).await?;
            self.run(&connect).await?;
        }
        self.pin_isolation("ip6tables").await
    }

    async fn resolves(&self, container: &Running, name: &str) -> Result<bool> {
        let arguments = [container.pid.to_string(), container.file("resolv.conf"), name.to_owned()];
        Ok(!self.script(LOOK_UP, arguments).await?.is_empty())
    }
}
