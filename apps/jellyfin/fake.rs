//! Jellyfin 10.11.11, as far as Bloud and Seerr call it. Names are those of its controllers.

use std::{
    collections::BTreeMap,
    io::{Cursor, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicUsize, Ordering},
};

use bloud_configurator::{Value, edit::Xml, json};
use bloud_fakes::{Contract, Fake, Program, Request, Response};
use zip::{ZipWriter, write::SimpleFileOptions};

use super::{
    Jellyfin,
    plugin::{Plugin, tree_hash, unpack},
};

#[derive(Default)]
pub(crate) struct FakeJellyfin {
    base_url: String,
    /// What is mounted at `/data`.
    media: PathBuf,
    pub(crate) is_wizard_completed: bool,
    pub(crate) users: Vec<User>,
    pub(crate) libraries: Vec<Value>,
    /// API keys, with the app that each is for.
    pub(crate) keys: BTreeMap<String, String>,
    /// Access tokens, with whether each is an administrator's.
    pub(crate) sessions: BTreeMap<String, bool>,
}

#[derive(Debug)]
pub(crate) struct User {
    pub(crate) name: String,
    pub(crate) password: String,
    pub(crate) is_admin: bool,
}

impl FakeJellyfin {
    /// Reads what the real one reads at its start, from the app's folder and the shared one.
    pub(crate) fn boot(&mut self, data: &Path, shared: &Path) {
        let network = Xml::open(data.join("config/config/network.xml")).unwrap();
        let base_url = network.get(&["NetworkConfiguration", "BaseUrl"]).unwrap();
        self.base_url = base_url.unwrap_or_default();
        self.media = shared.join("media");
    }

    /// As the LDAP plugin does when someone first signs in.
    pub(crate) fn add_user(&mut self, name: &str, is_admin: bool) {
        self.users.push(User { name: name.to_owned(), password: String::new(), is_admin });
    }

    fn describe_user(&self, index: usize) -> Value {
        let User { name, is_admin, .. } = &self.users[index];
        json!({ "Id": format!("{index:032x}"), "Name": name, "Policy": { "IsAdministrator": is_admin } })
    }

    /// `StartupController` and `LibraryStructureController`.
    fn wizard(&mut self, request: &Request) -> Response {
        let body = request.json();
        match request.route() {
            ("GET", ["Startup", "User"]) => {
                if self.users.is_empty() {
                    self.add_user("root", true);
                }
                return Response::json(json!({ "Name": self.users[0].name }));
            }
            ("POST", ["Startup", "User"]) => {
                let Some(user) = self.users.first_mut() else { return Response::status(404) };
                match body["Password"].as_str().map(str::trim) {
                    None | Some("") => return Response::status(400),
                    Some(password) => password.clone_into(&mut user.password),
                }
                user.name = body["Name"].as_str().unwrap_or(&user.name).to_owned();
            }
            ("POST", ["Startup", "Complete"]) => self.is_wizard_completed = true,
            ("GET", ["Library", "VirtualFolders"]) => return Response::json(&*self.libraries),
            ("POST", ["Library", "VirtualFolders"]) => return self.add_library(request),
            _ => return Response::status(404),
        }
        Response::status(204)
    }

    /// `LibraryManager.AddVirtualFolder`: a name that is taken gets a number.
    fn add_library(&mut self, request: &Request) -> Response {
        let (name, path) =
            (request.parameter("name").unwrap(), request.parameter("paths").unwrap());
        if !path.strip_prefix("/data/").is_some_and(|path| self.media.join(path).is_dir()) {
            return Response::status(400);
        }
        let mut names = [name.to_owned()].into_iter().chain((2..).map(|n| format!("{name}{n}")));
        let name = names.find(|name| self.libraries.iter().all(|other| other["Name"] != *name));
        self.libraries.push(json!({
            "Name": name,
            "CollectionType": request.parameter("collectionType"),
            "Locations": [path],
            "LibraryOptions": request.json()["LibraryOptions"],
        }));
        Response::status(204)
    }

    /// `SessionManager.AuthenticateNewSession`.
    fn sign_in(&mut self, request: &Request) -> Response {
        let parts = ["Client", "Device", "DeviceId", "Version"];
        if parts.iter().any(|part| authorization(request, part).is_none()) {
            return Response::status(400);
        }
        let body = request.json();
        let fits = |user: &User| body["Username"] == user.name && body["Pw"] == user.password;
        let Some(index) = self.users.iter().position(fits) else { return Response::status(401) };
        let token = new_token();
        self.sessions.insert(token.clone(), self.users[index].is_admin);
        Response::json(json!({ "AccessToken": token, "User": self.describe_user(index) }))
    }

