//! What the dashboard is told: the graph, the history and the progress of pulls.

use bloud_store::Progress;
use serde_json::{Value, json};

use super::{Rig, request};
use crate::GraphEdge;

impl Rig {
    /// The edges of one consumer, as in `database db working`.
    pub(super) async fn edges(&self, consumer: &str) -> Vec<String> {
        let edges = self.agent.graph().await.unwrap().edges.into_iter();
        let describe = |GraphEdge { kind, provider, state, .. }| {
            let provider = provider.unwrap_or_else(|| "-".to_owned());
            format!("{} {provider} {}", json!(kind), json!(state)).replace('"', "")
        };
        edges.filter(|edge| edge.consumer == consumer).map(describe).collect()
    }

    async fn latest_changes(&self) -> Value {
        json!(self.agent.history(1).await.unwrap()[0].changes)
    }
}

#[tokio::test]
async fn an_edge_follows_both_of_its_ends() {
    let rig = Rig::after(&["install blog wiki fan"]).await;
    assert_eq!(rig.edges("blog").await, ["database db working"]);
    assert_eq!(rig.edges("fan").await, ["integration - unfilled"]);
    let graph = json!(rig.agent.graph().await.unwrap());
    assert_eq!(graph["nodes"][0]["role"], "built-in");
    assert_eq!(graph["edges"][1]["candidates"], json!(["a", "b"]));

    for line in ["install a b", "stop a wiki"] {
        rig.ask(line).await.unwrap();
    }
    assert_eq!(rig.edges("fan").await, ["integration a provider-stopped", "integration b working"]);
    assert_eq!(rig.edges("wiki").await, ["database db idle"]);

    rig.agent.store.sync_integrations(&[]).await.unwrap();
    rig.agent.store.sync_integrations(&[("blog", "database", "db")]).await.unwrap();
    assert_eq!(rig.edges("blog").await, ["database db waiting"]);

    rig.machine.send_modify(|machine| {
        machine.problems.insert("blog".to_owned(), "no such table".to_owned());
    });
    assert_eq!(rig.edges("blog").await, ["database db failed"]);
    let reason = rig.agent.graph().await.unwrap().edges.remove(0).reason;
    assert_eq!(reason.as_deref(), Some("no such table"));
}

#[tokio::test]
async fn each_generation_says_what_it_changed() {
    let rig = Rig::after(&[]).await;
    let added = |app| json!({ "type": "added", "app": app, "version": "1.0.0" });
    assert_eq!(rig.latest_changes().await, json!([added("proxy")]));

    let wired = json!({
        "type": "providers", "app": "blog", "integration": "database", "from": [], "to": ["db"],
    });
    let mood =
        json!({ "type": "option", "app": "blog", "option": "mood", "from": "well", "to": "ok" });
    for (line, changes) in [
        ("install blog", json!([added("blog"), wired, added("db")])),
        ("set blog=ok", json!([mood])),
        ("stop blog", json!([{ "type": "stopped", "app": "blog" }])),
        ("rollback", json!([{ "type": "started", "app": "blog" }])),
        ("uninstall blog", json!([{ "type": "removed", "app": "blog" }])),
    ] {
        rig.ask(line).await.unwrap();
        assert_eq!(rig.latest_changes().await, changes, "{line}");
    }
    let history = rig.agent.history(100).await.unwrap();
    let numbers: Vec<_> = history.iter().map(|entry| entry.number).collect();
    assert_eq!(numbers, [6, 5, 4, 3, 2, 1]);
    assert_eq!(history[0].titles["blog"], "blog");
}

#[tokio::test]
async fn a_preview_says_what_the_history_will() {
    let rig = Rig::after(&["install c"]).await;
    let mut rename = request("rename c");
    rename.display_name = Some("Sea".parse().unwrap());
    let preview = rig.agent.preview(&rename).await.unwrap();
    let renamed = json!([{ "type": "renamed", "app": "c", "from": "c", "to": "Sea" }]);
    assert_eq!((preview.generation, json!(preview.changes)), (Some(2), renamed.clone()));

    rename.if_generation = preview.generation;
    rig.outcome(rig.agent.submit(&rename).await.unwrap().id).await.unwrap();
    assert_eq!(rig.latest_changes().await, renamed);
    assert_eq!(rig.agent.preview(&request("uninstall proxy")).await.unwrap().changes, []);
}

#[tokio::test]
async fn a_running_pull_is_read_with_its_operation() {
    let rig = Rig::after(&[]).await;
    let image = "example.org/c:1.0.0";
    rig.machine.send_modify(|machine| machine.missing_images.extend([image.to_owned()]));
    rig.hold(&format!("pull {image}"));
    let id = rig.submit("install c").await;
    rig.reached(&format!("pull {image}")).await;

    let progress = Some(Progress { done: 1, total: 4 });
    assert_eq!(rig.agent.operation(id).await.unwrap().steps[0].progress, progress);
    assert_eq!(rig.agent.operations(1).await.unwrap()[0].steps[0].progress, progress);
    rig.let_go();
    assert_eq!(rig.finished(id).await.steps[0].progress, None);
}
