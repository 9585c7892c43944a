//! Today's binary takes a machine over from the last release's: `./bloud test upgrade`.
//!
//! [`host::replace`] makes machines with the release here. `BLOUD_TEST_UPGRADE` is today's binary.

#![cfg(test)]
#![allow(dead_code, reason = "the other suites use the rest of their modules")]

#[path = "../sandbox/agent.rs"]
mod agent;
#[path = "../sandbox/fixture.rs"]
mod fixture;
#[path = "../recovery/host.rs"]
mod host;
#[path = "../recovery/ledger.rs"]
mod ledger;
#[path = "../sandbox/machine.rs"]
mod machine;
#[path = "../recovery/miniflux.rs"]
mod miniflux;
#[path = "../sandbox/owner.rs"]
mod owner;
#[path = "../recovery/trial.rs"]
mod trial;

mod household;
mod wiki;

use std::{env, fs};

use serde_json::Value;

use crate::{
    agent::{bloud, label},
    machine::{DATA, attempt, control, sh, upload},
    trial::{Change, Trial},
};

const BINARY: &str = "/home/bloud/.local/lib/bloud/bloud";
const VAULT: &str = "/home/bloud/vault";

fn todays_binary() -> String {
    env::var("BLOUD_TEST_UPGRADE").expect("BLOUD_TEST_UPGRADE names no binary")
}

/// The release's agent dies at `point` of a change. The binary is replaced, as a package manager
/// would replace it, and the machine is killed. So today's binary boots on the release's units.
fn upgrade_during(trial: &mut Trial, change: Change, point: &str) -> Value {
    println!("{change:?}: upgrading at {point:?}");
    let prepared = trial.prepare(change);
    let file = format!("{DATA}/_agent/crash-at");
    sh(&format!("echo '{point}' >{file}; {} || true; test ! -e {file}", prepared.command));
    upload(&todays_binary(), "upgrade");
    sh(&format!("if cmp --silent upgrade {BINARY}; then echo it is the same binary; false; fi"));
    sh(&format!("chmod +x upgrade; mv upgrade {BINARY}"));
    host::kill();
    host::boot();
    trial.judge(prepared)
}

#[test]
#[ignore = "needs the sandbox: ./bloud test upgrade"]
fn everything_is_there_afterwards_and_the_releases_backup_restores_a_host() {
    let mut trial = Trial::begin();
    household::move_in();
    wiki::install();
    wiki::edit();
    bloud(&format!("backup target {VAULT}"));
    let promised = ledger::promised();
    bloud("backup create");
    // The release undoes these edits at each start, and the backup has restarted the app.
    wiki::edit();
    let key = agent::json(&["backup", "key"])["key"].as_str().unwrap().to_owned();
    let archive = tempfile::NamedTempFile::new().unwrap();
    fs::write(&archive, attempt(&["tar", "--create", "vault"]).stdout).unwrap();
    let before = household::records();

    upgrade_during(&mut trial, Change::Update, "after start ledger");
    agent::await_idle();
    assert_eq!(household::records(), before);
    household::assert_at_home();
    wiki::assert_edited();
    bloud("restart wiki");
    wiki::assert_edited();

    // The snapshot that the release took is a way back, and its repository takes further backups.
    let update = &agent::json(&["generations"]);
    let update = update.as_array().unwrap().iter().find(|it| it["summary"] == "update ledger");
    bloud(&format!("rollback {} --with-data --yes", update.unwrap()["parent"]));
    ledger::forgive(&promised);
    ledger::assert_whole(1);
    bloud("backup create");
    assert_eq!(host::snapshots("_host").len(), 2);

    for order in [&["fresh"][..], &["deploy", &todays_binary()]] {
        assert!(control(order).status.success(), "{order:?}");
    }
    agent::await_idle();
    upload(archive.path().to_str().unwrap(), "vault.tar");
    ledger::provide();
    sh(&format!(
        "tar --extract --file vault.tar; echo {key} | bloud backup target {VAULT} --existing"
    ));
    bloud("backup restore --all --yes");
    assert_eq!(household::records(), before);
    household::assert_at_home();
    wiki::assert_edited();
    let rows = ledger::assert_whole(1);
    assert!(promised.iter().all(|entry| rows.contains(entry)));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test upgrade"]
fn an_update_is_finished_from_each_of_the_releases_steps() {
    let operation = Trial::begin().undisturbed(Change::Update);
    for step in operation["steps"].as_array().unwrap() {
        upgrade_during(&mut Trial::begin(), Change::Update, &format!("after {}", label(step)));
    }
}

#[test]
#[ignore = "needs the sandbox: ./bloud test upgrade"]
fn an_update_that_has_wrecked_the_data_is_undone_from_the_releases_snapshot() {
    upgrade_during(&mut Trial::begin(), Change::FailingUpdate, "after start ledger");
}
