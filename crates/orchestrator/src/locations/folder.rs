//! One folder as it was seen, and whether what is there now is that folder.

use std::{
    fs::{self, DirEntry},
    os::unix::fs::{FileTypeExt, MetadataExt},
    path::{Path, PathBuf},
    time::SystemTime,
};

use bloud_catalog::AppName;
use serde::{Deserialize, Serialize};

use super::Mounts;

/// A folder, or a file that is mounted by itself.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Folder {
    /// Its path, behind any link.
    pub(super) place: PathBuf,
    /// Its file system, unless that is one which cannot be away.
    pub(super) disk: Option<Disk>,
    pub(super) has_data: bool,
    /// Whether it has had data since it was first seen or backed up. An inbox fills and empties.
    pub(super) is_lasting: bool,
    /// These two tell a folder that was emptied from an empty one in its place.
    inode: u64,
    created: Option<SystemTime>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Disk {
    pub(super) mount: PathBuf,
    /// A share on the network has none.
    uuid: Option<String>,
}

/// Why a folder is not what it was.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Absence {
    /// Nothing is mounted where its disk was.
    Unmounted(PathBuf),
    /// Another file system is.
    OtherDisk(PathBuf),
    /// Its disk does not answer.
    Silent(PathBuf),
    Gone,
    Empty,
    /// It held a database that is no longer in its provider.
    Dropped {
        provider: AppName,
        database: String,
    },
}

impl Folder {
    /// Looks at a path, which also sets off an automount. The disk is left for [`Self::on`].
    pub(super) fn at(path: &Path) -> Option<Self> {
        let place = fs::canonicalize(path).ok()?;
        let found = fs::metadata(&place).ok()?;
        // A folder that a container's user has closed to the owner is in use.
        let has_data = fs::read_dir(&place).map_or(true, |mut entries| {
            entries.any(|entry| !entry.is_ok_and(|it| is_transient(&it)))
        });
        let place = place.to_string_lossy().into_owned().into();
        Some(Self {
            place,
            disk: None,
            has_data,
            is_lasting: has_data,
            inode: found.ino(),
            created: found.created().ok(),
        })
    }

    /// A folder that must have had data, on the disk at `mount` if one is given.
    pub(super) fn presumed(place: PathBuf, mount: Option<PathBuf>) -> Self {
        let disk = mount.map(|mount| Disk { mount, uuid: None });
        Self { place, disk, has_data: true, is_lasting: true, inode: 0, created: None }
    }

    /// Notes its disk, unless that also holds `sure`, which is known to be there.
    pub(super) fn on(self, mounts: &Mounts, sure: &Path) -> Self {
        let is_sure = |point: &Path| {
            point == "/" || mounts.holding(sure).is_some_and(|mount| mount.point == point)
        };
        let mount = mounts.holding(&self.place).filter(|mount| !is_sure(&mount.point));
        let disk = mount.map(|mount| Disk { mount: mount.point.clone(), uuid: mount.uuid() });
        Self { disk, ..self }
    }

    /// How `now` falls short of this folder, if it does.
    pub(super) fn absence(&self, now: Option<&Self>, mounts: &Mounts) -> Option<Absence> {
        // The owner has led a link to a copy.
        if now.is_some_and(|now| now.place != self.place && (now.has_data || !self.has_data)) {
            return None;
        }
        let disk = self.disk.as_ref().and_then(|disk| disk.absence(now, mounts));
        disk.or(match now {
            _ if !self.has_data => None,
            None => Some(Absence::Gone),
            Some(now) if now.has_data => None,
            Some(now) if (now.inode, now.created) == (self.inode, self.created) => None,
            Some(_) => Some(Absence::Empty),
        })
    }
}

/// Whether it is what a program keeps only while it runs: a socket, a pipe, a lock or a process id.
fn is_transient(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_ascii_lowercase();
    let ending = name.to_str().and_then(|name| name.rsplit('.').next());
    entry.file_type().is_ok_and(|kind| {
        kind.is_socket()
            || kind.is_fifo()
            || (!kind.is_dir() && matches!(ending, Some("lock" | "pid")))
    })
}

