//! What Authentik is told of people.

use bloud_identity::{Credential, Delivery, Upstream};
use serde_json::json;

use crate::{adapter, error, fake::Fake, someone, with};

fn password() -> Credential {
    Credential::Password("pencil".into())
}

fn hash() -> Credential {
    Credential::Hash("$argon2id$v=19$m=19456,t=2,p=1$c2FsdA$aGFzaA".into())
}

#[tokio::test]
async fn new_people_are_made_once() {
    let fake = Fake::start().await;
    let people = [
        with(someone("ada", &["admins"], &["feeds", "films"]), hash()),
        with(someone("bob", &[], &["feeds"]), hash()),
        someone("cy", &[], &[]),
    ];
    crate::put(&fake.authentik, &people).await.unwrap();
    let writes = fake.writes();
    let count = |start: &str| writes.iter().filter(|line| line.starts_with(start)).count();
    assert_eq!([count("POST /core/groups/ "), count("POST /core/users/ ")], [3, 3]);
    let django = r#"{"password":"argon2$argon2id$v=19$m=19456,t=2,p=1$c2FsdA$aGFzaA"}"#;
    assert!(writes.contains(&format!("POST /core/users/2/set_password_hash/ {django}")));
    assert_eq!(
        fake.state().users[1]["attributes"],
        json!({ "upn": "subject-bob", "entryUUID": "subject-bob", "uid": "bob" })
    );

    crate::put(&fake.authentik, &people).await.unwrap();
    assert_eq!(fake.writes(), [""; 0]);
}

#[tokio::test]
async fn a_change_leaves_alone_what_was_set_in_authentik() {
    let fake = Fake::start().await;
    fake.state().groups.push(json!({ "pk": "theirs", "name": "staff", "attributes": {} }));
    crate::put(&fake.authentik, &[someone("ada", &[], &["feeds"])]).await.unwrap();
    fake.state().users[0]["groups"] = json!(["theirs", "group-2"]);
    fake.state().users[0]["attributes"]["settings"] = json!({ "locale": "de" });
    fake.state().users[0]["is_active"] = json!(false);

    let mut ada = with(someone("ada", &[], &["films"]), password());
    ada.person.username = "lovelace".to_owned();
    crate::put(&fake.authentik, &[ada]).await.unwrap();
    let user = fake.state().users[0].clone();
    assert_eq!(user["username"], "lovelace");
    assert_eq!(user["groups"], json!(["group-3", "theirs"]));
    assert_eq!(user["attributes"]["settings"]["locale"], "de");
    assert_eq!(
        fake.writes().last().unwrap(),
        r#"POST /core/users/1/set_password/ {"password":"pencil"}"#
    );
    assert_eq!(fake.authentik.is_active("subject-ada").await.unwrap(), Some(false));
}

#[tokio::test]
async fn someone_made_in_authentik_keeps_their_subject_and_spelling() {
    let fake = Fake::start().await;
    fake.add_user(&json!({ "username": "Ada" }));
    assert_eq!(fake.authentik.is_active("uid-1").await.unwrap(), Some(true));
    let mut ada = someone("ada", &[], &[]);
    ada.person.subject = "uid-1".to_owned();
    crate::put(&fake.authentik, &[ada]).await.unwrap();
    let users = fake.state().users.clone();
    assert_eq!(users.len(), 1);
    assert_eq!([&users[0]["username"], &users[0]["attributes"]["upn"]], ["Ada", "uid-1"]);
}

#[tokio::test]
async fn a_namesake_is_not_taken_over_and_holds_nobody_up() {
    let fake = Fake::start().await;
    fake.add_user(&json!({ "username": "akadmin" }));
    fake.add_user(&json!({ "username": "Ada" }));
    let before = fake.state().users.clone();
    let people = ["akadmin", "ada", "bob"].map(|name| with(someone(name, &[], &[]), password()));
    let deliveries = crate::put(&fake.authentik, &people).await.unwrap();
    assert_eq!(deliveries, [Delivery::NameTaken, Delivery::NameTaken, Delivery::Whole]);
    assert_eq!(fake.state().users[..2], before);
    assert!(fake.writes().iter().all(|line| !line.contains("/1/") && !line.contains("/2/")));
    assert_eq!(fake.authentik.is_active("subject-bob").await.unwrap(), Some(true));
}

