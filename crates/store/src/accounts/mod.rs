//! People, what they sign in with, and what they may use.
//!
//! The rules that must hold under a race are kept here, each in one transaction: one first user,
//! one use of an invitation or a code, and never no admin. Times come from the caller.

mod access;
mod audit;
mod credentials;
mod invitations;
mod layouts;
mod remembered;
mod sessions;
mod users;

use secrecy::SecretString;
use sqlx::error::BoxDynError;

pub use self::audit::AuditEntry;
pub use self::credentials::ApiToken;
pub use self::invitations::Invitation;
pub use self::layouts::Layout;
pub(crate) use self::remembered::Remembered;
pub use self::sessions::Session;
pub use self::users::{Admission, NewUser, Refusal, Role, User, UserEdit};
use crate::column::Column;

impl Column for bool {
    type Stored = i64;

    fn from_stored(stored: i64) -> Result<Self, BoxDynError> {
        Ok(stored != 0)
    }
}

impl Column for SecretString {
    type Stored = String;

    fn from_stored(stored: String) -> Result<Self, BoxDynError> {
        String::from_stored(stored).map(Self::from)
    }
}

impl Column for Role {
    type Stored = String;

    fn from_stored(stored: String) -> Result<Self, BoxDynError> {
        Ok(serde_json::from_value(stored.into())?)
    }
}
