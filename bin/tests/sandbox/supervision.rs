//! What apps share, when it fails or is overrun: D-Bus and the journal.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, bloud, install},
    fixture::{self, answers},
    machine::{self, DATA, eventually, get, sh},
};

fn health() -> Value {
    serde_json::from_str(&get("/api/health").body).unwrap()
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn the_agent_outlives_the_users_dbus() {
    machine::reset();
    fixture::plain("steady");
    install("steady");
    let agent_id = || sh("systemctl --user show --value -p InvocationID bloud");
    let (agent_before, socket) = (agent_id(), format!("{DATA}/_agent/agent.sock"));

    sh(&format!(
        "touch {DATA}/steady/hold
         curl -sf --unix-socket {socket} -X POST http://bloud/api/apps/steady/restart"
    ));
    eventually("the restart is under way", || fixture::starts("steady") == 2);
    // With its socket out of the way, nothing can start it again.
    sh("mv $XDG_RUNTIME_DIR/bus{,.away}
        kill -9 $(systemctl --user show --value -p MainPID dbus.service)");
    let meanwhile = std::panic::catch_unwind(|| {
        eventually("health is degraded", || health()["status"] == "degraded");
        assert_mentions(&health()["missing"].to_string(), &["D-Bus has ended"]);
    });
    sh(&format!("mv $XDG_RUNTIME_DIR/bus{{.away,}}; rm {DATA}/steady/hold"));
    meanwhile.unwrap();

    assert_eq!(agent::await_idle()["status"], "succeeded");
    assert_eq!((health(), agent_id()), (json!({ "status": "ok", "missing": [] }), agent_before));
    assert!(answers("steady") && agent::status("steady")["state"] == "running");

    let events = sh(&format!(
        "(sleep 2; systemctl --user stop podman-steady) >/dev/null &
         curl -sN --max-time 6 --unix-socket {socket} http://bloud/api/apps/events || true"
    ));
    assert_mentions(&events, &[r#""app":"steady","state":"stopped""#]);
    bloud("restart steady");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn only_a_noisy_app_loses_lines_and_its_log_says_so() {
    machine::reset();
    fixture::plain("noisy");
    fixture::define("quiet", json!({ "userns": "keep-id", "user": "70" }));
    install("noisy");
    sh(&format!("mkdir -p -m 777 {DATA}/quiet"));
    install("quiet");
    // More than journald takes from one user, however much room it has.
    sh("podman exec noisy sh -c 'seq 100000 | tee /proc/1/fd/1 >/proc/1/fd/2'
        podman exec quiet sh -c 'echo one for stdout >/proc/1/fd/1; echo one for stderr >/proc/1/fd/2'");
    eventually("the quiet app's lines are logged", || {
        let log = bloud("logs quiet");
        log.contains("one for stdout") && log.contains("one for stderr")
    });
    assert!(!bloud("logs quiet").contains("Bloud le"));
    assert_mentions(&bloud("logs noisy"), &["Bloud leaves lines out of this log"]);
    bloud("stop noisy");
    assert_mentions(&bloud("logs noisy"), &["Bloud left out 19", " 100000\n"]);
}
