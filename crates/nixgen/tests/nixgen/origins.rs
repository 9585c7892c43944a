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
