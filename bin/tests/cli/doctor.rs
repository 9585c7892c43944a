//! `bloud doctor`, and a database that is damaged.

use std::{
    fs, thread,
    time::{Duration, Instant},
};

use serde_json::Value;

use crate::{Home, agent::Agent, assert_mentions};

const DATABASE: &str = ".local/share/bloud/_agent/state.db";

fn finding(report: &Value, check: &str) -> String {
    let findings = report["findings"].as_array().unwrap().iter();
    findings.filter(|finding| finding["check"] == check).map(Value::to_string).collect()
}

#[test]
fn it_names_a_remedy_for_each_fault_with_or_without_an_agent() {
    let home = Home::new();
    let alone = home.bloud("doctor --json", 1).json();
    assert_mentions(&finding(&alone, "agent"), &["failed", "no agent answers"]);
    assert!(!home.path(".local/share/bloud").exists(), "it must change nothing");

    let _agent = Agent::start(&home, "");
    let helped = home.bloud("doctor --json", 1).json();
    assert_mentions(&finding(&helped, "agent"), &["\"ok\""]);
    for report in [alone, helped] {
        assert_eq!(report["ok"], false);
        assert_mentions(&finding(&report, "systemd"), &["failed", "lingering"]);
        for finding in report["findings"].as_array().unwrap() {
            assert_eq!(finding["remedy"].is_null(), finding["verdict"] == "ok", "{finding}");
        }
    }
    assert_mentions(&home.bloud("doctor", 1).stdout, &["FAILED   systemd", "remedy:"]);
}

#[test]
fn a_damaged_database_is_reported_and_its_accounts_come_back() {
    let home = Home::new();
    let agent = Agent::start(&home, "");
    home.write("password", "correct-horse\n");
    let mut add = home.command("users add ann");
    assert!(add.stdin(fs::File::open(home.path("password")).unwrap()).status().unwrap().success());
    drop(agent);
    // An agent makes a copy when it starts, and otherwise once a minute.
    let copies = || fs::read_dir(home.path(&format!("{DATABASE}.copies"))).unwrap().flatten();
    let newest = || {
        copies()
            .map(|copy| copy.file_name())
            .filter(|name| name.to_string_lossy().contains("routine"))
            .max()
    };
    let (before, deadline) = (newest(), Instant::now() + Duration::from_mins(1));
    let agent = Agent::start(&home, "");
    while newest() == before {
        assert!(Instant::now() < deadline, "{}", home.read("log"));
        thread::sleep(Duration::from_millis(50));
    }
    drop(agent);

    for file in [DATABASE, &format!("{DATABASE}-wal")] {
        home.write(file, [0xa5; 8192]);
    }
    let report = home.bloud("doctor --json", 1).json();
    assert_mentions(&finding(&report, "state"), &["is damaged", "latest copy"]);
    let _agent = Agent::start(&home, "");
    assert_mentions(&home.read("log"), &["the database was damaged"]);
    assert_mentions(&home.bloud("users list", 0).stdout, &["ann"]);
    assert_mentions(&home.bloud("alerts", 0).stdout, &["has been restored"]);
}
