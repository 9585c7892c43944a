use std::time::Duration;

use axum::body::to_bytes;
use secrecy::ExposeSecret;
use serde_json::json;

use super::{PASSWORD, Server, login};

#[tokio::test]
async fn setup_needs_the_link_unless_early_and_private() {
    let server = Server::new().await;
    let setup = || server.call("POST /api/setup/create-user").json(&login("ada"));
    setup().peer("203.0.113.9").expect(403).await;
    setup().peer("203.0.113.9").header("x-forwarded-for", "192.168.1.2").expect(403).await;
    setup().header("x-forwarded-for", "192.168.1.2").expect(403).await;
    setup().header("forwarded", "for=192.168.1.2").expect(403).await;
    setup().proxied_for("192.168.1.2").header("x-bloud-proxy", "guess").expect(403).await;
    setup().proxied_for("203.0.113.9").expect(403).await;
    setup().proxied_for("203.0.113.9, 192.168.1.2").expect(403).await;
    setup().proxied_for("127.0.0.1").header("cf-connecting-ip", "203.0.113.9").expect(403).await;
    let is_allowed = async |token: &str, address: &str| {
        let status = server.call(&format!("GET /api/setup/status?token={token}"));
        status.proxied_for(address).expect(200).await.json()["needsLink"] != true
    };
    assert!(is_allowed("", "192.168.1.2").await);
    assert!(!is_allowed("guess", "203.0.113.9").await);

    server.wait_minutes(15);
    setup().expect(403).await;
    assert!(!is_allowed("", "192.168.1.2").await);
    let token = server.accounts.setup_token().await.unwrap().unwrap().expose_secret();
    assert!(is_allowed(token, "203.0.113.9").await);
    let route = format!("POST /api/setup/create-user?token={token}");
    server.call(&route).peer("203.0.113.9").json(&login("ada")).expect(200).await;
    server.call(&route).json(&login("eve")).expect(409).await;
}

#[tokio::test]
async fn other_sites_cannot_post() {
    let (server, admin) = Server::with_admin().await;
    for route in
        ["POST /auth/login", "POST /api/setup/create-user", "POST /auth/logout", "POST /api/users"]
    {
        for (name, value) in [
            ("origin", "http://example.org"),
            ("origin", "http://bloud.test:8081"),
            ("origin", "null"),
            ("sec-fetch-site", "cross-site"),
            ("sec-fetch-site", "same-site"),
        ] {
            server.call(route).by(&admin).header(name, value).json(&login("ada")).expect(403).await;
        }
    }
    let own = server.call("POST /api/users").by(&admin).header("origin", "http://bloud.test");
    own.json(&login("bob")).expect(200).await;
}

#[tokio::test]
async fn only_our_names_are_answered() {
    let server = Server::new().await;
    for (host, status) in [
        ("BLOUD.test:8080", 200),
        ("localhost:3000", 200),
        ("192.168.1.2", 200),
        ("[::1]:3000", 200),
        ("example.org", 403),
        ("bloud.test.example.org", 403),
        ("127.0.0.1.example.org", 403),
        ("example.org@localhost", 403),
        ("", 403),
    ] {
        let call = server.call("GET /api/setup/status").header("x-forwarded-host", "bloud.test");
        call.header("host", host).expect(status).await;
    }
}

#[tokio::test]
async fn what_cannot_be_undone_asks_for_the_password_again() {
    let (server, admin) = Server::with_admin().await;
    let clear = json!({ "action": "clear-data", "apps": ["feeds"] });
    server.wait_minutes(5);
    for route in [
        "POST /api/operations",
        "POST /api/apps/feeds/clear-data",
        "GET /api/apps/feeds/secrets",
        "POST /api/users",
        "POST /api/tokens",
    ] {
        let reply = server.call(route).by(&admin).json(&clear).expect(403).await;
        assert_eq!(reply.at("/error/code"), "confirmation-required");
    }

    let confirm = |password| {
        server.call("POST /auth/confirm").by(&admin).json(&json!({ "password": password }))
    };
    confirm("wrong").expect(403).await;
    server.call("POST /api/auth/totp").by(&admin).expect(403).await;
    confirm(PASSWORD).expect(204).await;
    server.call("POST /api/auth/totp").by(&admin).expect(200).await;
}

#[tokio::test]
async fn a_token_works_until_it_is_revoked_and_deletes_nothing() {
    let (server, admin) = Server::with_admin().await;
    let made = server.call("POST /api/tokens").by(&admin).json(&json!({ "name": "cron" }));
    let made = made.expect(200).await;
    let bearer = format!("Bearer {}", made.at("/token"));
    let call = |route| server.call(route).header("authorization", &bearer);
    call("GET /api/users").expect(200).await;
    call("GET /auth/verify/torrents").expect(401).await;
    let clear = json!({ "action": "clear-data", "apps": ["feeds"] });
    call("POST /api/operations").json(&clear).expect(403).await;

    let (bob, revoke) =
        (server.member(&admin, "bob").await, format!("DELETE /api/tokens/{}", made.at("/id")));
    server.call(&revoke).by(&bob).expect(404).await;
    server.call(&revoke).by(&admin).expect(204).await;
    call("GET /api/users").expect(401).await;
}

#[tokio::test]
async fn an_event_stream_ends_with_its_session() {
    let (server, admin) = Server::with_admin().await;
    let events = server.call("GET /api/apps/events").by(&admin).open().await;
    let reader = tokio::spawn(to_bytes(events.into_body(), 4096));
    server.member(&admin, "bob").await;
    assert!(!reader.is_finished());
    server.call("POST /auth/logout").by(&admin).expect(303).await;
    let read = tokio::time::timeout(Duration::from_secs(10), reader).await;
    assert_eq!(read.unwrap().unwrap().unwrap(), ": connected\n\n");
}

#[tokio::test]
async fn one_account_holds_only_so_many_streams_and_takes_no_other_s() {
    let (server, admin) = Server::with_admin().await;
    let bob = server.member(&admin, "bob").await;
    let events = || server.call("GET /api/apps/events");
    let mut open = Vec::new();
    for _ in 0..256 {
        open.push(events().by(&bob).open().await);
    }
    assert!(open.iter().all(|stream| stream.status() == 200));
    let refused = events().by(&bob).expect(429).await;
    assert!(refused.at("/error/message").contains("256 event streams"));
    assert_eq!(events().by(&admin).open().await.status(), 200);
    open.pop();
    assert_eq!(events().by(&bob).open().await.status(), 200);
    server.call("GET /api/apps/miniflux/logs?lines=10001").by(&admin).expect(400).await;
}
