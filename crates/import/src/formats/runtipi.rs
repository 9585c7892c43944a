//! Runtipi: `config.json`, with Compose in YAML or in a JSON of Runtipi's own.

use std::collections::BTreeSet;

use anyhow::Result;
use bloud_catalog::metadata::{SecretEncoding, Source};
use bloud_yaml::Loose;

use super::{Format, Project, WebHint, runtipi_json, slug};
use crate::{
    folder::Folder,
    node::Node,
    syntax::{port, volume::below},
    variables::{Field, Kind, Secret, Variable, Variables, reference},
};

pub(super) const CONFIG: &str = "config.json";
pub(super) const ROOT: &str = "runtipi";

/// The app's `config.json`, if that is Runtipi's. Any Compose project may have a file of that name.
pub(super) fn config(folder: &Folder) -> Result<Option<Loose>> {
    let text = folder.text(CONFIG).unwrap_or_default().unwrap_or_default();
    let is_ours = ["\"tipi_version\"", "\"form_fields\"", "\"short_desc\""]
        .iter()
        .any(|key| text.contains(key));
    is_ours.then(|| runtipi_json::parse(CONFIG, &text)).transpose()
}

pub(super) fn read(project: &mut Project, config: &Loose, folder: &Folder) -> Result<()> {
    let config = Node::root(config);
    project.format = Format::Runtipi;
    if let Some(id) = config.get("id").word() {
        id.clone_into(&mut project.id);
    }
    let category = config.get("categories").items().first().and_then(Node::word);
    let summary = config.get("short_desc").word().or(config.get("description").word());
    project.describe(config.get("name").word(), summary, category, config.get("url_suffix").word());
    project.web = WebHint {
        has_none: config.get("no_gui").is_true(),
        host_port: config.get("port").word().and_then(|text| port::number(text).ok()),
        is_https: config.get("https").is_true(),
        ..WebHint::default()
    };
    define(&mut project.variables, &config, &slug(&project.id));
    if config.get("deprecated").is_true() || config.get("available").word() == Some("false") {
        project.variables.notes.add("its store no longer offers it");
    }
    project.note_processors(&config.get("supported_architectures"));
    for owner in ["uid", "gid"].map(|key| config.get(key)).iter().filter(|it| !it.is_empty()) {
        project.variables.notes.ignore(owner, "its folders are made for the container's own user");
    }

    find_main(project)?;
    let is_current = !Node::root(&project.compose).get("x-runtipi").is_null();
    if let Some(text) = folder.text(runtipi_json::FILE)?.filter(|_| !is_current) {
        let converted = runtipi_json::to_compose(&text, &mut project.variables.notes)?;
        let yaml = std::mem::replace(&mut project.compose, converted);
        find_main(project)?;
        // The store keeps both. The JSON was made from the YAML, and has lost parts of some values.
        if images(&yaml) == images(&project.compose) {
            project.compose = yaml;
        } else if yaml != Loose::Null {
            project.variables.notes.ignore(
                "its YAML file",
                "`docker-compose.json` has other images, and is what Runtipi runs",
            );
        }
    }
    Ok(())
}

fn images(compose: &Loose) -> BTreeSet<Option<&str>> {
    let services = Node::root(compose).get("services").entries().unwrap_or_default();
    services.iter().map(|(_, service)| service.get("image").word()).collect()
}

fn find_main(project: &mut Project) -> Result<()> {
    for (name, service) in Node::root(&project.compose).get("services").entries()? {
        let marks = service.get("x-runtipi");
        if marks.get("is_main").is_true() {
            let port = project.variables.fixed(marks.get("internal_port").text()?)?;
            project.web.service = Some(name.to_owned());
            project.web.container_port = port::number(&port).ok();
        }
    }
    Ok(())
}

fn define(variables: &mut Variables, config: &Node<'_>, id: &str) {
    for (name, value) in [
        ("APP_ID", id.to_owned()),
        ("APP_NAME", id.to_owned()),
        ("APP_PORT", config.get("port").word().unwrap_or_default().to_owned()),
        ("APP_DATA_DIR", format!("/{ROOT}/app-data/{id}")),
        ("ROOT_FOLDER_HOST", format!("/{ROOT}")),
        ("STORAGE_PATH", format!("/{ROOT}")),
        ("APP_PROTOCOL", reference("embedScheme")),
        ("APP_DOMAIN", reference("embedAuthority")),
        ("APP_HOST", reference("embedHost")),
        ("LOCAL_DOMAIN", reference("embedHost")),
        ("INTERNAL_IP", reference("embedHost")),
        // What Runtipi's own settings start as.
        ("DNS_IP", "9.9.9.9".to_owned()),
    ] {
        variables.fix(name, value);
    }
    for name in ["VAPID_PUBLIC_KEY", "VAPID_PRIVATE_KEY"] {
        if config.get("generate_vapid_keys").is_true() {
            let description = "Half of a key pair for web push, which you have to make".to_owned();
            variables.define(
                name,
                Variable::Field(Field { description, is_required: true, ..Field::default() }),
            );
        }
    }
    for field in config.get("form_fields").items() {
        if let Some(name) = field.get("env_variable").word() {
            variables.define(name, variable(&field));
        }
    }
}

fn variable(field: &Node<'_>) -> Variable {
    let words = ["label", "hint"].into_iter().filter_map(|key| field.get(key).word());
    let description = words.map(|text| text.trim_end_matches('.')).collect::<Vec<_>>().join(". ");
    let default = field.get("default").word().map(str::to_owned);
    let is_required = field.get("required").is_true();
    let kind = match field.get("type").word() {
        Some("random") if default.is_none() => {
            let length: u32 =
                field.get("min").word().and_then(|text| text.parse().ok()).unwrap_or(32);
            let is_base64 = field.get("encoding").word() == Some("base64");
            let encoding = if is_base64 { SecretEncoding::Base64 } else { SecretEncoding::Hex };
            let length = Some(length.max(1).try_into().unwrap_or(u8::MAX));
            return Variable::Secret(Secret { description, length, encoding, value: None });
        }
        Some("boolean") => Kind::Flag,
        Some("number") => Kind::Number,
        Some("password") if is_required => Kind::Password,
        _ => Kind::Text,
    };
    let choices = field.get("options").items();
    let choices = choices.iter().filter_map(|choice| choice.get("value").word()).map(str::to_owned);
    Variable::Field(Field { default, description, kind, choices: choices.collect(), is_required })
}

pub(super) fn place(path: &str, id: &str) -> Option<Source> {
    let own = below(path, &format!("app-data/{id}")).map(|rest| Source::Own(rest.to_owned()));
    let is_shared = path.is_empty() || below(path, "media").is_some();
    own.or_else(|| is_shared.then(|| Source::Shared(path.to_owned())))
}
