//! What has had data never starts on none.
//!
//! The agent remembers each folder that an app uses: where it was, on which file system, and
//! whether it held anything. An app's hook, its backup and every plan compare that with what is
//! there now. Only the agent writes the record, and it keeps what it knew of a folder that is
//! absent until the owner restores the app or accepts the loss.

mod acceptance;
mod folder;
mod home;
mod mounts;
mod uses;
mod waiting;

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt, fs,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail};
use bloud_catalog::{AppName, Host, system::App};
use serde::{Deserialize, Serialize};

pub use self::home::Hindrance;
use self::{
    folder::{Absence, Folder},
    mounts::Mount,
    uses::Uses,
};
pub(crate) use self::{
    mounts::Mounts,
    waiting::{alerts, missing},
};
use crate::{DataDir, data_dir::names_in, formats::LOCATIONS, place::SHARED};

/// The folders that apps use, as they were last seen, by their keys in [`Uses`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Locations {
    folders: BTreeMap<PathBuf, Folder>,
}

/// A folder that an app has had and now lacks.
#[derive(Debug, Clone)]
pub(crate) struct Missing {
    app: AppName,
    key: PathBuf,
    place: PathBuf,
    absence: Absence,
}

/// The folders as they are now.
struct Sight<'a> {
    dir: &'a DataDir,
    folders: BTreeMap<PathBuf, Folder>,
    mounts: Mounts,
    configured: Mounts,
}

/// Refuses an app that lacks a folder which it has had.
pub(crate) fn ensure_present(dir: &DataDir, host: &Host, app: &App) -> Result<()> {
    if let Some(absence) = dir.absence()? {
        bail!(absence.reason);
    }
    let uses = Vec::from_iter(Uses::of(host, app));
    match Locations::load(dir)?.missing(dir, &uses)?.first() {
        Some(missing) => bail!("{missing}"),
        None => Ok(()),
    }
}

impl Locations {
    pub(crate) fn load(dir: &DataDir) -> Result<Self> {
        Ok(LOCATIONS.load(&file(dir))?.unwrap_or_default())
    }

    pub(crate) fn save(&self, dir: &DataDir) -> Result<()> {
        LOCATIONS.save(&file(dir), self)
    }

    /// Forgets a subject's folder, as when other data has been put in its place.
    pub(crate) fn forget(dir: &DataDir, subject: &str) -> Result<()> {
        let mut locations = Self::load(dir)?;
        let forgotten = locations.folders.extract_if(.., |key, _| key.starts_with(subject)).count();
        if forgotten == 0 { Ok(()) } else { locations.save(dir) }
    }

    /// What each app lacks. Of a folder that is missing, what lay in it is not listed too.
    fn missing(&self, dir: &DataDir, apps: &[Uses]) -> Result<Vec<Missing>> {
        let sight = self.look(dir, apps)?;
        let mut all: Vec<Missing> = Vec::new();
        for missing in apps.iter().flat_map(|uses| self.lacks(uses, &sight)) {
            if !all.iter().any(|it| it.app == missing.app && missing.key.starts_with(&it.key)) {
                all.push(missing);
            }
        }
        Ok(all)
    }

    fn look<'a>(&self, dir: &'a DataDir, apps: &[Uses]) -> Result<Sight<'a>> {
        let known = self.folders.keys().filter(|key| apps.iter().any(|uses| uses.touches(key)));
        let keys: BTreeSet<_> = apps.iter().flat_map(Uses::keys).chain(known).cloned().collect();
        let folders = BTreeMap::new();
        let mut sight =
            Sight { dir, folders, mounts: Mounts::default(), configured: Mounts::configured() };
        sight.add(keys)?;
        Ok(sight)
    }

    /// In the order of their keys.
    fn lacks(&self, uses: &Uses, sight: &Sight<'_>) -> Vec<Missing> {
        let mut lacks = BTreeMap::new();
        for (key, then) in self.folders.iter().filter(|(key, _)| uses.touches(key)) {
            let absence = then.absence(sight.folders.get(key), &sight.mounts);
            lacks.extend(absence.map(|absence| (key.clone(), (then.place.clone(), absence))));
        }
        // An app may empty one of its volumes. If all are empty, something else has.
        let volumes = self.folders.iter().filter(|(key, it)| it.has_data && uses.is_volume(key));
        if volumes.clone().all(|(key, _)| sight.folders.get(key).is_none_or(|now| !now.has_data)) {
            for (key, then) in volumes {
                lacks.entry(key.clone()).or_insert((then.place.clone(), Absence::Empty));
            }
        }
        for root in &uses.roots {
            if lacks.keys().all(|key| !root.starts_with(key)) {
                lacks.extend(sight.plain_absence(root, self.folders.contains_key(root)));
            }
        }
        let missing =
            |(key, (place, absence))| Missing { app: uses.app.clone(), key, place, absence };
        lacks.into_iter().map(missing).collect()
    }

    /// The record that follows this one. What is known of `kept` apps and of absent folders stays.
    fn renewed(&self, dir: &DataDir, apps: &[Uses], kept: &BTreeSet<AppName>) -> Result<Self> {
        let mut sight = self.look(dir, apps)?;
        let mut keys: BTreeSet<_> = apps.iter().flat_map(Uses::keys).cloned().collect();
        keys.extend(apps.iter().flat_map(|uses| sight.discover(uses)));
        let unseen = keys.iter().filter(|key| !sight.folders.contains_key(*key));
        sight.add(unseen.cloned().collect())?;

        let absent = apps.iter().flat_map(|uses| self.lacks(uses, &sight));
        let mut frozen: Vec<_> = absent.map(|missing| missing.key).collect();
        frozen.extend(kept.iter().map(|app| PathBuf::from(app.as_str())));
        let is_frozen = |key: &Path| frozen.iter().any(|frozen| key.starts_with(frozen));
        let old = self.folders.clone().into_iter().filter(|(key, _)| is_frozen(key));
        let new =
            sight.folders.into_iter().filter(|(key, _)| keys.contains(key) && !is_frozen(key));
        Ok(Self { folders: old.chain(new).collect() })
    }
}

impl Sight<'_> {
    fn add(&mut self, keys: BTreeSet<PathBuf>) -> Result<()> {
        let data = self.dir.path();
        let look = |key: PathBuf| Some((Folder::at(&data.join(&key))?, key));
        let seen: Vec<_> = keys.into_iter().filter_map(look).collect();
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

    /// What it takes no record to see: a link to nothing, or a disk that has yet to be mounted.
    fn plain_absence(&self, key: &Path, is_known: bool) -> Option<(PathBuf, (PathBuf, Absence))> {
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
    fn discover(&self, uses: &Uses) -> Vec<PathBuf> {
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

impl Missing {
    pub(crate) fn app(&self) -> &AppName {
        &self.app
    }

    /// Whether it is a part of that subject's folder.
    pub(crate) fn is_of(&self, subject: &str) -> bool {
        self.key.starts_with(subject)
    }

    /// Whether it is the app's own data, which a restore of the app brings back.
    fn is_own(&self) -> bool {
        self.is_of(self.app.as_str())
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { app, key, place, absence } = self;
        let (place, absence) = (place.display(), absence.describe());
        if self.is_own() {
            write!(f, "the data of {app} is in {place}, {absence}")
        } else if key.starts_with(SHARED) {
            write!(f, "{app} uses the shared folder {place}, {absence}")
        } else {
            write!(f, "{app} uses {place}, {absence}")
        }
    }
}

fn file(dir: &DataDir) -> PathBuf {
    dir.agent().join("locations.json")
}
