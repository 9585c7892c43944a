//! Whether the names of an app's containers are free.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use bloud_catalog::system::App;
use serde::Deserialize;

use super::Podman;

/// The names that the owner's own containers had at one moment. One serves any number of apps.
#[derive(Default)]
pub(crate) struct Survey(BTreeSet<String>);

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Listed {
    names: Vec<String>,
    labels: Option<BTreeMap<String, String>>,
}

impl Survey {
    /// Units replace any container of their name, so one that is the owner's own must stop them.
    pub(crate) fn check(&self, app: &App) -> Result<()> {
        let mut names = app.containers.iter().map(|container| &container.name);
        match names.find(|name| self.0.contains(*name)) {
            Some(name) => bail!(
                "a container named {name} exists and is not Bloud's; rename it with `podman rename`"
            ),
            None => Ok(()),
        }
    }
}

impl Podman {
    pub(crate) async fn survey(&self) -> Result<Survey> {
        let mut all: Vec<Listed> =
            serde_json::from_str(&self.run(&["ps", "--all", "--format=json"]).await?)?;
        all.retain(|one| !one.labels.as_ref().is_some_and(|all| all.contains_key("bloud.app")));
        Ok(Survey(all.into_iter().flat_map(|one| one.names).collect()))
    }
}
