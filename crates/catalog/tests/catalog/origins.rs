//! Which apps get origins of their own, and where those are.

use std::collections::{BTreeMap, BTreeSet};

use bloud_catalog::{
    AppFolder, Catalog, Https, Planner, Socket, Wanted,
    system::{SignIn, System},
};

use crate::{
    IMAGE, applied, folder, head, host_with, install, move_to, name, names, refusal, remove,
};

/// Those that begin with `x` are not bundled.
fn apps() -> Catalog {
    let own = [
        ("proxy", "isSystem: true\nnetwork: host\nprovides: {contract: proxy}"),
        ("root", "port: 80"),
        ("relative", "port: 80\nrouting: {relativeLinks: true}"),
        ("based", "port: 80\nrouting: {stripPrefix: false}"),
        ("loner", "port: 80\nrouting: {origin: own}"),
        ("client", "port: 80\nsso: {strategy: native-oidc, callbackPath: /back}"),
        ("greedy", "port: 18001"),
    ];
    let own = own.map(|(name, rest)| folder(name, head(name) + IMAGE + rest));
    let foreign = (0..20).map(|number| {
        let name = format!("x{number}");
        AppFolder::new(&name, &name, (head(&name) + IMAGE + "port: 80").as_bytes())
    });
    Catalog::new(own.into_iter().chain(foreign))
}

fn url(wanted: &Wanted, app: &str) -> String {
    System::resolve(wanted).unwrap().apps[&name(app)].location.url()
}

#[test]
fn each_reason_gives_an_origin_and_nothing_else_does() {
    let apps = apps();
    let host = host_with(&apps, "proxy root relative based loner x0");
    let urls =
        |wanted: &Wanted| ["root", "relative", "based", "loner", "x0"].map(|a| url(wanted, a));
    let at =
        |name, https, subdomains| urls(&applied(&move_to(&apps, &host, name, https, subdomains)));
    #[rustfmt::skip]
    let cases = [
        (urls(&host), ["http://localhost:8080/embed/root", "http://localhost:8080/embed/relative",
            "http://localhost:8080/embed/based", "http://localhost:18001", "http://localhost:18002"]),
        (at("nas", Https::Off, false), ["http://nas:18003", "http://nas:8080/embed/relative",
            "http://nas:8080/embed/based", "http://nas:18001", "http://nas:18002"]),
        (at("a.b", Https::Local, true), ["https://a.b:8443/embed/root", "https://a.b:8443/embed/relative",
            "https://a.b:8443/embed/based", "https://loner.a.b:8443", "https://x0.a.b:8443"]),
    ];
    for (seen, expected) in cases {
        assert_eq!(seen, expected);
    }
}

#[test]
fn a_callback_at_the_root_is_taken_only_while_the_app_needs_the_worker() {
    let apps = apps();
    let callbacks = |wanted: &Wanted| {
        let system = System::resolve(wanted).unwrap();
        let SignIn::Oidc { redirect_uris, .. } = &system.apps[&name("client")].sign_in else {
            panic!("not a client")
        };
        redirect_uris.join(" ")
    };
    let host = host_with(&apps, "proxy client");
    let both = "http://localhost:8080/embed/client/back http://localhost:8080/back";
    assert_eq!(callbacks(&host), both);
    let moved = applied(&move_to(&apps, &host, "nas", Https::Off, false));
    assert_eq!(callbacks(&moved), "http://nas:18001/back");
}

#[test]
fn the_owner_isolates_an_app_but_cannot_let_a_stranger_in() {
    let apps = apps();
    let host = host_with(&apps, "proxy based x0");
    let isolate = |host, app, on| Planner::new(&apps, host).isolate(&names(app), on);
    let apart = applied(&isolate(&host, "based", true));
    assert_eq!(url(&apart, "based"), "http://localhost:18002/embed/based");
    assert_eq!(url(&applied(&isolate(&apart, "based", false)), "based"), url(&host, "based"));

    let plan = isolate(&host, "x0", false);
    assert_eq!(url(&applied(&plan), "x0"), "http://localhost:18001");
    assert_eq!(plan.notes, ["x0 keeps its own address, as it is not one of the bundled apps"]);
    assert!(refusal(&isolate(&host, "proxy", true)).contains("no page"));
}

#[test]
fn the_proxy_gets_ports_by_the_block_and_none_that_is_taken() {
    let apps = apps();
    let busy = |socket: Socket| if socket.port == 18002 { Err("taken".into()) } else { Ok(()) };
    let add = |host: &Wanted, wanted: &[_]| {
        applied(&Planner::new(&apps, host).with_probe(&busy).install(wanted, &[], &BTreeMap::new()))
    };
    let bare = add(&Wanted::default(), &names("proxy"));
    assert_eq!(bare.origin_ports, (18001..=18017).filter(|port| *port != 18002).collect());

    let foreign: Vec<_> = (0..17).map(|number| name(&format!("x{number}"))).collect();
    let full = add(&add(&bare, &foreign[..16]), &names("greedy"));
    assert_eq!(full.origin_ports, bare.origin_ports);
    assert_eq!(full.apps[&name("greedy")].port, Some(18018));

    let grown = add(&full, &foreign[16..]);
    assert_eq!(
        (grown.origin_ports.len(), url(&grown, "x16")),
        (32, "http://localhost:18019".into())
    );
    let urls: BTreeSet<_> = foreign.iter().map(|app| url(&grown, app.as_str())).collect();
    assert_eq!(urls.len(), foreign.len());
}

#[test]
fn an_origin_is_never_another_apps() {
    let apps = apps();
    let bare = host_with(&apps, "proxy");
    let first = applied(&install(&apps, &bare, "x0"));
    let rolled_back = applied(&Planner::new(&apps, &first).restore(&bare));
    assert_eq!(url(&applied(&install(&apps, &rolled_back, "x1")), "x1"), "http://localhost:18002");
    let other = applied(&install(&apps, &applied(&remove(&apps, &first, "x0")), "x1"));
    assert_eq!(url(&other, "x1"), "http://localhost:18002");
    assert_eq!(url(&applied(&install(&apps, &other, "x0")), "x0"), "http://localhost:18001");

    let below = applied(&move_to(&apps, &other, "a.b", Https::Off, true));
    assert!(below.origin_ports.is_empty());
    let back = applied(&move_to(&apps, &below, "localhost", Https::Off, false));
    assert_eq!(url(&back, "x1"), "http://localhost:18002");
}

#[test]
fn a_new_name_for_an_app_changes_nothing_else() {
    let apps = apps();
    let host = host_with(&apps, "root");
    let rename = |host, to: Option<&str>| {
        let to = to.map(|to| to.parse().unwrap());
        Planner::new(&apps, host).rename(&names("root"), to.as_ref())
    };
    let plan = rename(&host, Some(" Our <b>budget "));
    let renamed = applied(&plan);
    assert_eq!(renamed.apps[&name("root")].title().as_str(), "Our <b>budget");
    assert!(plan.reconfigure.is_empty());
    assert_eq!(applied(&rename(&renamed, None)), host);
}
