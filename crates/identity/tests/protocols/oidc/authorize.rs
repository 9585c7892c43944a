use bloud_identity::oidc::{Authorization, Code};
use jiff::Timestamp;

use super::{CALLBACK, Host, VERIFIER, answer, code};

#[tokio::test]
async fn nothing_is_sent_to_a_foreign_address() {
    let host = Host::without_key().await;
    for uri in [
        "",
        "http://elsewhere.test/embed/reader/callback",
        "http://home.test/embed/notes/callback",
        "http://HOME.test/embed/reader/callback",
        &format!("{CALLBACK}/"),
        &format!("{CALLBACK}?next=/"),
        &format!("{CALLBACK}/../../notes/callback"),
    ] {
        for who in ["ada", "nobody"] {
            let outcome = host.authorize(who, &[("redirect_uri", uri)]).await;
            assert_eq!(outcome.err(), Some(Code::InvalidRequest), "{uri}");
        }
    }
    let unknown = host.authorize("ada", &[("client_id", "unknown")]).await;
    assert_eq!(unknown.err(), Some(Code::InvalidClient));
    let twice = format!("client_id=reader&redirect_uri={CALLBACK}&redirect_uri={CALLBACK}");
    let twice = host.provider.authorize(&twice, None).await;
    assert_eq!(twice.err().map(code), Some(Code::InvalidRequest));
}

#[tokio::test]
async fn other_refusals_go_back_to_the_app() {
    let host = Host::without_key().await;
    for (who, change, error) in [
        ("ada", ("response_type", "token"), "unsupported_response_type"),
        ("ada", ("response_mode", "fragment"), "invalid_request"),
        ("ada", ("scope", "profile"), "invalid_scope"),
        ("ada", ("code_challenge_method", "plain"), "invalid_request"),
        ("ada", ("code_challenge_method", ""), "invalid_request"),
        ("ada", ("code_challenge", ""), "invalid_request"),
        ("ada", ("code_challenge", &VERIFIER[1..]), "invalid_request"),
        ("ada", ("nonce", &"n".repeat(2000)), "invalid_request"),
        ("ada", ("max_age", "-1"), "invalid_request"),
        ("ada", ("prompt", "none login"), "invalid_request"),
        ("ada", ("request", "e30.e30."), "request_not_supported"),
        ("ada", ("request_uri", "urn:request"), "request_uri_not_supported"),
        ("nobody", ("prompt", "none"), "login_required"),
        ("eve", ("prompt", "none"), "access_denied"),
    ] {
        let answer = answer(host.authorize(who, &[change]).await.unwrap());
        assert_eq!((&*answer["error"], answer.get("code")), (error, None), "{change:?}");
    }
}

#[tokio::test]
async fn a_stranger_signs_in_and_comes_back() {
    let host = Host::without_key().await;
    let Ok(Authorization::SignIn { query, afresh: false }) = host.authorize("nobody", &[]).await
    else {
        panic!("not sent to sign in")
    };
    let as_ada = host.provider.authorize(&query, host.people.get("ada").as_ref()).await;
    assert!(answer(as_ada.unwrap()).contains_key("code"));
    let as_eve = host.provider.authorize(&query, host.people.get("eve").as_ref()).await;
    assert!(matches!(as_eve, Ok(Authorization::Forbidden { title }) if title == "reader"));
}

#[tokio::test]
async fn an_app_can_ask_for_a_recent_sign_in() {
    for demand in [("prompt", "login"), ("max_age", "0"), ("max_age", "600")] {
        let host = Host::without_key().await;
        let content = host.authorize("ada", &[("max_age", "7200"), ("prompt", "none")]).await;
        assert!(answer(content.unwrap()).contains_key("code"));
        let Ok(Authorization::SignIn { query, afresh: true }) =
            host.authorize("ada", &[demand]).await
        else {
            panic!("{demand:?} did not ask for the password")
        };
        let come_back = async || {
            answer(host.provider.authorize(&query, host.people.get("ada").as_ref()).await.unwrap())
        };
        assert_eq!(come_back().await["error"], "login_required");
        host.people.change("ada", |session| session.authenticated_at = Timestamp::now());
        assert!(come_back().await.contains_key("code"));
    }
}
