use serde_json::json;

use super::{PASSWORD, Server, login};

#[tokio::test]
async fn a_browser_is_led_through_setup_and_sign_in() {
    let server = Server::new().await;
    let onward = async |route, status| {
        let reply = server.call(route).in_browser().expect(status).await;
        reply.header("location").unwrap().to_owned()
    };
    assert_eq!(onward("GET /", 303).await, "/auth/login");
    assert_eq!(onward("GET /auth/login", 302).await, "/setup");
    server.call("GET /setup").in_browser().expect(200).await;
    let short = json!({ "username": "ada", "password": "short" });
    server.call("POST /api/setup/create-user").json(&short).expect(400).await;
    server.call("POST /api/setup/create-user").json(&login("ada")).expect(200).await;
    assert_eq!(onward("GET /setup", 303).await, "/auth/login");

    let form = server.call("GET /auth/login").expect(200).await;
    assert_eq!(form.header("cache-control"), Some("no-store"));
    let policy = form.header("content-security-policy").unwrap();
    assert!(policy.contains("default-src 'none'") && policy.contains("frame-ancestors 'none'"));
    let typed = [("username", "ada"), ("password", PASSWORD)];
    let admin = server.call("POST /auth/login").form(&typed).expect(303).await.cookie();
    server.call("GET /setup").by(&admin).expect(200).await;
    server.call("GET /").by(&admin).expect(200).await;
}

#[tokio::test]
async fn a_refused_invitation_form_keeps_what_was_typed_as_text() {
    let (server, admin) = Server::with_admin().await;
    let invited =
        server.call("POST /api/invitations").by(&admin).json(&json!({})).expect(200).await;
    let token = invited.between("token=", "\"");
    let submit = |username| {
        let typed =
            [("token", token), ("username", username), ("password", PASSWORD), ("email", "")];
        server.call("POST /auth/invitation").form(&typed)
    };
    let refused = submit("\"><script>").expect(400).await;
    assert_eq!(refused.field("username"), "&quot;&gt;&lt;script&gt;");
    assert_eq!(refused.field("token"), token);
    assert_eq!(submit("bob").expect(303).await.header("location"), Some("/auth/login"));
}

#[tokio::test]
async fn an_error_in_an_apps_place_stands_alone_and_can_be_framed() {
    let (server, admin) = Server::with_admin().await;
    let bob = server.member(&admin, "bob").await;
    let page = server.call("GET /auth/verify/feeds").by(&bob).expect(403).await;
    assert_eq!(page.header("x-frame-options"), None);
    assert!(!page.header("content-security-policy").unwrap().contains("frame-ancestors"));
    assert_eq!(page.header("cross-origin-embedder-policy"), Some("credentialless"));
    assert!(!page.text.contains("href=\"/") && !page.text.contains("<form"), "{}", page.text);
}

#[tokio::test]
async fn the_style_sheet_follows_the_chosen_theme() {
    let server = Server::new().await;
    let sheet = async |cookie| server.call("GET /auth/style.css").by(cookie).expect(200).await.text;
    assert!(sheet("bloud_theme=dark").await.ends_with(":root { color-scheme: dark; }\n"));
    assert_eq!(sheet("bloud_theme=}body{color:red").await, sheet("other=1").await);
}