#[tokio::test]
async fn akadmin_only_gains_and_loses_apps() {
    let fake = Fake::start().await;
    fake.add_user(&json!({ "username": "akadmin", "groups": ["root"] }));
    let mut admin = with(someone("renamed", &[], &["feeds"]), password());
    admin.person.subject = "uid-1".to_owned();
    crate::put(&fake.authentik, &[admin]).await.unwrap();
    fake.authentik.deactivate("uid-1").await.unwrap();
    let expected = [r#"["group-1","root"]"#, r#"["root"]"#];
    let expected = expected.map(|groups| format!(r#"PATCH /core/users/1/ {{"groups":{groups}}}"#));
    assert_eq!(fake.writes()[1..], expected);
}

#[tokio::test]
async fn the_name_of_a_group_grants_nothing() {
    let fake = Fake::start().await;
    fake.state().groups.push(json!({ "pk": "root", "name": "superusers", "attributes": {} }));
    crate::put(&fake.authentik, &[someone("ada", &["superusers", "bloud-app-feeds"], &[])])
        .await
        .unwrap();
    assert_eq!(fake.state().users[0]["groups"], json!([]));
}

#[tokio::test]
async fn a_hash_is_offered_again_unless_the_server_takes_none() {
    let fake = Fake::start().await;
    let ada = [with(someone("ada", &[], &[]), hash())];
    fake.state().faults = vec![("_hash/", 502), ("_hash/", 405)];
    assert!(error(crate::put(&fake.authentik, &ada).await).contains("502"));
    assert!(fake.state().users.is_empty());
    assert_eq!(crate::put(&fake.authentik, &ada).await.unwrap(), [Delivery::WithoutPassword]);
    assert_eq!(fake.authentik.is_active("subject-ada").await.unwrap(), Some(true));
}

#[tokio::test]
async fn deactivation_ends_sessions_and_frees_the_name() {
    let fake = Fake::start().await;
    crate::put(&fake.authentik, &[someone("ada", &[], &["feeds"])]).await.unwrap();
    let session = |uuid, user| json!({ "uuid": uuid, "user__username": user });
    fake.state().sessions = vec![session("hers", "deleted:1"), session("his", "bob")];
    fake.writes();
    fake.authentik.deactivate("subject-ada").await.unwrap();
    fake.authentik.deactivate("nobody").await.unwrap();
    assert_eq!(fake.writes()[1..], ["DELETE /core/authenticated_sessions/hers/"]);
    assert_eq!(fake.authentik.is_active("subject-ada").await.unwrap(), Some(false));

    let mut another = someone("ada", &[], &[]);
    another.person.subject = "another".to_owned();
    crate::put(&fake.authentik, &[another]).await.unwrap();
    assert_eq!(fake.authentik.is_active("another").await.unwrap(), Some(true));
}

#[tokio::test]
async fn a_refusal_is_not_taken_for_an_absent_user() {
    let fake = Fake::start().await;
    assert_eq!(fake.authentik.is_active("nobody").await.unwrap(), None);
    let stale = adapter(fake.port, "an-old-token");
    let message = error(stale.is_active("nobody").await);
    assert_eq!(message, "Authentik answered 403 Forbidden at /embed/authentik/api/v3/core/users/");
    assert!(!format!("{stale:?}").contains("an-old-token"));
}

#[tokio::test]
async fn a_replaced_password_ends_sessions_there() {
    let fake = Fake::start().await;
    crate::put(&fake.authentik, &[someone("ada", &[], &[])]).await.unwrap();
    for credential in [password(), Credential::NewHash("$argon2id$new".into())] {
        fake.state().sessions = vec![json!({ "uuid": "stolen", "user__username": "ada" })];
        fake.writes();
        crate::put(&fake.authentik, &[with(someone("ada", &[], &[]), credential)]).await.unwrap();
        let writes = fake.writes();
        assert!(writes[0].starts_with("POST /core/users/1/set_password"), "{writes:?}");
        assert_eq!(writes[1..], ["DELETE /core/authenticated_sessions/stolen/"]);
    }
}
