//! The answers that every request to a guarded app needs, kept in memory between writes.
//!
//! An answer is stored while its reader holds the store's one connection, and a writer forgets all
//! of them as soon as it holds that connection. So no answer outlives a write by this process.

use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
    time::{Duration, Instant},
};

use super::Session;

/// How long a change by another program, such as `sqlite3`, can go unseen.
const LIFETIME: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub(crate) struct Remembered(Mutex<Option<(Instant, Answers)>>);

#[derive(Debug, Default)]
pub(super) struct Answers {
    /// By hash. Only sessions that exist are kept, so a stranger cannot fill this.
    pub(super) sessions: HashMap<String, Session>,
    /// By app.
    pub(super) access: HashMap<String, Option<Vec<String>>>,
}

impl Remembered {
    pub(super) fn with<T>(&self, use_them: impl FnOnce(&mut Answers) -> T) -> T {
        let mut kept = self.lock();
        kept.take_if(|(since, _)| since.elapsed() > LIFETIME);
        use_them(&mut kept.get_or_insert_with(|| (Instant::now(), Answers::default())).1)
    }

    pub(crate) fn forget(&self) {
        *self.lock() = None;
    }

    fn lock(&self) -> MutexGuard<'_, Option<(Instant, Answers)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
