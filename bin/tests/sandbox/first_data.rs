//! What an app starts with: its starter files, and nothing that a failed install made.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture::{self, define},
    machine::{self, DATA, eventually, run, sh, succeeds, write},
    owner,
};

const FOLDER: &str = "/home/bloud/first-data";

/// Imports the Compose file in a folder of that name, and adds the result as a catalog.
fn import(name: &str, compose: &str) {
    write(&format!("{FOLDER}/{name}/compose.yaml"), compose);
    bloud(&format!("import {FOLDER}/{name} --out {FOLDER}/beginners"));
    bloud(&format!("catalog add {FOLDER}/beginners"));
}

fn reset() {
    machine::reset();
    sh(&format!("bloud catalog remove beginners || true; rm -rf {FOLDER}"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn what_was_changed_or_deleted_in_an_imported_app_stays_so() {
    reset();
    write(&format!("{FOLDER}/wiki/pages/index.html"), "first");
    write(&format!("{FOLDER}/wiki/pages/old.html"), "old");
    import("wiki", include_str!("../upgrade/wiki/compose.yaml"));
    install("wiki");
    sh("podman exec wiki_editor sh -ec 'echo edited >/pages/index.html; rm /pages/old.html'");
    for line in ["backup create wiki", "backup restore wiki --yes"] {
        bloud(line);
        assert_eq!(sh("podman exec wiki sh -c 'ls /pages; cat /pages/*'"), "index.html\nedited");
    }
    reset();
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_new_text_replaces_only_a_file_that_nobody_has_changed() {
    machine::reset();
    let follows = json!({ "text": "{{options.mood}}", "replace": true });
    let files =
        json!({ "plain": follows, "edited": follows, "once": { "text": "{{options.mood}}" } });
    define("scribe", json!({ "files": files }));
    install("scribe");
    write(&format!("{DATA}/scribe/edited"), "mine");
    bloud("set scribe mood=calm");
    let texts = sh(&format!("cd {DATA}/scribe; grep . edited* once plain"));
    assert_eq!(texts, "edited:mine\nedited.bloud-new:calm\nonce:well\nplain:calm");
    assert!(fixture::answers("scribe"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_corrected_install_does_not_meet_the_cluster_that_the_failed_one_made() {
    reset();
    import("reader", include_str!("fixture/reader.compose.yaml"));
    assert_mentions(&failure("install reader --yes"), &["The change was undone."]);
    assert!(!succeeds(&format!("test -e {DATA}/reader")));
    assert_mentions(&bloud("logs reader"), &["miniflux"]);

    install("reader --set reader.DB_USER=miniflux");
    let is_up = || owner::visit("reader").body.contains("Miniflux");
    eventually("Miniflux answers", is_up);
    run(&["bloud", "uninstall", "reader", "--clear-data", "--yes"]);
    assert_mentions(&agent::last_steps().join(", "), &["remove", "erase reader"]);
    assert!(!succeeds(&format!("test -e {DATA}/reader")));
    reset();
}
