use bloud_store::{Error, Run, Status, Store};
use futures_util::TryStreamExt;
use serde_json::json;

use crate::{Database, begin, enqueue, failure, generation, ids, operation};

on_both![
    a_committed_run_settles_its_operations,
    generations_are_appended,
    a_commit_is_all_or_nothing,
    an_interrupted_run_is_resumed,
    requeued_operations_keep_their_place_and_steps,
    calls_out_of_turn_change_nothing,
];

async fn steps(store: &Store, id: i64) -> Vec<String> {
    let steps = operation(store, id).await.steps;
    assert!(steps.iter().all(|step| step.finished_at.is_some() == step.status.is_finished()));
    steps.iter().map(|step| format!("{} {:?}", step.name, step.status)).collect()
}

async fn a_committed_run_settles_its_operations(database: Database) {
    let store = database.open().await;
    for request in ["a", "b", "c"] {
        enqueue(&store, request).await;
    }
    let run = store
        .begin_run(&[(3, vec![]), (1, vec!["note".to_owned()])], &json!("target"))
        .await
        .unwrap();
    assert_eq!(
        run,
        Run { id: 1, operations: vec![1, 3], target: json!("target"), attempts: 1, failure: None }
    );

    let step = store.begin_step(run.id, "pull", Some("a")).await.unwrap();
    let running = operation(&store, 1).await;
    assert_eq!(running.status, Status::Running);
    assert_eq!(running.notes, ["note"]);
    assert_eq!(running.steps, std::slice::from_ref(&step));

    store.finish_step(step.id, Status::Succeeded).await.unwrap();
    assert_eq!(store.commit_run(run.id, Some(generation(None, "a"))).await.unwrap(), Some(1));

    let all = store.operations(10).await.unwrap();
    let outline: Vec<_> = all
        .iter()
        .map(|o| (o.status, o.generation, o.finished_at.is_some(), o.steps.len()))
        .collect();
    let done = (Status::Succeeded, Some(1), true, 1);
    assert_eq!(outline, [done, (Status::Queued, None, false, 0), done]);
    assert_eq!(steps(&store, 3).await, ["pull Succeeded"]);
    assert_eq!(store.resume_run().await.unwrap(), None);
}

async fn generations_are_appended(database: Database) {
    let store = database.open().await;
    assert_eq!(store.current_generation().await.unwrap(), None);
    for (new, current) in [
        (None, None),
        (Some(generation(None, "a")), Some(1)),
        (None, Some(1)),
        (Some(generation(Some(1), "b")), Some(2)),
        (Some(generation(Some(1), "c")), Some(3)),
    ] {
        let (id, run) = begin(&store, "request").await;
        assert_eq!(store.commit_run(run, new).await.unwrap(), current);
        assert_eq!(operation(&store, id).await.generation, current);
    }

    let latest = store.generations(2).try_collect::<Vec<_>>().await.unwrap();
    let outline: Vec<_> = latest.iter().map(|g| (g.number, g.parent, &*g.summary)).collect();
    assert_eq!(outline, [(3, Some(1), "c"), (2, Some(1), "b")]);
    assert_eq!(store.current_generation().await.unwrap().as_ref(), latest.first());
    assert_eq!(store.generation(1).await.unwrap().unwrap().wanted, json!({"apps": ["a"]}));
    assert_eq!(store.generation(4).await.unwrap(), None);
}

async fn a_commit_is_all_or_nothing(database: Database) {
    let store = database.open().await;
    let (id, run) = begin(&store, "a").await;
    let orphan = store.commit_run(run, Some(generation(Some(7), "a"))).await;

    assert!(matches!(orphan, Err(Error::Query(_))), "{orphan:?}");
    assert_eq!(operation(&store, id).await.status, Status::Running);
    assert_eq!(store.generations(1).try_collect::<Vec<_>>().await.unwrap(), []);
    assert_eq!(store.resume_run().await.unwrap().unwrap().id, run);
}

async fn an_interrupted_run_is_resumed(database: Database) {
    let store = database.open().await;
    let (id, run) = begin(&store, "a").await;
    let pull = store.begin_step(run, "pull", None).await.unwrap();
    store.finish_step(pull.id, Status::Succeeded).await.unwrap();
    store.begin_step(run, "start", Some("a")).await.unwrap();
    drop(store);

    let store = database.open().await;
    let expected =
        Run { id: run, operations: vec![id], target: json!("a"), attempts: 2, failure: None };
    assert_eq!(store.resume_run().await.unwrap().unwrap(), expected);
    assert_eq!(steps(&store, id).await, ["pull Succeeded", "start Failed"]);
    let cause = failure("unhealthy");
    store.begin_undo(run, &cause).await.unwrap();
    drop(store);

    let store = database.open().await;
    let expected = Run { attempts: 3, failure: Some(cause.clone()), ..expected };
    assert_eq!(store.resume_run().await.unwrap().unwrap(), expected);
    store.fail_run(run, &cause).await.unwrap();

    let failed = operation(&store, id).await;
    assert_eq!((failed.status, failed.failure), (Status::Failed, Some(cause)));
    assert!(failed.finished_at.is_some());
    assert_eq!(store.resume_run().await.unwrap(), None);
}

async fn requeued_operations_keep_their_place_and_steps(database: Database) {
    let store = database.open().await;
    let (id, run) = begin(&store, "a").await;
    store.begin_step(run, "together", None).await.unwrap();
    let later = enqueue(&store, "b").await;
    store.requeue_run(run).await.unwrap();
    assert_eq!(ids(&store.queued().await.unwrap()), [id, later]);
    assert!(operation(&store, id).await.notes.is_empty());

    let run = store.begin_run(&[(id, vec![])], &json!("a")).await.unwrap();
    store.begin_step(run.id, "alone", None).await.unwrap();
    assert_eq!(steps(&store, id).await, ["together Failed", "alone Running"]);
}

async fn calls_out_of_turn_change_nothing(database: Database) {
    let store = database.open().await;
    let (done, old) = begin(&store, "a").await;
    let step = store.begin_step(old, "start", None).await.unwrap();
    store.commit_run(old, None).await.unwrap();
    let waiting = enqueue(&store, "b").await;

    let stale = store.begin_run(&[(waiting, vec![]), (done, vec![])], &json!({})).await;
    assert!(matches!(stale, Err(Error::NotQueued(id)) if id == done), "{stale:?}");
    assert_eq!(ids(&store.queued().await.unwrap()), [waiting]);

    let (running, current) = begin(&store, "c").await;
    let before = store.operations(10).await.unwrap();
    let second = store.begin_run(&[(waiting, vec![])], &json!({})).await;
    assert!(matches!(second, Err(Error::RunUnfinished(id)) if id == current), "{second:?}");
    let bypass = store.finish_operation(running, Ok(())).await;
    assert!(matches!(bypass, Err(Error::NotQueued(_))), "{bypass:?}");
    let late = store.finish_step(step.id, Status::Succeeded).await;
    assert!(matches!(late, Err(Error::StepNotInProgress(_))), "{late:?}");
    for outcome in [
        store.begin_step(old, "late", None).await.map(drop),
        store.begin_undo(old, &failure("late")).await,
        store.commit_run(old, Some(generation(None, "late"))).await.map(drop),
        store.fail_run(old, &failure("late")).await,
        store.requeue_run(old).await,
    ] {
        assert!(matches!(outcome, Err(Error::RunNotInProgress(_))), "{outcome:?}");
    }
    assert_eq!(store.operations(10).await.unwrap(), before);
}
