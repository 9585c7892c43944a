//! Umbrel: `umbrel-app.yml`, and a Compose file whose `app_proxy` names the web service.

use anyhow::{Result, ensure};
use bloud_catalog::metadata::Source;
use bloud_yaml::Loose;

use super::{Format, Project, WebHint, slug, umbrel_scripts};
use crate::{
    folder::Folder,
    node::Node,
    syntax::{
        port,
        volume::{below, tidy},
    },
    variables::{Secret, Variable, Variables, reference},
};

pub(super) const MANIFEST: &str = "umbrel-app.yml";
pub(super) const ROOT: &str = "umbrel";
const PROXY: &str = "app_proxy";

pub(super) fn read(project: &mut Project, manifest: &Loose, folder: &Folder) -> Result<()> {
    let manifest = Node::root(manifest);
    let word = |key| manifest.get(key).word();
    project.format = Format::Umbrel;
    if let Some(id) = word("id") {
        id.clone_into(&mut project.id);
    }
    project.describe(
        word("name"),
        word("tagline").or(word("description")),
        word("category"),
        word("path"),
    );
    let needed: Vec<_> =
        manifest.get("dependencies").items().iter().filter_map(Node::word).collect();
    ensure!(
        needed.is_empty(),
        "it needs {} of the same store (`dependencies`), and imported apps cannot reach each other",
        needed.join(" and ")
    );

    let variables = &mut project.variables;
    define(variables, &manifest, &slug(&project.id));
    umbrel_scripts::read_exports(folder, variables)?;
    umbrel_scripts::judge_hooks(folder, &mut variables.notes)?;
    if let Some(user) = word("defaultUsername") {
        variables.notes.add(format!("its first user is `{user}`"));
    }
    if manifest.get("deterministicPassword").is_true() {
        variables.notes.add("its first password is the secret APP_PASSWORD");
    } else if let Some(password) = word("defaultPassword") {
        variables.notes.add(format!("its first password is `{password}`"));
    }

    let services = Node::root(&project.compose).get("services");
    // Bloud chooses containers' addresses, so where the app wants one it gets a name.
    for (name, service) in services.entries()? {
        let address = service.get("networks").get("default").get("ipv4_address").word();
        if let Some(variable) = address.and_then(|text| text.strip_prefix('$')) {
            variables.fix(variable.trim_matches(['{', '}']), name);
        }
    }
    let mut web = WebHint {
        host_port: word("port").and_then(|text| port::number(text).ok()),
        ..WebHint::default()
    };
    for (name, value) in services.get(PROXY).get("environment").pairs()? {
        let value = value.unwrap_or_default();
        match name {
            "APP_HOST" => web.service = variables.fixed(value).ok(),
            "APP_PORT" => web.container_port = port::number(&variables.fixed(value)?).ok(),
            _ => variables.notes.ignore(
                format!("{name}={value} of `{PROXY}`"),
                "all of the app is behind Bloud's sign-in, unless you override `sso`",
            ),
        }
    }
    project.web = web;
    if let Loose::Map(entries) = &mut project.compose
        && let Some((_, Loose::Map(services))) =
            entries.iter_mut().find(|(key, _)| key == "services")
    {
        services.retain(|(name, _)| name != PROXY);
    }
    Ok(())
}

fn define(variables: &mut Variables, manifest: &Node<'_>, id: &str) {
    let data = format!("/{ROOT}/app-data/{id}");
    let word = |key| manifest.get(key).word().unwrap_or_default().to_owned();
    variables.is_strict = true;
    for (name, value) in [
        ("APP_ID", id.to_owned()),
        ("EXPORTS_APP_ID", id.to_owned()),
        ("APP_VERSION", word("version")),
        ("APP_PORT", word("port")),
        ("APP_PROXY_PORT", word("port")),
        ("UMBREL_ROOT", format!("/{ROOT}")),
        ("TOR_DATA_DIR", format!("{data}/tor")),
        ("EXPORTS_APP_DATA_DIR", format!("{data}/data")),
        ("EXPORTS_APP_DIR", data.clone()),
        ("APP_DATA_DIR", data),
        ("DEVICE_DOMAIN_NAME", reference("embedHost")),
        ("DEVICE_HOSTNAME", reference("embedHost")),
        ("APP_DOMAIN", reference("embedHost")),
        // The app has no address on Tor, and this one resolves nowhere.
        ("APP_HIDDEN_SERVICE", "not-enabled.onion".to_owned()),
    ] {
        variables.fix(name, value);
    }
    for (name, description) in
        [("APP_PASSWORD", "The app's password"), ("APP_SEED", "The app's seed")]
    {
        let secret =
            Secret { description: description.to_owned(), length: Some(64), ..Secret::default() };
        variables.define(name, Variable::Secret(secret));
    }
    for name in ["TOR_PROXY_IP", "TOR_PROXY_PORT", "TOR_PASSWORD", "NETWORK_IP", "GATEWAY_IP"] {
        let cause = "is about Umbrel's own network or Tor proxy, which Bloud does not have";
        variables.define(name, Variable::Unavailable(cause.to_owned()));
    }
}

pub(super) fn place(path: &str, id: &str) -> Option<Source> {
    let own = below(path, &format!("app-data/{id}")).map(|rest| Source::Own(rest.to_owned()));
    let shared = below(path, "data/storage").or(below(path, "home"));
    own.or(shared.map(|rest| Source::Shared(tidy(&format!("media/{rest}")))))
}
