//! Who people are, how they prove it, and what they may use.
//!
//! [`Accounts`] holds the rules and knows nothing of HTTP. It does not ask whether its caller is an
//! admin: the API's guard has done that. An [`Actor`] is passed for the audit log.

mod access;
mod admission;
mod audit;
mod error;
mod fields;
mod limits;
mod mirror;
mod passwords;
mod sessions;
mod tokens;
mod totp;
mod upkeep;
mod upstream;
mod users;
mod waiting;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bloud_store::Store;
pub use bloud_store::accounts::{
    ApiToken, AuditEntry, Invitation, Layout, Role, Session, User, UserEdit,
};
use jiff::Timestamp;
use secrecy::SecretString;
use tokio::sync::watch;

pub use self::{
    access::{AppAccess, person},
    admission::{Applicant, SetupProof},
    audit::Actor,
    error::Error,
    sessions::{Login, SESSION_LIFETIME, SignIn, signed_in},
    totp::Enrolment,
};
use self::{
    error::Result, limits::Limits, mirror::Mirror, passwords::Hasher, upstream::Flow,
    waiting::Waiting,
};
use crate::secret;
use crate::{Wiring, WiringFeed};

/// The accounts of one host.
pub struct Accounts {
    store: Store,
    wiring: WiringFeed,
    clock: Box<dyn Fn() -> Timestamp + Send + Sync>,
    started_at: Timestamp,
    setup_token: SecretString,
    hasher: Hasher,
    limits: Limits,
    /// Sign-ins that wait for a second factor.
    challenges: Waiting<Login>,
    flows: Waiting<Flow>,
    mirror: Mirror,
    /// Marked when someone may have lost a session, a token or a right.
    revocations: watch::Sender<()>,
}

impl Accounts {
    /// The accounts in `store`, with the time from `clock`. Await [`run`](Self::run) beside them.
    pub fn new(
        store: Store,
        wiring: WiringFeed,
        clock: impl Fn() -> Timestamp + Send + Sync + 'static,
    ) -> Result<Self> {
        Ok(Self {
            store,
            wiring,
            started_at: clock(),
            clock: Box::new(clock),
            setup_token: secret::token()?,
            hasher: Hasher::new(),
            limits: Limits::default(),
            challenges: Waiting::default(),
            flows: Waiting::default(),
            mirror: Mirror::default(),
            revocations: watch::Sender::new(()),
        })
    }

    /// How sign-in is wired now.
    pub fn wiring(&self) -> Arc<Wiring> {
        self.wiring.borrow().clone()
    }

    /// Changes when someone may have lost a session, a token or a right.
    pub fn revocations(&self) -> watch::Receiver<()> {
        self.revocations.subscribe()
    }

    /// The time by the clock that it was given.
    pub fn now(&self) -> Timestamp {
        (self.clock)()
    }

    /// Tells whoever depends on people, groups or access that they have changed.
    fn changed(&self) {
        self.revocations.send_replace(());
        self.mirror.stale.notify_one();
    }
}

/// Every map behind these locks is whole between two statements, so poison means nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
