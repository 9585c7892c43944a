//! Plans for machines as they might be found. `bin/tests/packages.rs` applies them to a real one.

use anyhow::Result;

use crate::{
    account::{Account, UserName},
    facts::{Facts, Firewall, PACKAGED, Program, User},
    packages::{Manager, NEEDS},
    plan::{self, Plan, Wishes, ports_text},
    record::Record,
    service::unit_text,
};

fn record() -> Record {
    Record::new(UserName::default())
}

fn account() -> Account {
    Account { name: UserName::default(), home: "/home/bloud".into(), uid: 1001, gid: 1001 }
}

/// A machine with the packages and nothing else.
fn fresh() -> Facts {
    let os_release = "ID=debian\nVERSION_ID=\"13\"".to_owned();
    Facts { os_release, first_port: 1024, ..Facts::default() }
}

fn prepared() -> (Facts, Record) {
    let mut record = record();
    (record.made_user, record.enabled_lingering, record.ports_began_at) = (true, true, Some(1024));
    let user = User {
        account: account(),
        lacks_ids: false,
        lingers: true,
        has_used_podman: true,
        own_unit: None,
        has_app_units: true,
        is_agent_current: true,
        mount_in_home: None,
    };
    let facts = Facts {
        user: Some(user),
        is_home_taken: true,
        first_port: 80,
        ports_file: Some(ports_text(80)),
        is_port_taken: true,
        unit: Some(unit_text(PACKAGED, &record)),
        ..fresh()
    };
    (facts, record)
}

fn user(facts: &mut Facts) -> &mut User {
    facts.user.as_mut().unwrap()
}

/// The kinds of a plan's steps, or why there is no plan.
fn outline(plan: Result<Plan>) -> String {
    let kind =
        |text: String| text.chars().take_while(char::is_ascii_alphabetic).collect::<String>();
    let kinds =
        |plan: Plan| plan.steps.iter().map(|s| kind(format!("{:?}", s.0))).collect::<Vec<_>>();
    plan.map_or_else(|error| error.to_string(), |plan| kinds(plan).join(" "))
}

type Edit = fn(&mut Facts, &mut Record);

#[test]
fn a_fresh_machine_gets_every_step() {
    let program = Program::Elsewhere { path: "/opt/bloud".into(), would_replace: false };
    let missing = NEEDS.iter().collect();
    let facts = Facts { program, missing, firewall: Some(Firewall::Ufw), ..fresh() };
    let plan = plan::prepare(&facts, record()).unwrap();
    assert!(plan.notes[0].ends_with("ufw allow 80,443,18001:18016/tcp && ufw allow 5353/udp"));
    assert_eq!(
        outline(Ok(plan)),
        "Install MakeUser GiveIds EnableLingering CopyProgram OpenPorts WriteUnit Start"
    );
}

#[test]
fn a_second_run_mends_only_what_differs_or_says_what_is_in_the_way() {
    let cases: [(Edit, &str); 13] = [
        (|_, _| {}, ""),
        (|facts, _| facts.first_port = 53, ""),
        (|facts, _| facts.first_port = 1024, "OpenPorts Start"),
        (|facts, _| facts.ports_file = None, "OpenPorts Start"),
        (|facts, _| user(facts).is_agent_current = false, "Start"),
        (|facts, _| user(facts).lacks_ids = true, "GiveIds MigratePodman Start"),
        (|_, record| record.copied_program = true, "RemoveProgram"),
        (
            |facts, record| (record.port, facts.is_port_taken) = (8080, false),
            "WriteUnit Start ClosePorts",
        ),
        (|_, record| record.port = 8080, "another program has port 8080"),
        (|facts, _| facts.user = None, "/home/bloud exists, but the user bloud does not"),
        (|facts, _| user(facts).account.uid = 0, "bloud is a system user"),
        (|facts, _| user(facts).own_unit = Some("/x".into()), "bloud already has an agent"),
        (|facts, _| facts.unit = Some("[Unit]".into()), "/etc/systemd/user/bloud.service was not"),
    ];
    for (edit, expected) in cases {
        let (mut facts, mut record) = prepared();
        edit(&mut facts, &mut record);
        match plan::prepare(&facts, record) {
            Err(error) if !expected.is_empty() => {
                assert!(error.to_string().starts_with(expected), "{error}");
            }
            plan => assert_eq!(outline(plan), expected),
        }
    }
}

