//! The owner's changes to apps of added catalogs. They lie outside the copies, which come and go.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use bloud_catalog::{AppFolder, AppName, Catalog, Problem};
use bloud_configurator::write_atomically;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Catalogs, Record};
use crate::{Error, data_dir::if_present};

/// The owner's changes to one app.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Overrides {
    /// YAML with keys of `metadata.yaml`. Maps are merged, a null removes its key, and anything
    /// else replaces the app's value.
    pub text: String,
}

fn file(copies: &Path, catalog: &AppName, app: &str) -> PathBuf {
    copies.with_file_name("overrides").join(catalog.as_str()).join(format!("{app}.yaml"))
}

/// What the owner saved here takes the place of an `override.yaml` that came with the app.
pub(super) fn apply(copies: &Path, catalog: &AppName, app: AppFolder) -> AppFolder {
    match if_present(fs::read(file(copies, catalog, app.name()))) {
        Ok(Some(bytes)) => {
            let shown = format!("{catalog}/{}/{}", app.name(), AppFolder::OVERRIDES);
            app.with_overrides(&shown, &bytes)
        }
        Ok(None) => app,
        Err(error) => {
            tracing::error!("cannot read the overrides of {}: {error}", app.name());
            app
        }
    }
}

impl Catalogs {
    fn holder(&self, app: &AppName) -> Result<Record, Error> {
        let all = self.combined();
        let absent = || Error::NotFound(format!("no added catalog has an app named {app}"));
        self.record(&all.source(app.as_str()).ok_or_else(absent)?.name)
    }

    /// The owner's changes to an app.
    pub fn overrides(&self, app: &AppName) -> Result<Overrides, Error> {
        let record = self.holder(app)?;
        let copied = self.folder.join(&record.copy).join(app.as_str()).join(AppFolder::OVERRIDES);
        for path in [file(&self.folder, &record.source.name, app.as_str()), copied] {
            let context = || format!("cannot read {}", path.display());
            if let Some(bytes) = if_present(fs::read(&path)).with_context(context)? {
                return Ok(Overrides { text: bloud_yaml::decode(&bytes).with_context(context)? });
            }
        }
        Ok(Overrides { text: String::new() })
    }

    /// Replaces them, unless the app would then have a mistake. An installed app does not change.
    pub async fn set_overrides(&self, app: &AppName, overrides: &Overrides) -> Result<(), Error> {
        let _turn = self.turn.lock().await;
        let mut record = self.holder(app)?;
        let bytes = overrides.text.as_bytes();
        let copies =
            AppFolder::read(&self.folder.join(&record.copy).join(app.as_str())).into_iter();
        let mut tried = Catalog::new(copies.map(|copy| {
            copy.with_overrides(AppFolder::OVERRIDES, bytes).added_from(&record.source)
        }));
        tried.absorb(&self.combined());
        let mut problems = tried.problems().remove(app.as_str()).unwrap_or_default();
        // A misspelt key is only a warning, but here it would be a change that does nothing.
        let is_misspelt = |problem: &Problem| {
            problem.code == "unknown-key" && problem.file == AppFolder::OVERRIDES
        };
        problems.retain(|problem| problem.is_error() || is_misspelt(problem));
        if !problems.is_empty() {
            return Err(Error::Invalid(
                problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"),
            ));
        }

        let path = file(&self.folder, &record.source.name, app.as_str());
        write_atomically(&path, bytes, 0o600)
            .with_context(|| format!("cannot write {}", path.display()))?;
        record.catalog = record.read(&self.folder);
        self.index.send_modify(|index| drop(index.insert(record.source.name.clone(), record)));
        Ok(())
    }

    pub(super) fn forget_overrides(&self, catalog: &AppName, app: &AppName) -> Result<()> {
        let removed = if_present(fs::remove_file(file(&self.folder, catalog, app.as_str())));
        removed.map(drop).with_context(|| format!("cannot delete the overrides of {app}"))
    }
}
