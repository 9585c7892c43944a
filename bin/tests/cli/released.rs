//! Data folders that released versions wrote. `scripts/record-data` makes them.

use std::{fs, path::Path, process::Command};

use reqwest::Client;
use serde_json::{Map, Value, json};

use crate::{Home, agent::Agent, api::send};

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
    assert!(tar.arg("-xzf").arg(archive).current_dir(home.path("")).status().unwrap().success());
    let agent = Agent::start(&home, "");

    let answers: Map<String, Value> = serde_json::from_str(&home.read("answers.json")).unwrap();
    assert_eq!(answers["/api/users"]["users"].as_array().unwrap().len(), 2);
    for (route, then) in &answers {
        let now = send(&home, &format!("GET {route}")).await.json().await.unwrap();
        assert_keeps(&now, then, route);
    }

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
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/released");
    let archives: Vec<_> = fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect();
    assert!(!archives.is_empty());
    for archive in archives {
        assert_opens_whole(&archive).await;
    }
}
