//! An imported app, whose pages came from beside its Compose file.

use crate::{
    agent::{self, bloud},
    machine::{run, write},
};

pub(crate) fn install() {
    write("wiki/compose.yaml", include_str!("wiki/compose.yaml"));
    write("wiki/pages/index.html", include_str!("wiki/pages/index.html"));
    write("wiki/pages/old.html", include_str!("wiki/pages/old.html"));
    bloud("import wiki --out apps");
    bloud("catalog add apps");
    agent::install("wiki");
}

/// Changes one page, and deletes the other.
pub(crate) fn edit() {
    in_editor("echo edited >index.html; rm old.html");
}

#[track_caller]
pub(crate) fn assert_edited() {
    assert_eq!(in_editor("ls; cat index.html"), "index.html\nedited\n");
}

#[track_caller]
fn in_editor(script: &str) -> String {
    run(&["podman", "exec", "--workdir", "/pages", "wiki_editor", "sh", "-ec", script])
}
