//! `bloud plan` and `bloud render`.

use serde_json::json;

use crate::{Home, NOTES, assert_mentions};

#[test]
fn a_plan_lists_providers_first_and_leaves_out_what_is_installed() {
    let home = Home::new();
    let plan = home.bloud("plan install miniflux --json", 0).json();
    let expected = json!({
        "ok": true,
        "levels": [["postgres"], ["miniflux"]],
        "bindings": [{ "app": "miniflux", "integration": "database", "provider": "postgres" }],
        "choices": [],
        "reconfigure": [],
        "blockers": [],
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&plan[key], value, "{key}");
    }
    let plan = home.bloud("plan install miniflux --installed postgres,redis --json", 0).json();
    assert_eq!(plan["levels"], json!([["miniflux"]]));
    assert_mentions(&home.bloud("plan install miniflux", 0).stdout, &["postgres; then miniflux"]);
}

#[test]
fn a_plan_that_is_refused_says_why() {
    let home = Home::new();
    for (line, reason) in [
        ("remove postgres --installed miniflux", "miniflux"),
        ("remove redis", "redis is not installed"),
        ("install minflux", "miniflux"),
        ("install redis --installed postgress", "postgres"),
    ] {
        let plan = home.bloud(&format!("plan {line} --json"), 1).json();
        assert_eq!(plan["ok"], false);
        assert_mentions(plan["blockers"][0]["message"].as_str().unwrap(), &[reason]);
        assert_mentions(&home.bloud(&format!("plan {line}"), 1).stdout, &["Refused", reason]);
    }
}

#[test]
fn a_choice_is_offered_and_can_be_answered_beside_a_broken_app() {
    let home = Home::new();
    let feeds = "{required: true, compatible: [{app: miniflux}, {app: qbittorrent}]}";
    home.write("apps/notes/metadata.yaml", format!("{NOTES}integrations: {{feeds: {feeds}}}"));
    home.write("apps/broken/metadata.yaml", "\t[");
    let line = "plan install notes --catalog apps --json";
    let options = &home.bloud(line, 1).json()["choices"][0]["options"];
    assert_eq!(options, &json!(["miniflux", "qbittorrent"]));
    let plan = home.bloud(&format!("{line} --use notes.feeds=qbittorrent"), 0).json();
    assert_eq!(plan["levels"], json!([["postgres", "qbittorrent"], ["notes"]]));
}

#[test]
fn what_cannot_be_rendered_is_neither_planned_nor_written() {
    let home = Home::new();
    home.write("apps/notes/metadata.yaml", format!("{NOTES}environment: {{TEXT: \"a\\r\\nb\"}}"));
    let plan = home.bloud("plan install notes --catalog apps", 1);
    let render = home.bloud("render notes --catalog apps --out out", 1);
    for said in [plan.stdout, render.stderr] {
        assert_mentions(&said, &["TEXT", "carriage return"]);
    }
    assert!(!home.path("out").exists());
}

#[test]
fn render_writes_the_same_files_whatever_the_order() {
    let home = Home::new();
    home.bloud("render miniflux qbittorrent --out one --url https://home.example", 0);
    home.bloud("render qbittorrent miniflux --out two --url https://home.example", 0);
    for (file, part) in [
        ("apps.nix", "miniflux"),
        ("systemd/podman-miniflux.service", "configure static miniflux"),
        ("systemd/podman-postgres.service", "docker.io/pgvector/pgvector"),
        ("traefik/dynamic/apps-routes.yml", "/embed/qbittorrent/"),
        ("env/miniflux.env", "BASE_URL=https://home.example/embed/miniflux"),
    ] {
        let text = home.read(&format!("one/{file}"));
        assert_mentions(&text, &[part]);
        assert_eq!(text, home.read(&format!("two/{file}")));
    }
}

#[test]
fn render_replaces_its_own_files_and_no_others() {
    let home = Home::new();
    home.bloud("render miniflux --out out", 0);
    home.write("out/systemd/mine.service", "mine");
    home.bloud("render redis --out out", 0);
    assert!(!home.path("out/systemd/podman-miniflux.service").exists());
    assert_eq!(home.read("out/systemd/mine.service"), "mine");

    home.write("out/apps.nix", "mine");
    assert_mentions(&home.bloud("render miniflux --out out", 1).stderr, &["apps.nix exists"]);
    assert_eq!(home.read("out/apps.nix"), "mine");
    assert!(!home.path("out/env/miniflux.env").exists());
}

#[test]
fn a_file_saved_on_windows_renders_like_the_clean_one() {
    let home = Home::new();
    let saved = format!("\u{feff}{}", NOTES.replace('\n', "\r\n").replace("8090", "'8090'"));
    let utf16: Vec<_> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let rendered = [NOTES.as_bytes(), saved.as_bytes(), &utf16].map(|bytes| {
        home.write("apps/notes/metadata.yaml", bytes);
        home.bloud("render notes --catalog apps --out out", 0);
        home.read("out/apps.nix")
    });
    assert_eq!([&rendered[1], &rendered[2]], [&rendered[0]; 2]);
}
