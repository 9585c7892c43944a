//! The running containers' network, held against the host's.

use std::time::Duration;

use anyhow::Result;
use bloud_catalog::system::{App, Container, System};
use futures_util::future::join_all;
use tokio::time::timeout;

use super::{HostNetwork, Routing, Running, ipv6};
use crate::{State, runtime::Runtime};

/// The name by which Podman lets a container reach the host.
pub(crate) const HOST_NAME: &str = "host.containers.internal";

const LOOKUP: Duration = Duration::from_secs(5);

pub(crate) struct Survey<'a> {
    runtime: &'a dyn Runtime,
    system: &'a System,
    members: Vec<Member<'a>>,
}

/// A running container that has a network of its own, or the host's.
struct Member<'a> {
    app: &'a App,
    container: &'a Container,
    running: Running,
}

impl Member<'_> {
    fn is_bridged(&self) -> bool {
        ipv6::is_bridged(self.app, self.container)
    }

    fn is_on_host(&self) -> bool {
        self.container.networks.is_empty()
    }

    fn uses_hosts_resolvers(&self) -> bool {
        self.container.declared.dns.is_empty() && !ipv6::manages_network(self.app, self.container)
    }

    fn lacks_ipv6(&self, host: &Routing) -> bool {
        host.has_ipv6() && !self.running.has_ipv6 && ipv6::wants(self.app, self.container)
    }
}

impl<'a> Survey<'a> {
    pub(crate) async fn take(runtime: &'a dyn Runtime, system: &'a System) -> Result<Self> {
        let apps = system.apps.values().filter(|app| !app.stopped);
        let all = apps.flat_map(|app| app.containers.iter().map(move |container| (app, container)));
        let all: Vec<_> = all.filter(|(_, container)| !container.joins_main).collect();
        let names: Vec<_> = all.iter().map(|(_, container)| container.name.as_str()).collect();
        let members = runtime.network().inspect(&names).await?.into_iter().filter_map(|running| {
            let (app, container) = *all.iter().find(|(_, it)| it.name == running.name)?;
            Some(Member { app, container, running })
        });
        Ok(Self { runtime, system, members: members.collect() })
    }

    /// Brings the containers' routes and resolvers up to date. `resolvers` are those that the host
    /// had when that was last done, if it has been.
    pub(super) async fn mend(
        &self,
        host: &HostNetwork,
        resolvers: Option<&[String]>,
    ) -> Result<()> {
        let network = self.runtime.network();
        let on_host = self.members.iter().filter(|it| it.is_on_host() && it.uses_hosts_resolvers());
        let on_host: Vec<_> = on_host.map(|member| &member.running).collect();
        if !host.resolvers().is_empty() {
            network.copy_resolvers(&on_host).await?;
        }
        let bridged = self.members.iter().filter(|member| !member.is_on_host());
        let is_named = |member: &&Member<'_>| {
            !member.container.declared.hosts.keys().any(|name| name.as_str() == HOST_NAME)
        };
        let named: Vec<_> = bridged.clone().filter(is_named).map(|it| &it.running).collect();
        let Some(any) = bridged.map(|member| &member.running).next() else { return Ok(()) };
        network.keep_isolated().await?;
        network.update_uplink(any, &named, host, resolvers).await
    }

    /// Gives IPv6 to those that lack it, and says whether any has to wait until its app is up.
    pub(super) async fn spread_ipv6(&mut self, host: &Routing) -> Result<bool> {
        let mut is_waiting = false;
        for member in self.members.iter_mut().filter(|member| member.lacks_ipv6(host)) {
            if self.runtime.state(&member.app.name).await? == State::Starting {
                is_waiting = true;
            } else {
                self.runtime.network().connect_ipv6(&member.app.name, &member.running).await?;
                member.running.has_ipv6 = true;
            }
        }
        Ok(is_waiting)
    }

    /// What the host can do and apps cannot, each as a sentence.
    pub(crate) async fn faults(&self, host: &Routing) -> Result<Vec<String>> {
        let mut faults = Vec::new();
        let mut without_ipv6 = Vec::new();
        for member in self.members.iter().filter(|member| member.lacks_ipv6(host)) {
            if self.runtime.state(&member.app.name).await? == State::Running {
                without_ipv6.push(member.container.name.as_str());
            }
        }
        if !without_ipv6.is_empty() {
            faults.push(format!("the host has IPv6, and {} has not", without_ipv6.join(", ")));
        }

        let bridged = || self.members.iter().filter(|member| member.is_bridged());
        if let Some(any) = bridged().next() {
            let uplink = self.runtime.network().uplink_routing(&any.running)?;
            // The namespace need have no IPv6 while no container has.
            let needs_ipv6 = bridged().any(|member| member.running.has_ipv6);
            if uplink.lacks_ipv4_of(host) || (needs_ipv6 && uplink.lacks_ipv6_of(host)) {
                faults.push("the host has a route out that apps lack".to_owned());
            }
        }

        // Bridged containers all ask one server, so one of them speaks for the rest.
        let proxy = self.members.iter().find(|member| member.app.metadata.provides.is_proxy());
        let askers =
            bridged().find(|member| member.uses_hosts_resolvers()).into_iter().chain(proxy);
        if let Some(name) = self.known_name().await {
            let asked = askers.map(|member| self.ask(member, &name));
            faults.extend(join_all(asked).await.into_iter().flatten());
        }
        Ok(faults)
    }

    /// A registry's name that the host resolves. The host asks for those anyway.
    async fn known_name(&self) -> Option<String> {
        let names = super::registries(self.system.apps.values().map(|app| &*app.metadata));
        // Neither an address nor `localhost` is looked up in DNS.
        let is_name = |name: &String| name.contains('.') && name.contains(char::is_alphabetic);
        for name in names.into_iter().filter(is_name) {
            let found = timeout(LOOKUP, self.runtime.look_up(&name)).await.unwrap_or_default();
            if !found.is_empty() {
                return Some(name);
            }
        }
        None
    }

    async fn ask(&self, member: &Member<'_>, name: &str) -> Option<String> {
        let container = &member.container.name;
        match self.runtime.network().resolves(&member.running, name).await {
            Ok(true) => None,
            Ok(false) => Some(format!("the host finds {name} in DNS, and {container} does not")),
            Err(error) => Some(format!("cannot ask DNS from inside {container}: {error:#}")),
        }
    }
}
