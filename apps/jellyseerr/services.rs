//! Seerr's links to Radarr and Sonarr, which it passes requests on to.

use anyhow::Context;
use bloud_configurator::{Binding, Method, Result, Value, json};
use serde::Deserialize;

use super::{holds, key_of, merged, page_of};
use crate::json_api::{JsonApi, read};

/// The quality that a new link asks for, if the provider still has that profile.
const PROFILE: &str = "HD-1080p";

pub(super) struct Service {
    path: &'static str,
    /// Tells Bloud's entry from the owner's, which may lead to the same provider.
    name: &'static str,
    folder: &'static str,
    /// What a new entry of this kind starts with.
    defaults: Value,
}

/// What Seerr finds when it tries a provider.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Offer {
    profiles: Vec<Profile>,
    root_folders: Vec<Folder>,
}

#[derive(Deserialize)]
struct Profile {
    id: u64,
    name: String,
}

#[derive(Deserialize)]
struct Folder {
    path: String,
}

impl Service {
    pub(super) fn of(integration: &str) -> Option<Self> {
        match integration {
            "movies" => Some(Self {
                path: "/settings/radarr",
                name: "Radarr (Bloud)",
                folder: "/data/movies",
                defaults: json!({ "minimumAvailability": "released" }),
            }),
            "shows" => Some(Self {
                path: "/settings/sonarr",
                name: "Sonarr (Bloud)",
                folder: "/data/shows",
                defaults: json!({ "enableSeasonFolders": true }),
            }),
            _ => None,
        }
    }

    /// Adds the entry, or repairs its addresses and key. Its other fields are the owner's.
    pub(super) async fn add(&self, seerr: &JsonApi, binding: &Binding) -> Result<()> {
        let connection = json!({
            "hostname": binding.host,
            "port": binding.port,
            "baseUrl": binding.base_path,
            "useSsl": false,
            "apiKey": key_of(binding)?,
        });
        let page = json!({ "externalUrl": page_of(binding) });
        let entries = self.entries(seerr).await?;
        let own = entries.iter().find(|entry| self.is_own(entry));
        if own.is_some_and(|own| holds(own, &connection) && holds(own, &page)) {
            return Ok(());
        }

        // Seerr saves an entry without trying it.
        let offer = seerr.post(&format!("{}/test", self.path), &connection).await;
        let offer = offer.with_context(|| format!("Seerr cannot reach {}", binding.provider))?;
        if let Some(own) = own {
            let mut entry = merged(&[own, &connection, &page]);
            entry.remove("id");
            seerr.call(Method::PUT, &self.path_of(own)?, &[], Some(&entry.into())).await?;
        } else {
            let choices =
                self.choose(&read(offer, "Seerr's test")?, &entries, &binding.provider)?;
            let entry = merged(&[&self.defaults, &choices, &connection, &page]);
            seerr.post(self.path, &entry.into()).await?;
        }
        Ok(())
    }

    pub(super) async fn remove(&self, seerr: &JsonApi) -> Result<()> {
        if let Some(own) = self.entries(seerr).await?.iter().find(|entry| self.is_own(entry)) {
            seerr.call(Method::DELETE, &self.path_of(own)?, &[], None).await?;
        }
        Ok(())
    }

    fn choose(&self, offer: &Offer, others: &[Value], provider: &str) -> Result<Value> {
        let Offer { profiles, root_folders: folders } = offer;
        let profile = profiles.iter().find(|profile| profile.name == PROFILE).or(profiles.first());
        let profile = profile.with_context(|| format!("{provider} has no quality profile"))?;
        let is_usual = |folder: &&Folder| folder.path.trim_end_matches('/') == self.folder;
        let folder = folders.iter().find(is_usual).or(folders.first());
        let folder = folder.with_context(|| format!("{provider} has no root folder"))?;
        // A new default would take that place from the owner's.
        let default = json!({ "isDefault": true, "is4k": false });
        Ok(json!({
            "name": self.name,
            "activeProfileId": profile.id,
            "activeProfileName": profile.name,
            "activeDirectory": folder.path,
            "isDefault": !others.iter().any(|other| holds(other, &default)),
            "is4k": false,
            "syncEnabled": true,
            "preventSearch": false,
            "tags": [],
        }))
    }

    async fn entries(&self, seerr: &JsonApi) -> Result<Vec<Value>> {
        read(seerr.get(self.path).await?, "Seerr's services")
    }

    fn is_own(&self, entry: &Value) -> bool {
        entry.get("name").is_some_and(|name| name == self.name)
    }

    fn path_of(&self, entry: &Value) -> Result<String> {
        let id = entry.get("id").and_then(Value::as_u64).context("an entry has no id")?;
        Ok(format!("{}/{id}", self.path))
    }
}
