use std::fs;

use bloud_identity::Directory;
use serde_json::json;

use super::{PASSWORD, Server, login};

#[tokio::test]
async fn a_session_lasts_seven_days() {
    let (server, admin) = Server::with_admin().await;
    server.wait_minutes(7 * 24 * 60 - 1);
    assert!(server.is_signed_in(&admin).await);
    server.wait_minutes(1);
    assert!(!server.is_signed_in(&admin).await);
}

#[tokio::test]
async fn a_new_password_ends_every_session() {
    let (server, admin) = Server::with_admin().await;
    let (phone, laptop) = (server.member(&admin, "bob").await, server.sign_in("BOB").await);
    let new = json!({ "password": "battery staple" });
    let fresh =
        server.call("PUT /api/auth/password").by(&laptop).json(&new).expect(204).await.cookie();
    assert!(!server.is_signed_in(&phone).await && !server.is_signed_in(&laptop).await);
    server.call("POST /auth/login").json(&login("bob")).expect(401).await;

    let token = server.call("POST /api/tokens").by(&fresh).json(&json!({ "name": "cron" }));
    let bearer = format!("Bearer {}", token.expect(200).await.at("/token"));
    server.call("PUT /api/users/2/password").by(&admin).json(&new).expect(204).await;
    assert!(!server.is_signed_in(&fresh).await);
    server.call("GET /api/auth/me").header("authorization", &bearer).expect(401).await;
}

#[tokio::test]
async fn the_cookie_is_secure_only_if_the_proxy_says_https() {
    let (server, _) = Server::with_admin().await;
    let call =
        || server.call("POST /auth/login").header("x-forwarded-proto", "https").json(&login("ada"));
    let attributes = "; Path=/; Max-Age=604800; HttpOnly; SameSite=Lax";
    assert!(call().expect(200).await.header("set-cookie").unwrap().ends_with(attributes));
    let proxied = call().proxied_for("192.168.1.2").expect(200).await;
    assert!(proxied.header("set-cookie").unwrap().ends_with(&format!("{attributes}; Secure")));
}

#[tokio::test]
async fn signing_in_leads_only_to_this_host() {
    let (server, _) = Server::with_admin().await;
    for (next, expected) in [
        ("/embed/feeds/?a=b", "/embed/feeds/?a=b"),
        ("//example.org", "/"),
        ("/\\example.org", "/"),
        ("https://example.org", "/"),
    ] {
        let form = [("username", "ada"), ("password", PASSWORD), ("next", next)];
        let reply = server.call("POST /auth/login").form(&form).expect(303).await;
        assert_eq!(reply.header("location"), Some(expected));
        let query = serde_urlencoded::to_string([("next", next)]).unwrap();
        let reply = server.call(&format!("GET /.bloud/continue?{query}")).expect(302).await;
        assert_eq!(reply.header("location"), Some(expected));
    }
}

#[tokio::test]
async fn guessing_is_limited_by_the_real_address() {
    let (server, _) = Server::with_admin().await;
    let call = |body| server.call("POST /auth/login").peer("203.0.113.9").json(&body);
    for n in 0..5 {
        let guess = call(json!({ "username": "Ada", "password": "guess" }));
        guess.header("x-forwarded-for", &format!("198.51.100.{n}")).expect(401).await;
    }
    let refusal = call(login("ada")).expect(429).await;
    assert_eq!(refusal.header("retry-after"), Some("60"));
    call(login("ada")).peer("127.0.0.1").proxied_for("203.0.113.9").expect(429).await;
    call(login("ada")).peer("127.0.0.1").proxied_for("203.0.113.10").expect(200).await;
    server.wait_minutes(1);
    call(login("ada")).expect(200).await;
}

