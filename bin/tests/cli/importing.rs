//! `bloud import`.

use crate::{Home, assert_mentions};

const NOTES: &str = "services: {web: {image: 'a/notes:1', ports: ['8090:80', '9000:9000']}}";

#[test]
fn a_store_is_imported_past_a_bad_app_and_can_be_checked_and_rendered() {
    let home = Home::new();
    home.write("store/broken/compose.yaml", "services: [");
    home.write("store/notes/compose.yaml", NOTES.replace(", '9000:9000'", ""));
    let report = home.bloud("import store --out apps --json", 0).json();
    assert_eq!(report["apps"][0]["status"], "refused");
    assert_eq!(report["apps"][1]["source"], "store/notes");
    assert_eq!(report["apps"][1]["status"], "imported");
    home.bloud("check apps --strict", 0);
    home.bloud("render notes --catalog apps --out rendered", 0);
    assert_mentions(
        &home.read("rendered/systemd/podman-notes.service"),
        &["127.0.0.1:8090:80/tcp"],
    );
}

#[test]
fn an_unclear_web_page_is_asked_for() {
    let home = Home::new();
    home.write("notes.yml", NOTES);
    assert_mentions(
        &home.bloud("import notes.yml --out apps", 1).stdout,
        &["web:80 or web:9000", "--web"],
    );
    assert!(!home.path("apps").exists());
    home.bloud("import notes.yml --out apps --web web:http", 2);
    home.bloud("import notes.yml --out apps --web web:9000 --name memo", 0);
    assert_mentions(&home.read("apps/memo/metadata.yaml"), &["\nport: 9000\n"]);
}
