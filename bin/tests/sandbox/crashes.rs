//! SIGKILL to the agent, at every point of a change.

use std::thread;

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install, last_steps},
    fixture::{self, IMAGE, answers, define, starts},
    machine::{
        self, DATA, assert_undisturbed, eventually, invocations, sh, succeeds, traces, write,
    },
};

/// Does something during which the agent has to die at `point`.
fn crashing<T>(point: &str, action: impl FnOnce() -> T) -> T {
    println!("crashing at `{point}`");
    let file = format!("{DATA}/_agent/crash-at");
    write(&file, point);
    let outcome = action();
    assert!(succeeds(&format!("test ! -e {file}")), "the agent never came to `{point}`");
    outcome
}

fn around(step: &str) -> [String; 2] {
    [format!("before {step}"), format!("after {step}")]
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_install_is_finished_wherever_it_was_cut_short() {
    machine::reset();
    install("postgres");
    define("survivor", json!({ "database": true }));
    let before = invocations();
    let forget_image = || sh(&format!("podman rmi --ignore {IMAGE}"));
    forget_image();
    install("survivor");
    let (steps, whole) = (last_steps(), traces("survivor"));
    assert_mentions(&steps.join(", "), &["pull", "write", "reload postgres", "start", "publish"]);

    let points = steps.iter().flat_map(|step| around(step)).chain(["commit".to_owned()]);
    for (earlier, point) in points.enumerate() {
        bloud("uninstall survivor --yes");
        if point.contains("pull") {
            forget_image();
        }
        crashing(&point, || install("survivor"));
        assert!(answers("survivor"));
        assert_eq!(traces("survivor").lines().count(), whole.lines().count());
        assert_eq!(starts("survivor"), earlier + 2, "it has to start once for each install");
    }
    assert_undisturbed(&before);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_start_that_is_under_way_is_joined_by_the_next_agent() {
    machine::reset();
    fixture::plain("sluggard");
    write(&format!("{DATA}/sluggard/hold"), "");
    let installing = thread::spawn(|| install("sluggard"));
    eventually("the container runs", || succeeds(&format!("test -e {DATA}/sluggard/starts")));

    sh("systemctl --user kill --signal=KILL bloud.service");
    eventually("the next agent waits for the start", || {
        let count = "[.lastOperation.steps[] | select(.name == \"start\")] | length == 2";
        succeeds(&format!("bloud status --json | jq -e '{count}' | grep true"))
    });
    sh(&format!("rm {DATA}/sluggard/hold"));
    installing.join().unwrap();
    assert!(answers("sluggard"));
    assert_eq!(starts("sluggard"), 1);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_undo_is_finished_wherever_it_was_cut_short() {
    machine::reset();
    fixture::plain("doomed");
    let (before, generation) = (invocations(), agent::generation());
    let fail = || failure("install doomed --yes --set doomed.mood=dying");
    fail();
    let mut steps = last_steps();
    steps.retain(|step| step.starts_with("undo-"));
    assert_eq!(steps, ["undo-write", "undo-remove", "undo-publish", "undo-erase doomed"]);

    for point in steps.iter().flat_map(|step| around(step)) {
        assert_mentions(&crashing(&point, fail), &["`start doomed`", "undone."]);
        assert_eq!(traces("doomed"), "");
    }
    assert_eq!(agent::generation(), generation);
    assert_undisturbed(&before);
}
