//! Runs that fail, or whose agent ends.

use serde_json::json;

use super::Rig;

#[tokio::test]
async fn a_failed_install_is_undone_and_says_where_it_failed() {
    let rig = Rig::after(&["install a"]).await;
    let failure = rig.ask("install b blog=sick").await.unwrap_err();
    let expected = json!({
        "step": "start",
        "app": "blog",
        "message": "blog is sick\nThe change was undone.",
        "log": ["last words of blog"],
    });
    assert_eq!(json!(failure), expected);
    assert_eq!(rig.running(), "a");
    assert!(rig.machine.borrow().units.keys().eq(["a", "proxy"]));
    assert_eq!(rig.history().await[1..], ["install a"]);

    // The value that broke it is not inherited.
    rig.ask("install blog").await.unwrap();
}

#[tokio::test]
async fn an_undo_brings_back_the_consumers_that_went_down_with_a_provider() {
    let rig = Rig::after(&["install blog"]).await;
    rig.ask("set db=sick").await.unwrap_err();
    assert_eq!(rig.running(), "blog db");
}

#[tokio::test]
async fn an_undo_goes_on_past_a_failure_and_reports_it() {
    let rig = Rig::after(&["install a"]).await;
    rig.sabotage("start a");
    let message = rig.ask("set a=sick").await.unwrap_err().message;
    assert_eq!(message, "a is sick\nThe change was undone only in part: start a is broken");
    assert_eq!(rig.take_calls().last().unwrap(), "publish");
}

#[tokio::test]
async fn the_next_agent_does_only_what_is_left_and_then_what_was_waiting() {
    let rig = Rig::after(&[]).await;
    rig.hold("start blog");
    rig.submit("install blog").await;
    rig.reached("start blog").await;
    let waiting = rig.submit("install a").await;
    let rig = rig.crash_at("start blog").await;
    rig.let_go();
    rig.outcome(waiting).await.unwrap();
    assert_eq!(rig.take_calls(), ["write", "start blog", "publish", "write", "start a", "publish"]);
    assert_eq!(rig.history().await[1..], ["install blog", "install a"]);
}

#[tokio::test]
async fn the_next_agent_knows_which_apps_ran_before_the_change() {
    let rig = Rig::after(&["install blog"]).await;
    rig.hold("start blog");
    let id = rig.submit("restart db").await;
    let rig = rig.crash_at("start blog").await;
    rig.let_go();
    rig.outcome(id).await.unwrap();
    assert_eq!(rig.running(), "blog db");
}

#[tokio::test]
async fn the_next_agent_goes_on_undoing() {
    let rig = Rig::after(&[]).await;
    rig.hold("remove a");
    let id = rig.submit("install a=sick").await;
    let rig = rig.crash_at("remove a").await;
    rig.let_go();
    assert_eq!(rig.outcome(id).await.unwrap_err().message, "a is sick\nThe change was undone.");
    assert_eq!(rig.take_calls(), ["write", "remove a", "publish", "erase a"]);
}

#[tokio::test]
async fn a_run_that_keeps_ending_the_agent_is_given_up() {
    for (call, crashes, ending) in [
        ("start a", 3, "The change was undone."),
        ("write", 6, "The change could not be undone: the agent ended at each try."),
    ] {
        let mut rig = Rig::after(&[]).await;
        rig.hold(call);
        let id = rig.submit("install a").await;
        for _ in 0..crashes {
            rig = rig.crash_at(call).await;
        }
        let message = rig.outcome(id).await.unwrap_err().message;
        assert_eq!(message, format!("the agent ended 3 times while it did this\n{ending}"));

        rig.let_go();
        rig.ask("install b").await.unwrap();
        assert_eq!(rig.running(), "b");
    }
}
