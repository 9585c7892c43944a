//! Copies apps out of a folder that is not trusted: only the files that Bloud reads, and no link.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Read},
    os::unix::fs::{OpenOptionsExt, PermissionsExt},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use bloud_catalog::AppFolder;

use crate::data_dir::{create_private, names_in};

const METADATA: [&str; 2] = ["metadata.yaml", "metadata.yml"];
pub(super) const MAX_APPS: usize = 2000;
const MAX_BYTES: u64 = 256 << 20;

/// Makes a folder in `to` for each app in `from`, which is one app's folder, a folder of apps, or
/// one that has them in `apps/`.
pub(super) fn apps(from: &Path, to: &Path) -> Result<()> {
    let root = fs::canonicalize(from).with_context(|| format!("cannot read {}", from.display()))?;
    let mut copier = Copier { root: &root, room: MAX_BYTES };
    if is_app(&root)? {
        // A repository's name need not be its app's.
        let unnamed = to.join("app");
        copier.app(&root, &unnamed)?;
        let name = AppFolder::read(&unnamed).first().and_then(AppFolder::declared_name);
        let name =
            name.context("its metadata.yaml has no valid `name`; run `bloud check` on it")?;
        fs::rename(unnamed, to.join(name.as_str()))?;
    } else {
        let mut apps = copier.apps_in(&root)?;
        if apps.is_empty() && root.join("apps").is_dir() {
            apps = copier.apps_in(&copier.resolve(&root.join("apps"))?)?;
        }
        ensure!(!apps.is_empty(), "it has no metadata.yaml, and no folder that has one");
        ensure!(apps.len() <= MAX_APPS, "it has more than {MAX_APPS} apps");
        for (name, folder) in apps {
            copier.app(&folder, &to.join(name))?;
        }
    }
    Ok(File::open(to)?.sync_all()?)
}

/// Whether a folder has apps that are Bloud's own kind, in any place where [`apps`] looks.
pub(super) fn has_apps(from: &Path) -> bool {
    let has_one = |folder: &Path| {
        let names = names_in(folder).unwrap_or_default();
        names.iter().any(|name| is_metadata(name) || is_app(&folder.join(name)).unwrap_or(false))
    };
    has_one(from) || has_one(&from.join("apps"))
}

fn is_metadata(name: &str) -> bool {
    METADATA.contains(&&*name.to_lowercase())
}

fn is_app(folder: &Path) -> Result<bool> {
    let names = names_in(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    Ok(names.iter().any(|name| is_metadata(name)))
}

struct Copier<'a> {
    root: &'a Path,
    /// The bytes that may still be copied.
    room: u64,
}

impl Copier<'_> {
    fn apps_in(&self, folder: &Path) -> Result<Vec<(String, PathBuf)>> {
        let mut apps = Vec::new();
        for name in names_in(folder)?.into_iter().filter(|name| !name.starts_with(['.', '_'])) {
            let path = folder.join(&name);
            if path.is_dir() && is_app(&path).unwrap_or(false) {
                apps.push((name, self.resolve(&path)?));
            }
        }
        Ok(apps)
    }

    fn app(&mut self, from: &Path, to: &Path) -> Result<()> {
        create_private(to)?;
        for name in names_in(from)? {
            let path = from.join(&name);
            let is_program = fs::metadata(&path)
                .is_ok_and(|found| found.is_file() && found.permissions().mode() & 0o100 != 0);
            if is_program
                || is_metadata(&name)
                || ["icon.png", AppFolder::OVERRIDES].contains(&&*name)
            {
                self.file(&path, &to.join(name), if is_program { 0o700 } else { 0o600 })?;
            }
        }
        Ok(File::open(to)?.sync_all()?)
    }

    fn file(&mut self, from: &Path, to: &Path, mode: u32) -> Result<()> {
        let real = self.resolve(from)?;
        ensure!(real.is_file(), "{} is not a regular file", self.shown(from));
        let source =
            File::open(real).with_context(|| format!("cannot read {}", self.shown(from)))?;
        let mut copy = OpenOptions::new().write(true).create_new(true).mode(mode).open(to)?;
        let size = io::copy(&mut source.take(self.room + 1), &mut copy)?;
        let too_large = || format!("its apps' files are larger than {} MiB", MAX_BYTES >> 20);
        self.room = self.room.checked_sub(size).with_context(too_large)?;
        Ok(copy.sync_all()?)
    }

    fn resolve(&self, path: &Path) -> Result<PathBuf> {
        let real = fs::canonicalize(path).ok().filter(|real| real.starts_with(self.root));
        real.with_context(|| format!("{} is a link to nothing in the catalog", self.shown(path)))
    }

    fn shown(&self, path: &Path) -> String {
        path.strip_prefix(self.root).unwrap_or(path).display().to_string()
    }
}
