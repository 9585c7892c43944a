//! Installs Jellyfin's LDAP plugin, and goes through its first-run wizard.

#[cfg(test)]
pub(crate) mod fake;
mod plugin;
#[cfg(test)]
mod tests;

use bloud_configurator::{
    AppState, Configurator, ExposeSecret, Method, Result, SecretString, async_trait, json,
};
use serde::Deserialize;

use self::plugin::Plugin;
use crate::json_api::{JsonApi, read};

/// The administrator that the wizard makes. No username of Bloud's has a space, so none clashes.
pub(crate) const ADMIN: &str = "Bloud setup";

/// Each library's name, kind and folder.
const LIBRARIES: [(&str, &str, &str); 3] = [
    ("Movies", "movies", "/data/movies"),
    ("Shows", "tvshows", "/data/shows"),
    ("Music", "music", "/data/music"),
];

pub(crate) struct Jellyfin {
    ldap: Plugin,
}

impl Default for Jellyfin {
    fn default() -> Self {
        Self { ldap: Plugin::ldap() }
    }
}

#[async_trait]
impl Configurator for Jellyfin {
    async fn static_config(&self, state: &AppState) -> Result<bool> {
        self.ldap.install(state).await
    }

    /// While the wizard is open, anyone who reaches Jellyfin can take it over. So it is closed
    /// here: an app that never gets healthy is stopped, whereas one that fails dynamic
    /// configuration is left running.
    async fn health_check(&self, state: &AppState) -> Result<()> {
        #[derive(Deserialize)]
        #[serde(rename_all = "PascalCase")]
        struct Info {
            startup_wizard_completed: bool,
        }

        let api = JsonApi::at(&state.local_url(&format!("/embed/{}", state.name))?)?;
        let info: Info = read(api.get("/System/Info/Public").await?, "Jellyfin's description")?;
        if !info.startup_wizard_completed {
            complete_wizard(&api, state.secret("adminPassword")?).await?;
        }
        Ok(())
    }

    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        self.ldap.check_loaded(state)
    }
}

/// Every step can be taken twice. The last one is the record that all were taken, so what the
/// owner does to the libraries later is never undone.
async fn complete_wizard(api: &JsonApi, password: &SecretString) -> Result<()> {
    #[derive(Deserialize)]
    #[serde(rename_all = "PascalCase")]
    struct Library {
        locations: Vec<String>,
    }

    // Asking for the first user is what creates it.
    api.get("/Startup/User").await?;
    let admin = json!({ "Name": ADMIN, "Password": password.expose_secret() });
    api.post("/Startup/User", &admin).await?;

    let path = "/Library/VirtualFolders";
    let libraries: Vec<Library> = read(api.get(path).await?, "Jellyfin's libraries")?;
    for (name, kind, folder) in LIBRARIES {
        if !libraries.iter().flat_map(|library| &library.locations).any(|known| known == folder) {
            let query = [("name", name), ("collectionType", kind), ("paths", folder)];
            let options = json!({ "LibraryOptions": { "EnableRealtimeMonitor": true } });
            api.call(Method::POST, path, &query, Some(&options)).await?;
        }
    }
    api.call(Method::POST, "/Startup/Complete", &[], None).await.map(drop)
}
