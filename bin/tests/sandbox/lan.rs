//! A DNS server's port 53, beside a stub resolver and Podman's own DNS.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture::{self, define},
    machine::{self, DATA, as_root, attempt, eventually, sh},
};

/// Tells each client its address, over UDP and TCP, on each address that it is given.
const SERVER: &str = "for address in $(echo $BLOUD_LAN_ADDRESSES | tr , ' '); do \
    for kind in UDP4-RECVFROM TCP4-LISTEN; do \
        socat $kind:53,bind=$address,fork,reuseaddr SYSTEM:'read _; echo $SOCAT_PEERADDR' & \
    done; done; wait";

/// The machine with a stand-in for systemd-resolved's stub. Dropping it puts everything back.
struct Household;

impl Household {
    fn new() -> Self {
        as_root(
            "cp /etc/resolv.conf /run/resolv.conf.kept
             for kind in UDP4-RECVFROM TCP4-LISTEN; do
                 systemd-run --collect --unit=stub-$kind \
                     socat $kind:53,bind=127.0.0.53,fork SYSTEM:'read _; echo stub'
             done",
        );
        Self
    }
}

impl Drop for Household {
    fn drop(&mut self) {
        as_root(
            "systemctl stop 'stub-*'
             cat /run/resolv.conf.kept >/etc/resolv.conf
             sysctl net.ipv4.ip_unprivileged_port_start=1024
             ip address flush dev lan0 label lan0:new",
        );
    }
}

/// What port 53 of `address` answers over UDP and over TCP.
fn answers(address: &str) -> String {
    let script = format!(
        "for kind in UDP4 TCP4; do echo | socat -t 1 - $kind:{address}:53,bind=192.0.2.2; done"
    );
    String::from_utf8(attempt(&["bash", "-c", &script]).stdout).unwrap().replace('\n', " ")
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn port_53_is_served_on_the_home_network_alone_and_follows_the_address() {
    const SEEN: &str = "192.0.2.2 192.0.2.2 ";
    machine::reset();
    let _household = Household::new();
    // The image's entry point is socat.
    let server = json!({
        "image": "docker.io/alpine/socat:1.8.0.3",
        "command": ["-u", "SYSTEM:eval $SERVER", "STDOUT"],
        "environment": { "SERVER": SERVER },
        "network": "host",
        "port": null,
        "containerPort": null,
        "healthCheck": { "path": null },
        "ports": { "dns": { "port": 53, "protocol": "both", "lan": true } },
    });
    define("resolver", server);
    fixture::plain("neighbour");
    install("neighbour");

    let remedy = ["resolver needs port 53", "net.ipv4.ip_unprivileged_port_start=53"];
    assert_mentions(&failure("install resolver --yes"), &remedy);
    as_root("sysctl net.ipv4.ip_unprivileged_port_start=53");

    as_root("echo nameserver 192.0.2.2 >/etc/resolv.conf");
    assert_mentions(&failure("install resolver --yes"), &["asks only itself for names"]);
    as_root("echo nameserver 127.0.0.53 >/etc/resolv.conf");

    assert_mentions(&install("resolver"), &["a DNS server of its own"]);
    eventually("it sees its client's address", || answers("192.0.2.2") == SEEN);
    assert_eq!(answers("127.0.0.53"), "stub stub ");
    assert_mentions(
        &sh("podman exec neighbour nslookup -type=a neighbour."),
        &["Name:\tneighbour"],
    );
    let stored = format!("{DATA}/_agent/{{wanted.json,env}} {}", machine::UNITS);
    assert!(!machine::succeeds(&format!("grep -rF 192.0.2.2 {stored}")));

    as_root(
        "ip address add 203.0.114.1/32 dev lan0 label lan0:new
         ip address add 192.168.7.7/24 dev lan0 label lan0:new",
    );
    eventually("it is at the new address", || answers("192.168.7.7") == SEEN);
    agent::await_idle();
    assert_eq!(
        machine::variable("resolver", "BLOUD_LAN_ADDRESSES").unwrap(),
        "192.0.2.2,192.168.7.7"
    );

    assert_mentions(&bloud("uninstall resolver --yes"), &["can no longer look names up"]);
    assert_eq!(answers("127.0.0.53"), "stub stub ");
}
