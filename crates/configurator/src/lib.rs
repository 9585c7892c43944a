//! The SDK for configuring apps that run on Bloud.
//!
//! An app that needs more than its metadata can say implements [`Configurator`]. The agent calls
//! it around every start of the app's container and hands it an [`AppState`].

mod atomic;
mod configurator;
mod state;

pub use anyhow::Result;
pub use async_trait::async_trait;
pub use secrecy::{ExposeSecret, SecretString};

pub use crate::atomic::write_atomically;
pub use crate::configurator::{Configurator, Registry};
pub use crate::state::{Account, AppState, Binding, Consumer, Container};
