//! Seerr 3.1.0, as far as Bloud calls it. Paths in comments are below its `server/`.

use std::collections::BTreeMap;

use bloud_configurator::{Value, json};
use bloud_fakes::{Contract, Network, Program, Request, Response};

use super::merged;

/// An answer, or the status of a refusal.
type Outcome = Result<Value, u16>;

pub(crate) struct FakeSeerr {
    network: Network,
    /// `API_KEY`.
    pub(crate) api_key: String,
    /// `settings.json`.
    pub(crate) settings: Value,
    pub(crate) users: Vec<Value>,
}

impl FakeSeerr {
    pub(crate) fn new(network: Network) -> Self {
        let settings = json!({
            "main": { "applicationUrl": "", "localLogin": true, "mediaServerType": 4 },
            "jellyfin": {
                "name": "", "ip": "", "port": 8096, "useSsl": false, "urlBase": "",
                "externalHostname": "", "libraries": [], "apiKey": "",
            },
            "radarr": [], "sonarr": [], "initialized": false,
        });
        Self { network, api_key: String::new(), settings, users: Vec::new() }
    }

    /// `api/jellyfin.ts`, with the address and token of these settings.
    fn ask_jellyfin(&self, settings: &Value, call: &str, body: &Value) -> Outcome {
        let [ip, base, token] = ["ip", "urlBase", "apiKey"].map(|name| text(&settings[name]));
        let (method, path) = call.split_once(' ').unwrap();
        let url = format!("http://{ip}:{}{base}{path}", settings["port"]);
        let caller = r#"Client="Seerr", Device="Seerr", DeviceId="BOT_seerr", Version="3""#;
        let header = format!(r#"MediaBrowser {caller}, Token="{token}""#);
        match self.network.ask(method, &url, &[("authorization", &header)], body).ok_or(404_u16)? {
            (200..300, answer) => Ok(answer),
            (status, _) => Err(status),
        }
    }

    /// `routes/auth.ts`. What it has changed when Jellyfin fails it stays changed.
    pub(crate) fn sign_in(&mut self, form: &Value) -> Outcome {
        let mut server = self.settings["jellyfin"].clone();
        match (server["ip"] == "", form["hostname"].is_string()) {
            (true, true) => {
                let address = json!({ "ip": form["hostname"], "port": form["port"], "urlBase": form["urlBase"] });
                server = merged(&[&server, &address]).into();
            }
            (false, false) => {}
            _ => return Err(500),
        }
        let login = json!({ "Username": form["username"], "Pw": form["password"] });
        let account = self.ask_jellyfin(&server, "POST /Users/AuthenticateByName", &login)?;
        if self.users.is_empty() || self.settings["main"]["mediaServerType"] == 4 {
            if account["User"]["Policy"]["IsAdministrator"] != true {
                return Err(403);
            }
            self.settings["main"]["mediaServerType"] = form["serverType"].clone();
            self.add_user(&account["User"], 2)?;
            server["apiKey"] = account["AccessToken"].clone();
            self.ask_jellyfin(&server, "POST /Auth/Keys?app=Seerr", &Value::Null)?;
            let keys = self.ask_jellyfin(&server, "GET /Auth/Keys", &Value::Null)?;
            let key = items(&keys["Items"]).iter().rfind(|key| key["AppName"] == "Seerr");
            server["apiKey"] = key.unwrap()["AccessToken"].clone();
            self.settings["jellyfin"] = server;
        }
        self.add_user(&account["User"], 32)
    }

    /// Someone new has their name for an email address, and that column is unique.
    fn add_user(&mut self, user: &Value, permissions: u64) -> Outcome {
        let (id, name) = (&user["Id"], &user["Name"]);
        if self.users.iter().all(|known| known["jellyfinUserId"] != *id) {
            if self.users.iter().any(|known| known["jellyfinUsername"] == *name) {
                return Err(500);
            }
            self.users.push(json!({
                "id": self.users.len() + 1, "permissions": permissions,
                "jellyfinUserId": id, "jellyfinUsername": name,
            }));
        }
        Ok(json!({}))
    }

    /// `routes/user/`.
    fn user(&mut self, request: &Request, path: &[&str]) -> Outcome {
        let body = request.json();
        match (request.method.as_str(), path) {
            ("GET", []) => {
                let take = request.parameter("take").map_or(10, |take| take.parse().unwrap());
                Ok(json!({ "results": self.users[..self.users.len().min(take)] }))
            }
            ("POST", ["import-from-jellyfin"]) => {
                let all =
                    self.ask_jellyfin(&self.settings["jellyfin"], "GET /Users", &Value::Null)?;
                for id in items(&body["jellyfinUserIds"]) {
                    self.add_user(items(&all).iter().find(|user| user["Id"] == *id).unwrap(), 32)?;
                }
                Ok(json!([]))
            }
            ("POST", ["1", "settings", "permissions"]) => Err(403),
            ("POST", [id, "settings", "permissions"]) => {
                let user = self.users.get_mut(id.parse::<usize>().unwrap() - 1).ok_or(404_u16)?;
                user["permissions"] = body["permissions"].clone();
                Ok(body)
            }
            _ => Err(404),
        }
    }

    /// `routes/settings/index.ts`.
    fn setting(&mut self, request: &Request, path: &[&str]) -> Outcome {
        let with_body = |old: &Value| Value::from(merged(&[old, &request.json()]));
        match (request.method.as_str(), path) {
            ("GET", ["main"]) => {
                return Ok(
                    merged(&[&self.settings["main"], &json!({ "apiKey": self.api_key })]).into()
                );
            }
            ("GET", [name]) => return Ok(self.settings[name].clone()),
            ("GET", ["jellyfin", "library"]) => return self.set_libraries(request),
            ("POST", ["initialize"]) => self.settings["initialized"] = true.into(),
            ("POST", ["main"]) => self.settings["main"] = with_body(&self.settings["main"]),
            ("POST", ["jellyfin"]) => {
                let server = with_body(&self.settings["jellyfin"]);
                self.ask_jellyfin(&server, "GET /System/Info", &Value::Null)?;
                self.settings["jellyfin"] = server;
            }
            ("POST", ["radarr" | "sonarr", "test"]) => {
                return self.test(&request.json()).ok_or(500);
            }
            (_, [kind @ ("radarr" | "sonarr"), id @ ..]) => return self.service(request, kind, id),
            _ => return Err(404),
        }
        Ok(json!({}))
    }

    fn set_libraries(&mut self, request: &Request) -> Outcome {
        let mut libraries = items(&self.settings["jellyfin"]["libraries"]).to_vec();
        if request.parameter("sync").is_some() {
            let server = &self.settings["jellyfin"];
            let folders = self.ask_jellyfin(server, "GET /Library/MediaFolders", &Value::Null)?;
            let videos =
                items(&folders["Items"]).iter().filter(|one| one["CollectionType"] != "music");
            libraries = videos.map(|one| json!({ "id": one["Id"], "name": one["Name"] })).collect();
            if libraries.is_empty() {
                return Err(404);
            }
        }
        let enabled: Vec<_> = request.parameter("enable").unwrap_or_default().split(',').collect();
        for library in &mut libraries {
            library["enabled"] = enabled.contains(&text(&library["id"])).into();
        }
        self.settings["jellyfin"]["libraries"] = libraries.clone().into();
        Ok(libraries.into())
    }

    /// `routes/settings/radarr.ts` and `sonarr.ts`, which mind neither duplicates nor dead ends.
    fn service(&mut self, request: &Request, kind: &str, id: &[&str]) -> Outcome {
        let entries = self.settings[kind].as_array_mut().unwrap();
        let mut entry = request.json();
        let index = match id.first().map(|id| id.parse::<u64>().unwrap()) {
            Some(id) => Some(entries.iter().position(|one| one["id"] == id).ok_or(404_u16)?),
            None => None,
        };
        if entry["isDefault"] == true {
            let rivals = entries.iter_mut().filter(|other| other["is4k"] == entry["is4k"]);
            rivals.for_each(|other| other["isDefault"] = false.into());
        }
        match index {
            Some(index) if request.method == "DELETE" => return Ok(entries.remove(index)),
            Some(index) => {
                entry["id"] = entries[index]["id"].clone();
                entries[index] = entry.clone();
            }
            None => {
                entry["id"] =
                    entries.last().map_or(0, |last| last["id"].as_u64().unwrap() + 1).into();
                entries.push(entry.clone());
            }
        }
        Ok(entry)
    }

    /// `api/servarr/base.ts`.
    fn test(&self, server: &Value) -> Option<Value> {
        let [host, base, key] = ["hostname", "baseUrl", "apiKey"].map(|name| text(&server[name]));
        let get = |path: &str| {
            let url = format!("http://{host}:{}{base}/api/v3/{path}?apikey={key}", server["port"]);
            let (status, answer) = self.network.ask("GET", &url, &[], &Value::Null)?;
            (status == 200).then_some(answer)
        };
        Some(json!({ "profiles": get("qualityprofile")?, "rootFolders": get("rootfolder")? }))
    }
}

impl Program for FakeSeerr {
    fn contract(&self) -> Option<Contract> {
        Contract::load("seerr/seerr-api.yml", |document| correct(document.below("/api/v1")))
    }

