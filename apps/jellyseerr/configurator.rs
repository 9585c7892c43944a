//! Takes Seerr through its first run, and links it to Jellyfin, Radarr and Sonarr.
//!
//! `configure.resources` will not do: it sends an object back whole, and Seerr refuses a request
//! with a read-only field such as `id`.

#[cfg(test)]
pub(crate) mod fake;
mod media_server;
mod services;
#[cfg(test)]
mod tests;

use anyhow::Context;
use bloud_configurator::{
    AppState, Binding, Configurator, ExposeSecret, Method, Result, Value, async_trait, json,
};
use serde::Deserialize;

use self::services::Service;
use crate::json_api::{JsonApi, read};

const MEDIA_SERVER: &str = "mediaServer";

pub(crate) struct Jellyseerr;

#[async_trait]
impl Configurator for Jellyseerr {
    async fn dynamic_config(&self, state: &AppState) -> Result<()> {
        let seerr = api(state)?;
        complete_first_run(&seerr, state).await?;
        let address = json!({ "applicationUrl": state.url.trim_end_matches('/') });
        if !holds(&seerr.get("/settings/main").await?, &address) {
            seerr.post("/settings/main", &address).await?;
        }
        Ok(())
    }

    async fn link(&self, state: &AppState, integration: &str, binding: &Binding) -> Result<()> {
        let seerr = api(state)?;
        if integration == MEDIA_SERVER {
            let jellyfin = media_server::connect(&seerr, binding).await?;
            media_server::share_admins(&seerr, &jellyfin).await?;
        }
        match Service::of(integration) {
            Some(service) => service.add(&seerr, binding).await,
            None => Ok(()),
        }
    }

    async fn unlink(&self, state: &AppState, integration: &str, _provider: &str) -> Result<()> {
        match Service::of(integration) {
            Some(service) => service.remove(&api(state)?).await,
            None => Ok(()),
        }
    }
}

fn api(state: &AppState) -> Result<JsonApi> {
    let key = state.secret("apiKey")?.expose_secret();
    JsonApi::at(&state.local_url("/api/v1")?)?.signed("X-Api-Key", key)
}

/// Every step can be taken twice. The last one is the record that all were taken, so what the
/// owner changes later is never undone.
async fn complete_first_run(seerr: &JsonApi, state: &AppState) -> Result<()> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Public {
        initialized: bool,
        media_server_type: u8,
    }

    let public: Public = read(seerr.get("/settings/public").await?, "Seerr's public settings")?;
    if public.initialized {
        return Ok(());
    }
    let jellyfin = state.binding(MEDIA_SERVER).context("Seerr needs Jellyfin")?;
    if public.media_server_type == media_server::NOT_CONFIGURED {
        media_server::sign_in_first(seerr, jellyfin).await?;
    }
    media_server::connect(seerr, jellyfin).await?;
    media_server::enable_libraries(seerr).await?;
    // Seerr keeps a hash of the password that someone first signs in with. With its own sign-in
    // on, that would outlive both a change of password and the account.
    seerr.post("/settings/main", &json!({ "localLogin": false })).await?;
    seerr.call(Method::POST, "/settings/initialize", &[], None).await.map(drop)
}

/// Whether `object` has all of these fields, with these values.
fn holds(object: &Value, fields: &Value) -> bool {
    fields.as_object().into_iter().flatten().all(|(name, value)| object.get(name) == Some(value))
}

/// The fields of all these objects. Later ones win.
fn merged(objects: &[&Value]) -> serde_json::Map<String, Value> {
    objects.iter().filter_map(|object| object.as_object()).flat_map(Clone::clone).collect()
}

fn key_of(provider: &Binding) -> Result<&str> {
    let key = provider.api_key.as_ref().map(ExposeSecret::expose_secret);
    key.with_context(|| format!("{} provides no key", provider.provider))
}

/// Where Seerr's links to a provider lead, with no final slash.
fn page_of(provider: &Binding) -> &str {
    provider.public_url.as_deref().unwrap_or_default().trim_end_matches('/')
}
