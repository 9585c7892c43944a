use bloud_identity::oidc::{Code, Door};
use bloud_store::HashedToken;
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::{CHALLENGE, HOST, Host, basic, read, redemption};
use crate::directory::wiring;

const NO_PKCE: [(&str, &str); 2] = [("code_challenge", ""), ("code_challenge_method", "")];

#[tokio::test]
async fn tokens_say_who_signed_in() {
    let host = Host::new().await;
    let tokens = host.sign_in().await;
    let mut expected = json!({
        "sub": "id-of-ada", "preferred_username": "ada", "name": "Ada Lovelace",
        "groups": ["admins", "family"], "email": "ada@example.org", "email_verified": false,
    });
    assert_eq!(host.userinfo(&tokens.access).await.unwrap(), expected);

    let claims = host.claims(&tokens.id).await;
    let issued = claims["iat"].as_i64().unwrap();
    expected.as_object_mut().unwrap().append(&mut read(json!({
        "iss": "http://home.test/oidc", "aud": "reader", "nonce": "once", "sid": "ada",
        "iat": issued, "exp": issued + 3600,
        "auth_time": host.people.get("ada").unwrap().authenticated_at.as_second(),
    })));
    assert_eq!(claims, expected);
}

#[tokio::test]
async fn claims_follow_the_scope() {
    let host = Host::new().await;
    for (scope, expected) in [
        ("openid unknown", json!({"sub": "id-of-ada"})),
        ("groups openid", json!({"sub": "id-of-ada", "groups": ["admins", "family"]})),
        ("openid bloud_role", json!({"sub": "id-of-ada", "bloud_role": "admin"})),
        (
            "openid email bloud_email",
            json!({
                "sub": "id-of-ada", "email": "ada.id_of_ada@bloud.invalid", "email_verified": true,
            }),
        ),
    ] {
        let tokens = host.redeem(&host.code(&[("scope", scope)]).await, &[]).await.unwrap();
        assert_eq!(host.userinfo(&tokens.access).await, Ok(expected));
    }
}

#[tokio::test]
async fn a_replayed_code_revokes_what_it_gave() {
    let host = Host::new().await;
    let code = host.code(&[]).await;
    let tokens = host.redeem(&code, &[]).await.unwrap();
    assert_eq!(host.redeem(&code, &[]).await.unwrap_err(), Code::InvalidGrant);
    host.assert_dead(&tokens).await;
}

#[tokio::test]
async fn a_race_for_one_code_has_at_most_one_winner() {
    let host = Host::new().await;
    let code = host.code(&[]).await;
    match tokio::join!(host.redeem(&code, &[]), host.redeem(&code, &[])) {
        (Ok(tokens), Err(_)) | (Err(_), Ok(tokens)) => host.assert_dead(&tokens).await,
        both => panic!("{both:?}"),
    }
}

#[tokio::test]
async fn a_wrong_verifier_or_address_spends_the_code() {
    let host = Host::new().await;
    for change in [
        ("code_verifier", &*"a".repeat(43)),
        ("code_verifier", CHALLENGE),
        ("code_verifier", ""),
        ("redirect_uri", "http://home.test/embed/notes/callback"),
        ("redirect_uri", ""),
    ] {
        let code = host.code(&[]).await;
        assert_eq!(
            host.redeem(&code, &[change]).await.err(),
            Some(Code::InvalidGrant),
            "{change:?}"
        );
        assert_eq!(host.redeem(&code, &[]).await.err(), Some(Code::InvalidGrant), "{change:?}");
    }
}

#[tokio::test]
async fn pkce_can_be_left_out_but_not_taken_off() {
    let host = Host::new().await;
    assert!(host.redeem(&host.code(&NO_PKCE).await, &[("code_verifier", "")]).await.is_ok());
    assert_eq!(host.redeem(&host.code(&NO_PKCE).await, &[]).await.err(), Some(Code::InvalidGrant));
}

#[tokio::test]
async fn only_its_own_client_can_use_or_spoil_a_code() {
    let host = Host::new().await;
    let code = host.code(&[]).await;
    let (reader, notes) = (basic("reader"), basic("notes"));
    for (header, id, secret, error) in [
        (None, "", "", Code::InvalidClient),
        (None, "reader", "", Code::InvalidClient),
        (None, "reader", "notes s+cret", Code::InvalidClient),
        (Some("Basic !"), "", "", Code::InvalidClient),
        (Some(&*basic("unknown")), "", "", Code::InvalidClient),
        (Some(&notes), "reader", "", Code::InvalidClient),
        (Some(&reader), "reader", "wrong", Code::InvalidClient),
        (Some(&notes), "", "", Code::InvalidGrant),
    ] {
        let form = redemption(&code, &[("client_id", id), ("client_secret", secret)]);
        assert_eq!(host.post(header, &form).await.err(), Some(error), "{header:?} {id} {secret}");
    }
    let password = host.redeem(&code, &[("grant_type", "password")]).await;
    assert_eq!(password.err(), Some(Code::UnsupportedGrantType));
    let posted = redemption(&code, &[("client_id", "reader"), ("client_secret", "reader s+cret")]);
    assert!(host.post(None, &posted).await.is_ok());
}

