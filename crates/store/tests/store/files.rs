//! SQLite files that are taken from under an open store.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bloud_store::accounts::{Admission, Layout, Role};
use bloud_store::{Error, Store};
use futures_util::FutureExt;
use serde_json::json;
use tempfile::TempDir;

use crate::accounts::{add, new};
use crate::enqueue;

/// A store with one person, who is in no copy yet.
async fn open() -> (TempDir, PathBuf, Store) {
    let home = TempDir::new().unwrap();
    let path = home.path().join("agent/state.db");
    fs::create_dir(path.parent().unwrap()).unwrap();
    let store = Store::sqlite(&path).await.unwrap();
    add(&store, "ada", Role::Admin).await;
    (home, path, store)
}

/// The people that the next agent finds, if this one is killed now.
async fn people_after_a_crash(folder: &Path) -> Vec<String> {
    let next = TempDir::new().unwrap();
    let mut copy = std::process::Command::new("cp");
    assert!(copy.arg("-aT").arg(folder).arg(next.path()).status().unwrap().success());
    let store = Store::sqlite(&next.path().join("state.db")).await.unwrap();
    store.users().await.unwrap().into_iter().map(|user| user.username).collect()
}

async fn assert_refuses_writes(store: &Store, reason: &str) {
    let outcomes = [
        store.add_user(&new("ben", Role::Member), Admission::Granted).await.map(drop),
        store.enqueue(&json!("install")).await.map(drop),
        store.put_document("settings", &1).await,
        store.put_app_record("notes", &json!({})).await,
        store.set_layout(1, &Layout::default()).await,
        store.set_app_access("notes", None).await,
        store.end_session("hash").await,
        store.revoke_grant("id").await,
        store.import(&store.export().await.unwrap()).await,
        store.keep_spare_room().await,
        store.keep_copy().await,
        store.check().await,
    ];
    for outcome in outcomes {
        assert!(
            matches!(&outcome, Err(Error::Damaged { reason: given, .. }) if given.contains(reason)),
            "{outcome:?}"
        );
    }
}

#[tokio::test]
async fn once_a_file_is_deleted_writes_are_refused_and_the_earlier_ones_kept() {
    for ends in [&["db"][..], &["db-wal"], &["db-shm"], &["db", "db-wal", "db-shm"]] {
        let (_home, path, store) = open().await;
        for end in ends {
            fs::remove_file(path.with_extension(end)).unwrap();
        }
        assert_refuses_writes(&store, "deleted or replaced").await;
        assert_eq!(people_after_a_crash(path.parent().unwrap()).await, ["ada"], "{ends:?}");
    }
}

#[tokio::test]
async fn a_file_that_replaces_the_database_stays_whole_and_the_old_one_is_copied() {
    let (_other_home, other_path, other) = open().await;
    add(&other, "eve", Role::Member).await;
    other.keep_copy().await.unwrap();
    let (_home, path, store) = open().await;
    fs::rename(other_path.with_file_name("state.db.copies/000002-routine.db"), &path).unwrap();

    assert_refuses_writes(&store, "deleted or replaced").await;
    assert_eq!(people_after_a_crash(path.parent().unwrap()).await, ["ada", "eve"]);
    fs::rename(path.with_file_name("state.db.copies/000002-rescued.db"), &path).unwrap();
    assert_eq!(people_after_a_crash(path.parent().unwrap()).await, ["ada"]);
}

#[tokio::test]
async fn once_the_file_is_written_over_writes_are_refused() {
    let (_home, path, store) = open().await;
    // Longer than a tick of the file system's clock.
    tokio::time::sleep(Duration::from_millis(20)).await;
    fs::copy(path.with_file_name("state.db.copies/000001-routine.db"), &path).unwrap();
    assert_refuses_writes(&store, "wrote over it").await;
}

#[tokio::test]
async fn while_the_folder_is_away_writes_are_refused_and_nothing_is_put_in_its_place() {
    let (home, path, store) = open().await;
    let (folder, away) = (path.parent().unwrap(), home.path().join("away"));
    fs::rename(folder, &away).unwrap();
    assert_refuses_writes(&store, "its folder").await;
    assert!(!folder.exists());

    // As a mount would leave it.
    fs::create_dir(folder).unwrap();
    assert_refuses_writes(&store, "its folder").await;
    fs::remove_dir(folder).unwrap();

    fs::rename(&away, folder).unwrap();
    add(&store, "cy", Role::Member).await;
    assert_eq!(people_after_a_crash(folder).await, ["ada", "cy"]);
}

#[tokio::test]
async fn a_write_fails_if_the_file_is_deleted_while_it_is_under_way() {
    let (_home, path, store) = open().await;
    let ben = new("ben", Role::Member);
    let mut write = Box::pin(store.add_user(&ben, Admission::Granted));
    assert!((&mut write).now_or_never().is_none());
    fs::remove_file(&path).unwrap();
    assert!(matches!(write.await, Err(Error::Damaged { .. })));
}

#[tokio::test]
async fn callers_who_give_up_raise_no_false_alarm() {
    let (_home, _path, store) = open().await;
    // Large enough that the log is moved into the database every few writes.
    let document = "x".repeat(100_000);
    for polls in 0..60 {
        let mut write = Box::pin(store.put_document("large", &document));
        for _ in 0..polls % 12 {
            if (&mut write).now_or_never().is_some() {
                break;
            }
            tokio::time::sleep(Duration::from_micros(100)).await;
        }
        drop(write);
        drop(store.users().now_or_never());
        enqueue(&store, &document).await;
    }
    store.keep_copy().await.unwrap();
}
