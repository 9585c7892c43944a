//! The crate against real restic. S3 needs a server's bucket in `BLOUD_TEST_S3`, as a target.

#![cfg(test)]

use std::{env, fs, io::Write, path::Path, process::Command};

use bloud_backup::{
    Access, Error, NewBackup, RecoveryKey, Repository, Retention, Rigour, S3Credentials, Target,
};
use tempfile::TempDir;

fn skip(reason: &str) {
    // Unlike `eprintln!`, this gets past the test harness's capture.
    writeln!(std::io::stderr(), "skipped a test of backups: {reason}").unwrap();
}

fn access(target: Target, home: &Path) -> Option<Access> {
    if Command::new("restic").arg("version").output().is_err() {
        skip("restic is not installed");
        return None;
    }
    let s3 =
        target.is_s3().then(|| S3Credentials { id: "testing".into(), secret: "testing".into() });
    Some(Access {
        target,
        key: RecoveryKey::generate().unwrap(),
        s3,
        home: home.into(),
        launcher: Vec::new(),
        machine: "old".into(),
    })
}

/// Two backups and one that was cut short. Only the newest is to be left, and has to come back.
async fn round_trip(access: Access, work: &Path) {
    let absent = Repository::open(access.clone()).await.unwrap_err();
    assert!(matches!(absent, Error::Absent { .. }), "{absent}");
    let repository = Repository::create(access.clone()).await.unwrap();
    let (folder, state) = (work.join("-my [files]"), work.join("state"));
    fs::create_dir_all(folder.join("cache")).unwrap();
    fs::create_dir(&state).unwrap();
    for text in ["first", "second", "unfinished"] {
        fs::write(folder.join("file"), text).unwrap();
        fs::write(state.join("note"), text).unwrap();
        let files =
            repository.save_files(&folder, &["cache"], Rigour::Strict, &|_, _| {}).await.unwrap();
        if text != "unfinished" {
            let new = NewBackup {
                subject: "app",
                version: Some(text.into()),
                state: &state,
                state_size: 1,
                files: Some(files),
            };
            repository.save(new, &|_, _| {}).await.unwrap();
        }
    }
    let mut retention = Retention::default();
    (retention.last, retention.daily, retention.weekly, retention.monthly) = (1, 0, 0, 0);
    let (stranger, _) =
        Repository::open(Access { machine: "new".into(), ..access.clone() }).await.unwrap();
    stranger.prune(retention, &[]).await.unwrap();
    assert_eq!(Repository::open(access.clone()).await.unwrap().1.len(), 2);
    repository.prune(retention, &[]).await.unwrap();

    let (repository, backups) = Repository::open(access.clone()).await.unwrap();
    let [backup] = &backups[..] else { panic!("{backups:?}") };
    assert_eq!((backup.version.as_deref(), backup.size), (Some("second"), 7));
    assert_eq!(repository.read(&backup.id, "note").await.unwrap().trim(), "second");
    let back = work.join("back");
    repository.fetch(backup.files.as_ref().unwrap(), &back, &|_, _| {}).await.unwrap();
    assert_eq!(fs::read_to_string(back.join("-my [files]/file")).unwrap(), "second");
    assert!(!back.join("-my [files]/cache").exists());

    let wrong =
        Repository::open(Access { key: RecoveryKey::exact("guess"), ..access }).await.unwrap_err();
    assert!(matches!(wrong, Error::WrongKey(_)), "{wrong}");
}

#[tokio::test]
async fn a_folder_keeps_what_retention_says() {
    let work = TempDir::new().unwrap();
    let folder = work.path().join("my backups");
    let Some(access) = access(Target::in_folder(folder.clone()), work.path()) else { return };
    round_trip(access.clone(), work.path()).await;
    let snapshots = || fs::read_dir(folder.join("snapshots")).unwrap().count();
    assert_eq!(snapshots(), 2);

    let (repository, backups) = Repository::open(access).await.unwrap();
    let state = folder.join("snapshots").join(&backups[0].id);
    fs::remove_file(&state).unwrap();
    fs::write(state, [0; 400]).unwrap();
    fs::remove_dir_all(work.path().join("cache")).unwrap();
    repository.prune(Retention::default(), &[]).await.unwrap_err();
    assert_eq!(snapshots(), 2, "the files of a damaged backup have to stay");
}

#[tokio::test]
async fn a_bucket_does_too() {
    let Ok(bucket) = env::var("BLOUD_TEST_S3") else { return skip("BLOUD_TEST_S3 is not set") };
    let work = TempDir::new().unwrap();
    let target = format!("{bucket}/{}", std::process::id()).parse().unwrap();
    let Some(access) = access(target, work.path()) else { return };
    round_trip(access, work.path()).await;
}
