use std::fs;

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use bloud_identity::oidc::{Code, Logout};
use jsonwebtoken::{Algorithm, EncodingKey, Header};

use super::{Host, Pairs, READER, code, encode};

async fn logout(host: &Host, who: &str, hint: &str, more: Pairs<'_>) -> Result<Logout, Code> {
    let query = encode(&[("id_token_hint", hint)], more);
    host.provider.logout(&query, host.people.get(who).as_ref()).await.map_err(code)
}

#[tokio::test]
async fn a_hint_ends_the_session_and_its_grants() {
    for (uri, state, redirect) in [
        ("", "", None),
        (READER, "", Some(READER.to_owned())),
        (&format!("{READER}/"), "a b", Some(format!("{READER}/?state=a+b"))),
    ] {
        let host = Host::new().await;
        let tokens = host.sign_in().await;
        let more = [("post_logout_redirect_uri", uri), ("state", state)];
        let done = Ok(Logout::Done { redirect });
        assert_eq!(logout(&host, "ada", &tokens.id, &more).await, done);
        host.assert_dead(&tokens).await;
        assert_eq!(logout(&host, "ada", &tokens.id, &more).await, done, "a second time");
    }
}

#[tokio::test]
async fn an_expired_hint_is_good() {
    let host = Host::new().await;
    let mut claims = host.claims(&host.sign_in().await.id).await;
    claims["exp"] = 1.into();
    let key = EncodingKey::from_rsa_der(&fs::read(host.folder.path().join("key")).unwrap());
    let hint = jsonwebtoken::encode(&Header::new(Algorithm::RS256), &claims, &key).unwrap();
    assert_eq!(logout(&host, "ada", &hint, &[]).await, Ok(Logout::Done { redirect: None }));
    assert_eq!(host.people.get("ada"), None);
}

#[tokio::test]
async fn without_a_good_hint_the_person_is_asked() {
    let host = Host::new().await;
    let hint = host.sign_in().await.id;
    let parts: Vec<_> = hint.split('.').collect();
    let unsigned = format!("{}.{}.", URL_SAFE_NO_PAD.encode(r#"{"alg":"none"}"#), parts[1]);
    let bobs = URL_SAFE_NO_PAD.encode(r#"{"aud":"reader","sid":"bob","exp":1}"#);
    let altered = [parts[0], &bobs, parts[2]].join(".");
    for (who, hint, client) in [
        ("ada", "", "reader"),
        ("ada", &unsigned, ""),
        ("ada", &hint, "notes"),
        ("bob", &hint, ""),
        ("bob", &altered, ""),
    ] {
        assert_eq!(logout(&host, who, hint, &[("client_id", client)]).await, Ok(Logout::Confirm));
        assert!(host.people.get("ada").and(host.people.get("bob")).is_some());
    }
}

#[tokio::test]
async fn nobody_is_sent_to_a_foreign_address() {
    let host = Host::new().await;
    let hint = host.sign_in().await.id;
    for uri in ["http://elsewhere.test/", &format!("{READER}//"), &format!("{READER}-two")] {
        let more = [("post_logout_redirect_uri", uri)];
        assert_eq!(logout(&host, "ada", &hint, &more).await, Err(Code::InvalidRequest));
        assert_eq!(logout(&host, "nobody", "", &more).await, Ok(Logout::Done { redirect: None }));
    }
}
