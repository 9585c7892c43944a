//! Sign-in to apps that have origins of their own.

use std::sync::Arc;

use bloud_identity::{Application, Protocol, Wiring};
use serde_json::json;

use super::{Call, Server};

async fn with_apps() -> (Server, String) {
    let (server, admin) = Server::with_admin().await;
    let mut wiring = Wiring::default();
    for (name, origin) in [
        ("notes", "http://notes.bloud.test"),
        ("files", "http://files.bloud.test"),
        ("games", "http://bloud.test:18001"),
    ] {
        let mut app = Application::new(name, origin, Protocol::ForwardAuth { api_paths: vec![] });
        app.own_origin = Some(origin.to_owned());
        wiring.applications.insert(name.to_owned(), app);
    }
    server.wiring.send_replace(Arc::new(wiring));
    (server, admin)
}

fn verify<'a>(server: &'a Server, app: &str, host: &str) -> Call<'a> {
    let call = server.call(&format!("GET /auth/verify/{app}")).in_browser();
    call.header("x-forwarded-host", host).header("x-forwarded-uri", "/a?b")
}

/// The request with which a browser comes to the subdomain of `notes`.
async fn arrival(server: &Server, session: &str) -> String {
    let left = server.call("GET /auth/enter/notes?next=%2Fa").by(session).expect(302).await;
    format!(
        "GET {}",
        left.header("location").unwrap().strip_prefix("http://notes.bloud.test").unwrap()
    )
}

#[tokio::test]
async fn a_stranger_signs_in_at_the_address_that_they_came_by() {
    let (server, _) = with_apps().await;
    let back = "auth/login?next=%2Fembed%2Fgames%2Fa%3Fb";
    for (app, host, expected) in [
        (
            "notes",
            "notes.bloud.test",
            "http://bloud.test/auth/enter/notes?next=%2Fa%3Fb".to_owned(),
        ),
        ("games", "bloud.test:18001", format!("http://bloud.test/{back}")),
        ("games", "example.org:18001", format!("http://bloud.test/{back}")),
        ("games", "192.0.2.2:18001", format!("http://192.0.2.2:8080/{back}")),
        ("games", "[fd00::1]:18001", format!("http://[fd00::1]:8080/{back}")),
    ] {
        let reply = verify(&server, app, host).expect(302).await;
        assert_eq!(reply.header("location"), Some(&*expected));
    }
}

#[tokio::test]
async fn a_pass_opens_one_app_for_as_long_as_the_session_lives() {
    let (server, admin) = with_apps().await;
    let arrival = arrival(&server, &admin).await;
    let arrived = server.call(&arrival).header("host", "Notes.bloud.test").expect(302).await;
    assert_eq!(arrived.header("location"), Some("/a"));
    let pass = arrived.cookie();

    let reply = verify(&server, "notes", "notes.bloud.test").by(&pass).expect(200).await;
    assert_eq!([reply.header("x-remote-user"), reply.header("cookie")], [Some("ada"), None]);
    verify(&server, "files", "files.bloud.test").by(&pass).expect(302).await;
    assert!(!server.is_signed_in(&pass).await);
    assert!(!server.is_signed_in(&pass.replace("bloud_pass", "bloud_session")).await);

    server.call("POST /auth/logout").by(&admin).expect(303).await;
    verify(&server, "notes", "notes.bloud.test").by(&pass).expect(302).await;
}

#[tokio::test]
async fn a_ticket_is_for_one_app_and_one_minute_and_is_no_pass() {
    let (server, admin) = with_apps().await;
    let arrival = arrival(&server, &admin).await;
    server.call(&arrival).header("host", "files.bloud.test").expect(400).await;
    let altered = arrival.replace("ticket=", "ticket=0");
    server.call(&altered).header("host", "notes.bloud.test").expect(400).await;
    let ticket = arrival.split(['=', '&']).nth(1).unwrap();
    let as_pass = format!("bloud_pass={ticket}");
    verify(&server, "notes", "notes.bloud.test").by(&as_pass).expect(302).await;
    server.wait_minutes(1);
    server.call(&arrival).header("host", "notes.bloud.test").expect(400).await;
}

#[tokio::test]
async fn an_app_on_its_own_origin_cannot_use_the_api() {
    let (server, admin) = with_apps().await;
    server.call("GET /api/auth/me").by(&admin).header("host", "notes.bloud.test").expect(403).await;
    server.call("GET /.bloud/continue").header("host", "evilbloud.test").expect(403).await;
    for (header, value) in [("origin", "http://bloud.test:18001"), ("sec-fetch-site", "same-site")]
    {
        server.call("POST /api/system/rollback").by(&admin).header(header, value).expect(403).await;
    }
}

#[tokio::test]
async fn a_new_address_needs_the_password_again() {
    let (server, admin) = Server::with_admin().await;
    server.wait_minutes(6);
    let address = json!({ "name": "nas", "https": { "mode": "off" } });
    let request = json!({ "action": "address", "address": address });
    let refusal = server.call("POST /api/operations").by(&admin).json(&request).expect(403).await;
    assert_eq!(refusal.at("/error/code"), "confirmation-required");
}

#[tokio::test]
async fn over_https_the_cookie_is_one_that_no_subdomain_can_replace() {
    let (server, plain) = with_apps().await;
    let bob = server.member(&plain, "bob").await;
    let sign_in = server.call("POST /auth/login").proxied_for("192.0.2.9");
    let sign_in = sign_in.header("x-forwarded-proto", "https").json(&super::login("ada"));
    let secure = sign_in.expect(200).await.cookie();
    assert!(secure.starts_with("__Host-bloud_session="), "{secure}");

    let both = format!("{secure}; {bob}");
    let reply = verify(&server, "games", "bloud.test:18001").by(&both).expect(200).await;
    assert_eq!([reply.header("x-remote-user"), reply.header("cookie")], [Some("ada"), None]);
}
