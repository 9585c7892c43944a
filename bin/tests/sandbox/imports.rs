//! Compose files, imported and run.

use crate::{
    agent::{self, assert_mentions, bloud, install},
    machine::{self, DATA, eventually, fetch, run, sh, write},
    owner,
};

const FOLDER: &str = "/home/bloud/compose";

/// Imports a Compose file, and adds the result as a catalog.
fn import(compose: &str, options: &str) {
    machine::reset();
    sh(&format!("bloud catalog remove imported || true; rm -rf {FOLDER}"));
    write(&format!("{FOLDER}/project/compose.yaml"), compose);
    write(&format!("{FOLDER}/project/old/letter"), "from before");
    write(&format!("{FOLDER}/project/inbox/letter"), "");
    bloud(&format!("import {FOLDER}/project --out {FOLDER}/imported {options}"));
    bloud(&format!("catalog add {FOLDER}/imported"));
}

fn remove(app: &str) {
    bloud(&format!("uninstall {app} --yes --clear-data"));
    bloud("catalog remove imported");
    assert_eq!(machine::traces(app), "");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn miniflux_with_its_own_database_is_imported_opened_and_restored() {
    import(include_str!("fixture/feeds.compose.yaml"), "");
    install("feeds");
    let url = agent::status("feeds")["url"].as_str().unwrap().to_owned();
    assert!(url.starts_with("http://localhost:18"), "{url}");
    assert_eq!(fetch(&url, &[]).status, 401);
    let is_open = || owner::visit("feeds").body.contains("<title>Unread");
    eventually("Miniflux is open, signed in", is_open);

    let sql = |query| run(&["podman", "exec", "feeds_db", "psql", "-U", "miniflux", "-Atc", query]);
    assert_eq!(sql("SELECT username FROM users"), "owner\n");
    assert_eq!(sh(&format!("podman unshare cat {DATA}/feeds/volumes/db/PG_VERSION")), "17");

    bloud("backup create feeds");
    bloud("backup verify feeds");
    sql("UPDATE users SET username = 'spoilt'");
    bloud("backup restore feeds --yes");
    assert_eq!(sql("SELECT username FROM users"), "owner\n");
    eventually("Miniflux is open, signed in, again", is_open);
    remove("feeds");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn containers_start_in_their_order_with_their_folders_and_files() {
    import(include_str!("fixture/chores.compose.yaml"), &format!("--data {FOLDER}/project"));
    assert_mentions(&install("chores"), &[&format!("can read {FOLDER}/project/old on the host")]);
    assert_eq!(owner::visit("chores").body, "ready\n");
    let inside = |script| run(&["podman", "exec", "chores", "sh", "-ec", script]);
    assert_eq!(inside("cat /old/letter /www-motto"), "from beforecosts $5 {{not.a.reference}}");
    assert_eq!(inside("touch /www/new /scratch/new; touch /new 2>&- || id -u"), "1000\n");
    assert_mentions(
        &sh(&format!("podman unshare cat {DATA}/chores/volumes/settings/passwd")),
        &["root:"],
    );

    let secret = sh(&format!("cat {DATA}/_agent/secrets/chores/REALM_PASSWORD"));
    assert_mentions(&inside("ps -o args"), &["podman-init", &format!("-r {secret}")]);
    assert!(!sh("systemctl --user cat podman-chores").contains(&secret));

    // The container that needs the main one starts after it, and again with it.
    let has_read = || machine::succeeds(&format!("grep ready {DATA}/chores/seen/page"));
    eventually("the reader has the page", has_read);
    assert_mentions(&sh("podman port chores_reader"), &["7102/udp -> 127.0.0.1:7102"]);
    sh(&format!("rm -f {DATA}/chores/seen/page {DATA}/chores/www/index.html"));
    bloud("restart chores");
    eventually("the reader has the page again", has_read);
    bloud("backup create chores");
    bloud("backup verify chores");
    let warning = format!("chores can write to {FOLDER}/project/inbox, which no backup holds");
    assert_mentions(&sh("bloud backup status 2>&1"), &[&warning]);
    remove("chores");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_volume_that_only_the_image_names_survives_a_restart_and_is_backed_up() {
    import(include_str!("fixture/records.compose.yaml"), "");
    install("records");
    let sql = |query| run(&["podman", "exec", "records", "psql", "-U", "postgres", "-Atc", query]);
    sql("CREATE TABLE kept AS SELECT 'a letter' AS text");
    bloud("restart records");
    assert_eq!(sql("SELECT text FROM kept"), "a letter\n");

    bloud("backup create records");
    bloud("backup verify records");
    sql("DROP TABLE kept");
    bloud("backup restore records --yes");
    assert_eq!(sql("SELECT text FROM kept"), "a letter\n");
    remove("records");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_cluster_outside_every_volume_survives_a_restart() {
    let compose = include_str!("fixture/records.compose.yaml");
    import(&compose.replace("environment:", "environment:\n      PGDATA: /srv/cluster"), "");
    install("records");
    let sql = |query| run(&["podman", "exec", "records", "psql", "-U", "postgres", "-Atc", query]);
    sql("CREATE TABLE kept AS SELECT current_setting('data_directory') AS place");
    bloud("restart records");
    assert_eq!(sql("SELECT place FROM kept"), "/srv/cluster\n");
    remove("records");
}
