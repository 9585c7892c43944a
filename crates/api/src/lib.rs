//! The HTTP API of the Bloud agent.
//!
//! The same routes are served twice. On the Unix socket the kernel vouches for the caller, who may
//! do anything. On TCP, loopback included, the guard asks for a session or a token.

mod channels;
mod cookies;
mod error;
mod guard;
mod html;
mod input;
mod listen;
mod passes;
mod routes;
mod seats;
mod strays;
#[cfg(test)]
mod tests;
mod waiting;
mod wiring;

pub use crate::{
    error::{ErrorBody, ErrorDetail},
    listen::serve,
    routes::{
        AddressStatus, Alerts, CatalogApp, CatalogListing, Dashboard, Health, KeyText, Link,
        SystemVersions, UserListing, UserView, openapi,
    },
    waiting::serve_hindrance,
};
