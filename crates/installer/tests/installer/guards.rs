//! Requests that must erase nothing.

use std::fs;

use reqwest::Method;
use serde_json::json;

use crate::machine::Machine;

#[tokio::test]
async fn consent_is_to_the_disk_as_it_was_shown() {
    let machine = Machine::boot();
    let (order, shown) = (machine.order().await, machine.read("lsblk.json"));
    for (old, new) in [("EX-0042", "EX-0043"), ("old-boot", "new-boot")] {
        machine.write("lsblk.json", &shown.replace(old, new));
        let refusal = machine.post("install", &order).await.unwrap_err();
        assert!(refusal.contains("has changed since it was shown"), "{refusal}");
    }
    assert_eq!(machine.read("calls"), "");
}

#[tokio::test]
async fn a_bad_order_is_refused_with_its_cause() {
    let machine = Machine::boot();
    for (key, value, cause) in [
        ("disk", json!(machine.path("calls")), "has no disk"),
        ("fingerprint", json!(null), "fingerprint"),
        ("passphrase", json!(""), "8 to 256 characters"),
        ("passphrase", json!("x".repeat(257)), "8 to 256 characters"),
        ("passphrase", json!("schöne Grüße"), "US keyboard"),
        ("passphrase", json!("two\nlines of it"), "US keyboard"),
        ("password", json!("correct horse"), "unknown field"),
    ] {
        let mut order = machine.order().await;
        order[key] = value;
        let refusal = machine.post("install", &order).await.unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
    assert_eq!(
        machine.post("restart", &json!({})).await.unwrap_err(),
        "Bloud is not installed yet"
    );
    assert_eq!(machine.read("calls"), "");
}

#[tokio::test]
async fn a_missing_program_or_connection_is_noticed_before_the_disk_is_erased() {
    let machine = Machine::boot();
    fs::remove_file(machine.path("bin/nixos-install")).unwrap();
    let refusal = machine.post("install", &machine.order().await).await.unwrap_err();
    assert_eq!(refusal, "this system lacks nixos-install");
    machine.write("fail", "nix store");
    let refusal = machine.post("install", &machine.order().await).await.unwrap_err();
    assert!(refusal.contains("needs the internet"), "{refusal}");
    assert_eq!(machine.read("calls"), "");
}

#[tokio::test]
async fn another_site_cannot_use_a_visitors_browser() {
    let machine = Machine::boot();
    let order = machine.order().await;
    for path in ["/api/installer/install", "/api/installer/restart"] {
        let form = machine.request(Method::POST, path).header("content-type", "text/plain");
        assert_eq!(form.body(order.to_string()).send().await.unwrap().status(), 415);
    }
    for (host, status) in [
        ("bloud.local", 200),
        ("Bloud.Local.:80", 200),
        ("bloud", 200),
        ("192.0.2.2", 200),
        ("[fe80::1]:80", 200),
        ("example.org", 403),
        ("bloud.local.example.org", 403),
    ] {
        let request = machine.request(Method::GET, "/api/installer/machine").header("host", host);
        assert_eq!(request.send().await.unwrap().status(), status, "{host}");
    }
    assert_eq!(machine.read("calls"), "");
}
