//! What all commands have in common, and those that only print.

use crate::{Home, assert_mentions};

#[test]
fn wrong_usage_exits_with_2_and_prints_only_to_stderr() {
    let home = Home::new();
    for line in [
        "",
        "instal miniflux",
        "check",
        "check . --nonsense",
        "plan install",
        "plan paint miniflux",
        "plan install ../miniflux",
        "render miniflux",
        "render miniflux --out out --url nonsense",
        "install miniflux --set refreshMinutes",
        "serve --listen nowhere",
        "completions cobol",
        "setup --dry-run --port 22",
        "setup --dry-run --user ../ada",
        "setup --dry-run --delete-user",
        "setup --dry-run --data-dir elsewhere",
    ] {
        let outcome = home.bloud(line, 2);
        assert!(outcome.stdout.is_empty() && !outcome.stderr.is_empty(), "{line}: {outcome:?}");
    }
}

#[test]
fn a_failure_exits_with_1_and_is_one_document_if_json_was_asked_for() {
    let home = Home::new();
    home.write("empty/README", "");
    for (line, reason) in [
        ("check empty", "has no metadata.yaml"),
        ("plan install miniflux --catalog nowhere", "cannot read the catalog nowhere"),
        ("status", "no agent answers"),
        ("apps", "no agent answers"),
        ("generations", "no agent answers"),
        ("operations", "no agent answers"),
        ("secrets miniflux", "no agent answers"),
        ("logs miniflux", "no agent answers"),
        ("set miniflux", "no agent answers"),
    ] {
        let plain = home.bloud(line, 1);
        assert_mentions(&plain.stderr, &["error: ", reason]);
        assert_eq!(plain.stdout, "");

        let document = home.bloud(&format!("{line} --json"), 1).json();
        assert_eq!(document["ok"], false);
        assert_eq!(document["error"]["code"], "failed");
        assert_mentions(document["error"]["message"].as_str().unwrap(), &[reason]);
    }
}

#[test]
fn the_schema_describes_metadata() {
    let schema = Home::new().bloud("schema", 0).json();
    assert!(schema["required"].as_array().unwrap().contains(&"displayName".into()));
    for key in ["image", "integrations", "healthCheck", "sso", "routing", "containers"] {
        assert!(schema["properties"][key].is_object(), "{key}");
    }
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Home::new().bloud(&format!("completions {shell}"), 0).stdout;
        assert_mentions(&script, &["clear-data", "rollback", "data-dir"]);
    }
}

#[test]
fn hooks_have_aliases_and_name_an_app_that_is_not_installed() {
    for phase in ["static", "prestart", "dynamic", "poststart"] {
        let outcome = Home::new().bloud(&format!("configure {phase} miniflux"), 1);
        assert_mentions(&outcome.stderr, &["miniflux is not installed"]);
    }
}
