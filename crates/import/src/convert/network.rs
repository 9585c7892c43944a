//! A container's network, names and kernel settings.

use std::net::IpAddr;

use anyhow::{Context, Result};
use bloud_catalog::metadata::{NetworkName, Sysctl};

use super::{
    Conversion,
    services::{Mode, Service},
    web::Page,
};
use crate::{fields::Fields, node::Node};

const ONE_NETWORK: &str = "the app's containers have one network, which is theirs alone";

/// Docker lets every user of a container listen on any port. Podman does if it is told to.
const LOW_PORTS: &str = "net.ipv4.ip_unprivileged_port_start";

impl Conversion<'_> {
    pub(super) fn network(
        &mut self,
        service: &Service<'_>,
        main: usize,
        page: Option<Page>,
        container: &mut Fields,
    ) -> Result<()> {
        if service.at == main {
            let networks = self.root.get("networks");
            for (_, network) in networks.entries()? {
                self.notes().ignore(network, ONE_NETWORK);
            }
        }
        let networks = service.node.get("networks");
        if networks.is_map() {
            for (_, network) in networks.entries()? {
                self.notes().ignore_others(
                    &network,
                    &["aliases"],
                    "Podman chooses addresses; use the service's name",
                )?;
            }
        } else if networks.items().iter().any(|name| name.word() != Some("default")) {
            self.notes().ignore(networks, ONE_NETWORK);
        }

        match service.mode {
            Mode::Private => {
                let others = service.names.iter().filter(|name| **name != service.key);
                let (fit, unfit): (Vec<_>, Vec<_>) =
                    others.cloned().partition(|name| name.parse::<NetworkName>().is_ok());
                container.set("aliases", fit);
                for name in unfit {
                    self.notes().ignore(format!("the name `{name}`"), "it is not a host name");
                }
            }
            Mode::Host => {
                container.put("network", "host");
                self.notes().add(format!("{} uses the host's network, which needs the owner's consent: its ports are open without a sign-in", service.node));
            }
            Mode::Of(_) => {
                container.put("network", "main");
                for node in
                    ["hostname", "dns", "extra_hosts", "sysctls"].map(|key| service.node.get(key))
                {
                    if !node.is_empty() {
                        self.notes().ignore(node, "the container has no network of its own");
                    }
                }
                return Ok(());
            }
        }
        let hostname = service.node.get("hostname");
        match self.parsed::<NetworkName>(&hostname) {
            Ok(name) => container.set_some("hostname", name.map(|name| name.to_string())),
            Err(_) => self.notes().ignore(
                hostname,
                "it is not a host name that is known before the app is installed",
            ),
        }
        let mut servers = Vec::new();
        for node in service.node.get("dns").items() {
            servers.extend(self.parsed::<IpAddr>(&node)?.map(|address| address.to_string()));
        }
        container.set("dns", servers);
        container.set("hosts", self.hosts(&service.node.get("extra_hosts"))?);
        container.set("sysctls", self.sysctls(service, page)?);
        Ok(())
    }

    fn hosts(&mut self, all: &Node<'_>) -> Result<Fields> {
        let mut hosts = Fields::default();
        for (name, address) in all.pairs()? {
            let entry = address.map_or(name.to_owned(), |address| format!("{name}:{address}"));
            let text = self.variables.fixed(&entry).unwrap_or_default();
            let (name, address) = text.split_once([':', '=']).unwrap_or_default();
            match (name.parse::<NetworkName>(), address.trim_matches(['[', ']']).parse::<IpAddr>())
            {
                (Ok(name), Ok(address)) => hosts.put(name.as_str(), address.to_string()),
                _ => self.notes().ignore(
                    format!("`{entry}` of {all}"),
                    "it has no fixed address, and apps do not reach the host's own ports",
                ),
            }
        }
        Ok(hosts)
    }

    fn sysctls(&mut self, service: &Service<'_>, page: Option<Page>) -> Result<Fields> {
        let (all, mut sysctls) = (service.node.get("sysctls"), Fields::default());
        let page = page.filter(|page| page.service == service.at).map(|page| page.port);
        let mut ports = service.ports.iter().map(|port| port.container).chain(page);
        if service.mode == Mode::Private && ports.any(|port| port < 1024) {
            sysctls.put(LOW_PORTS, 0);
        }
        for (name, value) in all.pairs()? {
            let value =
                self.variables.fixed(value.unwrap_or_default()).with_context(|| all.to_string())?;
            let is_own = service.mode == Mode::Private || !name.starts_with("net.");
            match name.trim().parse::<Sysctl>() {
                Ok(name) if is_own => sysctls.put(name.as_str(), value.trim()),
                _ => {
                    self.notes()
                        .ignore(format!("`{name}` of {all}"), "it is a setting of the host");
                }
            }
        }
        Ok(sysctls)
    }
}
