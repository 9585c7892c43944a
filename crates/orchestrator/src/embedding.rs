//! What the dashboard has to know in order to frame an app.

use std::collections::BTreeMap;

use bloud_catalog::{
    Host, Installed,
    system::{App, Origin, OriginReason, SignIn},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// How an app's page is shown.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each holds or not whatever the others do")]
pub struct Embedding {
    /// The origin that its pages have.
    pub origin: Origin,
    /// Why that is not the dashboard's.
    #[schema(required)]
    pub reason: Option<OriginReason>,
    /// Whether the owner isolated it.
    pub isolated: bool,
    /// Whether the service worker has to rewrite its paths.
    pub needs_worker: bool,
    /// Whether it works only over HTTPS, or at `localhost`.
    pub needs_secure_context: bool,
    /// Whether it can be framed only at the host's own URL, and not by IP address.
    pub needs_host_name: bool,
    /// What a browser must hold before the app loads.
    #[schema(required)]
    pub bootstrap: Option<BrowserDatabase>,
    /// How a browser begins a sign-in for it.
    #[schema(required)]
    pub sign_in: Option<BrowserSignIn>,
    /// The globals of its own that it looks for on `window.parent`.
    pub parent_globals: Vec<String>,
    /// The host's own URL.
    pub host_url: String,
}

/// The request that an app's own sign-in button makes.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct BrowserSignIn {
    /// Where it is posted, below the app's address.
    pub path: String,
    /// Its JSON body.
    pub body: BTreeMap<String, String>,
    /// Where the answer has the address to go to, as keys joined by dots.
    pub redirect: String,
    /// Where the app keeps its session.
    pub session: BrowserSession,
}

/// An app's session in IndexedDB.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct BrowserSession {
    /// The database's name.
    pub database: String,
    /// The object store.
    pub store: String,
    /// The key that has a value while someone is signed in.
    pub key: String,
    /// Further keys to delete before a sign-in.
    pub forget: Vec<String>,
}

/// Entries of an IndexedDB database.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct BrowserDatabase {
    /// The database's name.
    pub database: String,
    /// What to put in it.
    pub entries: Vec<BrowserEntry>,
}

/// One value in IndexedDB.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct BrowserEntry {
    /// The object store.
    pub store: String,
    /// The key in that store.
    pub key: String,
    /// The value.
    pub value: String,
}

impl Embedding {
    /// `None` for an app that has no page.
    pub(crate) fn of(host: &Host, installed: &Installed, app: &App) -> Option<Self> {
        let (origin, routing) = (app.location.origin(), &app.metadata.routing);
        let is_named = match origin {
            Origin::Shared => false,
            Origin::Port => host.url.is_https(),
            Origin::Subdomain => true,
        };
        // Sign-in sends browsers back to the app's one URL.
        let redirects =
            matches!(app.sign_in, SignIn::Oidc { .. }) || app.metadata.provides.is_sign_in();
        let globals = app.metadata.bootstrap.parent_globals.iter();
        app.metadata.has_page().then(|| Self {
            origin,
            reason: OriginReason::of(host, installed),
            isolated: installed.isolated,
            needs_worker: app.needs_worker(),
            needs_secure_context: routing.secure_context,
            needs_host_name: is_named || redirects,
            bootstrap: BrowserDatabase::of(app),
            sign_in: BrowserSignIn::of(app),
            parent_globals: globals.map(ToString::to_string).collect(),
            host_url: host.url.to_string(),
        })
    }
}

impl BrowserDatabase {
    /// What an app's `bootstrap.indexedDB` asks for, if it has one.
    pub fn of(app: &App) -> Option<Self> {
        let declared = app.metadata.bootstrap.indexed_db.as_ref()?;
        let entries = declared.entries.iter().zip(&app.bootstrap).filter_map(|(entry, value)| {
            let (store, key) = (entry.store.to_string(), entry.key.to_string());
            Some(BrowserEntry { store, key, value: value.clone()? })
        });
        Some(Self { database: declared.database.to_string(), entries: entries.collect() })
    }
}

impl BrowserSignIn {
    /// What an app's `bootstrap.signIn` asks for, if it has one.
    pub fn of(app: &App) -> Option<Self> {
        let declared = app.metadata.bootstrap.sign_in.as_ref()?;
        let session = &declared.session;
        Some(Self {
            path: declared.path.to_string(),
            body: app.sign_in_body.clone(),
            redirect: declared.redirect.to_string(),
            session: BrowserSession {
                database: session.database.to_string(),
                store: session.store.to_string(),
                key: session.key.to_string(),
                forget: session.forget.iter().map(ToString::to_string).collect(),
            },
        })
    }
}