#[test]
fn an_undo_takes_back_only_what_setup_did() {
    let all = "StopAll RemoveUnit ClosePorts DisableLingering";
    let cases: [(Edit, bool, &str); 7] = [
        (|_, _| {}, false, all),
        (|_, _| {}, true, &format!("{all} DeleteUser")),
        (|_, record| *record = self::record(), false, "StopAll RemoveUnit"),
        (|facts, _| facts.user = None, true, "RemoveUnit ClosePorts DisableLingering"),
        (
            |_, record| record.made_user = false,
            true,
            "setup did not make the user bloud, and will not delete it",
        ),
        (
            |facts, _| user(facts).account.home = "/srv".into(),
            true,
            "the home of bloud has moved; delete it yourself",
        ),
        (
            |facts, _| user(facts).mount_in_home = Some("/home/bloud/films".into()),
            true,
            "/home/bloud/films is mounted, and would be emptied; unmount it first",
        ),
    ];
    for (edit, delete_user, expected) in cases {
        let (mut facts, mut record) = prepared();
        edit(&mut facts, &mut record);
        assert_eq!(outline(plan::undo(&facts, record, delete_user)), expected);
    }
}

#[test]
fn each_distribution_gets_its_own_packages() {
    let apt = "Install with apt-get: slirp4netns, openssh-client";
    for (os_release, expected) in [
        ("ID=debian\nVERSION_ID=\"12\"", apt),
        ("ID=debian", apt),
        ("ID_LIKE=debian\nID=ubuntu\nVERSION_ID=\"24.04\"", apt),
        ("ID=linuxmint\nID_LIKE=\"ubuntu debian\"\nVERSION_ID=\"22\"", apt),
        ("ID=fedora\nVERSION_ID=43", "Install with dnf: openssh-clients"),
        ("PRETTY_NAME='Ubuntu 22'\nID=ubuntu\nVERSION_ID=\"22.04\"", "Ubuntu 22 has no Podman 4.3"),
        ("ID=arch", "install these first: ssh"),
    ] {
        let missing = NEEDS.iter().filter(|need| matches!(need.any_of, ["ssh" | "slirp4netns"]));
        let facts = Facts { os_release: os_release.into(), missing: missing.collect(), ..fresh() };
        let plan = plan::prepare(&facts, record());
        let first = plan.map_or_else(|error| error.to_string(), |plan| plan.steps[0].to_string());
        assert!(first.contains(expected), "{os_release}: {first}");
    }
}

#[test]
fn the_deb_depends_on_all_that_setup_would_install() {
    let control = concat!(env!("CARGO_MANIFEST_DIR"), "/../../packaging/control");
    let control = std::fs::read_to_string(control).unwrap();
    let (_, depends) = control.split_once("Depends:").unwrap();
    for package in NEEDS.iter().filter_map(|need| Manager::Apt.package(need)) {
        assert!(depends.split([' ', ',', '\n']).any(|word| word == package), "{package}");
    }
}

#[test]
fn wishes_change_only_what_they_name() {
    let (_, mut earlier) = prepared();
    (earlier.port, earlier.agent_port) = (8080, 3007);
    let kept = Wishes::default().settle(Some(earlier.clone()), true, |_| false).unwrap();
    assert_eq!((kept.port, kept.agent_port, kept.made_user), (8080, 3007, true));

    let other = Wishes { user: "ada".parse().ok(), port: Some(3001) };
    let refusal = other.settle(Some(earlier), true, |_| true).unwrap_err().to_string();
    assert!(refusal.starts_with("Bloud is set up for the user bloud"), "{refusal}");

    let undone = Record { made_user: true, ..record() };
    let new = other.settle(Some(undone), false, |port| port != 3000).unwrap();
    assert_eq!((new.user.as_str(), new.agent_port, new.made_user), ("ada", 3002, false));
}

#[test]
fn new_subordinate_ids_overlap_nobodys() {
    for (table, expected) in [
        ("", Some(100_000)),
        ("bloud:100000:65536\n", None),
        ("# ids\r\n1001:100000:65536\r\n", None),
        ("bloud:100000:1000\nbloud:300000:64536", None),
        ("bloud2:524288:65536\nbloud:100000:1000\nbroken:x:1", Some(589_824)),
    ] {
        assert_eq!(account().lacking_ids(table), expected, "{table}");
    }
}

#[test]
fn a_name_that_could_mean_something_else_is_refused() {
    for name in ["", "-rf", "1000", "..", "a/b", "a b", "a\nb", "%h", "@system", &"a".repeat(33)] {
        assert!(name.parse::<UserName>().is_err(), "{name}");
    }
}

#[test]
fn the_obstacle_is_the_failure_of_the_last_finished_try() {
    let [running, failed, succeeded] = [
        r#"{"request": {"action": "prepare"}, "finishedAt": null, "failure": null}"#,
        r#"{"request": {"action": "prepare"}, "finishedAt": "1", "failure": {"message": "no"}}"#,
        r#"{"request": {"action": "prepare"}, "finishedAt": "2", "failure": null}"#,
    ];
    let tries = |list: &[&str]| crate::service::Tries::read(&format!("[{}]", list.join(",")));
    assert_eq!(tries(&[running, failed]).obstacle.unwrap(), "no");
    assert_eq!(tries(&[succeeded, failed]), tries(&[]));
    assert!(tries(&[running]).is_trying && tries(&[running]).obstacle.is_none());
}
