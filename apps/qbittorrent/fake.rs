//! The few calls with which Radarr and Sonarr test qBittorrent. The sandbox runs the real one.

use std::{collections::BTreeSet, path::Path};

use bloud_configurator::{Value, edit::Ini, json};
use bloud_fakes::{Contract, Program, Request, Response};

pub(crate) const SETTINGS: &str = "config/qBittorrent/qBittorrent.conf";

#[derive(Default)]
pub(crate) struct FakeQbittorrent {
    pub(crate) categories: BTreeSet<String>,
    needs_no_login: bool,
}

impl FakeQbittorrent {
    /// Reads its settings, as at a start.
    pub(crate) fn boot(&mut self, data: &Path) {
        let ini = Ini::open(data.join(SETTINGS)).unwrap();
        let get = |key| ini.get("Preferences", key).unwrap().unwrap_or_default();
        self.needs_no_login = get(r"WebUI\AuthSubnetWhitelistEnabled") == "true"
            && get(r"WebUI\AuthSubnetWhitelist").contains("0.0.0.0/0");
    }
}

impl Program for FakeQbittorrent {
    /// It publishes no description of its API.
    fn contract(&self) -> Option<Contract> {
        None
    }

    fn answer(&mut self, request: &Request) -> Response {
        match request.route() {
            _ if !self.needs_no_login => Response::status(403),
            ("GET", ["api", "v2", "app", "webapiVersion"]) => Response::bytes("2.11.4"),
            ("GET", ["api", "v2", "torrents", "categories"]) => {
                let describe =
                    |name: &String| (name.clone(), json!({"name": name, "savePath": ""}));
                Response::json(self.categories.iter().map(describe).collect::<Value>())
            }
            // The real call takes a form, which a `Network` does not carry.
            ("POST", ["api", "v2", "torrents", "createCategory"]) => {
                let name = request.parameter("category").unwrap_or_default();
                Response::status(if self.categories.insert(name.to_owned()) { 200 } else { 409 })
            }
            _ => Response::status(404),
        }
    }
}
