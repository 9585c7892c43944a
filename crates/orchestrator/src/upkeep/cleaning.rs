//! Deletes what nothing will need again: images, programs, generations and operations.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs::{self, File},
    path::PathBuf,
    time::{Duration, SystemTime},
};

use anyhow::{Context, Result};
use bloud_catalog::{AppName, ProgramDigest, Wanted, metadata::Image, system::System};
use bloud_configurator::write_atomically;
use futures_util::TryStreamExt;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Agent, DataDir, Error, data_dir::names_in, formats::read_generation, space::Room, stalls::Stall,
};

const GENERATIONS: u32 = 100;
const OPERATIONS: u32 = 500;

/// How long an image stays after it was last needed, while there is room.
pub(super) const GRACE: Duration = Duration::from_hours(7 * 24);

/// What a clean-up deleted.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Cleaned {
    /// The images.
    pub images: Vec<String>,
    /// How much more the disk with the images has free afterwards.
    pub freed_bytes: u64,
    /// How many copies of configurator programs.
    pub programs: u64,
    /// How many generations and operations.
    pub records: u64,
}

/// Has a file for each image that Bloud pulled, last modified when that was last needed.
/// Any other image is the owner's.
fn pulled(dir: &DataDir) -> PathBuf {
    dir.agent().join("images")
}

pub(crate) fn note_pull(dir: &DataDir, image: &Image) -> Result<()> {
    let image = image.to_string();
    let path = pulled(dir).join(bloud_nixgen::digest([image.as_str()]));
    write_atomically(&path, image.as_bytes(), 0o600)
        .and_then(|_| File::open(&path)?.set_modified(SystemTime::now()))
        .with_context(|| format!("cannot write {}", path.display()))
}

impl Agent {
    /// Deletes the images, programs, snapshots and history that are no longer needed.
    pub async fn clean(&self) -> Result<Cleaned, Error> {
        self.clean_after(Duration::ZERO).await
    }

    /// The same, but for the images that were needed within `grace`.
    pub(crate) async fn clean_after(&self, grace: Duration) -> Result<Cleaned, Error> {
        let _turn = self.upkeep.turn.lock().await;
        if !self.store.is_idle().await? {
            return Err(Error::Refused("an operation is under way; clean up after it".to_owned()));
        }
        self.end_stray_moves().await?;
        self.tidy_snapshots().await;
        let present = self.present().await?;
        let mut needs = Needs::of(&present.wanted)?;
        let mut history = self.store.generations(GENERATIONS + 1);
        while let Some(generation) = history.try_next().await? {
            needs.add(&read_generation(generation)?);
        }

        let folder = self.image_folder().await;
        let available = || Some(Room::of(folder.as_ref()?).ok()?.available);
        let before = available();
        let images = self.delete_images(&needs.images, grace).await?;
        let freed = available().zip(before).filter(|_| !images.is_empty());
        let freed_bytes = freed.map_or(0, |(after, before)| after.saturating_sub(before));

        let left = present.records.values().filter_map(|app| app.program.as_ref());
        let pinned = left.chain(&needs.programs).map(|it| self.lock.dir.program(it)).collect();
        let programs = delete_programs(&self.lock.dir, &pinned)?;
        let records = self.store.prune(GENERATIONS, OPERATIONS).await?;
        self.stalls.end(Stall::Cleaning);
        Ok(Cleaned { images, freed_bytes, programs, records })
    }

    async fn delete_images(
        &self,
        needed: &BTreeSet<String>,
        grace: Duration,
    ) -> Result<Vec<String>> {
        let (folder, mut deleted) = (pulled(&self.lock.dir), Vec::new());
        // A name with a dot is a file that was never finished.
        for name in names_in(&folder)?.into_iter().filter(|name| !name.starts_with('.')) {
            let path = folder.join(name);
            let image = fs::read_to_string(&path)?;
            if needed.contains(&image) {
                File::open(&path)?.set_modified(SystemTime::now())?;
            } else if path.metadata()?.modified()?.elapsed().unwrap_or_default() >= grace {
                let is_here = self.runtime.has_image(&image.parse()?).await?;
                self.make_room();
                match self.runtime.disks().delete_image(&image).await {
                    Ok(()) => {
                        fs::remove_file(&path)?;
                        deleted.extend(is_here.then_some(image));
                    }
                    Err(error) => tracing::warn!("{image} stays: {error:#}"),
                }
            }
        }
        deleted.sort();
        Ok(deleted)
    }
}

/// What the present generation and a rollback from it need.
struct Needs {
    /// The images of the installed apps, and those that each had before its present ones.
    images: BTreeSet<String>,
    programs: Vec<ProgramDigest>,
    /// The present images of each app whose earlier ones have yet to be found.
    unchanged: BTreeMap<AppName, BTreeSet<String>>,
}

impl Needs {
    fn of(current: &Wanted) -> Result<Self> {
        let containers = System::resolve(current)?.apps.into_values().flat_map(|it| it.containers);
        let apps = current.apps.iter();
        Ok(Self {
            images: containers.map(|container| container.image.to_string()).collect(),
            programs: Vec::new(),
            unchanged: apps.map(|(name, app)| (name.clone(), app.metadata.images())).collect(),
        })
    }

    /// Takes in the next older generation.
    fn add(&mut self, earlier: &Wanted) {
        for (name, app) in &earlier.apps {
            let then = app.metadata.images();
            if self.unchanged.get(name).is_some_and(|now| *now != then) {
                self.unchanged.remove(name);
                self.images.extend(then);
            }
            self.programs.extend(app.program.clone());
        }
    }
}

fn delete_programs(dir: &DataDir, pinned: &BTreeSet<PathBuf>) -> Result<u64> {
    let (folder, mut deleted) = (dir.agent().join("programs"), 0);
    for path in names_in(&folder)?.into_iter().map(|name| folder.join(name)) {
        if !pinned.contains(&path) {
            fs::remove_file(&path).with_context(|| format!("cannot delete {}", path.display()))?;
            deleted += 1;
        }
    }
    Ok(deleted)
}

#[cfg(test)]
mod tests {
    use bloud_catalog::{AppFolder, Catalog, Planner};

    use super::*;

    /// A generation with these apps, each written as `name:tag`.
    fn wanted(apps: &[&str]) -> Wanted {
        let (mut folders, mut names) = (Vec::new(), Vec::new());
        for (name, tag) in apps.iter().map(|app| app.split_once(':').unwrap()) {
            let text = format!(
                "name: {name}\ndisplayName: n\ndescription: d\ncategory: media\n\
                 image: example.org/{name}:{tag}\nsso: {{strategy: none}}"
            );
            folders.push(AppFolder::new(name, name, text.as_bytes()).trusted());
            names.push(name.parse().unwrap());
        }
        let (catalog, none) = (Catalog::new(folders), Wanted::default());
        Planner::new(&catalog, &none).assume(&names).target().unwrap().clone()
    }

    #[test]
    fn each_installed_app_keeps_its_version_and_the_one_before() {
        let history = [
            wanted(&["a:3", "b:1"]),
            wanted(&["a:3", "b:1", "gone:1"]),
            wanted(&["a:2", "gone:1"]),
            wanted(&["a:1"]),
        ];
        let mut needs = Needs::of(&history[0]).unwrap();
        for earlier in &history {
            needs.add(earlier);
        }
        let needed = Vec::from_iter(needs.images);
        assert_eq!(needed, ["example.org/a:2", "example.org/a:3", "example.org/b:1"]);
    }
}
