//! Updates, and the ways back from them.

use crate::{
    agent::{self, assert_mentions, bloud, failure, install},
    host, ledger,
    machine::{assert_undisturbed, disturbed, invocations, sh, sql},
    miniflux::{FEEDS, User},
};

const MINIFLUX: &str = include_str!("../../../apps/miniflux/metadata.yaml");

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn an_image_that_alters_the_database_and_fails_leaves_the_old_image_with_the_old_rows() {
    host::replace();
    install("miniflux");
    let admin = User::admin("miniflux");
    admin.subscribe(&FEEDS);
    let dump = || sh("podman exec postgres pg_dump -U postgres miniflux | grep -v 'restrict '");
    let (image, rows, running) = (host::image("miniflux"), dump(), invocations());
    let generation = agent::generation();

    host::redefine("miniflux", MINIFLUX, &[(&image, "docker.io/miniflux/miniflux:broken")]);
    sh("systemctl --user restart bloud.service");
    agent::await_idle();
    assert_mentions(&bloud("updates"), &["miniflux", "broken"]);
    assert_undisturbed(&running);

    let error = failure("update miniflux --yes");
    assert_mentions(&error, &["the feeds are deleted, and the migration cannot go on", "undone."]);
    assert_eq!(host::image("miniflux"), image);
    assert_eq!(dump(), rows);
    assert_eq!(admin.feeds(), FEEDS);
    assert_eq!(agent::generation(), generation);
    assert!(disturbed(&running).iter().all(|container| container.starts_with("miniflux")));
    let databases = "SELECT string_agg(datname, ' ' ORDER BY datname) FROM pg_database";
    assert_eq!(sql("postgres", databases), "miniflux postgres template0 template1");
}

#[test]
#[ignore = "needs the sandbox: ./bloud test recovery"]
fn a_rollback_across_an_update_brings_back_the_matching_data() {
    host::replace();
    ledger::install();
    ledger::offer(2, "well");
    let earlier = ledger::promised();
    bloud("update ledger --yes");
    ledger::assert_whole(2);
    assert!(!bloud("updates").contains("ledger"));
    let later = ledger::next_entry();

    bloud("rollback --with-data --yes");
    ledger::forgive(&earlier);
    let rows = ledger::assert_whole(1);
    assert!(earlier.iter().all(|entry| rows.contains(entry)) && !rows.contains(&later));

    // The timer's service takes the same update by itself.
    bloud("updates --automatic 00:00-23:59");
    sh(
        "systemctl --user is-active bloud-update.timer; systemctl --user start bloud-update.service",
    );
    agent::await_idle();
    ledger::assert_whole(2);
}
