//! The ways to get an account: setup, an admin, or an invitation.

use std::net::IpAddr;

use bloud_store::accounts::{Admission, NewUser, Refusal};
use jiff::SignedDuration;
use secrecy::{ExposeSecret, SecretString};
use subtle::ConstantTimeEq;

use super::{Accounts, Actor, Error, Invitation, Result, Role, User, fields, secret};

const SETUP_WINDOW: SignedDuration = SignedDuration::from_mins(15);
const INVITATION_LIFETIME: SignedDuration = SignedDuration::from_hours(7 * 24);

/// Someone who is to have an account.
#[derive(Debug, Clone, Default)]
pub struct Applicant {
    /// What they will sign in with.
    pub username: String,
    /// Their password.
    pub password: SecretString,
    /// What they are called, if not by their username.
    pub display_name: Option<String>,
    /// Their email address.
    pub email: Option<String>,
}

/// What a request has to show that it comes from the host's owner.
#[derive(Clone, Copy)]
pub enum SetupProof<'a> {
    /// It came through the Unix socket.
    Shell,
    /// It came over the network.
    Network {
        /// The token of the setup link.
        token: Option<&'a str>,
        /// Its address, unless something that is not trusted has relayed it.
        address: Option<IpAddr>,
    },
}

/// Whether an address is the host's own or on a home network.
pub(super) fn is_private(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(v4) => v4.is_loopback() || v4.is_private() || v4.is_link_local(),
        IpAddr::V6(v6) => v6.is_loopback() || v6.is_unique_local() || v6.is_unicast_link_local(),
    }
}

impl Accounts {
    /// The token of the setup link, while there is no account. Each start has a new one.
    pub async fn setup_token(&self) -> Result<Option<&SecretString>> {
        Ok((!self.store.has_users().await?).then_some(&self.setup_token))
    }

    /// Fails unless setup is still to do, and `proof` is enough to do it.
    pub async fn check_setup(&self, proof: SetupProof<'_>) -> Result<()> {
        let expected = self.setup_token().await?.ok_or(Refusal::NotFirst)?.expose_secret();
        let SetupProof::Network { token, address } = proof else { return Ok(()) };
        let has_link =
            token.is_some_and(|token| token.as_bytes().ct_eq(expected.as_bytes()).into());
        let is_early = self.now().duration_since(self.started_at) < SETUP_WINDOW;
        if has_link || (is_early && address.is_some_and(is_private)) {
            return Ok(());
        }
        Err(Error::Forbidden(
            "setup needs the link that `bloud setup-link` prints on the server".to_owned(),
        ))
    }

    /// Makes the first account, an admin's.
    pub async fn set_up(
        &self,
        actor: &Actor,
        proof: SetupProof<'_>,
        applicant: &Applicant,
    ) -> Result<User> {
        self.check_setup(proof).await?;
        let new = self.draft(applicant, Role::Admin, &[]).await?;
        // Not `admit`: the owner gets in even while an upstream provider is down.
        let user = self.store.add_user(&new, Admission::First).await??;
        self.pass_on_password(&user, &applicant.password);
        self.record(actor, "setup", &user.username).await;
        Ok(user)
    }

    /// Makes an account. The first has to be an admin's.
    pub async fn add_user(
        &self,
        actor: &Actor,
        applicant: &Applicant,
        role: Role,
        groups: &[String],
    ) -> Result<User> {
        let role = if self.store.has_users().await? { role } else { Role::Admin };
        let new = self.draft(applicant, role, groups).await?;
        let user = self.admit(&new, &applicant.password, Admission::Granted).await?;
        self.record(actor, "user-added", &format!("{} as {}", user.username, role.as_str())).await;
        Ok(user)
    }

    /// Makes an invitation, and returns it with the token for its link.
    pub async fn invite(
        &self,
        actor: &Actor,
        role: Role,
        groups: &[String],
    ) -> Result<(Invitation, SecretString)> {
        if !self.store.has_users().await? {
            return Err(Error::Conflict("do the setup before inviting anyone".to_owned()));
        }
        let (groups, expires_at) = (fields::memberships(groups)?, self.now() + INVITATION_LIFETIME);
        let invitation = Invitation { id: secret::id()?, role, groups, expires_at };
        let token = secret::token()?;
        let hash = secret::hash(token.expose_secret());
        self.store.add_invitation(&invitation, &hash, actor.id).await?;
        self.record(actor, "invited", &format!("{} as {}", invitation.id, role.as_str())).await;
        Ok((invitation, token))
    }

    /// The open invitations.
    pub async fn invitations(&self) -> Result<Vec<Invitation>> {
        Ok(self.store.invitations(self.now()).await?)
    }

    /// The open invitation with this token.
    pub async fn invitation(&self, token: &str) -> Result<Invitation> {
        let invitation = self.store.invitation(&secret::hash(token), self.now()).await?;
        Ok(invitation.ok_or(Refusal::NotInvited)?)
    }

    /// Withdraws an invitation.
    pub async fn withdraw_invitation(&self, actor: &Actor, id: &str) -> Result<()> {
        if !self.store.delete_invitation(id).await? {
            return Err(Refusal::NotInvited.into());
        }
        self.record(actor, "invitation-withdrawn", id).await;
        Ok(())
    }

    /// Makes the account that an invitation is for, and uses the invitation up.
    pub async fn accept_invitation(
        &self,
        actor: &Actor,
        token: &str,
        applicant: &Applicant,
    ) -> Result<User> {
        let invitation = self.invitation(token).await?;
        let new = self.draft(applicant, invitation.role, &invitation.groups).await?;
        let hash = secret::hash(token);
        let user = self.admit(&new, &applicant.password, Admission::Invited(&hash)).await?;
        self.record(&actor.known_as(&user), "invitation-accepted", &invitation.id).await;
        Ok(user)
    }

    async fn draft(&self, applicant: &Applicant, role: Role, groups: &[String]) -> Result<NewUser> {
        let Applicant { username, password, display_name, email } = applicant;
        let given = |text: &Option<String>| text.clone().filter(|text| !text.trim().is_empty());
        fields::password(password)?;
        Ok(NewUser {
            subject: secret::id()?,
            username: fields::username(username)?,
            display_name: fields::name(given(display_name).as_ref().unwrap_or(username))?,
            email: given(email).as_deref().map(fields::email).transpose()?,
            role,
            groups: fields::memberships(groups)?,
            password_hash: Some(self.hasher.hash(password).await?),
            created_at: self.now(),
        })
    }
}
