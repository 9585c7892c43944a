//! Data in places that the metadata does not name.

use serde_json::json;

use crate::{
    agent::{assert_mentions, bloud, failure, install},
    fixture::{self, CATALOG, IMAGE, define},
    machine::{self, DATA, attempt, run, sh, write},
};

fn survives_a_restart(app: &str, file: &str) -> bool {
    sh(&format!("podman exec {app} sh -c 'echo kept >{file}'"));
    bloud(&format!("restart {app}"));
    attempt(&["podman", "exec", app, "cat", file]).stdout == b"kept\n"
}

/// An app with an image and no mount.
fn define_bare(name: &str, image: &str, more: &str) {
    let text = format!(
        "name: {name}\ndisplayName: n\ndescription: d\ncategory: media\nimage: {image}\n\
         userns: none\nsso: {{strategy: none}}\n{more}"
    );
    write(&format!("{CATALOG}/{name}/metadata.yaml"), &text);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_images_volume_is_kept_whatever_the_metadata_says() {
    machine::reset();
    define_bare("hoarder", "docker.io/library/redis:8.2.2", "");
    install("hoarder");
    assert!(survives_a_restart("hoarder", "/data/note"));
    assert_eq!(sh(&format!("podman unshare cat {DATA}/hoarder/volumes/main.data/note")), "kept");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_data_folder_that_only_a_module_names_is_kept_or_the_app_is_refused() {
    machine::reset();
    let command = "command: [sh, -c, 'trap exit TERM; sleep 9999 & wait']";
    for (app, mount) in [("guided", "dataDir = true;"), ("opaque", "volumes = mounts;")] {
        define_bare(app, IMAGE, command);
        let module = format!("{{ mkPodmanApp, ... }}: mkPodmanApp {{ {mount} }}");
        write(&format!("{CATALOG}/{app}/module.nix"), &module);
        let check = attempt(&["bloud", "check", "--strict", &format!("{CATALOG}/{app}")]);
        assert_eq!(check.status.code(), Some(1));
        assert_mentions(&format!("{check:?}"), &["module-mounts"]);
    }
    install("guided");
    assert!(survives_a_restart("guided", "/data/note"));
    assert_mentions(&failure("install opaque --yes"), &["only NixOS can run it"]);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_first_fill_that_is_cut_short_is_done_again() {
    machine::reset();
    let mut volumes = fixture::container("halved")["volumes"].clone();
    volumes.as_array_mut().unwrap().push(json!("etc:/etc:copy"));
    define("halved", json!({ "volumes": volumes }));
    install("halved");
    let listing = || sh(&format!("cd {DATA}/halved; ls -A . etc; cat etc/passwd"));
    let whole = listing();

    // In place of `cp`, a program that is killed when it has made one empty file.
    let killed = "#!/bin/sh\nfor to; do :; done; : >\"$to/passwd\"; kill -9 $PPID";
    write("/home/bloud/fixtures/killed/cp", killed);
    bloud("stop halved");
    sh(&format!(
        "chmod +x ~/fixtures/killed/cp; find {DATA}/halved/etc -mindepth 1 -delete
         mkdir -p $XDG_RUNTIME_DIR/bloud/halved
         ! PATH=~/fixtures/killed:$PATH bloud configure fill halved"
    ));
    assert_eq!(run(&["cat", &format!("{DATA}/halved/etc/passwd")]), "");
    bloud("start halved");
    assert_eq!(listing(), whole);
}
