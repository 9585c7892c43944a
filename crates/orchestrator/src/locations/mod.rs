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
mod presumption;
mod sight;
mod silence;
mod uses;
mod waiting;

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail};
use bloud_catalog::{
    AppName, Host,
    system::{App, System},
};
use serde::{Deserialize, Serialize};

pub use self::home::Hindrance;
use self::{
    folder::{Absence, Folder},
    sight::Sight,
    silence::is_silent,
    uses::Uses,
};
pub(crate) use self::{
    mounts::Mounts,
    waiting::{alerts, missing},
};
use crate::{DataDir, formats::LOCATIONS, place::SHARED};

/// The folders that apps use, as they were last seen, by their keys in [`Uses`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Locations {
    folders: BTreeMap<PathBuf, Folder>,
    /// What each app uses, or used when it was uninstalled and left its data.
    apps: BTreeMap<AppName, Uses>,
}

/// A folder or a database that an app has had and now lacks.
#[derive(Debug, Clone)]
pub(crate) struct Missing {
    app: AppName,
    key: PathBuf,
    place: PathBuf,
    absence: Absence,
    /// Every app on record that would miss it.
    users: BTreeSet<AppName>,
}

/// Refuses an app that lacks a folder which it has had.
pub(crate) fn ensure_present(dir: &DataDir, host: &Host, app: &App) -> Result<()> {
    if let Some(absence) = dir.absence()? {
        bail!(absence.reason);
    }
    let Some(uses) = Uses::of(host, app) else { return Ok(()) };
    match Locations::load(dir)?.missing(dir, &[uses])?.first() {
        Some(missing) => bail!("{missing}"),
        None => Ok(()),
    }
}

impl Locations {
    pub(crate) fn load(dir: &DataDir) -> Result<Self> {
        let advice = "the record of the apps' folders is damaged; see that their disks are \
                      mounted, and delete it";
        match LOCATIONS.load(&file(dir)).context(advice)? {
            Some(locations) => Ok(locations),
            None => {
                Ok(Self::presumed(dir, &System::resolve(&dir.read_wanted()?.unwrap_or_default())?))
            }
        }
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
        all.extend(apps.iter().flat_map(|uses| self.dropped(dir, uses)));
        Ok(all)
    }

    /// The app's databases that are gone from a provider which has the rest of its data.
    fn dropped(&self, dir: &DataDir, uses: &Uses) -> Vec<Missing> {
        let lack = |(provider, database): &(AppName, String)| {
            let key = PathBuf::from(provider.as_str());
            let disks = self.folders.iter().filter(|(known, _)| known.starts_with(&key));
            let disks: BTreeSet<_> =
                disks.filter_map(|(_, it)| Some(&it.disk.as_ref()?.mount)).collect();
            // That is for the provider to wait for.
            if disks.into_iter().any(|mount| is_silent(mount)) {
                return None;
            }
            let place = dir.holding(provider, database).loss()?;
            let absence =
                Absence::Dropped { provider: provider.clone(), database: database.clone() };
            let app = uses.app.clone();
            Some(Missing { users: [app.clone()].into(), app, key, place, absence })
        };
        uses.databases.iter().filter_map(lack).collect()
    }

    fn look<'a>(&self, dir: &'a DataDir, apps: &[Uses]) -> Result<Sight<'a>> {
        let known = self.folders.iter().filter(|(key, _)| apps.iter().any(|it| it.touches(key)));
        let on_disks = known.clone().filter_map(|(key, it)| Some((key, &it.disk.as_ref()?.mount)));
        let mut disks: BTreeSet<_> = on_disks.clone().map(|(_, mount)| mount).collect();
        disks.retain(|mount| is_silent(mount));
        let silent =
            on_disks.filter(|(_, mount)| disks.contains(mount)).map(|(key, _)| key.clone());
        let keys = apps.iter().flat_map(Uses::keys).chain(known.map(|(key, _)| key));
        Sight::of(dir, keys.cloned().collect(), silent.collect())
    }

    /// In the order of their keys.
    fn lacks(&self, uses: &Uses, sight: &Sight<'_>) -> Vec<Missing> {
        let mut lacks = BTreeMap::new();
        for (key, then) in self.folders.iter().filter(|(key, _)| uses.touches(key)) {
            let absence = match then.disk.as_ref().filter(|_| sight.is_silent(key)) {
                Some(disk) => Some(Absence::Silent(disk.mount.clone())),
                None => then.absence(sight.folders.get(key), &sight.mounts),
            };
            lacks.extend(absence.map(|absence| (key.clone(), (then.place.clone(), absence))));
        }
        // An app may empty one of its volumes. If all are empty, something else has.
        let volumes = self.folders.iter().filter(|(key, it)| it.is_lasting && uses.is_volume(key));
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
        let missing = |(key, (place, absence)): (PathBuf, _)| {
            let others = self.apps.values().filter(|other| other.touches(&key));
            let others = others.map(|other| other.app.clone()).collect();
            Missing { app: uses.app.clone(), key, place, absence, users: others }
        };
        lacks.into_iter().map(missing).collect()
    }

    /// The record that follows this one. What is known of `kept` apps and of absent folders stays.
    fn renewed(
        &self,
        dir: &DataDir,
        apps: &[Uses],
        kept: &BTreeSet<AppName>,
        backed_up: &[AppName],
    ) -> Result<Self> {
        let mut sight = self.look(dir, apps)?;
        let mut keys: BTreeSet<_> = apps.iter().flat_map(Uses::keys).cloned().collect();
        keys.extend(apps.iter().flat_map(|uses| sight.discover(uses)));
        let unseen = keys.iter().filter(|key| !sight.folders.contains_key(*key));
        sight.add(unseen.cloned().collect())?;

        let absent = apps.iter().flat_map(|uses| self.lacks(uses, &sight));
        let absent: Vec<_> = absent.map(|missing| missing.key).collect();
        let is_absent = |key: &Path| absent.iter().any(|absent| key.starts_with(absent));
        let left = self.apps.values().filter(|uses| kept.contains(&uses.app));
        let is_left = |key: &Path| {
            left.clone().any(|it| it.touches(key)) && !apps.iter().any(|it| it.touches(key))
        };
        let mut folders = self.folders.clone();
        folders.retain(|key, _| is_absent(key) || is_left(key));
        for (key, mut folder) in sight.folders {
            if keys.contains(&key) && !is_absent(&key) {
                folder.is_lasting &= backed_up.iter().any(|app| key.starts_with(app.as_str()))
                    || self.folders.get(&key).is_none_or(|then| then.is_lasting);
                folders.insert(key, folder);
            }
        }
        let apps = left.chain(apps).map(|uses| (uses.app.clone(), uses.clone()));
        Ok(Self { folders, apps: apps.collect() })
    }
}

impl Missing {
    pub(crate) fn app(&self) -> &AppName {
        &self.app
    }

    /// Whether it is a part of what that subject's backup holds.
    pub(crate) fn is_of(&self, subject: &str) -> bool {
        if self.is_folder() { self.key.starts_with(subject) } else { self.app.as_str() == subject }
    }

    fn is_folder(&self) -> bool {
        !matches!(self.absence, Absence::Dropped { .. })
    }

    /// Whether it is the app's own data, which a restore of the app brings back.
    fn is_own(&self) -> bool {
        self.is_of(self.app.as_str())
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { app, key, place, absence, .. } = self;
        if let Absence::Dropped { provider, database } = absence {
            return write!(f, "the database {database} of {app} is no longer in {provider}");
        }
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
