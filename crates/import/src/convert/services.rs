//! A file's services, and how they refer to each other.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};

use super::{Conversion, mounts::Mount, order::Condition};
use crate::{
    formats::{Format, slug},
    node::Node,
    syntax::port::Port,
};

pub(super) struct Service<'a> {
    /// Its place among the services.
    pub(super) at: usize,
    pub(super) name: &'a str,
    /// Its name under `containers`.
    pub(super) key: String,
    pub(super) node: Node<'a>,
    /// Every name by which others may know it.
    pub(super) names: BTreeSet<String>,
    pub(super) mode: Mode,
    pub(super) ports: Vec<Port>,
    pub(super) needs: Vec<(usize, Condition)>,
    pub(super) is_one_shot: bool,
    pub(super) mounts: Vec<Mount>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Private,
    Host,
    /// On the network of that service.
    Of(usize),
}

pub(super) fn find<'s, 'a>(services: &'s [Service<'a>], name: &str) -> Option<&'s Service<'a>> {
    let namesake = services.iter().find(|service| service.name == name);
    namesake.or_else(|| services.iter().find(|service| service.names.contains(name)))
}

impl<'a> Conversion<'a> {
    pub(super) fn services(&mut self) -> Result<Vec<Service<'a>>> {
        let mut services: Vec<Service<'a>> = Vec::new();
        for (name, node) in self.root.get("services").entries()? {
            if !self.is_active(&node)? {
                continue;
            }
            self.judge_service(&node)?;
            let stem =
                Some(slug(name)).filter(|key| !key.is_empty()).unwrap_or("service".to_owned());
            // `signin` is the name of Bloud's own relay.
            let is_free =
                |key: &String| key != "signin" && services.iter().all(|other| other.key != *key);
            let numbered = (2..1000).map(|number| format!("{stem}-{number}"));
            let key = [stem.clone()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
            services.push(Service {
                at: services.len(),
                name,
                key,
                names: self.names(name, &node)?,
                mode: Mode::Private,
                ports: self.published(&node)?,
                needs: Vec::new(),
                is_one_shot: false,
                mounts: Vec::new(),
                node,
            });
        }
        ensure!(!services.is_empty(), "none of its services is turned on");

        for at in 0..services.len() {
            let Some(node) = services.get(at).map(|service| service.node.clone()) else { continue };
            let (mode, mut needs) = (self.mode(&services, &node)?, self.needs(&services, &node)?);
            for link in node.get("links").items() {
                let text = self.fixed(&link)?;
                let (name, alias) = text.split_once(':').unwrap_or((&text, &text));
                let linked = services.iter_mut().find(|service| service.name == name);
                let linked =
                    linked.with_context(|| format!("{link}: there is no service `{name}`"))?;
                linked.names.insert(alias.to_owned());
                needs.push((linked.at, Condition::Started));
            }
            if let Some(service) = services.get_mut(at) {
                (service.mode, service.needs) = (mode, needs);
            }
        }
        Ok(services)
    }

    fn is_active(&mut self, service: &Node<'_>) -> Result<bool> {
        let profiles = service.get("profiles").items();
        if !profiles.is_empty() {
            let chosen = self.variables.fixed("${COMPOSE_PROFILES:-}")?;
            let is_chosen = |one: &Node<'_>| {
                chosen.split(',').any(|name| name == "*" || one.word() == Some(name.trim()))
            };
            if !profiles.iter().any(is_chosen) && profiles.iter().all(|one| !one.is_empty()) {
                self.notes().ignore(service, "none of its `profiles` is in COMPOSE_PROFILES");
                return Ok(false);
            }
        }
        for count in [service.get("scale"), service.get("deploy").get("replicas")] {
            match self.parsed::<u32>(&count)? {
                Some(0) => {
                    self.notes().ignore(service, "it has no replicas");
                    return Ok(false);
                }
                Some(2..) => self.notes().ignore(count, "Bloud runs one of each container"),
                _ => {}
            }
        }
        Ok(true)
    }

    fn names(&mut self, name: &str, service: &Node<'_>) -> Result<BTreeSet<String>> {
        let mut names = BTreeSet::from([name.to_owned()]);
        if self.project.format == Format::Umbrel {
            names.insert(format!("{}_{name}_1", self.project.id));
        }
        let networks = service.get("networks");
        let networks = if networks.is_map() { networks.entries()? } else { Vec::new() };
        let aliases = networks.iter().flat_map(|(_, network)| network.get("aliases").items());
        for node in aliases.chain(["container_name", "hostname"].map(|key| service.get(key))) {
            // A name that is the app's address has no use between its containers.
            names.extend(self.fixed(&node).ok().filter(|name| !name.is_empty()));
        }
        Ok(names)
    }

    fn mode(&mut self, services: &[Service<'_>], service: &Node<'_>) -> Result<Mode> {
        let node = service.get("network_mode");
        let text = self.fixed(&node)?;
        Ok(match text.split_once(':').unwrap_or((&text, "")) {
            ("" | "bridge" | "default", _) => Mode::Private,
            ("host", _) => Mode::Host,
            ("none", _) => bail!("{node} is `none`, and Bloud gives every container a network"),
            ("service" | "container", name) => Mode::Of(
                find(services, name)
                    .with_context(|| {
                        format!("{node} joins `{name}`, which is not part of this app")
                    })?
                    .at,
            ),
            _ => {
                self.notes()
                    .ignore(node, "the app's containers have one network, which is theirs alone");
                Mode::Private
            }
        })
    }
}
