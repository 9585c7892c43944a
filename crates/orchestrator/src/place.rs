//! Where an app's folder really is, and the room beside it in which its data is worked on.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};

use crate::{DataDir, data_dir::create_private, locations::Mounts};

/// The subject whose folder is the one that apps share.
pub(crate) const SHARED: &str = "_shared";

/// The subject that is the host's accounts and settings.
pub(crate) const HOST: &str = "_host";

/// Holds a folder for each subject. It is on the same disk as theirs, so that folders can be renamed.
pub(crate) const WORK: &str = "_work";

/// The end of the name of a folder that nothing needs once the run that made it is over.
pub(crate) const SCRATCH: &str = ".scratch";

/// The name of the scratch folder that a drill runs in.
pub(crate) const DRILL: &str = "drill";

pub(crate) struct Place {
    /// The subject's folder, behind any link. It need not exist.
    pub(crate) folder: PathBuf,
    /// Its snapshots and scratch folders.
    pub(crate) work: PathBuf,
    link: PathBuf,
}

impl Place {
    /// It also finds a linked folder that is missing, as it is between two renames.
    pub(crate) fn of(dir: &DataDir, subject: &str) -> Self {
        let link = dir.path().join(subject);
        let folder = fs::canonicalize(&link).unwrap_or_else(|_| {
            fs::read_link(&link).map_or_else(|_| link.clone(), |target| dir.path().join(target))
        });
        let work = folder.parent().unwrap_or(dir.path()).join(WORK).join(subject);
        Self { folder, work, link }
    }

    /// Makes the folder if it is missing, but not in the place of a disk that is not mounted.
    pub(crate) fn reach(&self) -> Result<()> {
        ensure!(
            self.link.exists() || !self.link.is_symlink(),
            "{} is missing; see that its disk is mounted",
            self.folder.display()
        );
        for folder in [&self.folder, &self.work] {
            create_private(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        }
        Ok(())
    }

    /// The same for a folder that is going to be renamed.
    pub(crate) fn reach_movable(&self) -> Result<()> {
        self.reach()?;
        if let Some(mount) = self.mounts()?.first() {
            bail!(
                "{} is a mount point, so the folder cannot be set aside; unmount it, and move the \
                 app's whole folder to that disk instead",
                mount.display()
            );
        }
        Ok(())
    }

    /// The mount points that are the folder or lie in it.
    pub(crate) fn mounts(&self) -> Result<Vec<PathBuf>> {
        Ok(Mounts::present()?.within(&self.folder).map(Path::to_owned).collect())
    }

    pub(crate) fn scratch(&self, name: &str) -> PathBuf {
        self.work.join(format!("{name}{SCRATCH}"))
    }

    /// A folder that cannot be read is not taken for empty.
    pub(crate) fn is_empty(&self) -> bool {
        fs::read_dir(&self.folder).is_ok_and(|mut entries| entries.next().is_none())
    }
}
