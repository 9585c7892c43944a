//! Finds the apps at a path.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};

use crate::{folder::Folder, formats};

const MAX_APPS: usize = 2000;
/// Enough for a folder of stores, each with its apps in `apps/`.
const MAX_DEPTH: usize = 3;

/// Where one app is.
pub(crate) struct Found {
    /// How the report names it.
    pub(crate) source: String,
    pub(crate) folder: Result<Folder>,
    /// The folder's name.
    pub(crate) name: String,
    /// Its Compose file, if that was named.
    pub(crate) file: Option<String>,
}

pub(crate) fn apps(path: &Path) -> Result<Vec<Found>> {
    if !fs::metadata(path)?.is_dir() {
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let file = Some(name_of(path)).filter(|file| !formats::is_manifest(file));
        return Ok(vec![Found {
            source: path.display().to_string(),
            file,
            ..found(parent.unwrap_or(Path::new(".")))
        }]);
    }
    let mut folders = Vec::new();
    search(path, 0, &mut folders)?;
    ensure!(!folders.is_empty(), "it has no Compose file, and no folder that has one");
    Ok(folders.iter().map(|folder| found(folder)).collect())
}

fn found(path: &Path) -> Found {
    let name = name_of(&fs::canonicalize(path).unwrap_or_default());
    Found { source: path.display().to_string(), folder: Folder::open(path), name, file: None }
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Follows no link, as one could lead out of the store.
fn search(path: &Path, depth: usize, found: &mut Vec<PathBuf>) -> Result<()> {
    let entries = fs::read_dir(path).into_iter().flatten().flatten();
    let entries = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    let mut folders: Vec<_> = entries.map(|entry| entry.path()).collect();
    folders.retain(|folder| !name_of(folder).starts_with(['.', '_']));
    folders.sort();

    let is_app = |path: &Path| Folder::open(path).is_ok_and(|folder| formats::is_app(&folder));
    // A store may have Compose files elsewhere too, as for its tests.
    let is_list = |folder: &&PathBuf| name_of(folder).eq_ignore_ascii_case("apps");
    if let Some(list) = folders.iter().find(is_list).filter(|_| depth < MAX_DEPTH && !is_app(path))
    {
        return search(list, depth + 1, found);
    }
    if is_app(path) {
        found.push(path.to_owned());
        ensure!(found.len() <= MAX_APPS, "it has more than {MAX_APPS} apps");
    } else if depth < MAX_DEPTH {
        folders.iter().try_for_each(|folder| search(folder, depth + 1, found))?;
    }
    Ok(())
}
