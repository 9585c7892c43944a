//! Apps as clients, and how they prove who they are.

use base64::{Engine, engine::general_purpose::STANDARD};
use percent_encoding::percent_decode_str;
use secrecy::{ExposeSecret, SecretString};

use super::{Code, Door, Provider, Refusal, parameters::Parameters};
use crate::{Application, Protocol, secret::same};

pub(super) struct Client {
    pub(super) app: Application,
    secret: SecretString,
    redirect_uris: Vec<String>,
}

impl Client {
    pub(super) fn of(app: &Application) -> Option<Self> {
        let Protocol::Oidc { secret, redirect_uris } = app.protocol.clone() else { return None };
        Some(Self { app: app.clone(), secret, redirect_uris })
    }

    pub(super) fn receives_codes_at(&self, uri: &str) -> bool {
        self.redirect_uris.iter().any(|own| own == uri)
    }

    pub(super) fn is_at(&self, uri: &str) -> bool {
        uri.strip_suffix('/').unwrap_or(uri) == self.app.url
    }
}

impl Provider {
    /// The client whose secret is in the `Authorization` header or in the form.
    pub(super) fn authenticate(
        &self,
        door: &Door,
        authorization: Option<&str>,
        form: &Parameters,
    ) -> Result<Client, Refusal> {
        let named = form.get("client_id");
        let posted = named.zip(form.get("client_secret"));
        let posted = posted.map(|(id, secret)| (id.to_owned(), secret.to_owned()));
        // Some clients use both ways at once. That is let pass as long as the two agree.
        let presented = match authorization {
            None => posted,
            Some(header) => basic(header)
                .filter(|(id, _)| named.is_none_or(|named| named == id))
                .filter(|pair| posted.is_none_or(|posted| posted == *pair)),
        };
        presented
            .filter(|(id, _)| door.admits(id))
            .and_then(|(id, secret)| {
                self.client(&id).filter(|client| same(client.secret.expose_secret(), &secret))
            })
            .ok_or(Code::InvalidClient.because("the client is unknown, or its secret is wrong"))
    }
}

/// What follows `scheme` in an `Authorization` header.
pub(super) fn credentials<'a>(header: &'a str, scheme: &str) -> Option<&'a str> {
    let (given, rest) = header.split_once(' ')?;
    given.eq_ignore_ascii_case(scheme).then_some(rest.trim())
}

/// Both halves are form-encoded before they are joined (RFC 6749 section 2.3.1).
fn basic(header: &str) -> Option<(String, String)> {
    let pair = String::from_utf8(STANDARD.decode(credentials(header, "Basic")?).ok()?).ok()?;
    let (id, secret) = pair.split_once(':')?;
    let decode = |half: &str| {
        percent_decode_str(&half.replace('+', " ")).decode_utf8().ok().map(String::from)
    };
    decode(id).zip(decode(secret))
}
