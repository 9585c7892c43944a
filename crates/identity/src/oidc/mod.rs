//! An OpenID Connect provider for the installed apps: the code flow, and nothing else.
//!
//! It knows no HTTP. Requests come in as the text of a query or a form, and what comes back says
//! what to answer.
//!
//! A grant is worth only as much as the session that it was made in. Each use of a token asks the
//! [`Directory`] again whether that session lives, and whether its owner may use the app.

mod authorize;
mod claims;
mod client;
mod door;
mod error;
mod exchange;
mod grant;
mod key;
mod logout;
mod parameters;

use std::{path::PathBuf, sync::Arc};

use bloud_store::Store;
use serde::Serialize;

pub use self::{
    authorize::Authorization,
    door::Door,
    error::{Code, Error, Refusal},
    logout::Logout,
};
use self::{client::Client, key::KeyFile};
use crate::{Directory, WiringFeed};

type Result<T, E = Error> = std::result::Result<T, E>;

/// The provider. Its clients are the OpenID Connect apps of the present wiring.
pub struct Provider {
    store: Store,
    directory: Arc<dyn Directory>,
    wiring: WiringFeed,
    key: KeyFile,
}

impl Provider {
    /// A provider that signs with the key in `key_file`, which it makes when it first needs it.
    pub fn new(
        store: Store,
        directory: Arc<dyn Directory>,
        wiring: WiringFeed,
        key_file: PathBuf,
    ) -> Self {
        Self { store, directory, wiring, key: KeyFile::new(key_file) }
    }

    /// The JSON Web Key Set that ID tokens are checked against.
    pub async fn keys(&self) -> Result<impl Serialize + use<>> {
        Ok(self.key.get().await?.public_set())
    }

    fn client(&self, id: &str) -> Option<Client> {
        Client::of(self.wiring.borrow().applications.get(id)?)
    }
}
