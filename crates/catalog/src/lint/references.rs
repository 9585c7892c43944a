//! Checks that every `{{reference}}` has a value, and that no secret lands where others can read it.

use std::collections::BTreeMap;

use super::{Finding, at, configure, containers, hint};
use crate::{
    metadata::{
        Metadata, SsoStrategy, Template,
        template::{Field, Reference, SsoField},
    },
    text::Key,
};

/// One reference, and where it stands.
struct Use {
    path: Vec<String>,
    reference: Reference,
    /// Only env files are private. Commands show in `ps`, and browser state goes to every visitor.
    is_private: bool,
}

fn uses(app: &Metadata) -> Vec<Use> {
    let mut uses = Vec::new();
    let mut add =
        |path: Vec<String>, template: &Template, is_private: &dyn Fn(&Reference) -> bool| {
            let place = |reference: &Reference| Use {
                path: path.clone(),
                reference: reference.clone(),
                is_private: is_private(reference),
            };
            uses.extend(template.references().map(place));
        };
    for (path, container) in containers::located(app) {
        for (name, value) in &container.environment {
            add(at![..path, "environment", name], value, &|_| true);
        }
        let health = container.health_check.map(|check| check.command);
        for (path, words) in [
            (at![..path, "command"], container.command),
            (at![..path, "entrypoint"], container.entrypoint.unwrap_or_default()),
            (at![..path, "healthCheck", "command"], health.unwrap_or_default()),
        ] {
            for (index, word) in words.iter().enumerate() {
                let may_show = |reference: &Reference| {
                    own_secret(app, reference)
                        .and_then(|key| app.secrets.get(key))
                        .is_some_and(|secret| secret.in_commands)
                };
                add(at![..path, index], word, &may_show);
            }
        }
    }
    for (path, file) in &app.files {
        add(at!["files", path, "text"], &file.text, &|_| true);
    }
    for (index, entry) in app.bootstrap.indexed_db.iter().flat_map(|db| &db.entries).enumerate() {
        add(at!["bootstrap", "indexedDB", "entries", index, "value"], &entry.value, &|_| false);
    }
    for (key, value) in app.bootstrap.sign_in.iter().flat_map(|request| &request.body) {
        add(at!["bootstrap", "signIn", "body", key], value, &|_| false);
    }
    for slot in configure::slots(app) {
        add(slot.path, slot.template, &|_| slot.is_private);
    }
    uses
}

/// The entry of `secrets` that a reference stands for, or may.
fn own_secret<'a>(app: &'a Metadata, reference: &'a Reference) -> Option<&'a Key> {
    match reference {
        Reference::Secret(key) => Some(key),
        Reference::Option(key) => app.options.get(key)?.or_secret.as_ref(),
        _ => None,
    }
}

pub(super) fn check_own(app: &Metadata, found: &mut Vec<Finding>) {
    let needs = app.needs();
    for Use { path, reference, is_private } in uses(app) {
        let missing = match &reference {
            Reference::Option(key) => undeclared(key, &app.options, &["options"], &path, found),
            Reference::Secret(key) => undeclared(key, &app.secrets, &["secrets"], &path, found),
            Reference::Port(key) => undeclared(key, &app.ports, &["ports"], &path, found),
            Reference::Integration(key, _) => {
                undeclared(key, &needs, &["integrations", "database"], &path, found)
            }
            Reference::Sso(field) => other_strategy(app, *field, &path),
            Reference::EmbedUrl
            | Reference::EmbedPath
            | Reference::EmbedScheme
            | Reference::EmbedHost
            | Reference::EmbedPort
            | Reference::EmbedAuthority
            | Reference::HostUrl
            | Reference::HostListen => None,
        };
        found.extend(missing);
        let is_secret = own_secret(app, &reference).is_some()
            || matches!(
                reference,
                Reference::Integration(_, Field::Password | Field::ApiKey)
                    | Reference::Sso(SsoField::ClientSecret | SsoField::BindPassword)
            );
        if is_secret && !is_private {
            found.push(exposed(path));
        }
    }
}

/// Checks references to bindings against each app that could fill them.
pub(super) fn check_providers(
    app: &Metadata,
    providers: &BTreeMap<Key, Vec<&Metadata>>,
    found: &mut Vec<Finding>,
) {
    for Use { path, reference, is_private } in uses(app) {
        let Reference::Integration(key, field) = reference else { continue };
        for provider in providers.get(&key).into_iter().flatten() {
            if !provider.provides.has(field) || (field == Field::PublicUrl && !provider.has_page())
            {
                let message =
                    format!("{} gives its consumers no `{}`", provider.name, field.name());
                let finding = Finding::error("unknown-reference", path.clone(), message);
                found.push(finding.suggest("every provider gives `url`, `host` and `port`"));
            } else if field == Field::Url && provider.provides.is_secret(field) && !is_private {
                found.push(exposed(path.clone()));
            }
        }
    }
}

fn undeclared<T>(
    key: &Key,
    declared: &BTreeMap<Key, T>,
    sections: &'static [&'static str],
    path: &[String],
    found: &[Finding],
) -> Option<Finding> {
    let section = sections.first().filter(|_| !declared.contains_key(key))?;
    let advice = hint(found, key.as_str(), declared.keys().map(Key::as_str))
        .unwrap_or_else(|| format!("declare it under `{section}`"));
    let message = format!("`{section}.{key}` is not declared");
    Some(
        Finding::error("unknown-reference", path.to_vec(), message)
            .suggest(advice)
            .assuming(sections),
    )
}

fn other_strategy(app: &Metadata, field: SsoField, path: &[String]) -> Option<Finding> {
    let needed = if field.strategy() == SsoStrategy::Ldap { "ldap" } else { "native-oidc" };
    let message = format!("only an app whose `sso.strategy` is `{needed}` has this value");
    let finding = Finding::error("unknown-reference", path.to_vec(), message);
    let finding = finding.suggest("change the strategy, or the reference");
    (app.sso_strategy() != field.strategy()).then(|| finding.assuming(&["sso", "port"]))
}

fn exposed(path: Vec<String>) -> Finding {
    let is_wiring = path.first().is_some_and(|key| key == "configure");
    let advice = if is_wiring {
        "pass it in `api`, or in another field of `body`"
    } else {
        "pass it through `environment`"
    };
    Finding::error("exposed-secret", path, "a secret here could be read by others").suggest(advice)
}
