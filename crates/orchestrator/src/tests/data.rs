//! Apps' data in a rig: real files in the data folder, and a row in the fake machine's database.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail};
use bloud_configurator::{AppState, Configurator, Consumer, Exporter, async_trait};

use super::{Release, Rig};

/// Tells the agent that `db` can dump. The fake machine does that itself.
pub(super) struct Server;

impl Configurator for Server {
    fn exporter(&self) -> Option<&dyn Exporter> {
        Some(self)
    }
}

#[async_trait]
impl Exporter for Server {
    async fn export(&self, _: &AppState, _: Option<&Consumer>, _: &Path) -> Result<()> {
        bail!("the fake machine was bypassed")
    }

    async fn import(&self, _: &AppState, _: Option<&Consumer>, _: &Path) -> Result<()> {
        bail!("the fake machine was bypassed")
    }
}

impl Rig {
    pub(super) fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(relative)
    }

    pub(super) fn put(&self, relative: &str, text: &str) {
        fs::create_dir_all(self.path(relative).parent().unwrap()).unwrap();
        fs::write(self.path(relative), text).unwrap();
    }

    /// Writes the same text to an app's file and to its database.
    pub(super) fn store(&self, app: &str, text: &str) {
        self.put(&format!("{app}/file"), text);
        self.machine.send_modify(|machine| drop(machine.databases.insert(app.into(), text.into())));
    }

    /// What its file and its database hold.
    pub(super) fn stored(&self, app: &str) -> [String; 2] {
        let file = fs::read_to_string(self.path(&format!("{app}/file"))).ok();
        [file, self.machine.borrow().databases.get(app).cloned()].map(Option::unwrap_or_default)
    }

    pub(super) fn release(
        &self,
        app: &'static str,
        tag: &'static str,
        mood: &'static str,
        more: &'static str,
    ) {
        self.machine.send_modify(|machine| {
            machine.releases.insert(app, Release { tag, mood, more });
        });
    }

    pub(super) async fn version(&self, app: &str) -> String {
        self.agent.wanted_apps().await.unwrap()[app].metadata.version().unwrap()
    }

    /// The folders beside an app's own, once the agent has tidied up.
    pub(super) async fn snapshots(&self, app: &str) -> Vec<PathBuf> {
        self.ask("start proxy").await.unwrap();
        let entries = fs::read_dir(self.path("_work").join(app)).unwrap();
        entries.map(|entry| entry.unwrap().path()).collect()
    }
}
