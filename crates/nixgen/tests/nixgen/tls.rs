//! What HTTPS adds to the proxy's unit, env file and routes.

use bloud_catalog::{Planner, Wanted};
use bloud_nixgen::Rendered;
use serde_json::{Value, json};

use crate::{PROXY, catalog, file, install, rendered};

const APPS: [(&str, &str); 2] =
    [("proxy", PROXY), ("films", "image: a/films:1\nport: 8096\nrouting: {origin: own}")];

fn at(name: &str, https: &Value) -> Rendered {
    let current = install(&Wanted::new(bloud_catalog::Host::default()), &APPS, &[]);
    let address = json!({ "name": name, "https": https, "subdomains": name.contains('.') });
    let address = serde_json::from_value(address).unwrap();
    let plan = Planner::new(&catalog(&APPS), &current).set_address(&address);
    rendered(plan.target().unwrap()).unwrap()
}

fn routers(rendered: &Rendered) -> Value {
    let routes: Value = serde_yaml::from_str(&file(rendered, "traefik/dynamic/agent.yml")).unwrap();
    routes["http"]["routers"].clone()
}

#[test]
fn http_01_orders_each_name_from_lets_encrypt_unless_told_otherwise() {
    let rendered = at("example.org", &json!({ "mode": "acme" }));
    let unit = file(&rendered, "systemd/podman-proxy.service");
    assert!(unit.contains(".acme.caserver=https://acme-v02.api.letsencrypt.org/directory"));
    assert!(unit.contains(".acme.httpchallenge.entrypoint=web"), "{unit}");
    let domains = json!([{ "main": "example.org" }, { "main": "films.example.org" }]);
    assert_eq!(routers(&rendered)["_acme"]["tls"]["domains"], domains);
}

#[test]
fn dns_credentials_are_only_in_the_proxys_env_file() {
    let dns =
        json!({ "provider": "hetzner", "credentials": { "id": 7, "variables": ["A_TOKEN"] } });
    let rendered = at("example.org", &json!({ "mode": "acme", "dns": dns }));
    let files = rendered.files().into_iter().filter(|(_, text, _)| text.contains("dns.7.A_TOKEN"));
    let files: Vec<_> = files.map(|(path, _, mode)| (path, mode)).collect();
    assert_eq!(files, [("env/proxy.env".to_owned(), 0o600)]);
}

#[test]
fn certificates_of_one_name_server_or_challenge_are_not_served_for_another() {
    let resolvers = [
        ("example.org", json!({ "mode": "acme" })),
        ("example.net", json!({ "mode": "acme" })),
        ("example.org", json!({ "mode": "acme", "directory": "https://staging.example/dir" })),
        ("example.org", json!({ "mode": "acme", "dns": { "provider": "hetzner" } })),
    ]
    .map(|(name, https)| routers(&at(name, &https))["_acme"]["tls"]["certResolver"].to_string());
    assert_eq!(std::collections::BTreeSet::from(resolvers).len(), 4);
}

#[test]
fn localhost_is_never_redirected() {
    let local = json!({ "mode": "local" });
    assert!(routers(&at("example.org", &local))["_https"].is_object());
    assert!(routers(&at("localhost", &local))["_https"].is_null());
}
