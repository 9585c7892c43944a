//! Apps on origins of their own, and a host that changes its name.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, install},
    fixture::{define, define_foreign},
    machine::{self, DATA, assert_undisturbed, fetch, get, invocations, sh, variable},
    owner::{self, PASSWORD},
};

const LAN: &str = "192.0.2.2";

fn url(app: &str) -> String {
    agent::status(app)["url"].as_str().unwrap().to_owned()
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_strangers_app_gets_a_port_where_there_is_nothing_else() {
    machine::reset();
    let routing = json!({ "absolutePaths": [{ "rule": "PathPrefix(`/`)", "priority": 65535 }] });
    define_foreign("guest", json!({ "sso": null, "routing": routing }));
    let before = invocations();
    assert_mentions(&install("guest"), &["not one of the bundled apps"]);
    assert_undisturbed(&before);

    let own = url("guest");
    assert_eq!(get("/embed/guest/a?b").header("location"), Some(&*format!("{own}a?b")));
    assert_eq!(get("/elsewhere").status, 404);
    let cookie = owner::cookie();
    for path in ["", "api/auth/me", "auth/login", "embed/qbittorrent/"] {
        assert_eq!(fetch(&format!("{own}{path}"), &[]).status, 401);
        assert_eq!(fetch(&format!("{own}{path}"), &["-b", &cookie]).body, format!("guest /{path}"));
    }
    let seen = fetch(&own, &["-b", &cookie, "-H", "X-Echo: yes"]).body;
    assert!(seen.contains("X-Remote-User: owner") && !seen.contains("bloud_"), "{seen}");

    let policy = |place: &str| {
        let response = fetch(&own, &["-b", &cookie, "-H", &format!("Sec-Fetch-Dest: {place}")]);
        response.header("cross-origin-embedder-policy").map(str::to_owned)
    };
    assert_eq!([policy("iframe"), policy("document")], [Some("credentialless".into()), None]);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_new_name_rewires_everything_and_a_rollback_takes_it_away() {
    machine::reset();
    define_foreign("below", json!({ "sso": null, "environment": { "URL": "{{embedUrl}}" } }));
    let sso = json!({ "strategy": "native-oidc", "callbackPath": "/back", "env": { "discoveryUrl": "ISSUER" } });
    define("outside", json!({ "sso": sso, "network": "host", "port": 8000 }));
    install("below outside");
    owner::cookie();
    let by_address = || fetch(&format!("http://{LAN}:8080/api/health"), &[]).status;
    assert_eq!(by_address(), 0);

    bloud("address Home.Test --origins subdomains --yes");
    assert_eq!(variable("below", "URL").as_deref(), Some("http://below.home.test:8080"));
    assert_eq!(by_address(), 200);
    assert_eq!(
        sh(&format!("grep -rlF {LAN} {DATA}/_agent/wanted.json {DATA}/traefik || true")),
        ""
    );
    let issuer = variable("outside", "ISSUER").unwrap();
    let discovery =
        sh(&format!("podman exec outside wget -qO- {issuer}/.well-known/openid-configuration"));
    assert_mentions(
        &discovery,
        &[&format!("\"{issuer}\""), "http://home.test:8080/oidc/authorize"],
    );

    // As a browser would: one sign-in at the host's name, and the rest by redirects.
    let (jar, route) = ("/tmp/origins-jar", format!("::{LAN}:"));
    let browser = ["--connect-to", &route, "-L", "-b", jar, "-c", jar, "-H", "Accept: text/html"];
    let form = format!("username=owner&password={PASSWORD}&next=/embed/below/a");
    let sign_in = [&browser[..], &["--data", &form]].concat();
    assert_eq!(fetch("http://home.test:8080/auth/login", &sign_in).body, "below /a");
    let api = fetch("http://below.home.test:8080/api/auth/me", &browser);
    assert_eq!(api.body, "below /api/auth/me");

    let token = fetch(
        "http://localhost:8080/api/tokens",
        &["-b", &owner::cookie(), "--json", r#"{"name":"t"}"#],
    );
    let token: serde_json::Value = serde_json::from_str(&token.body).unwrap();
    let bearer = format!("Authorization: Bearer {}", token["token"].as_str().unwrap());
    assert_eq!(machine::request("/api/system/rollback", &["-XPOST", "-H", &bearer]).status, 403);

    bloud("rollback");
    assert_eq!(variable("below", "URL"), Some(url("below").trim_end_matches('/').to_owned()));
    assert!(url("below").starts_with("http://localhost:18"));
    assert_eq!(by_address(), 0);
}
