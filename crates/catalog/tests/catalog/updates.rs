//! Which definition an installed app goes to next.

use std::collections::BTreeMap;

use bloud_catalog::{Catalog, CatalogSource, Plan, Planner, Wanted};

use crate::{applied, folder, head, host_with, name, names, refusal};

fn offering(tag: &str, rest: &str) -> Catalog {
    let containers =
        format!("containers: {{worker: {{image: 'a/b:{tag}'}}, cache: {{image: 'a/c:7'}}}}");
    Catalog::new([folder("app", format!("{}image: a/b:{tag}\n{containers}\n{rest}", head("app")))])
}

fn update(catalog: &Catalog, current: &Wanted) -> Plan {
    Planner::new(catalog, current).update(&names("app"))
}

fn tags(wanted: &Wanted) -> String {
    let app = &wanted.apps["app"].metadata;
    let images = app.image.iter().chain(app.containers.values().map(|one| &one.image));
    images.filter_map(|image| image.tag()).collect::<Vec<_>>().join(" ")
}

#[test]
fn no_release_that_is_listed_is_skipped() {
    let newest =
        offering("2026.2.0", "update: {oldest: 2025.6, through: [2025.12.4, 2025.10, 2025.8.1]}");
    let mut host = host_with(&offering("2025.8.3", ""), "app");
    for expected in ["2025.10 7 2025.10", "2025.12.4 7 2025.12.4", "2026.2.0 7 2026.2.0"] {
        assert_eq!(Planner::new(&newest, &host).outdated(), names("app"));
        host = applied(&update(&newest, &host));
        assert_eq!(tags(&host), expected);
    }
    assert_eq!(Planner::new(&newest, &host).outdated(), []);
    assert_eq!(update(&newest, &host).notes, ["app is up to date"]);

    let ancient = host_with(&offering("2025.4.1", ""), "app");
    assert!(refusal(&update(&newest, &ancient)).contains("that needs 2025.6 or later"));
}

#[test]
fn an_older_version_or_a_stopped_app_is_no_update() {
    let host = host_with(&offering("v2.10.0", ""), "app");
    let older = offering("v2.9.0", "");
    assert_eq!(Planner::new(&older, &host).outdated(), []);
    assert!(refusal(&update(&older, &host)).contains("older than the installed one"));
    let stopped = applied(&Planner::new(&older, &host).stop(&names("app")));
    assert!(refusal(&update(&offering("v3.0.0", ""), &stopped)).contains("is stopped"));
}

#[test]
fn the_layout_of_data_orders_releases_before_tags_do_and_other_images_tags_do_not() {
    let catalog = |image: &str, format: u8| {
        let update = format!("update: {{format: {{version: {format}, file: VERSION}}}}");
        Catalog::new([folder("app", format!("{}image: {image}\n{update}", head("app")))])
    };
    let host = host_with(&catalog("a/b:0.8-pg15", 15), "app");
    for (image, format, is_update) in [
        ("a/b:0.7-pg17", 17, true),
        ("a/b:0.9-pg14", 14, false),
        ("a/b:0.7-pg15", 15, false),
        ("a/fork:0.1", 15, true),
    ] {
        let outdated = Planner::new(&catalog(image, format), &host).outdated();
        assert_eq!(outdated == names("app"), is_update, "{image}");
    }
}

#[test]
fn a_reinstall_keeps_the_version_whose_data_the_newest_could_not_take_over() {
    let format = |version| format!("update: {{format: {{version: {version}, file: VERSION}}}}");
    let records = host_with(&offering("1.0", &format(15)), "app").apps;
    for (rest, expected) in [
        (format(15), "3.0"),
        (format(17), "1.0"),
        ("update: {through: [2.0]}".to_owned(), "1.0"),
        ("update: {oldest: 2}".to_owned(), "1.0"),
    ] {
        let (catalog, empty) = (offering("3.0", &rest), Wanted::default());
        let plan = Planner::new(&catalog, &empty).with_records(&records).install(
            &names("app"),
            &[],
            &BTreeMap::new(),
        );
        assert_eq!(applied(&plan).apps["app"].metadata.version().unwrap(), expected, "{rest}");
    }
}

#[test]
fn the_owner_is_asked_when_an_added_app_wants_more_and_another_catalog_cannot_take_it_over() {
    let added = |from: &str, tag: &str, rest: &str| {
        let source = CatalogSource::new(name(from), format!("https://example.org/{from}.git"));
        let text = format!("{}image: a/b:{tag}\n{rest}", head("app"));
        Catalog::new([folder("app", text).added_from(&source)])
    };
    let host = host_with(&added("one", "1", "network: host"), "app");
    assert_eq!(update(&added("one", "2", "network: host"), &host).consent, None);
    assert!(update(&added("one", "2", "volumes: ['/etc:/e']"), &host).consent.is_some());
    assert!(refusal(&update(&added("other", "2", ""), &host)).contains("another catalog's"));
}
