//! Routes, as Traefik serves them.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, install},
    fixture::{self, define},
    machine::{self, get, sh},
};

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn two_apps_that_want_one_port_and_share_a_prefix_each_get_their_own_requests() {
    machine::reset();
    let routing = json!({
        "headers": { "X-Motto": "100% \"sure\" `$HOME`", "Server": "" },
        "absolutePaths": [
            { "rule": "PathPrefix(`/outside`)", "headers": { "X-Frame-Options": "DENY" } },
            { "rule": "PathPrefix(`/api`) || PathPrefix(`/embed/app-two`)" },
        ],
    });
    define("app", json!({ "routing": routing }));
    define("app-two", json!({ "routing": { "stripPrefix": false } }));
    assert_mentions(&install("app app-two"), &["instead of 9100"]);
    assert_ne!(agent::status("app")["port"], agent::status("app-two")["port"]);

    for (path, seen) in [
        ("/embed/app/", "app /"),
        ("/embed/app/a/b?c=d", "app /a/b?c=d"),
        ("/embed/app-two/a", "app-two /embed/app-two/a"),
        ("/outside/a", "app /outside/a"),
    ] {
        assert_eq!(get(path).body, seen);
    }
    assert!(!get("/embed/app-three/").body.starts_with("app"));
    assert_mentions(&get("/api/health").body, &[r#""status":"ok""#]);
    assert_eq!(get("/embed/app?a=b").header("Location"), Some("/embed/app/?a=b"));

    let (own, outside, other) = (get("/embed/app/"), get("/outside"), get("/embed/app-two/"));
    assert_eq!(own.header("X-Motto"), Some("100% \"sure\" `$HOME`"));
    assert_eq!(own.header("X-Frame-Options"), Some("SAMEORIGIN"));
    assert_eq!(outside.header("X-Frame-Options"), Some("DENY"));
    assert_eq!((own.header("Server"), other.header("Server")), (None, Some("fixture")));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_websocket_is_upgraded_and_carries_data_both_ways() {
    machine::reset();
    fixture::plain("echo-chamber");
    install("echo-chamber");
    let heard = sh(r#"exec 3<>/dev/tcp/127.0.0.1/8080
        printf '%s\r\n' 'GET /embed/echo-chamber/socket HTTP/1.1' 'Host: localhost:8080' \
            'Connection: Upgrade' 'Upgrade: websocket' '' >&3
        while read -rt 20 line <&3 && ((${#line} > 1)); do echo "$line"; done
        echo 'is anybody there' >&3
        read -rt 20 line <&3; echo "$line""#);
    assert!(heard.starts_with("HTTP/1.1 101 ") && heard.ends_with("is anybody there"), "{heard}");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_blocked_path_is_refused_however_it_is_spelt() {
    machine::reset();
    for (app, origin) in [("walled", "any"), ("moated", "own")] {
        let routing = json!({ "blockedPaths": ["/api/setup"], "origin": origin });
        define(app, json!({ "routing": routing }));
    }
    install("walled moated");
    for app in ["walled", "moated"] {
        let status =
            |path| machine::request(&format!("/embed/{app}{path}"), &["--location"]).status;
        for path in ["/api/setup", "/api/setup/admin", "/API/Setup/", "/api//setup", "/api/%73etup"]
        {
            assert_eq!(status(path), 403, "{app}{path}");
        }
        assert_eq!(status("/api/setups"), 200, "{app}");
    }
}
