//! Making a resource of an app's JSON API match what a configurator wants.

use std::fmt;

use anyhow::{Context, bail, ensure};
use reqwest::header::HeaderValue;
use reqwest::{Client, Method, RequestBuilder, Response, StatusCode, Url};
use serde_json::Value;

use crate::http::{cause, client, parse_url, redacted, send};
use crate::value::same;
use crate::{ExposeSecret, Result, SecretString};

const MAX_BODY_BYTES: usize = 16 << 20;

/// One JSON object of an app's API, for [`Resource::ensure`] to create or update.
///
/// ```no_run
/// # use bloud_configurator::{AppState, Resource, Result, json};
/// # async fn hook(state: &AppState) -> Result<bool> {
/// Resource::in_list(&state.local_url("/api/v3/downloadclient")?, "name")?
///     .header("X-Api-Key", state.secret("api-key")?)
///     .ensure(&json!({"name": "qBittorrent", "enable": true}))
///     .await
/// # }
/// ```
pub struct Resource {
    client: Client,
    url: Url,
    /// The field that picks the resource out, if `url` is a list.
    picked_by: Option<String>,
    list_pointer: String,
    id_field: String,
    items_keyed_by: Option<String>,
    update_method: Method,
    on_create: Option<Value>,
    credentials: Vec<Credential>,
}

enum Credential {
    Header(String, SecretString),
    Basic(String, SecretString),
    Bearer(SecretString),
}

impl Resource {
    /// The object at `url`. It is updated there, and created there if it answers 404.
    pub fn at(url: &str) -> Result<Self> {
        Ok(Self {
            client: client()?,
            url: parse_url(url)?,
            picked_by: None,
            list_pointer: String::new(),
            id_field: "id".to_owned(),
            items_keyed_by: None,
            update_method: Method::PUT,
            on_create: None,
            credentials: Vec::new(),
        })
    }

    /// The item of the list at `url` that has the wanted value in `field`.
    ///
    /// It is created by a `POST` to `url`, and updated at `url/<id>`. Only one page is read, so a
    /// paged list needs a query in `url` that narrows it.
    pub fn in_list(url: &str, field: &str) -> Result<Self> {
        Ok(Self { picked_by: Some(field.to_owned()), ..Self::at(url)? })
    }

    /// Finds the list at this JSON pointer in the answer, such as `/results`.
    #[must_use]
    pub fn list_at(mut self, pointer: &str) -> Self {
        pointer.clone_into(&mut self.list_pointer);
        self
    }

    /// Takes an item's id from `field` instead of `id`.
    #[must_use]
    pub fn id_field(mut self, field: &str) -> Self {
        field.clone_into(&mut self.id_field);
        self
    }

    /// Manages arrays of objects that have `field` item by item, instead of as a whole.
    ///
    /// This suits settings of the shape `"fields": [{"name": "host", "value": "…"}]`.
    #[must_use]
    pub fn items_keyed_by(mut self, field: &str) -> Self {
        self.items_keyed_by = Some(field.to_owned());
        self
    }

    /// Updates with `method` instead of `PUT`.
    #[must_use]
    pub fn update_with(mut self, method: Method) -> Self {
        self.update_method = method;
        self
    }

    /// Sends `fields` too when creating: defaults, and passwords that the API never shows again.
    #[must_use]
    pub fn on_create(mut self, fields: Value) -> Self {
        self.on_create = Some(fields);
        self
    }

    /// Sends the header `name` with every request.
    #[must_use]
    pub fn header(mut self, name: &str, value: &SecretString) -> Self {
        let credential = Credential::Header(name.to_owned(), value.clone());
        self.credentials.push(credential);
        self
    }

    /// Signs in with a user and a password.
    #[must_use]
    pub fn basic_auth(mut self, user: &str, password: &SecretString) -> Self {
        let credential = Credential::Basic(user.to_owned(), password.clone());
        self.credentials.push(credential);
        self
    }

    /// Signs in with a bearer token.
    #[must_use]
    pub fn bearer_auth(mut self, token: &SecretString) -> Self {
        self.credentials.push(Credential::Bearer(token.clone()));
        self
    }

    /// Gives the resource the fields in `wanted`, and returns whether it had to write.
    ///
    /// An update sends the whole object back, so fields that `wanted` leaves out keep their
    /// values. Errors name the request and its status, but no credential, query or body.
    pub async fn ensure(&self, wanted: &Value) -> Result<bool> {
        ensure!(wanted.is_object(), "the wanted fields are not a JSON object");
        let current = match &self.picked_by {
            Some(field) => self.find_in_list(field, wanted).await?,
            None => self.read().await?,
        };

        let base = current.as_ref().or(self.on_create.as_ref());
        let mut body = base.cloned().unwrap_or_default();
        merge(&mut body, wanted, self.items_keyed_by.as_deref());

        let (method, url) = match (&current, &self.picked_by) {
            (Some(current), _) if same(current, &body) => return Ok(false),
            (Some(current), Some(_)) => (self.update_method.clone(), self.item_url(current)?),
            (None, Some(_)) => (Method::POST, self.url.clone()),
            (_, None) => (self.update_method.clone(), self.url.clone()),
        };
        let (request, response) = send(self.request(method, url)?.json(&body)).await?;
        let status = response.status();
        ensure!(status.is_success(), "{request} answered {status}");
        Ok(true)
    }

