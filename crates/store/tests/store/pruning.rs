use bloud_store::Status;
use futures_util::TryStreamExt;

use crate::{Database, begin, enqueue, generation, ids};

on_both![the_latest_stay_and_so_does_where_a_rollback_goes];

async fn the_latest_stay_and_so_does_where_a_rollback_goes(database: Database) {
    let store = database.open().await;
    assert_eq!(store.prune(2, 2).await.unwrap(), 0);
    for parent in [None, Some(1), Some(2), Some(3), Some(4), Some(2)] {
        let (_, run) = begin(&store, "change").await;
        let step = store.begin_step(run, "write", None).await.unwrap();
        store.finish_step(step.id, Status::Succeeded).await.unwrap();
        store.commit_run(run, Some(generation(parent, "change"))).await.unwrap();
    }
    enqueue(&store, "waiting").await;

    assert_eq!(store.prune(2, 4).await.unwrap(), 3 + 3);
    let generations = store.generations(10).try_collect::<Vec<_>>().await.unwrap();
    let lineage: Vec<_> = generations.iter().map(|it| (it.number, it.parent)).collect();
    assert_eq!(lineage, [(6, Some(2)), (5, None), (2, None)]);
    assert_eq!(ids(&store.operations(10).await.unwrap()), [7, 6, 5, 4]);
    assert_eq!(ids(&store.outcomes().await.unwrap()), [4, 5, 6]);
    for table in ["runs", "steps"] {
        assert_eq!(database.execute(&format!("SELECT id FROM {table}")).await, 3);
    }
    assert!(!store.is_idle().await.unwrap());
    assert_eq!(enqueue(&store, "next").await, 8);
}
