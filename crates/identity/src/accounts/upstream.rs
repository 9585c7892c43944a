//! Signing in through an upstream provider, and keeping it told of people.

use std::{
    collections::HashMap,
    sync::{
        Mutex,
        atomic::{AtomicBool, Ordering},
    },
    time::Duration,
};

use bloud_store::accounts::{Admission, NewUser, Refusal};
use secrecy::SecretString;
use tokio::{sync::Notify, time::timeout};

use super::{
    Accounts, Actor, Error, Result, Role, User, access::groups_with_role, fields, lock, person,
    sessions::Entry, waiting::Waiting,
};
use crate::{Credential, Person, Upstream, UpstreamPerson};

/// How long a person is kept waiting for the provider.
const PATIENCE: Duration = Duration::from_secs(5);

/// What is under way between Bloud and the provider.
#[derive(Default)]
pub(super) struct Mirror {
    /// Notified when the provider has something to be told.
    pub(super) stale: Notify,
    /// Whether it has been told of everyone, so that its not knowing someone means something.
    is_told: AtomicBool,
    /// Held while it is told anything, so that it hears things in the order that they happened.
    turn: tokio::sync::Mutex<()>,
    /// Passwords that it is still to get, by subject. They are never written to disk.
    passwords: Mutex<HashMap<String, SecretString>>,
    flows: Waiting<Flow>,
}

/// A browser that is away at the provider.
struct Flow {
    kept: SecretString,
    afresh: bool,
    next: String,
}

fn unavailable(upstream: &dyn Upstream, cause: &anyhow::Error) -> Error {
    tracing::warn!("{} does not answer: {cause:#}", upstream.title());
    Error::Unavailable(upstream.title().to_owned())
}

/// Whether someone gets in whatever the provider says.
fn is_independent(user: &User) -> bool {
    user.role == Role::Admin && user.password_hash.is_some()
}

impl Accounts {
    /// Begins a sign-in at the provider, if there is one. `afresh` has it ask for the password.
    ///
    /// Returns where to send the browser, and the ticket that the browser is to bring back.
    pub async fn begin_upstream_sign_in(
        &self,
        afresh: bool,
        next: &str,
    ) -> Result<Option<(String, SecretString)>> {
        let Some(upstream) = self.wiring().upstream.clone() else { return Ok(None) };
        let begun = async { timeout(PATIENCE, upstream.begin_sign_in(afresh)).await? }.await;
        let (url, kept) = begun.map_err(|error| unavailable(&*upstream, &error))?;
        let flow = Flow { kept, afresh, next: next.to_owned() };
        Ok(Some((url, self.mirror.flows.put(flow, self.now())?)))
    }

    /// Takes a browser back from the provider. Returns its session's token, and its `next`.
    pub async fn finish_upstream_sign_in(
        &self,
        actor: &Actor,
        ticket: &str,
        query: &str,
    ) -> Result<(SecretString, String)> {
        let flow = self.mirror.flows.take(ticket, self.now());
        let Some((flow, upstream)) = flow.zip(self.wiring().upstream.clone()) else {
            let message = "this sign-in took too long or began elsewhere; sign in again";
            return Err(Error::Invalid(message.to_owned()));
        };
        let person = upstream.finish_sign_in(&flow.kept, query).await.map_err(|error| {
            tracing::warn!("a sign-in through {} failed: {error:#}", upstream.title());
            Error::Unproven("the provider did not confirm the sign-in")
        })?;
        let user = match self.store.user_with_subject(&person.subject).await? {
            Some(user) => user,
            None => self.adopt(actor, person).await?,
        };
        let actor = actor.known_as(&user);
        let token =
            self.begin_session(&actor, user, Entry::Upstream { afresh: flow.afresh }).await?;
        self.record(&actor, "signed-in", &format!("through {}", upstream.title())).await;
        Ok((token, flow.next))
    }

