//! Published ports.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use bloud_catalog::metadata::Protocol;

use super::{
    Conversion,
    services::{Mode, Service},
    web::Page,
};
use crate::{fields::Fields, node::Node, syntax::port::Port};

impl Conversion<'_> {
    pub(super) fn published(&mut self, service: &Node<'_>) -> Result<Vec<Port>> {
        let mut ports = Vec::new();
        for item in service.get("ports").items() {
            let port = if item.is_map() {
                let keys = ["host_ip", "published", "target", "protocol"];
                let [address, host, container, protocol] =
                    keys.map(|key| self.fixed(&item.get(key)));
                let read = [&keys[..], &["name", "app_protocol", "mode"]].concat();
                self.notes().ignore_others(&item, &read, "Bloud does not know this key")?;
                Port::of(&address?, &host?, &container?, &protocol?)
            } else {
                Port::parse(&self.fixed(&item)?)
            };
            ports.push(port.with_context(|| item.to_string())?);
        }
        Ok(ports)
    }

    pub(super) fn ports(
        &mut self,
        services: &[Service<'_>],
        main: usize,
        page: Option<Page>,
        fields: &mut Fields,
    ) -> Result<()> {
        // By the first port of the host, and whether it is for UDP alone.
        let mut extras = BTreeMap::<_, (&Service<'_>, Port)>::new();
        let with_ports = services.iter().filter(|service| !service.ports.is_empty());
        let (mapped, unmapped): (Vec<_>, _) =
            with_ports.partition(|service| service.mode == Mode::Private);
        for service in unmapped {
            self.notes()
                .ignore(service.node.get("ports"), "the container has no network of its own");
        }
        for (service, port) in mapped
            .into_iter()
            .flat_map(|service| service.ports.iter().map(move |port| (service, *port)))
        {
            let host = port.host.unwrap_or(port.container);
            if page.is_some_and(|page| page.service == service.at && page.is(&port)) {
                self.notes().add(format!(
                    "its page is behind sign-in at an address of its own, and not on port {host}"
                ));
                continue;
            }
            if let Some(address) =
                port.address.filter(|ip| !ip.is_loopback() && !ip.is_unspecified())
            {
                self.notes().ignore(
                    format!("the address {address} of port {host}"),
                    "a port is on loopback, or on every address",
                );
            }
            let port = Port { host: Some(host), ..port };
            let (holder, held) =
                *extras.entry((host, port.protocol == Protocol::Udp)).or_insert((service, port));
            if (holder.at, held.container) != (service.at, port.container) {
                let what = format!("port {} of {}", port.container, service.node);
                self.notes().ignore(what, format!("{} has the host's port {host}", holder.node));
            }
        }

        if let Some(page) = page {
            let service = services.get(page.service).context("the web service is missing")?;
            let is_taken = |number: u16| {
                extras.iter().any(|((first, is_udp), (_, port))| {
                    !is_udp && number.checked_sub(*first).is_some_and(|offset| offset < port.count)
                })
            };
            let wish = self.old_port.unwrap_or(page.port);
            let free = (wish..=u16::MAX).chain(8000..wish).find(|number| !is_taken(*number));
            let port = free.filter(|_| service.mode != Mode::Host).unwrap_or(page.port);
            fields.put("port", port);
            fields.set_some("containerPort", Some(page.port).filter(|inner| *inner != port));
            let mut routing = Fields::default();
            routing.put("origin", "own");
            routing.set("https", page.is_https);
            fields.put("routing", routing);
        }

        let mut all = Fields::default();
        for (&(host, is_udp), (service, port)) in &extras {
            let is_twin = |(other, twin): &(&Service<'_>, Port)| {
                other.at == service.at && Port { protocol: port.protocol, ..*twin } == *port
            };
            let (key, protocol) = match (is_udp, extras.get(&(host, !is_udp)).is_some_and(is_twin))
            {
                (false, false) => ("tcp", None),
                (false, true) => ("tcp", Some("both")),
                (true, false) => ("udp", Some("udp")),
                (true, true) => continue,
            };
            let mut entry = Fields::default();
            entry.put("port", host);
            entry.set_some("containerPort", Some(port.container).filter(|inner| *inner != host));
            entry.set_some("count", Some(port.count).filter(|count| *count > 1));
            entry.set_some("protocol", protocol);
            entry.set("public", !port.address.is_some_and(|address| address.is_loopback()));
            entry.set_some("container", (service.at != main).then_some(&*service.key));
            all.put(&format!("{key}-{host}"), entry);
        }
        fields.set("ports", all);
        Ok(())
    }
}
