//! Ada, Bob and Eve, each with a session named after them. Eve may use no app.

use std::sync::{Arc, Mutex};

use anyhow::Result;
use async_trait::async_trait;
use bloud_identity::{Application, Directory, Person, SignedIn, Wiring};
use jiff::{SignedDuration, Timestamp};
use secrecy::{ExposeSecret, SecretString};

pub(crate) struct People(Mutex<Vec<SignedIn>>);

impl People {
    pub(crate) fn new() -> Arc<Self> {
        let an_hour_ago = Timestamp::now() - SignedDuration::from_hours(1);
        let session = |name: &str, display_name: &str, groups: &[&str]| {
            let mut person = Person::new(format!("id-of-{name}"), name);
            display_name.clone_into(&mut person.display_name);
            person.email = (name == "ada").then(|| "ada@example.org".to_owned());
            person.groups = groups.iter().map(ToString::to_string).collect();
            SignedIn::new(person, name, an_hour_ago)
        };
        Arc::new(Self(Mutex::new(vec![
            session("ada", "Ada Lovelace", &["admins", "family"]),
            session("bob", "Bob", &["family"]),
            session("eve", "Eve", &["guests"]),
        ])))
    }

    pub(crate) fn get(&self, name: &str) -> Option<SignedIn> {
        self.0.lock().unwrap().iter().find(|session| session.session == name).cloned()
    }

    pub(crate) fn change(&self, name: &str, change: impl FnOnce(&mut SignedIn)) {
        change(self.0.lock().unwrap().iter_mut().find(|session| session.session == name).unwrap());
    }

    pub(crate) fn delete(&self, name: &str) {
        self.0.lock().unwrap().retain(|session| session.session != name);
    }
}

fn has_access(person: &Person) -> bool {
    person.groups.iter().any(|group| group == "family")
}

#[async_trait]
impl Directory for People {
    async fn session(&self, id: &str) -> Result<Option<SignedIn>> {
        Ok(self.get(id))
    }

    async fn end_session(&self, id: &str) -> Result<()> {
        self.delete(id);
        Ok(())
    }

    async fn may_use(&self, person: &Person, _: &Application) -> Result<bool> {
        Ok(has_access(person))
    }

    async fn people(&self, _: &Application) -> Result<Vec<Person>> {
        let sessions = self.0.lock().unwrap();
        Ok(sessions.iter().map(|session| session.person.clone()).filter(has_access).collect())
    }

    /// Takes an empty password too, so that it is the server that has to refuse one.
    async fn check_password(
        &self,
        _: &Application,
        username: &str,
        password: &SecretString,
    ) -> Result<Option<Person>> {
        let right = ["", &format!("{username}-password")].contains(&password.expose_secret());
        Ok(self.get(username).map(|session| session.person).filter(|who| right && has_access(who)))
    }
}

pub(crate) fn wiring(apps: impl IntoIterator<Item = Application>) -> Arc<Wiring> {
    let mut wiring = Wiring::default();
    wiring.applications = apps.into_iter().map(|app| (app.name.clone(), app)).collect();
    Arc::new(wiring)
}
