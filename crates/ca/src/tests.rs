//! OpenSSL judges the certificates, as it shares no code with what made them.

use std::{fs, io::ErrorKind, process::Command};

use jiff::{SignedDuration, Timestamp};
use secrecy::ExposeSecret;

use crate::{Authority, Leaf};

const NAME: &str = "bloud.local";

fn now() -> Timestamp {
    "2027-03-01T12:00:00Z".parse().unwrap()
}

fn days(count: i64) -> SignedDuration {
    SignedDuration::from_hours(24 * count)
}

/// Runs `openssl` beside `ca.pem` and `leaf.pem`, and returns all that it prints.
fn openssl(authority: &Authority, leaf: &Leaf, arguments: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("ca.pem"), authority.certificate().pem()).unwrap();
    fs::write(folder.path().join("leaf.pem"), leaf.certificate.pem()).unwrap();
    match Command::new("openssl").args(arguments.split(' ')).current_dir(&folder).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            eprintln!("skipped: openssl is not installed");
            None
        }
        output => {
            let output = output.unwrap();
            Some(String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
        }
    }
}

fn verdict(authority: &Authority, leaf: &Leaf, host: &str) -> Option<String> {
    let kind = if host.parse::<std::net::IpAddr>().is_ok() { "ip" } else { "hostname" };
    let time = now().as_second();
    let checks = format!("-x509_strict -purpose sslserver -attime {time} -verify_{kind} {host}");
    openssl(authority, leaf, &format!("verify -trusted ca.pem -check_ss_sig {checks} leaf.pem"))
}

#[test]
fn the_leaf_holds_for_the_name_and_its_subdomains() {
    let long = format!("{0}.{0}.example", "a".repeat(60));
    for (name, host) in
        [(NAME, NAME), (NAME, "films.bloud.local"), ("nas", "nas"), (&*long, &*long)]
    {
        let stored = Authority::generate(name).unwrap().to_pem().unwrap();
        let authority = Authority::from_pem(name, stored.expose_secret()).unwrap();
        let leaf = authority.issue(now()).unwrap();
        let Some(verdict) = verdict(&authority, &leaf, host) else { return };
        assert_eq!(verdict, "leaf.pem: OK\n", "{host}");
    }
}

#[test]
fn the_key_cannot_vouch_for_another_name_or_for_an_address() {
    let authority = Authority::generate(NAME).unwrap();
    for (host, violation) in [
        ("bank.example", "permitted subtree violation"),
        ("notbloud.local", "permitted subtree violation"),
        ("bloud.local.example", "permitted subtree violation"),
        ("local", "permitted subtree violation"),
        ("192.0.2.1", "excluded subtree violation"),
        ("2001:db8::1", "excluded subtree violation"),
    ] {
        let leaf = authority.issue_for(vec![NAME.to_owned(), host.to_owned()], now()).unwrap();
        let Some(verdict) = verdict(&authority, &leaf, host) else { return };
        assert!(verdict.contains(violation), "{host}: {verdict}");
    }
}

#[test]
fn both_certificates_have_what_devices_ask_for() {
    let authority = Authority::generate(NAME).unwrap();
    let leaf = authority.issue(now()).unwrap();
    let show = |file| {
        openssl(&authority, &leaf, &format!("x509 -noout -text -fingerprint -sha256 -in {file}"))
    };
    let Some((root, server)) = show("ca.pem").zip(show("leaf.pem")) else { return };
    let fingerprint = authority.certificate().fingerprint();
    for part in ["Name Constraints: critical", "CA:TRUE, pathlen:0", &fingerprint] {
        assert!(root.contains(part), "`{part}` is not in {root}");
    }
    for part in [
        "DNS:bloud.local, DNS:*.bloud.local",
        "TLS Web Server Authentication",
        "Authority Key Identifier",
        "Subject Key Identifier",
        "CA:FALSE",
        "Not Before: Feb 27 00:00:00 2027",
        "Not After : Feb 27 00:00:00 2028",
    ] {
        assert!(server.contains(part), "`{part}` is not in {server}");
    }
}

#[test]
fn a_leaf_is_kept_until_it_nears_its_end_or_the_clock_is_put_right() {
    let authority = Authority::generate(NAME).unwrap();
    for (issued, is_kept) in [
        (now(), true),
        (now() - days(240), true),
        (now() - days(245), false),
        (now() + days(30), false),
        (Timestamp::UNIX_EPOCH, false),
    ] {
        let leaf = authority.issue(issued).unwrap().to_pem().unwrap();
        assert!(authority.keep(leaf.expose_secret(), issued).is_some(), "{issued}");
        assert_eq!(authority.keep(leaf.expose_secret(), now()).is_some(), is_kept, "{issued}");
    }
    let foreign = Authority::generate(NAME).unwrap().issue(now()).unwrap().to_pem().unwrap();
    assert!(authority.keep(foreign.expose_secret(), now()).is_none());
}

#[test]
fn a_damaged_authority_is_refused_with_the_reason() {
    let [one, other] = [NAME, NAME].map(|name| Authority::generate(name).unwrap());
    let [text, other_text] = [&one, &other].map(|authority| authority.to_pem().unwrap());
    let (text, public) = (text.expose_secret(), one.certificate().pem());
    for (name, text, reason) in [
        (NAME, "", "it holds no certificate"),
        (NAME, public, "it holds no private key"),
        (NAME, &text.replacen("MII", "AAA", 1), "its certificate cannot be read"),
        (NAME, &format!("{public}{}", other_text.expose_secret()), "does not match its key"),
        ("other.local", text, "it is not an authority for other.local"),
    ] {
        let error = Authority::from_pem(name, text).err().unwrap().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
