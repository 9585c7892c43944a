//! The HTTP API of the Bloud agent.
//!
//! The same routes are served twice. On the Unix socket the kernel vouches for the caller, and all
//! of them answer. On TCP nobody is known, loopback included, and only health does.

mod error;
mod listen;
mod routes;

pub use crate::{
    error::{ErrorBody, ErrorDetail},
    listen::serve,
    routes::{CatalogApp, CatalogListing, Health, SystemVersions, openapi},
};
