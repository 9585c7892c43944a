//! A drill restores an app beside the live one, and throws it away.

use std::thread;

use serde_json::Value;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    backups::{VAULT, damage},
    fixture, host, ledger,
    machine::{DATA, assert_undisturbed, eventually, invocations, run, sh, succeeds, write},
};

pub(crate) fn last_proven(app: &str) -> Value {
    let status = agent::json(&["backup", "status"]);
    let entry = status["apps"].as_array().unwrap().iter().find(|one| one["app"] == app);
    entry.unwrap()["lastProven"].clone()
}

/// All that a drill could leave behind.
fn belongings() -> String {
    sh(&format!(
        "podman ps --all --format '{{{{.Names}}}}' | sort; podman network ls --quiet | sort
         podman volume ls --quiet | sort
         podman unshare find {DATA} -name entries -o -name PG_VERSION -o -name starts | sort"
    ))
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn a_drill_passes_on_a_good_backup_and_fails_on_a_damaged_one() {
    host::replace();
    ledger::install();
    install("miniflux");
    bloud(&format!("backup target {VAULT}"));
    bloud("backup create ledger");
    sh(&format!("cp -a {VAULT} {VAULT}.first"));
    bloud("backup create miniflux");
    let (running, before) = (invocations(), belongings());
    assert_eq!(last_proven("ledger"), Value::Null);

    bloud("backup verify ledger miniflux");
    let proven = last_proven("ledger");
    assert!(proven.is_string() && last_proven("miniflux").is_string());
    assert_eq!(belongings(), before);

    sh(&format!("rm -rf {VAULT}; mv {VAULT}.first {VAULT}"));
    damage();
    assert_mentions(&failure("backup verify ledger"), &["ledger"]);
    assert_eq!(last_proven("ledger"), proven);
    assert_eq!(belongings(), before);
    assert_undisturbed(&running);
    // Had the copy reached the witness, the live app would lack what the copy wrote.
    ledger::assert_whole(1);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn a_drill_is_cut_off_and_a_crash_leaves_nothing_of_it() {
    host::replace();
    fixture::define("patient", serde_json::json!({ "database": true }));
    install("patient");
    // The backup holds this file, so the copy waits before it is healthy. The live app's start
    // after the backup has to get past it.
    write(&format!("{DATA}/patient/hold"), "");
    let backup = thread::spawn(|| bloud("backup create patient"));
    eventually("the app starts again", || fixture::starts("patient") == 2);
    sh(&format!("rm {DATA}/patient/hold"));
    backup.join().unwrap();
    let before = belongings();

    let drill = || {
        let verifying = thread::spawn(|| succeeds("bloud backup verify patient"));
        eventually("the copy runs", || succeeds("podman exec patient__drill test -e /data/hold"));
        verifying
    };
    let verifying = drill();
    let format = "{{range .NetworkSettings.Networks}}{{.IPAddress}} {{end}}";
    let doors = |container: &str, port: u16| -> Vec<_> {
        let addresses = run(&["podman", "inspect", "--format", format, container]);
        addresses.split_whitespace().map(|address| format!("{address} {port}")).collect()
    };
    // The live app, its database, and the proxy at the machine's own address.
    let proxy = vec!["host.containers.internal 8080".to_owned()];
    let live = [doors("patient", 8000), doors("postgres", 5432), proxy].concat();
    let reached = |container: &str| {
        let script = r#"for to; do (nc -w 2 $to -e true && echo "$to") & done; wait"#;
        let mut command = vec!["podman", "exec", container, "sh", "-c", script, "probe"];
        command.extend(live.iter().map(String::as_str));
        run(&command)
    };
    assert_mentions(&reached("patient"), &[" 8000", " 5432"]);
    assert_eq!(reached("patient__drill"), "");
    sh("podman exec patient__drill rm /data/hold");
    assert!(verifying.join().unwrap());
    assert_eq!(fixture::starts("patient"), 2, "the copy wrote to the live app's folder");
    assert_eq!(belongings(), before);

    let verifying = drill();
    host::kill();
    assert!(!verifying.join().unwrap());
    host::boot();
    eventually("nothing is left of the drill", || {
        succeeds("podman exec patient__drill rm /data/hold");
        belongings() == before
    });
    agent::await_idle();
    assert_eq!(belongings(), before);
}
