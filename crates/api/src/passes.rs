//! Carries a session to a subdomain, which its cookie does not reach.
//!
//! The cookie is not simply widened to the whole domain: other names below it may be anyone's. A
//! pass names a session without being one. It opens a single app, and only while that session lives.

use hmac::{Hmac, KeyInit, Mac};
use jiff::{SignedDuration, Timestamp};
use secrecy::{ExposeSecret, SecretString};
use sha2::Sha256;

/// What a signed text is good for.
#[derive(Clone, Copy)]
pub(crate) enum Kind {
    /// Travels in a redirect, and is traded for a pass.
    Ticket,
    /// Is kept in a cookie of the subdomain.
    Pass,
}

/// Signs and checks the tickets and passes of one app.
pub(crate) struct Passes<'a> {
    pub(crate) key: &'a SecretString,
    pub(crate) app: &'a str,
    pub(crate) now: Timestamp,
}

impl Passes<'_> {
    /// Vouches for the session with this hash.
    pub(crate) fn issue(&self, kind: Kind, session: &str) -> SecretString {
        let lifetime = match kind {
            Kind::Ticket => SignedDuration::from_mins(1),
            Kind::Pass => bloud_identity::accounts::SESSION_LIFETIME,
        };
        let claim = format!("{session}.{}", (self.now + lifetime).as_second());
        let signature = self.mac(kind, &claim).map(|mac| hex::encode(mac.finalize().into_bytes()));
        format!("{claim}.{}", signature.unwrap_or_default()).into()
    }

    /// The hash of the session that `text` vouches for, if it does.
    pub(crate) fn check<'t>(&self, kind: Kind, text: &'t str) -> Option<&'t str> {
        let (claim, signature) = text.rsplit_once('.')?;
        self.mac(kind, claim)?.verify_slice(&hex::decode(signature).ok()?).ok()?;
        let (session, end) = claim.rsplit_once('.')?;
        (self.now.as_second() < end.parse().ok()?).then_some(session)
    }

    fn mac(&self, kind: Kind, claim: &str) -> Option<Hmac<Sha256>> {
        let mac = Hmac::new_from_slice(self.key.expose_secret().as_bytes()).ok()?;
        Some(mac.chain_update(format!("pass {} {} {claim}", kind as u8, self.app)))
    }
}
