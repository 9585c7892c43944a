//! The backup, the snapshot and the databases that each release left in `tests/cli/released/`.

use std::{fs, path::Path};

use crate::{
    agent::{self, bloud},
    host,
    machine::{DATA, sh, sql, upload},
};

/// What `notes` has in its database, and in its folder.
fn notes() -> [String; 2] {
    let rows = sql("notes", "SELECT string_agg(note, ', ' ORDER BY note DESC) FROM notes");
    [rows, sh(&format!("cat {DATA}/notes/note.txt"))]
}

fn assert_restores(archive: &Path) {
    host::replace();
    upload(archive.to_str().unwrap(), "released.tar.gz");
    sh(r#"mkdir old; tar --extract --touch --file released.tar.gz --directory old
          jq --raw-output '."/api/backups/key".key' old/answers.json |
              bloud backup target "$HOME/old/.local/share/bloud/_backups" --existing"#);
    bloud("backup restore --all --yes");
    let people = "[.. | objects | select(.username) | {id, username, role, groups, email}]";
    assert_eq!(
        sh(&format!("bloud users list --json | jq '{people}'")),
        sh(&format!(r#"jq '."/api/users" | {people}' old/answers.json"#))
    );
    assert_eq!(sql("miniflux", "SELECT title FROM feeds"), "Tides");
    assert_eq!(notes(), ["before the update, after the update", "after the update"]);

    // The release's own history and snapshot, on top of the server that was just restored.
    sh(&format!(
        "systemctl --user stop bloud.service; cd old/.local/share/bloud
         rm -r {DATA}/_agent/state.db*; podman unshare rm -rf {DATA}/_work/notes
         cp -a _agent/state.db* {DATA}/_agent; cp -a _work/notes {DATA}/_work
         systemctl --user start bloud.service"
    ));
    agent::await_idle();
    let history = agent::json(&["generations"]);
    let update = history.as_array().unwrap().iter().find(|it| it["summary"] == "update notes");
    bloud(&format!("rollback {} --with-data --yes", update.unwrap()["parent"]));
    assert_eq!(notes(), ["before the update", "before the update"]);
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn each_releases_backup_restores_a_host_and_its_snapshot_rolls_an_app_back() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/released");
    let files = fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let archives: Vec<_> = files.filter(|file| file.extension() == Some("gz".as_ref())).collect();
    assert!(!archives.is_empty());
    for archive in archives {
        assert_restores(&archive);
    }
}
