//! Updates, and the data that goes back with them.

use std::{
    fs,
    os::unix::fs::{MetadataExt, symlink},
};

use jiff::{ToSpan, Zoned};

use super::{Rig, request};
use crate::{Task, TimeOfDay, UpdateWindow, hooks};

async fn blog() -> Rig {
    let rig = Rig::after(&["install blog wiki"]).await;
    rig.store("blog", "old");
    rig
}

/// Updates the blog to a version that changes its data as it starts.
async fn migrate(rig: &Rig, mood: &'static str) -> i64 {
    rig.release("blog", "2.0.0", mood, "");
    rig.hold("start blog");
    let id = rig.submit("update blog").await;
    rig.reached("start blog").await;
    rig.store("blog", "migrated");
    id
}

#[tokio::test]
async fn a_new_catalog_changes_no_version_even_when_the_agent_starts() {
    let rig = blog().await;
    rig.release("blog", "2.0.0", "well", "");
    rig.release("proxy", "2.0.0", "well", "");
    rig.release("wiki", "0.9", "well", "");
    rig.hold("start a");
    let id = rig.submit("install a").await;
    let rig = rig.crash_at("start a").await;
    rig.let_go();
    rig.outcome(id).await.unwrap();
    rig.ask("prepare").await.unwrap();
    assert_eq!([rig.version("blog").await, rig.version("proxy").await], ["1.0.0"; 2]);
    let available = rig.agent.updates().await.unwrap().available;
    assert_eq!(available.iter().map(|one| one.app.as_str()).collect::<Vec<_>>(), ["blog", "proxy"]);
}

#[tokio::test]
async fn a_failed_update_puts_back_version_files_and_database_wherever_its_undo_is_cut_short() {
    for crash in [None, Some("stop blog"), Some("import blog"), Some("publish")] {
        let mut rig = blog().await;
        let id = migrate(&rig, "sick").await;
        rig.take_calls();
        if let Some(call) = crash {
            rig.hold(call);
            rig.machine.send_modify(|machine| machine.held.retain(|held| held == call));
            rig = rig.crash_at(call).await;
        }
        rig.let_go();
        let failure = rig.outcome(id).await.unwrap_err();
        assert!(
            failure.message.contains("blog is sick") && failure.message.contains("was undone."),
            "{failure:?}"
        );
        assert_eq!(rig.stored("blog"), ["old"; 2], "{crash:?}");
        assert_eq!(
            (rig.version("blog").await, rig.running()),
            ("1.0.0".into(), "blog db wiki".into())
        );
        assert_eq!(rig.snapshots("blog").await.len(), 0);
    }
}

#[tokio::test]
async fn a_resumed_update_takes_no_snapshot_of_migrated_data() {
    let rig = blog().await;
    let id = migrate(&rig, "sick").await;
    let rig = rig.crash_at("start blog").await;
    rig.let_go();
    rig.outcome(id).await.unwrap_err();
    assert_eq!(rig.stored("blog"), ["old"; 2]);
}

#[tokio::test]
async fn what_is_written_after_an_undo_has_started_the_app_is_not_undone_again() {
    let rig = blog().await;
    let id = migrate(&rig, "sick").await;
    rig.machine.send_modify(|machine| machine.held = ["publish".to_owned()].into());
    rig.reached("publish").await;
    rig.store("blog", "new post");
    let rig = rig.crash_at("publish").await;
    rig.let_go();
    rig.outcome(id).await.unwrap_err();
    assert_eq!(rig.stored("blog"), ["new post"; 2]);
}

#[tokio::test]
async fn an_app_whose_data_cannot_be_put_back_stays_stopped_and_keeps_its_snapshot() {
    let rig = blog().await;
    let id = migrate(&rig, "sick").await;
    rig.sabotage("import blog");
    rig.let_go();
    let message = rig.outcome(id).await.unwrap_err().message;
    let [snapshot] = &rig.snapshots("blog").await[..] else { panic!("{message}") };
    assert!(message.contains(snapshot.to_str().unwrap()), "{message}");
    assert!(fs::read_to_string(snapshot.join("state/databases/db")).unwrap().contains("old"));
    assert!(rig.agent.wanted_apps().await.unwrap()["blog"].stopped);
    assert!(hooks::check_whole(&rig.agent.lock.dir, &"blog".parse().unwrap()).is_err());
    assert_eq!(rig.running(), "db wiki");
}

#[tokio::test]
async fn a_rollback_offers_the_matching_data_and_takes_it_only_when_asked() {
    let rig = blog().await;
    let id = migrate(&rig, "well").await;
    rig.let_go();
    rig.outcome(id).await.unwrap();
    assert!(!rig.take_calls().iter().any(|call| call.ends_with("wiki") || call == "stop db"));
    let plan = rig.agent.plan(&request("rollback")).await.unwrap();
    assert_eq!(plan.earlier_data, ["blog".parse().unwrap()]);

    rig.ask("rollback").await.unwrap();
    assert_eq!(
        (rig.version("blog").await, rig.stored("blog")),
        ("1.0.0".into(), ["migrated"; 2].map(String::from))
    );
    rig.ask("rollback 3").await.unwrap();
    rig.ask("rollback 2 --with-data").await.unwrap();
    assert_eq!(
        (rig.version("blog").await, rig.stored("blog")),
        ("1.0.0".into(), ["old"; 2].map(String::from))
    );

    // That too can be taken back.
    rig.ask("rollback 5 --with-data").await.unwrap();
    assert_eq!(
        (rig.version("blog").await, rig.stored("blog")),
        ("2.0.0".into(), ["migrated"; 2].map(String::from))
    );
    assert_eq!(rig.snapshots("blog").await.len(), 3, "what was replaced is never pushed out");
    rig.ask("uninstall blog").await.unwrap();
    rig.ask("clear-data blog").await.unwrap();
    assert!(!rig.path("_work/blog").exists());
}

