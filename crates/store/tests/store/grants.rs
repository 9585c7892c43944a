use bloud_store::{Grant, HashedToken};
use jiff::Timestamp;
use serde_json::json;

use crate::Database;

on_both!(a_ticket_is_exchanged_once, expired_grants_are_hidden_and_then_deleted);

fn token(hash: &str, seconds_left: i64) -> HashedToken {
    let expires_at = Timestamp::from_second(Timestamp::now().as_second() + seconds_left).unwrap();
    HashedToken { hash: hash.to_owned(), expires_at }
}

async fn a_ticket_is_exchanged_once(database: Database) {
    let store = database.open().await;
    let terms = json!({"client": "reader"});
    let (code, ticket, access) = (token("code", 60), token("next", 900), token("access", 300));
    store.add_grant("one", &terms, &code).await.unwrap();
    let new = Grant { terms: terms.clone(), ticket: code, access: None };
    assert_eq!(store.grant("one").await.unwrap(), Some(new));

    let renew = || store.renew_grant("one", "code", &ticket, &access);
    let (first, second) = tokio::join!(renew(), renew());
    assert_ne!(first.unwrap(), second.unwrap());
    let renewed = Grant { terms, ticket, access: Some(access) };
    assert_eq!(store.grant("one").await.unwrap(), Some(renewed));

    store.revoke_grant("one").await.unwrap();
    assert_eq!(store.grant("one").await.unwrap(), None);
}

async fn expired_grants_are_hidden_and_then_deleted(database: Database) {
    let store = database.open().await;
    store.add_grant("old", &json!(null), &token("code", -1)).await.unwrap();
    assert_eq!(store.grant("old").await.unwrap(), None);
    store.add_grant("new", &json!(null), &token("code", 60)).await.unwrap();
    assert_eq!(database.execute("SELECT id FROM grants").await, 1);
}