#[tokio::test]
async fn each_code_of_the_second_factor_works_once() {
    let (server, admin) = Server::with_admin().await;
    let key = server.call("POST /api/auth/totp").by(&admin).expect(200).await;
    let app = totp_rs::Totp::from_url(key.at("/uri")).unwrap();
    let code = || app.generate(server.now.lock().unwrap().as_second().unsigned_abs()).to_string();
    let enable = |code| {
        let proof = json!({ "secret": key.at("/secret"), "code": code });
        server.call("PUT /api/auth/totp").by(&admin).json(&proof)
    };
    enable("wrong".to_owned()).expect(400).await;
    let enabled = enable(code()).expect(200).await;
    assert_eq!(enabled.json()["recoveryCodes"].as_array().unwrap().len(), 10);
    let recovery = enabled.at("/recoveryCodes/0");

    let with = |code: &str| {
        let body = json!({ "username": "ada", "password": PASSWORD, "code": code });
        server.call("POST /auth/login").json(&body)
    };
    let without = server.call("POST /auth/login").json(&login("ada")).expect(401).await;
    assert_eq!(without.at("/error/code"), "code-required");
    with(&code()).expect(401).await;
    server.wait_minutes(1);
    for code in [code(), recovery.to_uppercase()] {
        with(&code).expect(200).await;
        with(&code).expect(401).await;
    }

    server.wait_minutes(10);
    let form = [("username", "ada"), ("password", PASSWORD)];
    let page = server.call("POST /auth/login").form(&form).expect(200).await;
    assert_eq!(page.header("set-cookie"), None);
    let step = |ticket, code: &str| {
        server.call("POST /auth/second-factor").form(&[("ticket", ticket), ("code", code)])
    };
    let again = step(page.field("ticket"), "wrong").expect(401).await;
    let done = step(again.field("ticket"), &code()).expect(303).await;
    assert!(server.is_signed_in(&done.cookie()).await);

    for _ in 0..4 {
        with("wrong").expect(401).await;
    }
    with("wrong").expect(429).await;
}

#[tokio::test]
async fn an_invitation_makes_one_account_in_time() {
    let (server, admin) = Server::with_admin().await;
    let invite = async || {
        let call = server.call("POST /api/invitations").by(&admin);
        let url = call.json(&json!({ "groups": ["Family"] })).expect(200).await.at("/url");
        url.strip_prefix("http://bloud.test/auth/invitation?token=").unwrap().to_owned()
    };
    let accept = |token: &str, username: &str| {
        let body =
            json!({ "token": token, "username": username, "password": PASSWORD, "role": "admin" });
        server.call("POST /auth/invitation").json(&body)
    };
    let (first, second) = (invite().await, invite().await);
    accept(&first, "ADA").expect(400).await;
    let bob = accept(&first, "bob").expect(200).await;
    assert_eq!([bob.at("/role"), bob.at("/groups/0")], ["member", "family"]);
    accept(&first, "eve").expect(404).await;
    server.wait_minutes(7 * 24 * 60);
    accept(&second, "eve").expect(404).await;
}

#[tokio::test]
async fn the_directory_answers_as_things_are_now() {
    let (server, admin) = Server::with_admin().await;
    server.member(&admin, "bob").await;
    let (directory, feeds) = (&server.accounts, &server.accounts.wiring().applications["feeds"]);
    let check = async |password: &str| {
        directory.check_password(feeds, "Bob", &password.into()).await.unwrap()
    };
    assert_eq!(check(PASSWORD).await, None);
    assert_eq!(directory.people(feeds).await.unwrap().len(), 1);

    let readers = json!({ "groups": ["readers"] });
    server.call("PATCH /api/users/2").by(&admin).json(&readers).expect(200).await;
    assert_eq!(check("").await, None);
    let bob = check(PASSWORD).await.unwrap();
    assert!(directory.may_use(&bob, feeds).await.unwrap());
    server.call("DELETE /api/users/2").by(&admin).expect(204).await;
    assert!(!directory.may_use(&bob, feeds).await.unwrap());
}

#[tokio::test]
async fn what_happens_is_audited_and_no_secret_is_stored() {
    let (server, admin) = Server::with_admin().await;
    let slip = json!({ "username": PASSWORD, "password": "ada" });
    server.call("POST /auth/login").json(&slip).proxied_for("203.0.113.9").expect(401).await;
    let token = server.call("POST /api/tokens").by(&admin).json(&json!({ "name": "cron" }));
    let token = token.expect(200).await.at("/token");

    let log = server.call("GET /api/audit").by(&admin).expect(200).await;
    let actions = [0, 1, 2, 3].map(|n| log.at(&format!("/entries/{n}/action")));
    assert_eq!(actions, ["token-added", "password-refused", "signed-in", "setup"]);
    assert_eq!([log.at("/entries/0/actor"), log.at("/entries/1/address")], ["ada", "203.0.113.9"]);

    let read = |name| fs::read(server.folder.path().join("_agent").join(name)).unwrap();
    let stored = [read("state.db"), read("state.db-wal")].concat();
    let stored = String::from_utf8_lossy(&stored);
    assert!(stored.contains("$argon2id$"));
    for secret in [PASSWORD, &token, admin.split_once('=').unwrap().1] {
        assert!(!stored.contains(secret), "{secret}");
    }
}
