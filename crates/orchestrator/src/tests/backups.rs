//! Backups and restores with real restic and real folders.

use std::{fs, io::Write, process::Command};

use bloud_configurator::ExposeSecret;

use super::{Rig, request};
use crate::{BackupSettings, NewTarget};

pub(super) fn lacks_restic() -> bool {
    let is_missing = Command::new("restic").arg("version").output().is_err();
    if is_missing {
        // Unlike `eprintln!`, this gets past the test harness's capture.
        std::io::stderr()
            .write_all(b"skipped a test of backups: restic is not installed\n")
            .unwrap();
    }
    is_missing
}

#[tokio::test]
async fn a_restore_that_fails_leaves_the_present_data_and_one_that_works_sets_it_aside() {
    if lacks_restic() {
        return;
    }
    let rig = Rig::after(&[]).await;
    rig.release("blog", "1.0.0", "well", "backup: {caches: [cache]}");
    rig.ask("install blog wiki").await.unwrap();
    rig.store("blog", "saved");
    rig.put("blog/cache/thumbnail", "");
    rig.put("blog/deeper/cache", "no cache");
    rig.take_calls();
    rig.ask("backup blog wiki").await.unwrap();
    let stops: Vec<_> =
        rig.take_calls().into_iter().filter(|call| call.starts_with("stop")).collect();
    assert_eq!(stops, ["stop blog"], "one dump is consistent by itself");

    rig.store("blog", "present");
    rig.ask("set blog=happy").await.unwrap();
    rig.hold("start blog");
    rig.take_calls();
    let id = rig.submit("restore blog").await;
    rig.reached("start blog").await;
    assert_eq!(rig.stored("blog"), ["saved"; 2]);
    rig.sabotage("publish");
    rig.let_go();
    rig.outcome(id).await.unwrap_err();
    assert_eq!(rig.stored("blog"), ["present"; 2]);
    assert!(rig.path("blog/cache/thumbnail").exists());

    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.ask("restore blog").await.unwrap();
    assert_eq!(rig.stored("blog"), ["saved"; 2]);
    assert_eq!(
        ["blog/cache", "blog/deeper/cache"].map(|path| rig.path(path).exists()),
        [false, true]
    );
    assert!(rig.agent.wanted_apps().await.unwrap()["blog"].options.is_empty());
    rig.ask("rollback --with-data").await.unwrap();
    assert_eq!(rig.stored("blog"), ["present"; 2]);
}

#[tokio::test]
async fn a_host_comes_back_from_the_target_and_the_key_alone() {
    if lacks_restic() {
        return;
    }
    let (old, disk) =
        (Rig::after(&["install blog c", "stop c"]).await, tempfile::tempdir().unwrap());
    let target = || Some(disk.path().join("backups").to_str().unwrap().parse().unwrap());
    old.agent
        .set_backup_target(NewTarget { target: target(), ..NewTarget::default() })
        .await
        .unwrap();
    old.agent
        .set_backup_settings(&BackupSettings { media: true, ..BackupSettings::default() })
        .await
        .unwrap();
    old.store("blog", "saved");
    old.put("_shared/media/film", "film");
    old.put("_agent/authorities/home.local/authority.pem", "authority");
    old.ask("backup").await.unwrap();
    let refusal = old.agent.submit(&request("restore")).await.unwrap_err().to_string();
    assert!(refusal.contains("only where no app is installed"), "{refusal}");

    let new = Rig::after(&[]).await;
    new.release("blog", "2.0.0", "well", "");
    let key = old.agent.recovery_key().unwrap().expose_secret().to_lowercase();
    let with =
        |key: &str| NewTarget { target: target(), key: Some(key.into()), ..NewTarget::default() };
    let refusal = new.agent.set_backup_target(with("guess")).await.unwrap_err().to_string();
    assert!(refusal.starts_with("the recovery key does not open"), "{refusal}");
    assert!(new.agent.backup_status().await.unwrap().is_default_target);
    new.agent.set_backup_target(with(&key)).await.unwrap();
    new.ask("restore").await.unwrap();

    assert_eq!((new.version("blog").await, new.running()), ("1.0.0".into(), "blog db".into()));
    assert_eq!(new.stored("blog"), ["saved"; 2]);
    for file in [
        "_shared/media/film",
        "_agent/authorities/home.local/authority.pem",
        "_agent/secrets/blog/account.db",
    ] {
        assert_eq!(fs::read(new.path(file)).unwrap(), fs::read(old.path(file)).unwrap(), "{file}");
    }
    assert!(new.agent.backup_status().await.unwrap().settings.media);
}

#[tokio::test]
async fn an_app_starts_again_though_its_backup_fails_and_the_others_are_saved() {
    if lacks_restic() {
        return;
    }
    let rig = Rig::after(&["install blog wiki"]).await;
    rig.store("blog", "text");
    rig.sabotage("export blog");
    let failure = rig.ask("backup blog wiki").await.unwrap_err();
    assert_eq!(
        (failure.app.as_deref(), &*failure.message),
        (Some("blog"), "export blog is broken")
    );
    assert_eq!(rig.running(), "blog db wiki");
    let status = rig.agent.backup_status().await.unwrap();
    let saved = status.apps.iter().filter(|app| app.last_backup.is_some());
    assert_eq!(saved.map(|app| app.app.as_str()).collect::<Vec<_>>(), ["wiki"]);
    assert!(status.is_on_this_disk && status.last_backup.is_none());
}
