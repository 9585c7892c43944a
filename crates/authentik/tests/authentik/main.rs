//! The adapter, the blueprints and the configurator: against a fake, Authentik's models, and
//! if there is one, a running server.

#![cfg(test)]

mod configurator;
mod contracts;
mod fake;
mod live;
mod people;
mod relay;
mod sign_in;

use std::collections::BTreeMap;

use bloud_authentik::{Authentik, Settings};
use bloud_catalog::{AppFolder, Catalog, Host, Planner, Wanted, system::System};
use bloud_configurator::testing::TestApp;
use bloud_fakes::variable_or_skip;
use bloud_identity::{Credential, Person, UpstreamPerson};
use bloud_nixgen::{placeholder, render};

const HOST_URL: &str = "http://localhost:8080";
const PUBLIC_URL: &str = "http://localhost:8080/embed/authentik";

/// An app for each protocol.
const APPS: [(&str, &str); 3] = [
    ("feeds", "sso: {strategy: native-oidc, callbackPath: /back}"),
    ("films", "sso: {strategy: ldap}"),
    ("torrents", ""),
];

/// The blueprints of a host with the bundled Authentik and these apps.
fn blueprints(apps: &[(&str, &str)]) -> BTreeMap<String, String> {
    let folders = apps.iter().map(|(name, rest)| {
        let listing = format!("name: {name}\ndisplayName: A\ndescription: d\ncategory: media");
        AppFolder::new(name, name, format!("{listing}\nimage: a:1\nport: 8090\n{rest}").as_bytes())
            .trusted()
    });
    let catalog = Catalog::new(bloud_apps::folders().chain(folders));
    let names = apps.iter().map(|app| app.0).chain(["authentik"]);
    let names: Vec<_> = names.map(|name| name.parse().unwrap()).collect();
    let empty = Wanted::new(Host::default());
    let plan = Planner::new(&catalog, &empty).install(&names, &[], &BTreeMap::new());
    assert!(plan.ok, "{:?}", plan.objections());
    render(&System::resolve(plan.target().unwrap()).unwrap(), &placeholder).unwrap().blueprints
}

fn local_url(port: u16) -> String {
    format!("http://127.0.0.1:{port}/embed/authentik")
}

fn adapter(port: u16, token: &str) -> Authentik {
    let settings = Settings {
        local_url: local_url(port),
        public_url: format!("{PUBLIC_URL}/"),
        host_url: HOST_URL.to_owned(),
        api_token: token.into(),
        client_secret: "SECRET-authentik-dashboardSecret".into(),
    };
    Authentik::new(settings).unwrap()
}

/// Runs the app's configurator with these files in its folder of blueprints.
async fn configure(port: u16, token: &str, files: &BTreeMap<String, String>) {
    let mut app = TestApp::new("authentik").unwrap().with_secret("apiToken", token);
    app.state.port = Some(port);
    for (name, text) in files {
        app.write(&format!("blueprints/{name}"), text).unwrap();
    }
    let configurators = bloud_apps::configurators();
    configurators.get("authentik").unwrap().dynamic_config(&app.state).await.unwrap();
}

/// Someone whose subject is `subject-` and their username.
fn someone(username: &str, groups: &[&str], apps: &[&str]) -> UpstreamPerson {
    let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
    let mut person = Person::new(format!("subject-{username}"), username);
    person.groups = owned(groups);
    UpstreamPerson::new(person, owned(apps), None)
}

fn with(mut person: UpstreamPerson, credential: Credential) -> UpstreamPerson {
    person.credential = Some(credential);
    person
}

/// The whole message of the error that `result` has to be.
#[track_caller]
fn error<T>(result: anyhow::Result<T>) -> String {
    format!("{:#}", result.err().expect("this should have been refused"))
}

/// The fields of a query or a form.
fn fields(encoded: &str) -> BTreeMap<String, String> {
    url::form_urlencoded::parse(encoded.as_bytes()).into_owned().collect()
}

fn query_of(url: &str) -> BTreeMap<String, String> {
    fields(url.split_once('?').unwrap().1)
}

/// Tells Authentik of people. The first one's failure is that of the whole.
async fn put(
    authentik: &Authentik,
    people: &[UpstreamPerson],
) -> anyhow::Result<Vec<bloud_identity::Delivery>> {
    bloud_identity::Upstream::put(authentik, people).await?.into_iter().collect()
}
