//! Writes an imported app's folder.

use std::{
    collections::BTreeSet,
    fs, io,
    path::{Path, PathBuf},
    str::FromStr,
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::{AppFolder, AppName, HostPath, metadata::Source};
use bloud_configurator::{edit::Yaml, write_atomically};

use crate::{Outcome, syntax::volume::below};

/// The first line of what is written. No file that lacks it is replaced.
pub(crate) const HEADER: &str =
    "# Imported by Bloud. The next import replaces this file, and keeps override.yaml.";

/// An imported app. Its text may hold passwords, so it has no `Debug`.
#[non_exhaustive]
pub struct App {
    /// Its name.
    pub name: AppName,
    /// The text of its `metadata.yaml`.
    pub metadata: String,
    /// The paths in its data folder that it mounts.
    pub(crate) folders: BTreeSet<String>,
    pub(crate) icon: Option<Vec<u8>>,
}

/// Data that the owner already has: `FOLDER=PATH`, or a `PATH` that has the app's folders in it.
#[derive(Debug, Clone)]
pub struct ExistingData {
    folder: Option<Source>,
    path: PathBuf,
}

impl FromStr for ExistingData {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        Ok(match text.split_once('=').filter(|_| !text.starts_with('/')) {
            Some((folder, path)) => Self { folder: Some(folder.parse()?), path: path.into() },
            None => Self { folder: None, path: text.into() },
        })
    }
}

impl Outcome {
    /// Writes the app, if there is one, to a folder of its name in `out`. If that fails, the app
    /// is refused. `data` goes into its `override.yaml`.
    pub fn write(&mut self, out: &Path, data: &[ExistingData]) {
        match self.app.as_ref().map(|app| app.write(&out.join(app.name.as_str()), data)) {
            Some(Ok(notes)) => self.report.notes.extend(notes),
            Some(Err(error)) => self.refuse(format!("{error:#}")),
            None => {}
        }
    }
}

impl App {
    fn write(&self, folder: &Path, data: &[ExistingData]) -> Result<Vec<String>> {
        let mut places = Vec::new();
        for entry in data {
            places.extend(self.places(entry)?);
        }
        let file = folder.join("metadata.yaml");
        let is_ours = match fs::read(&file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => true,
            read => read
                .with_context(|| format!("cannot read {}", file.display()))?
                .starts_with(HEADER.as_bytes()),
        };
        ensure!(is_ours, "{} exists, and is not from an import", file.display());

        let mut notes = Vec::new();
        if !places.is_empty() {
            let mut overrides = Yaml::open(folder.join(AppFolder::OVERRIDES))?;
            for (source, path) in places {
                overrides.set(&["existingData", &source.to_string()], path.as_str())?;
                notes.push(format!(
                    "`{source}` is {path}, which needs the owner's consent and is not backed up"
                ));
            }
            overrides.save()?;
        }
        let write = |path: &Path, bytes| {
            write_atomically(path, bytes, 0o600)
                .with_context(|| format!("cannot write {}", path.display()))
        };
        write(&file, self.metadata.as_bytes())?;
        if let Some(icon) = &self.icon {
            write(&folder.join("icon.png"), icon)?;
        }
        Ok(notes)
    }

    /// The entries of `existingData` that one request comes to.
    fn places(&self, data: &ExistingData) -> Result<Vec<(Source, HostPath)>> {
        let root = fs::canonicalize(&data.path)
            .with_context(|| format!("cannot read {}", data.path.display()))?;
        let places: Vec<_> = match &data.folder {
            Some(Source::Own(given)) => {
                let names = [given.clone(), format!("volumes/{given}")].into_iter();
                let mut used = names
                    .filter(|name| self.folders.iter().any(|folder| below(folder, name).is_some()));
                used.next().map(|name| (Source::Own(name), root)).into_iter().collect()
            }
            Some(other) => self
                .metadata
                .contains(&other.to_string())
                .then(|| (other.clone(), root))
                .into_iter()
                .collect(),
            None => {
                let all = self.folders.iter().map(|folder| {
                    (Source::Own(folder.clone()), root.join(folder).components().collect())
                });
                all.filter(|(_, path): &(_, PathBuf)| path.exists()).collect()
            }
        };
        let folders: Vec<_> = self.folders.iter().map(|folder| format!("`./{folder}`")).collect();
        ensure!(
            !places.is_empty(),
            "{} matches none of the app's folders: {}",
            data.path.display(),
            folders.join(", ")
        );
        places.into_iter().map(|(source, path)| Ok((source, path.as_path().try_into()?))).collect()
    }
}