#[tokio::test]
async fn a_snapshot_links_untouched_files_and_lies_on_the_disk_of_a_linked_folder() {
    let (rig, disk) = (Rig::after(&["install c"]).await, tempfile::tempdir().unwrap());
    symlink(disk.path().join("c"), rig.path("c")).unwrap();
    rig.release("c", "2.0.0", "well", "update: {untouched: [photos, absent]}");
    let message = rig.refusal(&super::request("update c")).await;
    assert!(message.contains("which is not there"), "{message}");
    assert_eq!((rig.version("c").await, rig.running()), ("1.0.0".into(), "c".into()));

    fs::create_dir(disk.path().join("c")).unwrap();
    rig.put("c/photos/one", "photo");
    rig.put("c/-index/photos", "index");
    rig.ask("update c").await.unwrap();
    let snapshot =
        fs::read_dir(disk.path().join("_work/c")).unwrap().next().unwrap().unwrap().path();
    let links = |file| fs::metadata(snapshot.join("files").join(file)).unwrap().nlink();
    assert_eq!(["photos/one", "-index/photos"].map(links), [2, 1]);
}

#[tokio::test]
async fn another_major_version_gets_a_dump_in_a_new_folder_and_the_old_one_is_kept() {
    let rig = Rig::after(&[]).await;
    rig.release("db", "15", "well", "update: {format: {version: 15, file: VERSION}}");
    rig.ask("install blog").await.unwrap();
    rig.put("db/VERSION", "15");
    rig.release("db", "17", "well", "update: {format: {version: 17, file: VERSION}}");
    assert!(rig.agent.updates().await.unwrap().available[0].needs_owner);
    rig.take_calls();
    rig.ask("update db").await.unwrap();
    let mut calls = rig.take_calls();
    calls.retain(|call| {
        ["stop blog", "export all", "import all", "start blog"].contains(&call.as_str())
    });
    calls.dedup();
    assert_eq!(calls, ["stop blog", "export all", "stop blog", "import all", "start blog"]);
    assert!(!rig.path("db/VERSION").exists());
    let [old] = &rig.snapshots("db").await[..] else { panic!() };
    assert_eq!(fs::read_to_string(old.join("files/VERSION")).unwrap(), "15");

    let refusal = rig.agent.submit(&request("rollback 2")).await.unwrap_err().to_string();
    assert_eq!(refusal, "the earlier db cannot read its present data; roll back with its data");
    rig.ask("rollback 2 --with-data").await.unwrap();
    assert_eq!(fs::read_to_string(rig.path("db/VERSION")).unwrap(), "15");
    assert!(old.exists());
}

#[tokio::test]
async fn unattended_updates_keep_to_their_window_and_try_no_version_twice() {
    let rig = blog().await;
    rig.release("blog", "2.0.0", "sick", "");
    rig.release("wiki", "2.0.0", "well", "");
    let window = |from: i64, until: i64| {
        let [from, until] =
            [from, until].map(|hours| TimeOfDay(Zoned::now().time().wrapping_add(hours.hours())));
        Some(UpdateWindow { from, until })
    };
    for closed in [None, window(1, 2)] {
        rig.agent.set_update_window(closed).await.unwrap();
        rig.agent.run_task(Task::Update).await.unwrap();
        assert_eq!(rig.take_calls(), [""; 0]);
    }
    rig.agent.set_update_window(window(-1, 1)).await.unwrap();
    assert!(rig.machine.borrow().timers.iter().all(|timer| timer.calendar.is_some()));
    rig.agent.run_task(Task::Update).await.unwrap();
    assert_eq!([rig.version("blog").await, rig.version("wiki").await], ["1.0.0", "2.0.0"]);
    rig.take_calls();
    rig.agent.run_task(Task::Update).await.unwrap();
    assert_eq!(rig.take_calls(), [""; 0]);
}

#[tokio::test]
async fn a_providers_snapshot_does_not_silently_take_its_consumers_rows_back() {
    let rig = blog().await;
    rig.put("db/rows", "old");
    rig.release("db", "1.1.0", "well", "");
    rig.hold("start wiki");
    let id = rig.submit("update db").await;
    rig.reached("start wiki").await;
    rig.put("db/rows", "written by blog meanwhile");
    rig.sabotage("publish");
    rig.let_go();
    rig.outcome(id).await.unwrap_err();
    rig.machine.send_modify(|machine| machine.broken.clear());
    let [kept] = &rig.snapshots("db").await[..] else { panic!() };
    assert_eq!(
        fs::read_to_string(kept.join("discarded/rows")).unwrap(),
        "written by blog meanwhile"
    );

    rig.ask("update db").await.unwrap();
    assert_eq!(rig.agent.plan(&request("rollback")).await.unwrap().earlier_data, []);
}
