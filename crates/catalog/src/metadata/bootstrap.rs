//! What a browser does before an app loads.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{RoutePath, Template};
use crate::text::Line;

/// What a browser must hold before an app loads.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Bootstrap {
    /// Entries of an IndexedDB database.
    #[serde(rename = "indexedDB")]
    pub indexed_db: Option<IndexedDb>,
    /// How to begin a sign-in, for an app that would wait for a click on its button.
    #[serde(rename = "signIn")]
    pub sign_in: Option<SignInRequest>,
    /// Globals of its own that the app looks for on `window.parent`, as if it were never framed.
    #[serde(default, rename = "parentGlobals")]
    pub parent_globals: Vec<Line>,
}

/// Entries of one IndexedDB database.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct IndexedDb {
    /// The database's name.
    pub database: Line,
    /// What to put in it.
    #[serde(default)]
    pub entries: Vec<IndexedDbEntry>,
}

/// One value in IndexedDB.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct IndexedDbEntry {
    /// The object store.
    pub store: Line,
    /// The key in that store.
    pub key: Line,
    /// The value. It may use references, but not secrets.
    pub(crate) value: Template,
}

/// The request that an app's own sign-in button makes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct SignInRequest {
    /// Where it is posted, below the app's address.
    pub path: RoutePath,
    /// The members of its JSON body. They may use references, but not secrets.
    #[serde(default)]
    pub(crate) body: BTreeMap<Line, Template>,
    /// Where the JSON answer has the address to go to, as keys joined by dots.
    pub redirect: Line,
    /// Where the app keeps its session. While there is one, no request is made.
    pub session: StoredSession,
}

/// An app's session in IndexedDB.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct StoredSession {
    /// The database's name.
    pub database: Line,
    /// The object store.
    pub store: Line,
    /// The key that has a value while someone is signed in.
    pub key: Line,
    /// Further keys that are deleted before a sign-in, as the app's own sign-out would.
    #[serde(default)]
    pub forget: Vec<Line>,
}
