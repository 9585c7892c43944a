//! Data folders that released versions wrote. `scripts/record-data` makes them.
//!
//! Their backups and databases need Podman, and are opened in `tests/recovery/released.rs`.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use reqwest::Client;
use serde_json::{Map, Value, json};

use crate::{Home, agent::Agent, api::send};

pub(crate) fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/released")
}

/// Each release's version, and its file whose name ends so.
pub(crate) fn records(ending: &str) -> Vec<(String, PathBuf)> {
    let named = |file: fs::DirEntry| {
        Some((file.file_name().to_str()?.strip_suffix(ending)?.to_owned(), file.path()))
    };
    let records: Vec<_> = fs::read_dir(folder()).unwrap().flatten().filter_map(named).collect();
    assert!(!records.is_empty());
    records
}

/// A later version may say more than an earlier one did, but nothing else.
#[track_caller]
fn assert_keeps(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(_), Value::Object(then)) => {
            for (key, value) in then {
                assert_keeps(&now[key], value, &format!("{place}/{key}"));
            }
        }
        (Value::Array(now), Value::Array(then)) => {
            assert_eq!(now.len(), then.len(), "{place}");
            for (index, (now, then)) in now.iter().zip(then).enumerate() {
                assert_keeps(now, then, &format!("{place}/{index}"));
            }
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

async fn assert_opens_whole(archive: &Path) {
    let home = Home::new();
    let mut tar = Command::new("tar");
    // With their own times, the snapshots would have expired.
    tar.args(["--touch", "-xzf"]).arg(archive);
    assert!(tar.current_dir(home.path("")).status().unwrap().success());
    let agent = Agent::start(&home, "");

    let answers: Map<String, Value> = serde_json::from_str(&home.read("answers.json")).unwrap();
    assert_eq!(answers["/api/users"]["users"].as_array().unwrap().len(), 2);
    for (route, then) in &answers {
        let now = send(&home, &format!("GET {route}")).await.json().await.unwrap();
        assert_keeps(&now, then, route);
    }

    let history = answers["/api/system/history"].as_array().unwrap();
    let update = history.iter().find(|it| it["summary"] == "update notes").unwrap();
    let rollback = json!({ "action": "rollback", "to": update["parent"], "withData": true });
    let plan = send(&home, &format!("POST /api/plans {rollback}")).await;
    let plan: Value = plan.json().await.unwrap();
    assert_eq!(plan["earlierData"], json!(["notes"]), "the snapshot was not read: {plan}");

    let client = Client::builder().no_proxy().build().unwrap();
    let url = |path| format!("http://{}{path}", agent.address);
    let layout = client.get(url("/api/user/layout")).bearer_auth(home.read("token"));
    let layout: Value = layout.send().await.unwrap().json().await.unwrap();
    assert_eq!(layout["order"], json!(["notes", "miniflux"]));
    let login = json!({ "username": "ben", "password": "correct horse" });
    assert_eq!(client.post(url("/auth/login")).json(&login).send().await.unwrap().status(), 200);
}

#[tokio::test]
async fn the_data_of_each_release_opens_whole() {
    for (_, archive) in records(".tar.gz") {
        assert_opens_whole(&archive).await;
    }
}
