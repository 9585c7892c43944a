//! What an app can and cannot ask of Authentik.

use base64::{Engine, engine::general_purpose::STANDARD};
use bytes::Bytes;
use http::Request;
use serde_json::Value;

use crate::{PUBLIC_URL, fake::Fake};

/// `path` is what follows `/application/o/`. `user` is for `Authorization: Basic`.
pub(crate) fn request(method: &str, path: &str, user: &str, form: &str) -> Request<Bytes> {
    let mut request = Request::builder()
        .method(method)
        .uri(format!("/embed/authentik/application/o/{path}"))
        .header("content-type", "application/x-www-form-urlencoded");
    if !user.is_empty() {
        request = request.header("authorization", format!("Basic {}", STANDARD.encode(user)));
    }
    request.body(Bytes::copy_from_slice(form.as_bytes())).unwrap()
}

#[tokio::test]
async fn discovery_sends_the_browser_to_the_host_and_the_app_to_the_relay() {
    let fake = Fake::start().await;
    let mut asking = request("GET", "feeds/.well-known/openid-configuration", "", "");
    for name in ["cookie", "x-forwarded-host", "host"] {
        asking.headers_mut().insert(name, "elsewhere".parse().unwrap());
    }
    let response = fake.authentik.relay("feeds", "http://signin", asking).await.unwrap();
    assert!(response.headers().keys().eq(["content-type"]));
    assert!(fake.state().asked[0].headers.values().all(|value| value != "elsewhere"));

    let document: Value = serde_json::from_slice(response.body()).unwrap();
    let inner = "http://signin/embed/authentik";
    for (name, base, path) in [
        ("issuer", inner, "feeds"),
        ("token_endpoint", inner, "token"),
        ("jwks_uri", inner, "feeds/jwks"),
        ("authorization_endpoint", PUBLIC_URL, "authorize"),
        ("end_session_endpoint", PUBLIC_URL, "feeds/end-session"),
    ] {
        assert_eq!(document[name], format!("{base}/application/o/{path}/"));
    }
    assert_eq!(document.get("device_authorization_endpoint"), None);
}

#[tokio::test]
async fn only_the_apps_own_requests_pass() {
    let fake = Fake::start().await;
    for (method, path, user, form, status) in [
        ("GET", "my-feeds/jwks/", "", "", 200),
        ("GET", "userinfo/", "", "", 200),
        ("POST", "token/", "my-feeds:s", "code=c", 200),
        ("POST", "token/", "my%2Dfeeds:s", "client_id=my-feeds", 200),
        ("POST", "revoke/", "", "client_id=my-feeds", 200),
        ("POST", "introspect/", "my-feeds:s", "", 200),
        ("POST", "token/", "", "code=c", 401),
        ("POST", "token/", "films:s", "client_id=my-feeds", 401),
        ("POST", "token/", "my-feeds:s", "client_id=bloud", 401),
        ("POST", "revoke/", "", "client_id=my-feeds&client_id=films", 401),
        ("GET", "films/jwks/", "", "", 404),
        ("GET", "films/.well-known/openid-configuration", "", "", 404),
        ("GET", "token/", "my-feeds:s", "", 404),
        ("GET", "authorize/", "", "", 404),
        ("POST", "device/", "my-feeds:s", "", 404),
        ("GET", "../../api/v3/core/users/", "", "", 404),
        ("GET", "my-feeds/jwks/../../../../api/v3/core/users/", "", "", 404),
    ] {
        let response = fake
            .authentik
            .relay("my-feeds", "http://signin", request(method, path, user, form))
            .await;
        assert_eq!(response.unwrap().status(), status, "{method} {path} {user} {form}");
        let arrived = fake.state().asked.pop().map(|asked| asked.body);
        assert_eq!(arrived.as_deref(), (status == 200).then_some(form), "{path}");
    }
}

#[tokio::test]
async fn an_app_named_bloud_is_not_blouds_client() {
    let fake = Fake::start().await;
    let response = fake
        .authentik
        .relay("bloud", "http://signin", request("POST", "token/", "bloud:s", ""))
        .await;
    assert_eq!(response.unwrap().status(), 404);
}
