//! Checks of an app's containers.

use std::collections::BTreeSet;

use super::{Finding, at, hint};
use crate::{
    AppName, graph,
    metadata::{Container, ContainerPath, Metadata, Network, Source},
};

pub(super) fn check(app: &Metadata, has_module: bool, found: &mut Vec<Finding>) {
    form(app, has_module, found);
    start_order(app, found);
    reserved(app, found);
    existing_data(app, found);
    for (path, container) in located(app) {
        one(&container, &path, found);
    }
}

/// Each container with the path at which the file declares it.
pub(super) fn located(app: &Metadata) -> Vec<(Vec<String>, Container)> {
    let short = app.image.as_ref().and(app.main_container()).map(|main| (Vec::new(), main));
    let long = app.containers.iter().map(|(key, one)| (at!["containers", key], one.clone()));
    short.into_iter().chain(long).collect()
}

/// The short form and the long form must agree on which container is the main one.
fn form(app: &Metadata, has_module: bool, found: &mut Vec<Finding>) {
    const BOTH: &[&str] = &["image", "containers"];
    if app.image.is_none() && app.containers.is_empty() {
        if !has_module {
            let finding = Finding::error("missing-key", at![], "the app has no `image`");
            let advice = "add `image`, `containers` or a module.nix";
            found.push(finding.suggest(advice).assuming(BOTH));
        }
        return;
    }
    let marked = app.containers.iter().filter(|(_, container)| container.main);
    if let Some((key, _)) = marked.clone().nth(usize::from(app.image.is_none())) {
        let message = "the app has more than one main container";
        let finding = Finding::error("conflict", at!["containers", key, "main"], message);
        found.push(finding.suggest("keep either the top-level `image` or one `main: true`"));
    }
    if app.image.is_some() {
        return;
    }
    if app.main_key().is_none() {
        let finding =
            Finding::error("missing-key", at!["containers"], "no container is the main one");
        let advice = "add `main: true` to the one that serves the app";
        found.push(finding.suggest(advice).assuming(BOTH));
    }
    let short_form = [
        ("command", !app.command.is_empty()),
        ("environment", !app.environment.is_empty()),
        ("volumes", !app.volumes.is_empty()),
        ("dataDir", app.data_dir.is_on()),
        ("devices", !app.devices.is_empty()),
        ("network", app.network.is_some()),
        ("user", app.user.is_some()),
        ("userns", app.userns.is_some()),
    ];
    for (key, _) in short_form.into_iter().filter(|(_, is_given)| *is_given) {
        let message = format!("`{key}` belongs to the top-level `image`, and there is none");
        let finding = Finding::error("conflict", at![key], message);
        found.push(finding.suggest("move it into one of `containers`").assuming(BOTH));
    }
}

fn reserved(app: &Metadata, found: &mut Vec<Finding>) {
    let relay = AppName::relay();
    if app.containers.contains_key(&relay) {
        let message = format!("`{relay}` is the name of the container that Bloud adds for sign-in");
        found.push(
            Finding::error("conflict", at!["containers", relay], message).suggest("rename it"),
        );
    }
    if let Some(key) =
        app.main_key().filter(|_| app.main_container().is_some_and(|main| main.one_shot))
    {
        let message = "the main container has to go on running";
        let finding = Finding::error("conflict", at!["containers", key, "oneShot"], message);
        found.push(finding.suggest("make another container the main one"));
    }
    if app.main_container().is_some_and(|main| main.network == Network::Main) {
        let path = app.main_key().map_or(at!["network"], |key| at!["containers", key, "network"]);
        let finding =
            Finding::error("conflict", path, "the main container cannot join its own network");
        found.push(finding.suggest("use `private` or `host`"));
    }
}

/// An entry that applies to nothing would leave the app with an empty folder, and no word of it.
fn existing_data(app: &Metadata, found: &mut Vec<Finding>) {
    let mut used = BTreeSet::new();
    for (_, container) in located(app).iter().filter(|_| !app.existing_data.is_empty()) {
        used.extend(container.data_dir.is_on().then(|| Source::Own(String::new())));
        let sources = container.volumes.iter().flat_map(|volume| volume.source.ancestors());
        used.extend(sources.map(|(source, _)| source));
    }
    for source in app.existing_data.keys().filter(|source| !used.contains(source)) {
        let message = format!("no volume's source is `{source}` or below it");
        let finding = Finding::error("unknown-reference", at!["existingData"], message);
        let advice = "name what stands before the first colon of a volume";
        found.push(finding.suggest(advice).assuming(&["containers", "volumes"]));
    }
}

fn start_order(app: &Metadata, found: &mut Vec<Finding>) {
    let names = || app.containers.keys().map(AppName::as_str);
    let mut edges = Vec::new();
    for (key, container) in &app.containers {
        let joined =
            app.main_key().filter(|main| container.network == Network::Main && *main != key);
        edges.extend(joined.map(|main| (key, main)));
        for (index, other) in container.depends_on.iter().enumerate() {
            if app.containers.contains_key(other) {
                edges.push((key, other));
                continue;
            }
            let path = at!["containers", key, "dependsOn", index];
            let message = format!("`{other}` is not a container that can start before `{key}`");
            let advice = hint(found, other.as_str(), names())
                .unwrap_or_else(|| "name an entry of `containers`".to_owned());
            let finding = Finding::error("unknown-reference", path, message);
            found.push(finding.suggest(advice).assuming(&["containers"]));
        }
    }
    for cycle in graph::cycles(edges) {
        let message = format!("these containers wait for each other: {cycle}");
        let finding = Finding::error("cycle", at!["containers"], message);
        found.push(finding.suggest("remove one `dependsOn`"));
    }
}

fn one(container: &Container, path: &[String], found: &mut Vec<Finding>) {
    if let Some(check) = &container.health_check {
        let at = |key: &str| at![..path, "healthCheck", key];
        if check.command.is_empty() || container.one_shot {
            let message = "a health check needs a command, and a container that goes on running";
            found.push(Finding::error("conflict", at("command"), message).suggest("remove it"));
        }
        if !(1..=3600).contains(&check.timeout) {
            let message = format!("`healthCheck.timeout` is {} seconds", check.timeout);
            let finding = Finding::error("invalid-value", at("timeout"), message);
            found.push(finding.suggest("give a number from 1 to 3600"));
        }
    }
    if container.image.is_floating() {
        let message = format!("the image `{}` has a floating tag", container.image);
        let finding = Finding::warning("floating-tag", at![..path, "image"], message);
        found.push(finding.suggest("pin a release, so that every host runs what was tested"));
    }
    let data =
        container.data_dir.value().map_or("/data", ContainerPath::as_str).trim_end_matches('/');
    let mut targets: BTreeSet<_> = container.data_dir.is_on().then_some(data).into_iter().collect();
    for (index, volume) in container.volumes.iter().enumerate() {
        if !targets.insert(volume.target.as_str().trim_end_matches('/')) {
            let message = format!("two folders are mounted at `{}`", volume.target);
            let finding = Finding::error("conflict", at![..path, "volumes", index], message);
            found.push(finding.suggest("give each volume, and `dataDir`, a path of its own"));
        }
    }
}
