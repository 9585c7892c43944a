//! What the manual has a new owner do, on a Debian that has nothing for Bloud.

use serde_json::Value;

use crate::{
    agent::assert_mentions,
    calendar,
    guest::{self, Debian, sudo},
    lan,
    machine::{DATA, sh},
};

/// Calls Miniflux's API as its admin.
#[track_caller]
fn miniflux(path: &str, curl: &[&str]) -> Value {
    let password = sudo(&format!("cat {DATA}/_agent/secrets/miniflux/adminPassword"));
    let login = ["--user", &format!("miniflux-admin:{password}")];
    let body = lan::call(&format!("/embed/miniflux/v1/{path}"), &[&login, curl].concat());
    serde_json::from_str(&body).unwrap()
}

/// Gives Miniflux a feed, by an import since that fetches nothing, and Radicale an event.
fn add(title: &str) {
    let feed = format!(r#"<outline title="{title}" xmlUrl="http://{title}.invalid/"/>"#);
    miniflux("import", &["--data-binary", &format!("<opml><body>{feed}</body></opml>")]);
    calendar::add(title);
}

#[track_caller]
fn assert_both_have(titles: &[&str]) {
    let feeds = miniflux("feeds", &[]);
    let mut feeds: Vec<_> = lan::each(&feeds).map(|feed| feed["title"].as_str().unwrap()).collect();
    feeds.sort_unstable();
    assert_eq!(feeds, titles);
    assert_eq!(calendar::events(), titles);
}

fn is_set_up_used_backed_up_and_restored(debian: Debian, podman: &str) {
    guest::replace(debian, "stock");
    assert_eq!(sudo("command -v podman restic || true"), "");
    guest::install_deb();
    assert_mentions(&sudo("bloud setup --yes"), &["Open http://192.0.2.2/setup?token="]);
    let found = sh("podman info --format '{{.Store.GraphDriverName}} {{.Version.Version}}'");
    assert!(found.starts_with(&format!("overlay {podman}.")), "Podman says: {found}");

    println!("{}", sudo("bloud install miniflux radicale --yes"));
    calendar::create();
    let jar = tempfile::NamedTempFile::new().unwrap();
    let jar = jar.path().to_str().unwrap();
    lan::sign_in("owner", &["--cookie-jar", jar]);
    lan::call("/embed/miniflux/oauth2/oidc/redirect", &["--cookie", jar]);
    assert_eq!(miniflux("users/owner", &[])["username"], "owner", "OpenID Connect made no user");

    add("dentist");
    println!("{}", sudo("bloud backup create"));
    add("tides");
    assert_both_have(&["dentist", "tides"]);
    println!("{}", sudo("bloud backup restore miniflux radicale --yes"));
    assert_both_have(&["dentist"]);

    guest::order(&["reboot"]);
    lan::await_apps();
    assert_both_have(&["dentist"]);
    println!("{}", sudo("bloud doctor"));
}

#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn on_debian_12() {
    is_set_up_used_backed_up_and_restored(Debian::Bookworm, "4.3");
}

#[test]
#[ignore = "needs a virtual machine: ./bloud test vm"]
fn on_debian_13() {
    is_set_up_used_backed_up_and_restored(Debian::Trixie, "5.4");
}
