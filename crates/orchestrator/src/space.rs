//! How much room a disk has.

use std::{fmt, io, path::Path};

use anyhow::{Context, Result, ensure};

pub(crate) const MIB: u64 = 1 << 20;

/// What large writes must leave free, so that running apps and the agent can go on writing.
const MARGIN: u64 = 64 * MIB;

/// Refuses unless `bytes` more fit on the disk of `folder`, which need not exist yet.
///
/// `purpose` follows "no room to", as in `take a snapshot of miniflux`.
pub(crate) fn ensure_room(folder: &Path, bytes: u64, purpose: &str) -> Result<()> {
    let available = available(folder)
        .with_context(|| format!("cannot measure the disk of {}", folder.display()))?;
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

fn available(folder: &Path) -> io::Result<u64> {
    let nearest = folder.ancestors().find(|path| path.symlink_metadata().is_ok());
    let disk = rustix::fs::statvfs(nearest.unwrap_or(folder))?;
    Ok(disk.f_bavail.saturating_mul(disk.f_frsize))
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
    fn a_folder_that_is_yet_to_be_made_has_the_room_of_its_disk() {
        let disk = tempfile::tempdir().unwrap();
        let folder = disk.path().join("not/yet");
        ensure_room(&folder, 1, "write").unwrap();
        let error = ensure_room(&folder, u64::MAX, "copy it all").unwrap_err().to_string();
        assert!(error.starts_with("there is no room to copy it all: "), "{error}");
        assert!(error.contains(folder.to_str().unwrap()), "{error}");
    }
}
