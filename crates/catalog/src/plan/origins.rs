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
        let mut candidates = FIRST_PORT..=u16::MAX;
        let mut open_block = |open: &mut BTreeSet<u16>| {
            let is_free = |port: &u16| {
                let socket = Socket { port: *port, protocol: Protocol::Tcp, public, lan: false };
                !holders.contains_key(&(*port, "tcp")) && (planner.probe)(socket).is_ok()
            };
            let search = candidates.by_ref().take(SEARCH + open.len());
            let block: Vec<_> = search.filter(is_free).take(BLOCK).collect();
            open.extend(&block);
            block
        };
        let has_proxy = target.apps.values().any(|app| app.metadata.provides.is_proxy());
        if has_proxy && target.origin_ports.is_empty() {
            open_block(&mut target.origin_ports);
        }

        // Browsers hold an app's data and workers under its origin, so no other app gets that one
        // for as long as the app or its data is here. Those that have their port now come first.
        let mut apps: Vec<_> = target.apps.values_mut().collect();
        apps.sort_by_key(|app| {
            let current = planner.current.apps.get(&app.metadata.name);
            current.is_none_or(|current| current.origin_port != app.origin_port)
        });
        let mut taken = BTreeSet::new();
        for app in &mut apps {
            app.origin_port = app.origin_port.filter(|port| taken.insert(*port));
        }
        taken.extend(planner.records.values().filter_map(|record| record.origin_port));

        let mut spare = &target.origin_ports - &taken;
        let mut unplaced = Vec::new();
        for app in apps.into_iter().filter(|app| OriginReason::of(&target.host, app).is_some()) {
            if app.origin_port.is_some_and(|port| target.origin_ports.contains(&port)) {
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
            unplaced.extend(app.origin_port.is_none().then(|| app.metadata.name.clone()));
        }
        for app in unplaced {
            self.block(
                &app,
                format!("{app} finds no free port for its address from {FIRST_PORT} on"),
            );
        }
    }
}
