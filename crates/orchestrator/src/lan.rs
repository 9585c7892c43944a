//! Apps that listen on the host's addresses in the home network, as a DNS server has to.
//!
//! Port 53 of every address is not to be had: systemd-resolved holds it on loopback, and Podman on
//! its bridges. The addresses are looked up at each start, since a router may hand out others.

use std::{collections::BTreeSet, fs, net::Ipv4Addr};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{AppName, Plan, Wanted};

use crate::{
    Action, Agent, Request,
    hooks::{Stamp, StampBook},
    network::{RESOLV_CONF, resolvers},
};

const DNS: u16 = 53;

/// Never none. A public address is left out, as a DNS server there would answer the whole Internet.
pub(crate) fn addresses() -> Result<Vec<Ipv4Addr>> {
    let mut all = bloud_mdns::addresses().context("cannot list the host's addresses")?;
    all.retain(|address| address.is_private() || address.is_documentation());
    ensure!(!all.is_empty(), "the host has no private IPv4 address on a network");
    Ok(all)
}

/// What tells a container the addresses.
pub(crate) fn env_file() -> Result<String> {
    let all: Vec<_> = addresses()?.iter().map(ToString::to_string).collect();
    Ok(format!("BLOUD_LAN_ADDRESSES={}\n", all.join(",")))
}

impl Agent {
    /// Restarts the apps that do not listen on all of the host's addresses.
    pub(crate) async fn restart_lan_listeners(&self) {
        let Ok(now) = addresses() else { return };
        let live = self.live.borrow().clone();
        let listeners = live.system().apps.values().filter(|app| app.metadata.listens_on_lan());
        for app in listeners.filter(|app| !app.stopped) {
            if StampBook::of(&app.name).get(Stamp::Lan).is_some_and(|then| lacks_any(&then, &now)) {
                let request = Request::new(Action::Restart, vec![app.name.clone()]);
                if let Err(error) = self.enqueue(&request).await {
                    tracing::warn!("cannot restart {} at the new address: {error}", app.name);
                }
            }
        }
    }
}

/// Whether an [`env_file`] lacks one of the addresses. One that the host has lost does no harm, so
/// a link that comes and goes costs one restart at most.
fn lacks_any(env_file: &str, addresses: &[Ipv4Addr]) -> bool {
    let listed: Vec<Ipv4Addr> =
        env_file.split(['=', ',', '\n']).filter_map(|word| word.parse().ok()).collect();
    addresses.iter().any(|address| !listed.contains(address))
}

/// Keeps the host from looking names up through one of its own apps, as far as a plan can.
pub(crate) fn check_resolver(plan: &mut Plan, current: &Wanted) {
    let Some(target) = plan.target() else { return };
    let (before, after) = (dns_servers(current), dns_servers(target));
    let arriving = after.iter().find(|app| !current.apps.contains_key(*app)).cloned();
    for app in after.difference(&before) {
        plan.notes.push(format!(
            "before your router hands out {app} for DNS, give this host a fixed address and a DNS \
             server of its own, or it cannot pull images while {app} is down"
        ));
    }
    for app in before.difference(&after) {
        plan.notes.push(format!("devices that use {app} for DNS can no longer look names up"));
    }

    let Some(app) = before.union(&after).next() else { return };
    let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
    if asks_only(&addresses().unwrap_or_default(), read) {
        let message = format!(
            "this host asks only itself for names, which makes it depend on {app}; name another \
             DNS server in its network settings"
        );
        match arriving {
            Some(app) => plan.block(app, message),
            // To refuse a start now would leave the whole house without names.
            None => plan.notes.push(message),
        }
    }
}

fn dns_servers(wanted: &Wanted) -> BTreeSet<AppName> {
    let running = wanted.apps.values().filter(|app| !app.stopped).map(|app| &app.metadata);
    let servers = running.filter(|app| app.lan_ports().any(|port| port == DNS));
    servers.map(|app| app.name.clone()).collect()
}

/// Whether every DNS server that the host uses is at one of its `own` addresses.
fn asks_only(own: &[Ipv4Addr], read: impl Fn(&str) -> String) -> bool {
    const STUB: &str = "127.0.0.53";
    let listed = |path| resolvers(&read(path));
    let mut servers = listed(RESOLV_CONF);
    if servers.iter().any(|server| server == STUB) {
        servers.retain(|server| server != STUB);
        servers.extend(listed("/run/systemd/resolve/resolv.conf"));
    }
    let is_own = |server: &String| server.parse().is_ok_and(|address| own.contains(&address));
    !servers.is_empty() && servers.iter().all(is_own)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_address_that_is_new_to_an_app_restarts_it() {
        let then = "BLOUD_LAN_ADDRESSES=192.168.1.9,192.168.1.20\n";
        for (now, expected) in [(&[9, 20][..], false), (&[20], false), (&[2, 9], true)] {
            let now: Vec<_> = now.iter().map(|last| Ipv4Addr::new(192, 168, 1, *last)).collect();
            assert_eq!(lacks_any(then, &now), expected, "{now:?}");
        }
    }

    #[test]
    fn a_host_depends_on_itself_only_if_it_has_no_other_server() {
        let (own, stub) = ("nameserver 192.168.1.9\n", "nameserver 127.0.0.53\n");
        for (file, behind_stub, expected) in [
            (own, "", true),
            ("# nameserver 9.9.9.9\nnameserver\t192.168.1.9 # router\n", "", true),
            ("nameserver 192.168.1.9\nnameserver fd00::1\n", "", false),
            (stub, own, true),
            (stub, "nameserver 192.168.1.1\n", false),
            ("nameserver 192.168.1.1\n", own, false),
            ("", "", false),
        ] {
            let read =
                |path: &str| if path.starts_with("/etc") { file } else { behind_stub }.to_owned();
            assert_eq!(asks_only(&[Ipv4Addr::new(192, 168, 1, 9)], read), expected, "{file}");
        }
    }
}
