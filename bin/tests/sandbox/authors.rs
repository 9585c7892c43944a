//! A third party's apps: made with `bloud new`, published in git, and configured by programs.

use std::{path::Path, process::Command};

use serde_json::Value;

use crate::{
    agent::{self, bloud, failure, install},
    machine::{self, DATA, eventually, get, run, sh, sql, upload, write},
    owner,
};

const REPOSITORY: &str = "/home/bloud/third-party";

/// Scaffolds an app in a new repository, and appends `more` to its metadata.
fn scaffold(app: &str, more: &str) -> String {
    machine::reset();
    let folder = format!("{REPOSITORY}/{app}");
    sh(&format!(
        "bloud catalog remove third-party || true; rm -rf {REPOSITORY}
         git init -q {REPOSITORY}; cd {REPOSITORY}; bloud new {app}"
    ));
    let metadata = format!("{folder}/metadata.yaml");
    write(&metadata, &(run(&["cat", &metadata]) + more));
    folder
}

fn commit() {
    sh(&format!(
        "cd {REPOSITORY}; chmod +x */configure; bloud check --strict .
         git add -A; git -c user.name=a -c user.email=a@example.org commit -qm change"
    ));
}

fn publish() {
    commit();
    bloud(&format!("catalog add file://{REPOSITORY}"));
}

/// The example configurator, which is built outside the workspace.
fn example() -> String {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scripts/example");
    let mut build = Command::new(script);
    // What cargo tells a test about its package would make build scripts run again.
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("CARGO_PKG_")) {
        build.env_remove(name);
    }
    let output = build.arg("build").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

#[test]
#[ignore = "needs the sandbox"]
fn a_new_app_from_git_gets_a_database_sign_in_and_a_link_to_qbittorrent() {
    let folder = scaffold(
        "reading-list",
        "database: true
integrations:
  downloads: {required: true, compatible: [{app: qbittorrent}]}
configurator: {program: configure}
",
    );
    let variable = r#"  DOWNLOADS: "{{integrations.downloads.url}}""#;
    run(&[
        "sed",
        "-i",
        &format!("/^environment:/a\\{variable}"),
        &format!("{folder}/metadata.yaml"),
    ]);
    upload(&example(), &format!("{folder}/configure"));
    publish();

    assert!(failure("install reading-list").contains("nothing was changed"));
    let said = install("reading-list");
    for access in ["runs a configurator program", "can connect to qbittorrent"] {
        assert!(said.contains(&format!("reading-list {access}")), "{said}");
    }
    assert_eq!(agent::status("reading-list")["problem"], Value::Null);

    let url = machine::variable("reading-list", "DATABASE_URL").unwrap();
    let client = "podman run --rm --network=bloud-reading-list_postgres --entrypoint=psql";
    let image = sh("podman inspect --format '{{.ImageName}}' postgres");
    sh(&format!("{client} {image} '{url}' -c 'CREATE TABLE books AS SELECT 42'"));
    assert_eq!(sql("reading_list", "TABLE books"), "42");

    // With no account yet, a stranger would be sent to the setup.
    owner::cookie();
    let address = agent::status("reading-list")["url"].as_str().unwrap().to_owned();
    let stranger = sh(&format!(
        "curl -sL -H 'Accept: text/html' -o /dev/null -w '%{{url_effective}}' {address}"
    ));
    assert!(stranger.contains("/auth/login"), "{stranger}");
    assert!(!get("/embed/reading-list/").body.contains("<h1>Reading list"));
    let page = owner::visit("reading-list");
    assert!(page.body.contains("<h1>Reading list</h1>"), "{page:?}");

    let ask = "wget -qO- $DOWNLOADS/api/v2/torrents/categories";
    let categories: Value =
        run(&["podman", "exec", "reading-list", "sh", "-c", ask]).parse().unwrap();
    assert_eq!(categories["reading-list"]["name"], "reading-list", "{categories}");

    // The installed program needs neither its catalog nor the agent.
    write(&format!("{folder}/configure"), "#!/bin/sh\nexit 1");
    commit();
    bloud("catalog refresh");
    bloud("catalog remove third-party");
    let settings = sh(&format!(
        "rm {DATA}/reading-list/settings.json; systemctl --user stop bloud.service
         systemctl --user restart podman-reading-list.service; cat {DATA}/reading-list/settings.json"
    ));
    assert!(settings.contains(address.trim_end_matches('/')), "{settings}");
}

#[test]
#[ignore = "needs the sandbox"]
fn a_program_has_only_what_is_its_apps_and_ends_in_time() {
    let folder = scaffold(
        "nosy",
        "volumes: [$SHARED/nosy:/mine:ro]
secrets: {own: {}}
options: {mood: {default: well}}
configurator: {program: configure, timeout: 8}
",
    );
    write(&format!("{folder}/configure"), include_str!("fixture/configure"));
    write(&format!("{DATA}/_shared/not-nosys/file"), "");
    publish();
    install("nosy");

    let seen = |file: &str| sh(&format!("cat {DATA}/nosy/{file}"));
    let request: Value = seen("request").parse().unwrap();
    let secret = agent::json(&["secrets", "nosy"])[0]["value"].as_str().unwrap().to_owned();
    assert_eq!(request["app"]["secrets"], serde_json::json!({ "own": secret }));
    assert_eq!(seen("exec"), r#"{"output":"<h1>Nosy</h1>\n"}"#);
    assert_eq!(seen("files"), "/shared/nosy", "no /home, no socket, no other shared folder");
    assert_eq!(seen("writable"), "/data\n/memory\n/tmp");
    assert_eq!(seen("ports"), "nosy:8000", "neither the agent nor the proxy");
    let environment = seen("environment");
    let names: Vec<_> = environment.lines().filter_map(|line| line.split('=').next()).collect();
    assert!(names.iter().all(|name| ["HOME", "HOSTNAME", "PATH"].contains(name)), "{names:?}");

    for (mood, reason) in [
        ("slow", "took more than 8 seconds"),
        ("loud", "wrote more than 1 MiB"),
        ("gossip", "on standard error: my secret is [secret"),
    ] {
        let error = failure(&format!("set nosy mood={mood}"));
        assert!(error.contains(reason) && !error.contains(&secret), "{error}");
    }
    eventually("nothing of the program is left", || {
        !machine::succeeds("podman ps -a | grep -q __configurator || pgrep -fx 'sleep 4321'")
    });
}

#[test]
#[ignore = "needs the sandbox"]
fn the_guides_commands_and_its_shell_program_work() {
    let blocks =
        |page: &'static str| page.split("```").filter_map(|text| text.strip_prefix("sh\n"));
    let guide: Vec<_> = blocks(include_str!("../../../docs/authoring.md")).collect();
    let [first, again] = guide[..] else {
        panic!("the guide has other commands than are tried here");
    };
    machine::reset();
    let folder = "/home/bloud/guide";
    sh(&format!(
        "bloud catalog remove notes || true; rm -rf {folder}; mkdir {folder}; cd {folder}\n{first}"
    ));

    let program = blocks(include_str!("../../../docs/configurators.md")).next().unwrap();
    write(&format!("{folder}/notes/configure"), program);
    let url = sh(&format!(
        "cd {folder}; chmod +x notes/configure
         echo 'configurator: {{program: configure}}' >>notes/metadata.yaml
         {{ {again} }} >&2; bloud catalog remove notes >&2; cat {DATA}/notes/url"
    ));
    assert_eq!(agent::status("notes")["url"], format!("{url}/"));
}