#[tokio::test]
async fn no_token_passes_for_another_kind() {
    let host = Host::new().await;
    let (code, tokens) = (host.code(&[]).await, host.sign_in().await);
    for token in [&code, &tokens.refresh, &tokens.id, "", "\0.\0"] {
        assert_eq!(host.userinfo(token).await, Err(Code::InvalidToken));
    }
    for token in [&code, &tokens.access, &tokens.id] {
        assert_eq!(host.refresh(token).await.err(), Some(Code::InvalidGrant));
    }
}

#[tokio::test]
async fn a_reused_refresh_token_revokes_its_successor() {
    let host = Host::new().await;
    let (first, unrelated) = (host.sign_in().await, host.sign_in().await);
    host.people.change("ada", |session| session.person.display_name = "Countess".to_owned());
    let second = host.refresh(&first.refresh).await.unwrap();
    let claims = host.claims(&second.id).await;
    assert_eq!((&claims["name"], claims.get("nonce")), (&json!("Countess"), None));
    assert_eq!(host.userinfo(&first.access).await, Err(Code::InvalidToken));
    assert!(host.userinfo(&second.access).await.is_ok());

    assert_eq!(host.refresh(&first.refresh).await.err(), Some(Code::InvalidGrant));
    host.assert_dead(&second).await;
    assert!(host.refresh(&unrelated.refresh).await.is_ok());
}

#[tokio::test]
async fn grants_end_with_the_person_or_their_access() {
    let ends: [fn(&Host); 2] = [
        |host| host.people.delete("ada"),
        |host| host.people.change("ada", |session| session.person.groups.clear()),
    ];
    for end in ends {
        let host = Host::new().await;
        let (code, tokens) = (host.code(&[]).await, host.sign_in().await);
        end(&host);
        assert_eq!(host.redeem(&code, &[]).await.err(), Some(Code::InvalidGrant));
        host.assert_dead(&tokens).await;
    }
}

#[tokio::test]
async fn a_removed_app_is_no_client() {
    let host = Host::new().await;
    let tokens = host.sign_in().await;
    host.wiring.send_replace(wiring([]));
    assert_eq!(host.userinfo(&tokens.access).await, Err(Code::InvalidToken));
    assert_eq!(host.refresh(&tokens.refresh).await.err(), Some(Code::InvalidClient));
}

/// Ages a token's grant as if `seconds` had passed.
async fn age(host: &Host, token: &str, seconds: i64) {
    let (id, secret) = token.split_once('.').unwrap();
    let grant = host.store.grant(id).await.unwrap().unwrap();
    assert!(!format!("{grant:?}").contains(secret), "the token is stored as it is");
    let older = |token: &HashedToken| HashedToken {
        hash: token.hash.clone(),
        expires_at: token.expires_at - SignedDuration::from_secs(seconds),
    };
    let none = HashedToken { hash: String::new(), expires_at: Timestamp::UNIX_EPOCH };
    let (ticket, access) = (older(&grant.ticket), grant.access.as_ref().map_or(none, older));
    assert!(host.store.renew_grant(id, &ticket.hash, &ticket, &access).await.unwrap());
}

#[tokio::test]
async fn tokens_expire() {
    let host = Host::new().await;
    let code = host.code(&[]).await;
    age(&host, &code, 60).await;
    assert_eq!(host.redeem(&code, &[]).await.err(), Some(Code::InvalidGrant));

    let tokens = host.sign_in().await;
    age(&host, &tokens.access, 3600).await;
    assert_eq!(host.userinfo(&tokens.access).await, Err(Code::InvalidToken));
    let tokens = host.refresh(&tokens.refresh).await.unwrap();
    age(&host, &tokens.refresh, 7 * 24 * 3600).await;
    host.assert_dead(&tokens).await;
}

#[tokio::test]
async fn a_back_door_is_an_issuer_for_one_app() {
    let mut host = Host::new().await;
    host.door = Door::front(HOST).back("reader", "http://signin");
    let discovery: Value = read(host.door.discovery());
    for (key, url) in [
        ("issuer", "http://signin/oidc"),
        ("token_endpoint", "http://signin/oidc/token"),
        ("jwks_uri", "http://signin/oidc/jwks"),
        ("userinfo_endpoint", "http://signin/oidc/userinfo"),
        ("authorization_endpoint", "http://home.test/oidc/authorize"),
        ("end_session_endpoint", "http://home.test/oidc/logout"),
    ] {
        assert_eq!(discovery[key], url);
    }
    let tokens = host.sign_in().await;
    assert_eq!(host.claims(&tokens.id).await["iss"], "http://signin/oidc");
    assert!(host.userinfo(&tokens.access).await.is_ok());

    host.door = Door::front(HOST).back("notes", "http://signin");
    assert_eq!(host.userinfo(&tokens.access).await, Err(Code::InvalidToken));
    assert_eq!(host.refresh(&tokens.refresh).await.err(), Some(Code::InvalidClient));
}
