//! Data that goes missing, in real folders.

use std::{fs, os::unix::fs::symlink};

use tempfile::TempDir;

use super::{Rig, backups::lacks_restic, request};
use crate::Request;

const VOLUMES: &str = "volumes: ['data:/data', 'inbox:/inbox', 'config:/config:ro', \
                       'cache:/cache', '$SHARED/films:/films']\nbackup: {caches: [cache]}";

impl Rig {
    /// `c` has data in each of its volumes.
    async fn with_volumes() -> Self {
        let rig = Self::after(&[]).await;
        rig.release("c", "1.0.0", "well", VOLUMES);
        for folder in ["c/data", "c/inbox", "c/config", "c/cache", "_shared/films"] {
            rig.put(&format!("{folder}/file"), "precious");
        }
        rig.ask("install c").await.unwrap();
        rig
    }

    /// Each alert's id and message, with the data folder left out.
    pub(super) async fn alerts(&self) -> Vec<String> {
        let data = fs::canonicalize(self.folder.path()).unwrap().display().to_string();
        let alerts = self.agent.alerts().await.unwrap().into_iter();
        let alerts = alerts.filter(|alert| !alert.id.starts_with("disk-f"));
        alerts.map(|alert| format!("{}: {}", alert.id, alert.message.replace(&data, "~"))).collect()
    }

    pub(super) async fn refusal(&self, request: &Request) -> String {
        self.agent.submit(request).await.unwrap_err().to_string()
    }

    /// Moves `c` to another disk, backs it up, and takes that disk away.
    async fn with_lost_disk() -> (Self, TempDir) {
        let (rig, disks) = (Self::with_volumes().await, TempDir::new().unwrap());
        fs::create_dir(disks.path().join("old")).unwrap();
        fs::create_dir(disks.path().join("new")).unwrap();
        fs::rename(rig.path("c"), disks.path().join("old/c")).unwrap();
        symlink(disks.path().join("old/c"), rig.path("c")).unwrap();
        rig.ask("backup c").await.unwrap();
        fs::rename(disks.path().join("old"), disks.path().join("away")).unwrap();
        (rig, disks)
    }
}

#[tokio::test]
async fn only_the_loss_of_what_had_data_is_an_alert() {
    let gone = |what| format!("data-missing-c: the data of c is in ~/{what}, which is not there");
    let empty = |what| format!("the data of c is in ~/{what}, which is now empty");
    let shared = "data-missing-c: c uses the shared folder ~/_shared/films, which is not there";
    for (removed, expected) in [
        ("c", Some(gone("c"))),
        ("c/data", Some(gone("c/data"))),
        ("_shared", Some(shared.to_owned())),
        (
            "c/data/file c/inbox/file",
            Some(format!("data-missing-c: {}; {}", empty("c/data"), empty("c/inbox"))),
        ),
        ("c/inbox/file", None),
        ("c/cache c/config", None),
        ("_shared/films/file", None),
    ] {
        let rig = Rig::with_volumes().await;
        for (number, path) in removed.split(' ').enumerate() {
            fs::rename(rig.path(path), rig.path(&format!(".away{number}"))).unwrap();
        }
        // A later look must not take the loss for the new truth.
        assert_eq!(rig.agent.visit_locations().await.unwrap(), expected.is_some(), "{removed}");
        rig.ask("install a").await.unwrap();
        assert_eq!(rig.alerts().await, Vec::from_iter(expected), "{removed}");
    }
}

#[tokio::test]
async fn nothing_is_done_on_missing_data_until_it_is_back_or_the_owner_accepts_the_loss() {
    let rig = Rig::with_volumes().await;
    assert!(rig.refusal(&request("accept-data c")).await.contains("no data of c is missing"));
    fs::rename(rig.path("c"), rig.path(".away")).unwrap();
    fs::create_dir(rig.path("c")).unwrap();
    for line in ["restart c", "update c"] {
        assert!(rig.refusal(&request(line)).await.contains("which is now empty"), "{line}");
    }
    rig.ask("uninstall c").await.unwrap();
    assert!(rig.refusal(&request("install c")).await.contains("which is now empty"));

    fs::rename(rig.path(".away"), rig.path("c")).unwrap();
    rig.ask("install c").await.unwrap();
    fs::remove_dir_all(rig.path("c")).unwrap();
    rig.sabotage("restart c");
    rig.ask("accept-data c").await.unwrap_err();
    assert_eq!(rig.alerts().await.len(), 1, "a choice that failed is not taken as made");
    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.ask("accept-data c").await.unwrap();
    assert_eq!(rig.alerts().await, [""; 0]);
}

#[tokio::test]
async fn no_backup_is_made_of_missing_data_and_a_restore_ends_the_wait() {
    if lacks_restic() {
        return;
    }
    let rig = Rig::with_volumes().await;
    rig.ask("backup c").await.unwrap();
    fs::remove_dir_all(rig.path("c/data")).unwrap();
    assert!(rig.ask("backup c").await.unwrap_err().message.contains("which is not there"));
    assert_eq!(rig.agent.backups().await.unwrap().len(), 1);

    rig.ask("restore c").await.unwrap();
    assert_eq!(fs::read_to_string(rig.path("c/data/file")).unwrap(), "precious");
    rig.ask("backup c").await.unwrap();
    assert_eq!(rig.alerts().await, [""; 0]);
}

