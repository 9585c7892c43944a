//! SQLite files that were damaged.

use std::fs::{self, File};
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::path::{Path, PathBuf};

use bloud_store::{Error, Status, Store};
use tempfile::TempDir;

use crate::{begin, enqueue, generation, operation};

/// A database with a generation, a run under way and a copy of that, as a power cut leaves them.
async fn abandoned() -> (TempDir, PathBuf) {
    let (first, second) = (TempDir::new().unwrap(), TempDir::new().unwrap());
    let store = Store::sqlite(&first.path().join("state.db")).await.unwrap();
    let (_, run) = begin(&store, "done").await;
    store.commit_run(run, Some(generation(None, "kept"))).await.unwrap();
    begin(&store, "under way").await;
    store.keep_copy().await.unwrap();
    // The store closes when it sees fit, so its files are taken from under it.
    fs::copy(first.path().join("state.db"), second.path().join("state.db")).unwrap();
    fs::rename(first.path().join("state.db.copies"), second.path().join("state.db.copies"))
        .unwrap();
    let path = second.path().join("state.db");
    (second, path)
}

fn overwrite(path: &Path, offset: u64) {
    File::options().write(true).open(path).unwrap().write_all_at(&[0xa5; 4096], offset).unwrap();
}

fn copies(path: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(path.with_extension("db.copies")).unwrap();
    let mut copies: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    copies.retain(|copy| copy.extension().is_some_and(|extension| extension == "db"));
    copies.sort();
    copies
}

#[tokio::test]
async fn damage_of_any_kind_is_set_aside_and_the_latest_copy_takes_over() {
    let harms: [fn(&Path); 5] = [
        |path| overwrite(path, 0),
        |path| overwrite(path, 3 * 4096),
        |path| File::options().write(true).open(path).unwrap().set_len(5000).unwrap(),
        |path| fs::write(path, "").unwrap(),
        |path| fs::remove_file(path).unwrap(),
    ];
    for harm in harms {
        let (_folder, path) = abandoned().await;
        harm(&path);
        let damaged = fs::read(&path).ok();

        let store = Store::sqlite(&path).await.unwrap();
        assert_eq!(store.current_generation().await.unwrap().unwrap().summary, "kept");
        let recovery = store.recovery().unwrap();
        assert!(fs::read(recovery.remains.join("state.db")).ok() == damaged, "{recovery:?}");
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
        // It may have been finished after the copy was made, and must not happen twice.
        assert_eq!(store.resume_run().await.unwrap(), None);
        assert_eq!(operation(&store, 2).await.status, Status::Failed);
    }
}

#[tokio::test]
async fn a_sound_database_is_left_as_it_is() {
    let (_folder, path) = abandoned().await;
    let store = Store::sqlite(&path).await.unwrap();
    assert_eq!(store.recovery(), None);
    assert_eq!(store.unfinished_target().await.unwrap().unwrap(), "under way");
    assert_eq!(store.resume_run().await.unwrap().unwrap().attempts, 2);
}

#[tokio::test]
async fn a_database_is_lost_only_with_its_copies() {
    let (_folder, path) = abandoned().await;
    assert!(!Store::is_lost(&path));
    fs::remove_file(&path).unwrap();
    assert!(!Store::is_lost(&path));
    fs::remove_dir_all(path.with_extension("db.copies")).unwrap();
    assert!(Store::is_lost(&path));
}

#[tokio::test]
async fn a_damaged_copy_is_passed_over() {
    let (_folder, path) = abandoned().await;
    let sound = copies(&path).pop().unwrap();
    fs::write(sound.with_file_name("000009-routine.db"), "no database").unwrap();
    overwrite(&path, 0);
    let store = Store::sqlite(&path).await.unwrap();
    assert_eq!(store.current_generation().await.unwrap().unwrap().summary, "kept");
}

#[tokio::test]
async fn without_a_sound_copy_no_empty_database_is_made() {
    let (_folder, path) = abandoned().await;
    for copy in copies(&path) {
        overwrite(&copy, 0);
    }
    fs::remove_file(&path).unwrap();
    let error = Store::sqlite(&path).await.unwrap_err();
    assert!(error.to_string().contains("has no copy that serves"), "{error}");
    assert!(!path.exists());
}

#[tokio::test]
async fn only_changes_are_copied_and_damage_never_is() {
    let (_folder, path) = abandoned().await;
    let store = Store::sqlite(&path).await.unwrap();
    store.keep_spare_room().await.unwrap();
    for request in ["a", "b", "c", "d"] {
        enqueue(&store, request).await;
        store.keep_copy().await.unwrap();
    }
    let kept = copies(&path);
    assert_eq!(kept.len(), 3);
    store.keep_copy().await.unwrap();
    assert_eq!(copies(&path), kept);

    enqueue(&store, "e").await;
    overwrite(&path, 3 * 4096);
    let outcome = store.keep_copy().await;
    assert!(matches!(outcome, Err(Error::Damaged { .. })), "{outcome:?}");
    assert_eq!(copies(&path), kept);
}

#[tokio::test]
async fn spare_room_spares_the_disk() {
    let (_folder, path) = abandoned().await;
    let store = Store::sqlite(&path).await.unwrap();
    store.keep_spare_room().await.unwrap();
    let sizes =
        || ["db", "db-wal"].map(|end| fs::metadata(path.with_extension(end)).unwrap().len());
    let before = sizes();
    for number in 0..150 {
        enqueue(&store, &format!("{number:2000}")).await;
    }
    assert_eq!(sizes(), before);
}
