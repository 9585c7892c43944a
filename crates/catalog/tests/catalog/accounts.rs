//! What apps can ask of their accounts with PostgreSQL and Redis.

use std::collections::BTreeMap;

use bloud_catalog::{Planner, system::System};

use crate::{catalog, host_with, install, name, names, problems, refusal, requires};

fn asking(need: &str) -> String {
    format!("integrations: {{x: {{required: true, {need}}}}}")
}

#[test]
fn a_provider_is_told_of_extensions_and_runs_of_databases_never_meet() {
    let catalog = catalog(&[
        ("a", asking("contract: redis, databases: 8")),
        ("b", asking("contract: redis, databases: 8")),
        ("c", asking("contract: redis")),
        ("d", asking("contract: postgres, extensions: [vector, uuid-ossp]")),
        ("postgres", "containerPort: 1\nprovides: {contract: postgres}".to_owned()),
        ("redis", "containerPort: 1\nprovides: {contract: redis}".to_owned()),
    ]);
    let system = System::resolve(&host_with(&catalog, "a b c d")).unwrap();
    let accounts = |provider| {
        system.apps[&name(provider)].consumers.iter().map(|one| one.account.clone().unwrap())
    };
    let runs: Vec<_> = accounts("redis").map(|one| (one.database, one.databases)).collect();
    assert_eq!(runs, [("1032".into(), 8), ("1040".into(), 8), ("3".into(), 1)]);
    let extensions = accounts("postgres").flat_map(|one| one.extensions);
    assert_eq!(extensions.map(|one| one.to_string()).collect::<Vec<_>>(), ["vector", "uuid-ossp"]);
}

#[test]
fn what_is_asked_has_to_suit_the_contract() {
    for (need, complaint) in [
        ("contract: redis, extensions: [vector]", "only for the contract `postgres`"),
        ("contract: postgres, databases: 2", "only for the contract `redis`"),
        ("contract: redis, databases: 9", "`databases` is 9"),
        ("contract: redis, databases: 0", "`databases` is 0"),
        ("contract: postgres, extensions: ['a; b']", "not an extension's name"),
    ] {
        let found = format!("{:?}", problems(&catalog(&[("a", asking(need))]), "a"));
        assert!(found.contains(complaint), "{found}");
    }
}

#[test]
fn an_extension_cannot_be_optional() {
    let optional = "integrations: {x: {contract: postgres, extensions: [vector]}}";
    let found = format!("{:?}", problems(&catalog(&[("a", optional)]), "a"));
    assert!(found.contains("only for a required integration"), "{found}");
}

#[test]
fn a_new_definition_does_not_leave_kept_data_behind() {
    let with = |app: &str| {
        catalog(&[
            ("a", app),
            ("postgres", "containerPort: 1\nprovides: {contract: postgres}"),
            ("redis", "containerPort: 1\nprovides: {contract: redis}"),
        ])
    };
    let (one, two) = (asking("contract: redis"), asking("contract: redis, databases: 2"));
    for (before, after, is_safe) in [
        ("database: true", "database: other", false),
        (&one, &two, false),
        ("database: true", "database: a", true),
        ("", "database: other", true),
    ] {
        let mut host = host_with(&with(before), "a postgres redis");
        let records = BTreeMap::from_iter(host.apps.remove_entry("a"));
        let catalog = with(after);
        let planner = Planner::new(&catalog, &host).with_records(&records);
        let plan = planner.install(&names("a"), &[], &BTreeMap::new());
        assert_eq!(plan.ok, is_safe, "{after}: {:?}", plan.objections());
    }
}

#[test]
fn no_app_answers_to_the_name_of_anothers_container() {
    let apps = catalog(&[
        ("photos", "containers: {worker: {image: 'a/c:1'}}".to_owned()),
        ("worker", requires("photos")),
        ("signin", String::new()),
    ]);
    assert!(
        refusal(&install(&apps, &host_with(&apps, "photos"), "worker")).contains("other's name")
    );
    assert!(format!("{:?}", problems(&apps, "signin")).contains("reach sign-in"));
}
