//! An app's data on another disk, which is a file system that the test makes.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install, last_steps},
    fixture::{answers, define},
    machine::{self, DATA, as_root, eventually, sh, succeeds, write},
};

/// Where the disk is mounted, and where it stays meanwhile when it is not.
const DISK: &str = "/mnt/other disk";
const SHELF: &str = "/mnt/shelf";

/// Every file with its owner in the containers' namespace, its mode, its links and its contents.
fn inventory() -> String {
    sh(&format!(
        r"podman unshare sh -ec 'cd {DATA}/nomad/
            find kept -printf %p,%U:%G,%m,%n,%l,%T@\\n | sort; cat kept/file'"
    ))
}

fn set_up() {
    machine::reset();
    sh(&format!("rm -f {DATA}/nomad"));
    as_root(&format!(
        "umount --quiet '{DISK}' || true; umount --quiet {SHELF} || true
         mkdir -p '{DISK}' {SHELF}; chown bloud: '{DISK}'
         mount -t tmpfs -o size=100M,uid=1000,gid=1000 none {SHELF}; mount --bind {SHELF} '{DISK}'"
    ));
    define("nomad", json!({}));
    install("nomad");
    sh(&format!(
        "podman unshare sh -ec 'cd {DATA}/nomad; mkdir -m 700 kept; echo precious >kept/file
            ln kept/file kept/twin; ln -s file kept/link; chown -hR 999:998 kept; chown 5:5 .'"
    ));
}

fn move_away() -> String {
    sh(&format!("bloud move nomad '{DISK}' --yes"))
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn moved_data_keeps_its_owners_and_its_app_waits_for_the_disk() {
    set_up();
    let before = inventory();
    assert_mentions(&before, &["kept/file,999:998,644,2", "precious"]);
    move_away();
    assert_eq!(sh(&format!("readlink {DATA}/nomad")), format!("{DISK}/nomad"));
    assert_eq!(inventory(), before);
    assert!(answers("nomad"));

    sh("systemctl --user stop podman-nomad");
    as_root(&format!("umount '{DISK}'"));
    assert!(!succeeds("systemctl --user start podman-nomad"));
    let reason = format!("the data of nomad is in {DISK}/nomad, which is not there");
    eventually("the reason shows", || agent::status("nomad").to_string().contains(&reason));
    assert_mentions(&bloud("alerts"), &["A disk is missing", &reason]);
    assert_eq!(sh(&format!("ls -A '{DISK}'")), "", "nothing may be written in the disk's place");

    as_root(&format!("mount --bind {SHELF} '{DISK}'"));
    eventually("it starts by itself", || agent::status("nomad")["state"] == "running");
    bloud("move nomad --back --yes");
    assert_eq!(inventory(), before);
    assert_eq!(sh(&format!("find '{DISK}' -mindepth 1; find {DATA} -maxdepth 1 -type l")), "");

    sh(&format!("podman unshare fallocate -l 60M {DATA}/nomad/large"));
    let starts = machine::invocations();
    assert_mentions(&failure(&format!("move nomad {SHELF} --yes")), &["no room to move the data"]);
    machine::assert_undisturbed(&starts);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_move_is_finished_wherever_it_was_cut_short() {
    set_up();
    let before = inventory();
    move_away();
    let steps = last_steps();
    assert_mentions(&steps.join(", "), &["stop", "copy", "switch", "start", "discard"]);

    // It goes there and back, so each step is cut short on one way and then on the other.
    let points = steps.iter().flat_map(|step| [format!("before {step}"), format!("after {step}")]);
    for (turn, point) in points.enumerate() {
        let file = format!("{DATA}/_agent/crash-at");
        write(&file, &point);
        let is_away = turn % 2 == 1;
        drop(if is_away { move_away() } else { bloud("move nomad --back --yes") });
        assert!(succeeds(&format!("test ! -e {file}")), "the agent never came to `{point}`");
        assert_eq!(inventory(), before, "at `{point}`");
        let left = sh(&format!("ls -A '{DISK}'; ls -A {DATA} | grep '^[.]' || true"));
        assert_eq!(left, if is_away { "nomad" } else { "" }, "at `{point}`");
    }
    assert!(answers("nomad"));
    bloud("move nomad --back --yes");
}
