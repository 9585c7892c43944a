//! The agent's own database, on a machine whose mounts change.

use crate::{
    agent::{self, bloud},
    machine::{self, DATA, as_root, request, sh},
    owner::{self, JAR, PASSWORD},
};

#[test]
#[ignore = "needs the sandbox: ./bloud test sandbox"]
fn while_the_data_folder_is_mounted_over_a_new_person_is_refused() {
    machine::reset();
    // The agent looks at its files once a minute, and would end if it did so under the mount.
    sh("systemctl --user restart bloud.service");
    agent::await_idle();
    owner::cookie();
    let person = format!(r#"{{"username": "hidden", "password": "{PASSWORD}"}}"#);
    let add = || request("/api/users", &["--cookie", JAR, "--json", &person]);

    as_root(&format!("mount -t tmpfs -o uid=$(id -u bloud) cover {DATA}"));
    let refused = add();
    as_root(&format!("umount {DATA}"));
    assert!(refused.status >= 500, "{refused:?}");
    assert!(!bloud("users list").contains("hidden"));

    let accepted = add();
    assert!((200..300).contains(&accepted.status), "{accepted:?}");
    bloud("users remove hidden --yes");
}
