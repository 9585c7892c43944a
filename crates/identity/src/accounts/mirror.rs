//! Keeps an upstream provider told of people.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Mutex,
};

use anyhow::Context;
use bloud_store::accounts::{Admission, NewUser, Refusal};
use secrecy::SecretString;
use tokio::sync::Notify;

use super::{
    Accounts, Result, User, access::groups_with_role, lock, person, upstream::unavailable,
};
use crate::{Credential, Delivery, Person, Upstream, UpstreamPerson};

/// What is under way between Bloud and the provider.
#[derive(Default)]
pub(super) struct Mirror {
    /// Notified when the provider has something to be told.
    pub(super) stale: Notify,
    /// Held while it is told anything, so that it hears things in the order that they happened.
    turn: tokio::sync::Mutex<()>,
    /// Passwords that it is still to get, by the hash that they have here. They are never written
    /// to disk: after a restart it gets the hash instead.
    passwords: Mutex<HashMap<String, SecretString>>,
    /// Subjects that it may have been told of although their accounts were never made.
    newcomers: Mutex<BTreeSet<String>>,
}

fn hash_of(user: &User) -> Option<&str> {
    user.password_hash.as_ref().map(secrecy::ExposeSecret::expose_secret)
}

impl Accounts {
    /// Makes an account at the provider, if there is one, and then here.
    pub(super) async fn admit(
        &self,
        new: &NewUser,
        password: &SecretString,
        admission: Admission<'_>,
    ) -> Result<User> {
        let Some(upstream) = self.wiring().upstream.clone() else {
            return Ok(self.store.add_user(new, admission).await??);
        };
        let _turn = self.mirror.turn.lock().await;
        if self.store.user_named(&new.username).await?.is_some() {
            return Err(Refusal::UsernameTaken.into());
        }
        let person = Person {
            subject: new.subject.clone(),
            username: new.username.clone(),
            display_name: new.display_name.clone(),
            email: new.email.clone(),
            groups: groups_with_role(new.role, &new.groups),
        };
        let newcomer = self.describe(person, Some(Credential::Password(password.clone()))).await?;
        let told = async {
            // The username may be one that a deletion is to free.
            self.deactivate_gone(&*upstream).await?;
            // From here on this may fail, or be dropped with its request. Whoever has the next
            // turn cleans up.
            lock(&self.mirror.newcomers).insert(new.subject.clone());
            self.mirror.stale.notify_one();
            upstream.put(&[newcomer]).await?.pop().context("it gave no outcome")?
        };
        if told.await.map_err(|error| unavailable(&*upstream, &error))? == Delivery::NameTaken {
            return Err(Refusal::UsernameTaken.into());
        }
        let user = self.store.add_user(new, admission).await??;
        self.store.set_password_pending(&user, false).await?;
        Ok(user)
    }

    /// Has the provider, if there is one, take on the password that `user` has the hash of.
    pub(super) fn pass_on_password(&self, user: &User, password: &SecretString) {
        if let Some(hash) = hash_of(user).filter(|_| self.wiring().upstream.is_some()) {
            lock(&self.mirror.passwords).insert(hash.to_owned(), password.clone());
            self.mirror.stale.notify_one();
        }
    }

    /// Tells the provider of everyone, and of every deletion that it has not heard of.
    pub(super) async fn tell_upstream(&self) -> anyhow::Result<()> {
        let _turn = self.mirror.turn.lock().await;
        let Some(upstream) = self.wiring().upstream.clone() else {
            lock(&self.mirror.passwords).clear();
            return Ok(());
        };
        self.deactivate_gone(&*upstream).await?;

        let passwords = lock(&self.mirror.passwords).clone();
        let users = self.users().await?;
        let mut everyone = Vec::new();
        for user in &users {
            let credential = match hash_of(user).and_then(|hash| passwords.get(hash)) {
                _ if !user.password_pending => user.password_hash.clone().map(Credential::Hash),
                Some(password) => Some(Credential::Password(password.clone())),
                None => user.password_hash.clone().map(Credential::NewHash),
            };
            everyone.push(self.describe(person(user), credential).await?);
        }

        let (mut spent, mut failures) = (passwords, Vec::new());
        for (user, outcome) in users.iter().zip(upstream.put(&everyone).await?) {
            let (name, title) = (&user.username, upstream.title());
            match outcome {
                Ok(Delivery::NameTaken) => {
                    tracing::warn!(
                        "another account in {title} is called {name}; rename or delete it there"
                    );
                }
                Ok(delivery) => {
                    let is_pending = delivery == Delivery::WithoutPassword;
                    if is_pending != user.password_pending {
                        self.store.set_password_pending(user, is_pending).await?;
                    }
                }
                Err(error) => {
                    spent.remove(hash_of(user).unwrap_or_default());
                    failures.push(format!("{name}: {error:#}"));
                }
            }
        }
        lock(&self.mirror.passwords).retain(|hash, _| !spent.contains_key(hash));
        anyhow::ensure!(failures.is_empty(), failures.join("; "));
        Ok(())
    }

    /// Deactivates the deleted, and newcomers whose accounts came to nothing.
    async fn deactivate_gone(&self, upstream: &dyn Upstream) -> anyhow::Result<()> {
        for subject in self.store.subjects_to_deactivate().await? {
            upstream.deactivate(&subject).await?;
            self.store.mark_deactivated(&subject).await?;
        }
        let newcomers = lock(&self.mirror.newcomers).clone();
        for subject in newcomers {
            if self.store.user_with_subject(&subject).await?.is_none() {
                upstream.deactivate(&subject).await?;
            }
            lock(&self.mirror.newcomers).remove(&subject);
        }
        Ok(())
    }

    async fn describe(&self, person: Person, known: Option<Credential>) -> Result<UpstreamPerson> {
        let apps = self.apps_of(&person).await?.into_iter().map(|app| app.name).collect();
        Ok(UpstreamPerson::new(person, apps, known))
    }
}
