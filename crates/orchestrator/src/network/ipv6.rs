//! Which containers get IPv6, and when.

use bloud_catalog::system::{App, Container};

use super::{Network, Routing, Running};

/// Whether a container keeps running, and reaches out through Podman's namespace.
pub(super) fn is_bridged(app: &App, container: &Container) -> bool {
    let is_relay = app.relay().is_some_and(|relay| relay.name == container.name);
    !container.networks.is_empty() && !container.declared.one_shot && !is_relay
}

/// Whether a container should have IPv6 on a host that has.
pub(super) fn wants(app: &App, container: &Container) -> bool {
    let spec = &container.declared;
    let is_off = spec
        .sysctls
        .iter()
        .any(|(name, value)| name.as_str().ends_with(".disable_ipv6") && value.as_str() != "0");
    is_bridged(app, container) && !is_off && !manages_network(app, container)
}

/// Whether a container, or one that shares its network, may set its own routes, as a VPN client
/// does. A new way out would lead past its tunnel.
pub(super) fn manages_network(app: &App, container: &Container) -> bool {
    let is_main = container.name == app.name.as_str();
    let guests = app.containers.iter().filter(|other| is_main && other.joins_main);
    let mut added = guests.chain([container]).flat_map(|one| &one.declared.add_capabilities);
    added.any(|capability| ["NET_ADMIN", "ALL"].contains(&capability.as_str()))
}

/// Finishes the network of a container that has just become healthy: keeps it isolated, and gives
/// it IPv6 if the host has that.
///
/// A server that listens at its own name would choose the IPv6 address if it had one from the
/// start, and its published port would lead nowhere. A failure does not fail the start.
pub(crate) async fn finish_network(network: &dyn Network, app: &App, container: &Container) {
    if !container.networks.is_empty()
        && let Err(error) = network.keep_isolated().await
    {
        tracing::warn!("{error:#}");
    }
    if !wants(app, container) || !Routing::of_host().is_ok_and(|host| host.has_ipv6()) {
        return;
    }
    let connect = async {
        let running = network.inspect(&[&container.name]).await?;
        match running.iter().find(|Running { has_ipv6, .. }| !has_ipv6) {
            Some(running) => network.connect_ipv6(&app.name, running).await,
            None => Ok(()),
        }
    };
    if let Err(error) = connect.await {
        tracing::warn!("{} has no IPv6: {error:#}", container.name);
    }
}
