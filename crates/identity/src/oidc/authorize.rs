//! The authorization endpoint, where an app sends a browser to fetch a code.

use anyhow::Context;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jiff::Timestamp;
use serde::Serialize;
use url::Url;

use super::{
    Code, Error, Provider, Refusal, Result, claims::Scope, client::Client, grant::Terms,
    parameters::Parameters,
};
use crate::SignedIn;

/// Added to a request whose browser is sent to sign in, and holds when that was, in microseconds.
///
/// It lets `prompt=login` be met on the way back. Forging it gains nothing: an app that cares
/// checks `auth_time`.
const ASKED_AT: &str = "bloud_asked_at";

const MAX_NONCE: usize = 1024;

/// What to do with a browser that came to be authorized.
///
/// It has no `Debug`, since an address may hold a code.
pub enum Authorization {
    /// Send it back to the app, with a code or an error.
    Redirect(String),
    /// Have the person sign in, and then come back.
    SignIn {
        /// The query to come back with.
        query: String,
        /// Whether they have a session, and are only to type their password again.
        afresh: bool,
    },
    /// Tell the person that they may not use the app.
    Forbidden {
        /// The app's title.
        title: String,
    },
}

impl Provider {
    /// Answers the query of a browser that has `session`.
    ///
    /// A refusal is returned only while there is no address of the app's to send it to. It is then
    /// for the person to read.
    pub async fn authorize(
        &self,
        query: &str,
        session: Option<&SignedIn>,
    ) -> Result<Authorization> {
        let query = Parameters::parse(query)?;
        let client = query.get("client_id").and_then(|id| self.client(id));
        let client = client.ok_or(Code::InvalidClient.because("no such app signs in here"))?;
        let uri = query.get("redirect_uri").filter(|uri| client.receives_codes_at(uri));
        let uri =
            uri.ok_or(Code::InvalidRequest.because("redirect_uri is not one of the app's"))?;

        match self.decide(&client, uri, &query, session).await {
            Err(Error::Refused(refusal)) => {
                redirect(uri, &query, refusal).map(Authorization::Redirect)
            }
            outcome => outcome,
        }
    }

    async fn decide(
        &self,
        client: &Client,
        uri: &str,
        query: &Parameters,
        session: Option<&SignedIn>,
    ) -> Result<Authorization> {
        let request = Request::read(query)?;
        let now = Timestamp::now();
        let Some(session) = session.filter(|session| request.is_content_with(session, now)) else {
            // To ask again someone who came back with their old session would make a loop.
            if request.silent || (session.is_some() && request.asked_at.is_some()) {
                return Err(Code::LoginRequired.because("the person has to sign in").into());
            }
            let query = query.query_with(ASKED_AT, &now.as_microsecond().to_string());
            return Ok(Authorization::SignIn { query, afresh: session.is_some() });
        };
        if !self.directory.may_use(&session.person, &client.app).await? {
            if request.silent {
                return Err(Code::AccessDenied.because("the person may not use this app").into());
            }
            return Ok(Authorization::Forbidden { title: client.app.title.clone() });
        }
        let terms = Terms {
            client: client.app.name.clone(),
            session: session.session.clone(),
            scope: request.scope,
            auth_time: session.authenticated_at.as_second(),
            redirect_uri: uri.to_owned(),
            challenge: request.challenge,
            nonce: request.nonce,
        };
        let code = self.grant(&terms).await?;
        redirect(uri, query, [("code", code)]).map(Authorization::Redirect)
    }
}

/// `uri` with `answer`, and with the `state` of the request.
pub(super) fn redirect(uri: &str, request: &Parameters, answer: impl Serialize) -> Result<String> {
    let mut url = Url::parse(uri).with_context(|| format!("{uri} is not a URL"))?;
    let mut pairs = url.query_pairs_mut();
    answer
        .serialize(serde_urlencoded::Serializer::new(&mut pairs))
        .context("cannot write a query")?;
    pairs.extend_pairs(request.get("state").map(|state| ("state", state)));
    drop(pairs);
    if url.query() == Some("") {
        url.set_query(None);
    }
    Ok(url.into())
}

/// What an app asks for.
struct Request {
    scope: Scope,
    challenge: Option<String>,
    nonce: Option<String>,
    /// No page may be shown.
    silent: bool,
    /// How many seconds ago the person may last have signed in. `prompt=login` makes it zero.
    max_age: Option<u32>,
    asked_at: Option<i64>,
}

impl Request {
    fn read(query: &Parameters) -> Result<Self, Refusal> {
        check_flow(query)?;
        let scope = Scope::granting(query.words("scope"));
        if !scope.has("openid") {
            return Err(Code::InvalidScope.because("scope must include openid"));
        }
        let nonce = query.get("nonce").map(str::to_owned);
        if nonce.as_ref().is_some_and(|nonce| nonce.len() > MAX_NONCE) {
            return Err(Code::InvalidRequest.because("nonce is too long"));
        }
        let prompts: Vec<_> = query.words("prompt").collect();
        let silent = prompts.contains(&"none");
        if silent && prompts.len() > 1 {
            return Err(Code::InvalidRequest.because("prompt=none goes with no other prompt"));
        }
        let max_age = query.get("max_age").map(str::parse).transpose();
        let max_age = max_age.map_err(|_| Code::InvalidRequest.because("max_age is no number"))?;
        Ok(Self {
            scope,
            challenge: challenge(query)?,
            nonce,
            silent,
            max_age: if prompts.contains(&"login") { Some(0) } else { max_age },
            asked_at: query.get(ASKED_AT).and_then(|time| time.parse().ok()),
        })
    }

    fn is_content_with(&self, session: &SignedIn, now: Timestamp) -> bool {
        let Some(max_age) = self.max_age else { return true };
        let signed_in = session.authenticated_at;
        now.duration_since(signed_in).as_secs() < max_age.into()
            || self.asked_at.is_some_and(|asked| signed_in.as_microsecond() >= asked)
    }
}

fn check_flow(query: &Parameters) -> Result<(), Refusal> {
    let unread = "request objects are not read";
    if query.get("request").is_some() {
        Err(Code::RequestNotSupported.because(unread))
    } else if query.get("request_uri").is_some() {
        Err(Code::RequestUriNotSupported.because(unread))
    } else if query.get("response_type") != Some("code") {
        Err(Code::UnsupportedResponseType.because("response_type must be code"))
    } else if query.get("response_mode").is_some_and(|mode| mode != "query") {
        Err(Code::InvalidRequest.because("response_mode must be query"))
    } else {
        Ok(())
    }
}

/// Every client has a secret, so it may do without PKCE, as many apps do. It may not do it badly.
fn challenge(query: &Parameters) -> Result<Option<String>, Refusal> {
    let is_hash = |text| URL_SAFE_NO_PAD.decode(text).is_ok_and(|bytes| bytes.len() == 32);
    match (query.get("code_challenge"), query.get("code_challenge_method")) {
        (None, None) => Ok(None),
        (Some(challenge), Some("S256")) if is_hash(challenge) => Ok(Some(challenge.to_owned())),
        _ => Err(Code::InvalidRequest.because("PKCE needs a code_challenge made with S256")),
    }
}
