//! Apps of added catalogs: what they may be, and what the owner is asked.

use std::{collections::BTreeMap, fs, os::unix::fs::PermissionsExt};

use bloud_catalog::{AppFolder, Catalog, CatalogSource, Plan, Planner, Wanted};
use serde_json::{Value, json};

use crate::{IMAGE, catalog, folder, head, host_with, install, name, names, refusal, requires};

const BUNDLED: [(&str, &str); 3] = [
    ("db", "containerPort: 5432\nprovides: {contract: postgres}"),
    ("films", "port: 9000\nsecrets: {key: {}}\nprovides: {apiKey: key}"),
    ("torrents", "port: 9001"),
];

fn source(catalog: &str) -> CatalogSource {
    CatalogSource::new(name(catalog), format!("https://example.org/{catalog}.git"))
}

/// The bundled apps, and these from an added catalog.
fn with_added(from: &str, apps: &[(&str, &str)]) -> Catalog {
    let added = apps.iter().map(|(app, rest)| folder(app, head(app) + IMAGE + rest));
    let mut all = catalog(&BUNDLED);
    all.absorb(&Catalog::new(added.map(|app| app.added_from(&source(from)))));
    all
}

fn plan_of(rest: &str) -> Plan {
    install(&with_added("extra", &[("notes", rest)]), &Wanted::default(), "notes")
}

fn access(plan: &Plan) -> Value {
    let request = &plan.consent.as_ref().unwrap().apps[0];
    request.access.iter().map(|permission| json!(permission.access)).collect()
}

#[test]
fn every_kind_of_access_is_put_to_the_owner() {
    let sso = "secrets: {k: {}}\nprovides: {contract: sso, apiKey: k, issuerPath: /o}";
    let optional = "integrations: {x: {compatible: [{app: films}, {app: torrents}, {app: new}]}}";
    for (rest, expected) in [
        ("port: 1234\ndataDir: true", json!([])),
        ("network: host", json!([{"kind": "host-network"}])),
        (
            "containers: {side: {image: 'a/c:1', network: host, volumes: ['/etc:/e:ro']}}",
            json!([{"kind": "host-network"}, {"kind": "host-path", "path": "/etc", "writable": false}]),
        ),
        (
            "volumes: [$SHARED/media:/m]",
            json!([{"kind": "shared-folder", "path": "media", "writable": true}]),
        ),
        (
            "ports: {a: {port: 2000, public: true}, b: {port: 2001}}",
            json!([{"kind": "public-port", "port": 2000}]),
        ),
        (
            "devices: [{path: /dev/dri}]",
            json!([{"kind": "device", "path": "/dev/dri", "optional": false}]),
        ),
        (sso, json!([{"kind": "sign-in-provider"}])),
        ("provides: {contract: proxy}", json!([{"kind": "proxy"}])),
        ("containerPort: 1\nprovides: {contract: redis}", json!([{"kind": "storage"}])),
        (
            "port: 1234\nsso: {strategy: ldap}",
            json!([{"kind": "passwords"}, {"kind": "own-sign-in"}]),
        ),
        (
            "configure: {folders: [own, $SHARED/a]}",
            json!([{"kind": "shared-folder", "path": "a", "writable": true}]),
        ),
        (
            "integrations: {x: {required: true, contract: postgres, extensions: [vector]}}",
            json!([{"kind": "extension", "name": "vector"}, {"kind": "connection", "app": "db"}]),
        ),
        ("port: 1234\nsso: {strategy: none}", json!([{"kind": "unguarded", "path": "/"}])),
        ("database: true", json!([{"kind": "connection", "app": "db"}])),
        (
            optional,
            json!([
                {"kind": "api-key", "app": "films"},
                {"kind": "api-key", "app": "new"},
                {"kind": "connection", "app": "films"},
                {"kind": "connection", "app": "new"},
                {"kind": "connection", "app": "torrents"},
            ]),
        ),
    ] {
        assert_eq!(access(&plan_of(rest)), expected, "{rest}");
    }
}

