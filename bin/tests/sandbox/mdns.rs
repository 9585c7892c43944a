//! The host's name, as Avahi finds it from network namespaces within the machine.

use crate::{
    agent::{assert_mentions, bloud},
    machine::{self, eventually, sh},
    secure::{Restore, as_root, report},
};

const CLEAN_UP: &str = "systemctl stop 'test-avahi-*'; rm -rf /run/mdns-test
    for name in wired wireless docker0; do
        if [[ -e /run/netns/$name ]]; then ip link delete $name; ip netns delete $name; fi
    done";

/// The arguments are those of `fixture/avahi`.
fn start_avahi(arguments: &[&str]) {
    as_root(include_str!("fixture/avahi"), arguments);
    let own = format!("{}.local", arguments[1]);
    eventually("Avahi holds its name", || resolve(arguments[0], &own).is_some());
}

/// Asks one Avahi as the C library does. Three seconds of silence count as no answer.
fn resolve(avahi: &str, name: &str) -> Option<String> {
    let script = "echo RESOLVE-HOSTNAME-IPV4 $2 | socat -t 3 - UNIX:/run/mdns-test/$1/socket,shut-none || true";
    let answer = as_root(script, &[avahi, name]);
    answer.strip_prefix('+')?.split_whitespace().last().map(str::to_owned)
}

#[track_caller]
fn await_address(avahi: &str, name: &str, address: Option<&str>) {
    eventually(&format!("{avahi} finds {name} at {address:?}"), || {
        resolve(avahi, name).as_deref() == address
    });
}

fn agents_sockets() -> String {
    sh("ss -Hulnp 'sport = 5353' | grep -c bloud || true")
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn each_network_is_told_its_own_address_as_addresses_and_names_change() {
    machine::reset();
    let _restore = Restore(CLEAN_UP);
    assert_eq!(agents_sockets(), "0");
    start_avahi(&["wired", "desk", "10.9.1"]);
    start_avahi(&["docker0", "container", "10.9.3"]);

    bloud("address bloud.local --https off --yes");
    await_address("wired", "bloud.local", Some("10.9.1.1"));
    start_avahi(&["wireless", "phone", "10.9.2"]);
    await_address("wireless", "bloud.local", Some("10.9.2.1"));
    assert_eq!(resolve("docker0", "bloud.local"), None);
    let report = bloud("address");
    assert_mentions(&report, &["10.9.1.1", "10.9.2.1"]);
    assert!(!report.contains("10.9.3.1") && !report.contains("127.0.0.1"), "{report}");
    let health =
        "ip netns exec wired curl -fsS --connect-to ::10.9.1.1: bloud.local:8080/api/health";
    assert_mentions(&as_root(health, &[]), &["\"ok\""]);

    as_root("ip address del 10.9.1.1/24 dev wired; ip address add 10.9.1.7/24 dev wired", &[]);
    await_address("wired", "bloud.local", Some("10.9.1.7"));

    // An Avahi that has heard no announcement has to ask.
    as_root("systemctl restart test-avahi-wired", &[]);
    await_address("wired", "bloud.local", Some("10.9.1.7"));

    bloud("address attic.local --yes");
    await_address("wired", "attic.local", Some("10.9.1.7"));
    let asked = std::time::Instant::now();
    await_address("wired", "bloud.local", None);
    assert!(asked.elapsed().as_secs() < 30, "the old name was not withdrawn, but ran out");

    bloud("address localhost --yes");
    assert_eq!(agents_sockets(), "0");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_name_is_shared_with_avahi_on_this_machine_and_left_to_another_machine() {
    machine::reset();
    let _restore = Restore(CLEAN_UP);
    start_avahi(&["wired", "desk", "10.9.1"]);
    start_avahi(&["beside", "server"]);

    for name in ["bloud.local", "server.local"] {
        bloud(&format!("address {name} --https off --yes"));
        eventually("the agent answers", || report("mdns")["state"] == "answering");
        await_address("wired", name, Some("10.9.1.1"));
        await_address("beside", "desk.local", Some("10.9.1.2"));
    }

    bloud("address desk.local --yes");
    eventually("the clash is noticed", || report("mdns")["state"] == "taken");
    assert_mentions(&bloud("address"), &["the machine at 10.9.1.2 holds desk.local"]);
    await_address("beside", "desk.local", Some("10.9.1.2"));
    await_address("wired", "server.local", Some("10.9.1.1"));
    let log = as_root("journalctl --no-pager --unit 'test-avahi-*' --since -5min", &[]);
    assert!(log.contains("Server startup complete") && !log.contains("conflict"), "{log}");
}
