//! What the dashboard asks about the person who uses it.

use std::sync::Arc;

use bloud_orchestrator::{Event, State};
use serde_json::json;

use super::Server;
use crate::routes::events::Listener;

#[tokio::test]
async fn each_person_has_a_layout_of_their_own() {
    let (server, admin) = Server::with_admin().await;
    let bob = server.member(&admin, "bob").await;
    let layout = json!({ "order": ["wiki", "feeds"], "hidden": ["torrents"] });
    server.call("PUT /api/user/layout").by(&bob).json(&layout).expect(200).await;

    let many: Vec<_> = (0..501).map(|number| format!("app{number}")).collect();
    for (body, cause) in [
        (json!({ "order": ["wiki", "wiki"] }), "`order`: it names wiki twice"),
        (json!({ "order": [], "hidden": ["<img>"] }), "`hidden`: `<img>`"),
        (json!({ "order": many }), "the limit is 500"),
        (json!({ "order": [], "columns": 3 }), "unknown field `columns`"),
    ] {
        let reply = server.call("PUT /api/user/layout").by(&bob).json(&body).expect(400).await;
        assert!(reply.text.contains(cause), "{}", reply.text);
    }

    assert_eq!(server.call("GET /api/user/layout").by(&bob).expect(200).await.json(), layout);
    let untouched = server.call("GET /api/user/layout").by(&admin).expect(200).await.json();
    assert_eq!(untouched, json!({ "order": [], "hidden": [] }));
}

#[tokio::test]
async fn a_session_says_how_long_it_stays_confirmed() {
    let (server, admin) = Server::with_admin().await;
    let me = async || server.call("GET /api/auth/me").by(&admin).expect(200).await.json();
    server.wait_minutes(2);
    let fresh = me().await;
    assert_eq!(fresh["username"], "ada");
    assert_eq!(fresh["hostUrl"], "http://bloud.test");
    assert_eq!(fresh["viaUpstream"], false);
    assert!((179..=180).contains(&fresh["confirmedSeconds"].as_i64().unwrap()), "{fresh}");
    server.wait_minutes(3);
    assert_eq!(me().await["confirmedSeconds"], 0);
}

#[tokio::test]
async fn a_member_hears_only_of_their_own_apps() {
    let (server, admin) = Server::with_admin().await;
    server.member(&admin, "bob").await;
    let edit =
        async |edit| server.call("PATCH /api/users/2").by(&admin).json(&edit).expect(200).await;
    let mut bob = Listener::new(server.agent.clone(), server.accounts.clone(), Some(2));
    let mut hears = async || {
        let state = |app: &str| Event::App { app: app.parse().unwrap(), state: State::Stopped };
        let pull = Event::Progress { step: 1, done: 1, total: 2 };
        let mut heard = Vec::new();
        for event in [state("wiki"), state("feeds"), state("postgres"), pull] {
            heard.push(bob.may_hear(&event).await.unwrap());
        }
        heard
    };
    assert_eq!(hears().await, [true, false, false, false]);
    edit(json!({ "role": "admin" })).await;
    assert_eq!(hears().await, [true; 4]);
    edit(json!({ "role": "member", "groups": ["Readers"] })).await;
    assert_eq!(hears().await, [true, true, false, false]);
    edit(json!({ "groups": [] })).await;
    assert_eq!(hears().await, [true, false, false, false]);
    // Uninstalled: they still hear that it stops.
    server.wiring.send_replace(Arc::default());
    assert_eq!(hears().await, [true, false, false, false]);
}
