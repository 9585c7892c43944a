use std::{
    fs,
    path::{Path, PathBuf},
};

use tempfile::TempDir;

use super::{Rig, request};
use crate::{Error, data_dir::names_in, moving::ensure_at_rest};

/// A host whose `db` has one file, and another disk.
async fn rig() -> (Rig, TempDir) {
    let rig = Rig::after(&["install blog"]).await;
    fs::create_dir(rig.entry()).unwrap();
    fs::write(rig.entry().join("rows"), "precious").unwrap();
    (rig, TempDir::new().unwrap())
}

impl Rig {
    fn entry(&self) -> PathBuf {
        self.folder.path().join("db")
    }

    async fn start_move(&self, app: &str, to: Option<&Path>) -> Result<i64, Error> {
        let mut request = request(&format!("move {app}"));
        request.folder = to.map(|to| to.try_into().unwrap());
        Ok(self.agent.submit(&request).await?.id)
    }

    /// The data is in `place` and nowhere else, and the apps run.
    #[track_caller]
    fn assert_kept_in(&self, place: &Path, disks: &[&Path]) {
        assert_eq!(self.entry().canonicalize().unwrap(), place.canonicalize().unwrap().join("db"));
        assert_eq!(fs::read_to_string(self.entry().join("rows")).unwrap(), "precious");
        assert!(names_in(self.folder.path()).unwrap().iter().all(|name| !name.starts_with('.')));
        for disk in disks {
            let expected: &[&str] = if *disk == place { &["db"] } else { &[] };
            assert_eq!(names_in(disk).unwrap(), expected);
        }
        ensure_at_rest(&self.agent.lock.dir, &"db".parse().unwrap()).unwrap();
        assert_eq!(self.running(), "blog db");
    }
}

#[tokio::test]
async fn data_moves_to_a_disk_on_to_another_and_back() {
    let ((rig, first), second) = (rig().await, TempDir::new().unwrap());
    for to in [Some(first.path()), Some(second.path()), None] {
        rig.outcome(rig.start_move("db", to).await.unwrap()).await.unwrap();
        rig.assert_kept_in(to.unwrap_or(rig.folder.path()), &[first.path(), second.path()]);
    }
}

#[tokio::test]
async fn a_move_is_finished_wherever_it_was_cut_short() {
    for call in ["stop db", "write", "start db", "publish"] {
        let (rig, disk) = rig().await;
        rig.hold(call);
        let id = rig.start_move("db", Some(disk.path())).await.unwrap();
        let rig = rig.crash_at(call).await;
        let may_start = ensure_at_rest(&rig.agent.lock.dir, &"db".parse().unwrap()).is_ok();
        assert_eq!(may_start, rig.entry().is_symlink(), "at `{call}`");
        rig.let_go();
        rig.outcome(id).await.unwrap();
        rig.assert_kept_in(disk.path(), &[disk.path()]);
    }
}

#[tokio::test]
async fn data_that_its_app_does_not_start_on_goes_back_even_across_a_crash() {
    let (rig, disk) = rig().await;
    rig.sabotage("start db");
    rig.hold("start db");
    let id = rig.start_move("db", Some(disk.path())).await.unwrap();
    rig.reached("start db").await;
    rig.take_calls();
    rig.machine.send_modify(|machine| machine.held = ["stop db".to_owned()].into());
    let rig = rig.crash_at("stop db").await;
    rig.machine.send_modify(|machine| machine.broken.clear());
    rig.let_go();
    let failure = rig.outcome(id).await.unwrap_err();
    assert!(failure.message.ends_with("The change was undone."), "{failure:?}");
    rig.assert_kept_in(rig.folder.path(), &[disk.path()]);
}

#[tokio::test]
async fn a_disk_that_is_not_back_after_a_crash_gets_nothing() {
    let (rig, mounts) = rig().await;
    let disk = mounts.path().join("disk");
    fs::create_dir(&disk).unwrap();
    rig.hold("stop db");
    let id = rig.start_move("db", Some(&disk)).await.unwrap();
    let rig = rig.crash_at("stop db").await;
    fs::rename(&disk, mounts.path().join("away")).unwrap();
    fs::create_dir(&disk).unwrap();
    rig.let_go();
    assert!(rig.outcome(id).await.unwrap_err().message.contains("no longer mounted"));
    rig.assert_kept_in(rig.folder.path(), &[&disk]);
}

#[tokio::test]
async fn an_unfit_place_is_refused() {
    let (rig, disk) = rig().await;
    fs::create_dir_all(disk.path().join("db/theirs")).unwrap();
    for (app, to, reason) in [
        ("db", None, "already in"),
        ("db", Some(disk.path().to_owned()), "exists; move it away"),
        ("db", Some(disk.path().join("absent")), "there is no folder"),
        ("db", Some(rig.entry()), "Bloud's own"),
        ("a", Some(disk.path().to_owned()), "not installed"),
    ] {
        let error = rig.start_move(app, to.as_deref()).await.unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
