use std::time::Duration;

use bloud_store::{Error, Status};
use jiff::{SignedDuration, Timestamp};
use serde_json::json;
use tokio::task::JoinSet;

use crate::{Database, begin, enqueue, failure, generation, ids, operation};

on_both![
    only_the_newest_queued_request_is_merged,
    operations_are_listed_in_order,
    a_request_is_settled_once,
    concurrent_requests_each_get_their_turn,
    an_abandoned_call_leaves_no_transaction_open,
];

async fn only_the_newest_queued_request_is_merged(database: Database) {
    let store = database.open().await;
    for (request, id) in [("stop", 1), ("stop", 1), ("start", 2), ("stop", 3), ("stop", 3)] {
        assert_eq!(enqueue(&store, request).await, id);
    }
    store.begin_run(&[(3, vec![])], &json!({})).await.unwrap();
    assert_eq!(enqueue(&store, "stop").await, 4);
}

async fn operations_are_listed_in_order(database: Database) {
    let store = database.open().await;
    assert_eq!(store.operations(10).await.unwrap(), []);
    let first = store.enqueue(&json!({"install": ["a"]})).await.unwrap();
    begin(&store, "b").await;
    enqueue(&store, "c").await;

    assert_eq!(operation(&store, 1).await, first);
    assert!(first.created_at.duration_until(Timestamp::now()).abs() < SignedDuration::from_mins(5));
    assert_eq!(store.operation(4).await.unwrap(), None);
    assert_eq!(ids(&store.queued().await.unwrap()), [1, 3]);
    assert_eq!(ids(&store.operations(2).await.unwrap()), [3, 2]);
    assert_eq!(
        json!(first),
        json!({
            "id": 1, "request": {"install": ["a"]}, "status": "queued", "createdAt": first.created_at,
            "finishedAt": null, "generation": null, "failure": null, "notes": [], "steps": [],
        })
    );
}

async fn a_request_is_settled_once(database: Database) {
    let store = database.open().await;
    let (_, run) = begin(&store, "a").await;
    store.commit_run(run, Some(generation(None, "a"))).await.unwrap();

    let refusal = failure("refused");
    for (outcome, status, generation) in
        [(Ok(()), Status::Succeeded, Some(1)), (Err(&refusal), Status::Failed, None)]
    {
        let id = enqueue(&store, "b").await;
        store.finish_operation(id, outcome).await.unwrap();
        let again = store.finish_operation(id, Ok(())).await;
        assert!(matches!(again, Err(Error::NotQueued(_))), "{again:?}");

        let settled = operation(&store, id).await;
        assert_eq!((settled.status, settled.generation), (status, generation));
        assert_eq!(settled.failure.as_ref(), outcome.err());
        assert!(settled.finished_at.is_some());
    }
}

async fn concurrent_requests_each_get_their_turn(database: Database) {
    let store = database.open().await;
    let mut tasks = JoinSet::new();
    for n in 0..20 {
        let store = store.clone();
        tasks.spawn(async move { enqueue(&store, &n.to_string()).await });
    }
    let mut given = tasks.join_all().await;
    given.sort_unstable();
    assert_eq!(given, (1..=20).collect::<Vec<_>>());
}

/// An HTTP handler is dropped wherever it happens to be when its client hangs up.
async fn an_abandoned_call_leaves_no_transaction_open(database: Database) {
    let store = database.open().await;
    for polls in 1..25 {
        let mut call = Box::pin(enqueue(&store, "abandoned"));
        for _ in 0..polls {
            if std::future::poll_fn(|cx| call.as_mut().poll(cx).is_ready().into()).await {
                break;
            }
            tokio::time::sleep(Duration::from_millis(1)).await;
        }
        drop(call);

        store.put_app_record("polls", &json!(polls)).await.unwrap();
        let sql = format!("SELECT record FROM app_records WHERE record = '{polls}'");
        assert_eq!(database.execute(&sql).await, 1, "not committed after {polls} polls");
        enqueue(&store, "next").await;
    }
}
