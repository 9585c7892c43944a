//! The SDK for configuring apps that run on Bloud.
//!
//! An app that needs more than its metadata can say implements [`Configurator`]. The agent calls
//! it around every start of the app's container and hands it an [`AppState`].
//!
//! Hooks change files with the editors in [`edit`] and an app's API with [`Resource`]. Both write
//! only what differs, and say whether anything did. [`testing`] runs hooks without the agent.
//!
//! [`program::main`] turns a configurator into a program, which an app of any catalog can name.

mod atomic;
mod configurator;
pub mod edit;
mod holding;
mod http;
mod inside;
pub mod program;
mod provider;
mod receipt;
mod resource;
mod state;
pub mod testing;
mod value;

pub use anyhow::Result;
pub use async_trait::async_trait;
pub use reqwest::Method;
pub use secrecy::{ExposeSecret, SecretString};
pub use serde_json::{Value, json};

pub use crate::atomic::{rename_durably, write_atomically};
pub use crate::configurator::{Configurator, Exporter, Registry};
pub use crate::holding::Holding;
pub use crate::http::{client, probe_http, wait_for_http};
pub use crate::provider::{Account, Binding, Consumer, Container};
pub use crate::resource::Resource;
pub use crate::state::{AppState, SignIn};
