//! Seerr's set-up and links, against its fake and those of its providers.

use super::*;
use crate::media::Home;

fn settings(home: &Home, pointer: &str) -> Value {
    home.seerr.program().settings.pointer(pointer).unwrap().clone()
}

#[track_caller]
fn assert_holds(object: &Value, fields: &Value) {
    assert!(holds(object, fields), "{object:#} lacks some of {fields:#}");
}

#[track_caller]
fn assert_set_up(home: &Home) {
    assert_eq!(settings(home, "/initialized"), true);
    assert_holds(&settings(home, "/main"), &json!({ "mediaServerType": 2, "localLogin": false }));
    let keys = Vec::from_iter(home.jellyfin.program().keys.keys().cloned());
    let library = |name| json!({ "id": format!("id-{name}"), "name": name, "enabled": true });
    let jellyfin = json!({
        "ip": "jellyfin", "port": 8096, "urlBase": "/embed/jellyfin", "apiKey": keys.last(),
        "externalHostname": "http://localhost:8080/embed/jellyfin",
        "libraries": [library("Movies"), library("Shows")],
    });
    assert_holds(&settings(home, "/jellyfin"), &jellyfin);
}

#[tokio::test]
async fn a_first_run_that_is_cut_short_anywhere_is_finished_by_the_next() {
    let mut home = Home::new();
    home.install("jellyfin").await.unwrap();
    for cuts_jellyfin in [false, true] {
        for messages in 0.. {
            if cuts_jellyfin {
                home.jellyfin.cut_after(messages);
            } else {
                home.seerr.cut_after(messages);
            }
            home.jellyfin.program().keys.clear();
            let outcome = home.install("jellyseerr").await;
            let was_cut = home.seerr.reconnect() | home.jellyfin.reconnect();
            assert_eq!(outcome.is_err(), was_cut, "{messages}: {outcome:?}");
            home.restart("jellyseerr").await.unwrap();
            assert_set_up(&home);
            home.remove("jellyseerr").await.unwrap();
            home.clear_data("jellyseerr");
            if !was_cut {
                break;
            }
        }
    }
}

#[tokio::test]
async fn a_revoked_key_is_replaced() {
    let mut home = Home::new();
    home.seerr.start_slowly(3);
    home.install("jellyseerr").await.unwrap();
    home.jellyfin.program().keys.clear();
    home.jellyfin.program().sessions.clear();
    home.restart("jellyseerr").await.unwrap();
    assert_set_up(&home);
    assert!(home.jellyfin.program().sessions.is_empty(), "Bloud has signed out again");
}

#[tokio::test]
async fn jellyfins_administrators_become_seerrs() {
    let mut home = Home::new();
    home.install("jellyseerr").await.unwrap();
    for (name, is_admin) in [("ada", true), ("bob", false), ("cyd", true)] {
        home.jellyfin.program().add_user(name, is_admin);
    }
    for name in ["ada", "bob"] {
        home.seerr.program().sign_in(&json!({ "username": name, "password": "" })).unwrap();
    }
    home.restart("jellyseerr").await.unwrap();

    let describe = |user: &Value| format!("{} {}", user["jellyfinUsername"], user["permissions"]);
    let users: Vec<_> = home.seerr.program().users.iter().map(describe).collect();
    assert_eq!(users, [r#""Bloud setup" 2"#, r#""ada" 34"#, r#""bob" 32"#, r#""cyd" 34"#]);
    home.assert_settled().await;
}
