//! Bloud as Authentik's client.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use bloud_identity::{Person, Upstream};
use jiff::Timestamp;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::{
    HOST_URL, PUBLIC_URL, error,
    fake::{Fake, signed},
    fields, local_url, query_of,
};

/// Begins a sign-in, has `token` make the ID token from good claims, and finishes.
async fn sign_in(
    fake: &Fake,
    afresh: bool,
    token: impl FnOnce(Value) -> String,
) -> (String, anyhow::Result<Person>) {
    let (url, kept) = fake.authentik.begin_sign_in(afresh).await.unwrap();
    let (query, now) = (query_of(&url), Timestamp::now().as_second());
    fake.state().id_token = token(json!({
        "iss": format!("{}/application/o/bloud_dashboard/", local_url(fake.port)),
        "aud": "bloud", "iat": now, "exp": now + 60, "auth_time": now, "nonce": query["nonce"],
        "sub": "s", "preferred_username": "Ada", "name": "Ada L", "email": "", "groups": ["admins"],
    }));
    let back = format!("code=c&state={}", query["state"]);
    (url, fake.authentik.finish_sign_in(&kept, &back).await)
}

#[tokio::test]
async fn the_browser_goes_to_the_public_address_and_comes_back_as_someone() {
    let fake = Fake::start().await;
    let (url, person) = sign_in(&fake, false, |claims| signed(&claims)).await;
    let mut ada = Person::new("s", "ada");
    (ada.display_name, ada.groups) = ("Ada L".to_owned(), vec!["admins".to_owned()]);
    assert_eq!(person.unwrap(), ada);

    assert!(url.starts_with(&format!("{PUBLIC_URL}/application/o/authorize/?")), "{url}");
    let query = query_of(&url);
    assert_eq!(query["redirect_uri"], format!("{HOST_URL}/auth/callback"));
    assert!(!query.contains_key("prompt"));
    let exchange = fields(&fake.state().asked.last().unwrap().body);
    let challenge = URL_SAFE_NO_PAD.encode(Sha256::digest(&exchange["code_verifier"]));
    assert_eq!(query["code_challenge"], challenge);
}

#[tokio::test]
async fn a_token_with_a_wrong_claim_is_refused() {
    let fake = Fake::start().await;
    for (claim, value, reason) in [
        ("iss", json!("http://signin/embed/authentik/application/o/feeds/"), "issuer"),
        ("aud", json!("feeds"), "audience"),
        ("nonce", json!("another"), "nonce"),
        ("exp", json!(1), "expired"),
        ("auth_time", json!(Timestamp::now().as_second() - 600), "password again"),
    ] {
        let (url, outcome) = sign_in(&fake, true, |mut claims| {
            claims[claim] = value;
            signed(&claims)
        })
        .await;
        assert_eq!(query_of(&url)["prompt"], "login");
        let message = error(outcome);
        assert!(message.to_lowercase().contains(reason), "{claim}: {message}");
    }
}

#[tokio::test]
async fn a_token_that_authentiks_key_did_not_sign_is_refused() {
    let fake = Fake::start().await;
    let another = signed(&json!({}));
    let signature = another.rsplit('.').next().unwrap();
    for (algorithm, reason) in [("RS256", "crypto error"), ("HS256", "not one of")] {
        let (_, outcome) = sign_in(&fake, false, |claims| {
            let parts = [json!({ "alg": algorithm }), claims];
            let message = parts.map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
            format!("{message}.{signature}")
        })
        .await;
        let message = error(outcome);
        assert!(message.to_lowercase().contains(reason), "{algorithm}: {message}");
    }
}

#[tokio::test]
async fn no_code_is_spent_on_an_answer_that_does_not_fit() {
    let fake = Fake::start().await;
    let (url, kept) = fake.authentik.begin_sign_in(false).await.unwrap();
    let state = &query_of(&url)["state"];
    for (query, reason) in [
        ("code=c".to_owned(), "the answer belongs to another sign-in"),
        ("code=c&state=x".to_owned(), "the answer belongs to another sign-in"),
        (format!("state={state}"), "Authentik sent no code"),
        (format!("state={state}&error=no%0A"), "Authentik refused the sign-in: no\\n"),
    ] {
        assert_eq!(error(fake.authentik.finish_sign_in(&kept, &query).await), reason);
    }
    assert_eq!(fake.writes(), [""; 0]);
}

#[tokio::test]
async fn nobody_is_sent_to_a_server_that_is_starting() {
    let fake = Fake::start().await;
    fake.state().faults.push(("openid-configuration", 503));
    assert!(error(fake.authentik.begin_sign_in(false).await).starts_with("Authentik is not ready"));
}