#[tokio::test]
async fn a_restore_asks_where_the_data_of_a_lost_disk_is_to_go() {
    if lacks_restic() {
        return;
    }
    let (rig, disks) = Rig::with_lost_disk().await;
    let mut restore = request("restore c");
    let plan = rig.agent.plan(&restore).await.unwrap();
    assert_eq!((plan.ok, plan.needs_folder), (false, restore.apps.clone()));

    let new = fs::canonicalize(disks.path()).unwrap().join("new");
    restore.folder = Some(new.as_path().try_into().unwrap());
    // A file in the place of its work folder fails the fetch.
    fs::write(new.join("_work"), "").unwrap();
    let failure = rig.outcome(rig.agent.submit(&restore).await.unwrap().id).await.unwrap_err();
    assert_eq!(failure.step.as_deref(), Some("fetch"));
    assert_eq!(fs::read_link(rig.path("c")).unwrap(), disks.path().join("old/c"), "{failure:?}");
    fs::remove_file(new.join("_work")).unwrap();
    rig.sabotage("start c");
    rig.outcome(rig.agent.submit(&restore).await.unwrap().id).await.unwrap_err();
    assert_eq!(fs::read_link(rig.path("c")).unwrap(), disks.path().join("old/c"));
    assert!(!new.join("c").exists() && new.join("_work/c").read_dir().unwrap().next().is_none());

    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.outcome(rig.agent.submit(&restore).await.unwrap().id).await.unwrap();
    assert_eq!(fs::read_link(rig.path("c")).unwrap(), new.join("c"));
    assert_eq!(fs::read_to_string(rig.path("c/data/file")).unwrap(), "precious");
    assert_eq!(rig.alerts().await, [""; 0]);
}

#[tokio::test]
async fn an_app_that_was_waiting_for_one_of_its_containers_is_started() {
    let rig = Rig::after(&["install a b"]).await;
    rig.machine.send_modify(|machine| {
        machine.running.retain(|app, _| app == "proxy");
        machine.problems.insert("a".to_owned(), "its disk was away".to_owned());
    });
    rig.agent.visit_locations().await.unwrap();
    assert_eq!(rig.running(), "a", "no hook of b has failed, so somebody has stopped it");
}

#[tokio::test]
async fn an_inbox_or_a_lock_may_come_and_go_until_a_backup_has_held_data() {
    if lacks_restic() {
        return;
    }
    let rig = Rig::after(&[]).await;
    rig.release("c", "1.0.0", "well", "volumes: ['data:/data']");
    rig.put("c/data/app.lock", "1");
    rig.ask("install c").await.unwrap();
    for (file, is_backed_up, alerts) in [("app.lock", true, 0), ("a", false, 0), ("a", true, 1)] {
        rig.put(&format!("c/data/{file}"), "1");
        rig.ask(if is_backed_up { "backup c" } else { "restart c" }).await.unwrap();
        fs::remove_file(rig.path(&format!("c/data/{file}"))).unwrap();
        assert_eq!(rig.alerts().await.len(), alerts, "{file}");
    }
}

#[tokio::test]
async fn a_folder_is_remembered_for_kept_data_and_giving_it_up_names_all_who_use_it() {
    let rig = Rig::with_volumes().await;
    rig.release("a", "1.0.0", "well", "volumes: ['$SHARED/films:/films']");
    for line in ["install a", "uninstall a c"] {
        rig.ask(line).await.unwrap();
    }
    fs::remove_dir_all(rig.path("_shared")).unwrap();
    assert!(rig.refusal(&request("install c")).await.ends_with("`bloud accept-data c`"));
    let notes = rig.agent.plan(&request("accept-data c")).await.unwrap().notes;
    assert!(notes.iter().any(|note| note.starts_with("a uses that folder too")), "{notes:?}");
    for line in ["accept-data c", "install c"] {
        rig.ask(line).await.unwrap();
    }
}

#[tokio::test]
async fn a_host_without_a_record_still_misses_an_apps_folder_and_a_disk_in_it() {
    for lost in ["c", "c/data/file"] {
        let rig = Rig::with_volumes().await;
        let mounts = [fs::canonicalize(rig.path("c/data")).unwrap()];
        let record = serde_json::json!({ "saved": {}, "proven": {}, "mounts": { "c": mounts } });
        rig.agent.store.put_document("backup-record", &record).await.unwrap();
        fs::rename(rig.path(lost), rig.path(".away")).unwrap();
        fs::write(rig.path("_agent/locations.json"), "").unwrap();
        assert!(rig.alerts().await[0].contains("is damaged; see that their disks are mounted"));

        fs::remove_file(rig.path("_agent/locations.json")).unwrap();
        let rig = rig.reboot().await;
        assert!(rig.refusal(&request("restart c")).await.contains("is not there"), "{lost}");
    }
}
