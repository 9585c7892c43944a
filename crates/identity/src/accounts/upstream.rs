//! Signing in through an upstream provider, and asking it who still may.

use std::time::Duration;

use bloud_store::accounts::{Admission, NewUser, Refusal};
use secrecy::SecretString;
use tokio::time::timeout;

use super::{Accounts, Actor, Error, Result, Role, User, fields, sessions::Entry};
use crate::{Person, Upstream};

/// How long a person is kept waiting for the provider.
const PATIENCE: Duration = Duration::from_secs(5);

/// A browser that is away at the provider.
pub(super) struct Flow {
    kept: SecretString,
    afresh: bool,
    next: String,
}

pub(super) fn unavailable(upstream: &dyn Upstream, cause: &anyhow::Error) -> Error {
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
        actor: &Actor,
        afresh: bool,
        next: &str,
    ) -> Result<Option<(String, SecretString)>> {
        let Some(upstream) = self.wiring().upstream.clone() else { return Ok(None) };
        let begun = async { timeout(PATIENCE, upstream.begin_sign_in(afresh)).await? }.await;
        let (url, kept) = begun.map_err(|error| unavailable(&*upstream, &error))?;
        let flow = Flow { kept, afresh, next: next.to_owned() };
        Ok(Some((url, self.flows.put(actor, flow, self.now())?)))
    }

    /// Takes a browser back from the provider. Returns its session's token, and its `next`.
    pub async fn finish_upstream_sign_in(
        &self,
        actor: &Actor,
        ticket: &str,
        query: &str,
    ) -> Result<(SecretString, String)> {
        let flow = self.flows.take(ticket, self.now());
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

    /// Where a browser ends its session with the provider, if there is one and it answers.
    pub async fn upstream_sign_out_url(&self) -> Option<String> {
        let upstream = self.wiring().upstream.clone()?;
        timeout(PATIENCE, upstream.begin_sign_in(false)).await.ok()?.ok()?;
        Some(upstream.sign_out_url())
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

    /// Refuses a local sign-in by a member whom the provider says it has deactivated.
    pub(super) async fn check_with_upstream(&self, user: &User) -> Result<()> {
        if let Some(upstream) = self.wiring().upstream.clone()
            && !is_independent(user)
            && let Ok(Ok(Some(false))) = timeout(PATIENCE, upstream.is_active(&user.subject)).await
        {
            return Err(Error::Forbidden(format!("{} has deactivated you", upstream.title())));
        }
        Ok(())
    }

    /// Signs out whomever the provider has deactivated. Not being able to ask signs nobody out.
    pub(super) async fn revalidate(&self) -> anyhow::Result<()> {
        let Some(upstream) = self.wiring().upstream.clone() else { return Ok(()) };
        for user in self.users().await? {
            if upstream.is_active(&user.subject).await? != Some(false) {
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
