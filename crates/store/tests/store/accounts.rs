use bloud_store::Store;
use bloud_store::accounts::{
    Admission, ApiToken, AuditEntry, Invitation, Layout, NewUser, Refusal, Role, Session, User,
    UserEdit,
};
use jiff::Timestamp;

use crate::Database;

on_both![
    one_user_is_first,
    racing_admins_leave_one,
    a_deletion_takes_everything_but_the_id,
    sessions_end_with_time_and_passwords,
    a_session_that_was_just_read_shows_every_change,
    codes_and_invitations_work_once,
    access_is_chosen_and_forgotten,
    the_audit_log_is_trimmed_by_action,
    a_layout_is_replaced_and_goes_with_its_owner,
    an_export_from_sqlite_replaces_the_accounts_and_ends_every_session,
];

fn at(second: i64) -> Timestamp {
    Timestamp::from_second(second).unwrap()
}

pub(crate) fn new(username: &str, role: Role) -> NewUser {
    let (subject, username) = (format!("subject of {username}"), username.to_owned());
    NewUser { subject, username, role, ..NewUser::default() }
}

pub(crate) async fn add(store: &Store, username: &str, role: Role) -> User {
    store.add_user(&new(username, role), Admission::Granted).await.unwrap().unwrap()
}

fn session(hash: &str, user: &User, via_upstream: bool) -> Session {
    let (hash, user) = (hash.to_owned(), user.clone());
    Session { hash, user, via_upstream, started_at: at(0), confirmed_at: None, expires_at: at(10) }
}

fn invitation(id: &str) -> Invitation {
    let groups = vec!["family".to_owned()];
    Invitation { id: id.to_owned(), role: Role::Member, groups, expires_at: at(10) }
}

async fn a_session_that_was_just_read_shows_every_change(database: Database) {
    let store = database.open().await;
    let ada = add(&store, "ada", Role::Admin).await;
    for (hash, via_upstream) in [("here", false), ("upstream", true)] {
        assert!(store.add_session(&session(hash, &ada, via_upstream)).await.unwrap());
    }
    let read = async |hash| store.session(hash, at(1)).await.unwrap();
    assert_eq!(read("here").await.unwrap().confirmed_at, None);
    assert!(store.session("here", at(10)).await.unwrap().is_none());
    store.confirm_session("here", at(1)).await.unwrap();
    assert_eq!(read("here").await.unwrap().confirmed_at, Some(at(1)));
    store.set_totp(ada.id, Some(&"seed".into()), &[]).await.unwrap();
    assert!(read("here").await.unwrap().user.totp_secret.is_some());
    assert!(read("upstream").await.is_some());
    store.end_upstream_sessions(ada.id).await.unwrap();
    assert!(read("upstream").await.is_none() && read("here").await.is_some());
    store.end_session("here").await.unwrap();
    assert!(read("here").await.is_none());
}

async fn one_user_is_first(database: Database) {
    let store = database.open().await;
    let (ada, eve) = (new("ada", Role::Admin), new("eve", Role::Admin));
    let (one, other) = tokio::join!(
        store.add_user(&ada, Admission::First),
        store.add_user(&eve, Admission::First)
    );
    assert_eq!(one.unwrap().err().xor(other.unwrap().err()), Some(Refusal::NotFirst));
    assert_eq!(store.users().await.unwrap().len(), 1);
}

async fn racing_admins_leave_one(database: Database) {
    let store = database.open().await;
    let (ada, bob) = (add(&store, "ada", Role::Admin).await, add(&store, "bob", Role::Admin).await);
    let demotion = UserEdit { role: Some(Role::Member), ..UserEdit::default() };
    let (one, other) = tokio::join!(store.edit_user(ada.id, demotion), store.delete_user(bob.id));
    assert_eq!(one.unwrap().err().xor(other.unwrap().err()), Some(Refusal::LastAdmin));
    let users = store.users().await.unwrap();
    assert_eq!(users.iter().filter(|user| user.role == Role::Admin).count(), 1);
}

async fn a_deletion_takes_everything_but_the_id(database: Database) {
    let store = database.open().await;
    add(&store, "ada", Role::Admin).await;
    let bob = add(&store, "bob", Role::Admin).await;
    let token = ApiToken { id: "id".to_owned(), name: "a\\b".to_owned(), created_at: at(1) };
    store.add_api_token(bob.id, &token, "hash").await.unwrap();
    store.add_session(&session("hash", &bob, false)).await.unwrap();
    store.add_invitation(&invitation("id"), "hash", Some(bob.id)).await.unwrap();
    store.set_totp(bob.id, Some(&"key".into()), &["hash".to_owned()]).await.unwrap();
    assert_eq!(store.api_tokens(bob.id).await.unwrap(), [token]);
    assert_eq!(store.api_token_owner("hash").await.unwrap().unwrap().id, bob.id);

    store.delete_user(bob.id).await.unwrap().unwrap();
    for table in ["api_tokens", "sessions", "invitations", "recovery_codes"] {
        assert_eq!(database.execute(&format!("SELECT 1 FROM {table}")).await, 0, "{table}");
    }
    let again = store.add_user(&new("bob", Role::Member), Admission::Granted).await.unwrap();
    assert_eq!(again.err(), Some(Refusal::SubjectUsed));
    assert_eq!(add(&store, "eve", Role::Member).await.id, bob.id + 1);
    assert_eq!(store.subjects_to_deactivate().await.unwrap(), ["subject of bob"]);
    store.mark_deactivated(&bob.subject).await.unwrap();
    assert!(store.subjects_to_deactivate().await.unwrap().is_empty());
}

