//! What is on the machine's disks, and whether it can be reached.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail};
use async_trait::async_trait;
use bloud_catalog::{AppName, metadata::Image};

/// How closely an image is checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scrutiny {
    /// Every file has to be there at its full length. This finds what a power cut does.
    Sizes,
    /// Every file is read, too.
    Contents,
}

/// What came of checking an image.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Condition {
    /// Nothing was wrong, or there is no such image.
    Sound,
    Repaired,
    /// It stays damaged, for this reason.
    Damaged(String),
}

/// The part of a [`Runtime`](crate::runtime::Runtime) that knows of images and of files' owners.
#[async_trait]
pub(crate) trait Disks: Send + Sync {
    /// Where images and containers are kept.
    async fn image_folder(&self) -> Result<PathBuf>;

    /// The name of the way in which images are kept, such as `overlay`.
    async fn storage_driver(&self) -> Result<String>;

    /// Returns once images, networks and units are on disk, and so are their removals.
    async fn flush(&self) -> Result<()>;

    /// Checks an image, and repairs it, if need be from its registry. One call may run at a time.
    async fn repair_image(&self, image: &Image, scrutiny: Scrutiny) -> Result<Condition>;

    /// Deletes an image, if it is there. It fails while a container uses it.
    async fn delete_image(&self, image: &str) -> Result<()>;

    /// Deletes what is left of an app's containers after a stop that could not be recorded.
    async fn delete_containers(&self, app: &AppName) -> Result<()>;

    /// How many user ids and group ids containers can have, whichever is fewer.
    async fn mapped_ids(&self) -> Result<u64>;
}

/// Refuses a folder that is a link to nothing, as one on a disk that is not mounted is.
pub(crate) fn ensure_mounted(folder: &Path) -> Result<()> {
    match fs::read_link(folder) {
        Ok(target) if !folder.is_dir() => bail!(
            "the data of {} is in {}, which is not there; mount its disk",
            folder.file_name().unwrap_or_default().display(),
            target.display()
        ),
        _ => Ok(()),
    }
}
