//! The .deb and `bloud setup`, on a sandbox machine that has no checkout, no user and no Podman.
//! Each test needs a machine of its own, which `./bloud test deb` and `packages` make.

#![cfg(test)]

use std::{
    env,
    fs::File,
    process::{Command, Stdio},
};

const FIRST_PORT: &str = "cat /proc/sys/net/ipv4/ip_unprivileged_port_start";
/// All that setup changes and an undo has to put back.
const TRACES: &str = "cat /proc/sys/net/ipv4/ip_unprivileged_port_start
    find /etc/systemd/user /etc/sysctl.d /usr/local/bin /var/lib/systemd/linger /home/*/.config \
        -name '*bloud*' -o -name 'podman-*' 2>/dev/null | sort";

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_else(|_| panic!("{name} is not set; see docs/development.md"))
}

/// Runs a script as the machine's root, and gives whether it succeeded and all that it printed.
fn attempt(script: &str, input: Stdio) -> (bool, String) {
    let mut command = Command::new(variable("BLOUD_SANDBOX"));
    command.args(["root", "timeout", "900", "bash", "-ec", &format!("exec 2>&1\n{script}")]);
    let output = command.stdin(input).stderr(Stdio::inherit()).output().unwrap();
    (output.status.success(), String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

#[track_caller]
fn sh(script: &str) -> String {
    let (succeeded, output) = attempt(script, Stdio::null());
    assert!(succeeded, "{script} failed:\n{output}");
    output
}

#[track_caller]
fn says(script: &str, words: &str) {
    let output = sh(script);
    assert!(output.contains(words), "{script} did not say {words:?}:\n{output}");
}

#[track_caller]
fn refuses(script: &str, words: &str) {
    let (succeeded, output) = attempt(script, Stdio::null());
    assert!(!succeeded && output.contains(words), "{script} did not refuse {words:?}:\n{output}");
}

fn upload(from: &str, to: &str) {
    assert!(attempt(&format!("cat >{to}"), File::open(from).unwrap().into()).0);
}

fn as_user(user: &str, command: &str) -> String {
    format!("cd /; runuser -u {user} -- env XDG_RUNTIME_DIR=/run/user/$(id -u {user}) {command}")
}

fn start_of(user: &str, unit: &str) -> String {
    sh(&as_user(user, &format!("systemctl --user show --value -p InvocationID {unit}")))
}

/// Miniflux's health check asks its database. The address is the one that other devices use.
fn await_miniflux(port: u16) {
    let url = format!("http://192.0.2.2:{port}/embed/miniflux/healthcheck");
    sh(&format!("timeout 300 sh -c 'until [ \"$(curl -s {url})\" = OK ]; do sleep 0.5; done'"));
}

#[test]
#[ignore = "needs a bare sandbox machine"]
fn the_deb_sets_a_machine_up_and_leaves_it_again() {
    upload(&variable("BLOUD_TEST_DEB"), "/var/tmp/bloud.deb");
    says("! command -v podman; apt-get install -y /var/tmp/bloud.deb", "run: sudo bloud setup");
    for file in ["man1/bloud.1.gz", "man1/bloud-setup.1.gz", "completions/bloud", "_bloud"] {
        says("dpkg --listfiles bloud", file);
    }
    let before = sh(TRACES);

    refuses(&as_user("nobody", "bloud setup"), "needs root");
    says("bloud setup --dry-run", "1. Make the user bloud");
    refuses("echo n | bloud setup", "nothing was changed");
    sh("systemd-run --socket-property=ListenStream=80 --unit=squatter true");
    refuses("bloud setup --yes", "another program has port 80");
    sh("systemctl stop squatter.socket; ! id bloud");
    assert_eq!(sh(TRACES), before);

    // The registry comes only once setup has said that it waits for it.
    let late_registry = "systemctl stop sandbox-registry; umask 077
        echo y | bloud setup >/var/tmp/said &
        timeout 90 sh -c 'until grep -qs \"cannot start yet: .*traefik\" /var/tmp/said; do sleep 1; done'
        systemctl start sandbox-registry; wait $!; cat /var/tmp/said";
    says(late_registry, "Open http://192.0.2.2/setup?token=");
    says("bloud install miniflux --yes; bloud logs postgres", "ready to accept connections");
    await_miniflux(80);
    refuses(&as_user("nobody", "bloud status"), "run this with sudo");

    let starts = || ["bloud", "podman-miniflux"].map(|unit| start_of("bloud", unit));
    let first = starts();
    says("bloud setup", "There is nothing to change.");
    assert_eq!(starts(), first);
    sh("dpkg --install /var/tmp/bloud.deb");
    says("bloud setup", "There is nothing to change.");
    let [agent, miniflux] = starts();
    assert!(agent != first[0] && miniflux == first[1], "an upgrade restarts the agent alone");

    assert!(Command::new(variable("BLOUD_SANDBOX")).arg("reboot").status().unwrap().success());
    await_miniflux(80);

    let secrets = sh("bloud secrets miniflux");
    sh("apt-get remove -y bloud");
    assert_eq!(sh(TRACES), before);
    sh("timeout 60 sh -c 'while pgrep -u bloud; do sleep 0.5; done'");

    sh("apt-get install -y /var/tmp/bloud.deb; bloud setup --yes --port 8080");
    await_miniflux(8080);
    assert_eq!((sh("bloud secrets miniflux"), sh(FIRST_PORT)), (secrets, "1024".to_owned()));

    sh("bloud setup --undo --delete-user --yes");
    assert_eq!(sh(TRACES), before);
    assert_eq!(sh("ls /home; grep bloud /etc/{passwd,subuid} || ! ls -d /var/lib/bloud* 2>&-"), "");
    says("bloud setup --undo", "There is nothing to undo.");
}

#[test]
#[ignore = "needs a bare sandbox machine"]
fn a_binary_from_cargo_sets_a_machine_up_for_a_user() {
    upload(&variable("BLOUD_TEST_INSTALLED"), "/root/bloud");
    sh("chmod 700 /root/bloud; useradd --create-home -K SUB_UID_COUNT=0 -K SUB_GID_COUNT=0 ada");
    let before = sh(TRACES);

    sh("mv /sandbox/debs{,.away}");
    refuses("/root/bloud setup --user ada --yes", "apt-get failed");
    sh("mv /sandbox/debs{.away,}");
    says("/root/bloud setup --user ada --yes", "Install with apt-get: podman, uidmap,");
    sh("restic version; ssh -V; git --version; mv /root/bloud /root/moved");

    sh(&as_user("ada", "bloud install miniflux --yes"));
    await_miniflux(80);
    // A debug build that could not run npm would have a page with no script.
    says("curl --fail --silent http://192.0.2.2/setup", "/_bloud/assets/");
    says("bloud setup", "There is nothing to change.");
    refuses("bloud setup --user bloud", "set up for the user ada");
    refuses("bloud setup --undo --delete-user --yes", "did not make the user ada");

    sh("bloud setup --undo --yes; test -d /home/ada/.local/share/bloud/postgres");
    assert_eq!(sh(TRACES), before);
}
