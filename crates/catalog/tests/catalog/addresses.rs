//! The host's address, and all that follows from it.

use bloud_catalog::{Acme, Catalog, Host, Https, Planner, Socket, Wanted, system::System};

use crate::{applied, catalog, host_with, move_to, name, names, refusal};

fn apps() -> Catalog {
    catalog(&[
        ("proxy", "isSystem: true\nessential: true\nnetwork: host\nprovides: {contract: proxy}"),
        ("told", "port: 80\nrouting: {stripPrefix: false}\nenvironment: {URL: '{{embedUrl}}'}"),
        ("deaf", ""),
    ])
}

#[test]
fn the_url_and_the_listeners_follow_the_name() {
    let (apps, mut low) = (apps(), Host::default());
    (low.listen, low.is_listen_pinned) = ("192.0.2.1:80".parse().unwrap(), true);
    for (host, name, https, expected) in [
        (Host::default(), "localhost", Https::Off, "http://localhost:8080 127.0.0.1:8080"),
        (Host::default(), "bloud.local", Https::Off, "http://bloud.local:8080 0.0.0.0:8080"),
        (Host::default(), "nas", Https::Local, "https://nas:8443 0.0.0.0:8080 0.0.0.0:8443"),
        (low.clone(), "nas", Https::Off, "http://nas 192.0.2.1:80"),
        (low, "nas", Https::Local, "https://nas 192.0.2.1:80 192.0.2.1:443"),
    ] {
        let host = applied(&move_to(&apps, &Wanted::new(host), name, https, false)).host;
        let secure = host.secure_listen().map(|at| format!(" {at}")).unwrap_or_default();
        assert_eq!(format!("{} {}{secure}", host.url, host.listen), expected);
    }
}

#[test]
fn a_new_name_rewires_apps_outlasts_a_restart_and_is_rolled_back() {
    let apps = apps();
    let before = host_with(&apps, "proxy told deaf");
    let plan = move_to(&apps, &before, "bloud.local", Https::Off, false);
    assert_eq!(plan.url.as_ref().unwrap().to_string(), "http://bloud.local:8080");
    assert_eq!(plan.reconfigure, names("told"));
    assert!(plan.notes.contains(&"other devices on the network can reach Bloud".to_owned()));

    let after = applied(&plan);
    let system = System::resolve(&after).unwrap();
    let url = system.apps[&name("told")].containers[0].environment["URL"].plain();
    assert_eq!(url.as_deref(), Some("http://bloud.local:8080/embed/told"));

    let planner = Planner::new(&apps, &after);
    assert_eq!(applied(&planner.prepare(&Host::default())), after);
    let back = planner.restore(&before);
    assert_eq!((applied(&back), back.url), (before.clone(), Some(before.host.url)));
}

#[test]
fn what_cannot_work_is_refused_with_the_reason() {
    let apps = apps();
    let host = host_with(&apps, "proxy");
    for (name, https, subdomains, reason) in [
        ("bloud.local", Https::Off, true, "cannot have names below bloud.local"),
        ("nas", Https::Off, true, "cannot have names below nas"),
        ("bloud.local", Https::Acme(Acme::default()), false, "bloud.local"),
    ] {
        assert!(
            refusal(&move_to(&apps, &host, name, https, subdomains)).contains(reason),
            "{name}"
        );
    }

    let busy =
        |socket: Socket| if socket.port == 8443 { Err("it is taken".into()) } else { Ok(()) };
    let mut address = host.host.address.clone();
    address.https = Https::Local;
    let plan = Planner::new(&apps, &host).with_probe(&busy).set_address(&address);
    assert_eq!(refusal(&plan), "proxy needs port 8443, but it is taken");
}

#[test]
fn a_given_url_keeps_its_name() {
    let (apps, mut host) = (apps(), Host::default());
    (host.url, host.is_url_pinned) = ("https://home.example.org".parse().unwrap(), true);
    let host = applied(&Planner::new(&apps, &Wanted::default()).prepare(&host));
    assert!(refusal(&move_to(&apps, &host, "nas", Https::Off, false)).contains("--url"));
    let moved = applied(&move_to(&apps, &host, "home.example.org", Https::Off, true)).host;
    assert_eq!((&moved.url, moved.listen), (&host.host.url, Host::LISTEN));
    assert!(moved.address.subdomains);
}
