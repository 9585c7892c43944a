//! The folders as they are now.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use anyhow::Result;

use super::{
    Mounts,
    folder::{Absence, Folder},
    mounts::Mount,
    uses::Uses,
};
use crate::{DataDir, data_dir::names_in};

pub(super) struct Sight<'a> {
    dir: &'a DataDir,
    pub(super) folders: BTreeMap<PathBuf, Folder>,
    pub(super) mounts: Mounts,
    configured: Mounts,
    /// The keys whose disk does not answer. Nothing in them is looked at.
    silent: BTreeSet<PathBuf>,
}

impl<'a> Sight<'a> {
    pub(super) fn of(
        dir: &'a DataDir,
        keys: BTreeSet<PathBuf>,
        silent: BTreeSet<PathBuf>,
    ) -> Result<Self> {
        let (folders, mounts) = Default::default();
        let mut sight = Self { dir, folders, mounts, configured: Mounts::configured(), silent };
        sight.add(keys)?;
        Ok(sight)
    }

    pub(super) fn add(&mut self, keys: BTreeSet<PathBuf>) -> Result<()> {
        let data = self.dir.path();
        let look = |key: PathBuf| Some((Folder::at(&data.join(&key))?, key));
        let keys = keys.into_iter().filter(|key| !self.is_silent(key));
        let seen: Vec<_> = keys.filter_map(look).collect();
        // Only now, since looking may have mounted something.
        self.mounts = Mounts::present()?;
        let sure = fs::canonicalize(data)?;
        for (folder, key) in seen {
            let mut folder = folder.on(&self.mounts, &sure);
            let is_in_memory = self.mounts.holding(&folder.place).is_some_and(Mount::is_in_memory);
            folder.has_data &= !(key.is_absolute() && is_in_memory);
            self.folders.insert(key, folder);
        }
        Ok(())
    }

    pub(super) fn is_silent(&self, key: &Path) -> bool {
        self.silent.iter().any(|silent| key.starts_with(silent))
    }

    /// What it takes no record to see: a link to nothing, or a disk that has yet to be mounted.
    pub(super) fn plain_absence(
        &self,
        key: &Path,
        is_known: bool,
    ) -> Option<(PathBuf, (PathBuf, Absence))> {
        if key.is_absolute() {
            let place = self.folders.get(key).map_or(key, |folder| &folder.place);
            let point = &self.configured.holding(place).filter(|_| !is_known)?.point;
            let is_away = self.mounts.at(point).is_none() && !point.is_symlink();
            let absence = Absence::Unmounted(point.clone());
            return is_away.then(|| (key.to_owned(), (place.to_owned(), absence)));
        }
        let subject = PathBuf::from(key.iter().next()?);
        let link = self.dir.path().join(&subject);
        let target = fs::read_link(&link).ok().filter(|_| !link.exists())?;
        Some((subject, (self.dir.path().join(target), Absence::Gone)))
    }

    /// The keys that no definition names: images' volumes, and disks mounted in an app's folders.
    pub(super) fn discover(&self, uses: &Uses) -> Vec<PathBuf> {
        if self.is_silent(uses.own()) {
            return Vec::new();
        }
        let volumes = uses.image_volumes();
        let names = names_in(&self.dir.path().join(&volumes)).unwrap_or_default().into_iter();
        // An app that is given its whole folder may have a `volumes` of its own there.
        let names = names.filter(|name| !name.starts_with('.') && !uses.is_volume(uses.own()));
        let mut keys: Vec<_> = names.map(|name| volumes.join(name)).collect();
        for (key, root) in uses.roots.iter().filter_map(|key| self.folders.get_key_value(key)) {
            // In a folder of the host's, such as /media, other disks come and go.
            let stays = |point: &&Path| key.is_relative() || self.configured.at(point).is_some();
            let points = self.mounts.within(&root.place).filter(stays);
            let below = points.filter_map(|point| point.strip_prefix(&root.place).ok());
            keys.extend(below.map(|rest| key.iter().chain(rest).collect::<PathBuf>()));
        }
        keys
    }
}