impl Disk {
    fn absence(&self, folder: Option<&Folder>, mounts: &Mounts) -> Option<Absence> {
        let holder = folder.and_then(|folder| folder.disk.as_ref());
        if holder.is_some_and(|holder| holder.uuid.is_some() && holder.uuid == self.uuid) {
            return None;
        }
        let Some(mount) = mounts.at(&self.mount) else {
            return Some(Absence::Unmounted(self.mount.clone()));
        };
        let uuid = holder.filter(|it| it.mount == self.mount).map(|it| it.uuid.clone());
        // Early in a boot, a disk may not have its UUID yet.
        let both = uuid.unwrap_or_else(|| mount.uuid()).zip(self.uuid.clone());
        both.filter(|(now, then)| now != then).map(|_| Absence::OtherDisk(self.mount.clone()))
    }
}

impl Absence {
    /// The place of the disk, if it is the disk that is away.
    pub(super) fn mount(&self) -> Option<&Path> {
        match self {
            Self::Unmounted(mount) | Self::OtherDisk(mount) | Self::Silent(mount) => Some(mount),
            Self::Gone | Self::Empty | Self::Dropped { .. } => None,
        }
    }

    /// The rest of a sentence that ends with the folder's path.
    pub(super) fn describe(&self) -> String {
        match self {
            Self::Unmounted(mount) => {
                format!("which is not there: no disk is mounted at {}", mount.display())
            }
            Self::OtherDisk(mount) => {
                format!("which is not there: another disk is mounted at {}", mount.display())
            }
            Self::Silent(mount) => format!("whose disk at {} does not answer", mount.display()),
            Self::Gone | Self::Dropped { .. } => "which is not there".to_owned(),
            Self::Empty => "which is now empty".to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads `PLACE INODE full|empty [MOUNT [UUID]]`.
    fn folder(text: &str) -> Option<Folder> {
        let mut words = text.split_whitespace();
        let (place, inode) = (words.next()?.into(), words.next()?.parse().unwrap());
        let has_data = words.next()? == "full";
        let disk = words.next().map(|mount| Disk { mount: mount.into(), uuid: None });
        let disk = disk.map(|disk| Disk { uuid: words.next().map(Into::into), ..disk });
        Some(Folder { place, disk, has_data, is_lasting: has_data, inode, created: None })
    }

    #[test]
    fn a_folder_is_absent_only_if_its_data_or_its_disk_is() {
        let mounts = Mounts::parse("a / ext4\nb /m ext4\nc /n/d ext4");
        let unmounted = || Some(Absence::Unmounted("/n".into()));
        for (then, now, absence) in [
            ("/d 1 full", "/d 1 full", None),
            ("/d 1 full", "/d 2 full", None),
            ("/d 1 full", "/d 1 empty", None),
            ("/d 1 full", "/d 2 empty", Some(Absence::Empty)),
            ("/d 1 full", "", Some(Absence::Gone)),
            ("/d 1 empty", "", None),
            ("/d 1 full", "/m/d 2 full /m B", None),
            ("/m/d 1 full", "/m/d 2 full /m B", None),
            ("/m/d 1 full /m B", "", Some(Absence::Gone)),
            ("/m/d 1 full /m B", "/m/d 1 full /m", None),
            ("/m/d 1 full /m B", "/m/d 1 full /m C", Some(Absence::OtherDisk("/m".into()))),
            ("/n 1 empty /n B", "/n 2 empty", unmounted()),
            ("/n 1 full /n", "/n 2 full", unmounted()),
            ("/n/d 1 full /n B", "", unmounted()),
            ("/n/d 1 full /n B", "/n/d 1 full /n/d B", None),
            ("/n/d 1 full /n B", "/m/d 2 full /m C", None),
            ("/n/d 1 full /n B", "/m/d 2 empty /m C", unmounted()),
        ] {
            let found = folder(then).unwrap().absence(folder(now).as_ref(), &mounts);
            assert_eq!(found, absence, "`{then}` is now `{now}`");
        }
    }
}
