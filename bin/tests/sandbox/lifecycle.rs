//! What the owner does with an installed app.

use std::thread;

use serde_json::Value;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture::{self, answers, starts},
    machine::{self, DATA, eventually, invocations, sh, succeeds, traces, variable},
};

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_app_is_stopped_started_restarted_and_set() {
    machine::reset();
    fixture::plain("moody");
    install("moody");

    bloud("stop moody");
    assert!(!invocations().contains_key("moody") && !answers("moody"));
    for (command, starts_so_far, mood) in [
        ("start moody", 2, "well"),
        ("start moody", 2, "well"),
        ("restart moody", 3, "well"),
        ("set moody mood=merry", 4, "merry"),
        ("set moody mood=merry", 4, "merry"),
    ] {
        bloud(command);
        assert_eq!(starts("moody"), starts_so_far, "after {command}");
        assert_eq!(variable("moody", "MOOD").unwrap(), mood, "after {command}");
    }
    assert_mentions(&failure("set moody mod=glum"), &["no option", "mood"]);
    assert!(answers("moody"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn each_rollback_goes_one_change_further_back() {
    machine::reset();
    fixture::plain("moody");
    install("moody");
    bloud("set moody mood=merry");
    let merry = agent::generation();

    bloud("rollback");
    assert_eq!(variable("moody", "MOOD").unwrap(), "well");
    bloud("rollback");
    assert_eq!(traces("moody"), "");
    bloud(&format!("rollback {merry}"));
    assert_eq!(variable("moody", "MOOD").unwrap(), "merry");
    assert_eq!(agent::generation(), merry + 3);
    assert!(answers("moody"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn changes_of_state_arrive_as_events_whoever_causes_them() {
    machine::reset();
    fixture::plain("watched");
    install("watched");
    sh("rm -f events");
    let watcher = thread::spawn(|| {
        sh(&format!(
            r#"exec < <(exec curl -sN --max-time 100 --unix-socket {DATA}/_agent/agent.sock \
                   http://bloud/api/apps/events)
               sed -u '/"watched".*"running"/q' >events
               kill $!; cat events"#
        ))
    });
    eventually("the stream is open", || succeeds("grep connected events"));
    sh("systemctl --user stop podman-watched; systemctl --user start podman-watched");

    let stream = watcher.join().unwrap();
    let events = stream.lines().filter_map(|line| line.strip_prefix("data: "));
    let events = events.map(|data| serde_json::from_str::<Value>(data).unwrap());
    let states = events.filter(|event| event["app"] == "watched").map(|one| one["state"].clone());
    assert_eq!(states.collect::<Vec<_>>(), ["stopping", "stopped", "starting", "running"]);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn an_agent_that_starts_puts_back_the_files_that_are_missing() {
    machine::reset();
    fixture::plain("lost");
    fixture::plain("intact");
    install("lost intact");
    let (before, generation) = (machine::invocations(), agent::generation());
    machine::sh(&format!(
        "systemctl --user stop bloud.service podman-lost.service
         rm {}/podman-lost.service {}/traefik/dynamic/apps-routes.yml
         systemctl --user start bloud.service",
        machine::UNITS,
        machine::DATA
    ));
    machine::eventually("the app is back", || fixture::answers("lost"));
    let repair = agent::await_idle();
    assert_eq!((machine::disturbed(&before), agent::generation()), (vec!["lost"], generation));

    machine::sh("systemctl --user restart bloud.service");
    assert_eq!(agent::await_idle()["id"], repair["id"]);
}
