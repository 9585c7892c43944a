//! `bloud doctor`, on faults that are really there.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, bloud, install},
    fixture::{IMAGE, define},
    machine::{self, as_root, attempt, eventually, sh, succeeds},
};

/// The findings that failed, one a line.
fn faults() -> String {
    let output = attempt(&["bloud", "doctor", "--json"]);
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["ok"], output.status.success());
    let findings = report["findings"].as_array().unwrap().iter();
    let failed = findings.filter(|finding| finding["verdict"] == "failed");
    failed.map(Value::to_string).collect::<Vec<_>>().join("\n")
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn faults_are_found_with_the_agent_and_without() {
    machine::reset();
    define("patient", json!({}));
    install("patient");
    assert_eq!(faults(), "");
    assert_mentions(&bloud("doctor"), &["Podman is 5.", "whole range", "capped at 256M"]);

    let port = agent::status("patient")["port"].clone();
    sh(&format!(
        "systemctl --user stop podman-patient bloud
         systemd-run --user --collect --unit=squatter socat TCP-LISTEN:{port},bind=127.0.0.1,reuseaddr /dev/null"
    ));
    eventually("the port is taken", || !sh(&format!("ss -Hlnt 'sport = {port}'")).is_empty());
    as_root("mv /var/lib/systemd/linger/bloud /run/linger");
    let alone = faults();
    sh("systemctl --user start bloud");
    agent::await_idle();
    let helped = faults();
    as_root("mv /run/linger /var/lib/systemd/linger/bloud");
    sh("systemctl --user stop squatter");

    let taken = format!("patient needs port {port}, but another program has it");
    for found in [&alone, &helped] {
        assert_mentions(found, &[&taken, "bloud restart patient", "enable-linger bloud"]);
    }
    assert!(alone.contains("no agent answers") && !helped.contains("no agent answers"));
    bloud("restart patient");
    assert_eq!(faults(), "");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_image_is_deleted_once_no_app_needs_it() {
    machine::reset();
    define("passing", json!({}));
    sh(&format!("podman rmi --ignore {IMAGE}"));
    install("passing");
    let has_image = || succeeds(&format!("podman image exists {IMAGE}"));
    bloud("stop passing");
    assert!(!bloud("clean").contains(IMAGE) && has_image());
    bloud("uninstall passing --yes");
    assert!(bloud("clean").contains(IMAGE) && !has_image());
}
