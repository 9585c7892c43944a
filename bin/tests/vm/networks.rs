//! The host's network changes under Podman 4, whose slirp4netns the sandbox cannot run.

use serde_json::{Value, json};

use crate::{
    fixture::IMAGE,
    guest::{self, CATALOG, Debian, eventually, sudo},
    machine::{assert_undisturbed, attempt, invocations, sh},
};

/// Moves the machine behind a router in a namespace of its own, which has a web server and a DNS
/// server. Its old address stays, since the tests come in by that.
const MOVE: &str = "
    ip netns add router
    ip link add cable up type veth peer name lan netns router
    ip -n router link set lo up
    ip -n router link set lan up
    ip -n router address add 198.51.100.1/24 dev lan
    ip -n router address add 2001:db8:1::1/64 dev lan nodad
    ip -n router address add 203.0.113.1/32 dev lo
    ip -n router address add 2001:db8:2::1/128 dev lo
    mkdir /run/router
    printf 'far away' >/run/router/index.html
    serve='systemd-run --quiet -p NetworkNamespacePath=/run/netns/router'
    $serve /home/bloud/busybox httpd -f -h /run/router
    $serve perl /run/dns.pl
    ip address add 198.51.100.2/24 dev cable
    ip route flush default
    ip route add default via 198.51.100.1
    echo nameserver 198.51.100.1 >/etc/resolv.new; mv /etc/resolv.new /etc/resolv.conf";

fn fetch(container: &str, host: &str) -> String {
    let url = format!("http://{host}/");
    let output = attempt(&["podman", "exec", container, "timeout", "15", "wget", "-qO-", &url]);
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn await_reach(container: &str, host: &str) {
    eventually(&format!("{container} reaches {host}"), || fetch(container, host) == "far away");
}

#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn on_debian_12_apps_follow_a_new_network_and_get_ipv6() {
    guest::with_bloud(Debian::Bookworm);
    let serve = "trap exit TERM; printf here >/tmp/index.html; httpd -f -p 8000 -h /tmp & wait";
    for app in ["reader", "stranger", "passing"] {
        guest::define(app, json!({ "image": IMAGE, "command": ["sh", "-c", serve] }));
    }
    sudo(&format!("bloud catalog add {CATALOG}; bloud install reader stranger passing --yes"));
    sh("podman exec reader cat /bin/busybox >~/busybox; chmod +x ~/busybox");
    let mut before = invocations();
    before.remove("passing");

    guest::write("/run/dns.pl", include_str!("fixture/dns.pl"));
    sudo(MOVE);
    await_reach("reader", "far.test");
    await_reach("traefik", "far.test");

    sudo(
        "ip address add 2001:db8:1::2/64 dev cable nodad
         ip -6 route add default via 2001:db8:1::1",
    );
    for app in ["reader", "stranger", "passing"] {
        await_reach(app, "[2001:db8:2::1]");
    }
    let report: Value =
        serde_json::from_slice(&attempt(&["bloud", "doctor", "--json"]).stdout).unwrap();
    let findings = report["findings"].as_array().unwrap();
    let network = findings.iter().find(|finding| finding["check"] == "network").unwrap();
    assert_eq!(network["verdict"], "ok", "{network}");

    // Apps stay apart, also once another's networks have been taken down.
    sudo("bloud stop passing");
    let address = |field: &str| {
        let format = format!("{{{{range .NetworkSettings.Networks}}}}{{{{.{field}}}}}{{{{end}}}}");
        sh(&format!("podman inspect -f '{format}' reader"))
    };
    for host in [address("IPAddress"), format!("[{}]", address("GlobalIPv6Address"))] {
        assert_eq!(fetch("reader", &format!("{host}:8000")), "here", "{host}");
        assert_eq!(fetch("stranger", &format!("{host}:8000")), "", "{host}");
    }
    assert_undisturbed(&before);
}
