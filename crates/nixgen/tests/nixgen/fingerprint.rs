//! Which changes restart which apps.

use bloud_catalog::{Wanted, system::System};
use bloud_nixgen::{Rendered, placeholder, render};

use crate::{APPS, DB, PHOTOS, SEARCH, host_with, install, rendered};

/// The apps that are in both, and whose fingerprints differ.
fn differing(before: &Rendered, after: &Rendered) -> String {
    let changed = before.apps.iter().filter(|(name, old)| {
        after.apps.get(*name).is_some_and(|new| new.fingerprint != old.fingerprint)
    });
    changed.map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ")
}

fn restarted(before: &Wanted, after: &Wanted) -> String {
    differing(&rendered(before).unwrap(), &rendered(after).unwrap())
}

#[test]
fn an_edit_restarts_an_app_only_if_a_container_would_differ() {
    for (from, to, expected) in [
        ("a/web:1", "a/web:2", "photos"),
        ("a/cache:1", "a/cache:2", "photos"),
        ("My photos", "Ours", "photos"),
        ("BASE_URL", "ROOT_URL", "photos"),
        ("containerPort: 80", "containerPort: 81", "photos"),
        ("512Mi", "1Gi", "photos"),
        ("/work}", "/jobs}", "photos"),
        ("unused: {default: 1}", "unused: {default: 2}", ""),
        ("timeout: 120", "timeout: 60", ""),
        ("same-origin", "unsafe-none", ""),
    ] {
        let (edited, mut apps) = (PHOTOS.replace(from, to), APPS);
        assert_ne!(edited, PHOTOS);
        apps[2].1 = &edited;
        assert_eq!(restarted(&host_with(&APPS), &host_with(&apps)), expected, "{to}");
    }
}

#[test]
fn a_new_secret_restarts_those_who_read_it() {
    let system = System::resolve(&host_with(&APPS)).unwrap();
    let before = render(&system, &placeholder).unwrap();
    for (secret, expected) in [("search/key", "photos search"), ("photos/account.db", "photos")] {
        let after = render(&system, &|name| {
            if name.to_string() == secret { "new".to_owned() } else { placeholder(name) }
        });
        assert_eq!(differing(&before, &after.unwrap()), expected);
    }
}

#[test]
fn a_provider_does_not_restart_for_a_new_consumer() {
    let before = host_with(&[("db", DB), ("search", SEARCH)]);
    assert_eq!(restarted(&before, &install(&before, &[("photos", PHOTOS)], &[])), "");
}

#[test]
fn a_new_provider_restarts_its_optional_consumer_alone() {
    let before = host_with(&APPS[..4]);
    assert_eq!(restarted(&before, &install(&before, &[("search", SEARCH)], &[])), "photos");
}
