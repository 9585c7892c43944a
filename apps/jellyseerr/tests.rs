//! Seerr's set-up and links, against its fake and those of its providers.

use super::*;
use crate::media::Home;

fn settings(home: &Home, pointer: &str) -> Value {
    home.seerr.program().settings.pointer(pointer).unwrap().clone()
}

fn edit(home: &Home, pointer: &str, value: impl Into<Value>) {
    *home.seerr.program().settings.pointer_mut(pointer).unwrap() = value.into();
}

#[track_caller]
fn assert_holds(object: &Value, fields: &Value) {
    assert!(holds(object, fields), "{object:#} lacks some of {fields:#}");
}

#[track_caller]
fn assert_set_up(home: &Home) {
    assert_eq!(settings(home, "/initialized"), true);
    assert_holds(&settings(home, "/main"), &json!({ "mediaServerType": 2, "localLogin": false }));
    let key = home.jellyfin.program().keys.keys().last().cloned();
    let library = |name| json!({ "id": format!("id-{name}"), "name": name, "enabled": true });
    let jellyfin = json!({
        "ip": "jellyfin", "port": 8096, "urlBase": "/embed/jellyfin", "apiKey": key,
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

#[tokio::test]
async fn a_service_is_added_repaired_and_removed_beside_the_owners() {
    let mut home = Home::new();
    home.install("jellyseerr").await.unwrap();
    let owners = json!({ "id": 0, "name": "Radarr", "hostname": "radarr", "isDefault": true, "is4k": false });
    edit(&home, "/radarr", json!([owners]));
    edit(&home, "/main/localLogin", true);
    edit(&home, "/jellyfin/libraries/0/enabled", false);

    home.install("radarr sonarr").await.unwrap();
    let connection = json!({
        "hostname": "radarr", "port": 7878, "baseUrl": "/embed/radarr",
        "apiKey": home.secret("radarr", "apiKey"), "externalUrl": "http://localhost:8080/embed/radarr",
    });
    assert_holds(&settings(&home, "/radarr/1"), &connection);
    let choices = |folder, is_default| json!({ "activeProfileName": "HD-1080p", "activeDirectory": folder, "isDefault": is_default });
    assert_holds(&settings(&home, "/radarr/1"), &choices("/data/movies", false));
    assert_holds(&settings(&home, "/sonarr/0"), &choices("/data/shows", true));

    edit(&home, "/radarr/1/activeProfileName", "Ultra-HD");
    edit(&home, "/radarr/1/tags", json!([7]));
    let edited = settings(&home, "/radarr");
    edit(&home, "/radarr/1/apiKey", "stale");
    edit(&home, "/radarr/1/port", 1);
    home.restart("jellyseerr").await.unwrap();
    assert_eq!(settings(&home, "/radarr"), edited);

    home.remove("radarr").await.unwrap();
    assert_eq!(settings(&home, "/radarr"), json!([owners]));
    assert_eq!(settings(&home, "/main/localLogin"), true);
    assert_eq!(settings(&home, "/jellyfin/libraries/0/enabled"), false);
}

#[tokio::test]
async fn a_link_that_fails_says_why_and_spares_the_others() {
    let mut home = Home::new();
    home.install("radarr sonarr").await.unwrap();
    home.network.leave("radarr:7878");
    let error = home.install("jellyseerr").await.unwrap_err().to_string();
    assert!(error.starts_with("jellyseerr to radarr: Seerr cannot reach radarr"), "{error}");
    assert_set_up(&home);
    assert_eq!(settings(&home, "/radarr"), json!([]));
    assert_eq!(settings(&home, "/sonarr/0/name"), "Sonarr (Bloud)");

    home.restart_all().await.unwrap();
    assert_eq!(settings(&home, "/radarr/0/name"), "Radarr (Bloud)");
}