    async fn read(&self) -> Result<Option<Value>> {
        let (request, response) = send(self.request(Method::GET, self.url.clone())?).await?;
        let status = response.status();
        if status == StatusCode::NOT_FOUND && self.picked_by.is_none() {
            return Ok(None);
        }
        ensure!(status.is_success(), "{request} answered {status}");
        let body = read_json(response)
            .await
            .with_context(|| format!("cannot read the answer to {request}"))?;
        ensure!(
            body.is_object() || self.picked_by.is_some(),
            "{request} did not answer with a JSON object"
        );
        Ok(Some(body))
    }

    async fn find_in_list(&self, field: &str, wanted: &Value) -> Result<Option<Value>> {
        let name = wanted
            .get(field)
            .with_context(|| format!("the wanted fields lack `{field}`, which picks the item"))?;
        let body = self.read().await?.unwrap_or_default();
        let list = redacted(&self.url);
        let items = match body.pointer(&self.list_pointer) {
            Some(Value::Array(items)) => items,
            // Go writes an empty list this way.
            Some(Value::Null) => return Ok(None),
            _ => bail!("{list} did not answer with a list; `list_at` says where it is"),
        };
        let mut found = items.iter().filter(|item| has(item, field, name));
        let item = found.next();
        ensure!(
            found.next().is_none(),
            "several items of {list} have the wanted `{field}`; delete all but one"
        );
        Ok(item.cloned())
    }

    fn item_url(&self, item: &Value) -> Result<Url> {
        let id = match item.get(&self.id_field) {
            Some(Value::String(id)) if !id.trim_matches('.').is_empty() => id.clone(),
            Some(Value::Number(id)) => id.to_string(),
            _ => bail!("the item of {} has no `{}`", redacted(&self.url), self.id_field),
        };
        let mut url = self.url.clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().push(&id);
            // An API that ends the list's path in a slash wants one after an item's, too.
            if self.url.path().ends_with('/') {
                segments.push("");
            }
        }
        Ok(url)
    }

    fn request(&self, method: Method, url: Url) -> Result<RequestBuilder> {
        let mut request = self.client.request(method, url);
        for credential in &self.credentials {
            request = match credential {
                Credential::Header(name, value) => {
                    let mut value = HeaderValue::from_str(value.expose_secret())
                        .with_context(|| format!("cannot send the header {name}"))?;
                    value.set_sensitive(true);
                    request.header(name, value)
                }
                Credential::Basic(user, password) => {
                    request.basic_auth(user, Some(password.expose_secret()))
                }
                Credential::Bearer(token) => request.bearer_auth(token.expose_secret()),
            };
        }
        Ok(request.header(reqwest::header::ACCEPT, "application/json"))
    }
}

impl fmt::Debug for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resource").field("url", &redacted(&self.url)).finish_non_exhaustive()
    }
}

async fn read_json(mut response: Response) -> Result<Value> {
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.map_err(cause)? {
        body.extend_from_slice(&chunk);
        ensure!(body.len() <= MAX_BODY_BYTES, "it is larger than 16 MiB");
    }
    let body = body.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&body);
    serde_json::from_slice(body).context("it is not JSON")
}

fn has(item: &Value, field: &str, value: &Value) -> bool {
    item.get(field).is_some_and(|found| same(found, value))
}

/// Lays `wanted` over `current`. Arrays are replaced, unless every wanted item has the field `key`.
fn merge(current: &mut Value, wanted: &Value, key: Option<&str>) {
    match (current, wanted, key) {
        (Value::Object(current), Value::Object(wanted), _) => {
            for (name, wanted) in wanted {
                // Many APIs leave out a field that is null.
                if current.contains_key(name) || !wanted.is_null() {
                    merge(current.entry(name).or_insert(Value::Null), wanted, key);
                }
            }
        }
        (Value::Array(current), Value::Array(wanted), Some(field))
            if !wanted.is_empty() && wanted.iter().all(|item| item.get(field).is_some()) =>
        {
            for wanted in wanted {
                let name = wanted.get(field).unwrap_or(&Value::Null);
                match current.iter_mut().find(|item| has(item, field, name)) {
                    Some(item) => merge(item, wanted, key),
                    None => current.push(wanted.clone()),
                }
            }
        }
        (current, wanted, _) => wanted.clone_into(current),
    }
}
