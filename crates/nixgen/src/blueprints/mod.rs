//! Authentik's blueprints: one for each app that people open, and one for Bloud itself.
//!
//! Authentik applies them in no set order, and each in one transaction. So none counts on another,
//! or on one of Authentik's own: each repeats what it shares with the rest. What Bloud itself needs
//! has an underscore in its name, which no app's name has.

mod app;
mod document;
mod host;
mod providers;

use std::collections::BTreeMap;

use bloud_catalog::{
    AppName,
    system::{App, SecretName, System},
};

const HOST_FILE: &str = "_bloud.yaml";

/// Gives the value of a secret.
type Secrets<'a> = &'a dyn Fn(&SecretName) -> String;

/// The blueprints by file name. `provider` is Authentik.
pub(crate) fn render(system: &System, provider: &App, secret: Secrets) -> BTreeMap<String, String> {
    let is_opened = |app: &&App| !app.metadata.is_system && app.port.is_some();
    let apps: Vec<_> =
        system.apps.values().filter(is_opened).filter(|app| app.name != provider.name).collect();

    let own = host::blueprint(&system.host, provider, &apps, secret);
    let files = apps
        .iter()
        .map(|app| (format!("{}.yaml", app.name), app::blueprint(app, secret).into_text()));
    files.chain([(HOST_FILE.to_owned(), own.into_text())]).collect()
}

/// What to write over the blueprint of an app that has left, since deleting the file would delete
/// nothing in Authentik. `None` if no app's blueprint has such a name.
pub fn blueprint_removal(file_name: &str) -> Option<String> {
    let name: AppName = file_name.strip_suffix(".yaml")?.parse().ok()?;
    Some(app::removal(name.as_str()).into_text())
}
