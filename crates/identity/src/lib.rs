//! Bloud's accounts, and its OpenID Connect and LDAP provider.
//!
//! [`accounts`] knows who people are. [`oidc`] and [`ldap`] tell apps, and see accounts only
//! through [`Directory`]. An [`Upstream`] is another provider that people sign in with instead.

pub mod accounts;
mod application;
mod directory;
pub mod ldap;
pub mod oidc;
mod secret;
mod upstream;

pub use crate::{
    application::{Application, Protocol, Wiring, WiringFeed},
    directory::{Directory, Person, SignedIn},
    upstream::{Credential, Delivery, Upstream, UpstreamPerson},
};
