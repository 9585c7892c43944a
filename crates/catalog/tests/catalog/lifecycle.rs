//! Plans for apps that are, or were, installed.

use std::collections::BTreeMap;

use bloud_catalog::{AppName, Host, OptionValues, Planner, Wanted};

use crate::{
    applied, bind, catalog, host_with, install, name, names, needs, refusal, remove, requires,
};

const PROXY: &str = "essential: true\nnetwork: host\nprovides: {contract: proxy}";
const OPTIONS: &str = "port: 9000
options:
  count: {default: 1}
  flag: {default: false}
  mode: {default: fast, choices: [fast, slow]}
  workers: {default: 1, choices: [1, 2, auto]}";

fn values(key: &str, value: Option<&str>) -> OptionValues {
    [(key.to_owned(), value.map(str::to_owned))].into()
}

fn stopped(wanted: &Wanted) -> Vec<AppName> {
    wanted.apps.iter().filter(|(_, app)| app.stopped).map(|(name, _)| name.clone()).collect()
}

#[test]
fn stops_and_starts_follow_required_integrations() {
    let catalog = catalog(&[
        ("a", &*requires("b")),
        ("b", &requires("c")),
        ("c", ""),
        ("d", &needs("", "c")),
    ]);
    let down = applied(&Planner::new(&catalog, &host_with(&catalog, "a d")).stop(&names("c")));
    assert_eq!(stopped(&down), names("a b c"));
    for (app, still_stopped) in [("c", "a b"), ("b", "a"), ("a", "")] {
        let plan = Planner::new(&catalog, &down).start(&names(app));
        assert_eq!(stopped(&applied(&plan)), names(still_stopped), "{app}");
    }
    assert_eq!(applied(&install(&catalog, &down, "a")), down);
}

#[test]
fn an_option_is_stored_in_one_spelling_or_refused() {
    let catalog = catalog(&[("app", OPTIONS)]);
    let current = host_with(&catalog, "app");
    let set = |key, value| {
        Planner::new(&catalog, &current).set_options(&name("app"), &values(key, Some(value)))
    };
    for (key, value, stored) in [
        ("count", " +07", "7"),
        ("flag", "Yes", "true"),
        ("MODE", "Slow", "slow"),
        ("workers", "auto", "auto"),
    ] {
        let plan = set(key, value);
        assert_eq!(applied(&plan).apps["app"].option_values()[&*key.to_lowercase()], stored);
        assert_eq!(plan.reconfigure, names("app"));
    }
    for (key, value, reason) in [
        ("count", "1.5", "not a whole number"),
        ("flag", "maybe", "not true or false"),
        ("mode", "warp", "one of `fast`, `slow`"),
        ("mode", "a\0", "NUL"),
        ("cuont", "1", "did you mean `count`?"),
    ] {
        assert!(refusal(&set(key, value)).contains(reason), "{reason}");
    }
    let changed = applied(&set("count", "2"));
    let reset = Planner::new(&catalog, &changed).set_options(&name("app"), &values("count", None));
    assert_eq!(applied(&reset), current);
}

#[test]
fn an_absent_app_is_refused_once() {
    let (catalog, empty) = (catalog(&[("app", "")]), Wanted::default());
    let options = [(name("nothing"), values("a", None))].into();
    let plan = Planner::new(&catalog, &empty).install(&names("nothing"), &[], &options);
    assert_eq!(refusal(&plan), "the catalog has no app named `nothing`");
    let plan = remove(&catalog, &host_with(&catalog, "app"), "apq");
    assert_eq!(refusal(&plan), "apq is not installed; did you mean `app`?");
}

#[test]
fn a_reinstalled_app_is_as_it_was_left() {
    let app = requires("p* q") + OPTIONS;
    let catalog = catalog(&[("a", "port: 9000"), ("app", &app), ("p", ""), ("q", "")]);
    let options = [(name("app"), values("count", Some("5")))].into();
    let first = Planner::new(&catalog, &Wanted::default()).install(
        &names("a app"),
        &[bind("app", "q")],
        &options,
    );
    let (records, empty) = (applied(&first).apps, Wanted::default());
    let planner = Planner::new(&catalog, &empty).with_records(&records);
    let again = applied(&planner.install(&names("app"), &[], &BTreeMap::new()));
    assert_eq!(again.apps["app"], records["app"]);
    assert_eq!(again.apps["app"].port, Some(9001));

    let newcomer = applied(&planner.install(&names("p"), &[], &BTreeMap::new()));
    assert!(records.values().all(|record| record.number != newcomer.apps["p"].number));
}

#[test]
fn a_restore_needs_no_catalog() {
    let full = catalog(&[
        ("a", "database: true"),
        ("b", ""),
        ("db", "containerPort: 1\nprovides: {contract: postgres}"),
    ]);
    let (earlier, current) = (host_with(&full, "a"), host_with(&full, "b"));
    let none = bloud_catalog::Catalog::default();
    let plan = Planner::new(&none, &current).restore(&earlier);
    assert_eq!(applied(&plan).bindings(), earlier.bindings());
    assert_eq!((plan.removals, plan.levels), (names("b"), vec![names("db"), names("a")]));
    assert!(plan.notes.contains(&"a comes back empty: its data was cleared".to_owned()));

    let kept = Planner::new(&none, &current).with_records(&earlier.apps).restore(&earlier);
    assert_eq!(applied(&kept), earlier);
}

#[test]
fn essential_apps_come_by_themselves_and_stay() {
    let catalog = catalog(&[("proxy", PROXY), ("app", "")]);
    let ready = applied(&Planner::new(&catalog, &Wanted::default()).prepare(&Host::default()));
    assert_eq!((ready.apps.len(), ready.apps["proxy"].port), (1, Some(8080)));
    let planner = Planner::new(&catalog, &ready);
    assert!(refusal(&planner.remove(&names("proxy"), &[])).contains("cannot be removed"));
    assert!(refusal(&planner.stop(&names("proxy"))).contains("cannot be stopped"));
    assert_eq!(applied(&planner.restore(&Wanted::default())), ready);
    assert_eq!(applied(&planner.prepare(&Host::default())), ready);
}

#[test]
fn a_new_address_reconfigures_the_apps_that_are_told_it() {
    let catalog = catalog(&[("a", "environment: {URL: '{{embedUrl}}'}"), ("b", "")]);
    let mut host = Host::default();
    host.url = "http://bloud.local".parse().unwrap();
    host.is_url_pinned = true;
    let plan = Planner::new(&catalog, &host_with(&catalog, "a b")).prepare(&host);
    assert_eq!((applied(&plan).host.url, plan.reconfigure), (host.url, names("a")));
}

#[test]
fn the_owner_hears_what_an_app_can_reach() {
    let text = "lifecycle: {status: beta}\nnetwork: host\nvolumes: ['/srv:/srv']";
    let expected = [
        "app can change /srv on the host",
        "app is in beta",
        "app uses the host's network, so it can reach every app's port",
    ];
    assert_eq!(install(&catalog(&[("app", text)]), &Wanted::default(), "app").notes, expected);
}
