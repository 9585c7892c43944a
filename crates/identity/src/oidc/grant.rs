//! Grants, and the tokens that stand for them.
//!
//! A token is `<the grant's id>.<256 random bits>`. The id is random too, so only someone who has
//! held one of a grant's tokens knows it. A spent token can therefore be traced to its grant
//! without being remembered, and a grant is one row however often it is refreshed.

use anyhow::Context;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use bloud_store::HashedToken;
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{
    Code, Door, Provider, Result,
    claims::{Profile, Scope},
    client::{Client, credentials},
    parameters::Parameters,
};
use crate::{
    SignedIn,
    secret::{bytes, same},
};

/// What was granted.
#[derive(Serialize, Deserialize)]
pub(super) struct Terms {
    pub(super) client: String,
    pub(super) session: String,
    pub(super) scope: Scope,
    pub(super) auth_time: i64,
    pub(super) redirect_uri: String,
    pub(super) challenge: Option<String>,
    pub(super) nonce: Option<String>,
}

/// A grant that has not expired.
pub(super) struct Grant {
    pub(super) id: String,
    pub(super) terms: Terms,
    pub(super) ticket: HashedToken,
    access: Option<HashedToken>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Code,
    Access,
    Refresh,
}

impl Kind {
    pub(super) fn lifetime(self) -> SignedDuration {
        match self {
            Self::Code => SignedDuration::from_mins(1),
            Self::Access => SignedDuration::from_hours(1),
            Self::Refresh => SignedDuration::from_hours(7 * 24),
        }
    }

    /// A new token for the grant `id`, and what to keep of it.
    pub(super) fn issue(self, id: &str) -> Result<(String, HashedToken)> {
        let token = format!("{id}.{}", random::<32>()?);
        let expires_at = Timestamp::now() + self.lifetime();
        let kept = HashedToken { hash: self.hash(&token), expires_at };
        Ok((token, kept))
    }

    pub(super) fn matches(self, kept: &HashedToken, token: &str) -> bool {
        same(&kept.hash, &self.hash(token)) && Timestamp::now() < kept.expires_at
    }

    /// The kind is hashed in, so that a code cannot pass for a refresh token and so skip PKCE.
    fn hash(self, token: &str) -> String {
        let label = match self {
            Self::Code => "code:",
            Self::Access => "access:",
            Self::Refresh => "refresh:",
        };
        hex::encode(Sha256::new_with_prefix(label).chain_update(token).finalize())
    }
}

fn random<const BYTES: usize>() -> Result<String> {
    Ok(URL_SAFE_NO_PAD.encode(bytes::<BYTES>()?))
}

impl Provider {
    /// The claims about the owner of an access token, which is in the `Authorization` header or in
    /// a posted form.
    pub async fn userinfo(
        &self,
        door: &Door,
        authorization: Option<&str>,
        form: &str,
    ) -> Result<impl Serialize + use<>> {
        let refusal = Code::InvalidToken.because("the access token is unknown or has ended");
        let form = Parameters::parse(form)?;
        let bearer = authorization.and_then(|header| credentials(header, "Bearer"));
        let token = bearer.or(form.get("access_token")).ok_or(refusal)?;
        let Grant { terms, access, .. } = self.grant_of(token).await?.ok_or(refusal)?;
        if !door.admits(&terms.client)
            || !access.is_some_and(|kept| Kind::Access.matches(&kept, token))
        {
            return Err(refusal.into());
        }
        let client = self.client(&terms.client).ok_or(refusal)?;
        let owner = self.owner(&terms, &client).await?.ok_or(refusal)?;
        Ok(Profile::of(owner.person, &terms.scope))
    }

    /// Makes a grant, and returns its code.
    pub(super) async fn grant(&self, terms: &Terms) -> Result<String> {
        let id = random::<16>()?;
        let (code, kept) = Kind::Code.issue(&id)?;
        let terms = serde_json::to_value(terms).context("cannot write a grant")?;
        self.store.add_grant(&id, &terms, &kept).await?;
        Ok(code)
    }

    /// The grant that a token names. The token itself is still to be checked.
    pub(super) async fn grant_of(&self, token: &str) -> Result<Option<Grant>> {
        let Some((id, _)) = token.split_once('.') else { return Ok(None) };
        let Some(kept) = self.store.grant(id).await? else { return Ok(None) };
        let terms = serde_json::from_value(kept.terms).context("cannot read a grant")?;
        Ok(Some(Grant { id: id.to_owned(), terms, ticket: kept.ticket, access: kept.access }))
    }

    /// The session behind a grant, if it lives and its owner may still use the app.
    pub(super) async fn owner(&self, terms: &Terms, client: &Client) -> Result<Option<SignedIn>> {
        let Some(owner) = self.directory.session(&terms.session).await? else { return Ok(None) };
        Ok(self.directory.may_use(&owner.person, &client.app).await?.then_some(owner))
    }
}
