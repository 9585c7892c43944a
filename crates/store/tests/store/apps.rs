use bloud_store::Status;
use serde_json::json;

use crate::{Database, begin, failure, generation, operation};

on_both![
    bindings_that_stay_remain_configured,
    app_records_are_replaced_and_deleted,
    any_text_comes_back_unchanged
];

async fn bindings_that_stay_remain_configured(database: Database) {
    let store = database.open().await;
    let stays = ("sonarr", "downloads", "qbittorrent");
    let other = ("miniflux", "database", "postgres");
    let arrives = ("sonarr", "downloads", "sabnzbd");
    store.sync_integrations(&[stays, ("sonarr", "sso", "authentik"), other]).await.unwrap();
    store.mark_configured("sonarr").await.unwrap();
    let configured_at = store.integrations().await.unwrap()[1].configured_at;
    assert!(configured_at.is_some());
    tokio::time::sleep(std::time::Duration::from_millis(5)).await;
    store.mark_configured("sonarr").await.unwrap();

    store.sync_integrations(&[arrives, stays, other, arrives]).await.unwrap();
    let rows = store.integrations().await.unwrap();
    let outline: Vec<_> = rows
        .iter()
        .map(|row| ((&*row.app, &*row.integration, &*row.provider), row.configured_at))
        .collect();
    assert_eq!(outline, [(other, None), (stays, configured_at), (arrives, None)]);

    store.sync_integrations(&[]).await.unwrap();
    assert_eq!(store.integrations().await.unwrap(), []);
}

async fn app_records_are_replaced_and_deleted(database: Database) {
    let store = database.open().await;
    for (app, port) in [("a", 1), ("b", 2), ("a", 3)] {
        store.put_app_record(app, &json!({"port": port})).await.unwrap();
    }
    for app in ["b", "never-installed"] {
        store.delete_app_record(app).await.unwrap();
    }
    assert_eq!(json!(store.app_records().await.unwrap()), json!({"a": {"port": 3}}));
}

async fn any_text_comes_back_unchanged(database: Database) {
    let store = database.open().await;
    for text in ["", "a\0b", r"\0", "\\\0\\\\0\\", "it's $1; --", "007", "é\r\n🎬"] {
        let (id, run) = begin(&store, text).await;
        let step = store.begin_step(run, text, Some(text)).await.unwrap();
        store.finish_step(step.id, Status::Failed).await.unwrap();
        store.fail_run(run, &failure(text)).await.unwrap();
        let failed = operation(&store, id).await;
        assert_eq!((failed.request, failed.failure), (json!(text), Some(failure(text))));
        assert_eq!(failed.notes, [text]);
        assert_eq!((&*failed.steps[0].name, failed.steps[0].app.as_deref()), (text, Some(text)));

        let (_, run) = begin(&store, text).await;
        store.commit_run(run, Some(generation(None, text))).await.unwrap();
        assert_eq!(store.current_generation().await.unwrap().unwrap().summary, text);

        store.sync_integrations(&[(text, text, text)]).await.unwrap();
        store.mark_configured(text).await.unwrap();
        let rows = store.integrations().await.unwrap();
        assert!(
            matches!(&*rows, [row] if row.provider == text && row.configured_at.is_some()),
            "{rows:?}"
        );

        store.put_app_record(text, &json!(text)).await.unwrap();
        assert_eq!(json!(store.app_records().await.unwrap()), json!({text: text}));
        store.delete_app_record(text).await.unwrap();
    }
}
