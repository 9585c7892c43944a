//! The routes of an app that has an origin of its own.

use bloud_catalog::{Address, Https, Planner, Wanted};

use crate::{catalog, file, host_with, rendered, routes};

const APP: [(&str, &str); 1] = [(
    "app",
    "image: a:1\nport: 80\nrouting:\n  origin: own\n  \
     absolutePaths: [{rule: 'PathPrefix(`/`) || Host(`a.b`)', priority: 65535}]",
)];

fn on_subdomain() -> Wanted {
    let address = Address::new("a.b".parse().unwrap(), Https::Off, true);
    Planner::new(&catalog(&APP), &host_with(&APP)).set_address(&address).target().unwrap().clone()
}

#[test]
fn an_app_on_a_port() {
    let rendered = rendered(&host_with(&APP)).unwrap();
    insta::assert_snapshot!(file(&rendered, "traefik/dynamic/apps-routes.yml"));
}

#[test]
fn no_route_to_the_app_reaches_beyond_its_origin() {
    let to_app = |wanted: &Wanted| {
        let routes = routes(&rendered(wanted).unwrap());
        let all = routes["http"]["routers"].as_object().unwrap().values();
        let ours: Vec<_> = all.filter(|router| router["service"] == "app").cloned().collect();
        assert_eq!(ours.len(), 4);
        ours
    };
    for router in to_app(&host_with(&APP)) {
        assert_eq!(router["entryPoints"], serde_json::json!(["origin18001"]));
    }
    for router in to_app(&on_subdomain()) {
        let rule = router["rule"].as_str().unwrap().trim_start_matches('(');
        assert!(rule == "Host(`app.a.b`)" || rule.starts_with("Host(`app.a.b`)) && ("), "{rule}");
    }
}

#[test]
fn no_app_can_pin_the_host_to_https() {
    let app = "image: a:1\nport: 80\nrouting: {headers: {strict-transport-security: max-age=9}}";
    let routes = routes(&rendered(&host_with(&[("app", app)])).unwrap());
    let headers = &routes["http"]["middlewares"]["app_headers"]["headers"]["customResponseHeaders"];
    let expected =
        serde_json::json!({ "Strict-Transport-Security": "", "X-Frame-Options": "SAMEORIGIN" });
    assert_eq!(*headers, expected);
}

#[test]
fn an_absolute_path_does_not_lead_around_a_blocked_one() {
    let app = "image: a:1\nport: 80\n\
        routing: {blockedPaths: [/a/setup], absolutePaths: [{rule: 'PathPrefix(`/a`)'}]}";
    let routes = routes(&rendered(&host_with(&[("app", app)])).unwrap());
    let rule = "(PathPrefix(`/a`)) && (!PathRegexp(`(?i)^(/+a/+setup)([/;]|$)`))";
    assert_eq!(routes["http"]["routers"]["app_absolute0"]["rule"], rule);
}