    fn answer(&mut self, request: &Request) -> Response {
        // `index.ts` puts express-openapi-validator first, which refuses read-only fields.
        let read_only = BTreeMap::from([
            ("main", &["apiKey"][..]),
            ("jellyfin", &["name", "libraries"]),
            ("radarr", &["id"]),
            ("sonarr", &["id"]),
        ]);
        let is_sent = |name: &&str| request.json().get(name).is_some();
        // `middleware/auth.ts`: the key stands for the first user.
        let is_owner = request.header("x-api-key") == Some(&self.api_key) && !self.users.is_empty();
        let outcome = match request.route().1.strip_prefix(&["api", "v1"]).unwrap_or_default() {
            ["settings", kind, ..]
                if read_only.get(kind).is_some_and(|all| all.iter().any(is_sent)) =>
            {
                Err(400)
            }
            ["settings", "public"] => Ok(json!({
                "initialized": self.settings["initialized"],
                "mediaServerType": self.settings["main"]["mediaServerType"],
            })),
            ["auth", "jellyfin"] => self.sign_in(&request.json()),
            _ if !is_owner => Err(403),
            ["settings", path @ ..] => self.setting(request, path),
            ["user", path @ ..] => self.user(request, path),
            _ => Err(404),
        };
        outcome.map_or_else(Response::status, Response::json)
    }
}

/// Adds the fields that the server reads and its document leaves out.
fn correct(mut document: Contract) -> Contract {
    const AUTH: &str = "server/routes/auth.ts";
    const SETTINGS: &str = "server/lib/settings/index.ts";
    let sign_in = ["paths", "/auth/jellyfin", "post", "requestBody", "content", "application/json"];
    let sign_in = [&sign_in[..], &["schema"]].concat();
    let model = |name| vec!["components", "schemas", name];
    let address = [("port", "number"), ("urlBase", "string"), ("useSsl", "boolean")];
    for (schema, fields, source) in [
        (sign_in, &address[..], AUTH),
        (model("JellyfinSettings"), &address, SETTINGS),
        (model("JellyfinSettings"), &[("ip", "string"), ("apiKey", "string")], SETTINGS),
        (model("RadarrSettings"), &[("tags", "array")], SETTINGS),
        (model("SonarrSettings"), &[("tags", "array")], SETTINGS),
    ] {
        for &(name, kind) in fields {
            let at = [&schema[..], &["properties", name]].concat();
            document = document.corrected(&at, json!({ "type": kind }), source);
        }
    }
    document
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}
