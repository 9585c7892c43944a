//! Checks of `configure`.

use std::collections::BTreeSet;

use super::{Finding, at, hint};
use crate::{
    Key,
    metadata::{
        ApiResource, ConfigFile, Data, FileFormat, Metadata, Template,
        template::{Field, Part, Reference},
    },
    text::Quoted,
};

/// One template of `configure`, and what it may refer to.
pub(super) struct Slot<'a> {
    pub(super) path: Vec<String>,
    pub(super) template: &'a Template,
    /// Paths show in errors, and they, keys and `onLeave` are stored.
    pub(super) is_private: bool,
    /// Whether it can be left out while an integration is unbound.
    is_dispensable: bool,
    link: Option<&'a Key>,
}

pub(super) fn slots(app: &Metadata) -> Vec<Slot<'_>> {
    let mut slots = Vec::new();
    let mut add = |path, template, is_private, is_dispensable, link| {
        slots.push(Slot { path, template, is_private, is_dispensable, link });
    };
    for (index, file) in app.configure.files.iter().enumerate() {
        for (section, settings) in [("set", &file.set), ("defaults", &file.defaults)] {
            for (key, data) in settings {
                let path = at!["configure", "files", index, section, key];
                for (below, text) in data.texts() {
                    add([path.clone(), below].concat(), text, true, true, None);
                }
            }
        }
    }
    let api = &app.configure.api;
    let headers = api.headers.iter().map(|(name, text)| (at!["headers", name], text));
    let query = api.query.iter().map(|(name, text)| (at!["query", name], text));
    let login = api.basic_auth.iter().flat_map(|login| {
        [(at!["basicAuth", "user"], &login.user), (at!["basicAuth", "password"], &login.password)]
    });
    for (below, text) in headers.chain(query).chain(login) {
        add([at!["configure", "api"], below].concat(), text, true, false, None);
    }
    for (index, resource) in app.configure.resources.iter().enumerate() {
        let (path, link) = (at!["configure", "resources", index], resource.integration.as_ref());
        for (name, text) in paths(resource) {
            add(at![..path, name], text, false, false, link);
        }
        let sections = [("body", &resource.body), ("onCreate", &resource.on_create)];
        let on_leave = resource.on_leave.as_ref().map(|fields| ("onLeave", fields));
        for (section, fields) in sections.into_iter().chain(on_leave) {
            for (name, data) in fields {
                let is_private = section != "onLeave" && resource.key.as_ref() != Some(name);
                for (below, text) in data.texts() {
                    add(
                        [at![..path, section, name], below].concat(),
                        text,
                        is_private,
                        false,
                        link,
                    );
                }
            }
        }
    }
    slots
}

fn paths(resource: &ApiResource) -> impl Iterator<Item = (&str, &Template)> {
    let both = [("at", &resource.at), ("list", &resource.list)];
    both.into_iter().filter_map(|(name, path)| Some((name, path.as_ref()?)))
}

pub(super) fn check(app: &Metadata, found: &mut Vec<Finding>) {
    for (index, file) in app.configure.files.iter().enumerate() {
        let path = at!["configure", "files", index];
        check_file(file, &path, found);
    }
    for (index, resource) in app.configure.resources.iter().enumerate() {
        let path = at!["configure", "resources", index];
        check_place(resource, &path, found);
        check_link(app, resource, &path, found);
    }
    if !app.configure.resources.is_empty() && app.port.is_none() {
        let message = "`resources` are reached through `port`, which the app lacks";
        let finding = Finding::error("missing-key", at!["configure", "resources"], message);
        found.push(finding.suggest("add `port`").assuming(&["port"]));
    }
    for slot in slots(app).into_iter().filter(|slot| !slot.is_dispensable) {
        let optional = slot.template.references().find_map(|reference| match reference {
            Reference::Integration(key, _) if slot.link != Some(key) => {
                app.integrations.get(key).filter(|declared| !declared.required).map(|_| key)
            }
            _ => None,
        });
        if let Some(key) = optional {
            let message = format!("this has no value while the integration `{key}` is unbound");
            let finding = Finding::error("unknown-reference", slot.path, message);
            let advice = format!("use it in a resource with `for: {key}`, or make it `required`");
            found.push(finding.suggest(advice).assuming(&["configure", "integrations"]));
        }
    }
}

