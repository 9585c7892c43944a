//! Folders, disks and secrets that are not there at a boot. Nothing starts empty.

use serde_json::json;

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    fixture::{self, answers, define},
    machine::{self, DATA, UNITS, as_root, eventually, get, request, sh, sql, succeeds},
};

/// A disk is a folder that is mounted here, and so is away after a reboot.
const DISK: &str = "/mnt/usb";
const PLATTER: &str = "/home/bloud/platter";

fn new_disk() {
    as_root(&format!(
        "umount --quiet {DISK} || true; rm -rf {DISK} {PLATTER}
         install -d -o bloud -g bloud {DISK} {PLATTER}"
    ));
    mount();
}

fn mount() {
    as_root(&format!("mount --bind {PLATTER} {DISK}"));
}

fn await_waiting(app: &str) -> String {
    agent::await_idle();
    eventually("its start is refused", || {
        succeeds(&format!("test -e $XDG_RUNTIME_DIR/bloud/{app}.failure"))
    });
    let status = agent::status(app);
    assert_eq!(status["lacksData"], true, "{status}");
    status["problem"].as_str().unwrap().to_owned()
}

fn await_running(app: &str) {
    eventually(&format!("{app} starts by itself"), || agent::status(app)["state"] == "running");
}

fn miniflux_works() -> bool {
    get("/embed/miniflux/healthcheck").status == 200
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_database_whose_folder_is_gone_waits_is_not_backed_up_and_is_restored() {
    machine::reset();
    install("miniflux");
    sql("miniflux", "DROP TABLE IF EXISTS kept; SET ROLE miniflux; CREATE TABLE kept AS SELECT 7");
    bloud("backup create postgres miniflux");
    let backups = agent::json(&["backup", "list"]);
    sh(&format!("systemctl --user stop podman-postgres; podman unshare rm -r {DATA}/postgres"));
    machine::reboot();

    let reason = format!("the data of postgres is in {DATA}/postgres, which is not there");
    assert_eq!(await_waiting("postgres"), reason);
    assert_mentions(&agent::status("miniflux").to_string(), &["waits for postgres"]);
    assert_mentions(&bloud("alerts"), &[&reason, "bloud backup restore postgres"]);
    assert_mentions(&failure("backup create postgres miniflux"), &[&reason]);
    assert_eq!(agent::json(&["backup", "list"]), backups);
    assert!(!succeeds(&format!("test -e {DATA}/postgres")));

    bloud("backup restore postgres --yes");
    assert_eq!(sql("miniflux", "SELECT * FROM kept"), "7");
    assert!(miniflux_works());
    bloud("backup create postgres miniflux");
    assert!(!bloud("alerts").contains("postgres"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn a_dropped_database_is_not_made_again_until_it_is_restored_or_given_up() {
    machine::reset();
    install("miniflux");
    sql("miniflux", "DROP TABLE IF EXISTS kept; SET ROLE miniflux; CREATE TABLE kept AS SELECT 7");
    bloud("backup create miniflux");
    let backups = agent::json(&["backup", "list"]);
    let drop_it = || sql("postgres", "DROP DATABASE miniflux WITH (FORCE)");
    drop_it();

    let reason = "the database miniflux of miniflux is no longer in postgres";
    assert_mentions(&bloud("alerts"), &[reason, "bloud backup restore miniflux"]);
    assert_mentions(&failure("backup create miniflux"), &[reason]);
    assert_eq!(agent::json(&["backup", "list"]), backups);
    machine::reboot();
    assert_eq!(await_waiting("miniflux"), reason);
    assert_eq!(sql("postgres", "SELECT count(*) FROM pg_database WHERE datname = 'miniflux'"), "0");

    bloud("backup restore miniflux --yes");
    assert_eq!(sql("miniflux", "SELECT * FROM kept"), "7");
    assert!(miniflux_works());

    // One that was made by hand is not the app's yet, but a restore must not lose it.
    drop_it();
    sql("postgres", "CREATE DATABASE miniflux OWNER miniflux");
    sql("miniflux", "SET ROLE miniflux; CREATE TABLE by_hand AS SELECT 8");
    assert_mentions(&bloud("alerts"), &[reason]);
    bloud("backup restore miniflux --yes");
    bloud("rollback --with-data --yes");
    assert_eq!(sql("miniflux", "SELECT * FROM by_hand"), "8");

    drop_it();
    assert_mentions(&bloud("accept-data miniflux --yes"), &[reason]);
    bloud("restart miniflux");
    assert_eq!(sql("miniflux", "SELECT to_regclass('by_hand') IS NULL"), "t");
    assert!(miniflux_works());
    bloud("backup create miniflux");
    assert!(!bloud("alerts").contains("miniflux"));
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn apps_wait_for_a_disk_that_comes_late_and_start_when_it_does() {
    machine::reset();
    new_disk();
    sh(&format!("mkdir {DISK}/moved"));
    // One whose main container waits for another that runs once, and one with a relay.
    let mut first = fixture::container("first");
    first["command"] = json!(["true"]);
    first["oneShot"] = json!(true);
    let mut volumes = fixture::container("usb")["volumes"].clone();
    volumes[1] = json!(format!("{DISK}:/data"));
    define("usb", json!({ "volumes": volumes, "containers": { "first": first } }));
    install("usb radicale");
    bloud(&format!("move radicale {DISK}/moved --yes"));
    machine::reboot();

    let away = format!("which is not there: no disk is mounted at {DISK}");
    assert_eq!(await_waiting("usb"), format!("usb uses {DISK}, {away}"));
    assert_mentions(&await_waiting("radicale"), &[&away]);
    let alerts = agent::json(&["alerts"]).to_string();
    assert_eq!(alerts.matches("A disk is missing").count(), 1, "{alerts}");
    assert_eq!(sh(&format!("ls -A {DISK}")), "", "nothing may be written in the disk's place");

    mount();
    await_running("usb");
    await_running("radicale");
    assert_eq!(sh(&format!("wc -l <{DISK}/starts")), "2");
    assert!(!bloud("alerts").contains("missing"));

    // The disk is lost for good.
    bloud("backup create radicale");
    bloud("stop usb radicale");
    as_root(&format!("umount {DISK}"));
    assert_mentions(&failure("start usb"), &[&away]);
    assert_mentions(&bloud("accept-data usb --yes"), &["it goes on without what was there"]);
    bloud("start usb");
    assert!(answers("usb"));
    assert_mentions(&failure("backup restore radicale --yes"), &["another folder", "--to"]);
    bloud(&format!("backup restore radicale --to {DATA} --yes"));
    assert_eq!(sh(&format!("stat -c %F {DATA}/radicale")), "directory");
    assert_eq!(agent::status("radicale")["state"], "running");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn without_its_data_folder_the_agent_says_so_and_makes_no_other() {
    machine::reset();
    fixture::plain("patient");
    install("patient");
    let units = || sh(&format!("cat {UNITS}/podman-*.service"));
    let before = units();
    sh(&format!("systemctl --user stop bloud 'podman-*'; mv {DATA} {DATA}.away"));
    machine::reboot();

    let page = || request("/setup", &["--header", "Accept: text/html"]);
    eventually("the page is there", || page().status == 503);
    let reason = format!("data is in {DATA}, which is not there");
    assert_mentions(&page().body, &["Bloud is waiting for its data", &reason]);
    assert!(page().header("refresh").is_some());
    assert_mentions(&sh("bloud doctor || true"), &[&reason, "bloud accept-data"]);
    assert!(!succeeds(&format!("test -e {DATA}")));
    assert_eq!(units(), before);

    sh(&format!("mv {DATA}.away {DATA}"));
    eventually("the app answers again", || answers("patient"));
    assert_eq!(fixture::starts("patient"), 2);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn lost_secrets_are_put_back_from_a_copy_or_replaced_at_both_ends() {
    machine::reset();
    install("miniflux");
    let secrets = format!("{DATA}/_agent/secrets/miniflux");
    let read = |name: &str| sh(&format!("cat {secrets}/{name}"));
    let (admin, account) = (read("adminPassword"), read("account.postgres"));
    sh(&format!("systemctl --user stop bloud; rm -r {secrets}; systemctl --user start bloud"));
    assert_eq!(agent::await_idle()["status"], "succeeded");

    assert_eq!(read("adminPassword"), admin, "its env file had a copy");
    assert_ne!(read("account.postgres"), account);
    bloud("restart miniflux");
    assert!(miniflux_works());
    let alerts = agent::json(&["alerts"]);
    let mut alerts = alerts["alerts"].as_array().unwrap().iter();
    let notice = alerts.find(|it| it.to_string().contains("miniflux/account.postgres was made"));
    bloud(&format!("alerts dismiss {}", notice.unwrap()["id"].as_str().unwrap()));
}
