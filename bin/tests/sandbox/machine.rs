//! Runs commands in the sandbox, and looks at it without asking the agent.

use std::{
    collections::BTreeMap,
    env,
    process::{Command, Output, Stdio},
    sync::Once,
    thread,
    time::{Duration, Instant},
};

use crate::{agent, fixture};

pub(crate) const DATA: &str = "/home/bloud/.local/share/bloud";
pub(crate) const UNITS: &str = "/home/bloud/.config/systemd/user";

/// Slow to install, so they stay from one test to the next.
const BUNDLED: [&str; 5] = ["miniflux", "postgres", "qbittorrent", "redis", "traefik"];
const PATIENCE: Duration = Duration::from_mins(2);

/// Takes away what earlier tests left, but for the bundled apps.
pub(crate) fn reset() {
    static SET_UP: Once = Once::new();
    SET_UP.call_once_force(|_| fixture::set_up());
    sh(&format!(
        "rm -f {DATA}/_agent/crash-at {DATA}/*/hold; systemctl --user start bloud.service"
    ));
    agent::await_idle();
    if agent::json(&["address"])["url"] != "http://localhost:8080" {
        agent::bloud("address localhost --https off --yes");
    }
    let listing = agent::json(&["apps", "--all"]);
    let fixtures = |key: &str| -> Vec<_> {
        let apps = listing["apps"].as_array().unwrap().iter().filter(|app| app[key] == true);
        apps.map(|app| app["name"].as_str().unwrap()).filter(|app| !BUNDLED.contains(app)).collect()
    };
    let installed = fixtures("installed");
    let known = [installed.clone(), fixtures("dataKept")].concat();
    for (verb, apps) in [("uninstall", installed), ("clear-data", known)] {
        if !apps.is_empty() {
            agent::bloud(&format!("{verb} --yes {}", apps.join(" ")));
        }
    }
}

pub(crate) fn script() -> String {
    env::var("BLOUD_SANDBOX").expect("BLOUD_SANDBOX names no control script")
}

pub(crate) fn control(arguments: &[&str]) -> Output {
    Command::new(script()).args(arguments).stdin(Stdio::null()).output().unwrap()
}

/// Runs a command as the owner of the apps. One that hangs is ended, and so fails.
pub(crate) fn attempt(command: &[&str]) -> Output {
    control(&[&["user", "timeout", "300"], command].concat())
}

/// Runs a script as the machine's root.
pub(crate) fn attempt_as_root(script: &str, arguments: &[&str]) -> Output {
    control(&[&["root", "timeout", "300", "bash", "-ec", script, "script"], arguments].concat())
}

/// The output of a command that has to succeed.
#[track_caller]
pub(crate) fn run(command: &[&str]) -> String {
    let Output { status, stdout, stderr } = attempt(command);
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(status.success(), "{command:?} failed with {status}:\n{stdout}{stderr}");
    stdout
}

/// The trimmed output of a script that has to succeed.
#[track_caller]
pub(crate) fn sh(script: &str) -> String {
    run(&["bash", "-ec", script]).trim().to_owned()
}

/// Runs a script as root, as someone who sets the host up would.
#[track_caller]
pub(crate) fn as_root(script: &str) {
    let output = control(&["root", "bash", "-ec", script]);
    assert!(output.status.success(), "{script}: {output:?}");
}

pub(crate) fn succeeds(script: &str) -> bool {
    attempt(&["bash", "-ec", script]).status.success()
}

#[track_caller]
pub(crate) fn write(path: &str, text: &str) {
    run(&["bash", "-ec", r#"mkdir -p "${1%/*}"; printf %s "$2" >"$1""#, "write", path, text]);
}

/// Copies a file of the host into the machine.
pub(crate) fn upload(from: &str, to: &str) {
    let mut copy = Command::new(script());
    copy.args(["user", "sh", "-c", r#"cat >"$0""#, to]).stdin(std::fs::File::open(from).unwrap());
    assert!(copy.status().unwrap().success());
}

pub(crate) fn reboot() {
    let output = control(&["reboot"]);
    assert!(output.status.success(), "{output:?}");
}

#[track_caller]
pub(crate) fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(200));
    }
}

/// The id that systemd gave the present start of each running container.
pub(crate) fn invocations() -> BTreeMap<String, String> {
    let units = sh("systemctl --user show --state=active -p Id -p InvocationID 'podman-*.service'");
    let entry = |unit: &str| {
        let field = |key| unit.lines().find_map(|line| line.strip_prefix(key)).unwrap();
        (field("Id=podman-").replace(".service", ""), field("InvocationID=").to_owned())
    };
    units.split_terminator("\n\n").map(entry).collect()
}

/// The containers that ran `before`, and have been stopped or started anew since.
pub(crate) fn disturbed(before: &BTreeMap<String, String>) -> Vec<&str> {
    let now = invocations();
    before.iter().filter(|(name, id)| now.get(*name) != Some(id)).map(|(name, _)| &**name).collect()
}

#[track_caller]
pub(crate) fn assert_undisturbed(before: &BTreeMap<String, String>) {
    assert_eq!(disturbed(before), [""; 0]);
}

/// Every unit, link, env file, container, network and route that has `app` in its name.
pub(crate) fn traces(app: &str) -> String {
    sh(&format!(
        "{{ find {UNITS} {DATA}/_agent/env
            systemctl --user list-units --all --plain --no-legend 'podman-*'
            podman ps --all --format 'container {{{{.Names}}}}'
            podman network ls --format 'network {{{{.Name}}}}'
            sed /CERTIFICATE/d {DATA}/traefik/dynamic/*
         }} | sed -n /{app}/p"
    ))
}

/// A variable as a running container has it.
#[track_caller]
pub(crate) fn variable(container: &str, name: &str) -> Option<String> {
    let all = run(&["podman", "exec", container, "cat", "/proc/self/environ"]);
    all.split('\0').find_map(|entry| Some(entry.strip_prefix(name)?.strip_prefix('=')?.to_owned()))
}

/// Asks PostgreSQL as its superuser.
#[track_caller]
pub(crate) fn sql(database: &str, query: &str) -> String {
    let psql = ["podman", "exec", "postgres", "psql", "-U", "postgres", "-At", database, "-c"];
    run(&[&psql[..], &[query]].concat()).trim().to_owned()
}

#[derive(Debug)]
pub(crate) struct Response {
    /// 0 if nothing answered.
    pub(crate) status: u16,
    head: String,
    pub(crate) body: String,
}

impl Response {
    pub(crate) fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.head.lines().filter_map(|line| line.split_once(": "));
        headers.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
    }
}

/// Asks the proxy for a path, as nobody in particular.
pub(crate) fn get(path: &str) -> Response {
    request(path, &[])
}

/// Asks the proxy for a path, with further arguments for curl. The last response counts.
pub(crate) fn request(path: &str, curl: &[&str]) -> Response {
    fetch(&format!("http://localhost:8080{path}"), curl)
}

/// The same for a whole URL.
pub(crate) fn fetch(url: &str, curl: &[&str]) -> Response {
    let output =
        attempt(&[&["curl", "--silent", "--include", "--max-time", "20", url], curl].concat());
    let text = String::from_utf8_lossy(&output.stdout);
    let (mut head, mut body) = ("", &*text);
    while body.starts_with("HTTP/") {
        (head, body) = body.split_once("\r\n\r\n").unwrap_or_default();
    }
    let status = head.split(' ').nth(1).map_or(0, |status| status.parse().unwrap());
    Response { status, head: head.to_owned(), body: body.to_owned() }
}