    /// Makes a member of someone whom only the provider knew. Its groups give them nothing here.
    async fn adopt(&self, actor: &Actor, person: Person) -> Result<User> {
        if !self.store.has_users().await? {
            return Err(Error::Forbidden("the owner has not done the setup yet".to_owned()));
        }
        let username = fields::upstream_username(&person.username)?;
        let new = NewUser {
            subject: person.subject,
            display_name: fields::name(&person.display_name).unwrap_or_else(|_| username.clone()),
            username,
            email: person.email.and_then(|email| fields::email(&email).ok()),
            created_at: self.now(),
            ..NewUser::default()
        };
        let user = match self.store.add_user(&new, Admission::Granted).await? {
            Err(Refusal::UsernameTaken) => {
                let message = format!("another account here is called {}", new.username);
                return Err(Error::Forbidden(message));
            }
            outcome => outcome?,
        };
        self.changed();
        self.record(actor, "user-added", &format!("{} from the provider", user.username)).await;
        Ok(user)
    }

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
            self.deactivate_deleted(&*upstream).await?;
            upstream.put(&[newcomer]).await
        };
        told.await.map_err(|error| unavailable(&*upstream, &error))?;

        let added = async { Ok(self.store.add_user(new, admission).await??) }.await;
        if added.is_err()
            && let Err(error) = upstream.deactivate(&new.subject).await
        {
            tracing::warn!("{} is left over in {}: {error:#}", new.username, upstream.title());
        }
        added
    }

    /// Has the provider, if there is one, take on a password.
    pub(super) fn pass_on_password(&self, user: &User, password: &SecretString) {
        if self.wiring().upstream.is_some() {
            lock(&self.mirror.passwords).insert(user.subject.clone(), password.clone());
            self.mirror.stale.notify_one();
        }
    }

    /// Refuses a local sign-in by a member whom the provider says it has deactivated.
    pub(super) async fn check_with_upstream(&self, user: &User) -> Result<()> {
        if let Some(upstream) = self.wiring().upstream.clone()
            && !is_independent(user)
            && self.mirror.is_told.load(Ordering::Relaxed)
            && let Ok(Ok(false)) = timeout(PATIENCE, upstream.is_active(&user.subject)).await
        {
            return Err(Error::Forbidden(format!("{} has deactivated you", upstream.title())));
        }
        Ok(())
    }

    /// Tells the provider of everyone, and of every deletion that it has not heard of.
    pub(super) async fn tell_upstream(&self) -> anyhow::Result<()> {
        let _turn = self.mirror.turn.lock().await;
        let passwords = std::mem::take(&mut *lock(&self.mirror.passwords));
        let Some(upstream) = self.wiring().upstream.clone() else {
            self.mirror.is_told.store(false, Ordering::Relaxed);
            return Ok(());
        };
        let outcome = self.put_everyone(&*upstream, &passwords).await;
        self.mirror.is_told.store(outcome.is_ok(), Ordering::Relaxed);
        if outcome.is_err() {
            let mut newer = lock(&self.mirror.passwords);
            for (subject, password) in passwords {
                newer.entry(subject).or_insert(password);
            }
        }
        outcome
    }

    async fn put_everyone(
        &self,
        upstream: &dyn Upstream,
        passwords: &HashMap<String, SecretString>,
    ) -> anyhow::Result<()> {
        self.deactivate_deleted(upstream).await?;
        let mut everyone = Vec::new();
        for user in self.users().await? {
            let password = passwords.get(&user.subject).cloned().map(Credential::Password);
            let credential = password.or_else(|| user.password_hash.clone().map(Credential::Hash));
            everyone.push(self.describe(person(&user), credential).await?);
        }
        upstream.put(&everyone).await
    }

    async fn deactivate_deleted(&self, upstream: &dyn Upstream) -> anyhow::Result<()> {
        for subject in self.store.subjects_to_deactivate().await? {
            upstream.deactivate(&subject).await?;
            self.store.mark_deactivated(&subject).await?;
        }
        Ok(())
    }

    async fn describe(&self, person: Person, known: Option<Credential>) -> Result<UpstreamPerson> {
        let apps = self.apps_of(&person).await?.into_iter().map(|app| app.name).collect();
        Ok(UpstreamPerson::new(person, apps, known))
    }

    /// Signs out whomever the provider has deactivated. Not being able to ask signs nobody out.
    pub(super) async fn revalidate(&self) -> anyhow::Result<()> {
        let Some(upstream) = self.wiring().upstream.clone() else { return Ok(()) };
        for user in self.users().await? {
            if upstream.is_active(&user.subject).await? {
                continue;
            }
            let ended = if is_independent(&user) {
                self.store.end_upstream_sessions(user.id).await?
            } else {
                self.store.end_sessions_and_tokens(user.id).await?
            };
            if ended > 0 {
                self.revocations.send_replace(());
                self.record(&Actor::default(), "deactivated-upstream", &user.username).await;
            }
        }
        Ok(())
    }
}
