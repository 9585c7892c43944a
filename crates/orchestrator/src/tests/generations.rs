//! Going back.

use super::{Rig, request};
use crate::Error;

#[tokio::test]
async fn each_rollback_goes_further_back_and_can_itself_be_taken_back() {
    let rig = Rig::after(&["install a", "install b", "stop a"]).await;
    for (line, running) in [
        ("rollback", "a b"),
        ("rollback", "a"),
        ("install c", "a c"),
        ("rollback", "a"),
        ("rollback 4", "b"),
        ("rollback", "a b"),
        ("rollback 2", "a"),
        ("rollback", ""),
    ] {
        rig.ask(line).await.unwrap();
        assert_eq!(rig.running(), running, "after {:?}", rig.history().await);
    }
    assert_eq!(rig.history().await[4..7], ["roll back to 3", "roll back to 2", "install c"]);
    assert!(matches!(rig.agent.submit(&request("rollback")).await, Err(Error::Refused(_))));
    assert!(matches!(rig.agent.submit(&request("rollback 99")).await, Err(Error::NotFound(_))));
}

#[tokio::test]
async fn what_changes_nothing_makes_no_generation() {
    let rig = Rig::after(&["install a", "install a", "restart a", "start a", "rollback 2"]).await;
    assert_eq!(rig.history().await, ["prepare the host", "install a"]);
}

#[tokio::test]
async fn a_rollback_to_an_equal_generation_still_decides_where_the_next_one_goes() {
    let rig = Rig::after(&["install a", "install b", "uninstall b", "rollback 2"]).await;
    rig.ask("rollback").await.unwrap();
    assert_eq!(rig.running(), "");
}

#[tokio::test]
async fn a_rollback_fails_if_an_app_that_it_brings_back_does_not_start() {
    for change in ["uninstall a", "stop a"] {
        let rig = Rig::after(&["install a", change]).await;
        rig.sabotage("start a");
        assert_eq!(rig.ask("rollback").await.unwrap_err().app.unwrap(), "a");
        assert_eq!(rig.history().await.last().unwrap(), change);
    }
}
