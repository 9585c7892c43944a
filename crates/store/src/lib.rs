//! The Bloud agent's state, in SQLite or PostgreSQL.
//!
//! A request waits in the queue as an [`Operation`]. A [`Run`] carries one or more operations to
//! a target, [`Step`] by step, and on success may append a [`Generation`]. The store knows
//! nothing of systemd, HTTP or the catalog: requests and targets are opaque JSON to it.
//!
//! # Invariants
//!
//! - Each method takes effect wholly or not at all, and is durable once it returns.
//! - At most one run is unfinished, and exactly its operations are [`Status::Running`].
//! - A finished operation, a finished run and a generation never change until they are pruned.
//! - Every statement about the state runs unchanged on both databases.
//! - A database is never replaced by an empty one, nor migrated without a copy.
//! - No write succeeds on a SQLite file that its path no longer leads to.

pub mod accounts;
mod apps;
mod column;
mod copies;
mod documents;
mod error;
mod export;
mod files;
mod generations;
mod grants;
mod inspection;
mod open;
mod operations;
mod room;
mod runs;
mod schema;
mod writing;

use std::sync::Arc;

use sqlx::AnyPool;
use tokio::sync::Mutex;

use crate::accounts::Remembered;
pub use crate::apps::Integration;
use crate::copies::Copies;
pub use crate::copies::Recovery;
pub use crate::error::Error;
pub use crate::export::Export;
pub use crate::generations::{Generation, NewGeneration};
pub use crate::grants::{Grant, HashedToken};
use crate::open::Backend;
pub use crate::operations::{Failure, Operation, Progress, Status, Step};
pub use crate::runs::Run;
use crate::schema::History;
pub use crate::schema::{MIGRATIONS, Migration, WayBack};
use crate::writing::Writer;

type Result<T, E = Error> = std::result::Result<T, E>;

/// A handle to the database. Clones share one connection, and take turns on it.
#[derive(Debug, Clone)]
pub struct Store {
    pool: AnyPool,
    backend: Backend,
    history: History,
    /// Only SQLite has them.
    copies: Option<Arc<Copies>>,
    remembered: Arc<Remembered>,
    writer: Arc<Mutex<Writer>>,
}