    fn signed_in(&mut self, request: &Request, token: &str) -> Response {
        let is_admin = self.sessions.get(token) != Some(&false);
        match request.route() {
            ("GET", ["System", "Info"]) => Response::json(json!({ "Id": "server" })),
            ("GET", ["Users"]) => Response::json(
                (0..self.users.len()).map(|i| self.describe_user(i)).collect::<Value>(),
            ),
            ("POST", ["Sessions", "Logout"]) => {
                self.sessions.remove(token);
                Response::status(204)
            }
            _ if !is_admin => Response::status(403),
            ("GET", ["Auth", "Keys"]) => {
                let describe = |(key, app)| json!({ "AccessToken": key, "AppName": app });
                Response::json(
                    json!({ "Items": self.keys.iter().map(describe).collect::<Value>() }),
                )
            }
            // It neither minds a second key for one app, nor says which it made.
            ("POST", ["Auth", "Keys"]) => {
                let key = new_token();
                self.keys.insert(key, request.parameter("app").unwrap().to_owned());
                Response::status(204)
            }
            ("GET", ["Library", "MediaFolders"]) => {
                let describe = |library: &Value| {
                    let (name, kind) = (&library["Name"], &library["CollectionType"]);
                    json!({ "Id": format!("id-{}", name.as_str().unwrap()), "Name": name, "CollectionType": kind })
                };
                let items: Value = self.libraries.iter().map(describe).collect();
                Response::json(json!({ "Items": items }))
            }
            _ => self.wizard(request),
        }
    }
}

impl Program for FakeJellyfin {
    fn contract(&self) -> Option<Contract> {
        Contract::load("jellyfin/openapi-10.11.json", |document| document)
    }

    fn base_path(&self) -> &str {
        &self.base_url
    }

    /// `BaseUrlRedirectionMiddleware`. While starting, `SetupServer` answers this with a 200.
    fn answer_outside(&self, path: &str) -> Option<Response> {
        let target = format!("{}/health", self.base_url);
        (path == "/health").then(|| Response::status(302).with_header("location", &target))
    }

    fn answer(&mut self, request: &Request) -> Response {
        let token = authorization(request, "Token")
            .filter(|&token| self.keys.contains_key(token) || self.sessions.contains_key(token));
        match (request.route(), token) {
            (("GET", ["System", "Info", "Public"]), _) => {
                Response::json(json!({ "StartupWizardCompleted": self.is_wizard_completed }))
            }
            (("POST", ["Users", "AuthenticateByName"]), _) => self.sign_in(request),
            (_, Some(token)) => self.signed_in(request, token),
            // `FirstTimeSetupHandler`.
            ((_, ["Startup", _] | ["Library", "VirtualFolders"]), _)
                if !self.is_wizard_completed =>
            {
                self.wizard(request)
            }
            _ => Response::status(401),
        }
    }
}

/// Counted across all fakes, so that a Jellyfin that starts anew knows no earlier token.
fn new_token() -> String {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    format!("{:032x}", MADE.fetch_add(1, Ordering::Relaxed))
}

/// One part of `Authorization: MediaBrowser Name="value", …`.
fn authorization<'a>(request: &'a Request, name: &str) -> Option<&'a str> {
    let parts = request.header("authorization")?.strip_prefix("MediaBrowser ")?.split(',');
    let mut parts = parts.filter_map(|part| part.trim().split_once('='));
    Some(parts.find(|(key, _)| *key == name)?.1.trim_matches('"'))
}

/// Serves an archive that is laid out like the LDAP plugin's.
pub(crate) struct Releases(pub(super) Vec<u8>);

impl Releases {
    pub(crate) fn start() -> (Fake<Self>, Jellyfin) {
        let archive = archive(b"code");
        let hash = tree_hash(&unpack(&archive).unwrap());
        let fake = Fake::start(Self(archive));
        let ldap = Plugin { url: fake.url("/plugin.zip"), hash, ..Plugin::ldap() };
        (fake, Jellyfin { ldap })
    }
}

impl Program for Releases {
    fn contract(&self) -> Option<Contract> {
        None
    }

    fn answer(&mut self, request: &Request) -> Response {
        match request.path.as_str() {
            "/plugin.zip" => Response::status(302).with_header("location", "/asset"),
            _ => Response::bytes(&*self.0),
        }
    }
}

pub(super) fn archive(code: &[u8]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents, mode) in
        [("meta.json", &br#"{"version": "23.0.0.0"}"#[..], 0o644), ("LDAP-Auth.dll", code, 0o755)]
    {
        zip.start_file(name, SimpleFileOptions::default().unix_permissions(mode)).unwrap();
        zip.write_all(contents).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
