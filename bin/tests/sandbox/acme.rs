//! Certificates from pebble, which validates for real, with Knot as the domain's DNS server.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture,
    machine::{self, DATA, UNITS, eventually, get, sh},
    secure::{Client, Restore, as_root, report, served_serial},
};

/// It trusts only the root with which pebble signs.
const VISITOR: Client = Client("/run/acme-test/issuer.pem");
const URL: &str = "https://bloud.test:8443";
const ADDRESS: &str = "address bloud.test --https acme --email owner@bloud.test --yes \
    --acme-directory https://127.0.0.1:14000/dir --acme-root /run/acme-test/server.pem";
const BY_DNS: &str = "--dns-provider rfc2136 --dns-resolver 127.0.0.1:53 --dns-credentials";

fn start_servers() -> Restore {
    machine::reset();
    let restore = Restore(
        "systemctl stop 'test-pebble*' 'test-knot*'
         rm -rf /run/acme-test $DATA/traefik/acme/* $DATA/_agent/secrets/_agent/dns.*",
    );
    as_root(include_str!("fixture/acme-servers"), &[]);
    restore
}

#[track_caller]
fn await_certificate(state: &str) -> Value {
    let mut status = Value::Null;
    eventually("the order has ended", || {
        status = report("certificate");
        status["state"] != "pending"
    });
    assert_eq!(status["state"], state, "{status}");
    status
}

#[track_caller]
fn await_trusted(url: &str) {
    eventually("pebble's certificate is served", || VISITOR.ask(url) != "000");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn http_01_covers_the_host_and_each_subdomain_and_is_tried_again() {
    let _restore = start_servers();
    assert_mentions(&failure(&ADDRESS.replacen("bloud.test", "bloud.local", 1)), &["real domain"]);

    // For now, the name leads pebble to an address that the machine has no route to.
    let point_at = |address: &str| {
        let script = "cd /run/acme-test; sed -i \"/^@ *A /s/[0-9.]*$/$1/\" bloud.test.zone
                      knotc --config=knot.conf --blocking zone-reload";
        as_root(script, &[address]);
    };
    point_at("198.51.100.1");
    let plan = bloud(&format!("{ADDRESS} --origins subdomains"));
    assert_mentions(&plan, &["port 80", "forward that to port 8080"]);
    let refusal = await_certificate("failed")["problem"].to_string();
    assert_mentions(&refusal, &["urn:ietf:params:acme:error:connection"]);
    assert_mentions(&get("/trust").body, &["has not come yet"]);

    point_at("192.0.2.2");
    sh(&format!(
        "touch -d '-1 hour' {DATA}/traefik/dynamic/certificates.yml; systemctl --user restart bloud"
    ));
    agent::await_idle();
    await_trusted(URL);
    assert_eq!(VISITOR.ask("http://bloud.test:8080/"), format!("302 {URL}/"));

    fixture::define_foreign("apart", json!({}));
    install("apart miniflux");
    await_trusted("https://apart.bloud.test:8443/");
    assert_mentions(&VISITOR.read("https://apart.bloud.test:8443/"), &["apart /"]);
    let status = await_certificate("valid");
    assert_eq!(status["names"], json!(["bloud.test", "apart.bloud.test"]));
    assert_mentions(
        &bloud("address"),
        &["valid until", &status["validUntil"].as_str().unwrap()[..10]],
    );
    VISITOR.assert_miniflux_signs_in(URL);

    let serial = served_serial("bloud.test");
    as_root("systemctl stop test-pebble", &[]);
    bloud("restart traefik");
    await_trusted(URL);
    assert_eq!(served_serial("bloud.test"), serial);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn dns_01_gives_a_wildcard_and_its_credentials_stay_secret_and_survive_a_rollback() {
    let _restore = start_servers();
    let secret = sh("sed -n s/RFC2136_TSIG_SECRET=//p /run/acme-test/credentials");
    let shown = sh(&format!("bloud {ADDRESS} {BY_DNS} - </run/acme-test/credentials 2>&1"));
    assert_eq!(await_certificate("valid")["names"], json!(["bloud.test", "*.bloud.test"]));
    await_trusted(URL);
    assert_ne!(VISITOR.ask("https://anything.bloud.test:8443/"), "000");

    let holders = sh(&format!(
        "podman unshare grep -rlF -e '{secret}' {DATA} {UNITS} | sort | xargs stat -c '%a %n' |
         sed 's/dns[.][0-9]*[.]/dns./'"
    ));
    let expected = format!(
        "600 {DATA}/_agent/env/traefik.env\n600 {DATA}/_agent/secrets/_agent/dns.RFC2136_TSIG_SECRET"
    );
    assert_eq!(holders, expected);
    let told = sh("bloud address --json; bloud status --json; bloud generations --json
                   journalctl --user --no-pager --since -5min; ps -eww -o args");
    assert!(!told.contains(&secret) && !shown.contains(&secret));

    // Another account has to order anew, and the DNS server refuses its key.
    sh("sed 's/SECRET=.*/SECRET=bm90IHRoZSBrZXk=/' /run/acme-test/credentials >/tmp/wrong");
    bloud(&format!("{} {BY_DNS} /tmp/wrong", ADDRESS.replace("owner@", "other@")));
    sh("rm /tmp/wrong");
    assert_mentions(&await_certificate("failed")["problem"].to_string(), &["DNS update failed"]);
    bloud("rollback --yes");
    assert_eq!(machine::variable("traefik", "RFC2136_TSIG_SECRET"), Some(secret));
    await_trusted(URL);
}
