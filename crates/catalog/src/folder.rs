//! Reads apps' folders from disk. This is the crate's only I/O.

use std::{
    collections::BTreeMap,
    fs,
    io::{self, Read},
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{AppName, Problem, lint::Module, metadata::Metadata};

const METADATA: &str = "metadata.yaml";

/// The files of one app, not yet understood.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AppFolder {
    pub(crate) name: String,
    /// How messages name the metadata file.
    pub(crate) file: String,
    pub(crate) metadata: Result<Vec<u8>, Problem>,
    /// The owner's changes to the metadata, and how messages name their file.
    pub(crate) overrides: Option<(String, Result<Vec<u8>, Problem>)>,
    pub(crate) icon: Option<Vec<u8>>,
    pub(crate) module: Option<Module>,
    pub(crate) is_trusted: bool,
    pub(crate) source: Option<CatalogSource>,
    /// By file name. They are not read until a plan needs one.
    executables: BTreeMap<String, Executable>,
}

/// A catalog that the owner has added.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct CatalogSource {
    /// The name that the owner gave it.
    pub name: AppName,
    /// Its folder, or its git URL without credentials.
    pub location: String,
}

impl CatalogSource {
    /// The catalog `name`, which is at `location`.
    pub fn new(name: AppName, location: String) -> Self {
        Self { name, location }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Executable {
    pub(crate) path: PathBuf,
    pub(crate) size: u64,
}

impl AppFolder {
    /// The file beside `metadata.yaml` whose keys are laid over it.
    pub const OVERRIDES: &str = "override.yaml";

    /// An app whose files are in memory. `file` is how messages name its metadata.
    pub fn new(name: &str, file: &str, metadata: &[u8]) -> Self {
        Self {
            name: name.to_owned(),
            file: file.to_owned(),
            metadata: Ok(metadata.to_vec()),
            overrides: None,
            icon: None,
            module: None,
            is_trusted: false,
            source: None,
            executables: BTreeMap::new(),
        }
    }

    /// Adds the app's icon, a PNG.
    #[must_use]
    pub fn with_icon(mut self, icon: &[u8]) -> Self {
        self.icon = Some(icon.to_vec());
        self
    }

    /// Lays the owner's changes over the metadata. `file` is how messages name them.
    #[must_use]
    pub fn with_overrides(self, file: &str, overrides: &[u8]) -> Self {
        Self { overrides: Some((file.to_owned(), Ok(overrides.to_vec()))), ..self }
    }

    /// Adds a file that the app can name as its configurator, if it is executable.
    #[must_use]
    pub fn with_executable(mut self, path: &Path) -> Self {
        self.executables.extend(executable(path.to_owned()));
        self
    }

    /// Lets the app share the dashboard's origin, where its scripts can do all that a visitor can.
    #[must_use]
    pub fn trusted(self) -> Self {
        Self { is_trusted: true, ..self }
    }

    /// Marks the app as one of an added catalog, which is installed only with the owner's consent.
    #[must_use]
    pub fn added_from(self, source: &CatalogSource) -> Self {
        let file = format!("{}/{}/{}", source.name, self.name, file_name(Path::new(&self.file)));
        Self { file, is_trusted: false, source: Some(source.clone()), ..self }
    }

    /// Reads an app's folder, its metadata file, or a folder of apps.
    ///
    /// What cannot be read is returned as well, and becomes a problem in the catalog.
    pub fn read(path: &Path) -> Vec<Self> {
        if !path.is_dir() && (path.exists() || path.extension().is_some()) {
            return vec![Self::read_one(path)];
        }
        let unlisted = || fs::read_dir(path).is_err().then(|| path.join(METADATA));
        if let Some(file) = app_file(path).or_else(unlisted) {
            return vec![Self::read_one(&file)];
        }
        let mut folders = entries(path);
        folders.retain(|folder| folder.is_dir() && !file_name(folder).starts_with(['.', '_']));
        let files = folders.iter().filter_map(|folder| app_file(folder));
        files.map(|file| Self::read_one(&file)).collect()
    }

    /// Reads the apps that lie beside the one at `path`, as they may be its providers.
    pub fn read_neighbours(path: &Path) -> Vec<Self> {
        let Ok(path) = fs::canonicalize(path) else { return Vec::new() };
        let folder = if path.is_dir() { Some(&*path) } else { path.parent() };
        let parent = folder.filter(|folder| app_file(folder).is_some()).and_then(Path::parent);
        let neighbours = parent.map(entries).unwrap_or_default().into_iter();
        let files = neighbours.map(|folder| folder.join(METADATA)).filter(|file| file.is_file());
        files.map(|file| Self::read_one(&file)).collect()
    }

    /// The folder's name, which should be the app's.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The `name` in the metadata, if that much of it can be read.
    pub fn declared_name(&self) -> Option<AppName> {
        #[derive(Deserialize)]
        struct Named {
            name: AppName,
        }
        let document = bloud_yaml::Document::parse(self.metadata.as_ref().ok()?).ok()?;
        Some(document.read::<Named>(&[]).value?.name)
    }

    /// The file that `app` names as its configurator.
    pub(crate) fn program(&self, app: &Metadata) -> Option<&Executable> {
        let names = app.configurator.as_ref()?.file_names();
        names.iter().find_map(|name| self.executables.get(name))
    }

    fn read_one(path: &Path) -> Self {
        let file = path.display().to_string();
        let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        // A link's own name counts, so resolve the path only when it has none, as with `.`.
        let named = match folder.file_name() {
            Some(_) => folder.to_owned(),
            None => fs::canonicalize(folder).unwrap_or_default(),
        };
        let read = |path: &Path| {
            read_capped(path).map_err(|error| {
                let cause = format_args!("cannot read the file: {error}");
                Problem::unreadable(&path.display().to_string(), cause)
            })
        };
        let overrides =
            Some(folder.join(Self::OVERRIDES)).filter(|path| path.symlink_metadata().is_ok());
        Self {
            name: file_name(&named),
            metadata: read(path),
            overrides: overrides.map(|path| (path.display().to_string(), read(&path))),
            icon: read_capped(&folder.join("icon.png"))
                .ok()
                .filter(|icon| icon.len() <= bloud_yaml::MAX_BYTES),
            module: read_capped(&folder.join("module.nix"))
                .ok()
                .map(|text| Module::read(&String::from_utf8_lossy(&text))),
            is_trusted: false,
            source: None,
            executables: entries(folder).into_iter().filter_map(executable).collect(),
            file,
        }
    }
}

fn executable(path: PathBuf) -> Option<(String, Executable)> {
    let found = fs::metadata(&path).ok()?;
    let is_one = found.is_file() && found.permissions().mode() & 0o100 != 0;
    is_one.then(|| (file_name(&path), Executable { size: found.len(), path }))
}

/// The metadata file that a folder has or has lost. A folder of source code or notes has neither.
fn app_file(folder: &Path) -> Option<PathBuf> {
    let is_app = || ["icon.png", "module.nix"].iter().any(|file| folder.join(file).exists());
    metadata_in(folder).or_else(|| is_app().then(|| folder.join(METADATA)))
}

/// Finds the metadata file, also where it was saved as `Metadata.yml` or the like.
fn metadata_in(folder: &Path) -> Option<PathBuf> {
    let exact = folder.join(METADATA);
    if exact.symlink_metadata().is_ok() {
        return Some(exact);
    }
    let names = [METADATA, "metadata.yml"];
    entries(folder).into_iter().find(|path| names.contains(&&*file_name(path).to_lowercase()))
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Reads at most one byte past the limit, which is enough for the parser to refuse the file.
fn read_capped(path: &Path) -> io::Result<Vec<u8>> {
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(bloud_yaml::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
