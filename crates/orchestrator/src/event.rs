//! What the agent tells those who watch it.

use bloud_catalog::AppName;
use bloud_store::Operation;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::State;

/// Something that just happened.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(tag = "type", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Event {
    /// An operation was queued, took a step, or ended.
    Operation {
        /// The whole operation as it now stands.
        operation: Box<Operation>,
    },
    /// More of an image or of a backup has been copied.
    Progress {
        /// The id of the step that copies it.
        step: i64,
        /// Bytes received.
        done: u64,
        /// Bytes expected. It grows as further layers begin.
        total: u64,
    },
    /// NixOS is being rebuilt for the running operation. Lines that come fast are left out.
    Rebuild {
        /// The last line that it printed.
        line: String,
    },
    /// An app's state changed, whoever caused it.
    App {
        /// The app.
        app: AppName,
        /// Its new state.
        state: State,
    },
}
