//! Checks of an app's identity, integrations, options, ports and web settings.

use std::collections::{BTreeMap, BTreeSet};

use super::{Finding, at};
use crate::metadata::{
    Contract, HeaderName, HeaderValue, Integration, Metadata, Network, SCHEMA_VERSION, SsoStrategy,
};
use crate::text::{Key, Quoted};

pub(super) fn check(app: &Metadata, folder: &str, found: &mut Vec<Finding>) {
    identity(app, folder, found);
    integrations(app, found);
    options(app, found);
    ports(app, found);
    health(app, found);
    sign_in(app, found);
    web(app, found);
}

fn identity(app: &Metadata, folder: &str, found: &mut Vec<Finding>) {
    let name = &app.name;
    if name.as_str() != folder {
        let message = format!("the name `{name}` differs from the folder's, {}", Quoted(folder));
        let finding = Finding::error("name-mismatch", at!["name"], message);
        let advice = format!("rename the folder to `{name}`, or change `name`");
        found.push(finding.suggest(advice).assuming(&["name"]));
    }
    if name.as_str() == "bloud" {
        let message = "the name `bloud` is the one by which sign-in providers know Bloud itself";
        found.push(Finding::error("conflict", at!["name"], message).suggest("choose another"));
    }
    if *name == crate::AppName::relay() {
        let message = format!("the name `{name}` is the one at which apps reach sign-in");
        found.push(Finding::error("conflict", at!["name"], message).suggest("choose another"));
    }
    if app.schema_version != SCHEMA_VERSION {
        let message = format!("this Bloud does not read schema version {}", app.schema_version);
        let finding = Finding::error("schema-version", at!["schemaVersion"], message);
        found.push(finding.suggest(format!("use version {SCHEMA_VERSION}, or update Bloud")));
    }
    if app.description.trim().is_empty() {
        let finding = Finding::error("invalid-value", at!["description"], "`description` is empty");
        found.push(finding.suggest("say what the app does in a sentence"));
    }
}

fn integrations(app: &Metadata, found: &mut Vec<Finding>) {
    for (key, integration) in &app.integrations {
        if integration.compatible.is_empty() && integration.contract.is_none() {
            let message = format!("nothing can fill the integration `{key}`");
            let finding = Finding::error("no-provider", at!["integrations", key], message);
            let advice = "list apps under `compatible`, or name a `contract`";
            found.push(finding.suggest(advice).assuming(&["integrations"]));
        }
        account(key, integration, found);
        let defaults = integration.compatible.iter().enumerate().filter(|(_, app)| app.default);
        if let Some((index, _)) = defaults.clone().nth(1) {
            let path = at!["integrations", key, "compatible", index, "default"];
            let message = format!("the integration `{key}` has more than one default");
            found.push(Finding::error("several-defaults", path, message).suggest("keep one"));
        }
    }
    if let Some(key) = app.provides.api_key.as_ref().filter(|key| !app.secrets.contains_key(*key)) {
        let message = format!("`provides.apiKey` names `{key}`, which is no secret of this app");
        let finding = Finding::error("unknown-reference", at!["provides", "apiKey"], message);
        found.push(finding.suggest("declare it under `secrets`").assuming(&["secrets"]));
    }
}

/// What an integration asks of its account has to suit the contract.
fn account(key: &Key, integration: &Integration, found: &mut Vec<Finding>) {
    for (setting, is_given, contract, name) in [
        ("extensions", !integration.extensions.is_empty(), Contract::Postgres, "postgres"),
        ("databases", integration.databases.is_some(), Contract::Redis, "redis"),
    ] {
        if is_given && integration.contract != Some(contract) {
            let message = format!("`{setting}` is only for the contract `{name}`");
            let finding = Finding::error("conflict", at!["integrations", key, setting], message);
            let advice = format!("add `contract: {name}`, or remove it");
            found.push(finding.suggest(advice).assuming(&["integrations"]));
        }
    }
    // Only then does an extension that the server lacks fail this app's install, and no other's.
    if !integration.extensions.is_empty() && !integration.required {
        let message = "`extensions` is only for a required integration";
        let finding = Finding::error("conflict", at!["integrations", key, "extensions"], message);
        found.push(finding.suggest("add `required: true`").assuming(&["integrations"]));
    }
    let most = Integration::MAX_DATABASES;
    if let Some(count) = integration.databases.filter(|count| !(1..=most).contains(count)) {
        let path = at!["integrations", key, "databases"];
        let finding = Finding::error("invalid-value", path, format!("`databases` is {count}"));
        found.push(finding.suggest(format!("give a number from 1 to {most}")));
    }
}

