//! Who is calling.

use std::collections::BTreeSet;

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, StatusCode, header, request::Parts},
};
use bloud_catalog::AppName;
use bloud_identity::accounts::{Accounts, Actor, Role, Session, SetupProof, User, person};

use super::{origin::Client, policy::Access};
use crate::{
    cookies,
    error::{Error, Result},
    input::header_text,
};

/// The caller of a route, which any handler can take as an argument.
#[derive(Clone)]
pub(crate) struct Caller {
    identity: Identity,
    client: Client,
}

#[derive(Clone)]
enum Identity {
    Stranger,
    Shell,
    Browser { session: Session, is_confirmed: bool },
    Token(User),
}

/// The apps that a caller is shown: these, or all.
pub(crate) struct View(Option<BTreeSet<String>>);

impl View {
    pub(crate) fn shows(&self, app: &AppName) -> bool {
        self.0.as_ref().is_none_or(|apps| apps.contains(app.as_str()))
    }
}

impl Caller {
    pub(crate) fn shell() -> Self {
        Self { identity: Identity::Shell, client: Client::LOCAL }
    }

    pub(super) async fn identify(
        accounts: &Accounts,
        client: Client,
        headers: &HeaderMap,
        access: Access,
    ) -> Result<Self> {
        // On a public route a bearer token is an app's or a protocol's.
        let identity = if let Some(token) = bearer(headers).filter(|_| !access.is_public()) {
            accounts.token_owner(token).await?.map(Identity::Token)
        } else if let Some(token) = cookies::get(headers, cookies::SESSION) {
            let session = accounts.session_for(token).await?;
            session.map(|session| Identity::Browser {
                is_confirmed: accounts.is_confirmed(&session),
                session,
            })
        } else {
            None
        };
        Ok(Self { identity: identity.unwrap_or(Identity::Stranger), client })
    }

    pub(super) fn require(&self, access: Access) -> Result<()> {
        if access.is_public() {
            return Ok(());
        }
        if self.is_stranger() {
            return Err(Error::new(StatusCode::UNAUTHORIZED, "sign in, or send an API token"));
        }
        if access == Access::Shell {
            return Err(Error::forbidden("this answers only on the agent's Unix socket"));
        }
        if access.needs_admin() && !self.is_admin() {
            return Err(Error::forbidden("only an admin may do this"));
        }
        if access.needs_confirmation() { self.require_confirmation() } else { Ok(()) }
    }

    pub(super) fn is_stranger(&self) -> bool {
        matches!(self.identity, Identity::Stranger)
    }

    pub(crate) fn require_confirmation(&self) -> Result<()> {
        match self.identity {
            Identity::Shell | Identity::Browser { is_confirmed: true, .. } => Ok(()),
            Identity::Token(_) => Err(Error::forbidden("an API token may not do this")),
            _ => Err(Error::forbidden("type your password again, at /auth/confirm")
                .with_code("confirmation-required")),
        }
    }

    pub(crate) fn is_admin(&self) -> bool {
        matches!(self.identity, Identity::Shell)
            || self.user().is_ok_and(|user| user.role == Role::Admin)
    }

    /// Whether the browser came over HTTPS.
    pub(crate) fn is_secure(&self) -> bool {
        self.client.is_secure
    }

    pub(crate) fn session(&self) -> Option<&Session> {
        match &self.identity {
            Identity::Browser { session, .. } => Some(session),
            _ => None,
        }
    }

    pub(crate) fn require_session(&self) -> Result<&Session> {
        self.session().ok_or_else(|| Error::forbidden("this is for a signed-in browser"))
    }

    pub(crate) fn user(&self) -> Result<&User> {
        match &self.identity {
            Identity::Browser { session: Session { user, .. }, .. } | Identity::Token(user) => {
                Ok(user)
            }
            _ => Err(Error::forbidden("this is for someone with an account")),
        }
    }

    pub(crate) fn actor(&self) -> Actor {
        let stranger = Actor::stranger(self.client.address);
        match (&self.identity, self.user()) {
            (Identity::Shell, _) => Actor::shell(),
            (_, Ok(user)) => stranger.known_as(user),
            (_, Err(_)) => stranger,
        }
    }

    pub(crate) fn setup_proof<'a>(&self, token: Option<&'a str>) -> SetupProof<'a> {
        let address = (!self.client.is_relayed).then_some(self.client.address);
        match self.identity {
            Identity::Shell => SetupProof::Shell,
            _ => SetupProof::Network { token, address },
        }
    }

    pub(crate) async fn view(&self, accounts: &Accounts) -> Result<View> {
        if self.is_admin() {
            return Ok(View(None));
        }
        let apps = accounts.apps_of(&person(self.user()?)).await?;
        Ok(View(Some(apps.into_iter().map(|app| app.name).collect())))
    }
}

impl<S: Sync> FromRequestParts<S> for Caller {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        parts.extensions.get().cloned().ok_or_else(|| Error::internal("a route has no guard"))
    }
}

fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, token) = header_text(headers, header::AUTHORIZATION)?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}
