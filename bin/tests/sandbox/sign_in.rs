//! Sign-in through the real proxy and the apps' relays.

use serde_json::{Value, json};

use crate::{
    agent::{self, assert_mentions, bloud, install},
    fixture,
    machine::{self, DATA, disturbed, get, invocations, sh, variable},
    owner::{self, PASSWORD},
};

const FORGED: [&str; 6] =
    ["-H", "X-Remote-User: eve", "-H", "X_Remote_User: eve", "-H", "Remote-User: eve"];

/// The headers that a fixture app saw, in lower case, or the status that stopped the request.
fn seen(path: &str, curl: &[&str]) -> Result<String, u16> {
    let response = machine::request(path, &[curl, &["--path-as-is", "-H", "X-Echo: yes"]].concat());
    if response.status == 200 { Ok(response.body.to_lowercase()) } else { Err(response.status) }
}

fn with_sso(name: &str, sso: &Value) {
    fixture::define(name, json!({ "sso": sso }));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn identity_cannot_be_forged_and_our_cookie_reaches_no_app() {
    machine::reset();
    with_sso("guarded", &json!({ "strategy": "forward-auth", "apiPaths": ["/api"] }));
    with_sso("silent", &Value::Null);
    fixture::plain("open");
    install("guarded silent open");
    let cookies = format!("Cookie: first=1; {}; last=2", owner::cookie());
    let signed_in = [&FORGED[..], &["-H", &cookies]].concat();

    for app in ["guarded", "silent"] {
        assert_eq!(seen(&format!("/embed/{app}/"), &FORGED), Err(401), "{app}");
    }
    let headers = seen("/embed/guarded/", &signed_in).unwrap();
    assert_mentions(&headers, &["x-remote-user: owner", "x-remote-groups: admins"]);
    for headers in [headers, seen("/embed/open/", &signed_in).unwrap()] {
        assert_mentions(&headers, &["cookie: first=1; last=2"]);
        assert!(!headers.contains("eve") && !headers.contains("bloud_"), "{headers}");
    }
    let csrf = ["-H", &cookies, "-H", "X-authentik-CSRF: token"];
    assert_mentions(&seen("/embed/open/", &csrf).unwrap(), &["x-authentik-csrf: token"]);
    let anonymous = seen("/embed/open/", &FORGED[..2]).unwrap();
    assert!(!anonymous.contains("eve"), "{anonymous}");

    let by_token = [&FORGED[..], &["-H", "Authorization: Bearer its-own"]].concat();
    let headers = seen("/embed/guarded/api/items", &by_token).unwrap();
    assert!(headers.contains("bearer its-own") && !headers.contains("eve"), "{headers}");
    for path in ["apix", "api/../admin", "api/%2e%2e/admin", "api/..;/admin"] {
        assert_eq!(seen(&format!("/embed/guarded/{path}"), &by_token), Err(401), "{path}");
    }
    let cross_site = ["-H", &cookies, "-H", "Origin: http://elsewhere.example", "-d", "a=b"];
    assert_eq!(seen("/embed/guarded/", &cross_site), Err(403));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn only_an_app_that_uses_the_directory_reaches_it() {
    machine::reset();
    let env = json!({ "baseDn": "BASE", "bindDn": "BIND", "bindPassword": "SECRET" });
    with_sso("films", &json!({ "strategy": "ldap", "env": env }));
    fixture::plain("stranger");
    install("films stranger");
    owner::cookie();

    let [base, bind, secret] =
        ["BASE", "BIND", "SECRET"].map(|name| variable("films", name).unwrap());
    let relay = sh(
        "podman inspect -f '{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}' films_signin",
    );
    // The machine's curl, in the network of one container.
    let search = |from: &str, login: &str| {
        sh(&format!(
            "podman unshare nsenter -n -t $(podman inspect -f '{{{{.State.Pid}}}}' {from}) \
             curl -sS -m 3 -u '{login}' 'ldap://{relay}/{base}?uid?sub?(uid=owner)' 2>&1 || true"
        ))
    };
    let service = format!("{bind}:{secret}");
    assert_mentions(&search("films", &service), &["uid: owner"]);
    assert_mentions(
        &search("films", &format!("cn=owner,ou=users,{base}:{PASSWORD}")),
        &["uid: owner"],
    );
    assert_mentions(&search("stranger", &service), &["timed out"]);
    assert!(machine::succeeds("podman exec films nc -w 3 signin 389 -e true"));
    assert!(!machine::succeeds("podman exec stranger nc -w 3 signin 389 -e true"));

    sh("systemctl --user restart bloud.service");
    agent::await_idle();
    assert_mentions(&search("films", &service), &["uid: owner"]);
}

/// The provider here is a fixture that only answers. It stands for an Authentik that is down.
#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn another_provider_rewires_apps_and_its_removal_wires_them_back() {
    machine::reset();
    let oidc = json!({ "strategy": "native-oidc", "callbackPath": "/back", "env": { "discoveryUrl": "ISSUER" } });
    with_sso("reader", &oidc);
    with_sso("leaver", &oidc);
    fixture::plain("bystander");
    let secrets = json!({ "token": {}, "dashboardSecret": {}, "ldapToken": {} });
    let provides = json!({ "contract": "sso", "apiKey": "token", "issuerPath": "/application/o/" });
    fixture::define("provider", json!({ "provides": provides, "secrets": secrets }));
    install("reader leaver bystander");
    owner::cookie();
    let ask =
        |path: &str| sh(&format!("podman exec reader wget -qO- http://signin{path} 2>&1 || true"));
    let built_in = "/oidc/.well-known/openid-configuration";
    assert_mentions(
        &ask(built_in),
        &["\"http://signin/oidc\"", "http://localhost:8080/oidc/authorize"],
    );
    let before = invocations();

    install("provider");
    let issuer = "/embed/provider/application/o/reader/";
    assert_eq!(variable("reader", "ISSUER"), Some(format!("http://signin{issuer}")));
    assert_eq!(fixture::starts("reader"), 2);
    assert!(!disturbed(&before).contains(&"bystander"));
    assert_mentions(&ask(&format!("{issuer}jwks/")), &["provider /embed/provider/"]);
    assert_mentions(&ask(built_in), &["404"]);
    assert_mentions(&get("/auth/login").body, &["type=\"password\""]);
    assert_eq!(machine::request("/api/auth/me", &["-b", &owner::cookie()]).status, 200);

    let blueprint = || sh(&format!("cat {DATA}/provider/blueprints/leaver.yaml"));
    assert_mentions(&blueprint(), &["/embed/leaver/back"]);
    bloud("uninstall leaver --yes");
    assert!(blueprint().contains("absent") && !blueprint().contains("/embed/leaver/back"));

    bloud("uninstall provider --yes");
    assert_eq!(variable("reader", "ISSUER").as_deref(), Some("http://signin/oidc"));
    assert_eq!(fixture::starts("reader"), 3);
    assert_mentions(&ask(built_in), &["\"http://signin/oidc\""]);
}
