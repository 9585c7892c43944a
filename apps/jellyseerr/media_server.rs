//! Seerr's link to Jellyfin, which checks its people's passwords and knows what is available.

use anyhow::Context;
use bloud_configurator::{Binding, Method, Result, Value, json};
use reqwest::StatusCode;
use serde::Deserialize;

use super::{holds, key_of, page_of};
use crate::{
    jellyfin,
    json_api::{JsonApi, read, unless_refused},
};

/// Values of Seerr's `MediaServerType`.
const JELLYFIN: u8 = 2;
pub(super) const NOT_CONFIGURED: u8 = 4;

/// A bit of Seerr's `Permission`.
const ADMIN: u64 = 2;

/// What Seerr calls the key that it makes for itself.
const KEY_NAME: &str = "Seerr";

/// The first sign-in makes Seerr's owner, without whom its API key opens nothing.
pub(super) async fn sign_in_first(seerr: &JsonApi, binding: &Binding) -> Result<()> {
    let form = json!({
        "username": jellyfin::ADMIN,
        "password": key_of(binding)?,
        "hostname": binding.host,
        "port": binding.port,
        "urlBase": binding.base_path,
        "useSsl": false,
        "serverType": JELLYFIN,
    });
    let outcome = seerr.post("/auth/jellyfin", &form).await;
    outcome.map(drop).with_context(|| format!("Seerr cannot sign in as `{}`", jellyfin::ADMIN))
}

/// Repairs Jellyfin's addresses and key in Seerr. Returns Jellyfin's API, opened with that key.
pub(super) async fn connect(seerr: &JsonApi, binding: &Binding) -> Result<JsonApi> {
    let settings = seerr.get("/settings/jellyfin").await?;
    let mut key = text(&settings, "apiKey").to_owned();
    let tried = jellyfin_api(binding, &key)?.get("/System/Info").await;
    if unless_refused(tried, StatusCode::UNAUTHORIZED)?.is_none() {
        key = obtain_key(binding).await.context("cannot get a new API key from Jellyfin")?;
    }
    let wanted = json!({
        "ip": binding.host,
        "port": binding.port,
        "urlBase": binding.base_path,
        "useSsl": false,
        "externalHostname": page_of(binding),
        "apiKey": key,
    });
    if !holds(&settings, &wanted) {
        seerr.post("/settings/jellyfin", &wanted).await.context("Seerr cannot reach Jellyfin")?;
    }
    jellyfin_api(binding, &key)
}

/// Both calls write, though they are `GET`s: each turns off the libraries that it does not name.
pub(super) async fn enable_libraries(seerr: &JsonApi) -> Result<()> {
    let path = "/settings/jellyfin/library";
    let listed = seerr.call(Method::GET, path, &[("sync", "true")], None).await;
    // The owner of an older Jellyfin may have deleted them all.
    let Some(libraries) = unless_refused(listed, StatusCode::NOT_FOUND)? else { return Ok(()) };
    let libraries: Vec<Value> = read(libraries, "Seerr's libraries")?;
    let ids: Vec<_> = libraries.iter().map(|library| text(library, "id")).collect();
    seerr.call(Method::GET, path, &[("enable", &ids.join(","))], None).await.map(drop)
}

/// Makes Jellyfin's administrators Seerr's too. Seerr itself gives that only to its owner, which
/// is no person.
pub(super) async fn share_admins(seerr: &JsonApi, jellyfin: &JsonApi) -> Result<()> {
    let mut admins: Vec<Value> = read(jellyfin.get("/Users").await?, "Jellyfin's users")?;
    admins.retain(|user| user.pointer("/Policy/IsAdministrator") == Some(&json!(true)));

    let mut people = people_of(seerr).await?;
    // A name can be there under the id that an earlier Jellyfin gave it, and must be unique.
    let is_known = |admin: &Value| {
        let has_name = |one: &Person| one.jellyfin_username.as_deref() == Some(text(admin, "Name"));
        people.iter().any(|one| one.is(admin) || has_name(one))
    };
    let new: Vec<_> =
        admins.iter().filter(|one| !is_known(one)).map(|one| text(one, "Id")).collect();
    if !new.is_empty() {
        seerr.post("/user/import-from-jellyfin", &json!({ "jellyfinUserIds": new })).await?;
        people = people_of(seerr).await?;
    }
    for person in people {
        if person.permissions & ADMIN == 0 && admins.iter().any(|admin| person.is(admin)) {
            let path = format!("/user/{}/settings/permissions", person.id);
            seerr.post(&path, &json!({ "permissions": person.permissions | ADMIN })).await?;
        }
    }
    Ok(())
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Person {
    id: u64,
    permissions: u64,
    jellyfin_user_id: Option<String>,
    jellyfin_username: Option<String>,
}

impl Person {
    fn is(&self, jellyfin_user: &Value) -> bool {
        self.jellyfin_user_id.as_deref() == Some(text(jellyfin_user, "Id"))
    }
}

async fn people_of(seerr: &JsonApi) -> Result<Vec<Person>> {
    #[derive(Deserialize)]
    struct Page {
        results: Vec<Person>,
    }
    let page = seerr.call(Method::GET, "/user", &[("take", "10000")], None).await?;
    Ok(read::<Page>(page, "Seerr's users")?.results)
}

async fn obtain_key(binding: &Binding) -> Result<String> {
    let form = json!({ "Username": jellyfin::ADMIN, "Pw": key_of(binding)? });
    let session = jellyfin_api(binding, "")?.post("/Users/AuthenticateByName", &form).await?;
    let api = jellyfin_api(binding, text(&session, "AccessToken"))?;
    let mut key = find_key(&api).await?;
    if key.is_none() {
        api.call(Method::POST, "/Auth/Keys", &[("app", KEY_NAME)], None).await?;
        key = find_key(&api).await?;
    }
    api.call(Method::POST, "/Sessions/Logout", &[], None).await?;
    key.context("Jellyfin does not list the key that it made")
}

async fn find_key(jellyfin: &JsonApi) -> Result<Option<String>> {
    let keys = jellyfin.get("/Auth/Keys").await?;
    let mut keys = keys.get("Items").and_then(Value::as_array).into_iter().flatten();
    let found = keys.find(|key| text(key, "AppName") == KEY_NAME);
    Ok(found.map(|key| text(key, "AccessToken").to_owned()))
}

fn jellyfin_api(binding: &Binding, token: &str) -> Result<JsonApi> {
    let port = binding.local_port.context("Jellyfin has no port on the host")?;
    let caller = r#"Client="Bloud", Device="Bloud", DeviceId="bloud", Version="1""#;
    JsonApi::at(&format!("http://127.0.0.1:{port}{}", binding.base_path))?
        .signed("Authorization", &format!(r#"MediaBrowser {caller}, Token="{token}""#))
}

fn text<'a>(object: &'a Value, field: &str) -> &'a str {
    object.get(field).and_then(Value::as_str).unwrap_or_default()
}
