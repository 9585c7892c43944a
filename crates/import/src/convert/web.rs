//! Finds the service and the port of an app's web page.

use std::fmt;

use anyhow::{Context, Result, ensure};
use bloud_catalog::metadata::Protocol;

use super::{
    Conversion,
    services::{Mode, Service, find},
};
use crate::{Web, formats::Format, syntax::port};

/// Ports on which programs speak something other than HTTP.
#[rustfmt::skip]
const NOT_WEB: [u16; 37] = [
    21, 22, 23, 25, 53, 110, 139, 143, 389, 445, 465, 554, 587, 636, 853, 993, 995, 1433, 1883, 1935,
    2222, 3306, 3389, 4222, 5222, 5432, 5672, 5900, 6379, 6881, 8554, 8883, 9092, 11211, 22000, 25565, 27017,
];

/// Ports that are nearly always HTTPS.
const SECURE: [u16; 3] = [443, 8443, 9443];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Page {
    /// The service whose network has the port.
    pub(super) service: usize,
    pub(super) port: u16,
    pub(super) is_https: bool,
}

/// Several ports could be the web page. Each is `SERVICE:PORT`.
#[derive(Debug)]
pub(crate) struct Ambiguous(pub(crate) Vec<String>);

impl std::error::Error for Ambiguous {}

impl fmt::Display for Ambiguous {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "its web page could be {}; choose with `--web SERVICE:PORT`, or `--web none`",
            self.0.join(" or ")
        )
    }
}

impl Conversion<'_> {
    pub(super) fn page(
        &mut self,
        services: &[Service<'_>],
        chosen: Option<&Web>,
    ) -> Result<Option<Page>> {
        let hint = &self.project.web;
        let (service, port) = match chosen {
            Some(Web::None) => return Ok(None),
            None if hint.has_none => return Ok(None),
            Some(Web::At { service, port }) => {
                let names = || services.iter().map(|one| one.name).collect::<Vec<_>>().join(", ");
                let absent = || format!("there is no service `{service}`; it has {}", names());
                (Some(find(services, service).with_context(absent)?), *port)
            }
            None => self.hinted(services),
        };
        let found = match service.zip(port) {
            Some(found) => vec![found],
            None => self.candidates(services, service)?,
        };
        let spell = |(service, port): &(&Service<'_>, u16)| format!("{}:{port}", service.name);
        ensure!(found.len() < 2, Ambiguous(found.iter().map(spell).collect()));
        ensure!(
            chosen.is_none() || !found.is_empty(),
            "that service names no port; give one, as in `web:8080`"
        );
        Ok(found.first().map(|(service, port)| Page {
            service: if let Mode::Of(owner) = service.mode { owner } else { service.at },
            port: *port,
            is_https: hint.is_https
                || (SECURE.contains(port) && self.project.format == Format::Compose),
        }))
    }

    /// As much of the service and its port as the store tells.
    fn hinted<'s, 'n>(
        &self,
        services: &'s [Service<'n>],
    ) -> (Option<&'s Service<'n>>, Option<u16>) {
        let hint = &self.project.web;
        let named = hint.service.as_deref().and_then(|name| find(services, name));
        let on_host = || services.iter().find(|service| service.mode == Mode::Host);
        if hint.container_port.is_some() {
            let only = services.first().filter(|_| services.len() == 1);
            return (named.or(only).or_else(on_host), hint.container_port);
        }
        let Some(wanted) = hint.host_port else { return (named, None) };
        if named.is_some_and(|service| service.mode == Mode::Host) {
            return (named, Some(wanted));
        }
        let published = named.into_iter().chain(services).find_map(|service| {
            let tcp = service.ports.iter().filter(|port| port.protocol == Protocol::Tcp);
            let mut offsets = tcp.filter_map(|port| {
                Some((port, wanted.checked_sub(port.host.unwrap_or(port.container))?))
            });
            let (port, offset) = offsets.find(|(port, offset)| *offset < port.count)?;
            Some((Some(service), Some(port.container + offset)))
        });
        published.or_else(|| Some((Some(on_host()?), Some(wanted)))).unwrap_or((named, None))
    }

    /// The ports that may be a page. A label for Traefik says most, and `expose` least.
    fn candidates<'s, 'n>(
        &mut self,
        services: &'s [Service<'n>],
        only: Option<&Service<'_>>,
    ) -> Result<Vec<(&'s Service<'n>, u16)>> {
        let [mut labelled, mut published, mut exposed] = [const { Vec::new() }; 3];
        for service in
            services.iter().filter(|service| only.is_none_or(|only| only.at == service.at))
        {
            for (name, value) in service.node.get("labels").pairs().unwrap_or_default() {
                if name.starts_with("traefik.http.")
                    && name.to_lowercase().ends_with(".server.port")
                {
                    let text = self.variables.fixed(value.unwrap_or_default())?;
                    labelled.extend(port::number(&text).ok().map(|port| (service, port)));
                }
            }
            // What also travels by UDP is DNS or some exchange between peers, or else HTTP/3.
            let has_udp = |number| {
                service
                    .ports
                    .iter()
                    .any(|port| port.container == number && port.protocol == Protocol::Udp)
            };
            let single =
                service.ports.iter().filter(|port| port.count == 1).map(|port| port.container);
            published.extend(
                single.filter(|port| !has_udp(*port) || *port == 443).map(|port| (service, port)),
            );
            for node in service.node.get("expose").items() {
                exposed.extend(
                    port::number(self.fixed(&node)?.trim_end_matches("/tcp"))
                        .ok()
                        .map(|port| (service, port)),
                );
            }
        }
        for mut found in [labelled, published, exposed] {
            found.retain(|(_, port)| !NOT_WEB.contains(port));
            found.sort_by_key(|(service, port)| (service.at, *port));
            found.dedup_by_key(|(service, port)| (service.at, *port));
            if found.iter().any(|(_, port)| !SECURE.contains(port)) {
                found.retain(|(_, port)| !SECURE.contains(port));
            }
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(Vec::new())
    }

    pub(super) fn old_port_of(&self, services: &[Service<'_>], page: Page) -> Option<u16> {
        let ports = &services.get(page.service)?.ports;
        self.project.web.host_port.or_else(|| ports.iter().find(|port| page.is(port))?.host)
    }
}

impl Page {
    /// Whether a port that its service publishes is this very one.
    pub(super) fn is(self, port: &port::Port) -> bool {
        (port.container, port.count, port.protocol) == (self.port, 1, Protocol::Tcp)
    }
}
