//! What else the owner runs on the machine.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, failure, install},
    fixture::{self, IMAGE, answers, define},
    machine::{self, UNITS, assert_undisturbed, attempt, eventually, invocations, sh, succeeds},
};

/// A script that takes away what a test set up beside Bloud, however the test ends.
struct CleanUp(String);

impl Drop for CleanUp {
    fn drop(&mut self) {
        attempt(&["bash", "-c", &self.0]);
    }
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_port_that_another_program_holds_is_avoided_or_refused_before_anything_changes() {
    machine::reset();
    let _clean_up = CleanUp("systemctl --user stop squatter".to_owned());
    sh("systemd-run --user --collect --unit=squatter \
        socat TCP-LISTEN:9200,bind=127.0.0.1,reuseaddr,fork /dev/null");
    eventually("the port is held", || succeeds("ss -Hltn sport = 9200 | grep ."));

    define("stubborn", json!({ "ports": { "dns": { "port": 9200, "fixed": true } } }));
    let last = agent::await_idle();
    assert_mentions(&failure("install stubborn --yes"), &["port 9200", "another program"]);
    assert_eq!(agent::await_idle(), last);

    define("obliging", json!({ "port": 9200 }));
    assert_mentions(&install("obliging"), &["instead of 9200", "another program"]);
    assert!(answers("obliging"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn the_owners_unit_of_the_same_name_is_left_alone() {
    machine::reset();
    fixture::plain("namesake");
    let text = "[Service]\nExecStart=sleep infinity";
    for folder in [UNITS, "/home/bloud/.local/share/systemd/user"] {
        let file = format!("{folder}/podman-namesake.service");
        let reload = "systemctl --user daemon-reload";
        let _clean_up =
            CleanUp(format!("systemctl --user stop podman-namesake; rm {file}; {reload}"));
        machine::write(&file, text);
        sh(&format!("{reload}; systemctl --user start podman-namesake"));
        let before = invocations();

        assert_mentions(&failure("install namesake --yes"), &[&file]);
        assert_eq!(sh(&format!("cat {file}")), text);
        assert_undisturbed(&before);
    }
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn the_owners_container_of_the_same_name_is_left_alone() {
    machine::reset();
    fixture::plain("namesake");
    let _clean_up = CleanUp("podman rm --force --time=0 namesake".to_owned());
    let id = sh(&format!("podman run --detach --network=none --name=namesake {IMAGE} sleep 600"));

    assert_mentions(&failure("install namesake --yes"), &["namesake exists and is not Bloud's"]);
    assert_eq!(sh("podman ps --no-trunc --quiet --filter=name=namesake"), id);
}
