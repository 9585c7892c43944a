//! Where an app's folder really is, and the room beside it in which its data is worked on.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};

use crate::{DataDir, data_dir::create_private};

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
        let table = fs::read("/proc/self/mountinfo").context("cannot list the mounts")?;
        Ok(mounts_in(&String::from_utf8_lossy(&table), &self.folder))
    }

    pub(crate) fn scratch(&self, name: &str) -> PathBuf {
        self.work.join(format!("{name}{SCRATCH}"))
    }

    /// A folder that cannot be read is not taken for empty.
    pub(crate) fn is_empty(&self) -> bool {
        fs::read_dir(&self.folder).is_ok_and(|mut entries| entries.next().is_none())
    }
}

fn mounts_in(table: &str, folder: &Path) -> Vec<PathBuf> {
    let escapes = [(r"\040", " "), (r"\011", "\t"), (r"\012", "\n"), (r"\134", r"\")];
    let unescape = |text: &str| {
        escapes.iter().fold(text.to_owned(), |text, (code, plain)| text.replace(code, plain))
    };
    let points = table.lines().filter_map(|line| line.split(' ').nth(4)).map(unescape);
    points.map(PathBuf::from).filter(|point| point.starts_with(folder)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mounts_at_and_in_a_folder_are_found_and_those_beside_it_are_not() {
        let table = r"22 1 8:1 / / rw - ext4 /dev/sda1 rw
            40 22 8:1 /photos /data/app/my\040library rw - ext4 /dev/sda1 rw
            41 22 8:2 / /data/app-two rw - ext4 /dev/sda2 rw
            42 22 8:3 / /data/app rw - ext4 /dev/sda3 rw";
        let found = mounts_in(&table.replace("  ", ""), Path::new("/data/app"));
        assert_eq!(found, ["/data/app/my library", "/data/app"].map(PathBuf::from));
    }
}
