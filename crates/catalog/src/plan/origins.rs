//! Gives a port to each app that needs an origin of its own and cannot have a subdomain.
//!
//! The proxy has to restart to listen on another port, which would cut off every app's visitors.
//! So it is given ports by the block, before they are needed.

use std::collections::BTreeSet;

use super::{
    Socket,
    draft::Draft,
    ports::{Holders, SEARCH},
};
use crate::{AppName, metadata::Protocol, system::OriginReason};

const FIRST_PORT: u16 = 18001;
const BLOCK: usize = 16;

impl Draft<'_> {
    pub(super) fn isolate(&mut self, apps: &[AppName], isolated: bool) {
        for name in self.installed(apps) {
            let Some(app) = self.target.apps.get_mut(&name) else { continue };
            app.isolated = isolated;
            let has_page = app.metadata.has_page();
            match OriginReason::of(&self.target.host, app) {
                None if !has_page => self.block(&name, format!("{name} has no page to isolate")),
                None if isolated => {
                    self.block(&name, format!("{name} provides sign-in, and cannot be isolated"));
                }
                Some(reason) if !isolated => {
                    self.note(format!("{name} keeps its own address, as {}", reason.because()));
                }
                _ => {}
            }
        }
    }

    pub(super) fn assign_origins(&mut self, holders: &Holders) {
        let (planner, target) = (self.planner, &mut self.target);
        if target.host.address.subdomains {
            return;
        }
        let public = !target.host.listen.ip().is_loopback();
        let is_free = |port: &u16| {
            let socket = Socket { port: *port, protocol: Protocol::Tcp, public, lan: false };
            !holders.contains_key(&(*port, "tcp")) && (planner.probe)(socket).is_ok()
        };
        let mut candidates = FIRST_PORT..=u16::MAX;
        let mut open_block = |open: &mut BTreeSet<u16>| {
            let search = candidates.by_ref().take(SEARCH + open.len());
            let block: Vec<_> = search.filter(is_free).take(BLOCK).collect();
            open.extend(&block);
            block
        };
        let has_proxy = target.apps.values().any(|app| app.metadata.provides.is_proxy());
        if has_proxy && target.origin_ports.is_empty() {
            open_block(&mut target.origin_ports);
        }

        let taken: BTreeSet<_> = target.origin_owners.values().copied().collect();
        let mut spare = &target.origin_ports - &taken;
        let mut unplaced = Vec::new();
        for (name, app) in &mut target.apps {
            app.origin_port = target.origin_owners.get(name).copied();
            if OriginReason::of(&target.host, app).is_none() {
                continue;
            }
            // All ports are closed while the host uses subdomains.
            let is_open = |port| target.origin_ports.contains(port) || is_free(port);
            if let Some(port) = app.origin_port.as_ref().filter(|port| is_open(port)) {
                target.origin_ports.insert(*port);
                continue;
            }
            while spare.is_empty() {
                let block = open_block(&mut target.origin_ports);
                spare.extend(block.iter().filter(|port| !taken.contains(port)));
                if block.is_empty() {
                    break;
                }
            }
            app.origin_port = spare.pop_first();
            match app.origin_port {
                Some(port) => drop(target.origin_owners.insert(name.clone(), port)),
                None => unplaced.push(name.clone()),
            }
        }
        for app in unplaced {
            self.block(
                &app,
                format!("{app} finds no free port for its address from {FIRST_PORT} on"),
            );
        }
    }
}
