//! How much room a disk has.

use std::{fmt, path::Path};

use anyhow::{Context, Result, ensure};

pub(crate) const MIB: u64 = 1 << 20;

/// What large writes must leave free, so that running apps and the agent can go on writing.
pub(crate) const MARGIN: u64 = 64 * MIB;

/// Refuses unless `bytes` more fit on the disk of `folder`, which need not exist yet.
///
/// `purpose` follows "no room to", as in `take a snapshot of miniflux`.
pub(crate) fn ensure_room(folder: &Path, bytes: u64, purpose: &str) -> Result<()> {
    let Room { available, .. } = Room::of(folder)?;
    let needed = bytes.saturating_add(MARGIN);
    ensure!(
        available >= needed,
        "there is no room to {purpose}: that takes {}, and the disk of {} has {} free",
        Size(needed),
        folder.display(),
        Size(available)
    );
    Ok(())
}

/// The size of a disk, and what is left of it for an ordinary user.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Room {
    pub(crate) total: u64,
    pub(crate) available: u64,
    /// The same two for the number of files, where that is limited.
    pub(crate) files: Option<(u64, u64)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Roomy,
    Filling,
    Full,
}

impl Room {
    /// Measures the disk that `folder` is on, or would be.
    pub(crate) fn of(folder: &Path) -> Result<Self> {
        let nearest = folder.ancestors().find(|path| path.symlink_metadata().is_ok());
        let disk = rustix::fs::statvfs(nearest.unwrap_or(folder))
            .with_context(|| format!("cannot measure the disk of {}", folder.display()))?;
        Ok(Self {
            total: disk.f_blocks.saturating_mul(disk.f_frsize),
            available: disk.f_bavail.saturating_mul(disk.f_frsize),
            files: (disk.f_files > 0).then_some((disk.f_files, disk.f_favail)),
        })
    }

    pub(crate) fn level(self) -> Level {
        self.level_of_bytes().max(self.level_of_files())
    }

    fn level_of_bytes(self) -> Level {
        match self.available {
            ..MARGIN => Level::Full,
            // A tenth of a large disk is still a lot.
            bytes if bytes < (self.total / 10).min(50 << 30) => Level::Filling,
            _ => Level::Roomy,
        }
    }

    pub(crate) fn level_of_files(self) -> Level {
        match self.files {
            Some((_, ..100)) => Level::Full,
            Some((total, available)) if available < total / 20 => Level::Filling,
            _ => Level::Roomy,
        }
    }
}

/// A number of bytes, for people.
pub(crate) struct Size(pub(crate) u64);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [(40, "TiB"), (30, "GiB"), (20, "MiB"), (10, "KiB")];
        let Some((shift, unit)) = units.into_iter().find(|(shift, _)| self.0 >> shift > 0) else {
            return write!(f, "{} bytes", self.0);
        };
        let tenths = (u128::from(self.0) * 10) >> shift;
        write!(f, "{}.{} {unit}", tenths / 10, tenths % 10)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_rounded_down() {
        let sizes = [0, 1023, 1536, 64 * MIB, (1 << 30) - 1, 3 << 40];
        assert_eq!(
            sizes.map(|bytes| Size(bytes).to_string()),
            ["0 bytes", "1023 bytes", "1.5 KiB", "64.0 MiB", "1023.9 MiB", "3.0 TiB"]
        );
    }

    #[test]
    fn a_disk_fills_with_bytes_or_with_files() {
        for (total, available, files, level) in [
            (100 << 30, 11 << 30, None, Level::Roomy),
            (100 << 30, 9 << 30, None, Level::Filling),
            (8 << 40, 60 << 30, Some((1000, 500)), Level::Roomy),
            (8 << 40, 63 * MIB, None, Level::Full),
            (1 << 30, 1 << 29, Some((100_000, 4000)), Level::Filling),
            (1 << 30, 1 << 29, Some((100_000, 0)), Level::Full),
        ] {
            let room = Room { total, available, files };
            assert_eq!(room.level(), level, "{room:?}");
        }
    }

    #[test]
    fn a_folder_that_is_yet_to_be_made_has_the_room_of_its_disk() {
        let disk = tempfile::tempdir().unwrap();
        let folder = disk.path().join("not/yet");
        ensure_room(&folder, 1, "write").unwrap();
        let error = ensure_room(&folder, u64::MAX, "copy it all").unwrap_err().to_string();
        assert!(error.starts_with("there is no room to copy it all: "), "{error}");
        assert!(error.contains(folder.to_str().unwrap()), "{error}");
    }
}
