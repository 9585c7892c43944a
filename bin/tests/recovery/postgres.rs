//! From one major release of PostgreSQL to another.

use serde_json::json;

use crate::{
    agent::{assert_mentions, bloud, failure, install},
    fixture::{CATALOG, define},
    host, ledger,
    machine::{DATA, sh, sql, succeeds},
    miniflux::{FEEDS, User},
};

const POSTGRES: &str = include_str!("../../../apps/postgres/metadata.yaml");

fn offer_15() {
    let image = POSTGRES.lines().find_map(|line| line.strip_prefix("image: ")).unwrap();
    let changes = [(image, "docker.io/library/postgres:15"), (r#""17""#, r#""15""#)];
    host::redefine("postgres", POSTGRES, &changes);
}

fn major() -> String {
    sql("postgres", "SELECT current_setting('server_version_num')::int / 10000")
}

/// The clusters below the data folder that are of this release.
fn folders_of(major: &str) -> Vec<String> {
    let script = format!(
        "for control in $(find {DATA} -path '*/global/pg_control' 2>/dev/null); do
             folder=${{control%/*/*}}; [ $(cat $folder/PG_VERSION) != {major} ] || echo $folder
         done"
    );
    sh(&script).lines().map(str::to_owned).collect()
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn from_15_to_17_with_data_and_the_old_folder_is_kept_but_never_started() {
    host::replace();
    offer_15();
    ledger::install();
    install("miniflux");
    User::admin("miniflux").subscribe(&FEEDS);
    // An app that is uninstalled has data too, and so may the owner.
    bloud("uninstall miniflux --yes");
    sql("postgres", "CREATE DATABASE own");
    sql("own", "CREATE TABLE recipes AS SELECT 'soup' AS name");
    assert_eq!(major(), "15");

    // The new folder would not know that a database is missing, and its app would start empty.
    define("loser", json!({ "database": true }));
    install("loser");
    sql("postgres", "DROP DATABASE loser WITH (FORCE)");
    sh(&format!("rm -r {CATALOG}/postgres"));
    assert_mentions(&failure("update postgres --yes"), &["loser is no longer in postgres"]);
    bloud("accept-data loser --yes");

    bloud("update postgres --yes");
    assert_eq!(major(), "17");
    ledger::assert_whole(1);
    install("miniflux");
    assert_eq!(User::admin("miniflux").feeds(), FEEDS);
    assert_eq!(sql("own", "SELECT name FROM recipes"), "soup");
    let live = format!("{DATA}/postgres/data");
    assert_eq!(folders_of("17"), [live.as_str()]);
    let [old] = &folders_of("15")[..] else { panic!("kept: {:?}", folders_of("15")) };

    // As an owner might, who puts the wrong folder back.
    let fingerprint = || sh(&format!("find {live} -printf '%p %s %T@\\n' | sort | sha256sum"));
    sh(&format!(
        "systemctl --user stop podman-postgres.service; mv {live} ~/current; cp -a {old} {live}"
    ));
    let before = fingerprint();
    assert_mentions(&failure("restart postgres"), &["15", "17"]);
    assert!(!succeeds("podman container exists postgres"));
    assert!(!bloud("logs postgres").contains("database files are incompatible"));
    assert_eq!(fingerprint(), before);
}
