//! Whether an app's containers can be made: their names are free, and their networks exist.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use bloud_catalog::system::App;
use serde::Deserialize;

use super::Podman;

/// What Podman had at one moment. One serves any number of apps.
#[derive(Default)]
pub(crate) struct Survey {
    /// The names of the owner's own containers.
    foreign: BTreeSet<String>,
    networks: BTreeSet<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Listed {
    names: Vec<String>,
    labels: Option<BTreeMap<String, String>>,
}

impl Podman {
    pub(crate) async fn survey(&self) -> Result<Survey> {
        let containers = self.run(&["ps", "--all", "--format=json"]);
        let (containers, networks) = tokio::try_join!(containers, self.bloud_networks())?;
        let mut all: Vec<Listed> = serde_json::from_str(&containers)?;
        all.retain(|one| !one.labels.as_ref().is_some_and(|all| all.contains_key("bloud.app")));
        Ok(Survey { foreign: all.into_iter().flat_map(|one| one.names).collect(), networks })
    }

    /// Makes an app's networks. Units replace any container of their name, so one that is the
    /// owner's own is an error.
    pub(crate) async fn admit(&self, app: &App, survey: &Survey) -> Result<()> {
        let mut names = app.containers.iter().map(|container| &container.name);
        if let Some(name) = names.find(|name| survey.foreign.contains(*name)) {
            bail!(
                "a container named {name} exists and is not Bloud's; rename it with `podman rename`"
            );
        }
        self.add_networks(&app.networks(), &survey.networks).await
    }
}