fn options(app: &Metadata, found: &mut Vec<Finding>) {
    for (key, option) in &app.options {
        if let Some(secret) =
            option.or_secret.as_ref().filter(|key| !app.secrets.contains_key(*key))
        {
            let message = format!("`secrets.{secret}` is not declared");
            let finding =
                Finding::error("unknown-reference", at!["options", key, "orSecret"], message);
            found.push(finding.suggest("declare it under `secrets`").assuming(&["secrets"]));
        }
        if let Err(cause) = option.accept(&option.default) {
            let message = format!("the default of `{key}` does not fit the option: {cause}");
            let finding = Finding::error("invalid-value", at!["options", key, "default"], message);
            found.push(finding.suggest("change the default, or the option's `type` or `choices`"));
        }
    }
}

fn ports(app: &Metadata, found: &mut Vec<Finding>) {
    let mut taken: BTreeSet<_> = app.port.map(|port| (port.get(), "tcp")).into_iter().collect();
    for (key, extra) in &app.ports {
        let protocols = extra.protocol.names();
        let is_taken = |port: &u16| !protocols.iter().all(|name| taken.insert((*port, name)));
        if let Some(port) = extra.range().find(is_taken) {
            let message = format!("the app asks for port {port} twice");
            let finding = Finding::error("duplicate-port", at!["ports", key, "port"], message);
            found.push(finding.suggest("give each port a number of its own"));
        }
        if extra
            .container_port
            .max(Some(extra.port))
            .is_some_and(|port| port.checked_add(extra.span()).is_none())
        {
            let finding = Finding::error(
                "invalid-value",
                at!["ports", key, "count"],
                "the range goes past port 65535",
            );
            found.push(finding.suggest("lower `count`"));
        }
        let has_ports =
            |name| app.containers.get(name).is_some_and(|one| one.network != Network::Main);
        if let Some(name) = extra.container.as_ref().filter(|name| !has_ports(*name)) {
            let message = format!("`{name}` is not a container with ports of its own");
            let finding =
                Finding::error("unknown-reference", at!["ports", key, "container"], message);
            let advice = "name an entry of `containers` that is not on the main one's network";
            found.push(finding.suggest(advice).assuming(&["containers"]));
        }
        if extra.lan && (extra.public || !app.uses_host_network()) {
            let message = "a port with `lan` is one that the app opens on the host's network";
            let finding = Finding::error("conflict", at!["ports", key, "lan"], message);
            let advice = "add `network: host`, and leave `public` out";
            found.push(finding.suggest(advice).assuming(&["network", "containers"]));
        }
        if extra.mirror && extra.container_port.is_some() {
            let message = "a mirrored port has the host's number in the container";
            let finding = Finding::error("conflict", at!["ports", key, "containerPort"], message);
            found.push(finding.suggest("remove `containerPort` or `mirror`"));
        }
    }
    if app.uses_host_network()
        && app.port.is_some()
        && app.container_port.is_some_and(|inner| Some(inner) != app.port)
    {
        let message = "on the host's network, ports cannot be mapped";
        let finding = Finding::error("conflict", at!["containerPort"], message);
        found.push(finding.suggest("set `port` to the one that the app listens on"));
    }
}

