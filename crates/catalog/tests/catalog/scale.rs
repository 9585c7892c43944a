//! Cost grows with the size of the input, not with its square.

use std::time::{Duration, Instant};

use crate::{catalog, host_with, problems, requires};

/// Sixteen times the input may take 64 times as long; a quadratic step would take 256.
///
/// A busy machine can stretch any one measurement, so the best of three counts.
#[track_caller]
fn assert_near_linear(size: usize, work: impl Fn(usize)) {
    let time = |size| {
        let start = Instant::now();
        work(size);
        start.elapsed()
    };
    let mut tries: Vec<(Duration, Duration)> = Vec::new();
    for _ in 0..3 {
        let (small, large) = (time(size / 16), time(size));
        if large < small * 64 {
            return;
        }
        tries.push((small, large));
    }
    panic!("a sixteenth of the input, and all of it, took {tries:?}");
}

#[test]
fn a_long_chain_of_apps_that_want_one_port_and_a_database() {
    assert_near_linear(3200, |size| {
        let link = |n| requires(&format!("a{}", n + 1)) + "port: 9000\ndatabase: true";
        let mut apps: Vec<_> = (0..size).map(|n| (format!("a{n}"), link(n))).collect();
        apps.push((format!("a{size}"), "containerPort: 1\nprovides: {contract: postgres}".into()));
        let catalog = catalog(&apps);
        assert!(catalog.problems().is_empty());
        assert_eq!(host_with(&catalog, "a0").apps.len(), size + 1);
    });
}

fn section(key: &str, size: usize, entry: impl Fn(usize) -> String) -> String {
    (0..size).fold(format!("{key}:\n"), |text, n| text + "  " + &entry(n) + "\n")
}

#[test]
fn a_file_of_nearly_a_mebibyte() {
    assert_near_linear(18_000, |size| {
        let text = section("options", size, |n| format!("o{n}: {{default: 1}}"))
            + &section("environment", size, |n| format!("V{n}: '{{{{options.o{n}}}}}'"));
        let wanted = host_with(&catalog(&[("app", text)]), "app");
        assert_eq!(wanted.apps["app"].option_values().len(), size);
    });
}

#[test]
fn a_large_file_in_which_every_entry_is_wrong() {
    for (key, entry) in [
        ("environment", "V#: '{{options.o#}}'"),
        ("containers", "c#: {image: 'a:1', dependsOn: [d#]}"),
        ("integrations", "i#: {compatible: [{app: p#}]}"),
    ] {
        assert_near_linear(20_000, |size| {
            let text = section(key, size, |n| entry.replace('#', &n.to_string()));
            let found = problems(&catalog(&[("app", text)]), "app");
            assert_eq!(found.len(), 101);
            assert!(found.iter().any(|problem| problem.message.starts_with("there are more")));
        });
    }
}
