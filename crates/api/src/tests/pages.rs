use serde_json::json;

use super::{PASSWORD, Server};

#[tokio::test]
async fn a_browser_is_led_through_setup_and_sign_in() {
    let server = Server::new().await;
    let onward = async |route, status| {
        let reply = server.call(route).in_browser().expect(status).await;
        reply.header("location").unwrap().to_owned()
    };
    assert_eq!(onward("GET /", 303).await, "/auth/login");
    assert_eq!(onward("GET /auth/login", 302).await, "/auth/setup");
    let form = |password| [("username", "ada"), ("password", password), ("email", "")];
    let short = server.call("POST /auth/setup").form(&form("short")).expect(400).await;
    assert_eq!(short.field("username"), "ada");
    let done = server.call("POST /auth/setup").form(&form(PASSWORD)).expect(303).await;
    assert_eq!(done.header("location"), Some("/auth/login"));
    assert_eq!(onward("GET /auth/setup", 303).await, "/");

    let admin = server.call("POST /auth/login").form(&form(PASSWORD)).expect(303).await.cookie();
    server.call("GET /").by(&admin).expect(200).await;
    let form = server.call("GET /auth/login").expect(200).await;
    assert_eq!(form.header("cache-control"), Some("no-store"));
    let policy = form.header("content-security-policy").unwrap();
    assert!(policy.contains("default-src 'none'") && policy.contains("frame-ancestors 'none'"));
}

#[tokio::test]
async fn the_users_page_manages_people_and_escapes_them() {
    let (server, admin) = Server::with_admin().await;
    let submit = |fields: &[(&str, &str)]| {
        let standing = [("role", "member"), ("groups", "kids, family,")];
        server.call("POST /auth/users").by(&admin).form(&[fields, &standing].concat())
    };
    submit(&[("action", "add"), ("username", "bob"), ("password", PASSWORD)]).expect(303).await;
    let edit =
        |id| [("action", "edit"), ("id", id), ("display_name", "\"><script>"), ("email", "")];
    submit(&edit("2")).expect(303).await;
    submit(&[("action", "set-access"), ("app", "torrents")]).expect(303).await;
    let page = submit(&edit("1")).expect(409).await.text;
    assert!(page.contains("member in family, kids") && page.contains("the last admin"), "{page}");
    assert!(page.contains("&quot;&gt;&lt;script&gt;") && !page.contains("<script>"), "{page}");
    let rules = server.call("GET /api/access").by(&admin).expect(200).await.json();
    assert_eq!(rules["apps"][1]["groups"], json!(["family", "kids"]));

    let invited = submit(&[("action", "invite")]).expect(200).await;
    let link = format!("GET {}", invited.between("<code>http://bloud.test", "<"));
    server.call(&link).expect(200).await;
    let id =
        server.call("GET /api/invitations").by(&admin).expect(200).await.at("/invitations/0/id");
    submit(&[("action", "withdraw"), ("id", &id)]).expect(303).await;
    assert!(server.call(&link).in_browser().expect(404).await.text.starts_with("<!DOCTYPE html>"));
    submit(&[("action", "delete"), ("id", "2")]).expect(303).await;
    submit(&[("action", "delete"), ("id", "2")]).expect(404).await;
}

#[tokio::test]
async fn the_account_page_adds_a_token_and_a_second_factor() {
    let (server, admin) = Server::with_admin().await;
    let submit =
        |fields: &[(&str, &str)]| server.call("POST /auth/account").by(&admin).form(fields);
    let page = submit(&[("action", "add-token"), ("name", "cron")]).expect(200).await;
    let bearer = format!("Bearer {}", page.between("<code>", "<"));
    server.call("GET /api/auth/me").header("authorization", &bearer).expect(200).await;

    let offer = submit(&[("action", "offer-totp")]).expect(200).await;
    assert!(offer.text.contains("><svg ") && !offer.text.contains("<?xml"), "{}", offer.text);
    let uri = format!("otpauth:{}", offer.between("otpauth:", "\"")).replace("&amp;", "&");
    let code = totp_rs::Totp::from_url(uri)
        .unwrap()
        .generate(server.now.lock().unwrap().as_second().unsigned_abs());
    let enable = |code: &str| {
        submit(&[("action", "enable-totp"), ("secret", offer.field("secret")), ("code", code)])
    };
    assert_eq!(enable("wrong").expect(400).await.field("secret"), offer.field("secret"));
    assert_eq!(enable(&code.to_string()).expect(200).await.text.matches("<li>").count(), 10);
}
