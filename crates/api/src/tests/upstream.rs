use std::{
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, Mutex, MutexGuard},
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use async_trait::async_trait;
use bloud_identity::{Credential, Delivery, Person, Upstream, UpstreamPerson};
use secrecy::{ExposeSecret, SecretString};
use serde_json::json;

use super::{PASSWORD, Reply, Server, login};

/// A provider whose callback's query is `subject&username`.
#[derive(Default)]
struct Fake(Mutex<Known>);

#[derive(Default)]
struct Known {
    is_down: bool,
    /// How often it was asked while down.
    refusals: usize,
    people: BTreeMap<String, UpstreamPerson>,
    passwords: BTreeMap<String, String>,
    inactive: BTreeSet<String>,
}

impl Known {
    /// It takes no hashes, has an account called `taken`, and answers too late about `slow`.
    fn put(&mut self, told: &UpstreamPerson) -> Result<Delivery> {
        let username = told.person.username.clone();
        if username == "taken" {
            return Ok(Delivery::NameTaken);
        }
        self.people.insert(username.clone(), told.clone());
        ensure!(username != "slow", "timed out");
        match &told.credential {
            Some(Credential::Password(password)) => {
                self.passwords.insert(username, password.expose_secret().to_owned());
            }
            Some(Credential::NewHash(_)) => return Ok(Delivery::WithoutPassword),
            _ => {}
        }
        Ok(Delivery::Whole)
    }
}

impl Fake {
    fn install(server: &Server) -> Arc<Self> {
        let fake = Arc::new(Self::default());
        server.wiring.send_modify(|wiring| Arc::make_mut(wiring).upstream = Some(fake.clone()));
        let accounts = server.accounts.clone();
        tokio::spawn(async move { accounts.run().await });
        fake
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap()
    }

    fn reach(&self) -> Result<MutexGuard<'_, Known>> {
        let mut known = self.known();
        known.refusals += usize::from(known.is_down);
        ensure!(!known.is_down, "down");
        Ok(known)
    }

    async fn subject(&self, username: &str) -> String {
        eventually(async || self.known().people.contains_key(username)).await;
        self.known().people[username].person.subject.clone()
    }
}

#[async_trait]
impl Upstream for Fake {
    fn title(&self) -> &'static str {
        "Fake"
    }

    async fn begin_sign_in(&self, afresh: bool) -> Result<(String, SecretString)> {
        self.reach().map(|_| (format!("http://fake.test/?afresh={afresh}"), "kept".into()))
    }

    async fn finish_sign_in(&self, kept: &SecretString, query: &str) -> Result<Person> {
        ensure!(kept.expose_secret() == "kept");
        let (subject, username) = query.split_once('&').context("refused")?;
        let mut person = Person::new(subject, username);
        person.groups.push("admins".to_owned());
        Ok(person)
    }

    fn sign_out_url(&self) -> String {
        "http://fake.test/out".to_owned()
    }

    async fn put(&self, people: &[UpstreamPerson]) -> Result<Vec<Result<Delivery>>> {
        let mut known = self.reach()?;
        Ok(people.iter().map(|told| known.put(told)).collect())
    }

    async fn deactivate(&self, subject: &str) -> Result<()> {
        self.reach()?.inactive.insert(subject.to_owned());
        Ok(())
    }

    async fn is_active(&self, subject: &str) -> Result<Option<bool>> {
        Ok(Some(!self.reach()?.inactive.contains(subject)))
    }
}

