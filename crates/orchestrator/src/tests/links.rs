//! Links that fail, and what mends them.

use serde_json::json;

use super::Rig;

impl Rig {
    fn deafen(&self, providers: &[&str]) {
        let deaf = providers.iter().map(ToString::to_string).collect();
        self.machine.send_modify(|machine| machine.deaf = deaf);
    }

    fn reloads(&self) -> usize {
        self.take_calls().iter().filter(|call| *call == "reload fan").count()
    }
}

#[tokio::test]
async fn a_failed_link_fails_only_its_own_edge_until_it_is_retried() {
    let rig = Rig::after(&[]).await;
    rig.deafen(&["a"]);
    rig.ask("install fan a b").await.unwrap();
    assert_eq!(rig.running(), "a b fan");
    assert_eq!(rig.edges("fan").await, ["integration a failed", "integration b working"]);
    let edge = json!(rig.agent.graph().await.unwrap().edges[0]);
    assert_eq!((&edge["reason"], &edge["canRetry"]), (&json!("a is deaf"), &json!(true)));
    let history = rig.history().await;

    let failure = rig.ask("retry fan").await.unwrap_err();
    assert_eq!(failure.message, "the link from fan to a failed: a is deaf");

    rig.deafen(&[]);
    rig.take_calls();
    rig.ask("retry fan").await.unwrap();
    assert_eq!(rig.take_calls(), ["write", "reload fan", "publish"]);
    assert_eq!(rig.edges("fan").await, ["integration a working", "integration b working"]);
    assert_eq!(rig.history().await, history);
}

#[tokio::test]
async fn a_failed_link_is_tried_again_by_runs_that_touch_one_of_its_ends() {
    let rig = Rig::after(&[]).await;
    rig.deafen(&["a"]);
    rig.ask("install fan a").await.unwrap();
    rig.deafen(&[]);
    rig.take_calls();

    rig.ask("install c").await.unwrap();
    assert_eq!(rig.reloads(), 0);
    rig.ask("restart a").await.unwrap();
    assert_eq!(rig.reloads(), 1);
    assert_eq!(rig.edges("fan").await, ["integration a working"]);
}

#[tokio::test]
async fn a_link_that_cannot_be_taken_back_stays_in_the_graph() {
    let rig = Rig::after(&[]).await;
    rig.deafen(&["a"]);
    for line in ["install fan a", "uninstall a"] {
        rig.ask(line).await.unwrap();
    }
    assert_eq!(rig.edges("fan").await, ["integration - failed"]);

    rig.deafen(&[]);
    rig.ask("retry fan").await.unwrap();
    assert_eq!(rig.edges("fan").await, ["integration - unfilled"]);
}

#[tokio::test]
async fn a_retry_does_not_start_a_stopped_app() {
    let rig = Rig::after(&["install fan", "stop fan"]).await;
    let refusal = rig.agent.plan(&super::request("retry fan")).await.unwrap_err();
    assert_eq!(refusal.to_string(), "fan is stopped; start it instead");
}