#[test]
fn only_apps_of_added_catalogs_need_consent_and_providers_are_among_them() {
    let apps = [("notes", &*requires("index")), ("index", "database: true\nport: 1234")];
    let catalog = with_added("extra", &apps);
    assert_eq!(install(&catalog, &Wanted::default(), "films").consent, None);
    let consent = install(&catalog, &Wanted::default(), "notes").consent.unwrap();
    let asking: Vec<_> = consent.apps.into_iter().map(|request| request.app).collect();
    assert_eq!(asking, names("index notes"));
    assert_eq!(install(&catalog, &host_with(&catalog, "notes"), "notes films").consent, None);
}

#[test]
fn consent_is_to_one_definition_even_if_another_asks_for_the_same_access() {
    let digest = |rest| plan_of(rest).consent.unwrap().digest;
    assert_eq!(digest("command: [a]"), digest("command: [a] # only a comment"));
    assert_ne!(digest("command: [a]"), digest("command: [b]"));
}

#[test]
fn a_program_has_to_be_there_and_consent_is_to_its_contents() {
    let root = tempfile::tempdir().unwrap();
    let (app, program) = (root.path().join("notes"), root.path().join("notes/configure"));
    fs::create_dir(&app).unwrap();
    let metadata = head("notes") + IMAGE + "configurator: {program: configure}";
    fs::write(app.join("metadata.yaml"), metadata).unwrap();
    let plan = || {
        let folders = AppFolder::read(&app).into_iter().map(|app| app.added_from(&source("extra")));
        install(&Catalog::new(folders), &Wanted::default(), "notes")
    };
    let build = |path: &std::path::Path, text: &str| {
        fs::write(path, text).unwrap();
        fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        plan().consent.unwrap().digest
    };

    fs::write(&program, "one").unwrap();
    assert!(refusal(&plan()).contains("no executable file `configure`"));
    let first = build(&program, "one");
    assert_eq!(access(&plan()), json!([{"kind": "program"}]));
    assert_ne!(build(&program, "two"), first);
    assert_eq!(build(&program.with_extension(std::env::consts::ARCH), "one"), first);
}

#[test]
fn an_added_app_replaces_no_other_and_does_not_install_itself() {
    let catalog = with_added("extra", &[("db", "network: host"), ("vital", "essential: true")]);
    assert_eq!(catalog.source("db"), None);
    assert!(catalog.get("db").unwrap().provides.contract.is_some());
    let empty = Wanted::default();
    assert_eq!(Planner::new(&catalog, &empty).prepare(&empty.host).target(), Some(&empty));
    assert!(refusal(&install(&catalog, &empty, "vital")).contains("cannot be essential"));
}

#[test]
fn a_namesake_does_not_get_an_apps_data_unnoticed() {
    let [first, second] = ["first", "second"].map(|from| with_added(from, &[("notes", "")]));
    let (empty, earlier) = (Wanted::default(), host_with(&first, "notes"));
    let reinstall = |catalog| {
        let planner = Planner::new(catalog, &empty).with_records(&earlier.apps);
        planner.install(&names("notes"), &[], &BTreeMap::new())
    };
    assert_eq!(access(&reinstall(&first)), json!([]));
    assert_eq!(access(&reinstall(&second)), json!([{"kind": "left-data", "catalog": "first"}]));
    let bundled = catalog(&[("notes", "")]);
    assert!(reinstall(&bundled).notes.concat().contains("takes over the data"));

    let rollback = Planner::new(&second, &host_with(&second, "notes")).restore(&earlier);
    assert!(refusal(&rollback).contains("another catalog's app"));
    let rollback = Planner::new(&second, &empty).with_records(&earlier.apps).restore(&earlier);
    assert!(rollback.ok && rollback.consent.is_none());
}
