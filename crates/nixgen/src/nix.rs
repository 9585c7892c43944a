//! `apps.nix`, the NixOS module that carries a system's units.
//!
//! `nixos/bloud-system` takes it only if every line has one of the forms that are written here.

use std::collections::{BTreeMap, BTreeSet};

use bloud_catalog::{
    AppName,
    metadata::Protocol,
    system::{App, System},
};

use crate::{AppFiles, HEADER};

pub(crate) fn module(system: &System, files: &BTreeMap<AppName, AppFiles>) -> String {
    let mut lines = vec![HEADER.to_owned(), "{".to_owned()];
    for app in system.apps.values() {
        let name = attribute(app.name.as_str());
        lines.push(format!("  bloud.apps.{name}.enable = true;"));
        lines.extend(app.port.map(|port| format!("  bloud.apps.{name}.port = {port};")));
        // Anyone can read the Nix store. Settings are there for an app's module, which an app from
        // an added catalog cannot have.
        let is_password =
            |key| app.metadata.options.get(key).is_some_and(|it| it.or_secret.is_some());
        for (key, value) in
            app.options.iter().filter(|(key, _)| !app.is_added && !is_password(*key))
        {
            let (key, value) = (attribute(key.as_str()), string(value));
            lines.push(format!("  bloud.apps.{name}.settings.{key} = {value};"));
        }
    }
    for app in system.apps.values() {
        let path = format!("bloud.generated.{}", attribute(app.name.as_str()));
        lines.push(String::new());
        lines.extend(facts(system, app).map(|(key, value)| format!("  {path}.{key} = {value};")));
        for (unit, text) in files.get(&app.name).into_iter().flat_map(|files| &files.units) {
            let text: Vec<_> = text.split_inclusive('\n').map(string).collect();
            lines.push(format!("  {path}.units.{} =", attribute(unit)));
            lines.push(format!("    {};", text.join("\n    + ")));
        }
    }
    lines.push("}\n".to_owned());
    lines.join("\n")
}

/// What the firewall, and an app's own module, have to know.
fn facts(system: &System, app: &App) -> impl Iterator<Item = (&'static str, String)> {
    let mut tcp = open_ports(app, Protocol::has_tcp);
    if app.metadata.provides.is_proxy() {
        tcp.extend(&system.origin_ports);
    }
    let networks = app.main().into_iter().flat_map(|main| &main.networks);
    let database = app.bindings.iter().find(|binding| binding.integration.as_str() == "database");
    let account = database.and_then(|binding| binding.account.as_ref());
    let facts = [
        ("origin", Some(string(&app.location.base().to_string()))),
        ("networks", list(networks.map(|attachment| string(&attachment.network)))),
        ("tcpPorts", list(tcp.iter().map(u16::to_string))),
        ("udpPorts", list(open_ports(app, Protocol::has_udp).iter().map(u16::to_string))),
        ("databaseUser", account.map(|account| string(&account.user))),
    ];
    facts.into_iter().filter_map(|(key, value)| Some((key, value?)))
}

/// The ports at which other machines reach an app while it runs.
fn open_ports(app: &App, carries: fn(Protocol) -> bool) -> BTreeSet<u16> {
    let declared = app.metadata.ports.iter().filter(|_| !app.stopped);
    let open = declared.filter(|(_, port)| (port.public || port.lan) && carries(port.protocol));
    let firsts = open.filter_map(|(key, port)| Some((*app.ports.get(key)?, port.range().len())));
    firsts.flat_map(|(first, count)| (first..=u16::MAX).take(count)).collect()
}

/// An empty list is the option's default, and is left out.
fn list(items: impl Iterator<Item = String>) -> Option<String> {
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then(|| format!("[ {} ]", items.join(" ")))
}

fn attribute(name: &str) -> String {
    const KEYWORDS: [&str; 10] =
        ["assert", "else", "if", "in", "inherit", "let", "or", "rec", "then", "with"];
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
        && !KEYWORDS.contains(&name);
    if is_identifier { name.to_owned() } else { string(name) }
}

/// The one place where text becomes Nix.
fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '$' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            '\r' => quoted.push_str("\\r"),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}
