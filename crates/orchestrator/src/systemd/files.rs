//! The generated files that lie in the data folder.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use bloud_configurator::write_atomically;
use bloud_nixgen::{PLUGIN_FILES, PLUGINS_DIR, ROUTES_DIR, blueprint_removal};

use crate::{DataDir, data_dir::names_in, deployment::Deployment, formats::GENERATION};

/// Files with their paths, in the order in which to write them. Any of them may hold a secret.
pub(super) struct Files(Vec<(PathBuf, String)>);

impl Files {
    /// What has to be there before apps start.
    pub(super) fn definitions(dir: &DataDir, deployment: &Deployment) -> Result<Self> {
        let rendered = &deployment.rendered;
        let mut files = vec![
            (dir.wanted(), GENERATION.write(&deployment.wanted)?.to_string()),
            (dir.agent().join("apps.nix"), rendered.nix.clone()),
        ];
        let env = rendered.apps.values().flat_map(|files| &files.env);
        files.extend(env.map(|(name, text)| (dir.env().join(name), text.clone())));
        let plugins = dir.path().join(PLUGINS_DIR);
        files.extend(PLUGIN_FILES.map(|(name, text)| (plugins.join(name), text.to_owned())));

        if let Some(provider) = deployment.system().sign_in_provider() {
            let folder = dir.path().join(provider.name.as_str()).join("blueprints");
            // Deleting a blueprint deletes nothing that it made, so it is turned into its opposite.
            let stale = names_in(&folder)?
                .into_iter()
                .filter(|name| !rendered.blueprints.contains_key(name));
            let removals =
                stale.filter_map(|name| Some((folder.join(&name), blueprint_removal(&name)?)));
            files.extend(removals);
            files.extend(
                rendered.blueprints.iter().map(|(name, text)| (folder.join(name), text.clone())),
            );
        }
        Ok(Self(files))
    }

    /// What sends visitors to apps, once they are up.
    pub(super) fn routes(dir: &DataDir, deployment: &Deployment) -> Self {
        let folder = dir.path().join(ROUTES_DIR);
        let routes = deployment.rendered.routes.files();
        Self(routes.map(|(name, text)| (folder.join(name), text.to_owned())).collect())
    }

    pub(super) fn write(&self) -> Result<()> {
        self.0.iter().try_for_each(|(path, text)| write(path, text))
    }

    pub(super) fn are_written(&self) -> bool {
        self.0.iter().all(|(path, text)| holds(path, text))
    }
}

pub(super) fn write(path: &Path, text: &str) -> Result<()> {
    write_atomically(path, text.as_bytes(), 0o600)
        .with_context(|| format!("cannot write {}", path.display()))?;
    Ok(())
}

pub(super) fn holds(path: &Path, text: &str) -> bool {
    fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes())
}
