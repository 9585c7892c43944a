//! Radarr, Sonarr and Prowlarr, which share the code that matters here.
//!
//! Comments name the files of their source that each rule was read in.

use std::path::{Path, PathBuf};

use bloud_configurator::{Value, edit::Xml, json};
use bloud_fakes::{Contract, Network, Program, Request, Response};

/// What `SchemaBuilder.cs` shows for a password or a key, and takes to mean "as it was".
const MASK: &str = "********";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Radarr,
    Sonarr,
    Prowlarr,
}

pub(crate) struct FakeServarr {
    /// Download clients, or Prowlarr's applications. Their `fields` are a plain object here.
    pub(crate) providers: Vec<Value>,
    pub(crate) root_folders: Vec<Value>,
    pub(crate) api_key: String,
    kind: Kind,
    network: Network,
    url_base: String,
    port: String,
    /// What the container has at `/data`.
    media: PathBuf,
    last_id: u64,
}

/// A property, and what is wrong with it.
type Refusal = (&'static str, String);

fn require(holds: bool, property: &'static str, message: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err((property, message.to_owned())) }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl FakeServarr {
    pub(crate) fn new(kind: Kind, network: Network) -> Self {
        let (providers, root_folders, api_key, url_base, port, media, last_id) = Default::default();
        Self { providers, root_folders, api_key, kind, network, url_base, port, media, last_id }
    }

    /// Reads `config.xml`, as `ConfigFileProvider.cs` does at a start.
    pub(crate) fn boot(&mut self, data: &Path, shared: &Path) {
        let config = Xml::open(data.join("config/config.xml")).unwrap();
        let get = |key| config.get(&["Config", key]).unwrap().unwrap_or_default();
        self.api_key = Some(get("ApiKey")).filter(|key| !key.is_empty()).unwrap_or("random".into());
        self.url_base =
            format!("/{}", get("UrlBase").trim_matches('/')).trim_end_matches('/').into();
        self.port = get("Port");
        self.media = shared.join("media");
    }

    /// The settings of an implementation with their defaults, from its `…Settings.cs`.
    fn settings(&self, implementation: &str) -> Option<Value> {
        let client = |category: &str, name: &str| {
            json!({
                "host": "localhost", "port": 8080, "useSsl": false, "urlBase": null,
                "username": null, "password": null, category: name, "initialState": 0,
            })
        };
        let application = |port: u16, categories: &[u16]| {
            json!({
                "prowlarrUrl": "http://localhost:9696", "baseUrl": format!("http://localhost:{port}"),
                "apiKey": null, "syncCategories": categories,
            })
        };
        match (self.kind, implementation) {
            (Kind::Radarr, "QBittorrent") => Some(client("movieCategory", "radarr")),
            (Kind::Sonarr, "QBittorrent") => Some(client("tvCategory", "tv-sonarr")),
            (Kind::Prowlarr, "Radarr") => Some(application(7878, &[2000, 2010, 2020])),
            (Kind::Prowlarr, "Sonarr") => Some(application(8989, &[5000, 5010, 5020])),
            _ => None,
        }
    }

    /// `ProviderControllerBase.cs`: creates a provider, or updates the one at `index`.
    fn save(&mut self, request: &Request, index: Option<usize>) -> Result<Response, Refusal> {
        let old = index.map(|index| self.providers[index].clone()).unwrap_or_default();
        let new = self.read_provider(request.json(), &old)?;
        let is_forced = request.parameter("forceSave") == Some("true");
        if new["enable"] == true && new != old && !(is_forced && index.is_some()) {
            match self.kind {
                Kind::Prowlarr => {
                    self.test_application(&new["fields"], text(&new["implementation"]))?;
                }
                Kind::Radarr | Kind::Sonarr => self.test_client(&new["fields"])?,
            }
        }
        let shown = show(&new);
        let Some(index) = index else {
            self.last_id += 1;
            self.providers.push(new);
            return Ok(Response::json(shown).with_status(201));
        };
        self.providers[index] = new;
        Ok(Response::json(shown).with_status(202))
    }

    fn read_provider(&self, mut new: Value, old: &Value) -> Result<Value, Refusal> {
        let (name, implementation) = (text(&new["name"]), text(&new["implementation"]));
        require(!name.is_empty(), "Name", "'Name' must not be empty.")?;
        let is_twin = |other: &Value| {
            text(&other["name"]).eq_ignore_ascii_case(name) && other["id"] != old["id"]
        };
        require(!self.providers.iter().any(is_twin), "Name", "Should be unique")?;
        let fits = new["configContract"] == format!("{implementation}Settings");
        let settings = self.settings(implementation).filter(|_| fits);
        let mut settings = settings.ok_or(("ConfigContract", "No such settings".to_owned()))?;

        // A field that is left out gets its default, not its old value.
        let fields = new["fields"].as_array().ok_or(("Fields", "Must not be null".to_owned()))?;
        for field in fields {
            let name = text(&field["name"]);
            assert!(settings.get(name).is_some(), "{:?} would ignore the field {name}", self.kind);
            let is_kept = is_private(name) && field["value"] == MASK && !old.is_null();
            settings[name] = if is_kept { &old["fields"][name] } else { &field["value"] }.clone();
        }
        new["fields"] = settings;
        new["id"] = old.get("id").cloned().unwrap_or(json!(self.last_id + 1));
        if self.kind == Kind::Prowlarr {
            // `ApplicationDefinition.cs`
            new["enable"] = ["addOnly", "fullSync"].contains(&text(&new["syncLevel"])).into();
        } else if self.kind == Kind::Radarr {
            // `DownloadClientController.cs`
            let is_in_range = new["priority"].as_u64().is_some_and(|n| (1..=50).contains(&n));
            require(is_in_range, "Priority", "'Priority' must be between 1 and 50.")?;
        }
        Ok(new)
    }

    /// `QBittorrent.cs`, whose test also makes the category.
    fn test_client(&self, settings: &Value) -> Result<(), Refusal> {
        let scheme = if settings["useSsl"] == true { "https" } else { "http" };
        let (host, port, base) =
            (text(&settings["host"]), &settings["port"], text(&settings["urlBase"]));
        let ask = |method, path: &str| {
            let url = format!("{scheme}://{host}:{port}{base}/api/v2/{path}");
            self.network.ask(method, &url, &[], &Value::Null).filter(|_| scheme == "http")
        };
        let status = ask("GET", "app/webapiVersion").map(|(status, _)| status);
        require(status != Some(403), "Username", "Authentication Failure")?;
        require(status == Some(200), "Host", "Unable to connect to qBittorrent")?;

        let category = text(settings.get("movieCategory").unwrap_or(&settings["tvCategory"]));
        require(!category.is_empty(), "Category", "Category is recommended")?;
        let exists = || {
            ask("GET", "torrents/categories").is_some_and(|(_, all)| all.get(category).is_some())
        };
        if !exists() {
            ask("POST", &format!("torrents/createCategory?category={category}"));
        }
        require(exists(), "Category", "Configuration of category failed")
    }

    /// Prowlarr's `Applications/Radarr/Radarr.cs`: it has the app test an indexer that leads back.
    fn test_application(&self, settings: &Value, app: &str) -> Result<(), Refusal> {
        let key = text(&settings["apiKey"]);
        require(!key.is_empty(), "ApiKey", "'Api Key' must not be empty.")?;
        let url =
            format!("{}/api/v3/indexer/test", text(&settings["baseUrl"]).trim_end_matches('/'));
        let indexer = json!({"name": "Test (Prowlarr)", "implementation": "Newznab"});
        let answer = self.network.ask("POST", &url, &[("x-api-key", key)], &indexer);
        let status = answer.map(|(status, _)| status);
        require(status != Some(401), "ApiKey", "API Key is invalid")?;
        let unreachable = format!("Unable to complete application test, cannot connect to {app}.");
        require(status == Some(200), "BaseUrl", &unreachable)?;
        // The way back is judged here, as this fake cannot answer while it waits.
        let own = format!("http://prowlarr:{}{}", self.port, self.url_base);
        let is_own = text(&settings["prowlarrUrl"]).trim_end_matches('/') == own;
        let lost = format!("Prowlarr URL is invalid, {app} cannot connect to Prowlarr");
        require(is_own, "ProwlarrUrl", &lost)
    }

    /// `RootFolderController.cs`, which has no update.
    fn add_root_folder(&mut self, body: &Value) -> Result<Response, Refusal> {
        let path = text(&body["path"]).trim_end_matches('/');
        let is_new = self.root_folders.iter().all(|folder| folder["path"] != path);
        require(is_new, "Path", "Path is already configured as a root folder")?;
        let exists = path.strip_prefix("/data/").is_some_and(|rest| self.media.join(rest).is_dir());
        require(exists, "Path", "Path does not exist")?;
        self.last_id += 1;
        let folder = json!({
            "id": self.last_id, "path": path, "accessible": true, "freeSpace": 1_u64 << 40,
            "unmappedFolders": [],
        });
        self.root_folders.push(folder.clone());
        Ok(Response::json(folder).with_status(201))
    }

    fn answer_api(&mut self, request: &Request, path: &[&str]) -> Result<Response, Refusal> {
        let is_prowlarr = self.kind == Kind::Prowlarr;
        let providers = if is_prowlarr { ["v1", "applications"] } else { ["v3", "downloadclient"] };
        let method = request.method.as_str();
        if let Some(rest) = path.strip_prefix(&providers) {
            let has_id = |provider: &Value| {
                provider["id"].as_u64() == rest.first().and_then(|id| id.parse().ok())
            };
            return match (method, rest, self.providers.iter().position(has_id)) {
                ("GET", [], _) => {
                    Ok(Response::json(self.providers.iter().map(show).collect::<Value>()))
                }
                ("POST", [], _) => self.save(request, None),
                ("PUT", [_], index @ Some(_)) => self.save(request, index),
                ("DELETE", [_], index) => {
                    index.map(|index| self.providers.remove(index));
                    Ok(Response::json(json!({})))
                }
                _ => Ok(Response::status(404)),
            };
        }
        Ok(match (method, path) {
            _ if is_prowlarr => Response::status(404),
            ("GET", ["v3", "rootfolder"]) => Response::json(self.root_folders.clone()),
            ("POST", ["v3", "rootfolder"]) => self.add_root_folder(&request.json())?,
            ("POST", ["v3", "indexer", "test"]) => Response::json(json!({})),
            ("GET", ["v3", "qualityprofile"]) => {
                let names = ["Any", "SD", "HD-720p", "HD-1080p", "Ultra-HD", "HD - 720p/1080p"];
                let profiles =
                    names.iter().zip(1..).map(|(name, id)| json!({"id": id, "name": name}));
                Response::json(profiles.collect::<Value>())
            }
            _ => Response::status(404),
        })
    }
}

fn is_private(field: &str) -> bool {
    ["password", "apiKey"].contains(&field)
}

/// `SchemaBuilder.cs`: settings become a list, without nulls and with secrets masked.
fn show(provider: &Value) -> Value {
    let describe = |((name, value), order): ((&String, &Value), u32)| {
        let mut field = json!({"order": order, "name": name, "label": name, "advanced": false});
        if !value.is_null() {
            field["value"] =
                if is_private(name) && value != "" { json!(MASK) } else { value.clone() };
        }
        field
    };
    let mut shown = provider.clone();
    shown["fields"] =
        provider["fields"].as_object().unwrap().iter().zip(0..).map(describe).collect();
    shown
}

impl Program for FakeServarr {
    fn contract(&self) -> Option<Contract> {
        match self.kind {
            Kind::Radarr => Contract::load("radarr/openapi-v3.json", |document| document),
            Kind::Sonarr => Contract::load("sonarr/openapi-v3.json", |document| document),
            Kind::Prowlarr => Contract::load("prowlarr/openapi-v1.json", |document| {
                let at = ["components", "schemas", "ApplicationResource", "properties", "enable"];
                document.corrected(&at, json!({"type": "boolean"}), "ApplicationResource.cs")
            }),
        }
    }

    fn base_path(&self) -> &str {
        &self.url_base
    }

    /// `StartingUpMiddleware.cs`
    fn answer_while_starting(&self, _: &Request) -> Response {
        let message = format!("{:?} is starting up, please try again later", self.kind);
        Response::json(json!({"errorMessage": message})).with_status(503)
    }

    fn answer(&mut self, request: &Request) -> Response {
        // `ApiKeyAuthenticationHandler.cs`: the key is needed whatever the pages ask for.
        let key = request.parameter("apikey").or(request.header("x-api-key"));
        match request.route() {
            ("GET", ["ping"]) => Response::json(json!({"status": "OK"})),
            _ if key != Some(self.api_key.as_str()) => Response::status(401),
            (_, ["api", path @ ..]) => {
                self.answer_api(request, path).unwrap_or_else(|(name, why)| {
                    let failure =
                        json!({"propertyName": name, "errorMessage": why, "severity": "error"});
                    Response::json(json!([failure])).with_status(400)
                })
            }
            _ => Response::status(404),
        }
    }
}
