//! The host's network changes under the apps.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, bloud, install},
    fixture::{self, define},
    machine::{self, as_root, assert_undisturbed, attempt, eventually, invocations, sh, succeeds},
};

/// The machine with a router, which `fixture/neighbourhood` describes. Dropping it puts everything
/// back.
struct Neighbourhood;

impl Neighbourhood {
    fn new() -> Self {
        machine::reset();
        let output = Self::run("up");
        assert!(output.status.success(), "{output:?}");
        as_root("echo nameserver 192.0.2.1 >/etc/resolv.conf");
        Self
    }

    fn run(verb: &str) -> std::process::Output {
        machine::attempt_as_root(include_str!("fixture/neighbourhood"), &[verb])
    }
}

impl Drop for Neighbourhood {
    fn drop(&mut self) {
        let output = Self::run("down");
        assert!(output.status.success() || std::thread::panicking(), "{output:?}");
    }
}

fn fetch(container: &str, host: &str) -> String {
    let url = format!("http://{host}/");
    let output = attempt(&["podman", "exec", container, "timeout", "2", "wget", "-qO-", &url]);
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn await_reach(container: &str, host: &str) {
    eventually(&format!("{container} reaches {host}"), || fetch(container, host) == "far away");
}

fn pasta() -> String {
    sh("cat $XDG_RUNTIME_DIR/containers/networks/rootless-netns/rootless-netns-conn.pid")
}

/// What the doctor finds wrong with the apps' network.
fn faults() -> String {
    let report: Value =
        serde_json::from_slice(&attempt(&["bloud", "doctor", "--json"]).stdout).unwrap();
    let findings = report["findings"].as_array().unwrap().iter();
    let findings: Vec<_> = findings.filter(|finding| finding["check"] == "network").collect();
    assert!(!findings.is_empty(), "{report}");
    let failed = findings.iter().filter(|finding| finding["verdict"] != "ok");
    failed.map(|finding| finding["message"].to_string()).collect()
}

fn has_alert() -> bool {
    bloud("alerts").contains("Apps cannot reach")
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn apps_follow_a_late_gateway_a_new_subnet_and_a_new_resolver() {
    let _neighbourhood = Neighbourhood::new();
    fixture::plain("reader");
    install("reader");

    // As at a boot without a gateway: Podman starts pasta anew.
    as_root("ip route delete default");
    sh(&format!(
        "kill {0}; while kill -0 {0}; do sleep 0.1; done; podman unshare --rootless-netns true",
        pasta()
    ));
    let before = invocations();
    assert_eq!(fetch("reader", "203.0.113.1"), "");
    as_root("ip route add default via 192.0.2.1");
    await_reach("reader", "first.test");

    // The new network comes while the agent is away. Network managers replace the file.
    sh("systemctl --user stop bloud");
    as_root(
        "systemctl stop router-first
         ip -4 address flush dev lan0
         ip address add 198.51.100.2/24 dev lan0
         ip route add default via 198.51.100.1
         echo nameserver 198.51.100.1 >/etc/resolv.new; mv /etc/resolv.new /etc/resolv.conf",
    );
    let blind = faults();
    assert_mentions(&blind, &["the host finds docker.io in DNS, and traefik does not"]);
    assert_eq!(blind.matches("does not").count(), 2, "it asks in a bridged app too: {blind}");
    sh("systemctl --user start bloud");
    await_reach("reader", "second.test");
    await_reach("traefik", "second.test");
    assert_eq!(faults(), "");

    // Only the resolver changes, to one on loopback, which apps cannot ask themselves.
    as_root(
        "systemd-run --collect --unit=router-stub \
             socat -T1 UDP4-RECVFROM:53,bind=127.0.0.53,fork UDP4:203.0.113.1:53
         echo nameserver 127.0.0.53 >/run/neighbourhood/stub.conf
         ln -sf /run/neighbourhood/stub.conf /etc/resolv.conf",
    );
    await_reach("reader", "third.test");
    await_reach("traefik", "third.test");

    // A link that goes and comes back as it was ends no connection.
    let undisturbed = pasta();
    as_root(
        "for pause in 0.2 0.2 3; do
             ip link set lan0 down; sleep $pause
             ip link set lan0 up; ip route add default via 198.51.100.1; sleep $pause
         done",
    );
    await_reach("reader", "third.test");
    assert_eq!(pasta(), undisturbed);
    assert_undisturbed(&before);
    assert!(fixture::answers("reader") && !has_alert());
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn what_cannot_be_mended_is_an_alert_until_it_ends() {
    let _neighbourhood = Neighbourhood::new();
    fixture::plain("reader");
    install("reader");
    // A firewall that lets only the host's own programs ask DNS.
    let nft = "podman unshare --rootless-netns /usr/sbin/nft";
    sh(&format!(
        "{nft} 'table inet test {{ chain in {{ type filter hook input priority -1; \
         udp dport 53 reject; }}; }}'"
    ));
    as_root("echo search home.test >>/etc/resolv.conf");
    eventually("there is an alert", has_alert);
    assert_mentions(&bloud("alerts"), &["the host finds docker.io in DNS, and "]);
    sh(&format!("{nft} delete table inet test"));
    eventually("the alert has ended", || !has_alert());
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn apps_get_ipv6_when_the_host_does_and_stay_apart() {
    let _neighbourhood = Neighbourhood::new();
    define("reader", json!({ "containers": { "side": fixture::container("side") } }));
    let mut tunnel = fixture::container("tunnel");
    tunnel["addCapabilities"] = json!(["NET_ADMIN"]);
    define("stranger", json!({ "containers": { "tunnel": tunnel } }));
    install("reader stranger");
    await_reach("reader", "first.test");
    assert!(!sh("podman network ls").contains("bloud6-reader"), "a host without IPv6 pays for it");

    let before = invocations();
    as_root(
        "ip address add 2001:db8:1::2/64 dev lan0 nodad
         ip -6 route add default via 2001:db8:1::1",
    );
    for container in ["reader", "reader_side", "stranger"] {
        await_reach(container, "six.test");
    }
    assert_undisturbed(&before);
    assert_eq!(fetch("stranger_tunnel", "six.test"), "", "IPv6 leads past a VPN");

    // Apps have it from their start, without the agent.
    sh("systemctl --user stop bloud; systemctl --user restart podman-reader podman-reader_side");
    for container in ["reader", "reader_side"] {
        assert_eq!(fetch(container, "six.test"), "far away", "{container}");
    }
    sh("systemctl --user start bloud");
    agent::await_idle();
    assert!(fixture::answers("reader"));
    assert!(!sh("podman exec reader nslookup -type=aaaa side. || true").contains("Address: fd"));

    let format = "{{range .NetworkSettings.Networks}}{{.GlobalIPv6Address}}{{end}}";
    let reader = format!("[{}]:8000", sh(&format!("podman inspect -f '{format}' reader")));
    assert_eq!(fetch("reader_side", &reader), "reader /");
    assert_eq!(fetch("stranger", &reader), "");
    assert_eq!(faults(), "");

    bloud("uninstall reader --yes");
    assert_eq!(machine::traces("reader"), "");
    assert!(succeeds("podman network exists bloud6-stranger"));
}
