//! The files of a whole system.

use std::{env, fs, io::Write, path::Path};

use bloud_catalog::{Catalog, Planner};
use bloud_nixgen::HEADER;
use serde_json::{Value, json};

use crate::{APPS, DB, PROXY, file, host_with, readers, rendered, routes};

#[test]
fn a_representative_system() {
    for (path, text, _) in rendered(&host_with(&APPS)).unwrap().files() {
        assert!(text.starts_with(HEADER), "{path}");
        insta::assert_snapshot!(path.replace('/', "-"), text);
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_order_of_apps() {
    let mut backwards = APPS;
    backwards.reverse();
    let [one, other] = [APPS, backwards].map(|apps| rendered(&host_with(&apps)).unwrap());
    assert_eq!(one.files(), other.files());
}

#[test]
fn secrets_stand_in_private_files_only() {
    let rendered = rendered(&host_with(&APPS)).unwrap();
    let holders = rendered.files().into_iter().filter(|(_, text, _)| text.contains("SECRET-"));
    let holders: Vec<_> = holders.map(|(path, _, mode)| format!("{path} {mode:o}")).collect();
    let private = ["traefik/dynamic/agent.yml", "env/db.env", "env/photos.env", "env/search.env"];
    assert_eq!(holders, private.map(|path| format!("{path} 600")));
}

#[test]
fn without_routes_no_section_is_written() {
    for apps in [&[][..], &[("db", DB), ("proxy", PROXY)], &[("portless", "image: a:1")]] {
        assert_eq!(routes(&rendered(&host_with(apps)).unwrap()), json!({}));
    }
    assert_eq!(rendered(&host_with(&[])).unwrap().nix, format!("{HEADER}\n{{\n}}\n"));
}

#[test]
fn the_marker_changes_with_the_routes() {
    let marker = |apps: &[_]| rendered(&host_with(apps)).unwrap().routes.marker().to_owned();
    assert_eq!(marker(&[]), marker(&[("db", DB)]));
    assert_ne!(marker(&[]), marker(&APPS));
}

#[test]
fn a_stopped_app_does_not_start_at_boot() {
    let stop = ["dns".parse().unwrap()];
    let plan = Planner::new(&Catalog::default(), &host_with(&APPS)).stop(&stop);
    let rendered = rendered(plan.target().unwrap()).unwrap();
    assert!(!file(&rendered, "systemd/podman-dns.service").contains("[Install]"));
    assert!(file(&rendered, "systemd/podman-db.service").contains("WantedBy=default.target"));
    let nix = readers::nix(&rendered.nix);
    assert!(!nix.contains_key("bloud/generated/dns/udpPorts"), "its port is still open");
    assert_eq!(nix["bloud/generated/search/udpPorts"], "6881");
}

#[test]
fn routes_fit_traefiks_schema() {
    let Some(data) = env::var_os("BLOUD_TEST_DATA") else {
        // Not `eprintln!`, which the test harness would swallow.
        let notice = "SKIPPED routes_fit_traefiks_schema: BLOUD_TEST_DATA is not set";
        return writeln!(std::io::stderr(), "{notice}").unwrap();
    };
    let path = Path::new(&data).join("contracts/traefik/traefik-v3-file-provider.json");
    let schema: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    let schema = jsonschema::validator_for(&schema).unwrap();
    assert!(!schema.is_valid(&json!({ "http": { "routers": { "a": { "rul": "" } } } })));
    for apps in [&APPS[..], &[]] {
        for (name, text) in rendered(&host_with(apps)).unwrap().routes.files() {
            let document: Value = serde_yaml::from_str(text).unwrap();
            let errors: Vec<_> = schema.iter_errors(&document).map(|e| e.to_string()).collect();
            assert_eq!(errors, [""; 0], "{name}");
        }
    }
}

#[test]
fn the_marker_is_written_last_and_read_first() {
    let routes = rendered(&host_with(&APPS)).unwrap().routes;
    let (name, text) = routes.files().last().unwrap();
    assert!(text.contains(routes.marker()));
    assert_eq!(routes.files().map(|file| file.0).min(), Some(name));
}
