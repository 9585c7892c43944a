//! Signing in and out, and typing the password again.

use std::net::Ipv4Addr;

use jiff::SignedDuration;
use secrecy::{ExposeSecret, SecretString};

use super::{
    Accounts, Actor, Error, Result, Session, User, fields,
    limits::{Bucket, network},
    person, secret,
};
use crate::SignedIn;

/// How long a session lasts, however much it is used.
pub const SESSION_LIFETIME: SignedDuration = SignedDuration::from_hours(7 * 24);
const CONFIRMATION_LIFETIME: SignedDuration = SignedDuration::from_mins(5);
const KNOWN_ADDRESSES: usize = 8;

const WRONG_PASSWORD: Error = Error::Unproven("the username or password is wrong");

/// What is typed to sign in.
#[derive(Debug, Clone)]
pub struct Login {
    /// The username, in any case.
    pub username: String,
    /// The password.
    pub password: SecretString,
}

/// How a sign-in with the right password went.
#[derive(Debug)]
pub enum SignIn {
    /// A session began.
    Done {
        /// What the browser is to present.
        token: SecretString,
        /// Whose it is.
        user: Box<User>,
    },
    /// The second factor is missing or wrong.
    NeedsCode {
        /// What [`Accounts::resume_sign_in`] takes in place of the password.
        ticket: SecretString,
    },
}

/// How a session comes to begin.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Password,
    /// Through an upstream provider, which asked for the password if `afresh`.
    Upstream {
        afresh: bool,
    },
}

/// A session as the protocols see it.
pub fn signed_in(session: &Session) -> SignedIn {
    let authenticated_at = session.confirmed_at.unwrap_or(session.started_at);
    SignedIn::new(person(&session.user), &session.hash, authenticated_at)
}

impl Accounts {
    /// Signs in with a local password, and with a code if the account has a second factor.
    pub async fn sign_in(&self, actor: &Actor, login: Login, code: Option<&str>) -> Result<SignIn> {
        let username = fields::folded(&login.username);
        let user = self.store.user_named(&username).await?;
        let buckets = buckets(actor, &username, user.as_ref());
        let user = self.try_password(actor, &buckets, user, &login.password, "").await?;
        let user = user.ok_or(WRONG_PASSWORD)?;

        if user.totp_secret.is_some() {
            let is_right = match code {
                Some(code) => self.spend_code(actor, &user, code).await?,
                None => false,
            };
            if !is_right {
                if code.is_none() {
                    self.limits.refund(&buckets);
                }
                return Ok(SignIn::NeedsCode {
                    ticket: self.challenges.put(actor, login, self.now())?,
                });
            }
        }
        self.limits.refund(&buckets);
        self.check_with_upstream(&user).await?;

        let token = self.begin_session(actor, user.clone(), Entry::Password).await?;
        if user.password_pending {
            self.pass_on_password(&user, &login.password);
        }
        self.record(&actor.known_as(&user), "signed-in", "").await;
        Ok(SignIn::Done { token, user: user.into() })
    }

    /// Goes on with a sign-in that needed a code.
    pub async fn resume_sign_in(&self, actor: &Actor, ticket: &str, code: &str) -> Result<SignIn> {
        let login = self.challenges.take(ticket, self.now());
        let login = login.ok_or(Error::Unproven("that took too long; sign in again"))?;
        self.sign_in(actor, login, Some(code)).await
    }

    /// The session that a browser's token stands for, unless it has ended.
    pub async fn session_for(&self, token: &str) -> Result<Option<Session>> {
        self.session_with_hash(&secret::hash(token)).await
    }

    /// The session that is stored under `hash`, unless it has ended. A hash alone proves nothing.
    pub async fn session_with_hash(&self, hash: &str) -> Result<Option<Session>> {
        Ok(self.store.session(hash, self.now()).await?)
    }

    /// Ends a session.
    pub async fn sign_out(&self, actor: &Actor, session: &Session) -> Result<()> {
        self.store.end_session(&session.hash).await?;
        self.revocations.send_replace(());
        self.record(actor, "signed-out", "").await;
        Ok(())
    }

    /// Whether the password was typed for a session in the last five minutes.
    pub fn is_confirmed(&self, session: &Session) -> bool {
        !self.confirmed_for(session).is_zero()
    }

    /// How much longer a session stays confirmed.
    pub fn confirmed_for(&self, session: &Session) -> SignedDuration {
        let left = |at| CONFIRMATION_LIFETIME - self.now().duration_since(at);
        session.confirmed_at.map(left).filter(SignedDuration::is_positive).unwrap_or_default()
    }

    /// Takes the password again, which confirms the session.
    pub async fn confirm(
        &self,
        actor: &Actor,
        session: &Session,
        password: &SecretString,
    ) -> Result<()> {
        let user = &session.user;
        let buckets = buckets(actor, &user.username, Some(user));
        let user = self.try_password(actor, &buckets, Some(user.clone()), password, " to confirm");
        user.await?.ok_or_else(|| Error::Forbidden("the password is wrong".to_owned()))?;
        self.limits.refund(&buckets);
        Ok(self.store.confirm_session(&session.hash, self.now()).await?)
    }

    /// Charges a try to `buckets`, and gives the user back if the password is theirs.
    pub(super) async fn try_password(
        &self,
        actor: &Actor,
        buckets: &[Bucket],
        user: Option<User>,
        password: &SecretString,
        occasion: &str,
    ) -> Result<Option<User>> {
        self.limits.charge(buckets, self.now())?;
        let stored = user.as_ref().and_then(|user| user.password_hash.clone());
        // A password that was never looked at was no try.
        let verdict = self.hasher.verify(password, stored).await;
        if verdict.inspect_err(|_| self.limits.refund(buckets))? {
            return Ok(user);
        }
        // A name that is nobody's is left out, as it may be a password in the wrong field.
        let name = user.as_ref().map_or("(nobody)", |user| &user.username);
        self.record(actor, "password-refused", &format!("{name}{occasion}")).await;
        Ok(None)
    }

    /// Returns the token of a new session.
    pub(super) async fn begin_session(
        &self,
        actor: &Actor,
        mut user: User,
        entry: Entry,
    ) -> Result<SecretString> {
        if let Some(address) = actor.address.map(|address| network(address).to_string()) {
            user.addresses.retain(|known| *known != address);
            user.addresses.insert(0, address);
            user.addresses.truncate(KNOWN_ADDRESSES);
        }
        let (token, now) = (secret::token()?, self.now());
        let session = Session {
            hash: secret::hash(token.expose_secret()),
            user,
            via_upstream: matches!(entry, Entry::Upstream { .. }),
            started_at: now,
            confirmed_at: (!matches!(entry, Entry::Upstream { afresh: false })).then_some(now),
            expires_at: now + SESSION_LIFETIME,
        };
        if self.store.add_session(&session).await? { Ok(token) } else { Err(WRONG_PASSWORD) }
    }
}

fn buckets(actor: &Actor, username: &str, user: Option<&User>) -> Vec<Bucket> {
    let address = actor.address.unwrap_or(Ipv4Addr::LOCALHOST.into());
    Bucket::for_address(username, address, user.map_or(&[], |user| &user.addresses))
}