async fn eventually(holds: impl AsyncFn() -> bool) {
    let poll = async {
        while !holds().await {
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
    };
    tokio::time::timeout(Duration::from_secs(30), poll).await.expect("it never came true");
}

async fn come_back(server: &Server, query: &str) -> Reply {
    let away = server.call("GET /auth/login?next=/embed/feeds/").expect(302).await;
    server.call(&format!("GET /auth/callback?{query}")).by(&away.cookie()).send().await
}

#[tokio::test]
async fn people_sign_in_there_and_keep_their_account() {
    let (server, _) = Server::with_admin().await;
    let fake = Fake::install(&server);
    let query = format!("{}&renamed", fake.subject("ada").await);
    let away = server.call("GET /auth/login?next=/embed/feeds/").expect(302).await;
    assert_eq!(away.header("location"), Some("http://fake.test/?afresh=false"));
    let callback = || server.call(&format!("GET /auth/callback?{query}"));
    callback().expect(400).await;
    let back = callback().by(&away.cookie()).expect(302).await;
    callback().by(&away.cookie()).expect(400).await;
    assert_eq!(back.header("location"), Some("/embed/feeds/"));
    let me = server.call("GET /api/auth/me").by(&back.cookie()).expect(200).await;
    assert_eq!([me.at("/username"), me.at("/role")], ["ada", "admin"]);

    let out = server.call("POST /auth/logout").by(&back.cookie()).expect(303).await;
    assert_eq!(out.header("location"), Some("http://fake.test/out"));
    assert_eq!(come_back(&server, "error").await.status, 401);
}

#[tokio::test]
async fn a_newcomer_is_a_member_and_confirms_there() {
    let (server, admin) = Server::with_admin().await;
    Fake::install(&server);
    assert_eq!(come_back(&server, "other&ADA").await.status, 403);
    let eve = come_back(&server, "new&eve").await.cookie();
    server.call("GET /api/users").by(&eve).expect(403).await;
    server.call("GET /auth/verify/feeds").by(&eve).expect(403).await;

    server.call("POST /api/auth/totp").by(&eve).expect(403).await;
    server.call("POST /auth/confirm").by(&eve).json(&json!({ "password": "" })).expect(403).await;
    let away = server.call("GET /auth/confirm").by(&eve).expect(302).await;
    assert_eq!(away.header("location"), Some("http://fake.test/?afresh=true"));
    let back = server.call("GET /auth/callback?new&eve").by(&away.cookie()).expect(302).await;
    server.call("POST /api/auth/totp").by(&back.cookie()).expect(200).await;

    server.call("DELETE /api/users/2").by(&admin).expect(204).await;
    assert_eq!(come_back(&server, "new&eve").await.status, 403);
}

#[tokio::test]
async fn it_is_told_of_people_access_and_passwords() {
    let (server, admin) = Server::with_admin().await;
    let fake = Fake::install(&server);
    fake.subject("ada").await;
    assert!(matches!(fake.known().people["ada"].credential, Some(Credential::NewHash(_))));
    server.sign_in("ada").await;
    eventually(async || fake.known().passwords.contains_key("ada")).await;

    server.call("POST /api/users").by(&admin).json(&login("bob")).expect(200).await;
    assert_eq!(fake.known().passwords["bob"], PASSWORD);
    assert_eq!(fake.known().people["bob"].apps, ["torrents", "wiki"]);
    server
        .call("PUT /api/access/feeds")
        .by(&admin)
        .json(&json!({ "groups": [] }))
        .expect(204)
        .await;
    eventually(async || fake.known().people["bob"].apps.len() == 3).await;
}

#[tokio::test]
async fn while_it_is_down_an_admin_gets_in_and_changes_wait() {
    let (server, admin) = Server::with_admin().await;
    server.member(&admin, "bob").await;
    let fake = Fake::install(&server);
    let bob = fake.subject("bob").await;
    server.call("GET /auth/login?local").expect(200).await;

    fake.known().is_down = true;
    let form = server.call("GET /auth/login").expect(200).await.text;
    assert!(form.contains("Fake is not available") && form.contains(r#"name="password""#));
    let out = server.call("POST /auth/logout").by(&admin).expect(303).await;
    assert_eq!(out.header("location"), Some("/auth/login"));
    let admin = server.sign_in("ada").await;
    server.call("POST /api/users").by(&admin).json(&login("eve")).expect(503).await;
    server.call("DELETE /api/users/2").by(&admin).expect(204).await;
    let new = json!({ "password": "battery staple" });
    server.call("PUT /api/auth/password").by(&admin).json(&new).expect(204).await;
    assert_eq!(server.accounts.users().await.unwrap().len(), 1);

    let refusals = fake.known().refusals;
    eventually(async || fake.known().refusals > refusals).await;
    fake.known().is_down = false;
    eventually(async || {
        fake.known().passwords.get("ada").is_some_and(|new| new == "battery staple")
    })
    .await;
    assert!(fake.known().inactive.contains(&bob));
}

#[tokio::test]
async fn deactivation_there_ends_sessions_within_the_hour() {
    let (server, local_admin) = Server::with_admin().await;
    let bob = server.member(&local_admin, "bob").await;
    // Failing to tell it of one person does not excuse the others.
    server.member(&local_admin, "slow").await;
    let fake = Fake::install(&server);
    let subjects = [fake.subject("ada").await, fake.subject("bob").await];
    let admin = come_back(&server, &format!("{}&ada", subjects[0])).await.cookie();

    fake.known().is_down = true;
    fake.known().inactive.extend(subjects);
    server.wait_minutes(60);
    server.wiring.send_modify(|_| ());
    eventually(async || fake.known().refusals > 0).await;
    assert!(server.is_signed_in(&bob).await && server.is_signed_in(&admin).await);

    fake.known().is_down = false;
    eventually(async || !server.is_signed_in(&bob).await).await;
    assert!(!server.is_signed_in(&admin).await && server.is_signed_in(&local_admin).await);
    server.call("POST /auth/login").json(&login("bob")).expect(403).await;
    server.call("POST /auth/login").json(&login("ada")).expect(200).await;
}

#[tokio::test]
async fn a_password_is_offered_until_it_is_taken_and_never_again() {
    let (server, _) = Server::with_admin().await;
    let fake = Fake::install(&server);
    let offered = async |kind: fn(&Credential) -> bool| {
        fake.known().people.clear();
        server.wiring.send_modify(|_| ());
        let is_offered = |told: &UpstreamPerson| told.credential.as_ref().is_some_and(kind);
        eventually(async || fake.known().people.get("ada").is_some_and(is_offered)).await;
    };
    // Signing in there, with what may be an old password, is no delivery.
    come_back(&server, &format!("{}&ada", fake.subject("ada").await)).await;
    offered(|credential| matches!(credential, Credential::NewHash(_))).await;

    server.sign_in("ada").await;
    eventually(async || fake.known().passwords.contains_key("ada")).await;
    offered(|credential| matches!(credential, Credential::Hash(_))).await;
    assert_eq!(fake.known().passwords.remove("ada").as_deref(), Some(PASSWORD));
    server.sign_in("ada").await;
    offered(|credential| matches!(credential, Credential::Hash(_))).await;
    assert!(fake.known().passwords.is_empty());
}

#[tokio::test]
async fn an_account_that_is_not_made_leaves_nobody_active_there() {
    let (server, admin) = Server::with_admin().await;
    let fake = Fake::install(&server);
    server.call("POST /api/users").by(&admin).json(&login("taken")).expect(400).await;
    server.call("POST /api/users").by(&admin).json(&login("slow")).expect(503).await;
    let orphan = fake.subject("slow").await;
    eventually(async || fake.known().inactive.contains(&orphan)).await;
    assert_eq!(server.accounts.users().await.unwrap().len(), 1);
}
