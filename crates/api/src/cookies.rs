//! Our cookies, and keeping them from apps.

use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use bloud_identity::accounts::SESSION_LIFETIME;
use secrecy::{ExposeSecret, SecretString};

use crate::guard::Caller;

pub(crate) const SESSION: &str = "bloud_session";
/// Binds a sign-in at an upstream provider to the browser that began it.
pub(crate) const FLOW: &str = "bloud_flow";
/// Stands in for the session on an app's subdomain.
pub(crate) const PASS: &str = "bloud_pass";

/// Begins a cookie's name over HTTPS. No subdomain can set such a cookie. Nor does it stand in the
/// way once HTTPS is turned off, when a browser lets no secure cookie be replaced.
const SECURE: &str = "__Host-";

const FLOW_SECONDS: i64 = 600;

/// How the names of cookies that no app may see begin: ours, and those of Authentik's outpost.
const PRIVATE: [&[u8]; 3] = [b"bloud_", b"__Host-bloud_", b"authentik_proxy"];

/// A part of a response. It replaces any other, so several go in an `AppendHeaders`.
pub(crate) type SetCookie = (HeaderName, String);

/// Each `name=value`, as bytes, since an app's cookie need not be text.
fn pairs(headers: &HeaderMap) -> impl Iterator<Item = &[u8]> {
    let lines = headers.get_all(header::COOKIE).iter();
    let pairs = lines.flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
    pairs.map(<[u8]>::trim_ascii).filter(|pair| !pair.is_empty())
}

/// The value of one of our cookies. Of two with one name the last counts, as a browser puts first
/// the one that an app has set for its own path.
pub(crate) fn get<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let last = |prefix: &str| {
        let named = pairs(headers).filter_map(|pair| pair.strip_prefix(prefix.as_bytes()));
        named.filter_map(|pair| pair.strip_prefix(name.as_bytes())?.strip_prefix(b"=")).last()
    };
    str::from_utf8(last(SECURE).or_else(|| last(""))?).ok()
}

/// The `Cookie` header that an app may be given, if anything is left of it.
pub(crate) fn for_app(headers: &HeaderMap) -> Option<HeaderValue> {
    let is_public = |pair: &&[u8]| !PRIVATE.iter().any(|prefix| pair.starts_with(prefix));
    let line = pairs(headers).filter(is_public).collect::<Vec<_>>().join(b"; ".as_slice());
    HeaderValue::from_bytes(&line).ok().filter(|line| !line.is_empty())
}

pub(crate) fn session(caller: &Caller, token: &SecretString) -> SetCookie {
    set(caller, SESSION, token.expose_secret(), SESSION_LIFETIME.as_secs())
}

pub(crate) fn pass(caller: &Caller, pass: &SecretString) -> SetCookie {
    set(caller, PASS, pass.expose_secret(), SESSION_LIFETIME.as_secs())
}

pub(crate) fn flow(caller: &Caller, ticket: &SecretString) -> SetCookie {
    set(caller, FLOW, ticket.expose_secret(), FLOW_SECONDS)
}

pub(crate) fn removal(caller: &Caller, name: &str) -> SetCookie {
    set(caller, name, "", 0)
}

fn set(caller: &Caller, name: &str, value: &str, seconds: i64) -> SetCookie {
    let (prefix, secure) = if caller.is_secure() { (SECURE, "; Secure") } else { ("", "") };
    let attributes = format!("Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}");
    (header::SET_COOKIE, format!("{prefix}{name}={value}; {attributes}"))
}
