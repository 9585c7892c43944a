//! Making a resource of an app's JSON API match what a configurator wants.

use std::fmt;
use std::path::Path;

use anyhow::{Context, bail, ensure};
use reqwest::header::HeaderValue;
use reqwest::{Client, Method, RequestBuilder, Response, StatusCode, Url};
use serde_json::{Value, json};

use crate::http::{cause, client, parse_url, redacted, send};
use crate::receipt::Receipt;
use crate::value::{has, merge, same, shown};
use crate::{AppState, ExposeSecret, Result, SecretString};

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
    app: Option<AppState>,
}

enum Credential {
    Header(String, SecretString),
    Basic(String, SecretString),
    Bearer(SecretString),
    Query(String, SecretString),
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
            app: None,
        })
    }

    /// The item of the list at `url` that has the wanted value in `field`.
    ///
    /// It is created by a `POST` to `url`, and updated at `url/<id>`. Only one page is read, so a
    /// paged list needs a query in `url` that narrows it.
    pub fn in_list(url: &str, field: &str) -> Result<Self> {
        Ok(Self { picked_by: Some(field.to_owned()), ..Self::at(url)? })
    }

    /// Ties the resource to the app that it is of, which has two effects.
    ///
    /// After a write, a hash of what was sent and of what the app then showed is kept. While both
    /// stay the same nothing is written, even if the app masks a secret or respells a value.
    /// And errors quote the app's own reason, without the secrets in `state`.
    #[must_use]
    pub fn of(mut self, state: &AppState) -> Self {
        self.app = Some(state.clone());
        self
    }

    /// Drops the hashes that [`of`](Self::of) keeps in an app's `memory_path`, so that each
    /// masked secret is sent once more.
    pub fn forget_writes(memory_path: &Path) -> Result<()> {
        Receipt::discard_all(memory_path)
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

    /// Adds the parameter `name` to the query of every request.
    #[must_use]
    pub fn query(mut self, name: &str, value: &SecretString) -> Self {
        self.credentials.push(Credential::Query(name.to_owned(), value.clone()));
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
        let current = self.find(wanted).await?;
        let (keyed_by, receipt) = (self.items_keyed_by.as_deref(), self.receipt(wanted));

        let base = current.as_ref().or(self.on_create.as_ref());
        let mut body = base.cloned().unwrap_or_default();
        merge(&mut body, wanted, keyed_by);

        let is_settled = |current: &Value| {
            let shown = shown(current, wanted, keyed_by);
            match &receipt {
                Some(receipt) if receipt.covers(wanted, &shown) => true,
                _ => same(current, &body),
            }
        };
        let (method, url) = match (&current, &self.picked_by) {
            (Some(current), _) if is_settled(current) => return Ok(false),
            (Some(current), Some(_)) => (self.update_method.clone(), self.item_url(current)?),
            (None, Some(_)) => (Method::POST, self.url.clone()),
            (_, None) => (self.update_method.clone(), self.url.clone()),
        };
        // If this process dies after the write, the old receipt would vouch for what is gone.
        receipt.as_ref().map(Receipt::discard).transpose()?;
        let (request, response) = send(self.request(method, url)?.json(&body)).await?;
        self.expect_success(&request, response).await?;
        if let Some(receipt) = receipt {
            let written = self.find(wanted).await?;
            let written =
                written.with_context(|| format!("{request} succeeded, but made nothing"))?;
            receipt.keep(wanted, &shown(&written, wanted, keyed_by))?;
        }
        Ok(true)
    }

    /// The resource as the app shows it, if it exists. Of `picked`, only a list's field counts.
    pub async fn find(&self, picked: &Value) -> Result<Option<Value>> {
        match &self.picked_by {
            Some(field) => self.find_in_list(field, picked).await,
            None => self.read().await,
        }
    }

    /// Deletes what [`find`](Self::find) finds, and returns whether there was anything.
    pub async fn remove(&self, picked: &Value) -> Result<bool> {
        self.receipt(picked).as_ref().map(Receipt::discard).transpose()?;
        let Some(current) = self.find(picked).await? else { return Ok(false) };
        let url =
            if self.picked_by.is_some() { self.item_url(&current)? } else { self.url.clone() };
        let (request, response) = send(self.request(Method::DELETE, url)?).await?;
        self.expect_success(&request, response).await?;
        Ok(true)
    }

    fn receipt(&self, wanted: &Value) -> Option<Receipt> {
        let picked = self.picked_by.as_ref().and_then(|field| wanted.get(field));
        // Two calls may each manage some fields of one object.
        let fields = wanted.as_object().filter(|_| picked.is_none());
        let fields: Vec<_> = fields.into_iter().flat_map(|fields| fields.keys()).collect();
        let name = json!([self.url.path(), self.url.query(), picked, fields]);
        Some(Receipt::named(self.app.as_ref()?.memory_path.as_ref()?, &name))
    }

    async fn expect_success(&self, request: &str, response: Response) -> Result<Response> {
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        let reason = match &self.app {
            Some(app) => read_json(response).await.ok().and_then(|body| complaint(app, &body)),
            None => None,
        };
        bail!(
            "{request} answered {status}{}",
            reason.map(|why| format!(": {why}")).unwrap_or_default()
        )
    }

    async fn read(&self) -> Result<Option<Value>> {
        let (request, response) = send(self.request(Method::GET, self.url.clone())?).await?;
        let status = response.status();
        if status == StatusCode::NOT_FOUND && self.picked_by.is_none() {
            return Ok(None);
        }
        let body = read_json(self.expect_success(&request, response).await?)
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
                Credential::Query(name, value) => request.query(&[(name, value.expose_secret())]),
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

/// What an app says is wrong, in the fields where APIs tend to say it, as one short line.
fn complaint(app: &AppState, body: &Value) -> Option<String> {
    const FIELDS: [&str; 5] = ["errorMessage", "message", "detail", "error", "title"];
    const LONGEST: usize = 300;
    let all = body.as_array().map_or(std::slice::from_ref(body), Vec::as_slice);
    let said = all.iter().filter_map(|one| FIELDS.iter().find_map(|name| one.get(name)?.as_str()));
    let said = app.censor(&said.collect::<Vec<_>>().join("; "));
    let line = said.chars().map(|c| if c.is_control() { ' ' } else { c }).take(LONGEST);
    Some(line.collect()).filter(|line: &String| !line.is_empty())
}
