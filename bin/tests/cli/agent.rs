//! `bloud serve`, and the commands that talk to it.

use std::{
    fs::{self, File},
    os::unix::fs::PermissionsExt,
    process::Child,
    thread,
    time::{Duration, Instant},
};

use serde_json::json;

use crate::{Home, assert_mentions};

pub(crate) const SOCKET: &str = ".local/share/bloud/_agent/agent.sock";

/// A running agent. It is killed when this is dropped.
pub(crate) struct Agent {
    process: Child,
    /// Where it listens on TCP.
    pub(crate) address: String,
}

impl Agent {
    pub(crate) fn start(home: &Home, data_dir: &str) -> Self {
        let mut command = home.command(&format!("serve --listen 127.0.0.1:0 {data_dir}"));
        let process = command.stderr(File::create(home.path("log")).unwrap()).spawn().unwrap();
        let mut agent = Self { process, address: String::new() };
        let deadline = Instant::now() + Duration::from_mins(1);
        while !home.command(&format!("status {data_dir}")).output().unwrap().status.success() {
            let is_alive = agent.process.try_wait().unwrap().is_none();
            assert!(is_alive && Instant::now() < deadline, "{}", home.read("log"));
            thread::sleep(Duration::from_millis(50));
        }
        let log = home.read("log");
        let (_, rest) = log.split_once("listening on ").unwrap();
        rest.split(',').next().unwrap().clone_into(&mut agent.address);
        agent
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn without_systemd_and_podman_it_runs_and_says_what_is_missing() {
    let home = Home::new();
    let _agent = Agent::start(&home, "");
    let status = home.bloud("status --json", 0).json();
    assert_eq!(status["apps"], json!([]));
    let refusal = home.bloud("install miniflux --yes", 1);
    assert_mentions(&refusal.stdout, &["postgres; then miniflux"]);
    for said in [home.read("log"), status["missing"].to_string(), refusal.stderr] {
        assert_mentions(&said, &["no systemd user manager"]);
    }
    assert_eq!(home.bloud("operations --json", 0).json(), json!([]));
}

#[test]
fn nothing_is_installed_without_consent() {
    let home = Home::new();
    let _agent = Agent::start(&home, "");
    assert_mentions(&home.bloud("install redis", 1).stderr, &["nothing was changed", "--yes"]);
}

#[test]
fn an_error_carries_the_agents_code() {
    let home = Home::new();
    let _agent = Agent::start(&home, "");
    assert_eq!(home.bloud("secrets nonesuch --json", 1).json()["error"]["code"], "not-found");
    assert_eq!(home.bloud("address nas.lan --json", 2).json()["error"]["code"], "usage");
    assert_eq!(home.bloud("set redis --json", 1).json()["error"]["code"], "not-found");
    let unparsed = home.bloud("status --json --bogus", 2).json();
    assert_eq!(unparsed["error"]["code"], "usage");
    assert_eq!(unparsed["error"]["message"], "unexpected argument '--bogus' found");
}

#[test]
fn a_second_agent_is_refused_until_the_first_is_dead() {
    let home = Home::new();
    let first = Agent::start(&home, "");
    assert_mentions(&home.bloud("serve --listen 127.0.0.1:0", 1).stderr, &["another agent"]);
    let same_port = format!("serve --listen {} --data-dir other", first.address);
    assert_mentions(&home.bloud(&same_port, 1).stderr, &["cannot listen on", &first.address]);
    home.bloud("status", 0);

    drop(first);
    assert_mentions(&home.bloud("status", 1).stderr, &["no agent answers"]);
    let _second = Agent::start(&home, "");
    assert_eq!(fs::metadata(home.path(SOCKET)).unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn a_data_folder_may_be_too_deep_for_a_sockets_path() {
    let (home, flag) = (Home::new(), format!("--data-dir {}", "deep/".repeat(40)));
    let _agent = Agent::start(&home, &flag);
    assert_mentions(&home.bloud(&format!("apps {flag}"), 0).stdout, &["miniflux"]);
}