fn health(app: &Metadata, found: &mut Vec<Finding>) {
    let Some(check) = &app.health_check else { return };
    for (key, seconds) in [("interval", check.interval), ("timeout", check.timeout)] {
        if !(1..=3600).contains(&seconds) {
            let message = format!("`healthCheck.{key}` is {seconds} seconds");
            let finding = Finding::error("invalid-value", at!["healthCheck", key], message);
            found.push(finding.suggest("give a number from 1 to 3600"));
        }
    }
    if check.uptime > 60 {
        let message = format!("`healthCheck.uptime` is {} seconds", check.uptime);
        let finding = Finding::error("invalid-value", at!["healthCheck", "uptime"], message);
        found.push(finding.suggest("give a number from 0 to 60"));
    }
    let by_http = [("path", check.path.is_some()), ("answers", check.answers)];
    for (key, _) in by_http.into_iter().filter(|(_, is_set)| *is_set) {
        if app.routing.https {
            let message = format!("`healthCheck.{key}` asks by HTTP, and the app speaks HTTPS");
            let finding = Finding::error("conflict", at!["healthCheck", key], message);
            found.push(finding.suggest("check with `healthCheck.command`"));
        }
        if app.port.is_none() && !app.provides.is_proxy() {
            let message = format!("`healthCheck.{key}` needs a port to ask");
            let finding = Finding::error("missing-key", at!["healthCheck", key], message);
            let advice = "add `port`, or check with `healthCheck.command`";
            found.push(finding.suggest(advice).assuming(&["port", "provides"]));
        }
    }
}

fn sign_in(app: &Metadata, found: &mut Vec<Finding>) {
    if app.provides.is_sign_in()
        && (app.provides.api_key.is_none() || app.provides.issuer_path.is_none())
    {
        let message = "a sign-in provider needs `provides.apiKey` and `provides.issuerPath`";
        found.push(
            Finding::error("missing-key", at!["provides"], message)
                .suggest("add them")
                .assuming(&["provides"]),
        );
    }
    let Some(sso) = &app.sso else { return };
    if sso.strategy == SsoStrategy::NativeOidc && sso.callback_path.is_none() {
        let message = "`native-oidc` needs `sso.callbackPath`";
        let finding = Finding::error("missing-key", at!["sso", "strategy"], message);
        let advice = "add the path at which the app takes the sign-in redirect";
        found.push(finding.suggest(advice).assuming(&["sso"]));
    }
    if sso.login_page.is_some() != sso.login_path.is_some() {
        let message = "`sso.loginPage` and `sso.loginPath` only work together";
        found.push(
            Finding::error("missing-key", at!["sso"], message)
                .suggest("add the other")
                .assuming(&["sso"]),
        );
    }
    if let Some(index) = sso.api_paths.iter().position(|path| path.as_str() == "/") {
        let finding = Finding::error(
            "invalid-value",
            at!["sso", "apiPaths", index],
            "this would open the whole app",
        );
        found.push(finding.suggest("name the API's own path, or use `strategy: none`"));
    }
    if sso.strategy != SsoStrategy::ForwardAuth && !sso.api_paths.is_empty() {
        let message = "`sso.apiPaths` has no effect: only forward-auth stops requests";
        found.push(
            Finding::warning("conflict", at!["sso", "apiPaths"], message).suggest("remove it"),
        );
    }
}

fn web(app: &Metadata, found: &mut Vec<Finding>) {
    let routes = app.routing.absolute_paths.iter().enumerate();
    let routes =
        routes.map(|(index, route)| (at!["routing", "absolutePaths", index], &route.headers));
    for (path, all) in routes.chain([(at!["routing"], &app.routing.headers)]) {
        headers(all, &path, found);
    }
}

fn headers(all: &BTreeMap<HeaderName, HeaderValue>, path: &[String], found: &mut Vec<Finding>) {
    let mut seen = BTreeSet::new();
    for name in all.keys().filter(|name| !seen.insert(name.as_str().to_ascii_lowercase())) {
        let message = format!("the header `{name}` is given twice, in different letter case");
        let finding = Finding::error("duplicate-key", at![..path, "headers", name], message);
        found.push(finding.suggest("keep one"));
    }
}
