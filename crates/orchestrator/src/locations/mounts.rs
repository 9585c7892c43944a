//! What is mounted where, and what is meant to be.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};

pub(crate) struct Mount {
    source: PathBuf,
    pub(crate) point: PathBuf,
    kind: String,
}

/// A table in the format of `/etc/fstab`.
#[derive(Default)]
pub(crate) struct Mounts(Vec<Mount>);

impl Mount {
    /// Unlike a device's name or number, this stays the same from one boot to the next.
    pub(super) fn uuid(&self) -> Option<String> {
        let device = fs::canonicalize(&self.source).ok().filter(|_| self.source.is_absolute())?;
        let mut links = fs::read_dir("/dev/disk/by-uuid").ok()?.flatten();
        let link = links.find(|link| fs::canonicalize(link.path()).is_ok_and(|to| to == device))?;
        link.file_name().into_string().ok()
    }

    pub(super) fn is_in_memory(&self) -> bool {
        matches!(self.kind.as_str(), "tmpfs" | "ramfs")
    }
}

impl Mounts {
    pub(crate) fn present() -> Result<Self> {
        let table = fs::read("/proc/self/mounts").context("cannot list the mounts")?;
        Ok(Self::parse(&String::from_utf8_lossy(&table)))
    }

    /// What the host mounts at boot.
    pub(super) fn configured() -> Self {
        Self::parse(&fs::read_to_string("/etc/fstab").unwrap_or_default())
    }

    pub(super) fn parse(table: &str) -> Self {
        let escapes = [(r"\040", " "), (r"\011", "\t"), (r"\012", "\n"), (r"\134", r"\")];
        let unescape = |text: &str| {
            escapes.iter().fold(text.to_owned(), |text, (code, plain)| text.replace(code, plain))
        };
        let mount = |line: &str| {
            let mut fields = line.split_ascii_whitespace().map(unescape);
            let (source, point, kind) = (fields.next()?, fields.next()?, fields.next()?);
            let is_mount = !source.starts_with('#') && point.starts_with('/');
            // An automount that has not happened is only the promise of a disk.
            (is_mount && kind != "autofs").then(|| Mount {
                source: source.into(),
                point: point.into(),
                kind,
            })
        };
        Self(table.lines().filter_map(mount).collect())
    }

    /// The mount that a path without links is on.
    pub(super) fn holding(&self, path: &Path) -> Option<&Mount> {
        let above = self.0.iter().filter(|mount| path.starts_with(&mount.point));
        above.max_by_key(|mount| mount.point.components().count())
    }

    pub(super) fn at(&self, point: &Path) -> Option<&Mount> {
        self.0.iter().rfind(|mount| mount.point == point)
    }

    /// The mount points that are the folder or lie in it.
    pub(crate) fn within<'m>(&'m self, folder: &'m Path) -> impl Iterator<Item = &'m Path> {
        self.0.iter().map(|mount| &*mount.point).filter(move |point| point.starts_with(folder))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: &str = "/dev/sda1 / ext4 rw 0 0
        # /dev/sdc1 /data/app/old ext4 defaults
        /dev/sda1\t/data/app/my\\040library ext4 rw 0 0\r
        /dev/sda2 /data/app-two/ ext4 rw 0 0
        systemd-1 /data/app/later autofs rw 0 0
        /dev/sda4 none swap sw
        /dev/sda3 /data/app ext4 rw 0 0
        none /data/app tmpfs rw 0 0";

    #[test]
    fn mounts_at_and_in_a_folder_are_found_and_those_beside_it_are_not() {
        let mounts = Mounts::parse(TABLE);
        let found: Vec<_> = mounts.within(Path::new("/data/app")).collect();
        assert_eq!(found, ["/data/app/my library", "/data/app", "/data/app"].map(Path::new));
    }

    #[test]
    fn a_path_is_on_the_deepest_and_latest_mount_above_it() {
        let mounts = Mounts::parse(TABLE);
        for (path, source) in
            [("/data", "/dev/sda1"), ("/data/app-two", "/dev/sda2"), ("/data/app/later/x", "none")]
        {
            assert_eq!(mounts.holding(Path::new(path)).unwrap().source, Path::new(source));
        }
    }
}
