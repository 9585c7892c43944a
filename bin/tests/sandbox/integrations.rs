//! Providers and consumers that come and go.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, install},
    fixture::{self, answers, define, starts},
    machine::{self, DATA, assert_undisturbed, disturbed, invocations, sh, sql, traces, variable},
};

fn consumer(name: &str, provider: &str, required: bool) {
    let source = json!({ "required": required, "compatible": [{ "app": provider }] });
    let environment = json!({ "SOURCE": "{{integrations.source.url}}" });
    define(name, json!({ "integrations": { "source": source }, "environment": environment }));
}

fn fetch_source(app: &str) -> String {
    sh(&format!("podman exec {app} sh -c 'wget -qO- $SOURCE/feed'"))
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_optional_consumer_restarts_once_when_its_provider_arrives_and_once_when_it_leaves() {
    machine::reset();
    fixture::plain("spring");
    fixture::plain("bystander");
    consumer("drinker", "spring", false);
    install("drinker bystander");
    let before = invocations();

    install("spring");
    assert_eq!(disturbed(&before), ["drinker"]);
    assert_eq!(starts("drinker"), 2);
    assert_eq!(fetch_source("drinker"), "spring /feed");
    assert!(agent::status("drinker")["bindings"][0]["configuredAt"].is_string());

    bloud("uninstall spring --yes");
    assert_eq!(disturbed(&before), ["drinker"]);
    assert_eq!(starts("drinker"), 3);
    assert_eq!(variable("drinker", "SOURCE"), None);
    assert_eq!(agent::status("drinker")["bindings"], json!([]));
    assert_eq!(traces("spring"), "");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_provider_gains_a_consumer_without_a_restart_and_takes_it_along_in_one() {
    machine::reset();
    fixture::plain("spring");
    consumer("drinker", "spring", true);
    install("spring");
    let before = invocations();

    install("drinker");
    assert_undisturbed(&before);
    assert_eq!(fetch_source("drinker"), "spring /feed");

    bloud("restart spring");
    assert_eq!((starts("spring"), starts("drinker")), (2, 2));
    assert_eq!(fetch_source("drinker"), "spring /feed");

    // The consumer goes down with a provider that fails, so the undo has to bring back both.
    agent::failure("set spring mood=dying");
    assert!(invocations().contains_key("drinker"));
    assert_eq!(fetch_source("drinker"), "spring /feed");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn data_and_credentials_outlast_an_uninstall_until_they_are_cleared() {
    machine::reset();
    define("ledger", json!({ "database": true }));
    install("ledger");
    let url = variable("ledger", "DATABASE_URL").unwrap();
    let query = |text| sh(&format!("podman exec postgres psql -At '{url}' -c '{text}'"));
    query("CREATE TABLE kept AS SELECT 42");
    let held = "SELECT rolname FROM pg_roles WHERE rolname = 'ledger'
        UNION ALL SELECT datname FROM pg_database WHERE datname = 'ledger'";

    bloud("uninstall ledger --yes");
    assert_eq!(traces("ledger"), "");
    assert_eq!(sql("postgres", held), "ledger\nledger");

    install("ledger");
    assert_eq!(starts("ledger"), 2);
    assert_eq!(variable("ledger", "DATABASE_URL").unwrap(), url);
    assert_eq!(query("TABLE kept"), "42");
    assert_mentions(&agent::failure("clear-data ledger --yes"), &["uninstall it first"]);

    bloud("uninstall ledger --clear-data --yes");
    assert_eq!(sql("postgres", held), "");
    assert_eq!(sh(&format!("find {DATA} -maxdepth 3 -name ledger")), "");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_redis_consumer_has_a_user_and_a_database_of_its_own() {
    machine::reset();
    let environment = json!({
        "ADDRESS": "{{integrations.cache.host}} {{integrations.cache.port}}",
        "LOGIN": "{{integrations.cache.user}} {{integrations.cache.password}}",
        "NUMBER": "{{integrations.cache.database}}",
    });
    let cache = json!({ "required": true, "contract": "redis" });
    define("hoarder", json!({ "integrations": { "cache": cache }, "environment": environment }));
    install("hoarder");
    assert!(answers("hoarder"));

    let replies = sh(r#"podman exec hoarder sh -c 'printf "%s\r\n" "AUTH $LOGIN" \
        "SELECT $NUMBER" "INCR visits" "SELECT 1000" QUIT | nc $ADDRESS' | cut -d' ' -f1"#);
    assert_eq!(replies.lines().collect::<Vec<_>>(), ["+OK", "+OK", ":1", "-NOPERM", "+OK"]);
}
