//! What other versions have stored.

use bloud_catalog::Installed;
use bloud_store::NewGeneration;
use serde_json::{Value, json};

use super::{Rig, request};
use crate::formats::APP_RECORD;

impl Rig {
    /// Leaves a restart of `a` unfinished, with its target as `edit` makes it, and boots again.
    async fn with_run(edit: impl FnOnce(&mut Value)) -> (Self, i64) {
        let rig = Self::after(&["install a"]).await;
        rig.hold("restart a");
        let id = rig.submit("restart a").await;
        rig.reached("restart a").await;
        let store = &rig.agent.store;
        let mut run = store.resume_run().await.unwrap().unwrap();
        store.requeue_run(run.id).await.unwrap();
        edit(&mut run.target);
        store.begin_run(&[(id, Vec::new())], &run.target).await.unwrap();
        let rig = rig.crash_at("restart a").await;
        rig.let_go();
        (rig, id)
    }
}

/// The file has every key of the metadata, as 0.1.0 stored it. If this fails, add a migration.
#[test]
fn a_record_in_format_1_is_read_whole() {
    let stored: Value = serde_json::from_str(include_str!("app-record-1.json")).unwrap();
    let record: Installed = APP_RECORD.read(stored.clone()).unwrap();
    assert_holds(&APP_RECORD.write(&record).unwrap(), &stored, "");
}

fn assert_holds(now: &Value, then: &Value, place: &str) {
    match then {
        Value::Object(fields) => {
            fields
                .iter()
                .for_each(|(key, it)| assert_holds(&now[key], it, &format!("{place}/{key}")));
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

#[tokio::test]
async fn a_run_in_format_1_is_finished() {
    let (rig, id) = Rig::with_run(|target| {
        let later = ["format", "without_data", "locations"];
        target.as_object_mut().unwrap().retain(|key, _| !later.contains(&&**key));
    })
    .await;
    rig.outcome(id).await.unwrap();
    assert_eq!(rig.running(), "a");
}

#[tokio::test]
async fn a_run_in_a_later_format_is_named_and_left_for_the_version_that_began_it() {
    let (rig, id) = Rig::with_run(|target| target["format"] = json!(99)).await;
    while rig.alerts().await.is_empty() {
        tokio::task::yield_now().await;
    }
    let cause = "cannot read the unfinished run: a newer Bloud made it, in run format 99";
    assert!(rig.alerts().await[0].starts_with(&format!("stalled-run: {cause}")));
    assert!(rig.refusal(&request("start a")).await.starts_with(cause));
    assert!(!rig.agent.operation(id).await.unwrap().status.is_finished());
    assert_eq!(rig.take_calls(), [""; 0]);
    assert_eq!(rig.agent.store.resume_run().await.unwrap().unwrap().attempts, 2);
}

#[tokio::test]
async fn a_generation_that_cannot_be_read_is_named_and_nothing_of_it_is_cleaned_away() {
    let rig = Rig::after(&[]).await;
    let (store, summary) = (&rig.agent.store, String::new);
    let current = store.current_generation().await.unwrap().unwrap().wanted;
    for wanted in [json!({ "format": 99 }), current] {
        let generation = NewGeneration { parent: None, summary: summary(), wanted };
        store.add_generation(&generation).await.unwrap();
    }
    rig.put("_agent/programs/of-that-generation", "");

    let cause = "cannot read generation 2: a newer Bloud made it";
    assert!(rig.agent.clean().await.unwrap_err().to_string().starts_with(cause));
    assert!(rig.path("_agent/programs/of-that-generation").exists());
    assert!(rig.agent.history(5).await.unwrap()[1].problem.as_ref().unwrap().starts_with(cause));
}
