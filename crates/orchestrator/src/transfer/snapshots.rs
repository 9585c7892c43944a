//! The snapshots that transfers leave: which one a rollback can use, and when one is deleted.

use std::{collections::BTreeSet, fs, path::Path};

use anyhow::Result;
use bloud_catalog::{AppName, Installed};
use bloud_configurator::write_atomically;
use jiff::{SignedDuration, Timestamp};

use crate::{
    Agent,
    bundle::{Bundle, Manifest},
    data_dir::names_in,
    place::{DRILL, Place, SCRATCH, WORK},
};

/// How long a snapshot is kept.
const LIFETIME: SignedDuration = SignedDuration::from_hours(14 * 24);

/// What is to become of a snapshot. One with no fate may be the only copy of some data, and stays.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fate {
    /// It is a copy from before a new version, and is kept until it is old or there is a newer one.
    Copy,
    /// The same for a copy from before a change of settings. Neither kind displaces the other.
    Settings,
    /// It is data that other data has replaced, and is kept until it is old.
    Replaced,
    /// It is kept until the owner deletes it.
    Pinned,
    /// Its data is back in use.
    Spent,
}

impl Fate {
    /// That of the copy from before an app went from one definition to another.
    pub(super) fn of_copy(old: &Installed, new: &Installed) -> Self {
        if old.metadata.images() == new.metadata.images() { Self::Settings } else { Self::Copy }
    }

    fn word(self) -> &'static str {
        match self {
            Self::Copy => "copy",
            Self::Settings => "settings",
            Self::Replaced => "replaced",
            Self::Pinned => "pinned",
            Self::Spent => "spent",
        }
    }

    pub(super) fn mark(self, snapshot: &Bundle) {
        if snapshot.0.exists()
            && let Err(error) =
                write_atomically(&snapshot.0.join("fate"), self.word().as_bytes(), 0o600)
        {
            tracing::warn!("cannot mark {}, so it stays: {error}", snapshot.0.display());
        }
    }

    fn of(snapshot: &Bundle) -> Option<(Self, Timestamp)> {
        let path = snapshot.0.join("fate");
        let (word, since) =
            (fs::read_to_string(&path).ok()?, fs::metadata(&path).ok()?.modified().ok()?);
        let fate = [Self::Copy, Self::Settings, Self::Replaced, Self::Pinned, Self::Spent]
            .into_iter()
            .find(|fate| fate.word() == word);
        fate.zip(since.try_into().ok())
    }
}

fn is_old(since: Timestamp) -> bool {
    Timestamp::now().duration_since(since) > LIFETIME
}

/// The folders in a subject's work folder, newest first.
fn bundles(place: &Place) -> impl Iterator<Item = (Bundle, bool)> {
    let names = names_in(&place.work).unwrap_or_default().into_iter().rev();
    names.map(|name| (Bundle(place.work.join(&name)), name.ends_with(SCRATCH)))
}

impl Agent {
    /// An app's whole snapshots, newest first.
    pub(super) fn snapshots(&self, app: &AppName) -> Vec<(Bundle, Manifest)> {
        let is_whole = |bundle: &Bundle| {
            Fate::of(bundle).is_some_and(|(fate, _)| fate != Fate::Spent) && bundle.files().exists()
        };
        let place = Place::of(&self.lock.dir, app.as_str());
        let whole = bundles(&place).map(|(bundle, _)| bundle).filter(is_whole);
        whole.filter_map(|bundle| Some((bundle.clone(), bundle.manifest().ok()?))).collect()
    }

    /// When each snapshot was taken that a new one with this fate would displace.
    pub(super) fn displaced_snapshots(&self, app: &AppName, by: Fate) -> Vec<Timestamp> {
        let mut snapshots = self.snapshots(app);
        snapshots.retain(|(bundle, _)| Fate::of(bundle).is_some_and(|(fate, _)| fate == by));
        snapshots.into_iter().map(|(_, manifest)| manifest.taken_at).collect()
    }

    /// Deletes the snapshots that would have expired in a work folder that its app has left.
    pub(crate) async fn forsake_snapshots(&self, work: &Path) -> Result<()> {
        for bundle in names_in(work)?.into_iter().map(|name| Bundle(work.join(name))) {
            if Fate::of(&bundle).is_some_and(|(fate, _)| fate != Fate::Pinned) {
                Fate::Spent.mark(&bundle);
                self.folders().delete(&bundle.0).await?;
            }
        }
        Ok(())
    }

    /// Deletes scratch folders, and the snapshots that are due. No run may be under way.
    pub(crate) async fn tidy_snapshots(&self) {
        if let Err(error) = self.try_tidy().await {
            tracing::warn!("cannot delete old snapshots: {error:#}");
        }
    }

    async fn try_tidy(&self) -> Result<()> {
        let dir = &self.lock.dir;
        let mut subjects = [names_in(dir.path())?, names_in(&dir.path().join(WORK))?].concat();
        subjects.sort();
        subjects.dedup();
        for subject in subjects {
            let (place, mut newer) = (Place::of(dir, &subject), BTreeSet::new());
            let drill = place.scratch(DRILL);
            for (bundle, is_scratch) in bundles(&place).collect::<Vec<_>>() {
                let is_due = match Fate::of(&bundle) {
                    Some((fate @ (Fate::Copy | Fate::Settings), since)) => {
                        !newer.insert(fate.word()) || is_old(since)
                    }
                    Some((Fate::Replaced, since)) => is_old(since),
                    Some((fate, _)) => fate == Fate::Spent,
                    None => false,
                };
                if is_scratch {
                    // A drill that was cut short may still be running in there.
                    if bundle.0 == drill {
                        self.runtime.end_drill().await?;
                    }
                    self.folders().delete(&bundle.0).await?;
                } else if is_due {
                    // Half of a snapshot must never pass for a whole one.
                    let scratch = bundle.0.with_added_extension(SCRATCH.trim_start_matches('.'));
                    self.folders().delete(&scratch).await?;
                    fs::rename(&bundle.0, &scratch)?;
                    self.folders().delete(&scratch).await?;
                }
            }
        }
        Ok(())
    }
}
