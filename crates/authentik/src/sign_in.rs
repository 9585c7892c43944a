//! Bloud as an OpenID Connect client of Authentik.
//!
//! Authentik derives every address, the issuer too, from the request that it answers. Discovery
//! and the token request both go to the local address, so they agree on the issuer; only the
//! address that the browser visits is moved to the public one.

use std::{collections::HashMap, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use bloud_identity::Person;
use jiff::Timestamp;
use openidconnect::{
    AdditionalClaims, AuthUrl, AuthorizationCode, ClientId, ClientSecret, CsrfToken,
    EndpointMaybeSet, EndpointNotSet, EndpointSet, HttpRequest, HttpResponse, IdToken,
    IdTokenClaims, IssuerUrl, Nonce, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope,
    TokenResponse,
    core::{
        CoreAuthPrompt, CoreAuthenticationFlow, CoreClient, CoreGenderClaim,
        CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm, CoreProviderMetadata,
    },
};
use reqwest::Client;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use tokio::time::timeout;

use crate::{CLIENT_ID, Settings};

/// The slug of Bloud's own application. No app's name has an underscore.
const APPLICATION: &str = "bloud_dashboard";

/// How long someone waits to learn that Authentik is down.
const PATIENCE: Duration = Duration::from_secs(5);

/// How old a password check may be and still count as fresh. Authentik compares it with the time
/// at which the browser comes back from the form, so with much less it would ask for ever.
const FRESH: Duration = Duration::from_mins(1);

type Discovered = CoreClient<
    EndpointSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointNotSet,
    EndpointMaybeSet,
    EndpointMaybeSet,
>;

type Token =
    IdToken<Groups, CoreGenderClaim, CoreJweContentEncryptionAlgorithm, CoreJwsSigningAlgorithm>;

#[derive(Debug, Serialize, Deserialize)]
struct Groups {
    #[serde(default)]
    groups: Vec<String>,
}

impl AdditionalClaims for Groups {}

/// What is kept while the browser is away.
#[derive(Serialize, Deserialize)]
struct Pending {
    state: CsrfToken,
    nonce: Nonce,
    verifier: PkceCodeVerifier,
    /// The earliest password check that will do, if not any will.
    not_before: Option<Timestamp>,
}

pub(crate) async fn begin(
    http: &Client,
    settings: &Settings,
    afresh: bool,
) -> Result<(String, SecretString)> {
    let client = timeout(PATIENCE, discover(http, settings)).await;
    let client = client.context("Authentik does not answer")??;
    let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
    let flow = CoreAuthenticationFlow::AuthorizationCode;
    let mut request = client
        .authorize_url(flow, CsrfToken::new_random, Nonce::new_random)
        .add_scopes(["profile", "email"].map(|scope| Scope::new(scope.to_owned())))
        .set_pkce_challenge(challenge);
    if afresh {
        request = request.add_prompt(CoreAuthPrompt::Login).set_max_age(FRESH);
    }
    let (url, state, nonce) = request.url();
    // One second more, as `auth_time` is rounded down.
    let not_before = afresh.then(|| Timestamp::now() - FRESH - Duration::from_secs(1));
    let kept = serde_json::to_string(&Pending { state, nonce, verifier, not_before })?;
    Ok((url.into(), kept.into()))
}

pub(crate) async fn finish(
    http: &Client,
    settings: &Settings,
    kept: &SecretString,
    query: &str,
) -> Result<Person> {
    // The parser's own error could quote the secrets.
    let pending = serde_json::from_str::<Pending>(kept.expose_secret()).ok();
    let pending = pending.context("this sign-in did not begin with Authentik")?;
    let code = code_in(query, &pending.state)?;

    let client = discover(http, settings).await?;
    let exchange = client.exchange_code(code)?.set_pkce_verifier(pending.verifier);
    let tokens = exchange.request_async(&|request| send(http.clone(), request)).await;
    let tokens = tokens.context("Authentik did not take the code")?;
    let token: Token =
        tokens.id_token().context("Authentik sent no ID token")?.to_string().parse()?;

    // Without a signing key Authentik falls back on HS256, and says so in discovery.
    let rs256 = [CoreJwsSigningAlgorithm::RsaSsaPkcs1V15Sha256];
    let verifier = client.id_token_verifier().set_allowed_algs(rs256);
    let claims = token.claims(&verifier, &pending.nonce).context("the ID token is not valid")?;
    if let Some(limit) = pending.not_before {
        let is_fresh = claims.auth_time().is_some_and(|at| at.timestamp() >= limit.as_second());
        ensure!(is_fresh, "Authentik did not ask for the password again");
    }
    person(claims)
}

fn code_in(query: &str, state: &CsrfToken) -> Result<AuthorizationCode> {
    let mut fields: HashMap<_, _> =
        url::form_urlencoded::parse(query.as_bytes()).into_owned().collect();
    let returned = fields.remove("state").map(CsrfToken::new);
    ensure!(returned.as_ref() == Some(state), "the answer belongs to another sign-in");
    if let Some(error) = fields.get("error") {
        bail!("Authentik refused the sign-in: {}", error.escape_debug());
    }
    fields.remove("code").map(AuthorizationCode::new).context("Authentik sent no code")
}

fn person(claims: &IdTokenClaims<Groups, CoreGenderClaim>) -> Result<Person> {
    let username = claims.preferred_username().context("the ID token has no username")?;
    let mut person = Person::new(claims.subject().as_str(), username.to_lowercase());
    if let Some(name) = claims.name().and_then(|name| name.get(None))
        && !name.is_empty()
    {
        person.display_name = name.to_string();
    }
    person.email = claims.email().map(|email| email.to_string()).filter(|email| !email.is_empty());
    person.groups.clone_from(&claims.additional_claims().groups);
    Ok(person)
}

/// Nothing is remembered: this is also how a sign-in learns that Authentik is up, and of a new key.
async fn discover(http: &Client, settings: &Settings) -> Result<Discovered> {
    let issuer = IssuerUrl::new(format!("{}/application/o/{APPLICATION}/", settings.local_url))?;
    let send = |request| send(http.clone(), request);
    let metadata = CoreProviderMetadata::discover_async(issuer, &send).await;
    let metadata = metadata.context("Authentik is not ready for sign-ins")?;

    let authorize = AuthUrl::new(format!("{}/application/o/authorize/", settings.public_url))?;
    let client = CoreClient::from_provider_metadata(
        metadata.set_authorization_endpoint(authorize),
        ClientId::new(CLIENT_ID.to_owned()),
        Some(ClientSecret::new(settings.client_secret.expose_secret().to_owned())),
    );
    Ok(client.set_redirect_uri(RedirectUrl::new(format!("{}/auth/callback", settings.host_url))?))
}

async fn send(http: Client, request: HttpRequest) -> reqwest::Result<HttpResponse> {
    let response = http.execute(request.try_into()?).await?;
    Ok(crate::read(response).await?.map(Vec::from))
}
