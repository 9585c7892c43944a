//! The token endpoint: a code or a refresh token is exchanged, once, for new tokens.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jiff::Timestamp;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::{
    Code, Door, Error, Provider, Refusal, Result,
    claims::{IdToken, Profile, Scope},
    client::Client,
    grant::{Grant, Kind, Terms},
    parameters::Parameters,
};
use crate::secret::same;

#[derive(Serialize)]
struct Tokens {
    token_type: &'static str,
    access_token: String,
    expires_in: i64,
    refresh_token: String,
    id_token: String,
    scope: Scope,
}

const SPENT: Refusal = Refusal {
    code: Code::InvalidGrant,
    description: "this was used before, so every token that came of it is revoked",
};

impl Provider {
    /// Answers a form that was posted to the token endpoint with this `Authorization` header.
    ///
    /// A grant that is refused to its own client is revoked: either the session is over, or a
    /// token has been in two hands and there is no telling which is the thief's.
    pub async fn exchange(
        &self,
        door: &Door,
        authorization: Option<&str>,
        form: &str,
    ) -> Result<impl Serialize + use<>> {
        let form = Parameters::parse(form)?;
        let client = self.authenticate(door, authorization, &form)?;
        let (kind, ticket) = ticket(&form)?;
        let grant =
            self.grant_of(ticket).await?.filter(|grant| grant.terms.client == client.app.name);
        let grant = grant.ok_or(Code::InvalidGrant.because("the grant is unknown or has ended"))?;

        let outcome = match check(&grant, kind, ticket, &form) {
            Ok(()) => self.renew(door, &client, &grant, kind).await,
            Err(refusal) => Err(refusal.into()),
        };
        if let Err(Error::Refused(refusal)) = &outcome {
            tracing::info!("revoked a grant of {}: {refusal}", client.app.name);
            self.store.revoke_grant(&grant.id).await?;
        }
        outcome
    }

    async fn renew(
        &self,
        door: &Door,
        client: &Client,
        grant: &Grant,
        spent: Kind,
    ) -> Result<Tokens> {
        let Grant { id, terms, .. } = grant;
        let owner = self.owner(terms, client).await?.ok_or(
            Code::InvalidGrant.because("the session has ended, or its owner has lost access"),
        )?;
        let now = Timestamp::now().as_second();
        let expires_in = Kind::Access.lifetime().as_secs();
        let claims = IdToken {
            iss: door.issuer.clone(),
            aud: terms.client.clone(),
            iat: now,
            exp: now + expires_in,
            auth_time: terms.auth_time,
            sid: owner.session,
            nonce: terms.nonce.clone().filter(|_| spent == Kind::Code),
            profile: Profile::of(owner.person, &terms.scope),
        };
        // Signed first, so that a failure of ours does not cost the client its ticket.
        let id_token = self.key.get().await?.sign(claims).await?;
        let (access_token, access) = Kind::Access.issue(id)?;
        let (refresh_token, ticket) = Kind::Refresh.issue(id)?;
        if !self.store.renew_grant(id, &grant.ticket.hash, &ticket, &access).await? {
            return Err(SPENT.into());
        }
        let scope = terms.scope.clone();
        Ok(Tokens {
            token_type: "Bearer",
            access_token,
            expires_in,
            refresh_token,
            id_token,
            scope,
        })
    }
}

fn ticket(form: &Parameters) -> Result<(Kind, &str), Refusal> {
    let (kind, name) = match form.get("grant_type") {
        Some("authorization_code") => (Kind::Code, "code"),
        Some("refresh_token") => (Kind::Refresh, "refresh_token"),
        Some(_) => {
            return Err(Code::UnsupportedGrantType
                .because("grant_type must be authorization_code or refresh_token"));
        }
        None => return Err(Code::InvalidRequest.because("grant_type is missing")),
    };
    let missing = Code::InvalidRequest.because("the code or refresh token is missing");
    Ok((kind, form.get(name).ok_or(missing)?))
}

fn check(grant: &Grant, kind: Kind, ticket: &str, form: &Parameters) -> Result<(), Refusal> {
    if !kind.matches(&grant.ticket, ticket) {
        return Err(SPENT);
    }
    if kind == Kind::Code { check_code(&grant.terms, form) } else { Ok(()) }
}

fn check_code(terms: &Terms, form: &Parameters) -> Result<(), Refusal> {
    if form.get("redirect_uri") != Some(&terms.redirect_uri) {
        return Err(Code::InvalidGrant.because("redirect_uri is not where the code was sent"));
    }
    let proven = match (&terms.challenge, form.get("code_verifier")) {
        (Some(challenge), Some(verifier)) => {
            (43..=128).contains(&verifier.len())
                && same(challenge, &URL_SAFE_NO_PAD.encode(Sha256::digest(verifier)))
        }
        (None, None) => true,
        // A verifier without a challenge means that the challenge was taken off on the way.
        (Some(_), None) | (None, Some(_)) => false,
    };
    proven
        .then_some(())
        .ok_or(Code::InvalidGrant.because("code_verifier does not fit the challenge"))
}
