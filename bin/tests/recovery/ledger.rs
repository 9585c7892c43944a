//! An app that shows what it has lost. Its program, `fixture/ledger`, never stops writing to a
//! file and to its database, and tells a witness outside its data of each entry that is in both.

use std::collections::HashSet;

use serde_json::json;

use crate::{
    agent, fixture, host,
    machine::{DATA, run, sh, write},
    miniflux::{FEEDS, User},
};

const HOME: &str = "/home/bloud/ledger";

/// What the machine's owner cannot read but through Podman, and what a careless copy would change.
const KEEPSAKES: &str = "cd /data; mkdir -p private/empty; echo dear diary >'private/a b'
    ln -s 'a b' private/link; chown -hR 1234:567 private; chmod 640 'private/a b'; chmod 700 private";
const INVENTORY: &str = "\
./private 1234:567 drwx------
./private/a b 1234:567 -rw-r-----
./private/empty 1234:567 drwxr-xr-x
./private/link 1234:567 lrwxrwxrwx
dear diary
";

pub(crate) fn image(release: u32) -> String {
    format!("docker.io/fixture/ledger:{}", if release.is_multiple_of(2) { "even" } else { "odd" })
}

/// Puts a release in the catalog. In the mood `destructive` it wrecks files and rows, and fails.
pub(crate) fn offer(release: u32, mood: &str) {
    let metadata = json!({
        "image": image(release),
        "command": ["/program/ledger"],
        "volumes": [format!("{HOME}/program:/program:ro"), format!("{HOME}/witness:/witness"), ".:/data"],
        "database": true,
        "secrets": { "adminPassword": {} },
        "environment": {
            "RELEASE": release,
            "MOOD": mood,
            "LISTEN_ADDR": "0.0.0.0:8000",
            "RUN_MIGRATIONS": 1,
            "CREATE_ADMIN": 1,
            "ADMIN_USERNAME": "miniflux-admin",
            "ADMIN_PASSWORD": "{{secrets.adminPassword}}",
        },
        "healthCheck": { "path": "/healthcheck" },
    });
    fixture::define("ledger", metadata);
}

/// What the app needs of its host.
pub(crate) fn provide() {
    write(&format!("{HOME}/program/ledger"), include_str!("fixture/ledger"));
    sh(&format!("cd {HOME}; chmod +x program/ledger; mkdir witness; touch witness/complaints"));
}

/// Installs release 1, and gives it feeds and files.
pub(crate) fn install() {
    provide();
    offer(1, "well");
    agent::install("ledger");
    User::admin("ledger").subscribe(&FEEDS);
    run(&["podman", "exec", "ledger", "sh", "-ec", KEEPSAKES]);
}

/// The entries that the app has said are saved.
pub(crate) fn promised() -> Vec<String> {
    sh(&format!("cat {HOME}/witness/entries")).lines().map(str::to_owned).collect()
}

/// Waits for an entry, and returns it.
pub(crate) fn next_entry() -> String {
    sh(&format!(
        r#"cd {HOME}/witness; last=$(tail -n 1 entries)
           while [ "$(tail -n 1 entries)" = "$last" ]; do sleep 0.1; done; tail -n 1 entries"#
    ))
}

/// Releases the app from its promises but for `kept`, as going back to earlier data does.
pub(crate) fn forgive(kept: &[String]) {
    let file = format!("{HOME}/witness/entries");
    let last = kept.last().unwrap();
    // In place, since the app appends to it.
    sh(&format!("truncate --size=$(sed '/^{last}$/q' {file} | wc -c) {file}"));
}

/// Asserts that `release` serves the feeds, has its files, and has kept every promise. Returns
/// the entries in its database.
#[track_caller]
pub(crate) fn assert_whole(release: u32) -> HashSet<String> {
    let complaints = sh(&format!(
        "until [ -s {HOME}/witness/complaints ] ||
             [ \"$(curl --silent http://localhost:8080/embed/ledger/healthcheck)\" = OK ]
         do sleep 0.3; done; cat {HOME}/witness/complaints"
    ));
    assert_eq!(complaints, "");
    assert_eq!(User::admin("ledger").feeds(), FEEDS);
    assert_eq!(host::image("ledger"), image(release));

    // In this order, each list has all that the one before has, though the app goes on writing.
    let script = r#"cd /data; echo "$RELEASE"; echo ==; cat /witness/entries; echo ==
        psql -At "$DATABASE_URL" -c 'SELECT entry FROM entries_of_ledger ORDER BY id' -c '\echo ==' \
            -c "SELECT tablename FROM pg_tables WHERE tablename = 'rubble' OR
                schemaname = 'public' AND tableowner <> user" -c '\echo =='
        cat entries; echo ==
        find . -mindepth 1 ! -name entries -exec stat -c '%n %u:%g %A' {} + | sort; cat private/link"#;
    let seen = run(&["podman", "exec", "ledger", "sh", "-ec", script]);
    let parts: Vec<_> = seen.split("==\n").collect();
    let [running, promised, rows, odd_tables, file, inventory] = parts[..] else {
        panic!("{seen}")
    };
    assert_eq!(running.trim(), release.to_string(), "another release runs");
    assert_eq!(odd_tables, "");
    assert_eq!(inventory, INVENTORY, "in {DATA}/ledger");
    assert!(file.starts_with(rows), "the file and the database disagree:\n{file}\n{rows}");
    let rows: HashSet<_> = rows.lines().map(str::to_owned).collect();
    let lost: Vec<_> = promised.lines().filter(|entry| !rows.contains(*entry)).collect();
    assert!(!promised.is_empty() && lost.is_empty(), "these entries are lost: {lost:?}");
    rows
}
