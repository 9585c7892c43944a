//! How many streams one account may hold open.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use axum::http::StatusCode;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{
    error::{Error, Result},
    guard::Caller,
};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Events,
    /// Each of these is a process.
    Log,
}

/// Whose seats they are, by user id. The Unix socket has none.
type Holder = (Kind, Option<i64>);

/// Each account has its own, so that nobody can take the owner's.
#[derive(Clone, Default)]
pub(crate) struct Seats(Arc<Mutex<HashMap<Holder, Arc<Semaphore>>>>);

impl Seats {
    /// The seat is free again when the result is dropped.
    pub(crate) fn take(&self, kind: Kind, caller: &Caller) -> Result<OwnedSemaphorePermit> {
        let (limit, what) = match kind {
            Kind::Events => (256, "event streams"),
            Kind::Log => (16, "logs"),
        };
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let holder = (kind, caller.user().ok().map(|user| user.id));
        let seats = all.entry(holder).or_insert_with(|| Arc::new(Semaphore::new(limit)));
        seats.clone().try_acquire_owned().map_err(|_| {
            let message = format!("you have {limit} {what} open; close one first");
            Error::new(StatusCode::TOO_MANY_REQUESTS, message)
        })
    }
}
