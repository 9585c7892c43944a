//! Which requests pass the agent on their way to an app.

use serde_json::Value;

use crate::{file, host_with, rendered, routes};

const ABSOLUTE: &str = "routing: {absolutePaths: [{rule: 'Path(`/x`)'}]}";
const PROVIDER: &str = "image: a:1\nport: 9000\nsecrets: {token: {}}\n\
    provides: {contract: sso, apiKey: token, issuerPath: /o/}";

/// Each router of `app` with its rule, and the addresses that it asks before it forwards.
fn guards(apps: &[(&str, &str)]) -> Vec<(String, String, Vec<String>)> {
    let http = &routes(&rendered(&host_with(apps)).unwrap())["http"];
    let text = |value: &Value| value.as_str().map(str::to_owned);
    let routers = http["routers"].as_object().unwrap().iter();
    let ours = routers.filter(|(_, router)| router["service"] == "app").map(|(name, router)| {
        let steps = router["middlewares"].as_array().unwrap().iter().filter_map(text);
        let steps = steps.flat_map(|step| match http["middlewares"][&step]["chain"]["middlewares"]
            .as_array()
        {
            Some(links) => links.iter().filter_map(text).collect(),
            None => vec![step],
        });
        let asked =
            steps.filter_map(|step| text(&http["middlewares"][step]["forwardAuth"]["address"]));
        (name.clone(), text(&router["rule"]).unwrap(), asked.collect())
    });
    ours.collect()
}

const AGENT: &str = "http://127.0.0.1:3000/auth/verify/app";

#[test]
fn no_route_leads_past_forward_auth() {
    let app = format!(
        "image: a:1\nport: 80\n{ABSOLUTE}\nsso: {{strategy: forward-auth, apiPaths: [/api]}}"
    );
    let alone = guards(&[("app", &app)]);
    assert_eq!(alone.len(), 4);
    assert!(alone.iter().all(|(.., asked)| asked == &[AGENT]), "{alone:?}");

    let outpost = "http://127.0.0.1:9000/outpost.goauthentik.io/auth/traefik";
    for (name, _, asked) in guards(&[("app", &app), ("idp", PROVIDER)]) {
        let expected = if name.starts_with("app_api") { vec![AGENT] } else { vec![outpost, AGENT] };
        assert_eq!(asked, expected, "{name}");
    }
}

#[test]
fn every_route_of_another_app_has_a_twin_that_takes_our_cookie_out() {
    let sso = "sso: {strategy: native-oidc, callbackPath: /b, loginPage: /, loginPath: /go}";
    let all = guards(&[("app", &format!("image: a:1\nport: 80\n{ABSOLUTE}\n{sso}"))]);
    let direct: Vec<_> = all.iter().filter(|(.., asked)| asked.is_empty()).collect();
    // The route that skips the app's login page always asks the agent.
    assert_eq!(direct.len(), 4);
    let logins: Vec<_> = all.iter().filter(|(name, ..)| name.starts_with("app_login")).collect();
    assert_eq!(logins.iter().map(|(.., asked)| asked).collect::<Vec<_>>(), [&[AGENT]; 2]);
    for (name, ..) in direct {
        let plain = name.trim_end_matches("_framed");
        let twin = name.replacen(plain, &format!("{plain}_cookie"), 1);
        let (_, narrower, asked) = all.iter().find(|other| other.0 == twin).unwrap();
        let (_, rule, _) = all.iter().find(|other| other.0 == plain).unwrap();
        assert!(narrower.contains(&format!("({rule}) && (HeaderRegexp(`Cookie`, `bloud_")));
        assert_eq!(asked, &[AGENT]);
    }
}

#[test]
fn an_app_with_a_relay_and_a_container_on_its_network() {
    let app = "image: a:1\nport: 80\ncontainers: {helper: {image: 'a:2', network: main}}\n\
        sso: {strategy: native-oidc, callbackPath: /b, loginPage: /, loginPath: /go}";
    let rendered = rendered(&host_with(&[("app", app)])).unwrap();
    let units =
        ["app", "app_helper", "app_signin"].map(|name| format!("systemd/podman-{name}.service"));
    let files = units.iter().map(String::as_str).chain(["traefik/dynamic/apps-routes.yml"]);
    insta::assert_snapshot!(files.map(|path| file(&rendered, path)).collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_relay_does_not_wait_for_its_apps_providers() {
    let app = "image: a:1\nport: 80\nsso: {strategy: native-oidc, callbackPath: /b}\n\
        integrations: {database: {required: true, compatible: [{app: db}]}}";
    let rendered = rendered(&host_with(&[("app", app), ("db", crate::DB)])).unwrap();
    let names_db =
        |name| file(&rendered, &format!("systemd/podman-{name}.service")).contains("podman-db");
    assert_eq!(["app", "app_signin"].map(names_db), [true, false]);
}
