//! Configurators that are programs of their own, so that an app needs no rebuild of Bloud.
//!
//! [`main`] makes a program of a [`Configurator`]:
//!
//! ```no_run
//! use bloud_configurator::{AppState, Configurator, Result, async_trait, edit::Json, program};
//!
//! struct Notes;
//!
//! #[async_trait]
//! impl Configurator for Notes {
//!     async fn static_config(&self, state: &AppState) -> Result<bool> {
//!         let mut settings = Json::open(state.file("settings.json")?)?;
//!         settings.set(&["url"], state.url.as_str())?;
//!         settings.save()
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     program::main(&Notes)
//! }
//! ```
//!
//! Standard output carries the protocol, so write messages to standard error. The rest of this
//! module is the other end of that protocol, for the agent and for tests.

mod caller;
mod protocol;
mod serve;

pub use self::{
    caller::{Call, Launcher, Program},
    serve::main,
};
#[cfg(doc)]
use crate::Configurator;

/// The version of the protocol. A field may be added within a version, and none changes.
pub const PROTOCOL: u32 = 1;
