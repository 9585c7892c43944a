//! What an uninstall and a failed install delete, and what a reinstall keeps.

use std::fs;

use super::{Rig, request};

impl Rig {
    async fn uninstall_with_data(&self, app: &str) -> i64 {
        let mut uninstall = request(&format!("uninstall {app}"));
        uninstall.clear_data = true;
        self.agent.submit(&uninstall).await.unwrap().id
    }
}

#[tokio::test]
async fn an_uninstall_deletes_the_data_in_the_same_operation_wherever_it_is_cut_short() {
    for call in ["remove blog", "release blog from db", "erase blog"] {
        let rig = Rig::after(&["install blog"]).await;
        rig.hold(call);
        let id = rig.uninstall_with_data("blog").await;
        let rig = rig.crash_at(call).await;
        rig.let_go();
        rig.outcome(id).await.unwrap();
        assert_eq!(rig.take_calls().last().unwrap(), "erase blog");
        assert!(rig.agent.kept().await.unwrap().is_empty());
        assert_eq!(rig.history().await[2..], ["uninstall and clear the data of blog"]);
    }
}

#[tokio::test]
async fn an_app_comes_back_only_if_none_of_its_data_has_been_deleted() {
    for (call, running) in [("remove blog", "blog db"), ("erase blog", "db")] {
        let rig = Rig::after(&["install blog"]).await;
        rig.sabotage(call);
        rig.outcome(rig.uninstall_with_data("blog").await).await.unwrap_err();
        assert_eq!(rig.running(), running);
        assert_eq!(rig.agent.wanted_apps().await.unwrap().contains_key("blog"), running != "db");
    }
}

#[tokio::test]
async fn a_failed_install_deletes_what_it_made_and_nothing_that_was_there() {
    let rig = Rig::after(&["install wiki", "uninstall wiki"]).await;
    rig.put("a/file", "put here by the owner");
    rig.ask("install a wiki blog=sick").await.unwrap_err();
    let mut calls = rig.take_calls();
    calls.retain(|call| call.starts_with("erase") || call.starts_with("release"));
    assert_eq!(calls, ["release blog from db", "erase blog"]);
    assert!(rig.agent.kept().await.unwrap().keys().map(ToString::to_string).eq(["a", "wiki"]));
}

#[tokio::test]
async fn a_reinstall_of_another_version_takes_a_snapshot_and_goes_back_to_it() {
    let rig = Rig::after(&["install blog"]).await;
    rig.store("blog", "left");
    rig.ask("uninstall blog").await.unwrap();
    rig.release("blog", "2.0.0", "sick", "");
    rig.hold("start blog");
    rig.take_calls();
    let id = rig.submit("install blog").await;
    rig.reached("start blog").await;
    rig.store("blog", "half migrated");
    rig.let_go();
    rig.outcome(id).await.unwrap_err();
    assert_eq!(rig.stored("blog"), ["left"; 2]);

    rig.release("blog", "2.0.1", "well", "");
    rig.ask("install blog").await.unwrap();
    rig.store("blog", "migrated");
    let [snapshot] = &*rig.snapshots("blog").await else { panic!() };
    assert_eq!(fs::read_to_string(snapshot.join("files/file")).unwrap(), "left");
    rig.ask("rollback 2 --with-data").await.unwrap();
    assert_eq!(rig.stored("blog"), ["left"; 2]);
}

#[tokio::test]
async fn a_change_of_settings_keeps_the_way_back_and_a_plan_names_what_it_deletes() {
    let rig = Rig::after(&["install blog"]).await;
    let deletions = async || {
        let notes = rig.agent.plan(&request("update blog")).await.unwrap().notes;
        notes.iter().filter(|note| note.contains("is deleted, so no rollback")).count()
    };
    rig.store("blog", "of version 1");
    for (tag, more, deleted) in
        [("2.0.0", "", 0), ("2.0.0", "hub: {order: 1}", 0), ("2.0.0", "hub: {order: 2}", 1)]
    {
        rig.release("blog", tag, "well", more);
        assert_eq!(deletions().await, deleted, "{more}");
        rig.ask("update blog").await.unwrap();
        rig.store("blog", "of version 2");
    }
    rig.release("blog", "3.0.0", "well", "");
    assert_eq!(deletions().await, 1);
    rig.ask("rollback 2 --with-data").await.unwrap();
    assert_eq!(rig.stored("blog"), ["of version 1"; 2]);
}
