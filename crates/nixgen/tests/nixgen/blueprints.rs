//! Authentik's blueprints as text. `bloud-authentik` checks them against Authentik's own models.

use std::collections::BTreeMap;

use bloud_catalog::{AppFolder, Catalog, Host, Planner, Wanted};
use bloud_nixgen::blueprint_removal;
use proptest::prelude::*;
use serde_yaml::Value;

use crate::{DB, host_with, rendered, routes};

const PROVIDER: &str = "image: a:1\nport: 9000\nports: {outpost: {port: 9002}}\n\
    secrets: {token: {}, dashboardSecret: {}, ldapToken: {}, proxyToken: {}}\n\
    provides: {contract: sso, apiKey: token, issuerPath: /o/}\nsso: {strategy: none}";
const OIDC: &str = "image: a:1\nport: 80\nsso: {strategy: native-oidc, callbackPath: /back}";

const APPS: [(&str, &str); 5] = [
    ("db", DB),
    ("idp", PROVIDER),
    ("feeds", OIDC),
    ("films", "image: a:1\nport: 81\nsso: {strategy: ldap}"),
    ("torrents", "image: a:1\nport: 82"),
];

fn blueprints(apps: &[(&str, &str)]) -> BTreeMap<String, String> {
    rendered(&host_with(apps)).unwrap().blueprints
}

fn entries(text: &str) -> Vec<Value> {
    serde_yaml::from_str::<Value>(text).unwrap()["entries"].as_sequence().unwrap().clone()
}

#[test]
fn one_for_each_protocol_and_one_for_bloud() {
    let all = blueprints(&APPS);
    assert!(all.keys().eq(["_bloud.yaml", "feeds.yaml", "films.yaml", "torrents.yaml"]));
    for (name, text) in all {
        insta::assert_snapshot!(name, text);
    }
    insta::assert_snapshot!("removal", blueprint_removal("films.yaml").unwrap());
}

#[test]
fn there_are_none_without_a_provider() {
    assert!(blueprints(&[("feeds", OIDC)]).is_empty());
}

#[test]
fn each_refers_only_to_its_own_earlier_entries() {
    for (name, text) in blueprints(&APPS) {
        for (position, tag) in text.match_indices("!KeyOf ") {
            let (before, after) = text.split_at(position + tag.len());
            let id = after.split('"').nth(1).unwrap();
            assert_eq!(before.matches(&format!("id: \"{id}\"\n")).count(), 1, "{name}: {id}");
        }
    }
}

#[test]
fn a_removal_covers_all_that_is_the_apps_own() {
    let key = |entry: &Value| (entry["model"].clone(), entry["identifiers"].clone());
    for (file, text) in blueprints(&APPS).iter().skip(1) {
        let removal = entries(&blueprint_removal(file).unwrap());
        assert!(removal.iter().all(|entry| entry["state"] == "absent"));
        let app = file.strip_suffix(".yaml").unwrap();
        let mut own = entries(text);
        own.retain(|entry| format!("{:?}", entry["identifiers"]).contains(app));
        assert!(own.len() >= 2);
        for entry in own {
            assert!(removal.iter().any(|gone| key(gone) == key(&entry)), "{entry:?}");
        }
    }
}

#[test]
fn only_an_apps_file_has_a_removal() {
    for name in ["_bloud.yaml", "feeds", "feeds.yml", ".yaml", "My own.yaml", "../feeds.yaml"] {
        assert_eq!(blueprint_removal(name), None, "{name}");
    }
}

#[test]
fn the_proxy_asks_the_outpost_on_its_own_port() {
    let http = &routes(&rendered(&host_with(&APPS)).unwrap())["http"];
    assert_eq!(
        http["middlewares"]["_outpost"]["forwardAuth"]["address"],
        "http://127.0.0.1:9002/outpost.goauthentik.io/auth/traefik"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, ..<_>::default() })]

    #[test]
    fn an_apps_words_stay_text(words in r#"(!Env |!KeyOf |[\]\[{}"'\\:#&*%,é ]|x){0,12}"#) {
        let title = format!("!{words}.");
        let quoted = serde_json::to_string(&title).unwrap();
        let catalog = Catalog::new([("idp", PROVIDER), ("feeds", OIDC)].map(|(name, rest)| {
            let head = format!("name: {name}\ndisplayName: {quoted}\ndescription: {quoted}");
            AppFolder::new(name, name, format!("{head}\ncategory: media\n{rest}").as_bytes()).trusted()
        }));
        let names = ["idp", "feeds"].map(|name| name.parse().unwrap());
        let empty = Wanted::new(Host::default());
        let plan = Planner::new(&catalog, &empty).install(&names, &[], &BTreeMap::new());
        let entries = entries(&rendered(plan.target().unwrap()).unwrap().blueprints["feeds.yaml"]);
        let application = entries.iter().find(|entry| entry["id"] == "application").unwrap();
        prop_assert_eq!(&application["attrs"]["name"], &Value::String(title.clone()));
        prop_assert_eq!(&application["attrs"]["meta_description"], &Value::String(title));
    }
}
