use serde_json::json;

use super::{Call, Server};

/// The proxy's question about a request such as `GET /embed/app/`.
fn verify<'a>(server: &'a Server, request: &str) -> Call<'a> {
    let (method, uri) = request.split_once(' ').unwrap();
    let call = server.call(&format!("GET /auth/verify/{}", uri.split('/').nth(2).unwrap()));
    let call = call.header("host", "127.0.0.1:3000").header("x-forwarded-host", "bloud.test");
    call.header("x-forwarded-method", method).header("x-forwarded-uri", uri)
}

#[tokio::test]
async fn a_stranger_is_sent_to_sign_in() {
    let server = Server::new().await;
    let page = verify(&server, "GET /embed/torrents/?a=b").in_browser();
    let page = page.header("x-forwarded-host", "example.org").expect(302).await;
    let expected = "http://bloud.test/auth/login?next=%2Fembed%2Ftorrents%2F%3Fa%3Db";
    assert_eq!(page.header("location"), Some(expected));
    verify(&server, "GET /embed/torrents/").header("x-remote-user", "ada").expect(401).await;
    verify(&server, "POST /embed/torrents/").in_browser().expect(401).await;
    verify(&server, "GET /embed/torrents/api/%2e%2e/").expect(401).await;
    verify(&server, "GET /embed/unknown/").expect(404).await;

    for request in ["POST /embed/torrents/api/add", "GET /embed/feeds/", "GET /embed/wiki/"] {
        let reply = verify(&server, request).header("x-remote-user", "ada").expect(200).await;
        assert_eq!(reply.header("x-remote-user"), None);
    }
}

#[tokio::test]
async fn an_app_learns_who_it_is_and_never_gets_our_cookies() {
    let (server, admin) = Server::with_admin().await;
    let edit = json!({ "displayName": "Åda L", "email": "ada@example.org", "groups": ["family"] });
    server.call("PATCH /api/users/1").by(&admin).json(&edit).expect(200).await;
    let cookies = format!("SID=é; {admin};bloud_flow=1; authentik_proxy_x=2; theme=bloud_dark");
    let call = verify(&server, "GET /embed/torrents/").by(&cookies).header("x-remote-user", "eve");
    let reply = call.expect(200).await;
    let names = ["x-remote-user", "x-remote-name", "x-remote-email", "x-remote-groups", "cookie"];
    assert_eq!(
        names.map(|name| reply.header(name).unwrap()),
        ["ada", "Åda L", "ada@example.org", "admins,family", "SID=é; theme=bloud_dark"]
    );
    for request in ["GET /embed/feeds/", "GET /embed/wiki/"] {
        let reply = verify(&server, request).by(&admin).expect(200).await;
        assert_eq!(names.map(|name| reply.header(name)), [None; 5]);
    }
}

#[tokio::test]
async fn another_site_cannot_act_in_an_app() {
    let (server, admin) = Server::with_admin().await;
    let foreign =
        |request| verify(&server, request).by(&admin).header("origin", "http://example.org");
    foreign("POST /embed/torrents/delete").expect(403).await;
    foreign("GET /embed/torrents/live").header("sec-websocket-key", "a").expect(403).await;
    foreign("GET /embed/torrents/").expect(200).await;
    let api = foreign("POST /embed/torrents/api/add").expect(200).await;
    assert_eq!(api.header("x-remote-user"), None);
    foreign("POST /embed/torrents/delete").header("origin", "http://bloud.test").expect(200).await;
}

#[tokio::test]
async fn access_follows_groups_at_once() {
    let (server, admin) = Server::with_admin().await;
    let bob = server.member(&admin, "bob").await;
    let statuses = async |cookie: &str| {
        let mut statuses = Vec::new();
        for app in ["torrents", "feeds", "wiki"] {
            let call = verify(&server, &format!("GET /embed/{app}/"));
            statuses.push(call.by(cookie).send().await.status);
        }
        statuses
    };
    let change =
        |route, groups: &[&str]| server.call(route).by(&admin).json(&json!({ "groups": groups }));
    assert_eq!(statuses(&bob).await, [200, 403, 200]);

    change("PUT /api/access/torrents", &["adults"]).expect(204).await;
    change("PUT /api/access/feeds", &[]).expect(204).await;
    change("PUT /api/access/wiki", &["adults"]).expect(409).await;
    assert_eq!(statuses(&bob).await, [403, 200, 200]);
    assert_eq!(statuses(&admin).await, [200, 200, 200]);
    let member = bloud_identity::accounts::person(&server.accounts.users().await.unwrap()[1]);
    let shown = server.accounts.apps_of(&member).await.unwrap();
    let has = |name: &str| shown.iter().any(|app| app.name == name);
    assert!(has("feeds") && !has("torrents"));

    change("PATCH /api/users/2", &["admins"]).expect(400).await;
    change("PATCH /api/users/2", &["Adults"]).expect(200).await;
    server.call("DELETE /api/access/feeds").by(&admin).expect(204).await;
    assert_eq!(statuses(&bob).await, [200, 403, 200]);

    server.call("DELETE /api/users/2").by(&admin).expect(204).await;
    verify(&server, "GET /embed/torrents/").by(&bob).expect(401).await;
}
