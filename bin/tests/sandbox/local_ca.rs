//! HTTPS from the host's own authority, as curl and OpenSSL see it.

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    machine::{self, DATA, assert_undisturbed, eventually, get, invocations, sh},
    secure::{Client, Restore, report, served_serial},
};

const DEVICE: Client = Client("/tmp/bloud.crt");
const PLAIN: &str = "http://home.example:8080";
const SECURE: &str = "https://home.example:8443";

/// Turns the authority on, and has the device trust it as a person would.
fn turn_on() -> Restore {
    machine::reset();
    let restore = Restore("rm -rf /tmp/bloud.crt $DATA/_agent/authorities/*.example");
    assert_mentions(&get("/trust").body, &["HTTPS is off", "/settings"]);
    bloud("address home.example --https local --yes");
    sh(&format!("curl -fsS --connect-to ::192.0.2.2: -o {} {PLAIN}/trust/bloud.crt", DEVICE.0));
    restore
}

fn restart_agent() {
    sh("systemctl --user restart bloud.service");
    agent::await_idle();
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_device_is_led_to_trust_the_host_and_then_uses_its_apps() {
    let _restore = turn_on();
    for (url, answer) in [
        (format!("{PLAIN}/"), format!("302 {PLAIN}/trust")),
        (format!("{PLAIN}/trust"), "200".to_owned()),
        (format!("{PLAIN}/trust/check.js"), "200".to_owned()),
        (format!("{PLAIN}/auth/style.css"), "200".to_owned()),
        (format!("{PLAIN}/auth/login?a=b"), format!("302 {SECURE}/auth/login?a=b")),
        (format!("{PLAIN}/trusted"), format!("302 {SECURE}/trusted")),
        ("http://a.home.example:8080/trust".into(), "302 https://a.home.example:8443/trust".into()),
        ("http://192.0.2.2:8080/api/health".to_owned(), "200".to_owned()),
        ("http://localhost:8080/api/health".to_owned(), "200".to_owned()),
        (format!("{SECURE}/trust/check"), "204".to_owned()),
        ("https://192.0.2.2:8443/api/health".to_owned(), "000".to_owned()),
    ] {
        assert_eq!(DEVICE.ask(&url), answer, "{url}");
    }
    assert_ne!(DEVICE.ask("https://a.home.example:8443/"), "000");
    assert_eq!(Client("/etc/ssl/certs/ca-certificates.crt").ask(SECURE), "000");

    let fingerprint = |file: &str| {
        let download = format!("curl -fsS http://localhost:8080/trust/{file}");
        sh(&format!("{download} | openssl x509 -noout -fingerprint -sha256 | cut -d= -f2"))
    };
    let own = fingerprint("bloud.crt");
    let in_profile = r"bloud.mobileconfig | grep -oP '<data>\K[^<]+' | base64 -d";
    assert_eq!([fingerprint("bloud.cer"), fingerprint(in_profile)], [&*own, &*own]);
    assert_mentions(&bloud("address"), &[&own, "valid until"]);
    assert_mentions(&DEVICE.read(&format!("{PLAIN}/trust")), &[&own.replace(':', " ")]);

    install("miniflux");
    DEVICE.assert_miniflux_signs_in(SECURE);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn the_authority_stays_private_and_outlives_renewals_names_and_damage() {
    let _restore = turn_on();
    let folder = format!("{DATA}/_agent/authorities/home.example");
    let file = format!("{folder}/authority.pem");
    let key = format!("\"$(grep -A2 'BEGIN PRIVATE' {file} | tail -n1)\"");
    assert_eq!(sh(&format!("podman unshare grep -rlF -e {key} {DATA}")), file);
    assert_eq!(sh(&format!("stat -c %a {file}")), "600");
    assert!(!sh("podman inspect -f '{{.Mounts}}' traefik").contains("_agent"));

    // A leaf of the same authority that has a day left.
    let (before, serial) = (invocations(), served_serial("home.example"));
    sh(&format!(
        "cd {folder}; openssl x509 -in leaf.pem -CA authority.pem -days 1 -out old; openssl pkey <leaf.pem >>old
         mv old leaf.pem"
    ));
    restart_agent();
    eventually("a new leaf is served", || served_serial("home.example") != serial);
    assert!(machine::succeeds(&format!("openssl x509 -checkend 30000000 -in {folder}/leaf.pem")));
    assert_eq!(DEVICE.ask(&format!("{SECURE}/api/health")), "200");
    assert_undisturbed(&before);

    sh(&format!("cp {file} {folder}/backup; truncate -s 300 {file}"));
    restart_agent();
    assert_mentions(&report("certificate")["problem"].to_string(), &[&file, "damaged"]);
    assert_eq!(DEVICE.ask(&format!("{SECURE}/api/health")), "200");
    assert_eq!(get("/trust/bloud.crt").status, 503);

    bloud("address other.example --https local --yes");
    assert_eq!(DEVICE.ask("https://other.example:8443/api/health"), "000");
    assert_mentions(&failure("rollback --yes"), &[&file, "damaged"]);
    assert_eq!(sh(&format!("stat -c %s {file}; mv {folder}/backup {file}")), "300");
    bloud("rollback --yes");
    assert_eq!(DEVICE.ask(&format!("{SECURE}/api/health")), "200");
}