fn check_file(file: &ConfigFile, path: &[String], found: &mut Vec<Finding>) {
    let set = file.set.iter().map(|(key, data)| (at![..path, "set", key], key, Some(data)));
    let defaults =
        file.defaults.iter().map(|(k, data)| (at![..path, "defaults", k], k, Some(data)));
    let remove = file.remove.iter().zip(0..).map(|(k, i)| (at![..path, "remove", i], k, None));
    let keys: Vec<_> = set.chain(defaults).chain(remove).collect();
    let all: BTreeSet<_> = keys.iter().map(|(_, key, _)| key.names()).collect();
    let mut seen = BTreeSet::new();
    for (path, key, data) in keys {
        let (names, shown) = (key.names(), Quoted(key.as_str()));
        let (most, shape) = match file.format {
            FileFormat::Env => (1, "write the variable's name alone"),
            FileFormat::Ini => (2, "write `Section/Key`, with `~1` for a slash in either"),
            FileFormat::Xml | FileFormat::Json | FileFormat::Yaml => (usize::MAX, ""),
        };
        let is_typed = matches!(file.format, FileFormat::Json | FileFormat::Yaml);
        let is_within_another = most == usize::MAX
            && names.last().is_some_and(|last| !last.starts_with('@'))
            && (1..names.len()).filter_map(|end| names.get(..end)).any(|above| all.contains(above));
        found.extend(if names.len() > most {
            let message = format!("the key {shown} has too many parts for this format");
            Some(Finding::error("invalid-value", path, message).suggest(shape))
        } else if !is_typed && data.is_some_and(|data| !data.is_scalar()) {
            let message =
                format!("the value of {shown} is a list or a map, and the format has only text");
            let advice = "join the names with `/`, and quote a value that starts with `{{`";
            Some(Finding::error("invalid-value", path, message).suggest(advice))
        } else if is_within_another || !seen.insert(names) {
            let message = format!("another entry for this file already decides {shown}");
            Some(Finding::error("conflict", path, message).suggest("keep one of them"))
        } else {
            None
        });
    }
}

fn check_place(resource: &ApiResource, path: &[String], found: &mut Vec<Finding>) {
    let mut report = |code, path, message: &str, advice: &str| {
        found.push(Finding::error(code, path, message).suggest(advice).assuming(&["configure"]));
    };
    for (name, template) in paths(resource) {
        let is_rooted = match template.parts().first() {
            Some(Part::Literal(text)) => text.starts_with('/'),
            first => first == Some(&Part::Reference(Reference::EmbedPath)),
        };
        if !is_rooted || template.to_string().contains(|c: char| c == '#' || c.is_control()) {
            let advice = "start it with `/` or `{{embedPath}}`, and leave out `#`";
            report("invalid-value", at![..path, name], "this is no path on the app's port", advice);
        }
    }
    let is_for_lists =
        resource.key.is_some() || resource.list_at.is_some() || resource.id_field.is_some();
    match (&resource.at, &resource.list, &resource.key) {
        (None, None, _) => {
            report("missing-key", path.to_vec(), "the resource has no path", "add `at` or `list`");
        }
        (Some(_), list, _) if list.is_some() || is_for_lists => {
            let message =
                "`at` names one object, so `list`, `key`, `listAt` and `idField` do not apply";
            report("conflict", at![..path, "at"], message, "keep either");
        }
        (_, Some(_), key) if !key.as_ref().is_some_and(|key| resource.body.contains_key(key)) => {
            let message = "nothing picks the resource out of its list";
            report("missing-key", at![..path, "key"], message, "name a field of `body` in `key`");
        }
        _ => {}
    }
}

fn check_link(app: &Metadata, resource: &ApiResource, path: &[String], found: &mut Vec<Finding>) {
    let Some(key) = &resource.integration else {
        if resource.on_leave.is_some() {
            let message = "only a link has a provider that can leave";
            let finding = Finding::error("conflict", at![..path, "onLeave"], message);
            found.push(finding.suggest("add `for`").assuming(&["configure"]));
        }
        return;
    };
    let needs = app.needs();
    let Some(integration) = needs.get(key) else {
        let advice = hint(found, key.as_str(), needs.keys().map(Key::as_str))
            .unwrap_or_else(|| "declare it under `integrations`".to_owned());
        let message = format!("`integrations.{key}` is not declared");
        let finding = Finding::error("unknown-reference", at![..path, "for"], message);
        found.push(finding.suggest(advice).assuming(&["integrations", "database"]));
        return;
    };
    let picked = resource.key.as_ref().and_then(|key| resource.body.get(key));
    let picked = picked.into_iter().flat_map(Data::texts).map(|(_, text)| text);
    let mut references =
        paths(resource).map(|(_, path)| path).chain(picked).flat_map(Template::references);
    let tells_apart = |reference: &Reference| matches!(reference, Reference::Integration(used, field) if used == key && *field != Field::Port);
    if integration.multi && !references.any(tells_apart) {
        let message = format!("every provider of `{key}` would get the same resource");
        let finding = Finding::error("conflict", at![..path, "for"], message);
        let advice = format!("use `{{{{integrations.{key}.name}}}}` in its path or its key");
        found.push(finding.suggest(advice).assuming(&["configure"]));
    }
}