async fn sessions_end_with_time_and_passwords(database: Database) {
    let store = database.open().await;
    let ada = add(&store, "ada", Role::Admin).await;
    for (hash, via_upstream) in [("upstream", true), ("local", false)] {
        assert!(store.add_session(&session(hash, &ada, via_upstream)).await.unwrap());
    }
    store.set_password_pending(&ada, false).await.unwrap();
    store.confirm_session("local", at(5)).await.unwrap();
    assert_eq!(store.end_upstream_sessions(ada.id).await.unwrap(), 1);
    let local = store.session("local", at(9)).await.unwrap().unwrap();
    assert_eq!((local.confirmed_at, local.user.password_pending), (Some(at(5)), false));
    assert!(store.session("local", at(10)).await.unwrap().is_none());

    store.set_password(ada.id, &"new".into()).await.unwrap();
    store.set_password_pending(&ada, false).await.unwrap();
    assert!(store.user(ada.id).await.unwrap().unwrap().password_pending);
    assert!(store.session("local", at(0)).await.unwrap().is_none());
    assert!(!store.add_session(&session("stale", &ada, false)).await.unwrap());

    let ada = store.user_named("ada").await.unwrap().unwrap();
    assert!(store.add_session(&session("fresh", &ada, false)).await.unwrap());
    for (now, left) in [(9, 1), (10, 0)] {
        store.delete_expired(at(now)).await.unwrap();
        assert_eq!(database.execute("SELECT 1 FROM sessions").await, left);
    }
}

async fn codes_and_invitations_work_once(database: Database) {
    let store = database.open().await;
    store.add_invitation(&invitation("id"), "hash", None).await.unwrap();
    assert_eq!(store.invitations(at(0)).await.unwrap(), [invitation("id")]);
    let accept =
        async |name| store.add_user(&new(name, Role::Member), Admission::Invited("hash")).await;
    let bob = accept("bob").await.unwrap().unwrap().id;
    assert_eq!(accept("eve").await.unwrap().err(), Some(Refusal::NotInvited));

    store.set_totp(bob, Some(&"key".into()), &["code".to_owned()]).await.unwrap();
    for expected in [true, false] {
        assert_eq!(store.spend_totp_step(bob, 7).await.unwrap(), expected);
        assert_eq!(store.spend_recovery_code(bob, "code").await.unwrap(), expected);
    }
    assert!(!store.spend_totp_step(bob, 6).await.unwrap());
    store.set_totp(bob, None, &[]).await.unwrap();
    assert!(store.user(bob).await.unwrap().unwrap().totp_secret.is_none());
}

async fn access_is_chosen_and_forgotten(database: Database) {
    let store = database.open().await;
    for groups in [Some(vec!["family".to_owned()]), Some(Vec::new()), None] {
        store.set_app_access("miniflux", groups.as_deref()).await.unwrap();
        assert_eq!(store.app_access("miniflux").await.unwrap(), groups);
    }
}

async fn the_audit_log_is_trimmed_by_action(database: Database) {
    let store = database.open().await;
    let entry = |(second, action): (i64, &str)| AuditEntry {
        at: at(second),
        actor: None,
        address: Some("::1".to_owned()),
        action: action.to_owned(),
        detail: "\0".to_owned(),
    };
    for line in [(0, "rare"), (1, "flood"), (2, "flood"), (3, "flood")] {
        store.add_audit_entry(&entry(line)).await.unwrap();
    }
    store.trim_audit_log(2).await.unwrap();
    let kept = [(3, "flood"), (2, "flood"), (0, "rare")].map(entry);
    assert_eq!(store.audit_log(9).await.unwrap(), kept);
}

async fn a_layout_is_replaced_and_goes_with_its_owner(database: Database) {
    let store = database.open().await;
    let (ada, bob) =
        (add(&store, "ada", Role::Admin).await, add(&store, "bob", Role::Member).await);
    let layout = |app: &str| Layout { order: vec![app.to_owned()], hidden: vec!["old".to_owned()] };
    for app in ["first", "second"] {
        store.set_layout(bob.id, &layout(app)).await.unwrap();
        assert_eq!(store.layout(bob.id).await.unwrap(), layout(app));
    }
    assert_eq!(store.layout(ada.id).await.unwrap(), Layout::default());

    store.delete_user(bob.id).await.unwrap().unwrap();
    store.set_layout(bob.id, &layout("late")).await.unwrap();
    assert_eq!(store.layout(bob.id).await.unwrap(), Layout::default());
}

async fn an_export_from_sqlite_replaces_the_accounts_and_ends_every_session(database: Database) {
    let folder = tempfile::tempdir().unwrap();
    let old = Store::sqlite(&folder.path().join("old.db")).await.unwrap();
    let ada = add(&old, "007", Role::Admin).await;
    let token =
        ApiToken { id: "id".to_owned(), name: "a\\b\0".to_owned(), created_at: at(1 << 32) };
    old.add_api_token(ada.id, &token, "hash").await.unwrap();
    old.put_document("settings", &[1, 2]).await.unwrap();
    let export = serde_json::to_string(&old.export().await.unwrap()).unwrap();

    let new = database.open().await;
    let eve = add(&new, "eve", Role::Admin).await;
    new.add_session(&session("hers", &eve, false)).await.unwrap();
    new.import(&serde_json::from_str(&export).unwrap()).await.unwrap();
    assert_eq!(serde_json::to_string(&new.export().await.unwrap()).unwrap(), export);
    assert_eq!(new.api_token_owner("hash").await.unwrap().unwrap().username, "007");
    assert_eq!(new.document("settings").await.unwrap(), Some([1, 2]));
    assert!(new.session("hers", at(1)).await.unwrap().is_none());

    let newer = export.replace("\"username\"", "\"nickname\"");
    new.import(&serde_json::from_str(&newer).unwrap()).await.unwrap_err();
    assert_eq!(new.users().await.unwrap().len(), 1);
}
