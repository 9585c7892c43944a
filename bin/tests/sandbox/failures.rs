//! Changes that fail, and leave the previous generation running.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, failure, install},
    fixture::{self, answers, define},
    machine::{self, assert_undisturbed, invocations, sql, traces, variable},
};

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_app_that_never_gets_healthy_is_taken_away_again() {
    machine::reset();
    fixture::plain("bystander");
    install("bystander");
    define("sickly", json!({ "healthCheck": { "timeout": 2 } }));
    let (before, generation) = (invocations(), agent::generation());

    let error = failure("install sickly --yes --set sickly.mood=deaf");
    let parts = ["`start sickly`", "not healthy after 2 seconds", "my mood is deaf", "undone."];
    assert_mentions(&error, &parts);
    assert_eq!(traces("sickly"), "");
    assert_eq!(agent::generation(), generation);
    assert_undisturbed(&before);
    assert!(answers("bystander"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_image_that_cannot_be_pulled_changes_nothing() {
    machine::reset();
    let image = "docker.io/library/no-such-image:1.0.0";
    define("phantom", json!({ "image": image }));
    let (before, generation) = (invocations(), agent::generation());

    assert_mentions(&failure("install phantom --yes"), &["`pull phantom`", image]);
    assert_eq!(agent::last_steps(), ["pull phantom"]);
    assert_eq!(traces("phantom"), "");
    assert_eq!(agent::generation(), generation);
    assert_undisturbed(&before);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_value_that_breaks_an_app_is_undone() {
    machine::reset();
    fixture::plain("moody");
    install("moody --set moody.mood=calm");

    let error = failure("set moody mood=dying");
    assert_mentions(&error, &["`restart moody`", "my mood is dying", "undone."]);
    assert_eq!(variable("moody", "MOOD").unwrap(), "calm");
    let status = agent::status("moody");
    assert_eq!((&status["options"]["mood"], &status["problem"]), (&json!("calm"), &json!(null)));
    assert!(answers("moody"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_provider_that_fails_to_take_a_consumer_on_lets_go_of_it_again() {
    machine::reset();
    install("postgres");
    sql("postgres", "DROP DATABASE IF EXISTS claimant");
    sql("postgres", "CREATE DATABASE claimant");
    define("claimant", json!({ "database": true }));
    let before = invocations();

    let error = failure("install claimant --yes");
    assert_mentions(&error, &["`reload postgres`", "belongs to postgres", "undone."]);
    assert_eq!(traces("claimant"), "");
    assert_undisturbed(&before);
}
