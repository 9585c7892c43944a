//! Backups, where they go, and what comes back from them.

use std::fs;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    drills, fixture, host, ledger,
    machine::{
        DATA, as_root, assert_undisturbed, attempt, eventually, invocations, request, sh, sql,
        succeeds, upload, variable, write,
    },
    miniflux::{FEEDS, User},
    owner::{self, JAR, PASSWORD},
};

pub(crate) const VAULT: &str = "/home/bloud/vault";

fn recovery_key() -> String {
    agent::json(&["backup", "key"])["key"].as_str().unwrap().to_owned()
}

fn target() -> String {
    agent::json(&["backup", "status"])["target"].to_string()
}

/// The error of `bloud backup target --existing`, if it has one.
fn adopt(target: &str, key: &str) -> Result<(), String> {
    let script = r#"echo "$1" | bloud backup target "$0" --existing"#;
    let output = attempt(&["sh", "-c", script, target, key]);
    if output.status.success() { Ok(()) } else { Err(String::from_utf8(output.stderr).unwrap()) }
}

fn checksums(folder: &str) -> String {
    sh(&format!("cd {folder}; find . -type f -exec sha256sum {{}} + | sort"))
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn feeds_accounts_and_files_come_back_on_a_new_machine_from_the_repository_and_its_key() {
    host::replace();
    ledger::install();
    install("miniflux --set miniflux.refreshMinutes=17");
    assert_eq!(owner::visit("miniflux").status, 200);
    User::admin("miniflux").set_password("owner", "for-the-api").subscribe(&FEEDS);
    bloud(&format!("backup target {VAULT}"));
    let promised = ledger::promised();
    bloud("backup create");
    let key = recovery_key();
    let archive = tempfile::NamedTempFile::new().unwrap();
    fs::write(&archive, attempt(&["tar", "--create", "vault"]).stdout).unwrap();

    host::replace();
    upload(archive.path().to_str().unwrap(), "vault.tar");
    sh("tar --extract --file vault.tar");
    ledger::provide();
    let before = (target(), recovery_key(), checksums(VAULT));
    assert_mentions(&adopt(VAULT, &before.1).unwrap_err(), &["key"]);
    assert_mentions(&adopt("/home/bloud/nowhere", &key).unwrap_err(), &["/home/bloud/nowhere"]);
    assert_eq!((target(), recovery_key(), checksums(VAULT)), before);
    assert!(!succeeds("test -e /home/bloud/nowhere"));

    adopt(VAULT, &key).unwrap();
    bloud("backup restore --all --yes");
    assert!(agent::json(&["backup", "status"])["lastBackup"].is_string());
    let sign_in = |password: &str| {
        let form = format!("username=owner&password={password}");
        request("/auth/login", &["--cookie-jar", JAR, "--data", &form]).status
    };
    assert_eq!([sign_in("another-horse"), sign_in(PASSWORD)], [401, 303]);
    let browser = ["--location", "--cookie", JAR, "--cookie-jar", JAR];
    request("/embed/miniflux/", &browser);
    assert_mentions(&request("/embed/miniflux/feeds", &browser).body, &["Gardening", "Tides"]);
    assert_eq!(User::new("miniflux", "owner", "for-the-api").feeds(), FEEDS);
    assert_eq!(sql("miniflux", "SELECT count(*) FROM users"), "2");
    assert!(User::admin("miniflux").is_served());
    assert_eq!(variable("miniflux", "POLLING_FREQUENCY").unwrap(), "17");

    // No catalog of this machine has the ledger: its definition came with its data.
    let rows = ledger::assert_whole(1);
    assert!(promised.iter().all(|entry| rows.contains(entry)));
    bloud("backup create");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn a_target_that_is_gone_or_damaged_changes_nothing() {
    host::replace();
    ledger::install();
    bloud(&format!("backup target {VAULT}"));
    bloud("backup create ledger");

    // As when its disk is not mounted.
    sh(&format!("mv {VAULT} {VAULT}.away"));
    let (before, generation) = (invocations(), agent::generation());
    for command in ["create", "list", "verify ledger", "restore ledger --yes"] {
        assert_mentions(&failure(&format!("backup {command}")), &[VAULT]);
    }
    assert!(!succeeds(&format!("test -e {VAULT}")), "a new repository hides the loss of the old");
    assert_undisturbed(&before);

    sh(&format!("mv {VAULT}.away {VAULT}"));
    damage();
    assert_mentions(&failure("backup restore ledger --yes"), &["ledger"]);
    assert_eq!(agent::generation(), generation);
    ledger::assert_whole(1);
}

/// Overwrites a few bytes in the largest file of the repository, which holds the apps' data.
pub(crate) fn damage() {
    sh(&format!(
        r#"pack=$(ls -S {VAULT}/data/*/* | head -n 1); chmod u+w "$pack"
           printf 'bit rot!' | dd of="$pack" bs=1 seek=20 conv=notrunc"#
    ));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn the_timer_backs_up_over_sftp_and_leaves_caches_out() {
    host::replace();
    fixture::define("notes", serde_json::json!({ "backup": { "caches": ["thumbnails"] } }));
    install("notes");
    write(&format!("{DATA}/notes/letter"), "first draft");
    write(&format!("{DATA}/notes/thumbnails/one"), "pixels");
    assert_eq!(agent::json(&["backup", "status"])["isOnThisDisk"], true);

    as_root(
        "useradd --create-home --password '*' keeper; ssh-keygen -q -t ed25519 -N '' -f /etc/ssh/key
         systemd-run --property=RuntimeDirectory=sshd /usr/sbin/sshd -D -h /etc/ssh/key \
             -o ListenAddress=127.0.0.1:2222 -o AuthorizedKeysFile=/etc/ssh/authorized",
    );
    eventually("the server listens", || succeeds(": </dev/tcp/127.0.0.1/2222"));
    let choose = "backup target sftp://keeper@127.0.0.1:2222/home/keeper/vault";
    let before = target();
    assert_mentions(&failure(choose), &["Permission denied"]);
    assert_eq!(target(), before);
    let public_key = sh("bloud backup ssh-key");
    as_root(&format!("echo '{public_key}' >/etc/ssh/authorized"));
    bloud(choose);

    bloud("backup set --every day --at 03:00");
    for hour in [4, 5, 6, 7, 8, 9, 3] {
        bloud(&format!("backup set --at 0{hour}:00"));
    }
    let timer = sh("systemctl --user show bloud-backup.timer -p ActiveState -p TimersCalendar");
    assert_mentions(&timer, &["ActiveState=active", "03:00:00"]);
    sh("systemctl --user start bloud-backup.service");
    agent::await_idle();
    assert_eq!([host::snapshots("notes").len(), host::snapshots("_host").len()], [1, 1]);
    as_root("ls /home/keeper/vault/snapshots/*");
    bloud("backup set --verify-every week");
    sh(
        "systemctl --user is-active bloud-verify.timer; systemctl --user start bloud-verify.service",
    );
    agent::await_idle();
    assert!(drills::last_proven("notes").is_string());

    write(&format!("{DATA}/notes/letter"), "second thoughts");
    bloud("backup restore notes --yes");
    assert_eq!(sh(&format!("cat {DATA}/notes/letter")), "first draft");
    assert!(!succeeds(&format!("test -e {DATA}/notes/thumbnails/one")));
    assert!(fixture::answers("notes"));

    bloud("backup set --every never --verify-every never");
    assert!(!succeeds("systemctl --user is-active bloud-backup.timer"));
}
